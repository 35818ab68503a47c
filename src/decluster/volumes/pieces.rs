//! A convex cell cut into convex pieces that lie wholly inside a region, or wholly outside.
//!
//! The cell is split by the plane of a face that passes through it, and each side again by a face that is left in it: a
//! binary space partition. A piece with no face left is judged by a place in its middle. A tie or a rounding can then
//! misjudge only a sliver, whose volume is as small as the rounding.

use super::polyhedron::Polyhedron;
use crate::decluster::body::{Fragments, Region};
use crate::space::{Plane, Vector, corners, length, mean, normal};

/// As a share of the distance from the origin to the cell's far corner.
const TOLERANCE: f64 = 1e-12;

/// Buffers that one thread reuses from cell to cell.
#[derive(Default)]
pub(super) struct Pieces {
    planes: Vec<Plane>,
    pending: Vec<(Polyhedron, Fragments)>,
    spare: Vec<Polyhedron>,
}

impl Pieces {
    /// Visits the pieces of a cell, whose vertices are relative to `origin`, that are inside the region.
    pub fn visit_inside(
        &mut self,
        cell: &mut Polyhedron,
        origin: Vector,
        region: &Region<'_>,
        mut visit: impl FnMut(&mut Polyhedron),
    ) {
        if cell.vertices().is_empty() {
            return;
        }
        let (low, high) = corners(cell.vertices().iter().copied());
        let tolerance = TOLERANCE * (length(low) + length(high));
        self.enclose(cell);
        let (whole, faces) = (self.copy_of(cell), region.faces_within(origin, (low, high), &self.planes));
        self.pending.push((whole, faces));
        while let Some((mut piece, mut faces)) = self.pending.pop() {
            let halving = faces.halving().map(|(axis, middle)| Plane::across(axis, middle));
            let mut planes = halving.into_iter().chain(std::iter::from_fn(|| faces.pop()));
            let Some(cut) = planes.find(|plane| plane.parts(piece.vertices(), tolerance)) else {
                if region.contains(origin, mean(piece.vertices())) {
                    visit(&mut piece);
                }
                self.spare.push(piece);
                continue;
            };
            let (mut upper, [below, above]) = (self.copy_of(&piece), faces.split(cut, tolerance));
            piece.keep_below(cut, tolerance);
            upper.keep_below(cut.flipped(), tolerance);
            self.pending.extend([(piece, below), (upper, above)]);
        }
    }

    /// Finds planes that have the cell below them. Each rests on the vertices, as a tiny face may point anywhere.
    fn enclose(&mut self, cell: &mut Polyhedron) {
        self.planes.clear();
        cell.sum_faces(|face| {
            self.planes.extend(Plane::through(face[0], normal(face)));
            0.0
        });
        self.planes.iter_mut().for_each(|plane| *plane = plane.moved_up(plane.span(cell.vertices()).1));
    }

    fn copy_of(&mut self, piece: &Polyhedron) -> Polyhedron {
        let mut copy = self.spare.pop().unwrap_or_default();
        copy.copy(piece);
        copy
    }
}
