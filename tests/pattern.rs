//! `thiessen pattern` and `thiessen simulate`, run as a user would.

#![cfg(feature = "cli")]

pub mod common;

use common::{Scratch, assert_close};
use serde_json::json;

const SQUARE: &str = "--extent 0,0,1000,1000 --crs local";
const ZONES: &str = "zone,x,y\nwest,0,0\nwest,500,0\nwest,500,1000\nwest,0,1000\n\
                     east,500,0\neast,1000,0\neast,1000,1000\neast,500,1000\n";

fn simulated(options: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("simulate {SQUARE} {options} -o points.csv")).succeeds();
    scratch
}

#[test]
fn each_process_gets_its_verdict_and_advice() {
    let cases = [
        ("--kind matern --cluster-radius 60 --cluster-size 10", "clustered", "decluster before averaging"),
        ("--kind inhibition --spacing 70", "regular", "will change little"),
        ("--kind poisson", "random", "no evidence against random"),
    ];
    for (process, verdict, words) in cases {
        let scratch = simulated(&format!("{process} --count 100"));
        for edge in ["torus", "exclude"] {
            let line = format!("pattern points.csv {SQUARE} --edge {edge} --simulations 99");
            assert_eq!(scratch.summary(&line)["verdict"], verdict);
            scratch.run(&line).succeeds().prints(words);
        }
    }
}

#[test]
fn results_hold_both_statistics_of_nine_characteristics_at_any_thread_count() {
    let scratch = simulated("--count 60");
    let line = format!("pattern points.csv {SQUARE} --simulations 39 --seed 5");
    let summary = scratch.summary(&format!("{line} --threads 1 -o tests.csv"));
    assert_eq!(summary["results"].as_array().unwrap().len(), 18);
    assert_eq!(summary["results"], scratch.summary(&format!("{line} --threads 3"))["results"]);
    assert_ne!(summary["results"], scratch.summary(&line.replace("seed 5", "seed 6"))["results"]);

    let table = scratch.csv("tests.csv");
    assert_eq!(table.texts("statistic")[16..], ["ks", "cvm", "max_deviation", "entropy", "redundancy", "chi_square"]);
    assert_eq!(table.numbers("p_value")[0], summary["results"][0]["p_value"]);
    let polygons = summary["patterns"][0]["uncut_polygons"].as_f64().unwrap();
    assert_close(table.numbers("value")[19] + table.numbers("value")[20], polygons.ln(), 1e-12);
}

#[test]
fn simulations_beyond_the_pool_are_ranked_too() {
    let scratch = Scratch::new();
    scratch.write("knot.csv", "x,y\n500,500\n501,500\n500,501\n501,502\n502,501\n");
    let summary = scratch.summary(&format!("pattern knot.csv {SQUARE} --simulations 2499"));
    assert_eq!(summary["other_measures"][0]["p_value"], 1.0 / 2500.0);
}

#[test]
fn zones_are_simulated_and_tested_apart() {
    let scratch = Scratch::new();
    scratch.write("zones.csv", ZONES);
    scratch
        .run("simulate -b zones.csv --zone zone --crs local --kind inhibition --spacing 70 --count 50 -o p.csv")
        .succeeds();
    let points = scratch.csv("p.csv");
    assert_eq!(points.rows.len(), 100);
    assert!(points.texts("zone").iter().zip(points.numbers("x")).all(|(&zone, x)| (zone == "west") == (x < 500.0)));

    let summary = scratch.summary("pattern p.csv -b zones.csv --zone zone --crs local --simulations 99");
    for (pattern, zone) in summary["patterns"].as_array().unwrap().iter().zip(["west", "east"]) {
        assert_eq!(
            [&pattern["zone"], &pattern["samples"], &pattern["verdict"]],
            [&json!(zone), &json!(50), &json!("regular")]
        );
    }
    scratch.write("west.csv", "x,y\n1,1\n200,300\n400,100\n");
    scratch
        .run("pattern west.csv -b zones.csv --zone zone --crs local --simulations 39")
        .warns("no result for zone \"east\"");
}

