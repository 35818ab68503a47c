//! The convex pieces into which gauges divide the plane.

use std::f64::consts::TAU;

use geo_types::{Coord, Rect};

use crate::tessellation::overlap::HalfPlane;

/// Enough that the outline strays from the circle by 1/20,000 of the radius.
const DISC_SIDES: usize = 256;

/// The part of `frame` that is nearer to `site` than to any neighbour.
pub(super) fn cell(site: Coord, neighbours: impl Iterator<Item = Coord>, frame: Rect) -> Vec<Coord> {
    let (low, high) = (frame.min(), frame.max());
    let mut cell = vec![low, Coord { x: high.x, y: low.y }, high, Coord { x: low.x, y: high.y }];
    let mut spare = Vec::with_capacity(8);
    for neighbour in neighbours {
        let along = Coord { x: site.y - neighbour.y, y: neighbour.x - site.x };
        HalfPlane { through: (site + neighbour) / 2.0, along }.clip(&mut cell, &mut spare);
    }
    cell
}

/// Cuts a cell down to a regular polygon that has the area of the circle round `site`.
pub(super) fn limit(cell: &mut Vec<Coord>, site: Coord, radius: f64) {
    if cell.iter().all(|corner| (corner.x - site.x).hypot(corner.y - site.y) <= radius) {
        return;
    }
    let turn = TAU / DISC_SIDES as f64;
    let apothem = radius * (turn / 2.0 / libm::tan(turn / 2.0)).sqrt();
    let mut spare = Vec::new();
    for side in 0..DISC_SIDES {
        let (y, x) = libm::sincos(turn * side as f64);
        HalfPlane { through: site + Coord { x, y } * apothem, along: Coord { x: -y, y: x } }.clip(cell, &mut spare);
    }
}

/// The part of a cell that lies in any of the half-planes, as convex pieces that do not overlap.
pub(super) fn pieces_within(mut cell: Vec<Coord>, half_planes: &[HalfPlane]) -> Vec<Vec<Coord>> {
    let (mut pieces, mut spare) = (Vec::new(), Vec::new());
    for &half in half_planes {
        if cell.iter().any(|&corner| half.depth(corner) > 0.0) {
            let mut piece = cell.clone();
            half.clip(&mut piece, &mut spare);
            pieces.push(piece);
            HalfPlane { along: -half.along, ..half }.clip(&mut cell, &mut spare);
        }
    }
    pieces
}

/// Each corner's part in a linear interpolation at a place inside an anticlockwise triangle.
pub(super) fn barycentric(corners: [Coord; 3], at: Coord) -> [f64; 3] {
    let parts = [(1, 2), (2, 0), (0, 1)].map(|(from, to)| {
        HalfPlane { through: corners[from], along: corners[to] - corners[from] }.depth(at).max(f64::MIN_POSITIVE)
    });
    let whole: f64 = parts.iter().sum();
    parts.map(|part| part / whole)
}
