//! Random samples and domains. Small integers breed ties: shared places, lines, circles and edges.

use std::f64::consts::TAU;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use thiessen::geo_types::{Coord, LineString, MultiPolygon, Polygon, Rect, coord};
use thiessen::tessellation::Domain;

pub const UTM: Coord = Coord { x: 412_345.678, y: 6_612_345.678 };

/// Runs a case for each seed. `THIESSEN_ROUNDS` multiplies their number, and `THIESSEN_SEED` picks one.
pub fn for_seeds(count: u64, case: impl Fn(&mut Pcg64)) {
    let all = 0..count * setting("THIESSEN_ROUNDS").unwrap_or(1);
    let fails = |&seed: &u64| catch_unwind(AssertUnwindSafe(|| case(&mut Pcg64::seed_from_u64(seed)))).is_err();
    let failed: Vec<u64> = setting("THIESSEN_SEED").map_or(all, |seed| seed..seed + 1).filter(fails).take(20).collect();
    assert!(failed.is_empty(), "failed with THIESSEN_SEED in {failed:?}");
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap())
}

/// Prints a case's inputs when its seed has been picked.
pub fn show(domain: &Domain, rest: impl Debug) {
    if setting("THIESSEN_SEED").is_some() {
        eprintln!("{:?}\n{rest:?}", domain.to_polygons());
    }
}

pub fn integer_point(rng: &mut Pcg64, size: i32) -> Coord {
    coord! { x: f64::from(rng.random_range(0..=size)), y: f64::from(rng.random_range(0..=size)) }
}

pub fn integer_points(rng: &mut Pcg64, most: usize, size: i32) -> Vec<Coord> {
    (0..rng.random_range(1..=most)).map(|_| integer_point(rng, size)).collect()
}

pub fn point_in(rng: &mut Pcg64, rect: Rect) -> Coord {
    rect.min() + coord! { x: rng.random::<f64>() * rect.width(), y: rng.random::<f64>() * rect.height() }
}

pub fn points_in(rng: &mut Pcg64, count: usize, rect: Rect) -> Vec<Coord> {
    (0..count).map(|_| point_in(rng, rect)).collect()
}

pub fn square(size: f64) -> Domain {
    Domain::from_rect(Rect::new((0.0, 0.0), (size, size))).unwrap()
}

/// Rings that cross and touch themselves and each other at will.
pub fn integer_rings(rng: &mut Pcg64, size: i32) -> MultiPolygon {
    let ring = |rng: &mut Pcg64| (0..rng.random_range(3..7)).map(|_| integer_point(rng, size)).collect::<LineString>();
    (0..rng.random_range(1..4)).map(|_| Polygon::new(ring(rng), vec![])).collect()
}

/// A tangle of slanting rings, or a union of blocks with holes, notches and pinches.
pub fn integer_domain(rng: &mut Pcg64, size: i32) -> Domain {
    loop {
        let block = |rng: &mut Pcg64| Rect::new(integer_point(rng, size), integer_point(rng, size)).to_polygon();
        let polygons = if rng.random() { integer_rings(rng, size) } else { (0..5).map(|_| block(rng)).collect() };
        match Domain::new(&polygons) {
            Ok(domain) => return domain,
            Err(error) => assert!(error.to_string().contains("no area"), "{error}"),
        }
    }
}

/// A star of about 100 across with a hole in it.
pub fn ragged_domain(rng: &mut Pcg64, centre: Coord) -> Domain {
    let mut ring = |corners: u32, radius: f64| {
        let corner = |k: u32| {
            let (sin, cos) = (TAU * f64::from(k) / f64::from(corners)).sin_cos();
            centre + coord! { x: cos, y: sin } * radius * rng.random_range(0.4..1.0)
        };
        (0..corners).map(corner).collect::<LineString>()
    };
    Domain::new(&Polygon::new(ring(24, 50.0), vec![ring(5, 15.0)]).into()).unwrap()
}

/// By geo, allowing for the rounding of corners where rings crossed.
pub fn is_in(domain: &Domain, at: Coord) -> bool {
    use geo::{Distance, Euclidean};
    Euclidean.distance(&geo::Point(at), &domain.to_polygons()) < 1e-12
}
