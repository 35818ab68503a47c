mod inverse_distance;
mod validation;

use geo_types::{Coord, LineString, Polygon, Rect};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::error::assert_refused;
use crate::tessellation::{Domain, Outside, partition};

const GAP: f64 = f64::NAN;

fn rectangle(low: (f64, f64), high: (f64, f64)) -> Domain {
    Domain::from_rect(Rect::new(low, high)).unwrap()
}

fn polygon(corners: &[(f64, f64)]) -> Domain {
    Domain::new(&Polygon::new(LineString::from(corners.to_vec()), vec![]).into()).unwrap()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let alike = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance || (a.is_nan() && b.is_nan());
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(alike), "{found:?} is not {expected:?}");
}

/// Gauges in and around a 10 by 10 square, with gaps that grow from none to nearly all.
fn network(random: &mut Pcg64, whole_numbers: bool) -> (Vec<Coord>, Vec<Vec<f64>>) {
    let count = random.random_range(1..25);
    let mut ordinate =
        || if whole_numbers { f64::from(2 * random.random_range(-1..7)) } else { random.random_range(-3.0..13.0) };
    let gauges: Vec<Coord> = (0..count).map(|_| Coord { x: ordinate(), y: ordinate() }).collect();
    let mut reading = |step: i32| {
        if random.random_bool((f64::from(step) / 12.0).powi(2)) { GAP } else { random.random_range(0.0..50.0) }
    };
    let readings = gauges.iter().map(|_| (0..12).map(&mut reading).collect()).collect();
    (gauges, readings)
}

fn catchments() -> [Domain; 2] {
    let notched = [(0., 0.), (10., 0.), (10., 10.), (7., 10.), (7., 3.), (3., 5.), (3., 10.), (0., 10.)];
    [polygon(&notched), rectangle((1.0, 1.0), (5.0, 3.0))]
}

#[test]
fn redrawing_agrees_with_clipped_polygons_at_every_step() {
    let mut random = Pcg64::seed_from_u64(6);
    let [outer, inner] = catchments();
    for round in 0..60 {
        let (gauges, readings) = network(&mut random, round % 2 == 0);
        let series = areal_means(&gauges, &readings, &[&outer, &inner], &Options::default()).unwrap();
        for step in 0..12 {
            let (open, values): (Vec<Coord>, Vec<f64>) =
                gauges.iter().zip(&readings).map(|(&at, it)| (at, it[step])).filter(|it| !it.1.is_nan()).unzip();
            if open.is_empty() {
                assert!(series.iter().all(|it| it.means[step].is_nan()));
                continue;
            }
            for (series, drawn) in series.iter().zip(partition(&open, &[&outer, &inner], &Default::default()).unwrap())
            {
                let mean = drawn.cells.iter().map(|cell| cell.weight * values[cell.sample]).sum();
                assert_near(&[series.means[step]], &[mean], 1e-9);
                assert_eq!(series.gauges_used[step] as usize, drawn.cells.len(), "round {round}, step {step}");
            }
        }
    }
}

