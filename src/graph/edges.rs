//! The proximity graphs, each a part of the Delaunay triangulation.

use geo_types::Coord;
use rayon::prelude::*;
use spade::{DelaunayTriangulation, Triangulation};

use super::locations::{Locations, Pair};
use super::lune::{Lunes, is_in_lune};
use super::{distance, rounding};
use crate::error::Result;
use crate::tessellation::union_find::UnionFind;
use crate::tessellation::vector::dot;
use crate::tessellation::{Site, are_in_line, delaunay};

/// A rule for joining samples. Of the first four, each lies within the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The edges of the Delaunay triangulation. A square of samples gets one of its diagonals.
    Delaunay,
    /// No other sample lies in or on the circle that has the edge as its diameter.
    Gabriel,
    /// No other sample is nearer to both ends than they are to each other.
    Relative,
    /// The shortest set of edges that connects every sample.
    SpanningTree,
    /// The outline of the convex hull, through every sample that lies on it.
    Hull,
}

/// A straight line between two samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The earlier sample.
    pub from: usize,
    /// The later sample.
    pub to: usize,
    /// The distance between them.
    pub length: f64,
}

/// The edges of a graph, sorted by their samples. The first sample at a place stands for any others there.
pub fn edges(points: &[Coord], kind: Kind) -> Result<Vec<Edge>> {
    let places = Locations::of(points)?;
    let mut pairs = if are_in_line(&places.at) { chain(&places.at) } else { among_triangles(&places, kind)? };
    pairs.par_sort_unstable();
    let edge = |&[from, to]: &Pair| Edge {
        from: places.samples(from as usize)[0],
        to: places.samples(to as usize)[0],
        length: length([from, to], &places.at),
    };
    Ok(pairs.par_iter().map(edge).collect())
}

/// Every kind of graph joins samples in line to the next.
fn chain(at: &[Coord]) -> Vec<Pair> {
    let mut sites: Vec<Site> = at.iter().zip(0..).map(|(&at, index)| Site::new(at, index)).collect();
    sites.par_sort_unstable_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y)));
    sites.windows(2).map(|ends| pair([ends[0], ends[1]])).collect()
}

fn among_triangles(places: &Locations, kind: Kind) -> Result<Vec<Pair>> {
    let mesh = delaunay(&places.at)?;
    Ok(match kind {
        Kind::Delaunay => mesh.undirected_edges().map(|edge| pair(edge.vertices().map(|end| *end.data()))).collect(),
        Kind::Gabriel => gabriel(&mesh, &places.at),
        Kind::Relative => relative(gabriel(&mesh, &places.at), places),
        Kind::SpanningTree => spanning_tree(gabriel(&mesh, &places.at), &places.at),
        Kind::Hull => mesh.convex_hull().map(|edge| pair(edge.vertices().map(|end| *end.data()))).collect(),
    })
}

fn pair([a, b]: [Site; 2]) -> Pair {
    [a.index.min(b.index), a.index.max(b.index)]
}

fn length([a, b]: Pair, at: &[Coord]) -> f64 {
    distance(at[a as usize], at[b as usize])
}

/// If any sample is in the circle on a Delaunay edge, the far corner of one of its two triangles is.
fn gabriel(mesh: &DelaunayTriangulation<Site>, at: &[Coord]) -> Vec<Pair> {
    let place = |site: &Site| at[site.index as usize];
    let clear = mesh.undirected_edges().map(|edge| edge.as_directed()).filter(|edge| {
        let [a, b] = edge.vertices().map(|end| place(end.data()));
        let mut corners = [edge.opposite_vertex(), edge.rev().opposite_vertex()].into_iter().flatten();
        !corners.any(|corner| is_in_circle_on(a, b, place(corner.data())))
    });
    clear.map(|edge| pair(edge.vertices().map(|end| *end.data()))).collect()
}

/// A corner within rounding of the circle counts only if it is clearly nearer to both ends. Otherwise two samples very
/// close together could each remove the other's edges, and cut the graph in two.
fn is_in_circle_on(a: Coord, b: Coord, corner: Coord) -> bool {
    let (beyond, slack) = (dot(a - corner, b - corner), rounding(&[a, b]));
    beyond <= 0.0 || (beyond <= slack * distance(a, b) && is_in_lune(a, b, corner))
}

fn relative(gabriel: Vec<Pair>, places: &Locations) -> Vec<Pair> {
    let lunes = Lunes::new(places, &gabriel);
    gabriel.into_par_iter().filter(|&pair| lunes.is_empty(pair)).collect()
}

/// Kruskal's algorithm. Of equally long edges, the one between earlier samples is tried first.
fn spanning_tree(gabriel: Vec<Pair>, at: &[Coord]) -> Vec<Pair> {
    let mut by_length: Vec<(u64, Pair)> =
        gabriel.into_par_iter().map(|pair| (length(pair, at).to_bits(), pair)).collect();
    by_length.par_sort_unstable();
    let mut joined = UnionFind::new(at.len());
    let mut tree = Vec::with_capacity(at.len());
    for (_, [a, b]) in by_length {
        if joined.find(a) != joined.find(b) {
            joined.unite(a, b);
            tree.push([a, b]);
        }
    }
    tree
}
