//! Areas, volumes and tonnes.

use std::f64::consts::PI;

use crate::common::{assert_all_close, assert_close};
use crate::{RUN, codes, figures, holes};

const SQUARE: &str = "--extent 0,0,100,100";

#[test]
fn every_row_comes_back_with_zero_outside_and_nothing_without_a_value() {
    let scratch = holes("id,x,y,au\nA,10,50,8\nB,30,50,3\nC,70,50,\nD,900,50,5\n");
    let summary = scratch.summary(&format!("{RUN} {SQUARE} -o out.csv"));
    let out = scratch.csv("out.csv");
    assert_eq!(out.texts("id"), ["A", "B", "C", "D"]);
    assert_all_close(&out.numbers("weight"), &[0.2, 0.8, f64::NAN, 0.0], 1e-12);
    assert_all_close(&out.numbers("weight_n"), &[0.4, 1.6, f64::NAN, 0.0], 1e-12);
    assert_all_close(&out.numbers("area"), &[2000.0, 8000.0, f64::NAN, 0.0], 1e-12);
    // The Gaussian quantiles of 0.9 and 0.4.
    assert_all_close(&out.numbers("nscore"), &[1.281_551_566, -0.253_347_103, f64::NAN, f64::NAN], 1e-8);
    let keys = ["mean", "variance", "cv", "median", "naive_mean", "naive_median"];
    let got = keys.map(|key| figures(&summary["results"], key)[0]);
    assert_all_close(&got, &[4.0, 4.0, 0.5, 3.0, 5.5, 5.5], 1e-12);
}

#[test]
fn each_value_has_its_own_samples_and_columns() {
    let scratch = holes("x,y,au,cu\n10,50,8,1\n30,50,3,\n70,50,1,2\n");
    scratch.run(&format!("{RUN} --value cu {SQUARE} -o out.csv")).succeeds();
    let out = scratch.csv("out.csv");
    assert_all_close(&out.numbers("weight_au"), &[0.2, 0.3, 0.5], 1e-12);
    assert_all_close(&out.numbers("weight_cu"), &[0.4, f64::NAN, 0.6], 1e-12);
}

#[test]
fn a_sample_has_a_row_in_each_zone_where_it_counts() {
    let scratch = holes("id,x,y,au\nA,20,50,6\nB,60,50,1\n");
    let zones =
        "name,wkt\nw,\"POLYGON((0 0,50 0,50 100,0 100,0 0))\"\ne,\"POLYGON((50 0,100 0,100 100,50 100,50 0))\"\n";
    let run = format!("{RUN} -b zones.csv --zone name");
    let summary = scratch.write("zones.csv", zones).summary(&format!("{run} -o out.csv"));
    assert_all_close(&figures(&summary["results"], "mean"), &[5.0, 1.0], 1e-12);
    let out = scratch.csv("out.csv");
    assert_eq!([out.texts("id"), out.texts("zone")], [["A", "B", "B"], ["w", "w", "e"]]);
    assert_eq!(figures(&scratch.summary(&format!("{run} --outside drop"))["results"], "mean"), [6.0, 1.0]);
}

#[test]
fn thickness_and_density_give_tonnes_and_metal() {
    let scratch = holes("x,y,au,thick,sg\n10,50,8,4,3\n30,50,3,1,2\n");
    let summary = scratch.summary(&format!("{RUN} {SQUARE} --thickness thick --density sg"));
    let got = ["volume", "tonnes", "metal", "mean"].map(|key| figures(&summary["results"], key)[0]);
    assert_all_close(&got, &[16_000.0, 40_000.0, 240_000.0, 6.0], 1e-12);
    scratch.run(&format!("{RUN} {SQUARE} --density 2")).is_misuse("--density needs --thickness");
    scratch.write("holes.csv", "x,y,au,thick\n10,50,8,4\n30,50,3,-1\n");
    scratch.run(&format!("{RUN} {SQUARE} --thickness thick")).fails("line 3");
}

#[test]
fn a_crs_in_feet_gives_cubic_metres() {
    let scratch = holes("x,y,au\n1000050,200050,1\n");
    let run = "decluster holes.csv --value au --crs EPSG:2263 --extent 1000000,200000,1000100,200100 --thickness 10";
    let foot: f64 = 1200.0 / 3937.0;
    for (option, volume) in [("", 1e5 * foot.powi(3)), ("--z-unit m", 1e5 * foot.powi(2))] {
        assert_close(figures(&scratch.summary(&format!("{run} {option}"))["results"], "volume")[0], volume, 1e-9);
    }
}

#[test]
fn a_crs_with_heights_in_another_unit_gives_the_unit_of_thicknesses() {
    let scratch = holes("x,y,au\n1000050,200050,1\n");
    let run = "decluster holes.csv --value au --extent 1000000,200000,1000100,200100 --thickness 10 --crs";
    let foot: f64 = 1200.0 / 3937.0;
    let cases = [("EPSG:2263+5703", 2, true), ("EPSG:2263+6360", 3, false), ("EPSG:2263+5703 --z-unit ftUS", 3, false)];
    for (options, feet, is_warned) in cases {
        let summary = scratch.summary(&format!("{run} {options}"));
        assert_close(figures(&summary["results"], "volume")[0], 1e5 * foot.powi(feet), 1e-9);
        assert_eq!(summary["warnings"].to_string().contains("its CRS's heights"), is_warned, "{options}");
    }
}

