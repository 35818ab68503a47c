//! Making a wireframe closed: welding loose faces, and spanning what openings are left.
//!
//! Under the ray rule a wireframe is closed if each edge has an even number of faces. The other edges are *open*. They
//! always form loops, and any triangles that span a loop close it, whichever way they are wound.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use crate::layer::Wireframe;
use crate::space::{Vector, corners, length, minus, normal};
use crate::tessellation::union_find::UnionFind;
use crate::tessellation::vector::ring_edges;

/// As shares of the wireframe's diagonal. The least that closes it is taken, so that fine detail survives.
const WELD_DISTANCES: [f64; 4] = [1e-7, 1e-6, 1e-5, 1e-4];

#[derive(Debug, Default)]
pub(crate) struct Repairs {
    /// Faces that were taken out as repeats.
    pub doubled: usize,
    /// Where each vertex was that welding moved, and how far it went.
    pub welds: Vec<(Vector, f64)>,
    /// The largest first.
    pub openings: Vec<Opening>,
    /// The sets of faces that share no vertex.
    pub shells: usize,
}

#[derive(Debug)]
pub(crate) struct Opening {
    pub rim: Vec<Vector>,
    /// Its share of the closed surface.
    pub share: f64,
}

/// Closes every opening, however large. The caller decides whether that will do.
pub(crate) fn close(solid: &mut Wireframe) -> Repairs {
    let mut repairs = Repairs { doubled: drop_doubles(solid), ..Repairs::default() };
    let (low, high) = corners(solid.vertices.iter().copied());
    let mut open = open_edges(&solid.triangles);
    for distance in WELD_DISTANCES.map(|share| share * length(minus(high, low))) {
        let welds = weld(solid, &open, distance);
        if !welds.is_empty() {
            open = open_edges(&solid.triangles);
        }
        repairs.welds.extend(welds);
    }
    for rim in loops(&open) {
        let patch = span(solid, &rim);
        let (rim, share) = (rim.iter().map(|&vertex| solid.vertices[vertex as usize]).collect(), area(solid, &patch));
        repairs.openings.push(Opening { rim, share });
        solid.triangles.extend(patch);
    }
    let surface = area(solid, &solid.triangles).max(f64::MIN_POSITIVE);
    repairs.openings.iter_mut().for_each(|opening| opening.share /= surface);
    repairs.openings.sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut shells = shell_of_each(solid);
    shells.sort_unstable();
    shells.dedup();
    Repairs { shells: shells.len(), ..repairs }
}

fn area(solid: &Wireframe, triangles: &[[u32; 3]]) -> f64 {
    triangles.iter().map(|&triangle| length(normal(&solid.corners(triangle))) / 2.0).sum()
}

/// For each triangle, the lowest vertex that it is joined to.
fn shell_of_each(solid: &Wireframe) -> Vec<u32> {
    let mut sets = UnionFind::new(solid.vertices.len());
    solid.triangles.iter().flat_map(|triangle| ring_edges(triangle)).for_each(|[from, to]| sets.unite(from, to));
    solid.triangles.iter().map(|triangle| sets.find(triangle[0])).collect()
}

/// A shell that is drawn from both sides, or exported twice, would enclose nothing. A face that is doubled amid single
/// ones is the contact of two parts, and stays, unless the wireframe is more nearly closed without repeats.
fn drop_doubles(solid: &mut Wireframe) -> usize {
    let sorted = |mut triangle: [u32; 3]| {
        triangle.sort_unstable();
        triangle
    };
    let mut faces: Vec<_> = shell_of_each(solid).into_iter().zip(solid.triangles.iter().copied().map(sorted)).collect();
    faces.par_sort_unstable();
    solid.triangles.clear();
    for shell in faces.chunk_by(|a, b| a.0 == b.0) {
        let is_doubled = shell.chunk_by(PartialEq::eq).all(|copies| copies.len() % 2 == 0);
        solid.triangles.extend(shell.iter().step_by(if is_doubled { 2 } else { 1 }).map(|face| face.1));
    }
    let mut single = solid.triangles.clone();
    single.dedup();
    if single.len() < solid.triangles.len() && open_edges(&single).len() < open_edges(&solid.triangles).len() {
        solid.triangles = single;
    }
    faces.len() - solid.triangles.len()
}

