use geo::{Intersects, Validation};
use geo_types::{Coord, MultiPolygon, Rect};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Ellipsoid, coincident_groups, partition};
use crate::tessellation::{Domain, Options, Outside, Partition};

const UNIT_SPHERE: Ellipsoid = Ellipsoid { major: 1.0, flattening: 0.0 };
const WGS84: Ellipsoid = Ellipsoid { major: 6_378_137.0, flattening: 1.0 / 298.257_223_563 };
const SURFACE: f64 = 4.0 * std::f64::consts::PI;

fn rectangle(west: f64, south: f64, east: f64, north: f64) -> Domain {
    Domain::from_rect(Rect::new((west, south), (east, north))).unwrap()
}

fn world() -> Domain {
    rectangle(-180.0, -90.0, 180.0, 90.0)
}

fn places(pairs: &[(f64, f64)]) -> Vec<Coord> {
    pairs.iter().map(|&pair| pair.into()).collect()
}

fn divide(points: &[Coord], domain: &Domain, options: &Options, earth: Ellipsoid) -> Partition {
    partition(points, &[domain], options, earth).unwrap().remove(0)
}

fn anywhere(random: &mut Pcg64) -> Coord {
    Coord { x: random.random_range(-180.0..180.0), y: random.random_range(-1.0_f64..1.0).asin().to_degrees() }
}

fn haversine(a: Coord, b: Coord) -> f64 {
    let half = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    2.0 * (half(a.y - b.y) + a.y.to_radians().cos() * b.y.to_radians().cos() * half(a.x - b.x)).min(1.0).sqrt().asin()
}

/// The cells are valid, fill the domain, and hold the places that are nearest to their samples.
fn check(points: &[Coord], domain: &Domain, random: &mut Pcg64) {
    let options = Options { tolerance: Some(1e-3), ..Options::default() };
    let result = divide(points, domain, &options, UNIT_SPHERE);
    let polygons: Vec<MultiPolygon> = (0..result.cells.len()).map(|cell| result.polygon(cell).unwrap()).collect();
    assert!(polygons.iter().all(Validation::is_valid), "{points:?}");
    assert!(result.shapes.coords().iter().all(|at| at.x.abs() <= 180.0 && at.y.abs() <= 90.0));
    let total: f64 = result.cells.iter().map(|cell| cell.area).sum();
    assert!((total / result.domain_area - 1.0).abs() < 1e-9, "{points:?}");
    for probe in (0..150).map(|_| anywhere(random)).filter(|&probe| domain.contains(probe)) {
        let least = points.iter().map(|&at| haversine(at, probe)).fold(f64::INFINITY, f64::min);
        let owner = polygons.iter().position(|polygon| polygon.intersects(&probe)).expect("no gap");
        let distance = haversine(points[result.cells[owner].sample], probe);
        assert!(distance <= least + 2e-3, "{probe:?} among {points:?}");
    }
}

#[test]
fn random_stations_own_what_is_nearest() {
    let mut random = Pcg64::seed_from_u64(1);
    for count in [1, 2, 2, 3, 3, 4, 5, 8, 20, 60] {
        let points: Vec<Coord> = (0..count).map(|_| anywhere(&mut random)).collect();
        check(&points, &world(), &mut random);
        check(&points, &rectangle(-170.0, -35.0, 100.0, 80.0), &mut random);
    }
}

#[test]
fn stations_on_a_coarse_graticule_breed_ties_at_the_poles_and_the_antimeridian() {
    let mut random = Pcg64::seed_from_u64(2);
    for round in 0..60 {
        let mut step = |reach: i32| 45.0 * f64::from(random.random_range(-reach..=reach));
        let points: Vec<Coord> = (0..2 + round % 9).map(|_| Coord { x: step(4), y: step(2) }).collect();
        check(&points, &world(), &mut random);
    }
}

#[test]
fn a_tight_group_owns_the_far_side_too() {
    let mut random = Pcg64::seed_from_u64(3);
    let points: Vec<Coord> = (0..12).map(|_| anywhere(&mut random) * 1e-3 + Coord { x: 20.0, y: 50.0 }).collect();
    check(&points, &world(), &mut random);
}

#[test]
fn stations_round_one_parallel_get_lunes() {
    let points = places(&[(0.0, 30.0), (60.0, 30.0), (180.0, 30.0), (-90.0, 30.0)]);
    let result = divide(&points, &world(), &Options::default(), WGS84);
    for (cell, width) in result.cells.iter().zip([75.0, 90.0, 105.0, 90.0]) {
        assert!((cell.weight - width / 360.0).abs() < 1e-9, "{cell:?}");
    }
}

#[test]
fn an_octahedron_has_equal_cells_and_no_edge() {
    let points = places(&[(0.0, 90.0), (0.0, -90.0), (0.0, 0.0), (90.0, 0.0), (180.0, 0.0), (-90.0, 0.0)]);
    let result = divide(&points, &world(), &Options::default(), UNIT_SPHERE);
    assert_eq!(result.cells.len(), 6);
    assert!(result.cells.iter().all(|cell| (cell.area * 6.0 / SURFACE - 1.0).abs() < 1e-4 && !cell.on_edge));
    assert!(result.across_gaps.is_empty());
}

#[test]
fn the_ellipsoid_has_its_published_area() {
    let result = divide(&places(&[(5.0, 5.0)]), &world(), &Options::default(), WGS84);
    assert!((result.domain_area / 510_065_621_724_088.0 - 1.0).abs() < 1e-12);
}

#[test]
fn a_radius_leaves_caps_even_over_a_pole_or_the_antimeridian() {
    let options = Options { radius: Some(0.3), ..Options::default() };
    let result = divide(&places(&[(10.0, 85.0), (178.0, -10.0), (0.0, -90.0)]), &world(), &options, UNIT_SPHERE);
    let cap = SURFACE * (1.0 - 0.3_f64.cos()) / 2.0;
    assert_eq!(result.cells.len(), 3);
    assert!(result.cells.iter().all(|cell| (cell.area / cap - 1.0).abs() < 1e-4), "{:?}", result.cells);
    assert!((result.unassigned_area - (SURFACE - 3.0 * cap)).abs() < 1e-4);
}

#[test]
fn outside_stations_can_be_dropped() {
    let (points, band) = (places(&[(0.0, 0.0), (0.0, 40.0)]), rectangle(-180.0, -30.0, 180.0, 30.0));
    assert_eq!(divide(&points, &band, &Options::default(), WGS84).cells.len(), 2);
    let cells = divide(&points, &band, &Options { outside: Outside::Drop, ..Options::default() }, WGS84).cells;
    assert!(cells.len() == 1 && cells[0].sample == 0 && cells[0].on_edge);
}

#[test]
fn one_place_has_many_spellings() {
    let points = places(&[(180.0, 5.0), (10.0, 90.0), (-180.0, 5.0), (-70.0, 90.0), (-179.9999, 5.0)]);
    assert_eq!(coincident_groups(&points, 0.0, WGS84), [vec![0, 2], vec![1, 3]]);
    assert_eq!(coincident_groups(&points, 12.0, WGS84), [vec![0, 2, 4], vec![1, 3]]);
}
