mod cracks;

use geo::{Area, Validation};
use geo_types::{Coord, Geometry};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rustc_hash::FxHashSet;
use wkt::TryFromWkt;

use super::antimeridian::{split, unwrap};
use super::distortion::Distortion;
use super::mapping::{Mapping, Space};
use super::*;
use crate::crs::Crs;
use crate::error::assert_refused;
use crate::finding::Findings;
use crate::layer::{DeclaredCrs, Layer};
use crate::tessellation::vector::{length, nearest_on_segment, ring_edges};

fn shapes(features: &[&str]) -> Shapes {
    let mut shapes = Shapes::default();
    for text in features {
        shapes.add_geometry(&Geometry::try_from_wkt_str(text).unwrap());
        shapes.end_shape();
    }
    shapes
}

fn mapping(from: &str, to: &str, tolerance: f64) -> Mapping {
    let space = |text| Space::of(&Crs::parse(text).unwrap());
    Mapping::new(&space(from), &space(to), None, tolerance).unwrap()
}

/// The areas of the parts, in square degrees, after the cut.
fn cut_areas(polygon: &str) -> Vec<f64> {
    let cut = split(shapes(&[polygon])).get(0).to_polygons();
    assert!(cut.is_valid(), "{cut:?}");
    let mut areas: Vec<f64> = cut.iter().map(Area::signed_area).collect();
    areas.sort_by(f64::total_cmp);
    areas
}

#[test]
fn a_ring_over_the_antimeridian_is_cut_in_two() {
    assert_eq!(cut_areas("POLYGON((179 0,-178 0,-178 2,179 2,179 0))"), [2.0, 4.0]);
}

#[test]
fn a_ring_that_only_reaches_the_antimeridian_stays_on_its_side() {
    assert_eq!(cut_areas("POLYGON((179 0,-180 0,180 2,179 2,179 0))"), [2.0]);
    assert_eq!(cut_areas("POLYGON((180 1,-179 0,-179 2,180 1))"), [1.0]);
}

#[test]
fn holes_are_cut_or_follow_their_side() {
    let holed =
        "POLYGON((170 0,-170 0,-170 9,170 9,170 0),(179 1,179 2,-178 2,-178 1,179 1),(172 1,172 4,173 4,173 1,172 1))";
    assert_eq!(cut_areas(holed), [86.0, 88.0]);
}

#[test]
fn a_ring_round_a_pole_is_closed_along_it() {
    assert_eq!(cut_areas("POLYGON((0 80,120 80,-120 80,0 80))"), [3600.0]);
    assert_eq!(cut_areas("POLYGON((0 -70,-120 -70,120 -70,0 -70),(0 -80,120 -80,-120 -80,0 -80))"), [3600.0]);
}

#[test]
fn a_corner_on_a_pole_becomes_an_edge() {
    assert_eq!(cut_areas("POLYGON((10 80,30 80,-77 90,10 80))"), [200.0]);
}

#[test]
fn parts_either_side_of_the_antimeridian_are_put_side_by_side() {
    let halves = ["POLYGON((179 0,180 0,180 1,179 0))", "POLYGON((-180 0,-179 0,-180 1,-180 0))"];
    assert_eq!(unwrap(shapes(&halves)).bounds().unwrap().width(), 2.0);
    assert_eq!(unwrap(shapes(&["POLYGON((179 0,-179 0,-179 1,179 0))"])).bounds().unwrap().width(), 2.0);
    let world = shapes(&["POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))"]);
    assert_eq!(unwrap(world.clone()), world);
}

#[test]
fn distortion_matches_the_textbook_scales() {
    let at = |crs, x, y| Distortion::of(&mapping("EPSG:4326", crs, 0.0), &[Coord { x, y }]);
    let utm = at("EPSG:32631", 3.0, 45.0);
    assert!((utm.length - 0.0004).abs() < 1e-6 && (utm.area - (1.0 - 0.9996_f64.powi(2))).abs() < 1e-6);
    assert!((at("EPSG:3857", 0.0, 60.0).area - 2.987).abs() < 0.01);
    let cylindrical = at("EPSG:6933", 0.0, 60.0);
    assert!(cylindrical.area < 1e-4 && (cylindrical.length - 0.729).abs() < 0.01);
}

