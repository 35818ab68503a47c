//! Constrained distance and the constrained triangulation.

use geo::{Area, Intersects, MapCoords, wkt};
use rand::RngExt;
use rand_pcg::Pcg64;
use thiessen::geo_types::{Coord, LineString, Triangle, coord};
use thiessen::tessellation::{Distance, Domain, Options, Partition, polygons, triangles};

use crate::inputs::*;
use crate::invariants::{assert_close, check_with};
use crate::models::{slack, some_radius};
use crate::straight::areas;
use crate::visibility::{HAIR, Visibility};

fn constrained(samples: &[Coord], domain: &Domain, barriers: &[LineString], radius: Option<f64>) -> Partition {
    let mut options = Options::default();
    (options.distance, options.barriers, options.radius) = (Distance::Constrained, barriers.to_vec(), radius);
    show(domain, (samples, barriers, radius));
    polygons(samples, domain, &options).unwrap()
}

fn check_against_visibility(rng: &mut Pcg64, samples: &[Coord], domain: &Domain, barriers: &[LineString]) {
    let radius = some_radius(rng, domain);
    let partition = constrained(samples, domain, barriers, radius);
    let graph = Visibility::new(&domain.to_polygons(), barriers, samples);
    check_with(rng, &partition, domain, slack(domain), |at, cell| {
        let distances = graph.distances(at);
        let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
        let reached = least <= radius.unwrap_or(f64::MAX);
        cell.map_or(!reached, |cell| reached && distances[partition.cells[cell].sample] <= least + 100.0 * HAIR)
    });
}

fn integer_barriers(rng: &mut Pcg64) -> Vec<LineString> {
    (0..rng.random_range(0..5)).map(|_| LineString(integer_points(rng, 4, 8))).collect()
}

#[test]
fn small_integers() {
    for_seeds(200, |rng| {
        let domain = if rng.random() { square(8.0) } else { integer_domain(rng, 8) };
        let (samples, barriers) = (integer_points(rng, 8, 8), integer_barriers(rng));
        check_against_visibility(rng, &samples, &domain, &barriers);
    });
}

#[test]
fn a_ragged_lease_with_faults() {
    for_seeds(25, |rng| {
        let domain = ragged_domain(rng, Coord::zero());
        let count = rng.random_range(2..30);
        let samples = points_in(rng, count, domain.bounds());
        let barriers: Vec<LineString> = (0..3).map(|_| LineString(points_in(rng, 3, domain.bounds()))).collect();
        check_against_visibility(rng, &samples, &domain, &barriers);
    });
}

#[test]
fn turning_and_moving_to_utm_opens_no_joint() {
    for_seeds(150, |rng| {
        let domain = if rng.random() { square(8.0) } else { integer_domain(rng, 8) };
        let (samples, barriers) = (points_in(rng, 4, domain.bounds()), integer_barriers(rng));
        let (sin, cos) = rng.random_range(0.0..6.0_f64).sin_cos();
        let place = |at: Coord| UTM + coord! { x: at.x * cos - at.y * sin, y: at.x * sin + at.y * cos } * 100.0;
        let far_domain = Domain::new(&domain.to_polygons().map_coords(place)).unwrap();
        let far_samples: Vec<Coord> = samples.iter().map(|&at| place(at)).collect();
        let far_barriers: Vec<LineString> = barriers.iter().map(|line| line.map_coords(place)).collect();
        let near = areas(&constrained(&samples, &domain, &barriers, None), 4);
        let far = areas(&constrained(&far_samples, &far_domain, &far_barriers, None), 4);
        assert!(
            near.iter().zip(&far).all(|(near, far)| (near - far / 1e4).abs() < 1e-4 * domain.area()),
            "{near:?} {far:?}"
        );
    });
}

#[test]
fn in_a_convex_domain_it_is_straight_distance() {
    for_seeds(60, |rng| {
        let domain = square(8.0);
        let samples = if rng.random() { integer_points(rng, 30, 8) } else { points_in(rng, 100, domain.bounds()) };
        let straight = areas(&polygons(&samples, &domain, &Options::default()).unwrap(), samples.len());
        let found = areas(&constrained(&samples, &domain, &[], None), samples.len());
        assert!(straight.iter().zip(found).all(|(straight, found)| (straight - found).abs() < 1e-7));
    });
}

