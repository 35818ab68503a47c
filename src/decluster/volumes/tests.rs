use geo::wkt;
use geo_types::{Coord, MultiPolygon, Rect};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::space::{Vector, dot, minus};

fn samples(places: &[Vector]) -> Samples {
    let points: Vec<Coord> = places.iter().map(|&[x, y, _]| Coord { x, y }).collect();
    let heights: Vec<f64> = places.iter().map(|at| at[2]).collect();
    Samples::new(&points, &heights).unwrap().with_heights(&heights).unwrap()
}

fn domain(polygons: MultiPolygon) -> Domain {
    Domain::new(&polygons).unwrap()
}

fn square(low: Coord, side: f64) -> Domain {
    domain(Rect::new(low, low + Coord { x: side, y: side }).into())
}

/// An L with a slanted side and a hole, and an island.
fn lease() -> Domain {
    domain(wkt!(MULTIPOLYGON(
        ((0. 0., 8. 0., 8. 3., 3. 3., 2. 8., 0. 8., 0. 0.), (1. 1., 1. 2., 2. 2., 2. 1., 1. 1.)),
        ((5. 5., 8. 5., 8. 8., 5. 5.))
    )))
}

fn measure(places: &[Vector], domain: &Domain, top: f64, options: &VolumeOptions) -> Vec<f64> {
    volumes(&samples(places), &[domain], 0.0..top, options).unwrap()[0].iter().map(|solid| solid.volume).collect()
}

/// The volumes by asking, at many seeded places, which samples are nearest.
fn probe(places: &[Vector], domain: &Domain, top: f64, squared_length: impl Fn(Vector) -> f64) -> Vec<f64> {
    const PROBES: usize = 40_000;
    let mut random = Pcg64::seed_from_u64(7);
    let mut found = vec![0.0; places.len()];
    for _ in 0..PROBES {
        let at = [8.0, 8.0, top].map(|side| side * random.random::<f64>());
        if domain.contains(Coord { x: at[0], y: at[1] }) {
            let distances: Vec<f64> = places.iter().map(|&place| squared_length(minus(place, at))).collect();
            let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
            let nearest: Vec<usize> = (0..places.len()).filter(|&i| distances[i] == least).collect();
            nearest.iter().for_each(|&i| found[i] += 64.0 * top / (PROBES * nearest.len()) as f64);
        }
    }
    found
}

#[track_caller]
fn assert_within(got: &[f64], want: &[f64], tolerance: f64) {
    assert!(got.iter().zip(want).all(|(got, want)| (got - want).abs() <= tolerance), "{got:?} is not {want:?}");
}

#[test]
fn a_slanted_plane_divides_a_cube_by_a_known_tetrahedron() {
    let got = measure(&[[0.0; 3], [2.0; 3]], &square(Coord::zero(), 6.0), 6.0, &VolumeOptions::default());
    assert_within(&got, &[4.5, 211.5], 1e-12);
}

#[test]
fn a_regular_grid_far_from_the_origin_gives_equal_cubes() {
    let low = Coord { x: 500_000.1, y: 7_000_000.3 };
    let place = |i: i32| [i % 8, i / 8 % 8, i / 64].map(|step| (f64::from(step) + 0.5) * 0.7);
    let places: Vec<Vector> = (0..512).map(place).map(|[x, y, z]| [low.x + x, low.y + y, z]).collect();
    let solids = &volumes(&samples(&places), &[&square(low, 5.6)], 0.0..5.6, &VolumeOptions::default()).unwrap()[0];
    assert!(solids.iter().all(|solid| (solid.volume - 0.343).abs() < 1e-8));
    assert_eq!(solids.iter().filter(|solid| !solid.on_edge).count(), 216);
}

#[test]
fn volumes_match_probing_under_an_awkward_boundary() {
    let mut random = Pcg64::seed_from_u64(3);
    let mut places: Vec<Vector> = (0..25).map(|_| [(); 3].map(|()| random.random_range(-1.0..9.0))).collect();
    places.push(places[4]);
    let got = measure(&places, &lease(), 8.0, &VolumeOptions::default());
    assert_within(&got, &probe(&places, &lease(), 8.0, |to| dot(to, to)), 1.5);
    assert_eq!(got[4], got[25]);
}

#[test]
fn anisotropy_matches_probing() {
    let mut random = Pcg64::seed_from_u64(4);
    let places: Vec<Vector> = (0..20).map(|_| [(); 3].map(|()| random.random_range(0.0..8.0))).collect();
    let options = VolumeOptions { anisotropy: Some(Anisotropy::new(30.0, 3.0)), z_ratio: 1.0 / 6.0 };
    let (sin, cos) = 30f64.to_radians().sin_cos();
    let length = |[x, y, z]: Vector| ((x * sin + y * cos) / 3.0).powi(2) + (x * cos - y * sin).powi(2) + 4.0 * z * z;
    assert_within(&measure(&places, &lease(), 8.0, &options), &probe(&places, &lease(), 8.0, length), 1.5);
}

#[test]
fn small_integers_close_and_add_up_over_the_parts_of_a_box() {
    let whole = square(Coord::zero(), 8.0);
    let lower = domain(wkt!(MULTIPOLYGON(((0. 0., 8. 0., 8. 8., 4. 2., 3. 5., 0. 0.)))));
    let upper = domain(wkt!(MULTIPOLYGON(((0. 0., 3. 5., 4. 2., 8. 8., 0. 8., 0. 0.)))));
    let mut random = Pcg64::seed_from_u64(5);
    for count in 1..80 {
        let places: Vec<Vector> = (0..count).map(|_| [(); 3].map(|()| random.random_range(-1..10).into())).collect();
        let solids = volumes(&samples(&places), &[&whole, &lower, &upper], 0.0..8.0, &Default::default()).unwrap();
        for ((whole, lower), upper) in solids[0].iter().zip(&solids[1]).zip(&solids[2]) {
            assert!((whole.volume - lower.volume - upper.volume).abs() < 1e-9, "{places:?}");
        }
    }
}

#[test]
fn strings_rings_and_tight_clusters_close() {
    let steps = || (0..200).map(f64::from);
    let strings = steps().map(|i| [i % 5.0 + i / 90.0, 7.0 - i % 5.0 - i / 300.0, i / 25.0]).collect();
    let ring = steps().map(|i| [4.0 + (i / 32.0).cos(), 4.0 + (i / 32.0).sin(), 4.0]).collect();
    let cluster = steps().map(|i| [i.sin(), (2.0 * i).sin(), (3.0 * i).cos()].map(|n| 2.5 + n * 1e-9)).collect();
    let layouts: [Vec<Vector>; 3] = [strings, ring, cluster];
    for places in layouts {
        let total: f64 = measure(&places, &lease(), 8.0, &VolumeOptions::default()).iter().sum();
        assert!((total / (8.0 * lease().area()) - 1.0).abs() < 1e-9);
    }
}
