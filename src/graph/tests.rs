//! Each answer against brute force. Small integer coordinates breed ties, and make the oracles exact.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use geo::{Contains, Distance, Euclidean};
use geo_types::{Coord, MultiPolygon, Point, Rect};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use wkt::TryFromWkt;

use super::*;
use crate::error::assert_refused;
use crate::tessellation::{Domain, Options};

const UTM: Coord = Coord { x: 412_345.0, y: 6_712_345.0 };
const NOWHERE: Coord = Coord { x: f64::NAN, y: f64::NAN };

type Pairs = BTreeSet<(usize, usize)>;

fn coords(pairs: &[(f64, f64)]) -> Vec<Coord> {
    pairs.iter().copied().map(Coord::from).collect()
}

/// Distinct points: on a small lattice for odd seeds, anywhere for even ones.
fn scatter(seed: u64, most: usize) -> Vec<Coord> {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut points = Vec::new();
    for _ in 0..random.random_range(1..=most) {
        let at = Coord::from(random.random::<(f64, f64)>()) * 8.0;
        let at = if seed % 2 == 1 { Coord { x: at.x.round(), y: at.y.round() } } else { at };
        if !points.contains(&at) {
            points.push(at);
        }
    }
    points
}

/// A square grid with a decimal spacing, turned and moved far from the origin.
fn turned_grid(side: usize) -> Vec<Coord> {
    let (sin, cos) = 0.4_f64.sin_cos();
    let node = |index: usize| ((index % side) as f64 * 12.7, (index / side) as f64 * 12.7);
    (0..side * side).map(node).map(|(x, y)| UTM + Coord { x: x * cos - y * sin, y: x * sin + y * cos }).collect()
}

fn ring(count: usize) -> Vec<Coord> {
    (0..count).map(|step| UTM + Coord::from((TAU * step as f64 / count as f64).sin_cos()) * 500.0).collect()
}

fn square(low: f64, high: f64) -> Domain {
    Domain::from_rect(Rect::new((low, low), (high, high))).unwrap()
}

fn domain(wkt: &str) -> Domain {
    Domain::new(&MultiPolygon::try_from_wkt_str(wkt).unwrap()).unwrap()
}

fn holed_ell() -> Domain {
    domain("MULTIPOLYGON(((0 0,8 0,8 4,4 4,4 8,0 8,0 0),(1 1,1 3,3 3,3 1,1 1)),((6 6,8 6,8 8,6 6)))")
}

fn pairs(points: &[Coord], kind: Kind) -> Pairs {
    edges(points, kind).unwrap().iter().map(|edge| (edge.from, edge.to)).collect()
}

fn pairs_without(points: &[Coord], blocks: impl Fn(Coord, Coord, Coord) -> bool) -> Pairs {
    let all = (0..points.len()).flat_map(|to| (0..to).map(move |from| (from, to)));
    let is_clear = |a: Coord, b: Coord| !points.iter().any(|&c| c != a && c != b && blocks(a, b, c));
    all.filter(|&(from, to)| is_clear(points[from], points[to])).collect()
}

fn squared(a: Coord, b: Coord) -> f64 {
    dot(a - b, a - b)
}

fn clearance(at: Coord, points: &[Coord]) -> f64 {
    points.iter().map(|&other| distance(at, other)).fold(f64::INFINITY, f64::min)
}

fn prim_length(points: &[Coord]) -> f64 {
    let (mut inside, mut outside, mut total) = (vec![points[0]], points[1..].to_vec(), 0.0);
    while !outside.is_empty() {
        outside.sort_by(|&a, &b| clearance(b, &inside).total_cmp(&clearance(a, &inside)));
        let next = outside.pop().unwrap();
        total += clearance(next, &inside);
        inside.push(next);
    }
    total
}

#[test]
fn graphs_match_their_definitions_and_nest() {
    for seed in 0..120 {
        let points = scatter(seed, 30);
        let [tree, relative, gabriel, delaunay] =
            [Kind::SpanningTree, Kind::Relative, Kind::Gabriel, Kind::Delaunay].map(|kind| pairs(&points, kind));
        assert_eq!(gabriel, pairs_without(&points, |a, b, c| squared(a, c) + squared(b, c) <= squared(a, b)), "{seed}");
        assert_eq!(
            relative,
            pairs_without(&points, |a, b, c| squared(a, c).max(squared(b, c)) < squared(a, b)),
            "{seed}"
        );
        assert!(tree.is_subset(&relative) && relative.is_subset(&gabriel) && gabriel.is_subset(&delaunay), "{seed}");

        assert_eq!(tree.len(), points.len() - 1);
        let length: f64 = tree.iter().map(|&(from, to)| distance(points[from], points[to])).sum();
        assert!((length - prim_length(&points)).abs() < 1e-9, "{seed}");

        let is_between = |a, b, c| side(a, b, c) == 0.0 && dot(a - c, b - c) < 0.0;
        let has_on_left = |a, b| points.iter().any(|&c| side(a, b, c) > 0.0);
        let hull = pairs_without(&points, |a, b, c| is_between(a, b, c) || (has_on_left(a, b) && has_on_left(b, a)));
        assert_eq!(pairs(&points, Kind::Hull), hull, "{seed}");
    }
}

