//! Shortest paths from all samples at once, by spreading windows over the triangles, nearest first.
//!
//! A *window* is a stretch of an edge that a *pseudo-source* sees in a straight line. Each sample is a pseudo-source
//! with an offset of 0. A reflex corner of a wall becomes one when the first path arrives, with that path's length as
//! its offset, and covers the shadow that it casts.
//!
//! ```text
//!                         . '
//!      seen from S    . '
//!                 . '     seen from C, whose offset is |SC|
//!             C '
//!         . ' |#######
//!     S '     |####### wall
//! ```
//!
//! 1. Each sample emits a window on the far edge of every triangle round it.
//! 2. Take the nearest event from the queue. A window crosses its triangle, and is recorded there as a [`Beam`]. It
//!    goes on through one of the other two edges, or splits at the far corner and goes through both. Walls stop it.
//! 3. A window is trimmed where a path by way of either end of its edge is shorter, and dropped if one by way of the
//!    third corner is shorter all along it.
//! 4. An arrival at a reflex corner, if none was sooner, makes a new pseudo-source that emits into the shadow.
//!
//! Invariants: only paths that are surely longer are trimmed, so a triangle's beams include the shortest path to every
//! place in it that is within any radius. Without one, the distances of two corners differ by no more than their edge.
//!
//! This is Chen and Han's algorithm with the filter and the queue of Xin and Wang, as CGAL's manual "Triangulated
//! Surface Mesh Shortest Paths" describes it. Our mesh is flat, so nothing is unfolded. We leave out their rule of "one
//! angle, one split", and keep every window that the filter passes. Samples that tie at a corner each get a
//! pseudo-source there, so that the ground behind it can be shared.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geo_types::Coord;
use rustc_hash::FxHashMap;

use super::Beam;
use super::sectors::{Sectors, fan};
use crate::interrupt::checkpoint;
use crate::tessellation::Site;
use crate::tessellation::envelope::{HalfPlane, LocalFrame, Surface};
use crate::tessellation::mesh::{ConstrainedMesh, next, previous};
use crate::tessellation::planar::NOBODY;
use crate::tessellation::vector::{cross, dot, length, nearest_on_segment, side};

/// A ray at a smaller angle to an edge meets it anywhere within the rounding, so is taken not to narrow the window.
const LEAST_SINE: f64 = 1e-6;

/// A sample, or a corner that one of its paths rounds.
#[derive(Clone, Copy)]
struct PseudoSource {
    at: Coord,
    /// The length of the path from the sample to here.
    offset: f64,
    owner: u32,
    /// The same for those that tie at one corner.
    key: u32,
}

/// A line through two places, running away from the source. Where those are vertices, tests against it are exact.
type Ray = [Coord; 2];

/// The way into a triangle through the edge that starts at `corner`, between two rays.
#[derive(Clone, Copy)]
struct Window {
    source: u32,
    corner: u32,
    left: Ray,
    right: Ray,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// A path from this source arrives at a reflex sector.
    Arrival {
        sector: u32,
        source: u32,
    },
    Window(u32),
}

struct Wavefront<'a> {
    local: &'a LocalFrame,
    mesh: &'a ConstrainedMesh,
    sectors: Sectors,
    /// The shortest path yet found to each sector.
    distances: Vec<f64>,
    sources: Vec<PseudoSource>,
    /// The sources at each reflex sector: more than one if samples tie there.
    bends: FxHashMap<u32, Vec<u32>>,
    windows: Vec<Window>,
    /// By distance, whose bits order as the number does.
    queue: BinaryHeap<Reverse<(u64, Event)>>,
    beams: Vec<Beam>,
    by_triangle: Vec<Vec<u32>>,
}

/// All the beams, and those of each triangle. The mesh's first vertices are the sites.
pub(super) fn spread(local: &LocalFrame, mesh: &ConstrainedMesh, sites: &[Site]) -> (Vec<Beam>, Vec<Vec<u32>>) {
    let sectors = Sectors::new(mesh);
    let vertex = |first: u32| mesh.corners[first as usize];
    let is_site = |first: u32| (vertex(first) as usize) < sites.len();
    let distances = sectors.all.iter().map(|sector| if is_site(sector.first) { 0.0 } else { f64::INFINITY }).collect();
    let source = |(site, key): (&Site, u32)| PseudoSource {
        at: mesh.vertices[key as usize],
        offset: 0.0,
        owner: site.index,
        key,
    };
    let mut front = Wavefront {
        local,
        mesh,
        sectors,
        distances,
        sources: sites.iter().zip(0..).map(source).collect(),
        bends: FxHashMap::default(),
        windows: Vec::new(),
        queue: BinaryHeap::new(),
        beams: Vec::with_capacity(3 * mesh.corners.len() / 2),
        by_triangle: vec![Vec::new(); mesh.corners.len() / 3],
    };
    for corner in (0..mesh.corners.len() as u32).filter(|&corner| is_site(corner)) {
        front.emit(vertex(corner), corner, None, None);
    }
    while let Some(Reverse((distance, event))) = front.queue.pop() {
        checkpoint();
        match event {
            Event::Arrival { sector, source } => front.bend(sector, source, f64::from_bits(distance)),
            Event::Window(window) => front.cross_triangle(front.windows[window as usize]),
        }
    }
    debug_assert!(local.radius.is_some() || front.has_no_short_cut());
    (front.beams, front.by_triangle)
}

