//! Polygons that reach across a gap in the domain without being cut in pieces by it.

use geo_types::Coord;

use super::vector::{cross, ring_edges};
use super::{Distance, Domain, Options, Order, Partition, partition};
use crate::error::Result;
use crate::layer::Shape;

/// Below this share of a polygon's area, a gap is only the roughness of the boundary.
const NOTABLE: f64 = 0.25;

/// As [`partition`], with every polygon that reaches across a gap listed.
pub(crate) fn partition_with_gaps(points: &[Coord], domains: &[&Domain], options: &Options) -> Result<Vec<Partition>> {
    let mut partitions = partition(points, domains, options)?;
    if options.distance == Distance::Straight && options.order == Order::Nearest {
        partitions.iter_mut().zip(domains).for_each(|(partition, domain)| add_wrapping(partition, points, domain));
    }
    Ok(partitions)
}

/// Adds the polygons that wrap round a gap to those that lie on both sides of one.
fn add_wrapping(partition: &mut Partition, points: &[Coord], domain: &Domain) {
    let has_rivals = partition.cells.first().is_some_and(|cell| partition.cells.len() > cell.shared as usize);
    let cells = partition.cells.iter().zip(partition.shapes.iter()).filter(|(cell, _)| has_rivals && cell.on_edge);
    let wrapping = cells.filter(|(cell, shape)| {
        let sample = points[cell.sample];
        spanned(*shape, sample) > NOTABLE * cell.area * f64::from(cell.shared) && domain.contains(sample)
    });
    partition.across_gaps.extend(wrapping.map(|(cell, _)| cell.sample));
    partition.across_gaps.sort_unstable();
    partition.across_gaps.dedup();
}

/// The area between a sample and the edges where a straight line from it comes back into its polygon.
fn spanned(shape: Shape<'_>, sample: Coord) -> f64 {
    shape.paths().flat_map(ring_edges).map(|[from, to]| 0.5 * cross(to - sample, from - sample).max(0.0)).sum()
}
