//! The ground that a wireframe covers in plan.

use geo_types::Coord;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::layer::Wireframe;
use crate::space::in_plan;
use crate::tessellation::Domain;
use crate::tessellation::vector::{ring_edges, side};

/// With every triangle turned anticlockwise, the edges between neighbours cancel and leave only the silhouette.
pub(crate) fn footprint(solid: &Wireframe) -> Result<Domain> {
    let mut counts: FxHashMap<[u32; 2], i32> = FxHashMap::default();
    for &triangle in &solid.triangles {
        let [a, b, c] = solid.corners(triangle).map(in_plan);
        let turn = side(a, b, c).partial_cmp(&0.0).map_or(0, |order| order as i32);
        for [from, to] in ring_edges(&triangle) {
            *counts.entry([from.min(to), from.max(to)]).or_default() += if from < to { turn } else { -turn };
        }
    }
    let mut silhouette: Vec<[u32; 2]> = Vec::new();
    for ([from, to], count) in counts {
        silhouette.extend((0..count.abs()).map(|_| if count > 0 { [from, to] } else { [to, from] }));
    }
    silhouette.sort_unstable();
    let placed = |edge: [u32; 2]| edge.map(|vertex| in_plan(solid.vertices[vertex as usize]));
    Domain::enclosed_by(&silhouette.into_iter().map(placed).filter(|[a, b]| a != b).collect::<Vec<[Coord; 2]>>())
}
