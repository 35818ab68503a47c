use geo::{Area, BooleanOps, Centroid, ConvexHull};
use geo_types::{Coord, LineString, MultiPoint, MultiPolygon, Point, Polygon, Rect, coord};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

fn star(random: &mut Pcg64, centre: Coord, radius: f64, corners: usize) -> LineString {
    let corner = |index: usize| {
        let angle = std::f64::consts::TAU * index as f64 / corners as f64;
        centre + coord! { x: angle.cos(), y: angle.sin() } * radius * random.random_range(0.6..1.0)
    };
    (0..corners).map(corner).collect()
}

fn ring_of(polygon: &Polygon) -> &[Coord] {
    &polygon.exterior().0[1..]
}

#[test]
fn agrees_with_boolean_operations_on_a_ragged_domain_with_a_hole_and_an_island() {
    let mut random = Pcg64::seed_from_u64(1);
    let centre = coord! { x: 500_000.0, y: 7_000_000.0 };
    let main = Polygon::new(star(&mut random, centre, 100.0, 300), vec![star(&mut random, centre, 30.0, 40)]);
    let island = Polygon::new(star(&mut random, centre, 10.0, 20), vec![]);
    let region = MultiPolygon(vec![main, island]);
    let overlap = Overlap::new(&Domain::new(&region).unwrap());
    for _ in 0..200 {
        let size = random.random_range(5.0..250.0);
        let middle = centre + coord! { x: random.random_range(-90.0..90.0), y: random.random_range(-90.0..90.0) };
        let convex = star(&mut random, middle, size, 7).convex_hull();
        let (expected, found) = (region.intersection(&convex), overlap.moments(ring_of(&convex)));
        assert!((found.area - expected.unsigned_area()).abs() < 1e-3, "{found:?}");
        if found.area > 10.0 {
            let miss = found.centroid - expected.centroid().unwrap().0;
            assert!(miss.x.hypot(miss.y) < 1e-3, "{found:?}");
        }
    }
}

#[test]
fn agrees_with_boolean_operations_on_small_integers() {
    let mut random = Pcg64::seed_from_u64(2);
    let comb = [(0, 0), (5, 0), (5, 5), (4, 5), (4, 1), (3, 1), (3, 5), (2, 5), (2, 1), (1, 1), (1, 5), (0, 5)];
    let comb = Polygon::new(comb.iter().map(|&(x, y)| (f64::from(x), f64::from(y))).collect(), vec![]);
    let overlap = Overlap::new(&Domain::new(&comb.clone().into()).unwrap());
    for _ in 0..500 {
        let mut whole = || f64::from(random.random_range(-1..7));
        let convex = (0..4).map(|_| Point::new(whole(), whole())).collect::<MultiPoint>().convex_hull();
        let (expected, found) = (comb.intersection(&convex).unsigned_area(), overlap.moments(ring_of(&convex)).area);
        assert!((found - expected).abs() < 1e-6, "{convex:?}");
        assert_eq!(found == 0.0, expected < 1e-6, "{convex:?}");
    }
}

#[test]
fn a_side_as_short_as_rounding_error_cuts_nothing() {
    let overlap = Overlap::new(&Domain::from_rect(Rect::new((0.0, 0.0), (9.0, 9.0))).unwrap());
    let square = [(1.0, 1.0), (3.0, 1.0), (3.0, 3.0), (3.0, 3.0 - 4e-16), (1.0, 3.0)].map(Coord::from);
    assert!((overlap.moments(&square).area - 4.0).abs() < 1e-12);
}