#[test]
fn delaunay_edges_are_those_with_an_empty_circle() {
    for points in (0..40).step_by(2).map(|seed| scatter(seed, 25)) {
        let offsets = |a, b, sign: f64| {
            let beside = points.iter().filter(move |&&c| sign * side(a, b, c) > 0.0);
            beside.map(|&c| sign * centre_offset(a, b, c)).fold(f64::INFINITY, f64::min)
        };
        assert_eq!(
            pairs(&points, Kind::Delaunay),
            pairs_without(&points, |a, b, _| offsets(a, b, 1.0) < -offsets(a, b, -1.0))
        );
    }
}

#[test]
fn rounding_gives_a_turned_grid_no_diagonals() {
    let grid = turned_grid(9);
    assert_eq!(pairs(&grid, Kind::Gabriel).len(), 2 * 8 * 9);
    assert_eq!(pairs(&grid, Kind::Relative).len(), 2 * 8 * 9);
}

#[test]
fn every_spoke_of_a_wheel_is_as_short_as_the_next() {
    let mut wheel = ring(300);
    wheel.push(UTM);
    assert_eq!(pairs(&wheel, Kind::Relative).len(), 600);
    wheel.push(UTM + Coord { x: 3.0, y: 1.0 });
    let by_definition = pairs_without(&wheel, |a, b, c| distance(a, c).max(distance(b, c)) < distance(a, b) - 1e-8);
    assert_eq!(pairs(&wheel, Kind::Relative), by_definition);
}

#[test]
fn twins_far_from_a_third_sample_stay_joined_to_it() {
    let points =
        coords(&[(0.0, -0.0005), (0.0, 0.0005), (1000.0, 0.0)]).into_iter().map(|at| at + UTM).collect::<Vec<_>>();
    assert_eq!(pairs(&points, Kind::SpanningTree).len(), 2);
}

#[test]
fn samples_in_line_make_a_chain_and_the_first_at_a_place_stands_for_it() {
    let mut points = coords(&[(2.0, 2.0), (0.0, 0.0), (2.0, 2.0), (5.0, 5.0)]);
    points.insert(0, NOWHERE);
    for kind in [Kind::Delaunay, Kind::Gabriel, Kind::Relative, Kind::SpanningTree, Kind::Hull] {
        assert_eq!(pairs(&points, kind), Pairs::from([(1, 2), (1, 4)]), "{kind:?}");
    }
    assert_refused(edges(&[NOWHERE], Kind::Delaunay), "no samples with a location");
    assert_refused(edges(&coords(&[(0.0, 0.0), (f64::INFINITY, 0.0)]), Kind::Delaunay), "too large to be a place");
}

/// The stretch of the bisector of two samples that no other is nearer to, inside the square from 0 to 8.
fn border_by_clipping(a: Coord, b: Coord, points: &[Coord]) -> Option<f64> {
    let (middle, heading) = ((a + b) / 2.0, left_of(b - a));
    let rivals = points.iter().filter(|&&c| c != a && c != b).map(|&c| (c - a, (dot(c, c) - dot(a, a)) / 2.0));
    let walls = [((1.0, 0.0), 8.0), ((0.0, 1.0), 8.0), ((-1.0, 0.0), 0.0), ((0.0, -1.0), 0.0)];
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    for (normal, limit) in rivals.chain(walls.map(|(normal, limit)| (normal.into(), limit))) {
        match (dot(normal, heading), limit - dot(normal, middle)) {
            (rate, room) if rate > 0.0 => high = high.min(room / rate),
            (rate, room) if rate < 0.0 => low = low.max(room / rate),
            (_, room) if room < 0.0 => return None,
            _ => {}
        }
    }
    (low <= high).then(|| (high - low) * length(heading))
}