#[test]
fn a_sample_on_a_barrier_reaches_both_sides() {
    let fault = [wkt!(LINESTRING(0. 0.1, 1. 0.8))];
    let partition = constrained(&[coord! { x: 0.3, y: 0.1 + 0.7 * 0.3 }], &square(1.0), &fault, None);
    assert_close(partition.cells[0].area, 1.0, 1e-12);
}

#[test]
fn loose_segments_that_nearly_meet_seal_off_their_ground() {
    let loose = [wkt!(LINESTRING(40. 0.000001, 40. 50.)), wkt!(LINESTRING(40. 50.000002, 40. 99.999999))];
    let partition = constrained(&[coord! { x: 10.0, y: 10.0 }], &square(100.0), &loose, None);
    assert_close(partition.cells[0].area, 4000.0, 1e-9);
    assert_close(partition.unassigned_area, 6000.0, 1e-9);
}

#[test]
fn a_corner_of_the_lease_that_nearly_meets_a_barrier_seals_off_its_ground() {
    let notched = wkt!(MULTIPOLYGON(((0. 0., 40. 0., 50. 49.999999, 60. 0., 100. 0., 100. 100., 0. 100.))));
    let fault = [wkt!(LINESTRING(-1. 50., 101. 50.))];
    let partition = constrained(&[coord! { x: 10.0, y: 10.0 }], &Domain::new(&notched).unwrap(), &fault, None);
    assert_close(partition.cells[0].area, 45.0 * 50.0, 1e-6);
}

#[test]
fn a_sample_where_a_barrier_meets_the_boundary_has_ground_on_both_sides() {
    let samples = [(0.0, 2.0), (6.0, 3.0), (1.0, 2.0), (7.0, 8.0), (5.0, 2.0), (3.0, 3.0)].map(Coord::from);
    let fault = [wkt!(LINESTRING(2. 3., 8. 5., 7. 0., 0. 2.))];
    // The triangle under the fault, and the strip above it as far as x = 0.5.
    assert_close(constrained(&samples, &square(8.0), &fault, None).cells[0].area, 7.0 + 3.0 + 1.0 / 28.0, 1e-8);
}

#[test]
fn a_shadow_that_two_samples_reach_equally_is_split() {
    // Both are 5 from the fault's tip at (10, 10), and all the ground behind it is equally near to them.
    let samples = [coord! { x: 7.0, y: 6.0 }, coord! { x: 6.0, y: 7.0 }];
    let fault = [wkt!(LINESTRING(10. 0., 10. 10.))];
    let swapped = [samples[1], samples[0]];
    let found = [samples, swapped].map(|samples| areas(&constrained(&samples, &square(20.0), &fault, None), 2));
    assert_close(found[0][0], found[1][1], 1e-9);
    // The first has the 50 below the diagonal in front of the fault, and half of the 137.5 that neither sees.
    assert_close(found[0][0], 50.0 + 0.5 * 137.5, 1e-6);
}

#[test]
fn triangles_fill_the_domain_and_cross_no_barrier() {
    for_seeds(200, |rng| {
        let (samples, domain, barriers) = (integer_points(rng, 10, 8), integer_domain(rng, 8), integer_barriers(rng));
        let found = triangles(&samples, Some(&domain), &barriers).unwrap();
        let shapes: Vec<Triangle> = found.iter().map(|triangle| triangle.corners.into()).collect();
        assert_close(shapes.iter().map(Area::signed_area).sum(), domain.area(), 1e-9);
        for shape in shapes.iter().filter(|shape| shape.signed_area() > 1e-6) {
            let middle = shape.to_array().into_iter().fold(Coord::zero(), |sum, at| sum + at / 3.0);
            let core = shape.map_coords(|at| middle + (at - middle) * 0.999).to_polygon();
            let mut walls = barriers.iter().flat_map(LineString::lines).filter(|line| line.start != line.end);
            assert!(domain.contains(middle) && !walls.any(|wall| wall.intersects(&core)));
        }
        for &sample in samples.iter().filter(|&&sample| domain.contains(sample)) {
            let first = samples.iter().position(|&other| other == sample);
            assert!(found.iter().any(|triangle| triangle.samples.contains(&first)));
        }
    });
}
