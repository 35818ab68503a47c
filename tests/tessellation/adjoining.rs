//! Polygons as samples that share their borders, exactly or but for cracks and overlaps, against geo's distances.

use std::f64::consts::PI;

use geo::{BoundingRect, Distance as _, Euclidean, MapCoords};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;
use thiessen::geo_types::{Coord, Geometry, LineString, MultiPolygon, Point, Polygon, Rect, coord};
use thiessen::tessellation::{Domain, Options, feature_polygons};

use crate::inputs::*;
use crate::invariants::{assert_close, check_with, gap};
use crate::models::slack;

/// Unit squares with some left out: plain, laid like bricks, or bent out of shape with winding sides.
fn mosaic(rng: &mut Pcg64) -> Vec<Polygon> {
    let (bend, steps, offset) = *[(0.0, 1, 0.0), (0.0, 1, 0.4), (0.2, 1, 0.0), (0.05, 4, 0.0)].choose(rng).unwrap();
    let phase: f64 = rng.random_range(0.0..6.0);
    let bent = |x: f64, y: f64| {
        Coord { x, y } + coord! { x: (7.1 * y + 1.3 * x + phase).sin(), y: (5.3 * x + 1.7 * y + phase).cos() } * bend
    };
    let block = |x: f64, y: f64| {
        let shares = || (0..steps).map(|step| f64::from(step) / f64::from(steps));
        let bottom = shares().map(|share| bent(x + share, y));
        let right = shares().map(|share| bent(x + 1.0, y + share));
        let top = shares().map(|share| bent(x + 1.0 - share, y + 1.0));
        let left = shares().map(|share| bent(x, y + 1.0 - share));
        Polygon::new(bottom.chain(right).chain(top).chain(left).collect(), vec![])
    };
    let (columns, rows) = (rng.random_range(2..=3), rng.random_range(1..=3));
    let kept = (0..columns * rows).filter(|&cell| cell < 2 || rng.random_ratio(4, 5));
    kept.map(|cell| block(f64::from(cell % columns) + offset * f64::from(cell / columns), f64::from(cell / columns)))
        .collect()
}

/// Each polygon moved as a whole along an axis, or each of its corners its own way.
fn cracked(rng: &mut Pcg64, polygon: &Polygon, width: f64, is_rigid: bool) -> Polygon {
    let shift = (integer_point(rng, 2) - coord! { x: 1.0, y: 1.0 }) * width;
    let noise = Rect::new((-width, -width), (width, width));
    let corners = polygon.exterior().0[1..].iter().map(|&at| at + if is_rigid { shift } else { point_in(rng, noise) });
    Polygon::new(corners.collect::<LineString>(), vec![])
}

#[test]
fn adjoining_polygons_share_the_ground_whatever_their_cracks() {
    for_seeds(300, |rng| {
        let width = if rng.random_ratio(1, 6) { 0.0 } else { 10_f64.powf(rng.random_range(-13.0..-3.0)) };
        let (size, origin) = (10_f64.powi(rng.random_range(2..5)), *[Coord::zero(), UTM].choose(rng).unwrap());
        let (sin, cos) = [0.0, 1e-5, rng.random_range(0.0..6.0_f64)].choose(rng).unwrap().sin_cos();
        let placed = |at: Coord| origin + coord! { x: at.x * cos - at.y * sin, y: at.x * sin + at.y * cos } * size;
        let is_rigid = rng.random();
        let polygons: MultiPolygon =
            mosaic(rng).iter().map(|polygon| cracked(rng, polygon, width, is_rigid).map_coords(placed)).collect();
        let (all, margin) =
            (polygons.bounding_rect().unwrap(), coord! { x: size, y: size } * rng.random_range(0.1..20.0));
        let domain = Domain::from_rect(Rect::new(all.min() - margin, all.max() + margin)).unwrap();
        show(&domain, (width, is_rigid, &polygons));

        let samples: Vec<Geometry> = polygons.iter().cloned().map(Geometry::from).collect();
        let partition = feature_polygons(&samples, &domain, &Options::default()).unwrap();
        assert_eq!(partition.cells.len(), samples.len());
        // Corners within the documented resolution are one, and tie.
        let resolution = (3e-9 * gap(domain.bounds().min(), domain.bounds().max())).max(1e-6);
        check_with(rng, &partition, &domain, slack(&domain), |at, cell| {
            let distances: Vec<f64> = polygons.iter().map(|polygon| Euclidean.distance(&Point(at), polygon)).collect();
            let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
            cell.is_some_and(|cell| distances[partition.cells[cell].sample] <= least + resolution)
        });
    });
}

#[test]
fn a_long_shared_border_parts_the_ground_at_its_ends() {
    let border =
        (0..=2000).map(|k| coord! { x: f64::from(k) * 5.0, y: 5000.0 + 90.0 * (f64::from(k) * PI / 25.0).sin() });
    let side = |y: f64| {
        let corners = [coord! { x: 1e4, y: y }, coord! { x: 0.0, y: y }];
        Geometry::from(Polygon::new(border.clone().chain(corners).collect(), vec![]))
    };
    let domain = Domain::from_rect(Rect::new((-1e3, -1e3), (11e3, 12e3))).unwrap();
    let partition = feature_polygons(&[side(0.0), side(1e4)], &domain, &Options::default()).unwrap();
    // The border has as much ground above its middle line as below.
    assert_close(partition.cells[0].area, 12e3 * 6e3, 1e-9);
}
