//! The Voronoi edges of places on the sphere.
//!
//! A stereographic projection keeps circles, so it keeps the Delaunay triangulation too. Projecting from one of the
//! sites leaves that site out, and its triangles are those that close the plane's hull.

use std::f64::consts::{PI, TAU};

use geo_types::Coord;
use spade::Triangulation;
use spade::handles::VertexHandle;

use super::Vector;
use super::trace::Arc;
use crate::error::Result;
use crate::tessellation::{Site, delaunay};

/// A border, and the straight distance between the two sites that it parts.
pub(super) struct Edge {
    pub arc: Arc,
    pub spacing: f64,
}

/// The sites are distinct.
pub(super) fn edges(sites: &[Vector]) -> Result<Vec<Edge>> {
    let (pole, others) = match sites {
        [] | [_] => return Ok(Vec::new()),
        &[a, b] => {
            let axes = (b - a).unit().across();
            return Ok(vec![Edge { arc: Arc::great(axes, TAU, axes[0]), spacing: (b - a).length() }]);
        }
        [pole, others @ ..] => (*pole, others),
    };
    let [east, north] = (pole * -1.0).across();
    let project = |&site: &Vector| {
        let away = site - pole;
        Coord { x: away.dot(east), y: away.dot(north) } / away.dot(away)
    };
    let triangulation = delaunay(&others.iter().map(project).collect::<Vec<_>>())?;
    let site = |vertex: VertexHandle<'_, Site>| others[vertex.data().index as usize];
    let mut edges = Vec::with_capacity(3 * sites.len());
    for edge in triangulation.undirected_edges().map(|edge| edge.as_directed()) {
        let [left, right] = [edge, edge.rev()].map(|side| side.opposite_vertex().map_or(pole, site));
        edges.push(between(site(edge.from()), site(edge.to()), left, right));
    }
    for edge in triangulation.directed_edges().filter(|edge| edge.is_outer_edge()) {
        edges.push(between(site(edge.to()), pole, site(edge.from()), site(edge.next().to())));
    }
    Ok(edges)
}

/// The border between two sites, from the triangle on their right to that on their left.
fn between(a: Vector, b: Vector, left: Vector, right: Vector) -> Edge {
    let (start, end) = (circumcentre([b, a, right]), circumcentre([a, b, left]));
    // The ends may be antipodes, so the way to go comes from the sites.
    let onward = start.cross(b - a).unit();
    let sweep = end.dot(onward).atan2(end.dot(start));
    let sweep = if sweep < -PI / 2.0 { sweep + TAU } else { sweep };
    Edge { arc: Arc::great([start, onward], sweep, end), spacing: (b - a).length() }
}

/// Of an anticlockwise triangle. All three of its edges start at the same corner, so they get the same bits;
/// and at the corner opposite the longest side, which loses the fewest.
fn circumcentre(mut corners: [Vector; 3]) -> Vector {
    let rank =
        |corner: usize| ((corners[(corner + 1) % 3] - corners[(corner + 2) % 3]).length(), corners[corner].to_array());
    let first = (1..3).fold(0, |best, corner| if rank(corner) > rank(best) { corner } else { best });
    corners.rotate_left(first);
    let [a, b, c] = corners;
    (b - a).cross(c - a).unit()
}
