//! Annual maxima.

use chrono::{Datelike, Days, NaiveDate};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

const MAXIMA: &str = "--series rain.csv --maxima m.csv --durations";

/// All three gauges read alike. A day with no depth has no row, and one of NaN has empty cells.
fn record(days: &[(NaiveDate, Option<f64>)]) -> Scratch {
    let cell = |depth: f64| if depth.is_nan() { String::new() } else { depth.to_string() };
    let rows = days.iter().filter_map(|&(date, depth)| Some(format!("{date},{0},{0},{0}\n", cell(depth?))));
    valley(&rows.fold("date,A,B,C\n".to_owned(), |all, row| all + &row))
}

fn days(random: &mut Pcg64, first: NaiveDate, count: u64, gaps: f64) -> Vec<(NaiveDate, Option<f64>)> {
    let mut depth = |day: u64| match random.random_range(0.0..1.0) {
        // The second year has no gap.
        chance if chance < gaps && !(200..750).contains(&day) && !day.is_multiple_of(count - 1) => {
            random.random_bool(0.5).then_some(GAP)
        }
        chance if chance < 0.7 => Some(0.0),
        _ => Some(f64::from(random.random_range(1..40))),
    };
    (0..count).map(|day| (first + Days::new(day), depth(day))).collect()
}

#[test]
fn maxima_are_those_of_trying_every_window() {
    let mut random = Pcg64::seed_from_u64(24);
    for (first_month, period) in [(1, ""), (10, "--period water-year"), (4, "--water-year-start 4")] {
        let days = days(
            &mut random,
            NaiveDate::from_ymd_opt(2019, 3, 10).unwrap() + Days::new(30 * u64::from(first_month % 10)),
            1200,
            0.05,
        );
        let scratch = record(&days);
        scratch.run(&format!("{RUN} {MAXIMA} 1d,72h,4w {period}")).warns("the largest storm may be missing");
        let year_of = |date: NaiveDate| date.year() - i32::from(date.month() < first_month);
        let mut expected = Vec::new();
        for year in year_of(days[0].0)..=year_of(days[1199].0) {
            let name = if first_month == 1 { year.to_string() } else { format!("{year}/{}", year + 1) };
            let [start, end] = [year, year + 1].map(|year| NaiveDate::from_ymd_opt(year, first_month, 1).unwrap());
            let known = days.iter().filter(|day| year_of(day.0) == year && day.1.is_some_and(|it| !it.is_nan()));
            let is_complete = known.count() as i64 == (end - start).num_days();
            for (duration, count) in [("1d", 1), ("72h", 3), ("4w", 28)] {
                let windows = days.windows(count).filter(|window| year_of(window[0].0) == year);
                let sums =
                    windows.map(|window| (window.iter().map(|day| day.1.unwrap_or(GAP)).sum::<f64>(), window[0].0));
                let first_greatest = sums.filter(|it| !it.0.is_nan()).min_by(|a, b| b.0.total_cmp(&a.0));
                let (depth, start) =
                    first_greatest.map(|it| (format!("{:.1}", it.0), it.1.to_string())).unwrap_or_default();
                expected.push(vec![name.clone(), duration.into(), depth, start, is_complete.to_string()]);
            }
        }
        assert_eq!(scratch.csv("m.csv").header, ["year", "duration", "depth", "start", "complete"]);
        assert_eq!(scratch.csv("m.csv").rows, expected);
    }
}

#[test]
fn a_longer_duration_never_has_a_smaller_maximum() {
    let mut random = Pcg64::seed_from_u64(25);
    for method in ["thiessen", "idw", "triangles", "mean"] {
        let scratch = record(&days(&mut random, NaiveDate::from_ymd_opt(2021, 2, 1).unwrap(), 60, 0.0));
        let durations: Vec<String> = (1..=60).map(|count| format!("{count}d")).collect();
        scratch.run(&format!("{RUN} --method {method} {MAXIMA} {}", durations.join(","))).succeeds();
        let depths = scratch.csv("m.csv").numbers("depth");
        assert!(depths.len() == 60 && depths.is_sorted(), "{depths:?}");
    }
}

#[test]
fn a_duration_is_a_whole_number_of_even_steps() {
    let scratch = valley(WIDE);
    for duration in ["36h", "1h", "1month"] {
        scratch
            .run(&format!("{RUN} {MAXIMA} 1d,{duration}"))
            .fails("not a whole number of the record's steps of 1 day");
    }
    scratch.run(&format!("{RUN} {MAXIMA} 2d,3d")).warns("there is no maximum for 3d");
    assert_all_close(&scratch.csv("m.csv").numbers("depth"), &[42.0, GAP], 1e-12);
    scratch.run(&format!("{RUN} {MAXIMA} 1d,2d --min-coverage 70%")).succeeds();
    assert_all_close(&scratch.csv("m.csv").numbers("depth"), &[22.0, GAP], 1e-12);

    scratch.write("rain.csv", "month,A\n2023-11,5\n2023-12,7\n2024-01,9\n2024-02,1\n");
    scratch.run(&format!("{RUN} {MAXIMA} 2months")).succeeds();
    assert_eq!(scratch.csv("m.csv").texts("start"), ["2023-12", "2024-01"]);
    scratch.run(&format!("{RUN} {MAXIMA} 31d")).fails("steps of 1 month");

    scratch
        .write("rain.csv", "time,A\n2024-01-01 00:00,1\n2024-01-01 00:10,1\n2024-01-01 00:25,1\n2024-01-01 02:10,1\n");
    scratch.run(&format!("{RUN} {MAXIMA} 1h")).fails("unevenly spaced");
    scratch.run(&format!("{RUN} {MAXIMA} 1h,3h --readings tips --step 1h")).succeeds();
    assert_all_close(&scratch.csv("m.csv").numbers("depth"), &[3.0, 4.0], 1e-12);
    scratch.write("rain.csv", "date,A\n2024-01-01,4\n2024-01-02,1\n2024-01-04,9\n");
    scratch.run(&format!("{RUN} {MAXIMA} 3d --readings tips")).is_misuse("--durations needs --step");
}
