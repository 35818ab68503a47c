//! Mends polygons that formed a coverage before their vertices were moved.
//!
//! Neighbours still share their edges, since a vertex moves alike in both. But a sliver may have turned over, and the
//! two sides of a crack may have crossed. Both are rare, so the polygons are first tested: if each is valid, the
//! shared edges cancel, and any overlap shows in the outline that is left.

use std::hash::BuildHasher;

use geo_types::Coord;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::box_tree::Bounds;
use super::planar::{Arrangement, Lattice, NOBODY, Segment, Trust, Windings};
use super::vector::{bits, ring_area, ring_edges, side};
use crate::layer::{Kind, Shape, Shapes};

/// Polygons that do not overlap within a zone, though samples at one place each repeat theirs.
#[derive(Clone, Copy)]
pub(crate) struct Coverage<'a> {
    pub shapes: &'a Shapes,
    /// Ascending. Empty where all are in one zone.
    pub zone_of: &'a [usize],
}

/// An edge by the positions of its ends among the coordinates.
type Edge = [u32; 2];

impl Coverage<'_> {
    fn zone(&self, shape: usize) -> usize {
        self.zone_of.get(shape).copied().unwrap_or(0)
    }

    fn lattice(&self) -> Lattice {
        Lattice::covering(Bounds::around(self.shapes.coords().iter().copied()))
    }

    /// For each zone, the edges that no neighbour shares.
    pub fn outlines(&self) -> Vec<Vec<Edge>> {
        let mut zones: Vec<Vec<Edge>> = Vec::new();
        let mut start = 0;
        for (index, shape) in self.shapes.iter().enumerate() {
            zones.resize(zones.len().max(self.zone(index) + 1), Vec::new());
            for ring in shape.paths() {
                let end = start + ring.len() as u32;
                zones[self.zone(index)].extend((start..end).map(|at| [at, if at + 1 == end { start } else { at + 1 }]));
                start = end;
            }
        }
        zones.into_par_iter().map(|edges| unshared(edges, self.shapes.coords())).collect()
    }

    /// Whether no polygons of a zone overlap, given that each is valid.
    pub fn is_exact(&self) -> bool {
        let (coords, lattice) = (self.shapes.coords(), self.lattice());
        self.outlines().par_iter().all(|outline| {
            // Polygons that overlap along a common edge leave one copy of it, so their outline does not close.
            let [starts, ends] = [0, 1].map(|end| {
                let mut places: Vec<_> = outline.iter().map(|edge| bits(coords[edge[end] as usize])).collect();
                places.sort_unstable();
                places
            });
            if starts != ends {
                return false;
            }
            let outline = Arrangement::new(
                segments(outline.iter().map(|edge| edge.map(|at| coords[at as usize])), 0, lattice).collect(),
            );
            outline.cuts().next().is_none() && outline.windings().iter().all(|face| (0..=1).contains(&face.of(0)))
        })
    }

    /// The position of each shape's first copy in its zone.
    fn originals(&self) -> Vec<usize> {
        let mut first = FxHashMap::default();
        let original = |(index, shape): (usize, Shape<'_>)| {
            let key = (self.zone(index), shape.coords().iter().map(|&at| bits(at)).collect::<Vec<_>>());
            *first.entry(key).or_insert(index)
        };
        self.shapes.iter().enumerate().map(original).collect()
    }

    /// Overlays all the polygons, and gives each face to at most one of them in each zone.
    fn overlaid(&self, lattice: Lattice) -> Shapes {
        let originals = self.originals();
        let distinct = originals.iter().enumerate().filter(|(index, original)| index == *original);
        let edges = distinct.flat_map(|(index, _)| segments(edges_of(self.shapes.get(index)), index as u32, lattice));
        let arrangement = Arrangement::new(edges.collect());
        let drawn = draw(&arrangement, self.owners(&arrangement.windings()), self.shapes.len(), lattice);
        let mut mended = Shapes::with_capacity(originals.len(), self.shapes.coords().len());
        for original in originals {
            drawn[original].iter().for_each(|shape| mended.add_shape(shape));
            mended.end_shape();
        }
        mended
    }

    /// The owners of each face, ascending. Contested ground goes to the smaller polygon, which can least spare it.
    fn owners(&self, windings: &[Windings]) -> Vec<Vec<u32>> {
        let areas: Vec<f64> = self.shapes.iter().map(|shape| shape.paths().map(ring_area).sum()).collect();
        let same_zone = |a: &u32, b: &u32| self.zone(*a as usize) == self.zone(*b as usize);
        let smallest =
            |rivals: &[u32]| rivals.iter().copied().min_by(|&a, &b| areas[a as usize].total_cmp(&areas[b as usize]));
        let winners =
            |face: &Windings| face.positive().collect::<Vec<_>>().chunk_by(same_zone).filter_map(smallest).collect();
        let mut owners: Vec<Vec<u32>> = windings.iter().map(winners).collect();
        let mut faces_held = vec![0; areas.len()];
        owners.iter().flatten().for_each(|&owner| faces_held[owner as usize] += 1);
        // A sliver that has turned over has none so far. It takes the ground that it now lies on.
        let mut is_landless: Vec<bool> = faces_held.iter().map(|&count| count == 0).collect();
        for (face, owners) in windings.iter().zip(&mut owners) {
            for &(sliver, _) in &face.0 {
                let holder = owners.iter().position(|owner| same_zone(owner, &sliver));
                if is_landless[sliver as usize] && holder.is_none_or(|at| faces_held[owners[at] as usize] > 1) {
                    holder.into_iter().for_each(|at| faces_held[owners.remove(at) as usize] -= 1);
                    owners.insert(owners.partition_point(|&owner| owner < sliver), sliver);
                    (faces_held[sliver as usize], is_landless[sliver as usize]) = (1, false);
                }
            }
        }
        owners
    }
}