#[test]
fn neighbours_share_the_borders_that_clipping_finds() {
    for seed in 0..80 {
        let points = scatter(seed, 25);
        let found = neighbours(&points, &square(0.0, 8.0), &Options::default()).unwrap();
        for (from, to) in pairs_without(&points, |_, _, _| false) {
            let got = found.iter().find(|pair| (pair.from, pair.to) == (from, to));
            match (got, border_by_clipping(points[from], points[to], &points)) {
                (None, None) => {}
                (Some(got), Some(want)) if (got.border - want).abs() < 1e-9 && got.is_half() == (want == 0.0) => {}
                (got, want) => panic!("seed {seed}, samples {from} and {to}: got {got:?}, expected {want:?}"),
            }
        }
    }
}

#[test]
fn diagonals_of_a_turned_grid_are_half_neighbours() {
    let grid = turned_grid(6);
    let found = neighbours(&grid, &Domain::convex_hull(&grid).unwrap(), &Options::default()).unwrap();
    let halves = found.iter().filter(|pair| pair.is_half()).count();
    assert_eq!((found.len() - halves, halves), (2 * 5 * 6, 2 * 5 * 5));
}

#[test]
fn a_border_counts_only_inside_the_domain() {
    let frame = domain("MULTIPOLYGON(((0 0,8 0,8 8,0 8,0 0),(3 1,3 6,5 6,5 1,3 1)))");
    let points = coords(&[(1.0, 4.0), (1.0, 4.0), (7.0, 4.0)]);
    let found = neighbours(&points, &frame, &Options::default()).unwrap();
    assert_eq!(found, [Neighbours { from: 0, to: 2, length: 6.0, border: 3.0 }]);
    let islands = domain("MULTIPOLYGON(((0 0,3 0,3 8,0 8,0 0)),((5 0,8 0,8 8,5 8,5 0)))");
    assert_eq!(neighbours(&points, &islands, &Options::default()).unwrap(), []);
}

#[test]
fn no_place_in_the_domain_is_emptier_than_each_gap_in_turn() {
    let ground = holed_ell();
    let probes = (0..65 * 65).map(|index| Coord { x: f64::from(index % 65) / 8.0, y: f64::from(index / 65) / 8.0 });
    let probes: Vec<Coord> = probes.filter(|&at| ground.contains(at)).collect();
    for seed in 0..40 {
        let mut points = scatter(seed, if seed < 12 { 3 } else { 25 });
        for gap in largest_gaps(&points, &ground, 8).unwrap() {
            assert!(Euclidean.distance(&Point(gap.centre), &ground.to_polygons()) < 1e-12, "{seed}");
            assert!((gap.radius - clearance(gap.centre, &points)).abs() < 1e-9, "{seed}");
            assert!(probes.iter().all(|&at| clearance(at, &points) <= gap.radius + 1e-9), "{seed}");
            points.push(gap.centre);
        }
    }
}

#[test]
fn a_ring_has_its_gap_and_its_centre_in_the_middle() {
    let points = ring(500);
    let gap = largest_gaps(&points, &Domain::convex_hull(&points).unwrap(), 3).unwrap()[0];
    for circle in [gap, enclosing_circle(&points).unwrap()] {
        assert!(distance(circle.centre, UTM) < 1e-6 && (circle.radius - 500.0).abs() < 1e-6, "{circle:?}");
    }
}

#[test]
fn no_circle_through_two_or_three_samples_encloses_more_tightly() {
    for points in (0..100).map(|seed| scatter(seed, 14)) {
        let reach = |centre: Coord| points.iter().map(|&at| distance(centre, at)).fold(0.0, f64::max);
        let mut best = f64::INFINITY;
        for (&a, &b) in points.iter().flat_map(|a| points.iter().map(move |b| (a, b))) {
            let thirds = points.iter().filter(|&&c| side(a, b, c) != 0.0).map(|&c| centre_offset(a, b, c));
            best = thirds.chain([0.0]).map(|offset| reach(on_bisector(a, b, offset))).fold(best, f64::min);
        }
        let circle = enclosing_circle(&points).unwrap();
        assert!((circle.radius - best).abs() < 1e-9 && reach(circle.centre) <= circle.radius + 1e-12);
    }
}

#[test]
fn nearest_samples_come_in_order_of_distance_and_then_of_row() {
    for seed in 0..40 {
        let samples = [scatter(seed, 30), vec![NOWHERE], scatter(seed, 30)].concat();
        let targets = [vec![NOWHERE], scatter(seed + 100, 20)].concat();
        let count = [1, 2, 5, 1000][seed as usize / 2 % 4];
        let mut want = Vec::new();
        for (target, &at) in targets.iter().enumerate().skip(1) {
            let mut rows: Vec<usize> = (0..samples.len()).filter(|&row| !samples[row].x.is_nan()).collect();
            rows.sort_by(|&a, &b| squared(at, samples[a]).total_cmp(&squared(at, samples[b])));
            let ranked = rows.into_iter().zip(1..).take(count);
            want.extend(ranked.map(|(sample, rank)| Nearest {
                target,
                sample,
                rank,
                distance: distance(at, samples[sample]),
            }));
        }
        assert_eq!(nearest(&targets, &samples, count).unwrap(), want);
    }
}

