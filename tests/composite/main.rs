//! `thiessen composite`.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
pub mod common;

mod chains;
mod columns;
mod directions;
mod domains;
mod grades;
mod properties;
mod template;
mod validation;

use std::f64::consts::PI;

use common::{Run, Scratch, assert_all_close, assert_close};
use serde_json::json;

const RUN: &str = "composite collars.csv --assays assays.csv --value au -o out.csv";
const COLLARS: &str = "hole,x,y,z\nA,0,0,100\nB,50,0,100\n";

/// Two holes, of which A has an interval that is not assayed.
fn tables() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("collars.csv", "hole,x,y,z,rig\nA,100,200,50,7\nB,300,200,40,8\n");
    scratch
        .write("assays.csv", "hole,from,to,au,rock\nA,0,3,2,ox\nA,3,4,6,ore\nA,4,6,,ore\nA,6,8,0,ore\nB,0,60,1,ox\n");
    scratch
}

/// Composites `au` on a local grid, from these tables.
fn run(collars: &str, assays: &str, options: &str) -> (Scratch, Run) {
    let scratch = Scratch::new();
    scratch.write("collars.csv", collars).write("assays.csv", assays);
    let run = again(&scratch, options);
    (scratch, run)
}

fn again(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("{RUN} --crs local --overwrite {options}"))
}

#[test]
fn whole_holes_are_weighted_by_assayed_length_and_keep_their_attributes() {
    let scratch = tables();
    assert_eq!(scratch.run(&format!("{RUN} --crs local")).succeeds().prints("Taken as vertical").stderr, "");
    let out = scratch.csv("out.csv");
    assert_eq!([out.texts("hole"), out.texts("rig")], [["A", "B"], ["7", "8"]]);
    assert_eq!(["au", "length", "depth_to"].map(|name| out.numbers(name)), [[2.0, 1.0], [6.0, 60.0], [8.0, 60.0]]);
    assert_eq!(["x", "y", "z"].map(|name| out.numbers(name)), [[100.0, 300.0], [200.0, 200.0], [46.0, 10.0]]);
}

#[test]
fn runs_have_a_fixed_length_and_short_ones_can_go() {
    let scratch = tables();
    scratch.run(&format!("{RUN} --crs local --length 25 --min-length 8")).succeeds().warns("--min-length: 1 composite");
    let out = scratch.csv("out.csv");
    assert_eq!([out.numbers("depth_from"), out.numbers("length")], [[0.0, 25.0, 50.0], [25.0, 25.0, 10.0]]);
}

#[test]
fn a_rock_code_picks_its_intervals() {
    let scratch = tables();
    scratch.run(&format!("{RUN} --crs local --where Rock=ORE")).warns("no assayed interval to composite: B");
    let out = scratch.csv("out.csv");
    assert_eq!(["au", "depth_from", "length"].map(|name| out.numbers(name)), [[2.0], [3.0], [3.0]]);
    scratch.run(&format!("{RUN} --crs local --where rock=coal --overwrite")).fails("column \"rock\" holds ore, ox");
}

#[test]
fn either_sign_of_dip_points_down_unless_told_otherwise() {
    let radius = 120.0 / PI;
    let (across, down) = (radius * (1.0 - 0.5f64.sqrt()), radius * 0.5f64.sqrt());
    for (dip, option, said, rise) in [
        (-90, "", "negative down", -down),
        (90, "", "positive down", -down),
        (90, "--dips negative-down", "dip is \"DIP\"", down),
    ] {
        let scratch = tables();
        scratch.write("surveys.csv", format!("BHID,AT,AZ,DIP\nA,0,0,{dip}\nB,0,180,{dip}\nB,60,180,0\n"));
        scratch.run(&format!("{RUN} --crs local --surveys surveys.csv {option}")).succeeds().prints(said);
        let out = scratch.csv("out.csv");
        let of_b = ["x", "y", "z", "vertical"].map(|name| out.numbers(name)[1]);
        assert_all_close(&of_b, &[300.0, 200.0 - across, 40.0 + rise, radius], 1e-12);
    }
}