/// One valid shape for each given one, and an exact coverage in each zone. A shape is null only if it is too thin
/// for the coordinates to show.
pub(crate) fn repair_coverage(mut shapes: Shapes, zone_of: &[usize]) -> Shapes {
    let lattice = Coverage { shapes: &shapes, zone_of }.lattice();
    // What is tested must be what is written.
    shapes.coords_mut().par_iter_mut().for_each(|at| *at = lattice.coord(lattice.node(*at)));
    let coverage = Coverage { shapes: &shapes, zone_of };
    let is_sound = |shape: Shape<'_>| is_plainly_valid(shape) || is_valid(shape, lattice);
    if (0..shapes.len()).into_par_iter().all(|index| is_sound(shapes.get(index))) && coverage.is_exact() {
        return shapes;
    }
    coverage.overlaid(lattice)
}

/// Leaves one of each edge that runs one way only.
fn unshared(edges: Vec<Edge>, coords: &[Coord]) -> Vec<Edge> {
    let ends = |edge: Edge| edge.map(|at| bits(coords[at as usize]));
    let either_way = |edge: Edge| {
        let [from, to] = ends(edge);
        [from.min(to), from.max(to)]
    };
    // Sorting by a hash first spares nearly all the scattered reads of coordinates.
    let mut edges: Vec<(u64, Edge)> =
        edges.into_par_iter().map(|edge| (FxBuildHasher.hash_one(either_way(edge)), edge)).collect();
    edges.par_sort_unstable_by_key(|edge| edge.0);
    let one_way = |alike: &mut [(u64, Edge)]| {
        alike.sort_unstable_by_key(|&(_, edge)| (either_way(edge), edge));
        let copies = alike.chunk_by(|a, b| either_way(a.1) == either_way(b.1));
        let lone = copies.filter(|copies| copies.iter().all(|copy| ends(copy.1) == ends(copies[0].1)));
        lone.map(|copies| copies[0].1).collect::<Vec<_>>()
    };
    edges.par_chunk_by_mut(|a, b| a.0 == b.0).flat_map_iter(one_way).collect()
}

/// Each owner's faces as one shape. Zones may overlap, so each round draws the owners that come first in all theirs.
fn draw(arrangement: &Arrangement, mut waiting: Vec<Vec<u32>>, count: usize, lattice: Lattice) -> Vec<Shapes> {
    let mut drawn = vec![Shapes::default(); count];
    while waiting.iter().any(|labels| !labels.is_empty()) {
        let mut blocked = vec![false; count];
        waiting.iter().flat_map(|labels| labels.iter().skip(1)).for_each(|&label| blocked[label as usize] = true);
        let take_turn = |labels: &mut Vec<u32>| match labels.first() {
            Some(&first) if !blocked[first as usize] => labels.remove(0),
            _ => NOBODY,
        };
        let owners: Vec<u32> = waiting.iter_mut().map(take_turn).collect();
        for region in arrangement.regions(&owners) {
            region.write(arrangement, |node| lattice.coord(node), &mut drawn[region.owner as usize]);
        }
    }
    drawn
}

fn edges_of(shape: Shape<'_>) -> impl Iterator<Item = [Coord; 2]> {
    shape.parts().filter(|part| part.kind() == Kind::Polygon).flat_map(|part| part.paths()).flat_map(ring_edges)
}

fn segments(edges: impl Iterator<Item = [Coord; 2]>, label: u32, lattice: Lattice) -> impl Iterator<Item = Segment> {
    edges.map(move |[a, b]| Segment::bounding(lattice.node(a), lattice.node(b), label, Trust::None))
}

/// One ring that goes once round its mean corner, always turning left.
fn is_plainly_valid(shape: Shape<'_>) -> bool {
    let ring = shape.coords();
    if shape.paths().count() != 1 {
        return ring.is_empty();
    }
    let centre = ring.iter().fold(Coord::zero(), |total, &at| total + at) / ring.len() as f64;
    let upward = ring_edges(ring).filter(|[a, b]| a.y <= centre.y && b.y > centre.y).count();
    upward == 1 && ring_edges(ring).all(|[a, b]| side(a, b, centre) > 0.0)
}

fn is_valid(shape: Shape<'_>, lattice: Lattice) -> bool {
    let arrangement = Arrangement::new(segments(edges_of(shape), 0, lattice).collect());
    let windings = arrangement.windings();
    let owners: Vec<u32> = windings.iter().map(|face| if face.of(0) == 1 { 0 } else { NOBODY }).collect();
    let regions = arrangement.regions(&owners);
    let polygons = || regions.iter().flat_map(|region| &region.polygons);
    windings.iter().all(|face| (0..=1).contains(&face.of(0)))
        && arrangement.cuts().next().is_none()
        && polygons().count() == shape.parts().len()
        && polygons().map(Vec::len).sum::<usize>() == shape.paths().count()
        && regions.iter().flat_map(|region| region.half_edges()).count() == shape.coords().len()
}
