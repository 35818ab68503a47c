//! Seeded simulations against what is known of the Poisson process, and counts against brute force.

use std::f64::consts::PI;

use geo_types::{Coord, MultiPolygon, Rect};
use wkt::TryFromWkt;

use super::census::{Census, Scale};
use super::characteristic::CLASSES;
use super::window::Window;
use super::*;
use crate::error::assert_refused;
use crate::tessellation::vector::length;
use crate::tessellation::{self, Domain};

fn square(side: f64) -> Domain {
    Domain::from_rect(Rect::new((0.0, 0.0), (side, side))).unwrap()
}

fn holed_ell() -> Domain {
    let text = "MULTIPOLYGON(((0 0,8 0,8 4,4 4,4 8,0 8,0 0),(1.9 1.9,1.9 2,2 2,2 1.9,1.9 1.9)),((6 6,8 6,8 8,6 6)))";
    Domain::new(&MultiPolygon::try_from_wkt_str(text).unwrap()).unwrap()
}

fn poisson(domain: &Domain, count: usize, seed: u64) -> Vec<Coord> {
    simulate(domain, Process::Poisson, Size::Count(count), seed).unwrap()
}

fn options(edge: Edge, simulations: usize, seed: u64) -> Options {
    Options { edge, simulations, seed }
}

fn census(points: &[Coord], domain: &Domain, edge: Edge) -> (Census, Scale) {
    let window = Window::new(domain, edge).unwrap();
    let scale = Scale::new(&window, points.len());
    let placed: Vec<Coord> = points.iter().map(|&at| window.place(at)).collect();
    (Census::of(&placed, &window, scale).unwrap(), scale)
}

fn grid(side: i32) -> Vec<Coord> {
    (0..side * side).map(|index| Coord { x: f64::from(index % side), y: f64::from(index / side) }).collect()
}

#[track_caller]
fn assert_near(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance, "got {got}, expected {want} within {tolerance}");
}

fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64).sqrt())
}

#[test]
fn a_large_random_pattern_has_the_poisson_moments_sides_and_angles() {
    // An intensity of 4 shows any slip in the powers of the spacing.
    let ground = square(200.0);
    let (census, scale) = census(&poisson(&ground, 160_000, 1), &ground, Edge::Torus);
    let steps = |characteristic: Characteristic| {
        let counts = *census.cumulative(characteristic);
        let step = move |class: usize| {
            (
                characteristic.class_start(class + 1, scale.spacing),
                f64::from(counts[class]) / f64::from(counts[CLASSES - 1]),
            )
        };
        [(characteristic.class_start(0, scale.spacing), 0.0)]
            .into_iter()
            .chain((0..CLASSES).map(step))
            .collect::<Vec<_>>()
    };
    let mean = |characteristic| {
        steps(characteristic).windows(2).map(|two| (two[0].0 + two[1].0) / 2.0 * (two[1].1 - two[0].1)).sum::<f64>()
    };
    let follows = |characteristic, law: &dyn Fn(f64) -> f64| {
        steps(characteristic).into_iter().for_each(|(x, share)| assert_near(share, law(x), 0.004));
    };
    assert_eq!(
        (census.size(Characteristic::TriangleArea), census.size(Characteristic::VoronoiEdge)),
        (320_000.0, 480_000.0)
    );
    assert_near(mean(Characteristic::TriangleArea), 1.0 / 8.0, 1e-4);
    assert_near(mean(Characteristic::TrianglePerimeter), 32.0 / (6.0 * PI), 0.005);
    assert_near(3.0 * mean(Characteristic::DelaunayEdge), 32.0 / (6.0 * PI), 0.005);
    assert_near(6.0 * mean(Characteristic::VoronoiEdge), 2.0, 0.005);
    assert_near(
        mean(Characteristic::MinAngle) + mean(Characteristic::MidAngle) + mean(Characteristic::MaxAngle),
        180.0,
        0.01,
    );

    follows(Characteristic::Circumradius, &|radius| {
        1.0 - (1.0 + 4.0 * PI * radius * radius) * (-4.0 * PI * radius * radius).exp()
    });
    follows(Characteristic::Angle, &|degrees| {
        integral(degrees.to_radians(), |a| 4.0 / (3.0 * PI) * a.sin() * ((PI - a) * a.cos() + a.sin()))
    });
    follows(Characteristic::MinAngle, &|degrees| {
        integral(degrees.to_radians(), |a| {
            2.0 / PI * ((PI - 3.0 * a) * (2.0 * a).sin() + (2.0 * a).cos() - (4.0 * a).cos())
        })
    });
    for (count, share) in
        census.sides.into_iter().zip([0.011314, 0.107123, 0.259126, 0.294406, 0.199133, 0.090161, 0.029531])
    {
        assert_near(f64::from(count) / 160_000.0, share, 0.004);
    }
}

