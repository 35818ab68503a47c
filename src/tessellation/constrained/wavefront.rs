//! Beams spread over the mesh in order of distance, after Chen and Han with the filter of Xin and Wang.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geo_types::Coord;
use rustc_hash::FxHashMap;

use super::Beam;
use super::sectors::{Sectors, fan};
use crate::tessellation::Site;
use crate::tessellation::envelope::{HalfPlane, Stage, Surface};
use crate::tessellation::mesh::{Mesh, next, previous};
use crate::tessellation::planar::NOBODY;
use crate::tessellation::vector::{cross, dot, length, nearest_on_segment, side};

/// A sample, or a corner that one of its paths rounds.
#[derive(Clone, Copy)]
struct Lamp {
    at: Coord,
    head: f64,
    owner: u32,
    key: u32,
}

/// A line through two places, running away from the lamp. Where those are vertices, tests against it are exact.
type Ray = [Coord; 2];

/// Light that enters a triangle through the edge that starts at `corner`, between two rays.
#[derive(Clone, Copy)]
struct Window {
    lamp: u32,
    corner: u32,
    left: Ray,
    right: Ray,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// A lamp's light arrives at a reflex sector.
    Arrival {
        sector: u32,
        lamp: u32,
    },
    Window(u32),
}

struct Wavefront<'a> {
    stage: &'a Stage,
    mesh: &'a Mesh,
    sectors: Sectors,
    /// The shortest path yet found to each sector.
    reached: Vec<f64>,
    lamps: Vec<Lamp>,
    /// The lamps lit at each reflex sector: more than one if samples tie there.
    bends: FxHashMap<u32, Vec<u32>>,
    windows: Vec<Window>,
    /// By distance, whose bits order as the number does.
    queue: BinaryHeap<Reverse<(u64, Event)>>,
    beams: Vec<Beam>,
    lit: Vec<Vec<u32>>,
}

/// All the beams, and those of each triangle. The mesh's first vertices are the sites.
pub(super) fn spread(stage: &Stage, mesh: &Mesh, sites: &[Site]) -> (Vec<Beam>, Vec<Vec<u32>>) {
    let sectors = Sectors::new(mesh);
    let vertex = |first: u32| mesh.corners[first as usize];
    let is_site = |first: u32| (vertex(first) as usize) < sites.len();
    let reached = sectors.all.iter().map(|sector| if is_site(sector.first) { 0.0 } else { f64::INFINITY }).collect();
    let lamp = |(site, key): (&Site, u32)| Lamp { at: mesh.vertices[key as usize], head: 0.0, owner: site.index, key };
    let mut front = Wavefront {
        stage,
        mesh,
        sectors,
        reached,
        lamps: sites.iter().zip(0..).map(lamp).collect(),
        bends: FxHashMap::default(),
        windows: Vec::new(),
        queue: BinaryHeap::new(),
        beams: Vec::with_capacity(3 * mesh.corners.len() / 2),
        lit: vec![Vec::new(); mesh.corners.len() / 3],
    };
    for corner in (0..mesh.corners.len() as u32).filter(|&corner| is_site(corner)) {
        front.shine(vertex(corner), corner, None, None);
    }
    while let Some(Reverse((distance, event))) = front.queue.pop() {
        match event {
            Event::Arrival { sector, lamp } => front.bend(sector, lamp, f64::from_bits(distance)),
            Event::Window(window) => front.cross_triangle(front.windows[window as usize]),
        }
    }
    (front.beams, front.lit)
}

fn side_of(ray: Ray, at: Coord) -> f64 {
    side(ray[0], ray[1], at)
}

