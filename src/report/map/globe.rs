//! The Equal Earth projection (Šavrič, Patterson and Jenny, 2018), on which areas keep their proportions.

use geo_types::Coord;

use crate::layer::{Kind, Shapes};

const A: [f64; 4] = [1.340264, -0.081106, 0.000893, 0.003796];
/// In degrees. Edges along the 180th meridian and the parallels come in long, and must bend.
const LONGEST_EDGE: f64 = 2.0;

/// From degrees to the plane of a unit sphere.
pub(super) fn project(at: Coord) -> Coord {
    let m = 3f64.sqrt() / 2.0;
    let theta = libm::asin(m * libm::sin(at.y.to_radians()));
    let (t2, t6) = (theta.powi(2), theta.powi(6));
    let slope = A[0] + 3.0 * A[1] * t2 + t6 * (7.0 * A[2] + 9.0 * A[3] * t2);
    Coord {
        x: at.x.to_radians() * libm::cos(theta) / (m * slope),
        y: theta * (A[0] + A[1] * t2 + t6 * (A[2] + A[3] * t2)),
    }
}

pub(super) fn project_shapes(shapes: &Shapes) -> Shapes {
    let mut projected = Shapes::default();
    for shape in shapes.iter() {
        for part in shape.parts() {
            projected.add_part(part.kind(), part.paths().map(|path| project_path(path, part.kind())));
        }
        projected.end_shape();
    }
    projected
}

fn project_path(path: &[Coord], kind: Kind) -> Vec<Coord> {
    let mut projected = Vec::with_capacity(path.len());
    for (index, &from) in path.iter().enumerate() {
        let to = path.get(index + 1).copied().unwrap_or(if kind == Kind::Polygon { path[0] } else { from });
        let steps = ((to.y - from.y).abs() / LONGEST_EDGE).ceil().clamp(1.0, 90.0);
        projected.extend((0..steps as usize).map(|step| project(from + (to - from) * (step as f64 / steps))));
    }
    projected
}

/// Meridians and parallels every 30 degrees, the map's outline among them.
pub(super) fn graticule() -> Shapes {
    let mut lines = Shapes::default();
    for x in (-6..=6).map(|step| f64::from(step) * 30.0) {
        lines.add_part(Kind::Line, [[Coord { x, y: -90.0 }, Coord { x, y: 90.0 }]]);
    }
    for y in (-3..=3).map(|step| f64::from(step) * 30.0) {
        lines.add_part(Kind::Line, [[Coord { x: -180.0, y }, Coord { x: 180.0, y }]]);
    }
    lines.end_shape();
    project_shapes(&lines)
}
