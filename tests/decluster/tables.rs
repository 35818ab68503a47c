//! The tables and the report that go with the weights.

use crate::common::{Scratch, assert_all_close, assert_close};
use crate::{RUN, figures, holes};

/// Polygon weights of 0.2, 0.3 and 0.5 in the square.
const THREE: &str = "x,y,au\n10,50,8\n30,50,4\n70,50,1\n";
const SQUARE: &str = "--extent 0,0,100,100";

#[test]
fn the_distribution_sets_weighted_beside_naive() {
    let scratch = holes(THREE);
    scratch.run(&format!("{RUN} {SQUARE} --distribution cdf.csv")).succeeds();
    let table = scratch.csv("cdf.csv");
    assert_eq!(table.numbers("grade"), [1.0, 4.0, 8.0]);
    assert_all_close(&table.numbers("cdf"), &[0.5, 0.8, 1.0], 1e-12);
    assert_all_close(&table.numbers("naive_cdf"), &[1.0 / 3.0, 2.0 / 3.0, 1.0], 1e-12);
}

#[test]
fn a_cutoff_keeps_what_is_at_or_above_it() {
    let scratch = holes(THREE);
    scratch.run(&format!("{RUN} {SQUARE} --thickness 2 --density 3 --grade-tonnage gt.csv --cutoffs 9,0,4")).succeeds();
    let table = scratch.csv("gt.csv");
    assert_all_close(&table.numbers("tonnes"), &[60_000.0, 30_000.0, 0.0], 1e-12);
    assert_all_close(&table.numbers("mean"), &[3.3, 5.6, f64::NAN], 1e-12);
    assert_all_close(&table.numbers("metal"), &[198_000.0, 168_000.0, 0.0], 1e-12);
}

#[test]
fn the_variogram_weighs_each_pair() {
    let scratch = holes(THREE);
    scratch.run(&format!("{RUN} {SQUARE} --variogram gamma.csv --lag 50 --lags 1")).succeeds();
    let table = scratch.csv("gamma.csv");
    assert_eq!([table.numbers("distance"), table.numbers("naive_gamma")], [[20.0, 50.0], [8.0, 14.5]]);
    assert_all_close(&table.numbers("gamma"), &[8.0, (0.15 * 9.0 + 0.1 * 49.0) / 0.25 / 2.0], 1e-12);
}

#[test]
fn each_line_of_the_sensitivity_table_is_a_run_with_that_boundary() {
    let scratch = holes("x,y,au\n10,20,8\n30,70,4\n70,50,1\n40,45,6\n");
    scratch.run(&format!("{RUN} {SQUARE} --sensitivity s.csv")).succeeds();
    let table = scratch.csv("s.csv");
    assert_eq!(table.texts("boundary"), ["given", "hull", "guard zone", "guard zone", "guard zone"]);
    let guarded = |width| format!("{SQUARE} --buffer {width}");
    let domains = [SQUARE.into(), "--hull convex".into(), guarded(25), guarded(50), guarded(100)];
    let means = domains.map(|domain| figures(&scratch.summary(&format!("{RUN} {domain}"))["results"], "mean")[0]);
    assert_all_close(&table.numbers("mean"), &means, 1e-12);
}

#[test]
fn the_walk_through_recovers_the_deposit_alike_at_any_thread_count() {
    let scratch = Scratch::new();
    let tables = "collars.csv --assays assays.csv --surveys surveys.csv --crs EPSG:28351";
    scratch
        .copy_fixtures("drillholes")
        .run(&format!("composite {tables} --value ni --where rock=ORE -o ore.gpkg"))
        .succeeds();
    let run = "decluster ore.gpkg -b lease.geojson --value ni --method both --thickness vertical --density 1.6";
    let summary = scratch.summary(&format!("{run} -o one.csv --threads 1 --report ni.html"));
    // The true figures, as the fixture's generator prints them.
    assert_all_close(&figures(&summary["results"], "mean"), &[0.916; 2], 0.04);
    assert_close(figures(&summary["results"], "tonnes")[0], 16.18e6, 0.04);
    assert!(figures(&summary["results"], "naive_mean")[0] > 0.916 * 4.0 / 3.0);

    scratch.run(&format!("{run} -o three.csv --threads 3")).succeeds();
    assert_eq!(scratch.bytes("one.csv"), scratch.bytes("three.csv"));
    let page = scratch.text("ni.html");
    for part in ["Cumulative distribution", "against cell size", "each cutoff", "Variogram", "Boundary sensitivity"] {
        assert!(page.contains(part), "the report lacks {part:?}");
    }
}