impl Wavefront<'_> {
    /// Lights the triangle at whose corner the lamp stands, all of it unless a ray limits that.
    fn shine(&mut self, lamp: u32, corner: u32, left: Option<Ray>, right: Option<Ray>) {
        self.add_beam(lamp, corner, left, right);
        let (apex, rightmost, leftmost) = (self.mesh.at(corner), next(corner), previous(corner));
        if right.is_none() {
            self.reach(lamp, rightmost);
        }
        if left.is_none() {
            self.reach(lamp, leftmost);
        }
        let (left, right) =
            (left.unwrap_or([apex, self.mesh.at(leftmost)]), right.unwrap_or([apex, self.mesh.at(rightmost)]));
        self.leave(lamp, rightmost, left, right);
    }

    /// Seen from the lamp, the window's edge starts on the left.
    fn cross_triangle(&mut self, window: Window) {
        let Some((Window { lamp, corner, left, right }, _)) = self.trimmed(window) else { return };
        self.add_beam(lamp, corner, Some(left), Some(right));
        let far = previous(corner);
        let through = [self.lamps[lamp as usize].at, self.mesh.at(far)];
        let (past_left, past_right) = (side_of(left, through[1]), side_of(right, through[1]));
        if past_left <= 0.0 && past_right >= 0.0 {
            self.reach(lamp, far);
        }
        if past_right > 0.0 {
            self.leave(lamp, next(corner), if past_left < 0.0 { through } else { left }, right);
        }
        if past_left < 0.0 {
            self.leave(lamp, far, left, if past_right > 0.0 { through } else { right });
        }
    }

    fn leave(&mut self, lamp: u32, edge: u32, left: Ray, right: Ray) {
        let corner = self.mesh.twins[edge as usize];
        if corner != NOBODY
            && let Some((window, distance)) = self.trimmed(Window { lamp, corner, left, right })
        {
            self.queue.push(Reverse((distance.to_bits(), Event::Window(self.windows.len() as u32))));
            self.windows.push(window);
        }
    }

    /// The window without the parts that a path by way of one of its triangle's corners reaches sooner, and its
    /// distance. `None` if that leaves nothing.
    fn trimmed(&self, mut window: Window) -> Option<(Window, f64)> {
        let lamp = self.lamps[window.lamp as usize];
        let (start, end) = (self.mesh.at(window.corner), self.mesh.at(next(window.corner)));
        let (span, along) = (length(end - start), (end - start) / length(end - start));
        let lead = |corner: u32| self.reached[self.sectors.of[corner as usize] as usize] + self.stage.weld - lamp.head;
        let meets = |[from, to]: Ray| cross(from - start, to - from) / cross(along, to - from);
        // A ray that grazes the edge meets it anywhere, or nowhere, within the rounding.
        let is_steep = |[from, to]: Ray| cross(along, to - from).abs() > 1e-6 * length(to - from);
        let mut from = if is_steep(window.left) { meets(window.left).clamp(0.0, span) } else { 0.0 };
        let mut to = if is_steep(window.right) { meets(window.right).clamp(0.0, span) } else { span };
        let lost_at_start = outrun(lamp.at - start, along, lead(window.corner));
        let lost_at_end = outrun(lamp.at - end, -along, lead(next(window.corner)));
        if lost_at_start > to.min(span - lost_at_end) || span - lost_at_end < from {
            return None;
        }
        let (left_end, right_end) = (start + along * lost_at_start, end - along * lost_at_end);
        if lost_at_start > from && side_of(window.left, left_end) < 0.0 && side_of(window.right, left_end) > 0.0 {
            (from, window.left) = (lost_at_start, [lamp.at, left_end]);
        }
        if span - lost_at_end < to && side_of(window.right, right_end) > 0.0 && side_of(window.left, right_end) < 0.0 {
            (to, window.right) = (span - lost_at_end, [lamp.at, right_end]);
        }
        let (first, last) = (start + along * from, start + along * to);
        let nearest = length(nearest_on_segment(lamp.at, first, last) - lamp.at);
        let far = previous(window.corner);
        let by_far_corner = lead(far) + length(first - self.mesh.at(far)).max(length(last - self.mesh.at(far)));
        let in_reach = self.stage.radius.is_none_or(|radius| lamp.head + nearest <= radius + self.stage.weld);
        (nearest <= by_far_corner && in_reach).then_some((window, lamp.head + nearest))
    }

    fn reach(&mut self, lamp: u32, corner: u32) {
        let Lamp { at, head, .. } = self.lamps[lamp as usize];
        let (sector, distance) = (self.sectors.of[corner as usize], head + length(self.mesh.at(corner) - at));
        let best = &mut self.reached[sector as usize];
        if *best > 0.0 && distance <= *best + self.stage.tie && self.sectors.all[sector as usize].is_reflex {
            self.queue.push(Reverse((distance.to_bits(), Event::Arrival { sector, lamp })));
        }
        *best = best.min(distance);
    }

    /// Lights the shadow that a corner casts. The rest of its sector sees the earlier lamp itself.
    fn bend(&mut self, sector: u32, earlier: u32, distance: f64) {
        let Lamp { at: behind, owner, .. } = self.lamps[earlier as usize];
        if distance > self.reached[sector as usize] + self.stage.tie {
            return;
        }
        let (mesh, first, lamp) = (self.mesh, self.sectors.all[sector as usize].first, self.lamps.len() as u32);
        let tied = self.bends.entry(sector).or_default();
        if tied.iter().any(|&other| self.lamps[other as usize].owner == owner) {
            return;
        }
        let own = Lamp { at: mesh.at(first), head: distance, owner, key: lamp };
        self.lamps.push(tied.first().map_or(own, |&other| Lamp { owner, ..self.lamps[other as usize] }));
        tied.push(lamp);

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
        let lit_before = corners[..ahead].iter().any(|&corner| sides(corner).0 >= 0.0);
        let lit_after = corners[ahead + 1..].iter().any(|&corner| sides(corner).1 <= 0.0);
        if lit_before {
            if on_left > 0.0 {
                self.shine(lamp, corners[ahead], None, (on_right < 0.0).then_some(onward));
            }
            corners[ahead + 1..].iter().for_each(|&corner| self.shine(lamp, corner, None, None));
        }
        if lit_after {
            if on_right < 0.0 {
                self.shine(lamp, corners[ahead], (on_left > 0.0).then_some(onward), None);
            }
            corners[..ahead].iter().for_each(|&corner| self.shine(lamp, corner, None, None));
        }
    }

    fn add_beam(&mut self, lamp: u32, corner: u32, left: Option<Ray>, right: Option<Ray>) {
        let Lamp { at, head, owner, key } = self.lamps[lamp as usize];
        let sight =
            [left.map(|[from, to]| HalfPlane::left_of(to, from)), right.map(|[from, to]| HalfPlane::left_of(from, to))];
        self.lit[corner as usize / 3].push(self.beams.len() as u32);
        self.beams.push(Beam { owner, key, cone: Surface::Cone { apex: at, head }, sight });
    }
}

/// How far along an edge a path by way of its end beats the direct one from a lamp, which is at `lamp` from that end.
/// The path to the end is `lead` longer than the lamp's head start. Negative if it beats it nowhere.
fn outrun(lamp: Coord, along: Coord, lead: f64) -> f64 {
    let (direct, closing) = (length(lamp), lead + dot(lamp, along));
    if direct <= lead {
        -1.0
    } else if closing <= 0.0 {
        f64::INFINITY
    } else {
        (direct - lead) * (direct + lead) / (2.0 * closing)
    }
}
