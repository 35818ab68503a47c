//! Ordinary Thiessen polygons.

use std::f64::consts::TAU;

use geo::{Area, BooleanOps, MapCoords};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;
use thiessen::geo_types::{Coord, LineString, Polygon, Rect, coord};
use thiessen::tessellation::{Domain, Options, Outside, Partition, polygons, zone_polygons};

use crate::inputs::*;
use crate::invariants::{assert_close, check, gap};

fn checked(rng: &mut Pcg64, samples: &[Coord], domain: &Domain) -> Partition {
    let partition = polygons(samples, domain, &Options::default()).unwrap();
    check(rng, &partition, domain, 0.0, |at| samples.iter().map(|&sample| gap(at, sample)).collect());
    partition
}

pub fn areas(partition: &Partition, count: usize) -> Vec<f64> {
    let mut areas = vec![0.0; count];
    partition.cells.iter().for_each(|cell| areas[cell.sample] = cell.area);
    areas
}

fn turned(at: Coord, angle: f64) -> Coord {
    coord! { x: at.x * angle.cos() - at.y * angle.sin(), y: at.x * angle.sin() + at.y * angle.cos() }
}

fn grid(side: u32, spacing: f64) -> impl Iterator<Item = Coord> {
    let half = f64::from(side) / 2.0;
    (0..side * side).map(move |k| coord! { x: f64::from(k % side) - half, y: f64::from(k / side) - half } * spacing)
}

#[test]
fn small_integers() {
    for_seeds(400, |rng| {
        let (samples, domain) = (integer_points(rng, 14, 8), integer_domain(rng, 8));
        checked(rng, &samples, &domain);
    });
}

#[test]
fn ties_blurred_by_turning_and_moving_to_utm() {
    for_seeds(300, |rng| {
        let angle = rng.random_range(0.0..TAU);
        let place = |at: Coord| UTM + turned(at * 25.0, angle);
        let samples: Vec<Coord> = integer_points(rng, 30, 6).into_iter().map(place).collect();
        let domain = Domain::new(&integer_domain(rng, 6).to_polygons().map_coords(place)).unwrap();
        checked(rng, &samples, &domain);
    });
}

#[test]
fn samples_a_few_bits_apart() {
    for_seeds(200, |rng| {
        let domain = ragged_domain(rng, UTM);
        let mut samples = Vec::new();
        for middle in points_in(rng, 8, domain.bounds()) {
            samples.extend(integer_points(rng, 8, 3).into_iter().map(|step| middle + step * 1e-9));
        }
        checked(rng, &samples, &domain);
    });
}

#[test]
fn samples_on_a_circle_or_a_line() {
    for_seeds(6, |rng| {
        let domain = ragged_domain(rng, UTM + coord! { x: 20.0, y: 0.0 });
        let count = *[12, 200, 1200].get(rng.random_range(0..3)).unwrap();
        let share = |k: u32| f64::from(k) / f64::from(count);
        let circle: Vec<Coord> = (0..count).map(|k| UTM + turned(coord! { x: 30.0, y: 0.0 }, TAU * share(k))).collect();
        checked(rng, &circle, &domain);
        let line: Vec<Coord> = (0..count).map(|k| UTM + coord! { x: 50.0, y: 17.0 } * share(k)).collect();
        checked(rng, &line, &domain);
    });
}

#[test]
fn tiles_meet_exactly() {
    for_seeds(1, |rng| {
        let domain = ragged_domain(rng, UTM);
        let scattered = points_in(rng, 30_000, domain.bounds());
        let gridded: Vec<Coord> = grid(170, 0.5).map(|at| UTM + at).collect();
        let slanting: Vec<Coord> = grid(170, 0.5).map(|at| UTM + turned(at, 0.3)).collect();
        [scattered, gridded, slanting].iter().for_each(|samples| drop(checked(rng, samples, &domain)));
    });
}