fn lattice(height: impl Fn(f64, f64) -> f64) -> (Vec<Coord>, Vec<f64>) {
    (0..81)
        .map(|index| Coord { x: f64::from(index % 9), y: f64::from(index / 9) })
        .map(|at| (at, height(at.x, at.y)))
        .unzip()
}

fn lengths_and_lines(contours: &[Contour]) -> Vec<(f64, usize)> {
    contours.iter().map(|contour| ((contour.length * 1e9).round() / 1e9, contour.lines.0.len())).collect()
}

#[test]
fn contours_of_a_plane_are_single_straight_lines_even_through_samples() {
    for seed in 0..30 {
        let points = [scatter(seed, 40), coords(&[(0.0, 0.0), (8.0, 0.0), (8.0, 8.0), (0.0, 8.0)])].concat();
        let values: Vec<f64> = points.iter().map(|at| at.x).collect();
        let found = contours(&points, &values, &[8.0, 0.0, 2.5, 3.0, 3.0, 9.0], None).unwrap();
        assert_eq!(lengths_and_lines(&found), [(8.0, 1), (8.0, 1), (8.0, 1), (8.0, 1), (0.0, 0)], "{seed}");
        for contour in found {
            assert!(contour.lines.iter().flatten().all(|at| (at.x - contour.level).abs() < 1e-12));
        }
        let clipped = contours(&points, &values, &[2.0, 5.0, 7.0], Some(&holed_ell())).unwrap();
        assert_eq!(lengths_and_lines(&clipped), [(6.0, 2), (4.0, 1), (5.0, 2)], "{seed}");
    }
}

#[test]
fn ridges_valleys_and_flats_at_a_level_are_drawn_once() {
    for sign in [1.0, -1.0] {
        let (points, fold) = lattice(|x, _| sign * (x - 4.0).abs());
        assert_eq!(lengths_and_lines(&contours(&points, &fold, &[0.0], None).unwrap()), [(8.0, 1)]);
        let (points, shelf) = lattice(|x, _| sign * (x - 4.0).max(0.0));
        assert_eq!(lengths_and_lines(&contours(&points, &shelf, &[0.0], None).unwrap()), [(8.0, 1)]);
    }
}

#[test]
fn a_hill_has_a_closed_contour_that_a_boundary_cuts_into_one_line() {
    let (points, values) = lattice(|x, y| -(x - 4.0).hypot(y - 4.0));
    let whole = contours(&points, &values, &[-2.5], None).unwrap().remove(0).lines.0;
    assert!(whole.len() == 1 && whole[0].is_closed());
    assert!(geo_types::Polygon::new(whole[0].clone(), Vec::new()).contains(&Point::new(4.0, 4.0)));
    for half in [square(-9.0, 5.5), square(2.5, 20.0), square(4.0, 9.0)] {
        let lines = contours(&points, &values, &[-2.5], Some(&half)).unwrap().remove(0).lines.0;
        assert!(lines.len() == 1 && !lines[0].is_closed());
    }
}

#[test]
fn samples_at_one_place_are_averaged_and_those_without_a_value_ignored() {
    let points = coords(&[(0.0, 0.0), (4.0, 0.0), (4.0, 0.0), (0.0, 4.0), (1.0, 1.0)]);
    let found = contours(&points, &[0.0, 2.0, 6.0, 0.0, f64::NAN], &[1.0], None).unwrap();
    assert_eq!(lengths_and_lines(&found), [(3.0, 1)]);
    assert_refused(contours(&points[..3], &[0.0, 2.0, 6.0], &[1.0], None), "three samples with a value");
}

#[test]
fn levels_are_decimal_multiples_within_the_values() {
    assert_eq!(levels(&[0.3, f64::NAN, -0.15], 0.1).unwrap(), [-0.1, 0.0, 0.1, 0.2, 0.3]);
    for interval in [0.0, -1.0, f64::NAN, 1e-9, 1e-320] {
        let words = if interval > 0.0 { "give a larger one" } else { "must be above zero" };
        assert_refused(levels(&[1.0, 2.0], interval), words);
    }
}
