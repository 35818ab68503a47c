//! Mends polygons that shared their edges before their vertices were moved.

use rayon::prelude::*;

use super::box_tree::Bounds;
use super::planar::{Arrangement, Lattice, NOBODY, Segment, Trust};
use super::vector::{ring_edges, side};
use crate::layer::{Kind, Shape, Shapes};

/// One valid shape for each given one, null where it has collapsed. Shapes may overlap, as nested zones do.
///
/// If every polygon is still valid and anticlockwise, no neighbours can have come to overlap.
pub(crate) fn repair_coverage(shapes: &Shapes) -> Shapes {
    let doubtful: Vec<usize> =
        (0..shapes.len()).into_par_iter().filter(|&index| !is_plainly_valid(shapes.get(index))).collect();
    let lattice = Lattice::covering(Bounds::around(shapes.coords().iter().copied()));
    if doubtful.par_iter().all(|&index| is_valid(shapes.get(index), lattice)) {
        return shapes.clone();
    }
    let segments = shapes.iter().zip(0..).flat_map(|(shape, label)| segments_of(shape, label, lattice));
    let arrangement = Arrangement::new(segments.collect());
    let mut waiting: Vec<Vec<u32>> = arrangement.windings().iter().map(|face| face.positive().collect()).collect();
    let mut mended = vec![Shapes::default(); shapes.len()];
    // Shapes that share a face take turns: each round draws those that come first in all their faces.
    while waiting.iter().any(|labels| !labels.is_empty()) {
        let mut blocked = vec![false; shapes.len()];
        waiting.iter().flat_map(|labels| labels.iter().skip(1)).for_each(|&label| blocked[label as usize] = true);
        let take_turn = |labels: &mut Vec<u32>| match labels.first() {
            Some(&first) if !blocked[first as usize] => labels.remove(0),
            _ => NOBODY,
        };
        let owners: Vec<u32> = waiting.iter_mut().map(take_turn).collect();
        for region in arrangement.regions(&owners) {
            region.write(&arrangement, |node| lattice.coord(node), &mut mended[region.owner as usize]);
        }
    }
    mended.iter_mut().filter(|shape| shape.len() == 0).for_each(Shapes::end_shape);
    Shapes::concat(mended)
}

fn segments_of(shape: Shape<'_>, label: u32, lattice: Lattice) -> impl Iterator<Item = Segment> {
    let edges = shape.parts().filter(|part| part.kind() == Kind::Polygon).flat_map(|part| part.paths());
    edges
        .flat_map(ring_edges)
        .map(move |[a, b]| Segment::bounding(lattice.node(a), lattice.node(b), label, Trust::None))
}

/// One ring that goes once round its mean corner, always turning left.
fn is_plainly_valid(shape: Shape<'_>) -> bool {
    let ring = shape.coords();
    if shape.paths().count() != 1 {
        return ring.is_empty();
    }
    let centre = ring.iter().fold(geo_types::Coord::zero(), |total, &at| total + at) / ring.len() as f64;
    let upward = ring_edges(ring).filter(|[a, b]| a.y <= centre.y && b.y > centre.y).count();
    upward == 1 && ring_edges(ring).all(|[a, b]| side(a, b, centre) > 0.0)
}

fn is_valid(shape: Shape<'_>, lattice: Lattice) -> bool {
    let arrangement = Arrangement::new(segments_of(shape, 0, lattice).collect());
    let windings = arrangement.windings();
    let owners: Vec<u32> = windings.iter().map(|face| if face.of(0) == 1 { 0 } else { NOBODY }).collect();
    let regions = arrangement.regions(&owners);
    let rings: usize = regions.iter().flat_map(|region| &region.polygons).map(Vec::len).sum();
    arrangement.cuts().next().is_none()
        && rings == shape.paths().count()
        && regions.iter().flat_map(|region| region.half_edges()).count() == shape.coords().len()
}
