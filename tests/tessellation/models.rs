//! The other kinds of distance, against brute force.

use std::f64::consts::PI;

use geo::{Distance as _, Euclidean, MapCoords, wkt};
use rand::RngExt;
use rand_pcg::Pcg64;
use thiessen::ErrorKind;
use thiessen::geo_types::{Coord, Geometry, LineString, Point, Rect, coord};
use thiessen::tessellation::{Anisotropy, Distance, Domain, Options, Order, feature_polygons, polygons};

use crate::inputs::*;
use crate::invariants::{assert_close, check, check_with, gap};
use crate::straight::areas;

/// Half the cases are small integers, and half are scattered at UTM size.
fn scene(rng: &mut Pcg64) -> (Vec<Coord>, Domain) {
    if rng.random() {
        return (integer_points(rng, 14, 8), integer_domain(rng, 8));
    }
    let (domain, count) = (ragged_domain(rng, UTM), rng.random_range(1..60));
    (points_in(rng, count, domain.bounds()), domain)
}

pub fn slack(domain: &Domain) -> f64 {
    3e-4 * domain.area().sqrt()
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn check_model(
    rng: &mut Pcg64,
    (samples, domain): &(Vec<Coord>, Domain),
    options: &Options,
    distance: impl Fn(Coord, usize) -> f64,
) {
    show(domain, (samples, options));
    let partition = polygons(samples, domain, options).unwrap();
    let limited =
        |distance: f64| if options.radius.is_some_and(|radius| distance > radius) { f64::INFINITY } else { distance };
    check(rng, &partition, domain, slack(domain), |at| {
        (0..samples.len()).map(|row| limited(distance(at - samples[row], row))).collect()
    });
}

fn check_weighted(kind: Distance, distance: fn(f64, f64) -> f64) {
    for_seeds(150, |rng| {
        let scene = scene(rng);
        let strengths: Vec<f64> = scene.0.iter().map(|_| f64::from(rng.random_range(1..6))).collect();
        let options = with(|options| (options.distance, options.strengths) = (kind, strengths.clone()));
        check_model(rng, &scene, &options, |offset, row| distance(offset.x.hypot(offset.y), strengths[row]));
    });
}

#[test]
fn multiplicative() {
    check_weighted(Distance::Multiplicative, |distance, strength| distance / strength);
}

#[test]
fn additive() {
    check_weighted(Distance::Additive, |distance, strength| distance - strength);
}

#[test]
fn power() {
    check_weighted(Distance::Power, |distance, strength| distance * distance - strength);
}

#[test]
fn equal_strengths_give_the_ordinary_polygons() {
    for_seeds(40, |rng| {
        let (samples, domain) = scene(rng);
        let ordinary = areas(&polygons(&samples, &domain, &Options::default()).unwrap(), samples.len());
        for kind in [Distance::Multiplicative, Distance::Additive, Distance::Power] {
            let options = with(|options| (options.distance, options.strengths) = (kind, vec![2.5; samples.len()]));
            let weighted = areas(&polygons(&samples, &domain, &options).unwrap(), samples.len());
            assert!(ordinary.iter().zip(weighted).all(|(a, b)| (a - b).abs() < 1e-8 * domain.area()));
        }
    });
}

#[test]
fn samples_a_hair_apart_hold_the_same_ground_together_as_under_straight_distance() {
    for_seeds(100, |rng| {
        let domain = if rng.random() { square(100.0) } else { Domain::from_rect(Rect::new(UTM, UTM * 1.001)).unwrap() };
        let places = points_in(rng, 8, domain.bounds());
        let hair = domain.bounds().height() * 10_f64.powf(rng.random_range(-14.0..-5.0));
        let twins = places.iter().map(|&at| point_in(rng, Rect::new(at, at + coord! { x: hair, y: hair })));
        let samples: Vec<Coord> = places.iter().copied().chain(twins).collect();
        let pairs = |options: &Options| {
            let areas = areas(&polygons(&samples, &domain, options).unwrap(), 16);
            (0..8).map(|pair| areas[pair] + areas[pair + 8]).collect::<Vec<f64>>()
        };
        let straight = pairs(&Options::default());
        let weighted = [Distance::Multiplicative, Distance::Additive, Distance::Power]
            .map(|kind| with(|options| (options.distance, options.strengths) = (kind, vec![2.0; 16])));
        for options in weighted.into_iter().chain([with(|options| options.distance = Distance::Constrained)]) {
            let is_same = |(a, b): (&f64, f64)| (a - b).abs() <= 1e-5 * domain.area();
            assert!(straight.iter().zip(pairs(&options)).all(is_same), "{:?}", options.distance);
        }
        for options in [
            with(|options| options.distance = Distance::Manhattan),
            with(|options| options.order = Order::Farthest),
            with(|options| options.order = Order::Set(3)),
            with(|options| options.radius = Some(0.3 * domain.bounds().height())),
        ] {
            let partition = polygons(&samples, &domain, &options).unwrap();
            let assigned: f64 = partition.cells.iter().map(|cell| cell.area).sum();
            assert_close(assigned + partition.unassigned_area, domain.area(), 1e-9);
        }
    });
}

pub fn some_radius(rng: &mut Pcg64, domain: &Domain) -> Option<f64> {
    rng.random_bool(0.3).then(|| (domain.bounds().width() * rng.random_range(0.05..0.4)).ceil())
}

#[test]
fn radius() {
    for_seeds(150, |rng| {
        let scene = scene(rng);
        let options = with(|options| options.radius = some_radius(rng, &scene.1).or(Some(2.0)));
        check_model(rng, &scene, &options, |offset, _| offset.x.hypot(offset.y));
    });
}

#[test]
fn manhattan() {
    for_seeds(200, |rng| {
        let scene = scene(rng);
        let options =
            with(|options| (options.distance, options.radius) = (Distance::Manhattan, some_radius(rng, &scene.1)));
        check_model(rng, &scene, &options, |offset, _| offset.x.abs() + offset.y.abs());
    });
}

#[test]
fn manhattan_ties_are_split_equally() {
    // The corners beyond (2, 6) and (6, 2), of 8 each, are as near to one sample as to the other.
    let samples = [coord! { x: 2.0, y: 2.0 }, coord! { x: 6.0, y: 6.0 }];
    let partition = polygons(&samples, &square(10.0), &with(|options| options.distance = Distance::Manhattan)).unwrap();
    assert_close(partition.cells[0].area, 36.0 - 8.0 + 8.0, 1e-9);
    assert_close(partition.cells[1].area, 64.0 - 8.0 + 8.0, 1e-9);
}

#[test]
fn anisotropy() {
    for_seeds(150, |rng| {
        let (scene, azimuth, ratio) =
            (scene(rng), 15.0 * f64::from(rng.random_range(0..24)), rng.random_range(0.3..5.0));
        let radius = some_radius(rng, &scene.1);
        let options =
            with(|options| (options.anisotropy, options.radius) = (Some(Anisotropy::new(azimuth, ratio)), radius));
        let (east, north) = azimuth.to_radians().sin_cos();
        check_model(rng, &scene, &options, |to, _| {
            (to.x * east + to.y * north).hypot(ratio * (to.x * north - to.y * east))
        });
    });
}

#[test]
fn farthest() {
    for_seeds(100, |rng| {
        let scene = scene(rng);
        check_model(rng, &scene, &with(|options| options.order = Order::Farthest), |offset, _| {
            -offset.x.hypot(offset.y)
        });
    });
}

#[test]
fn order_k() {
    for_seeds(100, |rng| {
        let (mut samples, domain) = scene(rng);
        samples.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        samples.dedup();
        let count = rng.random_range(1..=samples.len().min(6));
        let partition = polygons(&samples, &domain, &with(|options| options.order = Order::Set(count))).unwrap();
        assert!(partition.members.is_sorted());
        check_with(rng, &partition, &domain, 1e-6, |at, cell| {
            let mut nearest: Vec<usize> = (0..samples.len()).collect();
            nearest.sort_by(|&a, &b| gap(at, samples[a]).total_cmp(&gap(at, samples[b])));
            nearest.truncate(count);
            nearest.sort_unstable();
            cell.is_some_and(|cell| partition.members[cell] == nearest)
        });
    });
}

#[test]
fn lines_and_polygons_as_samples() {
    for_seeds(200, |rng| {
        let blur = if rng.random() { 0.0 } else { 1.0 };
        let feature = |rng: &mut Pcg64| {
            let mut corners = integer_points(rng, 4, 8);
            corners.iter_mut().for_each(|at| *at = *at + point_in(rng, Rect::new((0.0, 0.0), (1.0, 1.0))) * blur);
            match corners[..] {
                [at] => Geometry::from(Point(at)),
                [a, b] if a.x != b.x && a.y != b.y && rng.random() => Rect::new(a, b).to_polygon().into(),
                _ => LineString(corners).into(),
            }
        };
        let features: Vec<Geometry> = (0..rng.random_range(1..6)).map(|_| feature(rng)).collect();
        let domain = integer_domain(rng, 8);
        let radius = some_radius(rng, &domain);
        show(&domain, (&features, radius));
        let partition = feature_polygons(&features, &domain, &with(|options| options.radius = radius)).unwrap();
        let distance = |at: Coord, feature: &Geometry| {
            Some(Euclidean.distance(&Geometry::from(Point(at)), feature))
                .filter(|&found| found <= radius.unwrap_or(f64::MAX))
        };
        check(rng, &partition, &domain, slack(&domain), |at| {
            features.iter().map(|feature| distance(at, feature).unwrap_or(f64::INFINITY)).collect()
        });
    });
}

#[test]
fn one_curve_drawn_for_two_overlapping_lines_is_no_leak() {
    let lines = [wkt!(LINESTRING(1. 3., 7. 6.)), wkt!(LINESTRING(1. 3., 7. 6., 5. 5.))].map(Geometry::from);
    let features = [&lines[..], &[wkt!(POINT(6. 6.)).into()]].concat();
    let area = |features: &[Geometry]| {
        feature_polygons(features, &square(8.0), &Options::default()).unwrap().cells.last().unwrap().area
    };
    assert_close(area(&features), area(&features[1..]), 1e-3);
}

#[test]
fn curved_areas_match_their_formulas() {
    let middle = coord! { x: 50.0, y: 50.0 };
    let disc = polygons(&[middle], &square(100.0), &with(|options| options.radius = Some(10.0))).unwrap();
    assert_close(disc.cells[0].area, 100.0 * PI, 1e-5);

    // Strengths of 1 and 3, 16 apart, give an Apollonian circle of radius 16 * 3 / (9 - 1).
    let weighted = with(|options| (options.distance, options.strengths) = (Distance::Multiplicative, vec![1.0, 3.0]));
    let enclosed = polygons(&[middle, coord! { x: 66.0, y: 50.0 }], &square(100.0), &weighted).unwrap();
    assert_close(enclosed.cells[0].area, 36.0 * PI, 1e-5);

    // Below the parabola y = 10 + (x - 50)^2 / 40, the line is nearer.
    let features = [wkt!(LINESTRING(0. 0., 100. 0.)).into(), wkt!(POINT(50. 20.)).into()];
    let parted = feature_polygons(&features, &square(100.0), &Options::default()).unwrap();
    assert_close(parted.cells[0].area, 1000.0 + 2.0 * 50.0_f64.powi(3) / 120.0, 1e-5);
}

#[test]
fn curves_keep_within_the_tolerance() {
    for tolerance in [0.1, 1e-3, 1e-5] {
        let options = with(|options| (options.radius, options.tolerance) = (Some(30.0), Some(tolerance)));
        let disc = polygons(&[coord! { x: 50.0, y: 50.0 }], &square(100.0), &options).unwrap().polygon(0).unwrap();
        for line in disc.map_coords(|at| at - coord! { x: 50.0, y: 50.0 }).0[0].exterior().lines() {
            let off = |share: f64| (gap(line.start + line.delta() * share, Coord::zero()) - 30.0).abs();
            assert!([0.0, 0.25, 0.33, 0.5, 0.67, 0.75].into_iter().all(|share| off(share) <= tolerance));
        }
    }
}

#[test]
fn impossible_strengths_and_combinations_are_refused() {
    let samples = [Coord::zero(), coord! { x: 1.0, y: 1.0 }];
    let refusal = |options: Options| polygons(&samples, &square(2.0), &options).unwrap_err();
    let weak =
        refusal(with(|options| (options.distance, options.strengths) = (Distance::Multiplicative, vec![1.0, 0.0])));
    assert!(weak.to_string().starts_with("sample 2 has a strength of 0"), "{weak}");
    let mixed = refusal(with(|options| (options.distance, options.order) = (Distance::Manhattan, Order::Farthest)));
    assert_eq!(mixed.kind(), ErrorKind::Usage);
    assert_eq!(refusal(with(|options| options.order = Order::Set(3))).kind(), ErrorKind::Input);
}
