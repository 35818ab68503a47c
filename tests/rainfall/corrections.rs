//! Long-term depths and heights.

use super::*;

const GAUGES: &str = "id,x,y,normal,level\nA,10,50,500,100\nB,30,50,1000,300\nC,90,50,2000,700\n";
const HEIGHTS: &str = "--series rain.csv --dem dem.asc";

/// Ten columns of pixels that rise from 50 m in the west to 950 m, so a strip's mean height is ten times its middle.
fn hillside(row: &str) -> Scratch {
    let scratch = valley(WIDE);
    let grid =
        format!("ncols 10\nnrows 10\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -1\n{}", row.repeat(10));
    scratch.write("gauges.csv", GAUGES).write("dem.asc", grid);
    scratch
}

fn slope() -> Scratch {
    hillside("50 150 250 350 450 550 650 750 850 950\n")
}

/// Nested, with long-term depths.
fn basins(scratch: &Scratch, normals: [&str; 2]) {
    let rows = format!(
        "\"POLYGON((0 0,100 0,100 100,0 100,0 0))\",all,{}\n\"POLYGON((0 0,40 0,40 100,0 100,0 0))\",west,{}\n",
        normals[0], normals[1]
    );
    scratch.write("basins.csv", format!("wkt,name,map\n{rows}"));
}

#[test]
fn each_gauge_is_scaled_by_its_catchments_depth_over_its_own() {
    let scratch = slope();
    basins(&scratch, ["1000", "999"]);
    let run =
        "rainfall gauges.csv -b basins.csv --crs local --series rain.csv --index normal,map --overwrite -o out.csv";
    let summary = scratch.summary(&format!("{run} --zone name --weights w.csv"));
    assert_all_close(&scratch.csv("out.csv").numbers("all"), &[18.0, 17.5, GAP, 2.5], 1e-12);
    assert_all_close(&scratch.csv("out.csv").numbers("west"), &[19.98, 19.98, GAP, 2.4975], 1e-12);
    assert_all_close(&scratch.csv("w.csv").numbers("factor"), &[2.0, 1.0, 0.5, 1.998, 0.999], 1e-12);
    assert_eq!(summary["results"][0]["uncorrected_total"], 47.0);
    scratch.run(&format!("{run} --zone name --outside drop")).succeeds();
    assert_all_close(&scratch.csv("out.csv").numbers("west"), &[19.98, 19.98, GAP, GAP], 1e-12);

    scratch.run(run).fails("parts of one catchment have long-term depths of 1000 and 999");
    basins(&scratch, ["1000", ""]);
    scratch.run(&format!("{run} --zone name")).fails("line 3").says("no long-term depth");
    basins(&scratch, ["40", "40"]);
    scratch.run(run).warns("multiplies A by 0.08");
}

#[test]
fn only_a_gauge_that_counts_needs_a_depth_or_a_height() {
    let scratch = slope();
    scratch
        .write("gauges.csv", format!("{GAUGES}D,900,50,,\n"))
        .write("rain.csv", "date,A,B,C,D\n2024-01-01,5,10,20,1\n");
    assert_all_close(&means(&scratch, "--series rain.csv --index normal,1000"), &[10.0], 1e-12);
    scratch.run(&format!("{RUN} {HEIGHTS} --gradient 5")).succeeds();
    scratch.run(&format!("{RUN} --series rain.csv --index normal,1000 --method idw")).fails("for 1 gauge: D");
    scratch.write("rain.csv", "date,A,B,C,D\n2024-01-01,5,10,20,1\n2024-01-02,,,,1\n");
    scratch.run(&format!("{RUN} {HEIGHTS} --gradient 5")).fails("--gradient finds no height for 1 gauge: D");
    // It has no weight in the full network, but stands in on the second day.
    scratch.write("gauges.csv", format!("{GAUGES}D,900,50,40,7000\n"));
    scratch.run(&format!("{RUN} --series rain.csv --index normal,1000")).warns("multiplies D by 25");
    scratch.run(&format!("{RUN} {HEIGHTS} --gradient 5 --z level")).warns("multiplies D by 0");
}