fn integral(to: f64, density: impl Fn(f64) -> f64) -> f64 {
    (0..100).map(|step| density((f64::from(step) + 0.5) * to / 100.0) * to / 100.0).sum()
}

#[test]
fn random_polygons_have_the_poisson_mean_squared_area() {
    let ground = square(100.0);
    let cells =
        tessellation::partition(&poisson(&ground, 10_000, 2), &[&ground], &Default::default()).unwrap().remove(0).cells;
    let squares: Vec<f64> = cells.iter().filter(|cell| !cell.on_edge).map(|cell| cell.area * cell.area).collect();
    assert_near(mean_and_deviation(&squares).0, 1.280, 0.03);
}

#[test]
fn redundancy_has_its_known_mean_and_spread() {
    let ground = square(1.0);
    let redundancy = |seed| census(&poisson(&ground, 60, seed), &ground, Edge::Torus).0.redundancy().unwrap();
    let (mean, deviation) = mean_and_deviation(&(0..150).map(redundancy).collect::<Vec<_>>());
    assert_near(mean, 0.124, 0.007);
    // The published spread is 0.021, but 500 such patterns through SciPy's Voronoi give 0.030.
    assert_near(deviation, 0.030, 0.005);
}

#[test]
fn entropy_is_that_of_the_polygons_that_the_boundary_does_not_cut() {
    let ground = holed_ell();
    for points in (0..10).map(|seed| poisson(&ground, 90, seed)) {
        let cells = tessellation::partition(&points, &[&ground], &Default::default()).unwrap().remove(0).cells;
        let areas: Vec<f64> = cells.iter().filter(|cell| !cell.on_edge).map(|cell| cell.area).collect();
        let shares = areas.iter().map(|area| area / areas.iter().sum::<f64>());
        let census = census(&points, &ground, Edge::Exclude).0;
        assert_eq!(census.polygons() as usize, areas.len());
        assert_near(census.entropy.unwrap(), -shares.map(|share| share * share.ln()).sum::<f64>(), 1e-9);
    }
}

#[test]
fn pairs_match_brute_force_with_and_without_wrapping() {
    let ground = Domain::from_rect(Rect::new((400_000.0, 7_000_000.0), (400_300.0, 7_000_200.0))).unwrap();
    let points = poisson(&ground, 150, 3);
    for (edge, width, height) in [(Edge::Torus, 300.0, 200.0), (Edge::Exclude, f64::INFINITY, f64::INFINITY)] {
        let (census, scale) = census(&points, &ground, edge);
        let apart = |step: Coord| step.x.abs().min(width - step.x.abs()).hypot(step.y.abs().min(height - step.y.abs()));
        let distances: Vec<f64> = points.iter().flat_map(|&a| points.iter().map(move |&b| apart(a - b))).collect();
        for (step, &pairs) in census.pairs.iter().enumerate() {
            let limit = scale.reach * (step + 1) as f64 / 100.0;
            assert_eq!(pairs as usize, distances.iter().filter(|&&distance| distance < limit).count() - points.len());
        }
    }
}

