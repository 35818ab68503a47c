//! Ground by its distance from the nearest sample.

use std::f64::consts::PI;

use crate::common::assert_all_close;
use crate::{RUN, block, figures, holes};

const CLASSES: &str = "--extent 0,0,100,100 --classes measured=10,indicated=20";
/// One has whole discs, and the other, on the edge, has halves.
const SAMPLES: &str = "x,y,z,au,t\n30,50,50,1,2\n100,50,50,4,1\n";

#[test]
fn in_plan_classes_are_discs_and_rings_that_add_up_to_the_whole() {
    let summary = holes(SAMPLES).summary(&format!("{RUN} {CLASSES} --thickness t --density 3 --grade-unit %"));
    let classes = &summary["classes"];
    assert_all_close(&figures(classes, "area"), &[150.0 * PI, 450.0 * PI, 1e4 - 600.0 * PI], 1e-12);
    assert_all_close(&figures(classes, "tonnes")[..2], &[750.0 * PI, 2250.0 * PI], 1e-12);
    assert_all_close(&figures(classes, "mean")[..2], &[1.6, 1.6], 1e-12);
    assert_eq!(classes[2]["class"], "unclassified");
    let total = figures(classes, "metal_tonnes").iter().sum();
    assert_all_close(&figures(&summary["results"], "metal_tonnes"), &[total], 1e-12);
}

#[test]
fn other_distances_and_a_radius_shape_them() {
    let areas =
        |options: &str| figures(&holes(SAMPLES).summary(&format!("{RUN} {CLASSES} {options}"))["classes"], "area");
    assert_all_close(&areas("--anisotropy 0,2")[..2], &[75.0 * PI, 225.0 * PI], 1e-12);
    assert_all_close(&areas("--distance manhattan")[..2], &[300.0, 900.0], 1e-9);
    assert_all_close(&areas("--distance constrained")[..2], &[150.0 * PI, 450.0 * PI], 2e-4);
    assert_all_close(&areas("--radius 15"), &[150.0 * PI, 187.5 * PI, 0.0], 2e-4);
}

#[test]
fn a_hole_is_one_site_whose_codes_share_its_classes() {
    let scratch = holes("hole,x,y,from,to,au,rock\nA,50,50,0,1,1,ox\nA,50,50,1,4,2,fr\n");
    let classes = &scratch.summary(&format!("{RUN} {CLASSES} --by rock"))["classes"];
    let areas = figures(classes, "area");
    assert_all_close(&[areas[0], areas[3]], &[25.0 * PI, 75.0 * PI], 1e-12);
    assert_eq!([&classes[0]["by"], &classes[3]["by"]], ["ox", "fr"]);
}

#[test]
fn in_space_they_are_balls_and_shells() {
    let scratch = holes(SAMPLES);
    scratch.write("ore.obj", block([0.0; 3], [100.0, 100.0, 50.0]));
    for (bounds, part) in [("--z-range 0,100", 1.0), ("--solid ore.obj", 0.5)] {
        let summary = scratch.summary(&format!("{RUN} {CLASSES} --z z {bounds} --report r.html --overwrite"));
        let want = [2e3 * PI, 14e3 * PI, 1e6 - 16e3 * PI].map(|volume| part * volume);
        assert_all_close(&figures(&summary["classes"], "volume"), &want, 1e-12);
        assert!(scratch.text("r.html").contains("Classes by distance"));
    }
}

#[test]
fn classes_that_make_no_sense_are_refused() {
    let faults = [
        ("a=20,b=10", "must rise"),
        ("a=1,A=2", "given twice"),
        ("unclassified=5", "is kept for"),
        ("a=5;b=9", "expected a distance"),
        ("a=0", "above 0"),
        ("50", "NAME=DIST"),
        ("a=5 --method cell", "needs --method polygon"),
    ];
    for (classes, words) in faults {
        holes(SAMPLES).run(&format!("{RUN} --extent 0,0,100,100 --classes {classes}")).is_misuse(words);
    }
}
