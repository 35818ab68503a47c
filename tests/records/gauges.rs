//! The gauges themselves: their names, places, moves and records.

use crate::common::{Scratch, assert_all_close};
use crate::{GAP, RUN, gives, network, wide};

#[test]
fn weights_name_the_gauges_by_any_column_of_names() {
    let scratch = Scratch::new();
    for heading in ["Name_EN", "Pluviomètre"] {
        scratch.write("gauges.csv", format!("kind,{heading},x,y,P\ndaily,Alder,20,50,800\ndaily,Birch,60,50,1000\n"));
        gives(&scratch, "--value P --weights w.csv", &[920.0]);
        assert_eq!(scratch.csv("w.csv").texts("gauge"), ["Alder", "Birch"]);
    }
}

#[test]
fn zero_and_zero_is_no_place_unless_gauges_surround_it() {
    let scratch = Scratch::new();
    let weights = |gauges: &str, options: &str, warning: &str| {
        scratch.write("gauges.csv", format!("id,lat,lon\n{gauges}Z,0,0\n"));
        scratch
            .run(&format!("rainfall gauges.csv --extent=-8,1,8,9 --weights w.csv --overwrite {options}"))
            .warns(warning);
        scratch.csv("w.csv").texts("gauge").join("")
    };
    assert_eq!(weights("A,5,-5\nB,6,5\n", "", "left out 1 gauge at 0, 0"), "AB");
    assert_eq!(weights("A,5,-5\nB,6,5\n", "--nodata none", ""), "ABZ");
    assert_eq!(weights("A,5,-5\nB,-1,5\n", "", "taken as being there"), "ABZ");
}

#[test]
fn a_gauge_that_moved_is_one_gauge_with_full_coverage() {
    let scratch = Scratch::new();
    let gauges =
        "id,x,y,start,end\nA,25,50,2000-01-01,2021-01-01\nB,75,50,,\nA,5,50,2021-01-02,2021-01-03\nA,1,1,2030-01-01,\n";
    scratch
        .write("gauges.csv", gauges)
        .write("rain.csv", wide(&["A", "B"], &[vec![10.0; 4], vec![0.0, 0.0, GAP, 1.0]]));
    let options = "--series rain.csv --weights w.csv --coverage c.csv";
    gives(&scratch, options, &[5.0, 4.0, 10.0, 1.0]).says("1 gauge moved: A").says("the first A at 2021-01-04");
    assert_all_close(&scratch.csv("c.csv").numbers("coverage"), &[1.0, 1.0, 0.4, 1.0], 1e-9);
    assert_eq!(scratch.csv("c.csv").texts("gauge_ids"), ["B;A", "B;A", "A", "B"]);
    assert_all_close(&scratch.csv("w.csv").numbers("weight"), &[0.6, 0.4], 1e-9);
    gives(&scratch, "--series rain.csv --missing skip", &[5.0, 4.0, GAP, 1.0]);
    gives(&scratch, "--series rain.csv --where id=A", &[10.0, 10.0, 10.0, GAP]);
    scratch.write("gauges.csv", gauges.replace("2021-01-02", "2020-06-01"));
    scratch.run(&format!("{RUN} --series rain.csv")).fails("that do not overlap");
}

#[test]
fn positions_in_the_readings_stand_in_for_the_gauges_and_may_change() {
    let scratch = Scratch::new();
    scratch.write(
        "all.csv",
        "site,x,y,date,P\nA,25,50,2021-01-01,10\nA,5,50,2021-01-02,10\nB,75,50,2021-01-01,0\nB,75,50,2021-01-02,0\n",
    );
    for inputs in ["--series all.csv", "all.csv", "all.csv --series ./all.csv"] {
        scratch.run(&format!("rainfall {inputs} --extent 0,0,100,100 -o out.csv --overwrite")).warns("1 gauge moved");
        assert_eq!(scratch.csv("out.csv").numbers("mean"), [5.0, 4.0]);
    }
    scratch.write("mill.csv", "Station Name: MILL\nLatitude:52.1  ,Longitude: -8.2\n\ndate,rain\n2021-01-01,3\n");
    scratch.run("rainfall --series mill.csv --extent=-9,52,-8,53 --weights w.csv").succeeds();
    assert_eq!(scratch.csv("w.csv").texts("gauge"), ["MILL"]);
    scratch
        .write("bare.csv", "date,A\n2021-01-01,3\n")
        .run("rainfall --series bare.csv")
        .fails("do not say where their gauges are");
}