#[test]
fn a_knot_of_many_points_has_its_pairs_estimated() {
    let census = census(&poisson(&square(1.0), 7000, 4), &square(1e5), Edge::Exclude).0;
    assert_near(census.pairs[0] as f64 / (7000.0 * 6999.0), 1.0, 1e-3);
}

#[test]
fn a_torus_keeps_every_triangle_of_grids_lines_and_knots() {
    let line = (0..7).map(|step| Coord { x: f64::from(step), y: 2.0 }).collect();
    for points in [grid(10), grid(3), line, poisson(&square(0.01), 40, 5), poisson(&square(10.0), 3, 6)] {
        let census = census(&points, &square(10.0), Edge::Torus).0;
        assert_near(census.size(Characteristic::Angle) / points.len() as f64, 6.0, 0.7);
        assert_eq!(census.polygons() as usize, points.len());
    }
    let census = census(&grid(10), &square(10.0), Edge::Torus).0;
    assert_eq!(census.sides[1], 100);
    assert_near(census.redundancy().unwrap(), 0.0, 1e-12);
}

/// Counts rejections among random patterns: at 10% for each single test, and at 5% for the verdict.
fn assert_nominal_rate(outcome: impl Fn(u64) -> Outcome) {
    let outcomes: Vec<Outcome> = (0..100).map(outcome).collect();
    let p_values = |outcome: &Outcome| {
        let each = outcome.distributions.iter().flat_map(|distribution| [distribution.ks, distribution.cvm]);
        each.chain([Some(outcome.ripley), outcome.redundancy, outcome.sides])
            .map(|test| test.unwrap().p_value)
            .collect()
    };
    let p_values: Vec<Vec<f64>> = outcomes.iter().map(p_values).collect();
    let rejected: Vec<f64> =
        (0..21).map(|test| p_values.iter().filter(|each| each[test] <= 0.1).count() as f64).collect();
    assert!(rejected.iter().all(|count| (2.0..=20.0).contains(count)), "{rejected:?}");
    assert_near(mean_and_deviation(&rejected).0, 10.0, 4.0);
    assert!(outcomes.iter().filter(|outcome| outcome.verdict != Verdict::Random).count() <= 10);
}

#[test]
fn random_patterns_are_rejected_at_the_nominal_rate_on_a_torus() {
    let ground = square(1.0);
    assert_nominal_rate(|seed| test(&poisson(&ground, 20, seed), &ground, &options(Edge::Torus, 39, seed)).unwrap());
}

#[test]
fn random_patterns_are_rejected_at_the_nominal_rate_in_an_awkward_boundary() {
    let ground = holed_ell();
    assert_nominal_rate(|seed| test(&poisson(&ground, 60, seed), &ground, &options(Edge::Exclude, 39, seed)).unwrap());
}

#[test]
fn random_patterns_are_rejected_at_the_nominal_rate_in_their_own_hull() {
    assert_nominal_rate(|seed| {
        let points = poisson(&square(1.0), 35, seed);
        test(&points, &Domain::convex_hull(&points).unwrap(), &options(Edge::Exclude, 39, seed)).unwrap()
    });
}

#[test]
fn the_verdict_names_the_process() {
    let clusters = Process::MaternCluster { radius: 0.5, mean_size: 10.0 };
    for (ground, edge) in [(square(7.0), Edge::Torus), (holed_ell(), Edge::Exclude)] {
        for (process, verdict) in
            [(clusters, Verdict::Clustered), (Process::Inhibition { spacing: 0.4 }, Verdict::Regular)]
        {
            let points = simulate(&ground, process, Size::Count(120), 7).unwrap();
            assert_eq!(test(&points, &ground, &options(edge, 59, 0)).unwrap().verdict, verdict);
        }
    }
}