/// Linear within a triangle whose circumcircle is empty; otherwise the nearest gauge.
fn interpolator(gauges: &[(Coord, f64)]) -> impl Fn(Coord) -> f64 {
    let turn = |a: Coord, b: Coord, c: Coord| (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    let exact = |at: Coord| robust::Coord { x: at.x, y: at.y };
    let mut triangles = Vec::new();
    for (index, &a) in gauges.iter().enumerate() {
        for (&b, &c) in gauges[index..].iter().flat_map(|b| gauges[index..].iter().map(move |c| (b, c))) {
            let outside = |d: &(Coord, f64)| robust::incircle(exact(a.0), exact(b.0), exact(c.0), exact(d.0)) <= 0.0;
            if turn(a.0, b.0, c.0) > 0.0 && gauges.iter().all(outside) {
                triangles.push([a, b, c]);
            }
        }
    }
    move |at| {
        let linear = triangles.iter().find_map(|&[a, b, c]| {
            let parts = [turn(b.0, c.0, at), turn(c.0, a.0, at), turn(a.0, b.0, at)];
            let value = (parts[0] * a.1 + parts[1] * b.1 + parts[2] * c.1) / turn(a.0, b.0, c.0);
            parts.iter().all(|&part| part >= 0.0).then_some(value)
        });
        let away = |gauge: &&(Coord, f64)| (gauge.0.x - at.x).hypot(gauge.0.y - at.y);
        linear.unwrap_or_else(|| gauges.iter().min_by(|a, b| away(a).total_cmp(&away(b))).map_or(GAP, |it| it.1))
    }
}

#[test]
fn triangles_agree_with_a_raster() {
    let mut random = Pcg64::seed_from_u64(7);
    let [basin, _] = catchments();
    let raster = (0..10_000).map(|it| Coord { x: f64::from(it % 100) + 0.5, y: f64::from(it / 100) + 0.5 } / 10.0);
    let raster: Vec<Coord> = raster.filter(|&at| basin.contains(at)).collect();
    let options = Options { method: Method::Triangles, ..Options::default() };
    for _ in 0..6 {
        let (gauges, readings) = network(&mut random, false);
        let series = areal_means(&gauges, &readings, &[&basin], &options).unwrap();
        for step in [0, 4, 8, 11] {
            let open = gauges.iter().zip(&readings).map(|(&at, it)| (at, it[step])).filter(|it| !it.1.is_nan());
            let open: Vec<(Coord, f64)> = open.collect();
            let mean = raster.iter().copied().map(interpolator(&open)).sum::<f64>() / raster.len() as f64;
            assert_near(&[series[0].means[step]], &[mean], 0.1);
        }
    }
}

#[test]
fn triangles_reproduce_a_sloping_field_on_a_grid() {
    let gauges: Vec<Coord> = (0..36).map(|it| Coord { x: f64::from(it % 6), y: f64::from(it / 6) } * 2.0).collect();
    let field = |at: &Coord| 3.0 * at.x - at.y + 20.0;
    let readings: Vec<_> = gauges.iter().map(|at| vec![field(at), if at.x == 4.0 { GAP } else { field(at) }]).collect();
    let options = Options { method: Method::Triangles, ..Options::default() };
    let series = areal_means(&gauges, &readings, &[&catchments()[1]], &options).unwrap();
    assert_near(&series[0].means, &[27.0, 27.0], 1e-12);
}

#[test]
fn a_step_has_the_same_bits_whatever_came_before() {
    let (gauges, readings) = network(&mut Pcg64::seed_from_u64(8), true);
    let backwards: Vec<Vec<f64>> = readings.iter().map(|series| series.iter().rev().copied().collect()).collect();
    let [basin, _] = catchments();
    for method in [Method::Thiessen, Method::Triangles] {
        let options = Options { method, ..Options::default() };
        let means = |readings| areal_means(&gauges, readings, &[&basin], &options).unwrap().remove(0).means;
        let mut reversed = means(&backwards);
        reversed.reverse();
        assert_near(&means(&readings), &reversed, 0.0);
    }
}

/// Three gauges across a square, with weights 0.2, 0.4 and 0.4.
fn three_gauges(catchment: &Domain, change: impl FnOnce(&mut Options)) -> ArealSeries {
    let gauges = [(10.0, 50.0), (30.0, 50.0), (90.0, 50.0), (50.0, 50.0)].map(Coord::from);
    let readings = [vec![10.0, 10.0, GAP, GAP], vec![20.0, GAP, GAP, GAP], vec![30.0, 30.0, 5.0, GAP], vec![GAP; 4]];
    let mut options = Options::default();
    change(&mut options);
    areal_means(&gauges, &readings, &[catchment], &options).unwrap().remove(0)
}

#[test]
fn each_option_gives_the_value_worked_by_hand() {
    let (square, west) = (rectangle((0.0, 0.0), (100.0, 100.0)), rectangle((0.0, 0.0), (50.0, 100.0)));
    let check = |catchment, change: fn(&mut Options), expected: [f64; 4]| {
        assert_near(&three_gauges(catchment, change).means, &expected, 1e-12);
    };
    check(&square, |_| (), [22.0, 20.0, 5.0, GAP]);
    check(&square, |it| it.missing = Missing::Rescale, [22.0, 70.0 / 3.0, 5.0, GAP]);
    check(&west, |it| it.missing = Missing::Rescale, [16.0, 10.0, GAP, GAP]);
    check(&square, |it| it.missing = Missing::Skip, [22.0, GAP, GAP, GAP]);
    check(&square, |it| it.method = Method::Mean, [20.0, 20.0, 5.0, GAP]);
    check(&west, |it| it.method = Method::Mean, [15.0, 10.0, 5.0, GAP]);
    check(&square, |it| it.min_coverage = 0.6, [22.0, 20.0, GAP, GAP]);
    check(&west, |it| it.polygons.outside = Outside::Drop, [16.0, 10.0, GAP, GAP]);
    check(&west, |it| it.polygons.radius = Some(10.0), [15.0, 10.0, GAP, GAP]);
    check(&rectangle((60.0, 0.0), (70.0, 9.0)), |it| it.polygons.outside = Outside::Drop, [GAP; 4]);
}

#[test]
fn coverage_and_weights_describe_each_step() {
    let square = rectangle((0.0, 0.0), (100.0, 100.0));
    let series = three_gauges(&square, |it| it.keep_weights = true);
    assert_near(&series.coverage, &[1.0, 0.6, 0.4, 0.0], 1e-12);
    assert_eq!(series.gauges_used, [3, 2, 1, 0]);
    assert_eq!(series.weights_at(1).unwrap(), [0, 2].map(|gauge| GaugeWeight { gauge, weight: 0.5 }));
    let discs = three_gauges(&square, |it| it.polygons.radius = Some(5.0));
    assert_near(&[discs.assigned_area], &[75.0 * std::f64::consts::PI], 1e-9);
}

#[test]
fn gaps_are_filled_from_neighbours_only() {
    let gauges = [0.0, 10.0, 30.0, 40.0, 40.0].map(|x| Coord { x, y: 0.0 });
    let readings = [[10.0, 10.0], [GAP, GAP], [20.0, GAP], [99.0, GAP], [GAP, 7.0]].map(|[a, b]| vec![a, b, 1.0]);
    let filled = fill_gaps(&gauges, &readings, None).unwrap();
    assert_near(&filled[1], &[12.0, 9.7, 1.0], 1e-12);
    assert_near(&filled[4], &[99.0, 7.0, 1.0], 0.0);
    assert_near(&fill_gaps(&gauges, &readings, Some(5.0)).unwrap()[1], &[GAP, GAP, 1.0], 0.0);
}

#[test]
fn mismatched_input_is_an_error() {
    let (gauges, basin) = ([Coord::zero(); 2], rectangle((0.0, 0.0), (1.0, 1.0)));
    for (readings, words) in [
        (vec![vec![1.0]], "2 gauges but 1 series"),
        (vec![vec![1.0], vec![1.0, 2.0]], "time steps, where another"),
        (vec![vec![1.0], vec![f64::INFINITY]], "is infinite"),
    ] {
        assert_refused(areal_means(&gauges, &readings, &[&basin], &Options::default()), words);
    }
}
