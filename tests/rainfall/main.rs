//! `thiessen rainfall`.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
pub mod common;
mod corrections;
mod maxima;
mod methods;

use common::{Scratch, assert_all_close, assert_close};

const GAP: f64 = f64::NAN;
const RUN: &str = "rainfall gauges.csv --extent 0,0,100,100 --crs local -o out.csv --overwrite";
const WIDE: &str = "date,A,B,C\n2024-01-30,10,20,30\n2024-01-31,10,,30\n2024-02-01,,,\n2024-02-02,,,5\n";
/// B's ground goes to A and C, who then meet halfway.
const REDRAWN: [f64; 4] = [22.0, 20.0, GAP, 5.0];

/// Three gauges in a row, whose strips are 0.2, 0.4 and 0.4 of the square.
fn valley(series: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("gauges.csv", "id,x,y,annual\nA,10,50,100\nB,30,50,\nC,90,50,300\n").write("rain.csv", series);
    scratch
}

fn means(scratch: &Scratch, options: &str) -> Vec<f64> {
    scratch.run(&format!("{RUN} {options}")).succeeds();
    scratch.csv("out.csv").numbers("mean")
}

#[test]
fn a_column_named_variable_may_name_the_gauges() {
    let scratch = valley("date,variable,value\n2024-01-30,A,10\n2024-01-30,B,20\n2024-01-30,C,30\n");
    assert_all_close(&means(&scratch, "--series rain.csv"), &[22.0], 1e-12);
}

#[test]
fn the_summary_names_the_records_clock() {
    let scratch = valley("time,A\n2024-03-31T01:00+01:00,1\n2024-03-31T03:00+02:00,2\n2024-03-31T04:00+02:00,3\n");
    assert_eq!(scratch.summary(&format!("{RUN} --series rain.csv --step 1h"))["utc_offset"], "+01:00");
    assert!(valley(WIDE).summary(&format!("{RUN} --series rain.csv"))["utc_offset"].is_null());
}

#[test]
fn each_rule_for_gaps_has_its_own_answer() {
    let scratch = valley(WIDE);
    let cases = [
        ("", REDRAWN),
        ("--missing rescale", [22.0, 70.0 / 3.0, GAP, 5.0]),
        ("--missing skip", [22.0, GAP, GAP, GAP]),
        ("--min-coverage 50%", [22.0, 20.0, GAP, GAP]),
        ("--method mean", [20.0, 20.0, GAP, 5.0]),
        ("--distance constrained", REDRAWN),
    ];
    for (options, expected) in cases {
        assert_all_close(&means(&scratch, &format!("--series rain.csv {options}")), &expected, 1e-9);
    }
}

#[test]
fn every_layout_gives_the_same_series() {
    let scratch = valley("station;Datum;mm\nC;02.02.2024;5\nA;30.01.2024;10,0\nA;31.01.2024;10\nB;30.01.2024;20\n");
    scratch.write("more.csv", "year,month,day,B,C\n2024,1,30,20,30\n2024,1,31,-9999,30\n2024,2,1,NA,\n");
    assert_all_close(&means(&scratch, "--series rain.csv --series more.csv"), &REDRAWN, 1e-9);
    assert_eq!(scratch.csv("out.csv").texts("time"), ["2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"]);

    scratch.write("daily/A.csv", "date,rain\n2024-01-30,10\n2024-01-31,10\n");
    scratch.write("daily/daily_B_2024.csv", "date,rain\n2024-01-30,20\n2024-02-01,\n");
    scratch.write("daily/C.txt", "date\train\n1/30/2024\t30\n1/31/2024\t30\n2/2/2024\t5\n");
    assert_all_close(&means(&scratch, "--series daily"), &REDRAWN, 1e-9);
}

#[test]
fn one_column_is_averaged_among_the_gauges_that_have_it() {
    assert_all_close(&means(&valley(""), "--value annual"), &[200.0], 1e-9);
}

#[test]
fn weights_alone_need_no_readings() {
    let scratch = valley("");
    let summary = scratch.summary("rainfall gauges.csv --extent 0,0,100,100 --crs local --weights w.csv");
    assert_eq!(scratch.csv("w.csv").numbers("weight"), [0.2, 0.4, 0.4]);
    let result = &summary["results"][0];
    assert!([&summary["gauges_with_readings"], &result["mean"], &result["naive_mean"]].iter().all(|it| it.is_null()));
    scratch.run("rainfall gauges.csv --extent 0,0,100,100 --crs local --weights v.csv -o map.svg").succeeds();
    assert!(scratch.text("map.svg").contains("Gauge weights"));
    scratch.run(&format!("{RUN} --weights w.csv")).is_misuse("--series");
    scratch.run(RUN).is_misuse("--series");
}

