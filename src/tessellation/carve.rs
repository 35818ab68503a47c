//! A domain cut along given borders, each face going to whoever owns a place deep inside it.

use geo_types::Coord;
use rayon::prelude::*;

use super::box_tree::Bounds;
use super::outline::Outline;
use super::planar::{Arrangement, Lattice, NOBODY, Region, Segment, Trust};
use super::{Checks, Domain};
use crate::interrupt::checkpoint;
use crate::layer::Shapes;

/// The label of the domain's rings in an overlay.
pub(super) const DOMAIN: u32 = NOBODY - 1;
/// The owner of a face that is inside the domain and belongs to no sample.
pub(super) const UNASSIGNED: u32 = NOBODY - 1;

/// A vertex is rounded to the lattice and a line bent through it, each by under a step.
const ROUNDING_STEPS: f64 = 2.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Carving {
    /// Ascending.
    pub owners: Vec<u32>,
    /// One per owner.
    pub shapes: Shapes,
    pub on_edge: Vec<bool>,
    /// One shape, which may be null.
    pub unassigned: Shapes,
    /// How far a vertex may have moved.
    pub rounding: f64,
    pub checks: Checks,
}

/// Borders may cross, overlap, end in the open and leave the domain, but not by many times its size.
pub(crate) fn carve(borders: &[Vec<Coord>], domain: &Domain, owner: impl Fn(Coord) -> Option<u32> + Sync) -> Carving {
    let lattice =
        Lattice::reaching(domain.extent(), Bounds::around(borders.iter().flatten().copied()).union(domain.extent()));
    let overlay = Overlay::new(borders.iter().map(Vec::as_slice), domain, lattice);
    let owners = overlay.judge_faces(|outline| owner(outline.deep_place()).unwrap_or(UNASSIGNED));
    overlay.carving(&owners.into_iter().map(|owner| owner.unwrap_or(NOBODY)).collect::<Vec<_>>())
}

/// The faces that borders and a domain's edges make together.
pub(super) struct Overlay {
    pub arrangement: Arrangement,
    pub lattice: Lattice,
}

impl Overlay {
    pub fn new<'a>(borders: impl Iterator<Item = &'a [Coord]>, domain: &Domain, lattice: Lattice) -> Self {
        let mut segments: Vec<Segment> = domain.walls(lattice, DOMAIN).collect();
        let unlabelled =
            |ends: &[Coord]| Segment::bounding(lattice.node(ends[0]), lattice.node(ends[1]), NOBODY, Trust::None);
        segments.extend(borders.flat_map(|border| border.windows(2)).map(unlabelled));
        Self { arrangement: Arrangement::new(segments), lattice }
    }

    /// A verdict on each face that is inside the domain.
    pub fn judge_faces<T: Send>(&self, judge: impl Fn(&Outline) -> T + Sync) -> Vec<Option<T>> {
        let arrangement = &self.arrangement;
        let by_face = arrangement.half_edges_by_face();
        let windings = arrangement.windings_from(&by_face);
        let verdict = |face: usize| {
            checkpoint();
            let half_edges = by_face.of(face).iter().copied();
            let loose = half_edges.clone().filter(|&half_edge| arrangement.face(half_edge ^ 1) == face);
            let ends = |half_edge: u32| self.ends(half_edge);
            judge(&Outline::new(half_edges.map(ends).collect(), loose.map(ends).collect()))
        };
        windings
            .par_iter()
            .enumerate()
            .map(|(face, windings)| (windings.of(DOMAIN) > 0).then(|| verdict(face)))
            .collect()
    }

    pub fn ends(&self, half_edge: u32) -> [Coord; 2] {
        self.arrangement.ends(half_edge).map(|node| self.lattice.coord(node))
    }

    pub fn carving(&self, owners: &[u32]) -> Carving {
        let mut carving = Carving { rounding: ROUNDING_STEPS * self.lattice.coarsest_step(), ..Carving::default() };
        let place = |node| self.lattice.coord(node);
        for region in self.arrangement.regions(owners) {
            if region.owner == UNASSIGNED {
                region.write(&self.arrangement, place, &mut carving.unassigned);
            } else {
                region.write(&self.arrangement, place, &mut carving.shapes);
                carving.owners.push(region.owner);
                carving.on_edge.push(self.is_on_edge(&region));
            }
        }
        if carving.unassigned.len() == 0 {
            carving.unassigned.end_shape();
        }
        carving
    }

    fn is_on_edge(&self, region: &Region) -> bool {
        region
            .half_edges()
            .flat_map(|edge| self.arrangement.segments_along(edge))
            .any(|(along, _)| along.left == DOMAIN)
    }
}
