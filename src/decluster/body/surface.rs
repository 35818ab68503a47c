//! A surface with one height for every place in plan, from points or from a mesh.
//!
//! It is linear over their Delaunay triangles, which keep the edges of a mesh. Beyond their hull it has the height of
//! the hull's nearest point: a level strip runs out from each edge, and a level wedge from each corner.

use std::f64::consts::FRAC_PI_4;

use geo_types::Coord;
use rustc_hash::FxHashMap;
use spade::Triangulation;

use super::facets::Facets;
use crate::error::Result;
use crate::layer::Wireframe;
use crate::space::{Triangle, Vector, corners, in_plan, length, mean, minus, normal, plus, raised};
use crate::tessellation::overlap::Overlap;
use crate::tessellation::vector::{bits, cross, dot, left_of, ring_edges, side, unit};
use crate::tessellation::{Domain, constrained_delaunay};

/// As a share of a mesh's diagonal. Where the surface is farther than this from a face, the mesh is folded.
const FOLD: f64 = 1e-5;

#[derive(Default)]
pub(crate) struct Surface {
    /// Where there are data.
    pub known: Vec<Triangle>,
    /// Everywhere else, as far as it was asked to reach.
    pub assumed: Vec<Triangle>,
    /// Places in plan that were given more than one height.
    pub conflicts: Vec<Vector>,
    /// The share of a mesh, in plan, that the surface cannot follow, as faces are upright or lie over one another.
    pub folded_share: f64,
}

impl Surface {
    /// A wireframe with no triangles is a set of points. `reach` is how far the surface is to run on beyond them.
    pub fn new(data: &Wireframe, reach: f64) -> Result<Self> {
        let Nodes { nodes, of_vertex, is_conflicting } = Nodes::of(&data.vertices);
        let (mut mesh, handles) = constrained_delaunay(&nodes.iter().copied().map(in_plan).collect::<Vec<_>>())?;
        let mut surface = Self::default();
        surface.conflicts.extend(nodes.iter().zip(&is_conflicting).filter(|it| *it.1).map(|it| it.0));
        for edge in data.triangles.iter().flat_map(|triangle| ring_edges(triangle)) {
            let [from, to] = edge.map(|vertex| handles[of_vertex[vertex as usize]]);
            // An edge that crosses another is left out, and shows below as a fold.
            mesh.try_add_constraint(from, to);
        }
        let (low, high) = corners(data.vertices.iter().copied());
        let (given, tolerance) = (Facets::new(data.faces()), FOLD * length(minus(high, low)));
        let (mut area, mut folded) = (0.0, 0.0);
        for face in mesh.inner_faces() {
            let triangle = face.vertices().map(|vertex| nodes[vertex.data().index as usize]);
            let (middle, size) = (mean(&triangle), normal(&triangle)[2].abs());
            let (mut is_known, mut is_folded) = (data.triangles.is_empty(), false);
            given.cross_above([0.0; 3], raised(in_plan(middle), low[2] - 1.0), |height| {
                (is_known, is_folded) = (true, is_folded || (height - middle[2]).abs() > tolerance);
            });
            surface.conflicts.extend(is_folded.then_some(middle));
            (area, folded) = (area + f64::from(is_known) * size, folded + f64::from(is_folded) * size);
            if is_known { &mut surface.known } else { &mut surface.assumed }.push(triangle);
        }
        surface.folded_share = if folded > 0.0 { folded / area } else { 0.0 };
        let hull: Vec<Vector> = mesh.convex_hull().map(|edge| nodes[edge.from().data().index as usize]).collect();
        surface.run_on(if hull.is_empty() { &nodes } else { &hull }, reach);
        Ok(surface)
    }

    /// The hull is clockwise. It may be a line, there and back, or a single point.
    fn run_on(&mut self, hull: &[Vector], reach: f64) {
        let outward = |[from, to]: [Vector; 2]| unit(left_of(in_plan(to) - in_plan(from)));
        let ways: Vec<Coord> = match hull {
            [_] => vec![Coord { x: 1.0, y: 0.0 }],
            _ => ring_edges(hull).map(outward).collect(),
        };
        let out = |from: Vector, way: Coord| plus(from, raised(way * reach, 0.0));
        for (index, [from, to]) in ring_edges(hull).enumerate() {
            let (mut way, next) = (ways[index], ways[(index + 1) % ways.len()]);
            self.assumed.extend([[from, to, out(to, way)], [from, out(to, way), out(from, way)]]);
            let turn =
                if hull.len() == 1 { 8.0 * FRAC_PI_4 } else { libm::atan2(cross(next, way), dot(next, way)).abs() };
            for _ in 1..(turn / FRAC_PI_4).round() as usize {
                let turned = unit(way - left_of(way));
                self.assumed.push([to, out(to, way), out(to, turned)]);
                way = turned;
            }
            self.assumed.push([to, out(to, way), out(to, next)]);
        }
    }

    /// The area of a domain over which heights are assumed.
    pub fn assumed_area(&self, domain: &Domain) -> f64 {
        let overlap = Overlap::new(domain);
        let area = |triangle: &Triangle| {
            let [a, b, c] = triangle.map(in_plan);
            overlap.moments(&if side(a, b, c) > 0.0 { [a, b, c] } else { [a, c, b] }).area
        };
        self.assumed.iter().map(area).sum()
    }

    pub fn into_facets(self) -> Facets {
        Facets::new(self.known.into_iter().chain(self.assumed))
    }
}

/// The distinct places in plan, each at the mean of its heights.
struct Nodes {
    nodes: Vec<Vector>,
    of_vertex: Vec<usize>,
    is_conflicting: Vec<bool>,
}

impl Nodes {
    fn of(vertices: &[Vector]) -> Self {
        let (mut numbers, mut counts) = (FxHashMap::default(), Vec::new());
        let mut all = Self { nodes: Vec::new(), of_vertex: Vec::new(), is_conflicting: Vec::new() };
        for &vertex in vertices {
            let node = *numbers.entry(bits(in_plan(vertex))).or_insert(all.nodes.len());
            if node == all.nodes.len() {
                all.nodes.push(vertex);
                all.is_conflicting.push(false);
                counts.push(0.0);
            }
            let step = vertex[2] - all.nodes[node][2];
            counts[node] += 1.0;
            all.nodes[node][2] += step / counts[node];
            all.is_conflicting[node] |= step != 0.0;
            all.of_vertex.push(node);
        }
        all
    }
}