#[test]
fn traces_are_zero_and_negatives_missing_unless_allowed() {
    let scratch = valley("date,A,B,C\n2024-01-01,T,<0.1,10\n2024-01-02,-5,-999,15\n");
    assert_all_close(&means(&scratch, "--series rain.csv"), &[4.0, 15.0], 1e-9);
    assert_all_close(&means(&scratch, "--series rain.csv --allow-negative"), &[4.0, 5.0], 1e-9);
}

#[test]
fn strangers_on_either_side_are_listed() {
    let run = valley("date,A,C,Z\n2024-01-01,1,2,3\n").run(&format!("{RUN} --series rain.csv"));
    run.warns("without readings: B").warns("without a gauge are left out: Z");
}

#[test]
fn doubtful_dates_and_conflicting_readings_stop_the_run() {
    let scratch = valley("date,A,B,C\n01/02/2024,1,1,1\n05/03/2024,2,2,2\n");
    scratch.run(&format!("{RUN} --series rain.csv")).fails("--date-format");
    means(&scratch, "--series rain.csv --date-format mdy");
    assert_eq!(scratch.csv("out.csv").texts("time"), ["2024-01-02", "2024-05-03"]);

    let scratch = valley("gauge,date,rain\nA,2024-01-01,1\nA,2024-01-01,2\n");
    scratch.run(&format!("{RUN} --series rain.csv")).fails("two readings").says("line 3");
    assert_eq!(scratch.files(), ["gauges.csv", "rain.csv"]);
}

#[test]
fn triangles_reproduce_a_sloping_field() {
    let scratch = valley("date,A,B,C,D\n2024-01-01,0,40,60,20\n");
    scratch.write("gauges.csv", "id,x,y\nA,-100,-100\nB,300,-100\nC,300,100\nD,-100,100\n");
    // The field is 20 + (x + y) / 10, and the square's middle is at (50, 50).
    assert_all_close(&means(&scratch, "--series rain.csv --method triangles"), &[30.0], 1e-9);
}

#[test]
fn further_tables_account_for_every_gap() {
    let scratch = valley(WIDE);
    means(&scratch, "--series rain.csv --weights w.csv --coverage c.csv --totals t.csv --filled f.csv");
    let (weights, coverage) = (scratch.csv("w.csv"), scratch.csv("c.csv"));
    assert_eq!([weights.numbers("weight"), weights.numbers("time_weight")], [[0.2, 0.4, 0.4], [0.0, 1.0, 0.0]]);
    assert_eq!(coverage.numbers("coverage"), [1.0, 0.6, 0.0, 0.4]);
    assert_eq!(coverage.texts("gauge_ids"), ["A;B;C", "A;C", "", "C"]);
    let totals = scratch.csv("t.csv");
    assert_eq!([totals.numbers("total"), totals.numbers("missing")], [[42.0, 5.0], [29.0, 28.0]]);
    assert_eq!(totals.texts("complete"), ["false", "false"]);
    // A is a third as far from B as C is, so it counts nine times as much.
    let filled = scratch.csv("f.csv");
    assert_all_close(&filled.numbers("B"), &[20.0, 12.0, GAP, 5.0], 1e-9);
    assert_eq!(filled.texts("B_filled"), ["false", "true", "false", "true"]);
}

#[test]
fn each_day_of_nested_catchments_matches_that_days_polygons() {
    let scratch = Scratch::new();
    scratch.copy_fixtures("rainfall");
    let zones = "-b catchments.geojson --zone name";
    scratch.run(&format!("rainfall gauges.csv --series rain.csv {zones} -o areal.csv")).succeeds();
    let (gauges, rain, areal) = (scratch.csv("gauges.csv"), scratch.csv("rain.csv"), scratch.csv("areal.csv"));
    let gappy = (0..rain.rows.len()).filter(|&day| rain.rows[day].iter().any(String::is_empty));
    for day in gappy.filter(|&day| areal.numbers("upper")[day] > 0.0) {
        let row = |gauge: &Vec<String>| format!("{},{}\n", gauge.join(","), rain.texts(&gauge[0])[day]);
        scratch.write("day.csv", format!("id,x,y,mm\n{}", gauges.rows.iter().map(row).collect::<String>()));
        for result in scratch.summary(&format!("polygons day.csv {zones} --value mm"))["results"].as_array().unwrap() {
            assert_close(areal.numbers(result["zone"].as_str().unwrap())[day], result["mean"].as_f64().unwrap(), 1e-9);
        }
    }
}

