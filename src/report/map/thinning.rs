//! Fewer features and vertices, where there are more than can be seen.

use geo::Winding;
use geo_types::{Coord, LineString, Rect};
use rustc_hash::FxHashSet;

use crate::layer::{Kind, Part, Shapes};

pub(super) struct Thinned {
    pub shapes: Shapes,
    pub rows: Vec<usize>,
}

/// Keeps one feature in each square of a grid, and those much larger than a square. None if there are few enough.
///
/// A small polygon is replaced by its square, so that the ground stays covered.
pub(super) fn thinned(shapes: &Shapes, ground: Rect, most: usize) -> Option<Thinned> {
    if shapes.len() <= most {
        return None;
    }
    let side = (ground.width() * ground.height() / (0.7 * most as f64)).sqrt();
    let mut taken = FxHashSet::default();
    let mut kept: Vec<(usize, Option<Rect>)> = Vec::new();
    for (row, shape) in shapes.iter().enumerate() {
        let Some(bounds) = shape.bounds() else { continue };
        let place = (bounds.center() - ground.min()) / side;
        let (column, line) = (place.x.floor(), place.y.floor());
        let size = bounds.width().max(bounds.height()) / side;
        if taken.insert((column as i64, line as i64)) || size > 1.5 {
            let corner = ground.min() + Coord { x: column, y: line } * side;
            let is_small_polygon = size <= 1.5 && shape.parts().all(|part| part.kind() == Kind::Polygon);
            kept.push((row, is_small_polygon.then(|| Rect::new(corner, corner + Coord { x: side, y: side }))));
        }
    }
    let mut thinned = Thinned { shapes: Shapes::default(), rows: Vec::new() };
    for &(row, square) in kept.iter().step_by(kept.len().div_ceil(most).max(1)) {
        match square {
            Some(square) => thinned.shapes.add_polygon(&square.to_polygon()),
            None => thinned.shapes.add_shape(shapes.get(row)),
        }
        thinned.shapes.end_shape();
        thinned.rows.push(row);
    }
    Some(thinned)
}

/// A part's paths without the vertices that lie within `tolerance` of the one before.
///
/// Shells run anticlockwise and holes clockwise, so that many polygons can be filled as one.
pub(in crate::report) fn drawable_paths(part: Part<'_>, tolerance: f64) -> impl Iterator<Item = Vec<Coord>> {
    part.paths().enumerate().map(move |(index, path)| {
        let mut kept = LineString(path.iter().copied().filter(|at| at.x.is_finite() && at.y.is_finite()).collect());
        let last = kept.0.last().copied();
        kept.0.dedup_by(|next, before| (next.x - before.x).abs().max((next.y - before.y).abs()) < tolerance);
        if part.kind() == Kind::Line && kept.0.last() != last.as_ref() {
            kept.0.extend(last);
        }
        if part.kind() == Kind::Polygon && kept.0.len() > 2 {
            kept.close();
            if index == 0 {
                kept.make_ccw_winding()
            } else {
                kept.make_cw_winding()
            }
            kept.0.pop();
        }
        kept.0
    })
}