#[test]
fn the_gauge_table_and_the_report_show_each_record() {
    let scratch = network(&["A", "B", "C"]);
    scratch.write("rain.csv", wide(&["A", "B"], &[vec![GAP, 4.0, GAP, 2.0], vec![9.0, 1.0, 0.0, 2.0]]));
    gives(&scratch, "--series rain.csv --unit mm --gauge-table g.csv --report r.html", &[9.0, 2.0, 0.0, 2.0]);
    let rows = ["A,2021-01-02,2021-01-04,0.5,6.0,4.0,2.0", "B,2021-01-01,2021-01-04,0.0,12.0,9.0,0.5", "C,,,1.0,,,"];
    assert_eq!(scratch.csv("g.csv").rows.iter().map(|row| row.join(",")).collect::<Vec<_>>(), rows);
    let page = scratch.text("r.html");
    assert!(page.contains("Total (mm)") && page.contains("Ratio to neighbours") && page.contains("Rain per day (mm)"));
}

#[test]
fn a_gauge_may_move_back_or_within_a_step_but_not_be_merged() {
    let scratch = Scratch::new();
    let row = |(day, x)| format!("A,{x},50,2021-01-0{day},10\nB,75,50,2021-01-0{day},0\n");
    scratch.write("all.csv", format!("site,x,y,date,P\n{}", (1..).zip([25, 5, 25]).map(row).collect::<String>()));
    scratch.run("rainfall all.csv --extent 0,0,100,100 -o out.csv").succeeds();
    assert_eq!(scratch.csv("out.csv").numbers("mean"), [5.0, 4.0, 5.0]);
    scratch.write("rain.csv", wide(&["A", "B"], &[vec![1.0; 31], vec![0.0; 31]]));
    let gauges = |x, start| format!("id,x,y,start,end\nA,25,50,,2021-01-02\nA,{x},50,{start},\nB,75,50,,\n");
    gives(scratch.write("gauges.csv", gauges(5, "2021-01-03")), "--series rain.csv --step 1month", &[12.4])
        .says("moved");
    gives(scratch.write("gauges.csv", gauges(5, "2021-01-09")), "--series rain.csv --step 1month", &[0.0])
        .says("outside the dates");
    scratch.write("gauges.csv", gauges(75, "2021-01-03"));
    scratch.run(&format!("{RUN} --series rain.csv --duplicates merge")).fails("moved to the place of another");
}

#[test]
fn the_origin_of_a_local_grid_is_a_place() {
    let scratch = Scratch::new();
    scratch.write("gauges.csv", "id,x,y,P\nA,0,0,10\nB,100,100,0\nC,101,101,0\n");
    gives(&scratch, "--value P", &[5.0]);
}

#[test]
fn readings_may_name_the_gauges_by_another_column_than_their_id() {
    let scratch = Scratch::new();
    scratch.write("gauges.csv", "abbr,station_name,height,x,y\nALD,Alder,,25,50\nBIR,Birch,440,75,50\n");
    scratch.write("rain.csv", "abbr,date,snow,rain\nALD,2021-03-01,,2\nBIR,2021-03-01,,6\n");
    gives(&scratch, "--series rain.csv", &[4.0]).says("took column \"abbr\" for the gauges' ids");
    scratch.run(&format!("{RUN} --series rain.csv --id station_name")).fails("names any of the gauges");
}
