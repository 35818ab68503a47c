//! Graphs, contours, circles and nearest samples: what else the triangulation answers.
//!
//! | Question | Call |
//! | --- | --- |
//! | Which samples does a proximity graph join? | [`edges`] |
//! | Whose polygons touch inside a boundary? | [`neighbours`] |
//! | Where does a value reach a level? | [`contours`] |
//! | Where is the ground farthest from any sample? | [`largest_gaps`] |
//! | Which place is nearest to the farthest sample? | [`enclosing_circle`] |
//! | Which samples are nearest to these places? | [`nearest`] |
//!
//! Coordinates are in a plane. Samples are numbered from 0 in the order given, and a point with a NaN coordinate
//! takes no part.
//!
//! ```
//! use thiessen::geo_types::{Coord, Rect};
//! use thiessen::graph::{self, Kind};
//! use thiessen::tessellation::Domain;
//!
//! let holes = [(0.0, 0.0), (100.0, 0.0), (0.0, 100.0)].map(Coord::from);
//! let tree = graph::edges(&holes, Kind::SpanningTree)?;
//! assert_eq!(tree.iter().map(|edge| edge.length).sum::<f64>(), 200.0);
//!
//! let lease = Domain::from_rect(Rect::new((0.0, 0.0), (100.0, 100.0)))?;
//! let next_hole = graph::largest_gaps(&holes, &lease, 1)?[0];
//! assert_eq!((next_hole.centre, next_hole.radius), (Coord::from((100.0, 100.0)), 100.0));
//! # Ok::<(), thiessen::Error>(())
//! ```

mod contours;
mod edges;
mod enclosing_circle;
mod join;
mod largest_gaps;
mod locations;
mod lune;
mod nearest;
mod neighbours;
#[cfg(test)]
mod tests;

use geo_types::Coord;

use crate::tessellation::vector::{dot, left_of, length, side};

pub use contours::{Contour, contours, levels};
pub use edges::{Edge, Kind, edges};
pub use enclosing_circle::enclosing_circle;
pub use largest_gaps::largest_gaps;
pub use nearest::{Nearest, nearest};
pub(crate) use neighbours::{MOST_AT_A_POINT, neighbours_in};
pub use neighbours::{Neighbours, neighbours};

/// A circle in the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Circle {
    /// Its centre.
    pub centre: Coord,
    /// Its radius.
    pub radius: f64,
}

fn distance(a: Coord, b: Coord) -> f64 {
    length(a - b)
}

/// The point a share of the way from `a` to `b`, which at either end is that end exactly.
fn along(a: Coord, b: Coord, share: f64) -> Coord {
    if share == 1.0 { b } else { a + (b - a) * share }
}

/// How far rounding may have moved these points. Lengths that differ by less are ties, so that a grid with a decimal
/// spacing, or one turned to a strike, gives the graph of an exact grid.
fn rounding(points: &[Coord]) -> f64 {
    let magnitude = points.iter().map(|at| at.x.abs().max(at.y.abs())).fold(0.0, f64::max);
    8.0 * f64::EPSILON * magnitude
}

/// Where the circle through `a`, `b` and `c` is centred on the bisector of `a` and `b`: to the left of their midpoint
/// by this many times their distance. Infinite for points in line.
fn centre_offset(a: Coord, b: Coord, c: Coord) -> f64 {
    dot(a - c, b - c) / (2.0 * side(a, b, c))
}

/// The point of the bisector of `a` and `b` at an offset as [`centre_offset`] measures it.
fn on_bisector(a: Coord, b: Coord, offset: f64) -> Coord {
    let step = b - a;
    a + (step * 0.5 + left_of(step) * offset)
}