#[test]
fn nested_catchments_keep_their_polygons_in_another_crs() {
    let scratch = Scratch::new();
    scratch.copy_fixtures("rainfall");
    let zones = "-b catchments.geojson --zone name";
    scratch.run(&format!("rainfall gauges.csv {zones} --polygons p.geojson --output-crs EPSG:4326")).succeeds();
    let back = scratch.summary("polygons gauges.csv --crs EPSG:32632 -b p.geojson --zone zone");
    let areas = [0, 1].map(|zone| back["results"][zone]["area"].as_f64().unwrap());
    assert_all_close(&areas, &[149.5e6, 347e6], 1e-5);
}

#[test]
fn a_network_round_the_globe_is_averaged_on_the_sphere() {
    let scratch = valley("year,N,S\n2020,100,300\n2021,100,\n");
    scratch.write("gauges.csv", "id,lon,lat\nN,20,40\nS,20,-40\n");
    let summary = scratch.summary("rainfall gauges.csv --series rain.csv --extent -180,-90,180,90 -o out.csv");
    assert_eq!(summary["work_crs"], "sphere");
    assert_all_close(&scratch.csv("out.csv").numbers("mean"), &[200.0, 100.0], 1e-6);
}

#[test]
fn gauges_on_other_clocks_are_pointed_out() {
    let hours: String = (0..48).map(|hour| format!("A,2024-01-0{} {}:00,1\n", 1 + hour / 24, hour % 24)).collect();
    let scratch = valley(&format!("gauge,time,mm\n{hours}B,2024-01-01 09:00,24\nB,2024-01-02 09:00,24\n"));
    scratch.run(&format!("{RUN} --series rain.csv")).warns("B (1 day)");

    let days: String = (1..4).map(|day| format!("A,2024-01-0{day} 07:00,1\nB,2024-01-0{day} 09:00,1\n")).collect();
    valley(&format!("gauge,time,mm\n{days}")).run(&format!("{RUN} --series rain.csv")).fails("would count twice");
}

#[test]
fn a_month_is_not_taken_for_a_numbered_gauge() {
    let scratch = valley("id,year,1,2,3\n1,2020,5,6,7\n2,2020,8,9,10\n");
    scratch.write("gauges.csv", "id,x,y\n1,25,50\n2,75,50\n");
    scratch.run(&format!("{RUN} --series rain.csv")).fails("both its headings and one of its columns");
    for (name, rain) in [("gauge_1", 10), ("gauge_2", 20), ("gauge_77_2024_2", 500)] {
        scratch.write(&format!("daily/{name}.csv"), format!("date,rain\n2024-02-01,{rain}\n"));
    }
    scratch.run(&format!("{RUN} --series daily")).warns("left out: gauge_77_2024_2.csv");
    assert_eq!(scratch.csv("out.csv").numbers("mean"), [15.0]);
}

#[test]
fn readings_of_different_kinds_are_not_averaged_together() {
    let run = format!("{RUN} --series rain.csv");
    valley("id,date,element,value\nA,2024-01-30,PRCP,10\nC,2024-01-30,TMAX,30\n").run(&run).fails("\"TMAX\" are mixed");
    valley("date,unit,A,C\n2024-01-30,mm,10,30\n2024-01-31,in,1,1\n").run(&run).fails("\"in\" are mixed");

    let alike = valley("id,date,unit,value\nA,2024-01-30,mm,10\nB,2024-01-30,in,\nC,2024-01-30,MM,30\n");
    assert_all_close(&means(&alike, "--series rain.csv"), &[20.0], 1e-9);
}

#[test]
fn excels_24_00_is_the_next_midnight() {
    let times = |rows: &[[f64; 2]]| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet().write_row(0, 0, ["date", "time", "A"]).unwrap();
        let [date, clock] = ["yyyy-mm-dd", "h:mm"].map(|code| rust_xlsxwriter::Format::new().set_num_format(code));
        for (row, [day, time]) in (1..).zip(rows) {
            sheet.write_with_format(row, 0, *day, &date).unwrap().write_with_format(row, 1, *time, &clock).unwrap();
            sheet.write(row, 2, 1.5).unwrap();
        }
        let scratch = valley("");
        scratch.write("rain.xlsx", book.save_to_buffer().unwrap());
        assert_eq!(means(&scratch, "--series rain.xlsx"), vec![1.5; rows.len()]);
        scratch.csv("out.csv").texts("time").join(" ")
    };
    let evening = times(&[[45292.0, 0.75], [45292.0, 1.0], [45293.0, 0.25]]);
    assert_eq!(evening, "2024-01-01T18:00:00 2024-01-02T00:00:00 2024-01-02T06:00:00");
    assert_eq!(times(&[[45292.0, 1.0], [45293.0, 0.5]]), "2024-01-02T00:00:00 2024-01-02T12:00:00");
    assert_eq!(times(&[[45292.0, 1.0], [45293.0, 1.0]]), "2024-01-02 2024-01-03");
}