#[test]
fn unusual_columns_are_asked_for_and_can_be_named() {
    let scratch = tables();
    scratch.write("assays.csv", "tag,upper,lower,au\nA,0,2,3\nB,0,2,5\n");
    scratch.run(&format!("{RUN} --crs local")).fails("--from").says("--to");
    scratch.run(&format!("{RUN} --crs local --hole tag --from upper --to lower")).succeeds();
    assert_eq!(scratch.csv("out.csv").numbers("au"), [3.0, 5.0]);
}

#[test]
fn holes_missing_from_a_table_are_listed() {
    let scratch = tables();
    scratch.write("collars.csv", "hole,x,y,z\nA,0,0,0\nC,9,9,9\n");
    scratch.write("surveys.csv", "hole,depth,azimuth,dip\nC,0,0,-90\n");
    let summary = scratch.summary(&format!("{RUN} --crs local --surveys surveys.csv"));
    let remark = |hole, remark| json!({"hole": hole, "remark": remark});
    assert_eq!(
        summary["holes"],
        json!([remark("B", "no_collar"), remark("C", "no_assays"), remark("A", "no_surveys")])
    );
    assert_eq!(summary["warnings"].as_array().unwrap().len(), 3);
}

#[test]
fn hole_names_that_look_like_numbers_stay_apart() {
    let scratch = Scratch::new();
    scratch.write("collars.csv", "bhid,x,y,z\n1.1,0,0,0\n1.10,9,9,0\n007,5,0,0\n");
    scratch.write("assays.csv", "bhid,from,to,au\n1.1,0,1,1\n1.10,0,1,2\n007,0,1,3\n");
    scratch.run(&format!("{RUN} --crs local")).succeeds();
    let out = scratch.csv("out.csv");
    assert_eq!((out.texts("bhid"), out.numbers("au")), (vec!["1.1", "1.10", "007"], vec![1.0, 2.0, 3.0]));
}

#[test]
fn a_hole_from_a_collar_in_degrees_moves_by_metres() {
    let scratch = Scratch::new();
    scratch.write("collars.csv", "hole,longitude,latitude,rl,azimuth,dip\nA,20,0,300,90,-60\n");
    scratch.write("assays.csv", "hole,from,to,au\nA,0,400,1\n").run(RUN).succeeds();
    let out = scratch.csv("out.csv");
    assert_close((out.numbers("x")[0] - 20.0).to_radians() * 6_378_137.0, 100.0, 1e-5);
    assert_close(out.numbers("z")[0], 300.0 - 100.0 * 3f64.sqrt(), 1e-12);
}

#[test]
fn depths_follow_the_unit_of_the_crs_unless_one_is_given() {
    const METRES: f64 = 100.0 * 3937.0 / 1200.0;
    for (option, east) in [("", 100.0), (" --depth-unit m", METRES), ("+5703", METRES)] {
        let scratch = Scratch::new();
        scratch.write("collars.csv", "hole,x,y,z,azimuth,dip\nA,1000000,200000,0,90,-60\n");
        scratch.write("assays.csv", "hole,from,to,au\nA,0,400,1\n");
        scratch.run(&format!("{RUN} --crs EPSG:2263{option}")).succeeds();
        assert_close(scratch.csv("out.csv").numbers("x")[0] - 1e6, east, 1e-9);
    }
}

#[test]
fn look_alike_codes_other_units_and_dips_without_azimuths_are_pointed_out() {
    let scratch = tables();
    scratch.write("collars.csv", "hole,x,y,z,dip\nA,400100,6600200,50,-60\n");
    scratch.write("assays.csv", "hole,from (ft),to (ft),au,rock\nA,0,10,1,ORE\nA,10,20,9,ore\n");
    let run = scratch.run(&format!("{RUN} --crs EPSG:28351 --where rock=ORE"));
    run.warns("similar code \"ore\"").warns("give --depth-unit").warns("a dip but no azimuth");
}
