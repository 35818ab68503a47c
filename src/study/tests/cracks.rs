//! Boundaries with cracks, reprojected, against geo's judgement of what is written.

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Area, LinesIter, Validation};
use geo_types::{Coord, Line, MultiPolygon};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::crs::Crs;
use crate::finding::Findings;
use crate::layer::{DeclaredCrs, Kind, Layer, Shapes};
use crate::study::{Export, Outline, Setup, Study, System, Systems};
use crate::tessellation::{Distance, Options, triangles};

const OUTPUTS: [&str; 4] =
    ["EPSG:4326", "EPSG:3857", "EPSG:28350", "+proj=tmerc +lon_0=121 +axis=wnu +ellps=GRS80 +units=ft"];

/// Square blocks in UTM whose corners differ by a hundredth of a millimetre to a centimetre, with samples in most.
fn cracked_lease(random: &mut Pcg64) -> Study {
    let (size, crack) = (10_f64.powf(random.random_range(1.5..4.0)), 10_f64.powf(random.random_range(-5.0..-2.0)));
    let (sin, cos) = [0.0, random.random_range(0.0..6.0_f64)][random.random_range(0..2)].sin_cos();
    let placed = |x: f64, y: f64| Coord {
        x: 412_345.0 + size * (x * cos - y * sin),
        y: 6_612_345.0 + size * (x * sin + y * cos),
    };
    let (mut blocks, mut samples) = (Shapes::default(), Vec::new());
    for (x, y) in [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (2.0, 1.0)].into_iter().take(random.random_range(2..=4)) {
        let mut noise = || Coord { x: random.random_range(-crack..crack), y: random.random_range(-crack..crack) };
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(u, v)| placed(x + u, y + v) + noise());
        blocks.add_part(Kind::Polygon, [corners]);
        blocks.end_shape();
        let count = random.random_range(usize::from(samples.is_empty())..3);
        samples
            .extend((0..count).map(|_| placed(x + random.random_range(0.1..0.9), y + random.random_range(0.1..0.9))));
    }
    let layer = |shapes| Layer { shapes, crs: DeclaredCrs::Definition("EPSG:28351".into()), ..Layer::default() };
    let output = Some(System::Known(Crs::parse(OUTPUTS[random.random_range(0..OUTPUTS.len())]).unwrap()));
    let setup = Setup {
        samples: &layer(Shapes::from_points(samples)),
        outline: Outline::Boundary { layer: &layer(blocks), zone_column: None },
        barriers: None,
        systems: &Systems { output, ..Systems::default() },
        buffer: None,
        allow_distant: false,
        globe: false,
    };
    setup.assemble(&mut Findings::default()).unwrap()
}

/// Valid polygons that keep their shares, whose edges meet only at their ends or run between the same two both ways.
fn check_coverage(study: &Study, shapes: Shapes, are_triangles: bool, seed: u64) {
    let before: Vec<f64> = shapes.iter().map(|shape| shape.to_polygons().signed_area()).collect();
    let export = Export { shapes: std::borrow::Cow::Owned(shapes), zone_of: Vec::new(), are_triangles };
    let written = study.plane.export(export, &mut Findings::default()).unwrap();
    let polygons: Vec<MultiPolygon> = written.iter().map(|shape| shape.to_polygons()).collect();
    let total: f64 = before.iter().sum();
    let scale = polygons.iter().map(Area::signed_area).sum::<f64>() / total;
    for (polygon, area) in polygons.iter().zip(&before) {
        assert!(polygon.is_valid() && (!polygon.0.is_empty() || *area < 1e-4), "seed {seed}: {polygon:?}");
        assert!((polygon.signed_area() / scale - area).abs() < 0.01 * area + 1e-6 * total, "seed {seed}");
    }
    let mut edges: Vec<Line> = polygons.iter().flat_map(LinesIter::lines_iter).collect();
    let west = |edge: &Line| edge.start.x.min(edge.end.x);
    edges.sort_by(|a, b| west(a).total_cmp(&west(b)));
    for (nth, a) in edges.iter().enumerate() {
        for b in edges[nth + 1..].iter().take_while(|b| west(b) <= a.start.x.max(a.end.x)) {
            let is_joint = |at: Coord| [a, b].iter().all(|edge| edge.start == at || edge.end == at);
            let fits = match line_intersection(*a, *b) {
                None => true,
                Some(LineIntersection::SinglePoint { intersection, is_proper }) => !is_proper && is_joint(intersection),
                Some(LineIntersection::Collinear { intersection: Line { start, end } }) => {
                    (a.start, a.end) == (b.end, b.start) || (start == end && is_joint(start))
                }
            };
            assert!(fits, "seed {seed}: {a:?} meets {b:?}");
        }
    }
}

#[test]
fn triangles_and_polygons_are_an_exact_coverage_after_reprojection() {
    for seed in 0..60 {
        let study = cracked_lease(&mut Pcg64::seed_from_u64(seed));
        let mut mesh = Shapes::default();
        for triangle in triangles(&study.points, Some(&study.zones[0].domain), &[]).unwrap() {
            mesh.add_part(Kind::Polygon, [triangle.corners]);
            mesh.end_shape();
        }
        check_coverage(&study, mesh, true, seed);
        for distance in [Distance::Straight, Distance::Constrained] {
            let options = Options { distance, ..Options::default() };
            check_coverage(&study, study.partition(&study.points, &options).unwrap().remove(0).shapes, false, seed);
        }
    }
}
