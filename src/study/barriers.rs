//! Barriers as lines, and what keeps them tight once they are transformed.

use geo_types::{Coord, LineString};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Study;
use crate::layer::{Kind, Shapes};
use crate::tessellation::box_tree::{Bounds, BoxTree};
use crate::tessellation::vector::{length, nearest_on_segment};

/// The lines, and the rings of the polygons.
pub(super) fn lines_of(shapes: &Shapes) -> Vec<LineString> {
    let parts = shapes.iter().flat_map(|shape| shape.parts()).filter(|part| part.kind() != Kind::Point);
    let lines = parts.flat_map(|part| part.paths().map(move |path| (part.kind(), path))).map(|(kind, path)| {
        let closing = path.first().filter(|_| kind == Kind::Polygon);
        let mut coords: Vec<Coord> = path.iter().chain(closing).copied().collect();
        coords.dedup();
        LineString(coords)
    });
    lines.filter(|line| line.0.len() > 1).collect()
}

/// A barrier that ended on another's edge, or on the boundary, may stop just short of it once both are transformed.
pub(super) fn lengthen_loose_ends(lines: &mut [LineString], by: f64) {
    let key = |at: Coord| (at.x.to_bits(), at.y.to_bits());
    let mut visits: FxHashMap<(u64, u64), usize> = FxHashMap::default();
    lines.iter().flat_map(LineString::coords).for_each(|&at| *visits.entry(key(at)).or_default() += 1);
    for LineString(coords) in lines {
        let last = coords.len() - 1;
        for (end, inner) in [(0, 1), (last, last - 1)] {
            if visits.get(&key(coords[end])) == Some(&1) {
                let outward = coords[end] - coords[inner];
                coords[end] = coords[end] + outward * (by / length(outward));
            }
        }
    }
}

impl Study {
    pub(super) fn barrier_segments(&self) -> impl Iterator<Item = [Coord; 2]> {
        self.barriers.iter().flat_map(LineString::lines).map(|line| [line.start, line.end])
    }

    /// A transformed edge is a chain of chords, which pass up to `stray` beside a sample that was on it. Putting
    /// the sample back keeps it inside its zone, or on both sides of its barrier.
    pub(super) fn return_samples_to_edges(&mut self, stray: f64) {
        let edges = self.zones.iter().flat_map(|zone| zone.domain.edges());
        let walls = BoxTree::new(edges.chain(self.barrier_segments()).collect());
        self.points.par_iter_mut().with_min_len(4096).filter(|at| !at.x.is_nan()).for_each(|at| {
            let near = Bounds::between(*at, *at).grown(stray);
            let mut nearest = (stray, *at);
            walls.search(
                |bounds| bounds.meets(&near),
                |&[a, b]| {
                    let foot = nearest_on_segment(*at, a, b);
                    if length(foot - *at) < nearest.0 {
                        nearest = (length(foot - *at), foot);
                    }
                },
            );
            *at = nearest.1;
        });
    }
}