#[test]
fn a_name_picks_its_own_column_from_two_that_differ_in_case() {
    let scratch = holes("x,y,au,Au\n50,50,1,2\n");
    for (name, mean) in [("au", 1.0), ("Au", 2.0), ("Au_2", 2.0), ("AU", 1.0)] {
        let summary = scratch.summary(&format!("decluster holes.csv --crs local --value {name} {SQUARE}"));
        assert_eq!(figures(&summary["results"], "mean"), [mean], "{name}");
    }
}

#[test]
fn a_vertical_heading_in_another_unit_is_warned_of() {
    let scratch = holes("x,y,Elev_ft,Thick_ft,RL_m,au\n500050,7000050,5,5,5,1\n");
    let run = "decluster holes.csv --value au --crs EPSG:32751 --extent 500000,7000000,500100,7000100";
    let options = [
        ("--z Elev_ft --z-range 0,10", true),
        ("--thickness Thick_ft", true),
        ("--z Elev_ft --z-range 0,10 --z-unit ft", false),
        ("--z RL_m --z-range 0,10", false),
    ];
    for (option, is_warned_of) in options {
        let summary = scratch.summary(&format!("{run} {option}"));
        assert_eq!(codes(&summary).contains(&"unit_mismatch"), is_warned_of, "{option}");
    }
}

#[test]
fn samples_above_each_other_divide_the_prism() {
    let scratch = holes("x,y,z,au\n20,20,1,8\n20,20,3,3\n");
    scratch.write("lease.csv", "wkt\n\"POLYGON((0 0,100 0,100 50,50 50,50 100,0 100,0 0))\"\n");
    let run = format!("{RUN} -b lease.csv --z z");
    let summary = scratch.summary(&format!("{run} --z-range -2,10 --density 2 -o out.csv"));
    assert_all_close(&scratch.csv("out.csv").numbers("volume"), &[30_000.0, 60_000.0], 1e-12);
    assert_close(figures(&summary["results"], "tonnes")[0], 180_000.0, 1e-12);
    scratch.run(&run).warns("no --z-range is given");
    scratch.run(&format!("{run} --distance constrained")).is_misuse("not supported with --z");
}

#[test]
fn anisotropy_tilts_the_border_in_plan_and_in_space() {
    // With twice the reach northward, the border is 4x + y = 100, which cuts off a triangle of 1,250.
    let scratch = holes("x,y,z,au\n10,10,5,1\n30,30,5,0\n");
    for option in ["", "--z z --z-range 0,9"] {
        let summary = scratch.summary(&format!("{RUN} {SQUARE} --anisotropy 0,2 {option}"));
        assert_close(figures(&summary["results"], "mean")[0], 0.125, 1e-9);
    }
    // With half the reach vertically, it is x + 4z = 100.
    scratch.write("holes.csv", "x,y,z,au\n10,5,10,1\n30,5,30,0\n");
    let summary = scratch.summary(&format!("{RUN} {SQUARE} --z z --z-range 0,100 --z-anisotropy 0.5"));
    assert_close(figures(&summary["results"], "mean")[0], 0.125, 1e-9);
}

#[test]
fn a_fault_stops_a_sample_and_the_cells_say_that_they_ignore_it() {
    let scratch = holes("x,y,au\n10,50,8\n30,50,3\n");
    scratch.write("fault.csv", "wkt\n\"LINESTRING(25 -5,25 105)\"\n");
    let run = format!("{RUN} {SQUARE} --barriers fault.csv --method");
    scratch.run(&format!("{run} both -o out.csv")).succeeds().prints("take no account");
    assert_all_close(&scratch.csv("out.csv").numbers("weight_polygon"), &[0.25, 0.75], 1e-9);
    scratch.run(&format!("{run} cell")).is_misuse("not supported with --method cell");
}

#[test]
fn constrained_distance_keeps_a_sample_on_its_side_of_a_gap() {
    let scratch = holes("x,y,au\n9,5,8\n39,5,2\n");
    scratch.write("lease.csv", "wkt\n\"MULTIPOLYGON(((0 0,10 0,10 10,0 10,0 0)),((20 0,40 0,40 10,20 10,20 0)))\"\n");
    let run = format!("{RUN} -b lease.csv");
    scratch.run(&run).succeeds().prints("--distance constrained");
    assert_close(figures(&scratch.summary(&format!("{run} --distance constrained"))["results"], "mean")[0], 4.0, 1e-9);
}

#[test]
fn ground_beyond_the_radius_is_unassigned() {
    let scratch = holes("x,y,au\n20,50,8\n70,50,2\n");
    let summary = scratch.run(&format!("{RUN} {SQUARE} --radius 10 --json")).warns("is unassigned").json();
    assert_close(figures(&summary["results"], "unassigned_area")[0], 10_000.0 - 200.0 * PI, 1e-4);
}

#[test]
fn few_samples_and_a_heavy_one_are_warned_of() {
    let crowd: String = (0..24).map(|i| format!("H{i},{},{},1\n", i % 5 + 1, i / 5 + 1)).collect();
    let run = holes(&format!("id,x,y,au\n{crowd}Far,20,20,9\n")).run(&format!("{RUN} {SQUARE} --method both"));
    let run = run.warns("sample Far alone carries").says("cell weights mean little").says("the methods disagree");
    assert!(!run.stderr.contains("polygon weights mean little"));
}

#[test]
fn merged_twins_show_the_value_that_was_weighed() {
    let scratch = holes("x,y,au\n10,50,8\n10,50,4\n30,50,1\n");
    scratch.run(&format!("{RUN} {SQUARE} --duplicates merge -o out.csv")).warns("merged");
    let out = scratch.csv("out.csv");
    assert_eq!(out.numbers("au")[0], 6.0);
    assert_all_close(&out.numbers("weight"), &[0.2, 0.0, 0.8], 1e-12);
}
