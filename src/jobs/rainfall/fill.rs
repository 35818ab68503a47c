//! Filling gaps on the ground that a study lies on.

use geo::{Distance, Haversine, Intersects};
use geo_types::{Coord, Line, Point};

use crate::error::Result;
use crate::rainfall::fill_gaps_by;
use crate::study::Study;
use crate::tessellation::vector::length;

/// Each gauge's series with estimates in its gaps. A gauge behind a barrier is no neighbour.
pub(super) fn filled(study: &Study, readings: &[Vec<f64>], radius: Option<f64>) -> Result<Vec<Vec<f64>>> {
    let points = &study.points;
    if study.plane.is_globe() {
        let distance = |a: usize, b: usize| Haversine.distance(Point(points[a]), Point(points[b]));
        return fill_gaps_by(&points.iter().map(stereographic).collect::<Vec<_>>(), readings, radius, &distance);
    }
    let distance = |a: usize, b: usize| {
        let sight = Line::new(points[a], points[b]);
        if study.barriers.iter().any(|barrier| barrier.intersects(&sight)) {
            f64::INFINITY
        } else {
            length(sight.delta())
        }
    };
    fill_gaps_by(points, readings, radius, &distance)
}

/// This projection keeps circles as circles, so gauges have the neighbours on it that they have on the sphere.
fn stereographic(lonlat: &Coord) -> Coord {
    let (y, x) = libm::sincos(lonlat.x.rem_euclid(360.0).to_radians());
    // The South Pole lies at infinity, so a gauge there is moved by a metre.
    Coord { x, y } * libm::tan((90.0 - lonlat.y.max(-89.999_99)).to_radians() / 2.0)
}