#[test]
fn samples_in_line_are_judged_by_k_alone() {
    let line: Vec<Coord> = (0..40).map(|step| Coord { x: f64::from(step) / 10.0, y: 5.0 }).collect();
    let outcome = test(&line, &square(10.0), &options(Edge::Exclude, 39, 0)).unwrap();
    assert_eq!((outcome.verdict, outcome.triangles, outcome.entropy), (Verdict::Clustered, 0, None));
    assert!(outcome.distributions.iter().all(|distribution| distribution.ks.is_none()));
}

#[test]
fn least_angles_see_the_process_that_k_is_blind_to() {
    let ground = square(1.0);
    let points = simulate(&ground, Process::BaddeleySilverman, Size::Count(900), 8).unwrap();
    let outcome = test(&points, &ground, &options(Edge::Exclude, 19, 0)).unwrap();
    for characteristic in [Characteristic::MinAngle, Characteristic::TriangleArea] {
        assert_eq!(outcome.distributions[characteristic as usize].cvm.unwrap().p_value, 0.05);
    }
}

#[test]
fn samples_that_are_outside_or_repeat_a_place_are_listed() {
    let mut points = grid(4);
    points.extend([Coord { x: 9.0, y: 0.0 }, Coord { x: f64::NAN, y: f64::NAN }, Coord { x: 1.0, y: 1.0 }]);
    let outcome = test(&points, &square(3.0), &options(Edge::Exclude, 1, 0)).unwrap();
    assert_eq!((outcome.samples, outcome.outside, outcome.repeated), (16, vec![16], vec![18]));
    assert_eq!(test(&points, &square(3.0), &options(Edge::Torus, 1, 0)).unwrap().samples, 9);
    assert_refused(test(&points[..2], &square(3.0), &Options::default()), "3 places or more");
    assert_refused(test(&points, &holed_ell(), &options(Edge::Torus, 1, 0)), "only an upright rectangle");
    assert_refused(test(&points, &square(3.0), &options(Edge::Exclude, 0, 0)), "simulations must number");
}

#[test]
fn every_process_fills_each_part_of_the_domain_by_its_area() {
    let ground = holed_ell();
    let clusters = Process::MaternCluster { radius: 0.5, mean_size: 4.0 };
    for process in [Process::Poisson, Process::Inhibition { spacing: 0.01 }, clusters, Process::BaddeleySilverman] {
        let points = simulate(&ground, process, Size::Intensity(400.0), 9).unwrap();
        assert!(points.iter().all(|&at| ground.contains(at)));
        assert_near(points.len() as f64 / ground.area(), 400.0, 20.0);
        // The island is nearly all edge, where clusters whose centres lie outside must make up the numbers.
        assert_near(points.iter().filter(|at| at.x > 5.0 && at.y > 5.0).count() as f64 / 2.0, 400.0, 70.0);
        assert_eq!(points, simulate(&ground, process, Size::Intensity(400.0), 9).unwrap());
    }
}

#[test]
fn counts_at_a_given_intensity_vary_as_each_process_has_it() {
    let variance = |process| {
        let count = |seed| simulate(&square(10.0), process, Size::Intensity(1.0), seed).unwrap().len() as f64;
        mean_and_deviation(&(0..400).map(count).collect::<Vec<_>>()).1.powi(2)
    };
    assert_near(variance(Process::Poisson), 100.0, 20.0);
    assert_near(variance(Process::BaddeleySilverman), 100.0, 25.0);
    assert_near(variance(Process::MaternCluster { radius: 0.01, mean_size: 5.0 }), 600.0, 120.0);
}

#[test]
fn inhibition_keeps_its_spacing_or_says_how_many_fit() {
    let points = simulate(&square(10.0), Process::Inhibition { spacing: 0.7 }, Size::Count(120), 10).unwrap();
    assert_eq!(points.len(), 120);
    assert!((0..120).all(|later| points[..later].iter().all(|&at| length(at - points[later]) >= 0.7)));
    let crowded = simulate(&square(10.0), Process::Inhibition { spacing: 20.0 }, Size::Count(5), 10);
    assert!(crowded.unwrap_err().to_string().contains("only 1 of 5"));
}
