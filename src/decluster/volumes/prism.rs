//! The part of a convex cell that lies over a domain.
//!
//! The cell is what lies under its roof faces and not under its floor faces. A face is flat, so the volume under any
//! part of it is that part's area in plan times the height at its centroid. [`Overlap`] gives both for the part over
//! the domain.

use geo::convex_hull::graham_hull;
use geo_types::Coord;

use super::polyhedron::Polyhedron;
use crate::layer::bounds;
use crate::space::{Vector, normal};
use crate::tessellation::Domain;
use crate::tessellation::overlap::Overlap;

pub(super) struct Prism<'a> {
    domain: &'a Domain,
    overlap: Overlap,
}

fn in_plan(vertices: &[Vector], origin: Coord) -> impl Iterator<Item = Coord> {
    vertices.iter().map(move |&[x, y, _]| origin + Coord { x, y })
}

impl<'a> Prism<'a> {
    pub fn new(domain: &'a Domain) -> Self {
        Self { domain, overlap: Overlap::new(domain) }
    }

    /// How much of a cell of volume `whole`, whose vertices are relative to `origin`, is over the domain.
    pub fn volume_of(&self, cell: &mut Polyhedron, origin: Coord, whole: f64) -> f64 {
        let Some(shadow) = bounds(in_plan(cell.vertices(), origin)) else { return 0.0 };
        let mut near_edge = false;
        self.domain.edges_near(shadow, |_, _| near_edge = true);
        if !near_edge {
            return if self.domain.contains(shadow.center()) { whole } else { 0.0 };
        }
        // By the divergence theorem, to which vertical walls add nothing, whether the cell's or the prism's.
        let datum = cell.vertices()[0][2];
        cell.sum_faces(|face| self.volume_under(face, origin, datum)).clamp(0.0, whole)
    }

    /// The volume between the datum and the part of a face that is over the domain; negative for a floor.
    fn volume_under(&self, face: &[Vector], origin: Coord, datum: f64) -> f64 {
        let [nx, ny, nz] = normal(face);
        if nz == 0.0 {
            return 0.0;
        }
        // Rounding can reverse the tiny edges between coincident vertices, and the hull puts that right.
        let outline = graham_hull(&mut in_plan(face, origin).collect::<Vec<_>>(), false);
        let moments = self.overlap.moments(&outline.0[..outline.0.len().saturating_sub(1)]);
        if moments.area == 0.0 {
            return 0.0;
        }
        let [x, y, z] = face[0];
        let centroid = moments.centroid - origin;
        let height = z - (nx * (centroid.x - x) + ny * (centroid.y - y)) / nz;
        // On a nearly vertical face the height is ill-conditioned, but the area is tiny and the face bounds it.
        let (lowest, highest) = face.iter().fold((z, z), |(low, high), at| (low.min(at[2]), high.max(at[2])));
        nz.signum() * moments.area * (height.clamp(lowest, highest) - datum)
    }
}