#[test]
fn the_height_follows_the_polygon_as_gauges_drop_out() {
    let scratch = slope();
    // The strips are at 100, 400 and 800 m. Without B they are at 250 and 750 m, and C's alone at 500 m.
    let redrawn = [2.0 + 8.8 + 13.2, 5.75 + 15.75, GAP, 4.0];
    let cases = [
        ("", redrawn),
        ("--distance constrained", redrawn),
        ("--outside drop", redrawn),
        ("--missing rescale", [24.0, (2.0 + 13.2) / 0.6, GAP, 5.5]),
        ("--min-coverage 50%", [24.0, 21.5, GAP, GAP]),
        ("--method mean", [(10.0 + 22.0 + 33.0) / 3.0, 21.5, GAP, 4.0]),
    ];
    for (options, expected) in cases {
        assert_all_close(&means(&scratch, &format!("{HEIGHTS} --gradient 10% --z level {options}")), &expected, 1e-9);
    }
    // The factor stops at zero.
    assert_close(means(&scratch, &format!("{HEIGHTS} --gradient 60 --z level"))[3], 0.0, 0.0);

    let summary = scratch.summary(&format!("{RUN} {HEIGHTS} --gradient 10 --weights w.csv --polygons p.csv"));
    assert_all_close(&scratch.csv("w.csv").numbers("gauge_height"), &[150.0, 350.0, 950.0], 1e-12);
    assert_all_close(&scratch.csv("p.csv").numbers("mean_height"), &[100.0, 400.0, 800.0], 1e-12);
    assert_close(summary["results"][0]["uncorrected_mean"].as_f64().unwrap(), 47.0 / 3.0, 1e-11);
}

#[test]
fn no_gradient_and_equal_depths_change_nothing() {
    let scratch = slope();
    scratch.write("gauges.csv", "id,x,y,normal\nA,13,41,777\nB,37,77,777\nC,91,29,777\n");
    for method in ["thiessen", "mean", "triangles", "idw"] {
        let gradient = if ["thiessen", "mean"].contains(&method) { "--gradient 0" } else { "" };
        let [plain, corrected] =
            ["--series rain.csv".into(), format!("{HEIGHTS} {gradient} --index normal,777")].map(|options| {
                scratch.run(&format!("{RUN} --method {method} {options}")).succeeds();
                scratch.text("out.csv")
            });
        assert_eq!(plain, corrected);
    }
}

#[test]
fn a_gauge_that_moved_has_the_height_and_depth_of_each_place() {
    let scratch = slope();
    let rows = "station,date,lon,lat,rain,level,normal\n\
                A,2024-01-01,10,50,10,100,500\nA,2024-01-02,70,50,10,700,2000\nA,2024-01-03,70,50,20,700,2000\n";
    scratch.write("rain.csv", rows.replace("lon,lat", "x,y"));
    let run = "rainfall --series rain.csv --value rain --extent 0,0,100,100 --crs local --overwrite -o out.csv";
    for (options, expected) in [
        ("--dem dem.asc --gradient 10 --z level", [14.0, 8.0, 16.0]),
        ("--dem dem.asc --gradient 10", [13.5, 7.5, 15.0]),
        ("--index normal,1000", [20.0, 5.0, 10.0]),
    ] {
        scratch.run(&format!("{run} {options}")).warns("1 gauge moved");
        assert_all_close(&scratch.csv("out.csv").numbers("mean"), &expected, 1e-12);
    }
}

#[test]
fn the_grid_alone_shows_the_ground_above_the_gauges_and_their_gradient() {
    let scratch = slope();
    // Rain is 10 + height / 50 on each day, and so 16 at the gauges' mean height of 300 m.
    scratch.write("gauges.csv", "id,x,y,level\nA,10,50,100\nB,30,50,300\nC,50,50,500\n");
    scratch.write("rain.csv", "date,A,B,C\n2024-01-01,12,16,20\n2024-01-02,120,,200\n2024-01-03,,,90\n");
    let run = scratch.run(&format!("{RUN} {HEIGHTS} --z level --json"));
    let summary = run.warns("50.0% of the catchment lies above its highest gauge (C, at 500 m), up to 950 m").json();
    assert_eq!(summary["suggested_gradient"], 12.5);
    assert_eq!(summary["heights"][0]["mean_height"], 500.0);
    assert!(summary["results"][0]["uncorrected_mean"].is_null());
    let west = format!("{} {HEIGHTS} --z level --outside drop", RUN.replace("100,100", "40,100"));
    assert!(scratch.summary(&west)["suggested_gradient"].is_null());
    scratch.write("gauges.csv", "id,x,y\nA,10,50\nB,30,50\nC,95,50\n");
    assert!(!scratch.run(&format!("{RUN} {HEIGHTS}")).succeeds().stderr.contains("above"));
}