#[test]
fn areas_are_those_that_geo_finds_by_cutting_with_half_planes() {
    for_seeds(10, |rng| {
        let domain = ragged_domain(rng, Coord::zero());
        let samples = points_in(rng, 12, domain.bounds());
        let found = areas(&checked(rng, &samples, &domain), samples.len());
        for (&sample, found) in samples.iter().zip(found) {
            let nearer_than = |&other: &Coord| {
                let (middle, back) = ((sample + other) / 2.0, (sample - other) * (300.0 / gap(sample, other)));
                let side = turned(back, TAU / 4.0);
                Polygon::new(LineString(vec![middle + side, middle - side, middle + back]), vec![])
            };
            let others = samples.iter().filter(|&&other| other != sample);
            let cell = others.map(nearer_than).fold(domain.to_polygons(), |cell, half| cell.intersection(&half));
            assert!((found - cell.unsigned_area()).abs() < 1e-3, "{found} is not {}", cell.unsigned_area());
        }
    });
}

#[test]
fn shuffling_changes_nothing_and_shifting_only_the_rounding() {
    for_seeds(60, |rng| {
        let (samples, domain) = (integer_points(rng, 20, 8), integer_domain(rng, 8));
        let before = areas(&checked(rng, &samples, &domain), samples.len());
        let mut order: Vec<usize> = (0..samples.len()).collect();
        order.shuffle(rng);
        let shuffled: Vec<Coord> = order.iter().map(|&row| samples[row]).collect();
        let after = areas(&checked(rng, &shuffled, &domain), samples.len());
        assert_eq!(after, order.iter().map(|&row| before[row]).collect::<Vec<_>>());

        let shifted: Vec<Coord> = samples.iter().map(|&at| at + UTM).collect();
        let far_domain = Domain::new(&domain.to_polygons().map_coords(|at| at + UTM)).unwrap();
        let far = areas(&polygons(&shifted, &far_domain, &Options::default()).unwrap(), samples.len());
        assert!(before.iter().zip(far).all(|(near, far)| (near - far).abs() < 1e-7));
    });
}

#[test]
fn the_thread_count_changes_nothing() {
    for_seeds(1, |rng| {
        let domain = ragged_domain(rng, UTM);
        let samples = points_in(rng, 26_000, domain.bounds());
        let run = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| polygons(&samples, &domain, &Options::default()).unwrap().cells)
        };
        assert_eq!(run(1), run(4));
    });
}

#[test]
fn zones_are_each_as_if_alone() {
    for_seeds(40, |rng| {
        let samples = integer_points(rng, 20, 8);
        let zones = [integer_domain(rng, 8), integer_domain(rng, 4), integer_domain(rng, 8)];
        let mut options = Options::default();
        options.outside = if rng.random() { Outside::Keep } else { Outside::Drop };
        for (zone, partition) in zones.iter().zip(zone_polygons(&samples, &zones.each_ref(), &options).unwrap()) {
            let competes = |sample: Coord| options.outside == Outside::Keep || is_in(zone, sample);
            let distance = |at: Coord, sample: Coord| if competes(sample) { gap(at, sample) } else { f64::INFINITY };
            check(rng, &partition, zone, 0.0, |at| samples.iter().map(|&sample| distance(at, sample)).collect());
        }
    });
}

#[test]
fn a_stray_sample_far_away_costs_no_precision() {
    let samples = [coord! { x: 0.1, y: 0.5 }, coord! { x: 0.3, y: 0.5 }, coord! { x: 1e14, y: -1e14 }];
    let partition = polygons(&samples, &square(1.0), &Options::default()).unwrap();
    assert_eq!(partition.cells.len(), 2);
    assert_close(partition.cells[0].area, 0.2, 1e-14);
}

#[test]
fn only_cells_that_reach_the_edge_are_on_it() {
    let samples: Vec<Coord> = grid(3, 10.0).collect();
    let domain = Domain::from_rect(Rect::new((-18.0, -18.0), (8.0, 8.0))).unwrap();
    let partition = polygons(&samples, &domain, &Options::default()).unwrap();
    let inner: Vec<_> =
        partition.cells.iter().filter(|cell| !cell.on_edge).map(|cell| (cell.sample, cell.area)).collect();
    assert_eq!(inner, [(4, 100.0)]);
}

#[test]
fn a_sample_without_a_place_is_an_error() {
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        let error =
            polygons(&[Coord::zero(), coord! { x: bad, y: 0.0 }], &square(1.0), &Options::default()).unwrap_err();
        assert!(error.to_string().contains(if bad.is_nan() { "is NaN" } else { "no place" }), "{error}");
    }
}
