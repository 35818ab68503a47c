//! Ordinary polygons cut into rings, by distance from their samples.
//!
//! The polygons' own borders and the arcs that cross them go into one overlay, so the rings are an exact coverage too.

use std::f64::consts::TAU;

use geo::Intersects;
use geo_types::Coord;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::box_tree::Bounds;
use super::partition::Claim;
use super::skew::Skew;
use super::vector::{bits, cross, ring_edges};
use super::{Anisotropy, Domain, Options, Partition, carve};
use crate::error::Result;
use crate::layer::Shape;

/// A circle is drawn with this many sides, which stray from it by 0.005% of its radius.
const SIDES: usize = 256;

/// A regular polygon round the origin, with the area of the unit circle.
struct Circle(Vec<Coord>);

impl Circle {
    fn new() -> Self {
        let step = TAU / SIDES as f64;
        let radius = (step / libm::sin(step)).sqrt();
        let corner = |index: usize| libm::sincos(step * (index % SIDES) as f64);
        Self((0..=SIDES).map(corner).map(|(y, x)| Coord { x, y } * radius).collect())
    }

    fn holds(&self, at: Coord) -> bool {
        let side = (libm::atan2(at.y, at.x).rem_euclid(TAU) / TAU * SIDES as f64) as usize % SIDES;
        cross(self.0[side + 1] - self.0[side], at - self.0[side]) > 0.0
    }

    /// The sides of the circle of this radius round a sample that may cross its polygon.
    fn arcs(&self, radius: f64, round: Skew, polygon: Shape<'_>) -> Vec<Vec<Coord>> {
        if polygon.coords().iter().all(|&at| self.holds(round.apply(at) / radius)) {
            return Vec::new();
        }
        let extent = Bounds::around(polygon.coords().iter().copied());
        let sides = self.0.windows(2).map(|ends| [ends[0], ends[1]].map(|at| round.undo(at * radius)));
        sides.filter(|&[from, to]| extent.meets(&Bounds::between(from, to))).map(Vec::from).collect()
    }
}

/// A cell for each ring and sample, in that order, and the ring of each: the number of `distances` that it lies beyond.
/// `partition` is of these points in this domain, under straight distance.
pub(crate) fn rings(
    partition: &Partition,
    domain: &Domain,
    points: &[Coord],
    distances: &[f64],
    options: &Options,
) -> Result<(Partition, Vec<usize>)> {
    let anisotropy = options.anisotropy.unwrap_or(Anisotropy::new(0.0, 1.0));
    let distances = &distances[..distances.partition_point(|&it| options.radius.is_none_or(|radius| it < radius))];
    let (circle, skew) = (Circle::new(), Skew::new(anisotropy, domain.extent().centre()));

    // Samples that share a polygon have a cell each.
    let mut sharing: FxHashMap<[u64; 2], usize> = FxHashMap::default();
    let mut polygons: Vec<Vec<usize>> = Vec::new();
    for (index, cell) in partition.cells.iter().enumerate() {
        let polygon = *sharing.entry(bits(points[cell.sample])).or_insert(polygons.len());
        polygons.resize(polygons.len().max(polygon + 1), Vec::new());
        polygons[polygon].push(index);
    }
    let site = |polygon: usize| points[partition.cells[polygons[polygon][0]].sample];
    let borders_of = |polygon: usize| {
        let (shape, round) = (partition.shapes.get(polygons[polygon][0]), Skew::new(anisotropy, site(polygon)));
        let arcs = distances.iter().flat_map(|&distance| circle.arcs(distance, round, shape));
        shape.paths().flat_map(ring_edges).map(Vec::from).chain(arcs).collect::<Vec<_>>()
    };
    let borders: Vec<Vec<Coord>> = (0..polygons.len()).into_par_iter().flat_map_iter(borders_of).collect();

    let skewed = |polygon: usize| GeomWithData::new(<[f64; 2]>::from(skew.apply(site(polygon))), polygon);
    let sites = RTree::bulk_load((0..polygons.len()).map(skewed).collect());
    let carving = carve(&borders, domain, |at| {
        let polygon = sites.nearest_neighbor(skew.apply(at).into())?.data;
        let offset = Skew::new(anisotropy, site(polygon)).apply(at);
        let is_beyond = || !partition.shapes.get(polygons[polygon][0]).to_polygons().intersects(&at);
        let ring = distances.iter().filter(|&&distance| !circle.holds(offset / distance)).count();
        (partition.unassigned_area == 0.0 || !is_beyond()).then_some((ring * polygons.len() + polygon) as u32)
    });

    let (mut claims, mut ring_of) = (Vec::new(), Vec::new());
    for (&owner, drawn) in carving.owners.iter().zip(0..) {
        let (ring, cells) = (owner as usize / polygons.len(), &polygons[owner as usize % polygons.len()]);
        let sample = |&cell: &usize| partition.cells[cell].sample as u32;
        claims.extend(cells.iter().map(|cell| Claim {
            sample: sample(cell),
            polygon: drawn,
            shared: cells.len() as u32,
        }));
        ring_of.resize(claims.len(), ring);
    }
    Ok((Partition::from_claims(domain, carving, &claims)?, ring_of))
}