fn side_of(ray: Ray, at: Coord) -> f64 {
    side(ray[0], ray[1], at)
}

impl Wavefront<'_> {
    /// Whether no corner is reached sooner by way of an edge from another.
    fn has_no_short_cut(&self) -> bool {
        let distance = |corner: u32| self.distances[self.sectors.of[corner as usize] as usize];
        (0..self.mesh.corners.len() as u32).all(|corner| {
            let edge = length(self.mesh.at(next(corner)) - self.mesh.at(corner));
            distance(next(corner)) <= distance(corner) + edge + self.local.snap_distance
        })
    }

    /// Covers the triangle at whose corner the source stands, all of it unless a ray limits that.
    fn emit(&mut self, source: u32, corner: u32, left: Option<Ray>, right: Option<Ray>) {
        self.add_beam(source, corner, left, right);
        let (apex, rightmost, leftmost) = (self.mesh.at(corner), next(corner), previous(corner));
        if right.is_none() {
            self.reach(source, rightmost);
        }
        if left.is_none() {
            self.reach(source, leftmost);
        }
        let (left, right) =
            (left.unwrap_or([apex, self.mesh.at(leftmost)]), right.unwrap_or([apex, self.mesh.at(rightmost)]));
        self.leave(source, rightmost, left, right);
    }

    /// Seen from the source, the window's edge starts on the left.
    fn cross_triangle(&mut self, window: Window) {
        let Some((Window { source, corner, left, right }, _)) = self.trimmed(window) else { return };
        self.add_beam(source, corner, Some(left), Some(right));
        let far = previous(corner);
        let through = [self.sources[source as usize].at, self.mesh.at(far)];
        let (past_left, past_right) = (side_of(left, through[1]), side_of(right, through[1]));
        // The far corner is within the window, or the whole window passes to one side of it.
        if past_left <= 0.0 && past_right >= 0.0 {
            self.reach(source, far);
        }
        if past_right > 0.0 {
            self.leave(source, next(corner), if past_left < 0.0 { through } else { left }, right);
        }
        if past_left < 0.0 {
            self.leave(source, far, left, if past_right > 0.0 { through } else { right });
        }
    }

    /// Queues a window on the triangle beyond an edge, unless that is a wall.
    fn leave(&mut self, source: u32, edge: u32, left: Ray, right: Ray) {
        let corner = self.mesh.twins[edge as usize];
        if corner != NOBODY
            && let Some((window, distance)) = self.trimmed(Window { source, corner, left, right })
        {
            self.queue.push(Reverse((distance.to_bits(), Event::Window(self.windows.len() as u32))));
            self.windows.push(window);
        }
    }

    /// The window without the parts that a path by way of one of its triangle's corners reaches sooner, and its
    /// distance. `None` if that leaves nothing.
    fn trimmed(&self, mut window: Window) -> Option<(Window, f64)> {
        let source = self.sources[window.source as usize];
        let (start, end) = (self.mesh.at(window.corner), self.mesh.at(next(window.corner)));
        let (span, along) = (length(end - start), (end - start) / length(end - start));
        // How much longer the best path to a corner is than the source's offset. The snap distance lets ties through.
        let lead = |corner: u32| {
            self.distances[self.sectors.of[corner as usize] as usize] + self.local.snap_distance - source.offset
        };
        let meets = |[from, to]: Ray| cross(from - start, to - from) / cross(along, to - from);
        let is_steep = |[from, to]: Ray| cross(along, to - from).abs() > LEAST_SINE * length(to - from);
        let mut from = if is_steep(window.left) { meets(window.left).clamp(0.0, span) } else { 0.0 };
        let mut to = if is_steep(window.right) { meets(window.right).clamp(0.0, span) } else { span };
        let lost_at_start = dominated_length(source.at - start, along, lead(window.corner));
        let lost_at_end = dominated_length(source.at - end, -along, lead(next(window.corner)));
        if lost_at_start > to.min(span - lost_at_end) || span - lost_at_end < from {
            return None;
        }
        let (left_end, right_end) = (start + along * lost_at_start, end - along * lost_at_end);
        if lost_at_start > from && side_of(window.left, left_end) < 0.0 && side_of(window.right, left_end) > 0.0 {
            (from, window.left) = (lost_at_start, [source.at, left_end]);
        }
        if span - lost_at_end < to && side_of(window.right, right_end) > 0.0 && side_of(window.left, right_end) < 0.0 {
            (to, window.right) = (span - lost_at_end, [source.at, right_end]);
        }
        let (first, last) = (start + along * from, start + along * to);
        let nearest = length(nearest_on_segment(source.at, first, last) - source.at);
        let far = previous(window.corner);
        // The longest that a path by way of the third corner can take to reach the window.
        let by_far_corner = lead(far) + length(first - self.mesh.at(far)).max(length(last - self.mesh.at(far)));
        let in_reach =
            self.local.radius.is_none_or(|radius| source.offset + nearest <= radius + self.local.snap_distance);
        (nearest <= by_far_corner && in_reach).then_some((window, source.offset + nearest))
    }

    /// Records a straight path from the source to a corner.
    fn reach(&mut self, source: u32, corner: u32) {
        let PseudoSource { at, offset, .. } = self.sources[source as usize];
        let (sector, distance) = (self.sectors.of[corner as usize], offset + length(self.mesh.at(corner) - at));
        let best = &mut self.distances[sector as usize];
        if *best > 0.0 && distance <= *best + self.local.height_tolerance && self.sectors.all[sector as usize].is_reflex
        {
            self.queue.push(Reverse((distance.to_bits(), Event::Arrival { sector, source })));
        }
        *best = best.min(distance);
    }

    /// Makes a pseudo-source for the shadow that a corner casts. The rest of its sector sees the earlier source itself.
    ///
    /// ```text
    ///            seen from `behind`
    ///     behind - - - - - C - - - - - > onward      The fan runs anticlockwise round C, from one wall to the
    ///                     /#\   shadow               other. `ahead` is its triangle that holds the onward ray.
    ///                    /###\                       Here the shadow comes before that, and is on the right.
    /// ```
    fn bend(&mut self, sector: u32, earlier: u32, distance: f64) {
        let PseudoSource { at: behind, owner, .. } = self.sources[earlier as usize];
        if distance > self.distances[sector as usize] + self.local.height_tolerance {
            return;
        }
        let (mesh, first, source) = (self.mesh, self.sectors.all[sector as usize].first, self.sources.len() as u32);
        let tied = self.bends.entry(sector).or_default();
        if tied.iter().any(|&other| self.sources[other as usize].owner == owner) {
            return;
        }
        let own = PseudoSource { at: mesh.at(first), offset: distance, owner, key: source };
        self.sources.push(tied.first().map_or(own, |&other| PseudoSource { owner, ..self.sources[other as usize] }));
        tied.push(source);

        let onward = [behind, own.at];
        let corners: Vec<u32> = fan(mesh, first).collect();
        let sides = |corner: u32| (side_of(onward, mesh.at(next(corner))), side_of(onward, mesh.at(previous(corner))));
        // Turning anticlockwise, the fan passes from the right of the onward ray to its left where that ray runs on.
        let Some(ahead) = corners.iter().position(|&corner| {
            sides(corner).0 <= 0.0 && sides(corner).1 > 0.0 || sides(corner).0 < 0.0 && sides(corner).1 == 0.0
        }) else {
            return;
        };
        let (on_right, on_left) = sides(corners[ahead]);
        // The shadow lies at the end of the fan that does not hold the direction back to the earlier source.
        let visible_before = corners[..ahead].iter().any(|&corner| sides(corner).0 >= 0.0);
        let visible_after = corners[ahead + 1..].iter().any(|&corner| sides(corner).1 <= 0.0);
        if visible_before {
            if on_left > 0.0 {
                self.emit(source, corners[ahead], None, (on_right < 0.0).then_some(onward));
            }
            corners[ahead + 1..].iter().for_each(|&corner| self.emit(source, corner, None, None));
        }
        if visible_after {
            if on_right < 0.0 {
                self.emit(source, corners[ahead], (on_left > 0.0).then_some(onward), None);
            }
            corners[..ahead].iter().for_each(|&corner| self.emit(source, corner, None, None));
        }
    }

    fn add_beam(&mut self, source: u32, corner: u32, left: Option<Ray>, right: Option<Ray>) {
        let PseudoSource { at, offset, owner, key } = self.sources[source as usize];
        let sight =
            [left.map(|[from, to]| HalfPlane::left_of(to, from)), right.map(|[from, to]| HalfPlane::left_of(from, to))];
        self.by_triangle[corner as usize / 3].push(self.beams.len() as u32);
        self.beams.push(Beam { owner, key, cone: Surface::Cone { apex: at, offset }, sight });
    }
}

/// How far along an edge a path by way of its end beats the direct one from a source, which is at `source` from that
/// end. The path to the end is `lead` longer than the source's offset. Negative if it beats it nowhere.
fn dominated_length(source: Coord, along: Coord, lead: f64) -> f64 {
    let (direct, closing) = (length(source), lead + dot(source, along));
    if direct <= lead {
        -1.0
    } else if closing <= 0.0 {
        f64::INFINITY
    } else {
        (direct - lead) * (direct + lead) / (2.0 * closing)
    }
}