#[test]
fn faults_of_the_grid_and_its_units_are_named() {
    let run = format!("{RUN} {HEIGHTS} --gradient 10 --z level");
    let scratch = hillside("-1 -1 250 350 450 550 650 750 850 -1\n");
    scratch.run(&run).warns("it has no data for 30.0% of the catchment");
    assert_close(scratch.csv("out.csv").numbers("mean")[0], 2.0 + 8.8 + 12.6, 1e-12);
    hillside("-1 -1 -1 -1 -1 -1 650 750 850 950\n").run(&run).fails("no data for 60.0%");
    hillside("0 0 250 350 450 550 650 750 850 950\n").run(&run).warns("heights of 0 taken as measured");

    let scratch = slope();
    scratch.run(&format!("{run} --z-unit ft")).warns("as if their units differed");
    scratch.run(&format!("{run} --z-unit ft --dem-unit ft")).succeeds();
    assert_close(scratch.csv("out.csv").numbers("mean")[0], 22.0 + 2.0 * 0.3048, 1e-12);
    scratch.run(&format!("{run} --dem-unit km")).fails("higher than any land");
    scratch.run(&format!("{RUN} {HEIGHTS} --dem-unit km")).warns("higher than any land");
    scratch.write("odd.csv", GAUGES.replace("300\n", "9999\n"));
    scratch.run(&run.replace("gauges.csv", "odd.csv")).warns("no land is that high or low: B").says("grid's height");
    scratch.run(&format!("{run} --index normal,1000")).warns("those count twice");
    scratch.run(&run.replace("0,0,100,100", "101,0,200,100")).fails("it covers no catchment");
    scratch.run(&run.replace("dem.asc", "gauges.csv")).fails("it is not a grid of heights");
    scratch.run(&format!("{run} --report dem.asc")).fails("dem.asc");
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let scratch = slope();
    for (options, words) in [
        ("--gradient 5", "--gradient needs --dem"),
        ("--z level", "--z needs --dem"),
        ("--dem dem.asc --gradient 5 --method idw", "--gradient cannot be used with --method idw"),
        ("--dem dem.asc --gradient 5 --method triangles", "--gradient cannot be used with --method triangles"),
        ("--dem dem.asc --gradient nan", "--gradient must be a number"),
        ("--index normal", "--index takes two names"),
        ("--index normal,map", "--index needs a --boundary"),
        ("--index normal,900 --allow-negative", "--index cannot be used with --allow-negative"),
        ("--power 3", "--power needs --method idw or --validate"),
        ("--method idw --power 0", "--power must be above 0"),
        ("--method idw --radius 40", "--method idw cannot be used with --radius"),
        ("--validate v.csv --anisotropy 30,2", "--validate cannot be used with"),
        ("--validate v.csv --method mean", "--validate has no errors for --method mean"),
        ("--validate-all", "--validate-all needs --validate"),
        ("--maxima m.csv", "--maxima needs --durations"),
        ("--durations 1d", "--durations needs --maxima"),
        ("--maxima m.csv --durations 1.5d", "\"1.5d\" in --durations"),
        ("--maxima m.csv --durations 1d --period month", "--period month needs --totals"),
        ("--period year", "--period needs --totals"),
    ] {
        scratch.run(&format!("{RUN} --series rain.csv {options}")).is_misuse(words);
    }
    assert_eq!(scratch.files(), ["dem.asc", "gauges.csv", "rain.csv"]);
}
