//! The largest empty circles that are centred in a domain.
//!
//! The farthest place from every sample is a corner of a clipped polygon: a corner of the domain, or the end of a
//! stretch of Voronoi edge that lies inside it. All such corners wait in a queue. A new sample only shrinks their
//! circles, so each is measured again when it reaches the front, and the corners of the new polygon join the queue.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use geo_types::Coord;
use rayon::prelude::*;
use rstar::RTree;
use spade::handles::FixedDirectedEdgeHandle;
use spade::{DelaunayTriangulation, Triangulation};

use super::locations::Locations;
use super::{Circle, along, centre_offset, distance, on_bisector};
use crate::error::{Error, Result};
use crate::tessellation::vector::{dot, left_of, unit};
use crate::tessellation::{Domain, Site, are_in_line, delaunay};

const MOST_GAPS: usize = 1_000_000;

/// The places in the domain that are farthest from any sample, with that distance as the radius. Each counts as a
/// sample for the next. Samples outside the domain count too.
pub fn largest_gaps(points: &[Coord], domain: &Domain, count: usize) -> Result<Vec<Circle>> {
    if count > MOST_GAPS {
        return Err(Error::usage(format!("at most {MOST_GAPS} gaps can be placed, not {count}")));
    }
    let places = Locations::of(points)?;
    let (mesh, samples) = rayon::join(|| triangulated(&places.at, domain), || places.tree());
    let mut mesh = mesh?;
    let clearance =
        |at: Coord| samples.nearest_neighbor(at.into()).map_or(0.0, |entry| distance(at, (*entry.geom()).into()));

    let edges = mesh.fixed_undirected_edges().collect::<Vec<_>>().into_par_iter();
    let mut corners: Vec<Corner> = edges.flat_map_iter(|edge| corners_on(&mesh, edge.as_directed(), domain)).collect();
    let outline = domain.shape().coords().par_iter();
    corners.par_extend(outline.map(|&centre| Corner(Circle { centre, radius: clearance(centre) })));
    let mut queue = BinaryHeap::from(corners);

    let mut placed: RTree<[f64; 2]> = RTree::new();
    let mut gaps = Vec::with_capacity(count);
    while gaps.len() < count
        && let Some(Corner(Circle { centre, radius })) = queue.pop()
    {
        let to_placed = placed.nearest_neighbor(centre.into()).map_or(f64::INFINITY, |&at| distance(centre, at.into()));
        if to_placed < radius {
            queue.push(Corner(Circle { centre, radius: to_placed }));
            continue;
        }
        gaps.push(Circle { centre, radius });
        if gaps.len() < count {
            placed.insert(centre.into());
            queue.extend(add_sample(&mut mesh, centre, domain)?);
        }
    }
    Ok(gaps)
}

/// Inserts a sample and returns the corners of its polygon.
fn add_sample(mesh: &mut DelaunayTriangulation<Site>, at: Coord, domain: &Domain) -> Result<Vec<Corner>> {
    let site = Site { at, index: mesh.num_vertices() as u32 };
    let vertex =
        mesh.insert(site).map_err(|cause| Error::internal(format!("a gap cannot be filled: {cause}")).near(at))?;
    Ok(mesh.vertex(vertex).out_edges().flat_map(|edge| corners_on(mesh, edge.fix(), domain)).collect())
}

/// The ends of each stretch of a Delaunay edge's Voronoi edge that lies in the domain.
fn corners_on(mesh: &DelaunayTriangulation<Site>, edge: FixedDirectedEdgeHandle, domain: &Domain) -> Vec<Corner> {
    let edge = mesh.directed_edge(edge);
    let [a, b] = edge.vertices().map(|end| end.data().at);
    let left = edge.opposite_vertex().map_or(f64::INFINITY, |c| centre_offset(a, b, c.data().at));
    let right = edge.rev().opposite_vertex().map_or(f64::NEG_INFINITY, |c| centre_offset(a, b, c.data().at));

    // Only the part of the bisector that runs abreast of the domain matters, and that part is finite.
    let (bounds, step) = (domain.bounds(), b - a);
    let abreast = dot(bounds.center() - along(a, b, 0.5), left_of(step)) / dot(step, step);
    let reach = distance(bounds.min(), bounds.max()) / distance(a, b);
    let (low, high) = (right.max(abreast - reach), left.min(abreast + reach));
    if low >= high {
        return Vec::new();
    }
    let (start, end) = (on_bisector(a, b, low), on_bisector(a, b, high));
    let shares = domain.inside_spans(start, end).into_iter().flat_map(|(enters, leaves)| [enters, leaves]);
    let centres = shares.map(|share| along(start, end, share));
    centres.map(|centre| Corner(Circle { centre, radius: distance(centre, a).min(distance(centre, b)) })).collect()
}

/// Ordered by radius, and among equals so that the most south-westerly leaves the queue first.
struct Corner(Circle);

impl Ord for Corner {
    fn cmp(&self, other: &Self) -> Ordering {
        let (ours, theirs) = (self.0.centre, other.0.centre);
        let by_place = || theirs.x.total_cmp(&ours.x).then(theirs.y.total_cmp(&ours.y));
        self.0.radius.total_cmp(&other.0.radius).then_with(by_place)
    }
}

impl PartialOrd for Corner {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Corner {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Corner {}

/// Samples in line get one more beside them, which is too far off to be nearest to any of the domain.
fn triangulated(places: &[Coord], domain: &Domain) -> Result<DelaunayTriangulation<Site>> {
    match *places {
        [first, second, _, ..] if are_in_line(places) => {
            let reach = domain.extent().corners().map(|corner| distance(first, corner)).into_iter().fold(0.0, f64::max);
            delaunay(&[places, &[first + left_of(unit(second - first)) * (4.0 * reach)]].concat())
        }
        _ => delaunay(places),
    }
}