#[test]
fn what_is_left_out_or_weak_is_said() {
    let scratch = Scratch::new();
    scratch.write("few.csv", "id,x,y\na,0,300\nb,1000,300\nc,400,500\nd,400,500\ne,700,900\nfar,2000,0\n");
    let run = scratch.run(&format!("pattern few.csv {SQUARE} --edge torus --simulations 19"));
    let run = run.warns("outside the domain: far").says("[c, d]").says("on top of others: b");
    run.says("only 3 samples").says("fewer than 39 simulations");
    scratch.run("pattern few.csv --crs local --hull concave --simulations 39").warns("only a guide");
    scratch.run("pattern few.csv --crs local --edge torus").is_misuse("rectangle");
    scratch.run("pattern few.csv --crs local --simulations 0").is_misuse("simulations");
    scratch.run("pattern few.csv --crs local --extent 0,0,500,600").fails("3 places");
}

#[test]
fn the_report_draws_every_distribution() {
    let scratch = simulated("--count 80");
    scratch.run(&format!("pattern points.csv {SQUARE} --simulations 39 --report page.html")).succeeds();
    let page = scratch.text("page.html");
    for words in
        ["No evidence against random", "Voronoi edge", "Greatest angle", "Ripley", "Polygon sides", "Redundancy"]
    {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn points_in_degrees_are_spread_by_true_area_at_an_intensity_per_square_kilometre() {
    let scratch = Scratch::new();
    let summary = scratch.summary("simulate --extent 10,50,20,70 --crs EPSG:4326 --intensity 0.01 -o points.csv");
    let (points, area) = (scratch.csv("points.csv"), summary["results"][0]["area"].as_f64().unwrap());
    assert_close(points.rows.len() as f64, area * 1e-8, 0.03);
    let southern = points.numbers("y").iter().filter(|&&latitude| latitude < 60.0).count();
    let [south, middle, north] = [50.0_f64, 60.0, 70.0].map(|latitude| latitude.to_radians().sin());
    assert_close(southern as f64 / points.rows.len() as f64, (middle - south) / (north - south), 0.015);
}

#[test]
fn simulate_repeats_by_seed_and_refuses_options_that_do_not_fit() {
    let text = |seed: u32| simulated(&format!("--count 5 --seed {seed}")).text("points.csv");
    assert!(text(1) == text(1) && text(1) != text(2));
    let run = |options: &str| Scratch::new().run(&format!("simulate {SQUARE} {options}"));
    run("--count 5 --kind inhibition").is_misuse("needs --spacing");
    run("--count 5 --spacing 3").is_misuse("needs --kind inhibition");
    run("--count 5 --kind matern --cluster-size 2").is_misuse("--cluster-radius");
    run("--count 0").is_misuse("above zero");
    run("--intensity 1e9").is_misuse("can be drawn");
    run("--count 500 --kind inhibition --spacing 200").fails("found room");
    Scratch::new().run("simulate --count 5").is_misuse("--boundary");
}

#[test]
fn many_zones_are_listed_under_their_own_verdicts() {
    let scratch = Scratch::new();
    let corners =
        |zone: i32| [(0, 0), (99, 0), (99, 99), (0, 99)].map(|(x, y)| format!("Z{zone},{},{y}\n", 100 * zone + x));
    // A grid that fills each of the first four zones, and one that huddles in a corner of the fifth.
    let step = |zone: i32| if zone < 4 { 16 } else { 2 };
    let grid = |zone: i32| {
        (0..36).map(move |k| format!("{},{}\n", 100 * zone + 9 + k % 6 * step(zone), 9 + k / 6 * step(zone)))
    };
    scratch.write("zones.csv", format!("name,x,y\n{}", (0..5).flat_map(corners).collect::<String>()));
    scratch.write("holes.csv", format!("x,y\n{}", (0..5).flat_map(grid).collect::<String>()));
    let run = scratch.run("pattern holes.csv -b zones.csv --zone name --crs local --simulations 99").succeeds();
    run.prints("and 1 more: Verdict: regular.").prints("zone \"Z4\": Verdict: clustered.");
}