/// Ascending, each with its lower vertex first.
fn open_edges(triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let all = triangles.iter().flat_map(|triangle| ring_edges(triangle));
    let mut edges: Vec<[u32; 2]> = all.map(|[from, to]| [from.min(to), from.max(to)]).collect();
    edges.par_sort_unstable();
    edges.chunk_by(PartialEq::eq).filter(|copies| copies.len() % 2 == 1).map(|copies| copies[0]).collect()
}

/// Moves the vertices of open edges onto the first such vertex within the distance.
fn weld(solid: &mut Wireframe, open: &[[u32; 2]], distance: f64) -> Vec<(Vector, f64)> {
    let mut loose = open.as_flattened().to_vec();
    loose.sort_unstable();
    loose.dedup();
    let at = |vertex: u32| solid.vertices[vertex as usize];
    let tree = RTree::bulk_load(loose.iter().map(|&vertex| GeomWithData::new(at(vertex), vertex)).collect());
    let mut targets: BTreeMap<u32, u32> = BTreeMap::new();
    for vertex in loose {
        if !targets.contains_key(&vertex) {
            for near in tree.locate_within_distance(at(vertex), distance * distance).filter(|near| near.data > vertex) {
                targets.entry(near.data).or_insert(vertex);
            }
        }
    }
    let welds = targets.iter().map(|(&from, &to)| (at(from), length(minus(at(to), at(from))))).collect();
    solid.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = *targets.get(vertex).unwrap_or(vertex));
    solid.triangles.retain(|&[a, b, c]| a != b && b != c && c != a);
    welds
}

/// The open edges as loops that visit no vertex twice.
fn loops(open: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut unwalked: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    for (from, to) in open.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        unwalked.entry(from).or_default().push(to);
    }
    let mut found = Vec::new();
    for &[start, _] in open {
        let (mut path, mut depths, mut at) = (vec![start], FxHashMap::from_iter([(start, 0)]), start);
        while let Some(next) = unwalked.get_mut(&at).and_then(Vec::pop) {
            unwalked.entry(next).or_default().retain(|&back| back != at);
            if let Some(&depth) = depths.get(&next) {
                let rim = path.split_off(depth);
                rim.iter().for_each(|vertex| _ = depths.remove(vertex));
                found.push(rim);
            }
            depths.insert(next, path.len());
            path.push(next);
            at = next;
        }
    }
    found
}

/// Cuts off the corner with the shortest diagonal again and again, which zips up a crack however it winds.
fn span(solid: &Wireframe, rim: &[u32]) -> Vec<[u32; 3]> {
    let count = rim.len();
    let mut beside: Vec<[usize; 2]> = (0..count).map(|at| [(at + count - 1) % count, (at + 1) % count]).collect();
    let ear = |corner: usize, ends: [usize; 2]| {
        let [from, to] = ends.map(|end| solid.vertices[rim[end] as usize]);
        Reverse((length(minus(to, from)).to_bits(), corner, ends))
    };
    let mut ears: BinaryHeap<_> = (0..count).map(|corner| ear(corner, beside[corner])).collect();
    let mut patch = Vec::new();
    while let Some(Reverse((_, corner, [before, after]))) = ears.pop().filter(|_| patch.len() + 2 < count) {
        if beside[corner] == [before, after] {
            patch.push([rim[before], rim[corner], rim[after]]);
            (beside[before][1], beside[after][0], beside[corner]) = (after, before, [corner; 2]);
            ears.extend([ear(before, beside[before]), ear(after, beside[after])]);
        }
    }
    patch
}
