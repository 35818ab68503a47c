//! A domain shared out, with its areas checked.

use geo_types::MultiPolygon;
use rayon::prelude::*;

use super::sites::Twins;
use super::vector::{ring_area, sum};
use super::{Carving, Checks, Domain};
use crate::error::{Error, Result};
use crate::layer::{Shape, Shapes};

/// The areas must add up to the domain's within this share of it. Rounding to the lattice costs about 1e-12 at 1 km.
const CLOSURE: f64 = 1e-9;
const BATCH: usize = 2048;

/// One sample's share of a domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The sample's position in the input, from 0. Under [`Order::Set`](super::Order::Set), the first of the set.
    pub sample: usize,
    /// The polygon's area, divided by `shared`.
    pub area: f64,
    /// The share of the assigned area. Weights sum to 1.
    pub weight: f64,
    /// How many samples stand at this place. Each has a cell with the same polygon.
    pub shared: u32,
    /// Whether the polygon reaches the domain's edge.
    pub on_edge: bool,
}

/// A domain shared out. The polygons are valid, and neighbours share their vertices exactly.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Partition {
    /// One per sample that has area, in input order.
    pub cells: Vec<Cell>,
    /// Under [`Order::Set`](super::Order::Set), the samples of each cell, ascending. Otherwise empty.
    pub members: Vec<Vec<usize>>,
    /// The area of the whole domain.
    pub domain_area: f64,
    /// The area that no sample reaches.
    pub unassigned_area: f64,
    /// What else was checked, and whether a looser tolerance was needed.
    pub checks: Checks,
    /// One per cell.
    pub(crate) shapes: Shapes,
    /// One shape, which may be null.
    pub(crate) unassigned: Shapes,
    /// Samples whose polygon is in several pieces.
    pub(crate) across_gaps: Vec<usize>,
}

/// A sample's claim on a polygon, which only the caller of [`Partition::assemble`] can draw.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub sample: u32,
    pub polygon: u32,
    pub shared: u32,
}

/// Claims in input order, from pairs of a first sample and its polygon.
pub(super) fn claims(owned: impl IntoIterator<Item = (u32, u32)>, twins: &Twins) -> Vec<Claim> {
    let owned = owned.into_iter();
    let mut claims = Vec::with_capacity(owned.size_hint().0);
    for (first, polygon) in owned {
        let rest = twins.of(first);
        let claim = |sample: u32| Claim { sample, polygon, shared: rest.len() as u32 + 1 };
        claims.push(claim(first));
        claims.extend(rest.iter().copied().map(claim));
    }
    claims.par_sort_unstable_by_key(|claim| claim.sample);
    claims
}

pub(super) fn area_of(shape: Shape<'_>) -> f64 {
    shape.paths().map(ring_area).sum()
}

impl Partition {
    /// The polygon of the cell at this position in `cells`.
    pub fn polygon(&self, cell: usize) -> Option<MultiPolygon> {
        (cell < self.shapes.len()).then(|| self.shapes.get(cell).to_polygons())
    }

    /// The ground that no sample reaches.
    pub fn unassigned_ground(&self) -> MultiPolygon {
        self.unassigned.iter().flat_map(Shape::to_polygons).collect()
    }

    /// From a carving whose owners are the rows of first samples.
    pub(crate) fn from_carving(domain: &Domain, carving: Carving, twins: &Twins) -> Result<Self> {
        let claims = claims(carving.owners.iter().copied().zip(0..), twins);
        Self::from_claims(domain, carving, &claims)
    }

    pub(super) fn from_claims(domain: &Domain, carving: Carving, claims: &[Claim]) -> Result<Self> {
        let draw = |carving: &Carving, polygon: u32, shapes: &mut Shapes| {
            shapes.push(carving.shapes.get(polygon as usize));
            carving.on_edge[polygon as usize]
        };
        let vertices = carving.shapes.coords().len();
        Self::assemble(domain, (claims, vertices), |_| (), draw, carving)
    }

    /// `draw` adds a polygon as one feature and says whether it is on the edge; `preload` sees each batch of claims
    /// first. Room is made for about this many `vertices`. All but the polygons is taken from the `carving`.
    pub(super) fn assemble(
        domain: &Domain,
        (claims, vertices): (&[Claim], usize),
        preload: impl Fn(&[Claim]) + Sync,
        draw: impl Fn(&Carving, u32, &mut Shapes) -> bool + Sync,
        carving: Carving,
    ) -> Result<Self> {
        let blank = |claim: &Claim| Cell {
            sample: claim.sample as usize,
            area: 0.0,
            weight: 0.0,
            shared: claim.shared,
            on_edge: false,
        };
        let mut cells: Vec<Cell> = claims.par_iter().with_min_len(BATCH).map(blank).collect();
        let draw_batch = |(claims, cells): (&[Claim], &mut [Cell])| {
            preload(claims);
            let mut shapes = Shapes::with_capacity(claims.len(), 6 * claims.len() + 64);
            for (claim, cell) in claims.iter().zip(cells) {
                cell.on_edge = draw(&carving, claim.polygon, &mut shapes);
                cell.area = area_of(shapes.get(shapes.len() - 1)) / f64::from(claim.shared);
            }
            shapes
        };
        // Each round is drawn while the last is appended, so that the polygons are never all held twice.
        let (mut shapes, mut drawn) = (Shapes::with_capacity(claims.len() + claims.len() / 8, vertices), Vec::new());
        let round = 8 * BATCH * rayon::current_num_threads();
        for (claims, cells) in claims.chunks(round).zip(cells.chunks_mut(round)) {
            let batches = claims.par_chunks(BATCH).zip(cells.par_chunks_mut(BATCH)).with_max_len(1);
            let append = || drawn.drain(..).for_each(|batch| shapes.append(&batch));
            drawn = rayon::join(append, || batches.map(draw_batch).collect()).1;
        }
        drawn.iter().for_each(|batch| shapes.append(batch));
        let assigned = sum(cells.iter().map(|cell| cell.area));
        cells.iter_mut().for_each(|cell| cell.weight = cell.area / assigned);
        let in_pieces = cells.iter().zip(shapes.iter()).filter(|(_, shape)| shape.parts().len() > 1);
        let across_gaps = in_pieces.map(|(cell, _)| cell.sample).collect();
        let Carving { unassigned, checks, rounding, .. } = carving;
        let unassigned_area = unassigned.iter().map(area_of).sum::<f64>() + 0.0;
        check_closure(domain, assigned + unassigned_area, rounding)?;
        let domain_area = domain.area();
        Ok(Self { cells, members: Vec::new(), domain_area, unassigned_area, checks, shapes, unassigned, across_gaps })
    }
}

fn check_closure(domain: &Domain, total: f64, rounding: f64) -> Result<()> {
    let missing = (total - domain.area()).abs();
    // In a domain only millimetres wide, the gaps between `f64` values outweigh the relative bound.
    if missing <= CLOSURE * domain.area() || missing <= rounding * domain.perimeter() {
        return Ok(());
    }
    let message = format!("the polygons add up to {total} where the domain has {}", domain.area());
    Err(Error::internal(message).near(domain.extent().centre()))
}
