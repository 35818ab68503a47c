//! Inverse distance and validation, as the command gives them.

use super::*;

#[test]
fn inverse_distance_has_weights_and_coverage_like_any_method() {
    let scratch = valley(WIDE);
    let found = means(&scratch, "--series rain.csv --method idw --weights w.csv --coverage c.csv --report r.html");
    let weights = scratch.csv("w.csv").numbers("weight");
    assert_close(weights.iter().sum(), 1.0, 1e-11);
    let first = 10.0 * weights[0] + 20.0 * weights[1] + 30.0 * weights[2];
    assert_close(found[0], first, 1e-9);
    assert_all_close(&found[1..], &[20.0, GAP, 5.0], 1e-4);
    assert_eq!(scratch.csv("c.csv").texts("gauge_ids"), ["A;B;C", "A;C", "", "C"]);
    // C's mean weight over the three steps that have a result.
    assert!(scratch.text("r.html").contains(&format!(">{:.4}<", (weights[2] + 0.5 + 1.0) / 3.0)));
    assert_close(means(&scratch, "--series rain.csv --method idw --power 20")[0], REDRAWN[0], 0.02);
}

#[test]
fn the_table_has_the_chosen_method_and_the_summary_has_all() {
    let scratch = valley(WIDE);
    let run = format!("{RUN} --series rain.csv --validate v.csv");
    let summary = scratch.summary(&run);
    assert_eq!(scratch.csv("v.csv").header, ["gauge", "method", "steps", "bias", "mae", "rmse"]);
    assert_all_close(&scratch.csv("v.csv").numbers("bias"), &[15.0, -10.0, -15.0], 1e-12);
    assert_eq!(summary["best_method"], "triangles");
    assert_eq!(summary["validation"][1]["readings"], 5);

    scratch.run(&format!("{run} --method idw --power 1")).prints("triangles predicts this network best");
    assert_eq!(scratch.csv("v.csv").texts("method"), ["idw"; 3]);
    assert_close(scratch.csv("v.csv").numbers("bias")[1], -5.0, 1e-12);
    scratch.run(&format!("{run} --method mean --validate-all")).prints("errors at points");
    assert_eq!(scratch.csv("v.csv").texts("method")[..4], ["thiessen", "idw", "triangles", "thiessen"]);

    scratch.run(&format!("{RUN} --value annual --validate v.csv")).prints("equally well");
    let totals = "id,date,rain,days\nA,2024-01-01,1,1\nA,2024-01-02,3,1\nA,2024-01-03,1,1\nB,2024-01-03,10,3\n";
    valley(totals).run(&format!("{run} --value rain --accumulated days")).prints("too small where totals were spread");
    valley("date,A,B\n2024-01-01,1,\n2024-01-02,,2\n").run(&run).warns("no reading can be validated");
}

#[test]
fn a_gauge_that_moved_is_predicted_where_it_stood() {
    let scratch = valley("date,A,B,C\n2024-01-01,10,20,40\n2024-01-02,10,20,40\n");
    scratch.write("gauges.csv", "id,x,y,start\nA,10,50,\nB,30,50,2020-01-01\nB,80,50,2024-01-02\nC,90,50,\n");
    scratch.run(&format!("{RUN} --series rain.csv --validate v.csv")).succeeds();
    assert_all_close(&scratch.csv("v.csv").numbers("bias"), &[10.0, (-10.0 + 20.0) / 2.0, -20.0], 1e-12);
}

#[test]
fn every_result_is_the_same_at_any_thread_count() {
    let scratch = Scratch::new();
    let gauges = (0..60).map(|it| format!("G{it},{},{}\n", it * 37 % 101, it * it * 13 % 97));
    let cell = |day: u32, gauge: u32| {
        if (day * day + gauge * (day + 7)) % 389 < 20 { String::new() } else { ((day * gauge) % 23).to_string() }
    };
    let heading: String = (0..60).map(|gauge| format!(",G{gauge}")).collect();
    let rows = (1..=365).map(|day| (0..60).fold(format!("\n2021,{day}"), |row, gauge| row + "," + &cell(day, gauge)));
    scratch.write("gauges.csv", gauges.fold("id,x,y\n".to_owned(), |all, row| all + &row));
    scratch.write("rain.csv", rows.fold(format!("year,DOY{heading}"), |all, row| all + &row));
    let pixels: String = (0..400).map(|it| format!("{} ", it * 31 % 700)).collect();
    scratch.write("dem.asc", format!("ncols 20\nnrows 20\nxllcorner -3\nyllcorner -2\ncellsize 5.3\n{pixels}"));
    for options in ["--method idw", "--dem dem.asc --gradient 4"] {
        let line = format!("{RUN} --series rain.csv {options} --validate v.csv --validate-all --json");
        let [one, several] = ["1", "5"].map(|threads| {
            let run =
                common::Run::of(scratch.command().env("RAYON_NUM_THREADS", threads).args(line.split_whitespace()));
            [run.succeeds().stdout, scratch.text("out.csv"), scratch.text("v.csv")]
        });
        assert_eq!(one, several);
    }
}
