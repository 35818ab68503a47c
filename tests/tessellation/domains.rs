//! Repairing and uniting boundaries.

use geo::{Area, BooleanOps, Intersects, LinesIter, Validation, wkt};
use thiessen::geo_types::{Coord, MultiPolygon, Polygon, Rect};
use thiessen::tessellation::Domain;

use crate::inputs::*;
use crate::invariants::assert_close;

fn winds_round(polygon: &Polygon, at: Coord) -> bool {
    let turned = |a: Coord, b: Coord| (a.x * b.y - a.y * b.x).atan2(a.x * b.x + a.y * b.y);
    polygon.lines_iter().map(|line| turned(line.start - at, line.end - at)).sum::<f64>().abs() > 1.0
}

#[test]
fn tangled_rings_become_valid_and_keep_every_lobe() {
    for_seeds(300, |rng| {
        let rings = integer_rings(rng, 6);
        // Off the lines between whole numbers, and close enough together to meet the least triangle of them.
        let mut probes = (0..3600).map(|k| Coord { x: f64::from(k % 60) + 0.317, y: f64::from(k / 60) + 0.571 } / 10.0);
        if !probes.any(|at| rings.iter().any(|ring| winds_round(ring, at))) {
            return assert!(Domain::new(&rings).unwrap_err().to_string().contains("no area"));
        }
        let domain = Domain::new(&rings).unwrap();
        let repaired = domain.to_polygons();
        assert!(repaired.is_valid(), "{:?}", repaired.validation_errors());
        for at in points_in(rng, 60, Rect::new((0.0, 0.0), (6.0, 6.0))) {
            let expected = rings.iter().any(|ring| winds_round(ring, at));
            assert_eq!((domain.contains(at), repaired.intersects(&at)), (expected, expected), "{at:?}");
        }
    });
}

#[test]
fn a_union_has_the_area_that_geo_finds() {
    for_seeds(30, |rng| {
        let first = ragged_domain(rng, UTM).to_polygons();
        let second = ragged_domain(rng, UTM + Coord { x: 20.0, y: 5.0 }).to_polygons();
        let both: MultiPolygon = first.iter().chain(&second).cloned().collect();
        assert_close(Domain::new(&both).unwrap().area(), first.union(&second).unsigned_area(), 1e-6);
    });
}

#[test]
fn an_island_in_a_hole_in_an_island_is_kept() {
    let nested = wkt!(MULTIPOLYGON(
        ((0. 0., 9. 0., 9. 9., 0. 9.), (1. 1., 8. 1., 8. 8., 1. 8.)),
        ((2. 2., 7. 2., 7. 7., 2. 7.), (3. 3., 6. 3., 6. 6., 3. 6.))
    ));
    let domain = Domain::new(&nested).unwrap();
    assert_eq!(domain.area(), 81.0 - 49.0 + 25.0 - 9.0);
    assert!(domain.to_polygons().iter().all(|part| part.interiors().len() == 1));
}

#[test]
fn a_hole_outside_its_shell_is_ground() {
    let stray = wkt!(MULTIPOLYGON(((0. 0., 2. 0., 2. 2., 0. 2.), (5. 0., 6. 0., 6. 1., 5. 1.))));
    assert_eq!(Domain::new(&stray).unwrap().area(), 5.0);
}

#[test]
fn boundaries_without_area_or_place_are_errors() {
    let message = |polygons: MultiPolygon| Domain::new(&polygons).unwrap_err().to_string();
    assert!(message(MultiPolygon(vec![])).contains("no area"));
    assert!(message(wkt!(MULTIPOLYGON(((0. 0., 1. 1., 2. 2.))))).contains("no area"));
    assert!(message(Rect::new((0.0, 0.0), (1.0, f64::INFINITY)).to_polygon().into()).contains("no place"));
}

#[test]
fn a_buffer_has_round_corners() {
    assert_close(square(100.0).buffered(10.0).unwrap().area(), 14_000.0 + 100.0 * std::f64::consts::PI, 1e-5);
    assert_close(square(100.0).buffered(-10.0).unwrap().area(), 6400.0, 1e-8);
    assert!(square(100.0).buffered(-60.0).unwrap_err().to_string().contains("leaves nothing"));
}