#[test]
fn a_carried_edge_keeps_its_course_even_with_a_bend_like_an_s() {
    let way = mapping("EPSG:4326", "+proj=laea +ellps=WGS84", 0.5);
    let line = way.carry(shapes(&["LINESTRING(-8 -6,8 6)"])).unwrap();
    let mut course: Vec<Coord> =
        (-500..=500).map(|step| Coord { x: 8.0, y: 6.0 } * (f64::from(step) / 500.0)).collect();
    way.apply(&mut course);
    for at in course {
        let gaps = line.coords().windows(2).map(|ends| length(nearest_on_segment(at, ends[0], ends[1]) - at));
        assert!(gaps.fold(f64::INFINITY, f64::min) < 0.6);
    }
}

#[test]
fn both_directions_of_an_edge_get_the_same_vertices() {
    let way = mapping("EPSG:32633", "EPSG:4326", 0.001);
    let both =
        way.carry(shapes(&["LINESTRING(400123 6e6,612345 6123456)", "LINESTRING(612345 6123456,400123 6e6)"])).unwrap();
    assert!(both.get(0).coords().len() > 100);
    assert!(both.get(0).coords().iter().eq(both.get(1).coords().iter().rev()));
}

#[test]
fn lengths_take_units() {
    let metres = |text: &str| text.parse::<Length>().map(|length| length.to_string());
    assert_eq!(metres(" 2 KM").unwrap(), "2km");
    assert_eq!(metres("1e3").unwrap(), "1000");
    ["", "km", "nan", "inf", "1,5"].iter().for_each(|text| assert_refused(metres(text), "expected a distance"));
    assert_refused(metres("5 furlongs"), "not one of the units");
}

/// Random samples in an extent in degrees give valid output whose edges pair up, but for those on its outline.
fn check_export(low: Coord, high: Coord, seed: u64) {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut on_grid = |low: f64, high: f64| low + (high - low) * f64::from(random.random_range(0..=8)) / 8.0;
    let points: Vec<Coord> = (0..9).map(|_| Coord { x: on_grid(low.x, high.x), y: on_grid(low.y, high.y) }).collect();
    let samples = Layer { shapes: Shapes::from_points(points), crs: DeclaredCrs::AssumedLonLat, ..Layer::default() };
    let (outline, systems) = (Outline::Extent(low, high), &Systems::default());
    let setup =
        Setup { samples: &samples, outline, barriers: None, systems, buffer: None, allow_distant: false, globe: false };
    let study = setup.assemble(&mut Findings::default()).unwrap();
    let partition = study.partition(&study.points, &Options::default()).unwrap().remove(0);
    let exported = study.plane.export(partition.shapes.into(), &mut Findings::default()).unwrap();

    let shares = exported.iter().zip(&partition.cells);
    let area: f64 = shares.map(|(shape, cell)| shape.to_polygons().signed_area() / f64::from(cell.shared)).sum();
    assert!((area / ((high.x - low.x) * (high.y - low.y)) - 1.0).abs() < 1e-5, "seed {seed}: {area}");
    assert!(exported.coords().iter().all(|at| at.x.abs() <= 180.0 && at.y.abs() <= 90.0));
    let bits = |ends: [Coord; 2]| ends.map(|at| (at.x.to_bits(), at.y.to_bits()));
    let edges = || exported.iter().flat_map(|shape| shape.paths()).flat_map(ring_edges);
    let known: FxHashSet<_> = edges().map(bits).collect();
    for [from, to] in edges().filter(|&[from, to]| !known.contains(&bits([to, from]))) {
        let near = |a: f64, b: f64| ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-4;
        let on_outline = |at: Coord| {
            [low.x, high.x, 180.0].iter().any(|&x| near(at.x, x)) || near(at.y, low.y) || near(at.y, high.y)
        };
        assert!(on_outline(from) && on_outline(to), "seed {seed}: {from:?} to {to:?} has no twin");
    }
}

#[test]
fn output_over_the_antimeridian_is_a_coverage() {
    (0..6).for_each(|seed| check_export(Coord { x: 178.0, y: -18.0 }, Coord { x: 182.0, y: -15.0 }, seed));
}

#[test]
fn output_over_a_pole_is_a_coverage() {
    (0..4).for_each(|seed| check_export(Coord { x: -180.0, y: 82.0 }, Coord { x: 180.0, y: 90.0 }, seed));
}
