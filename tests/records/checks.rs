//! What is said about readings that cannot be what they are taken for, and what is not said about sound ones.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{GAP, RUN, gives, network, wide};

const IDS: [&str; 5] = ["A", "B", "C", "D", "E"];

/// Two years of storms that reach every gauge, with depths that vary threefold and a dry season.
fn weather(seed: u64) -> Vec<Vec<f64>> {
    let mut random = Pcg64::seed_from_u64(seed);
    let storm =
        |day: usize| if day % 365 < 280 && random.random_bool(0.4) { -8.0 * random.random::<f64>().ln() } else { 0.0 };
    let storms: Vec<f64> = (0..730).map(storm).collect();
    let mut read = |storm: &f64| {
        if random.random_bool(0.03) { GAP } else { (storm * random.random_range(5.0..15.0)).round() / 10.0 }
    };
    IDS.iter().map(|_| storms.iter().map(&mut read).collect()).collect()
}

/// The code and message of each warning, but for that of thin coverage.
fn warnings(series: &[Vec<f64>], options: &str) -> Vec<(String, String)> {
    let scratch = network(&IDS[..series.len()]);
    let summary = scratch
        .write("rain.csv", wide(&IDS[..series.len()], series))
        .summary(&format!("{RUN} --series rain.csv {options}"));
    let all = summary["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["severity"] == "warning" && it["code"] != "thin_coverage");
    all.map(|it| (it["code"].as_str().unwrap().into(), it["message"].as_str().unwrap().into())).collect()
}

#[track_caller]
fn assert_only(found: &[(String, String)], code: &str, words: &str) {
    assert!(found.len() == 1 && found[0].0 == code && found[0].1.contains(words), "{found:?}");
}

#[test]
fn sound_records_raise_nothing_even_with_a_cloudburst_or_a_wet_hill() {
    for seed in 0..8 {
        let mut series = weather(seed);
        series[1].iter_mut().for_each(|depth| *depth *= 3.0);
        series[1][..200].fill(GAP);
        series[2][300] = 944.0;
        assert_eq!(warnings(&series, ""), [], "seed {seed}");
        let short: Vec<Vec<f64>> = series.iter().map(|series| series[270..310].to_vec()).collect();
        assert_eq!(warnings(&short, ""), [], "seed {seed}");
    }
    assert_eq!(warnings(&[vec![0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 3.0, 9.0, 88.8]], ""), []);
}

#[test]
fn a_run_of_eights_or_nines_far_above_the_rest_is_a_code() {
    let scratch = network(&["A", "B"]);
    for code in ["888", "8888", "999.9", "9999", "999.99", "99999"] {
        scratch.write("rain.csv", format!("date,A,B\n2021-03-01,40,60\n2021-03-02,{code},2\n"));
        gives(&scratch, "--series rain.csv", &[50.0, 2.0])
            .says(&format!("{code}, far above all others"))
            .says("A at 2021-03-02");
        gives(&scratch, "--series rain.csv --nodata none", &[50.0, code.parse::<f64>().unwrap() / 2.0 + 1.0]);
    }
    // Among yearly totals it is rain.
    let run = gives(
        scratch.write("rain.csv", "year,A,B\n2020,1100,700\n2021,999,801\n"),
        "--series rain.csv",
        &[900.0, 900.0],
    );
    assert_eq!(run.stderr, "");
}

#[test]
fn a_depth_beyond_the_record_for_its_step_is_named() {
    let mut series = weather(1);
    series[0][40] = 1900.0;
    assert_only(&warnings(&series, ""), "impossible_depths", "A (1900 at 2021-02-10; the record for a day is 1825 mm)");
    assert_only(&warnings(&[vec![0.5, 80.0]], "--unit in"), "impossible_depths", "72 in");
    assert_eq!(warnings(&[vec![0.5, 1900.0]], "--allow-negative"), []);
    let scratch = network(&["A"]);
    scratch.write("rain.csv", "time,A\n2021-03-01 01:00,1\n2021-03-01 02:00,310\n");
    gives(&scratch, "--series rain.csv", &[1.0, 310.0]).says("the record for an hour");
}

#[test]
fn running_totals_are_noticed_through_resets_and_jitter() {
    let mut series = weather(2);
    let mut total = 0.0;
    for (day, depth) in series[3].iter_mut().enumerate().filter(|(_, depth)| !depth.is_nan()) {
        total = if day % 365 == 100 { 0.0 } else { total + *depth };
        *depth = total + if day % 7 == 0 { 0.3 } else { 0.0 };
    }
    let found = warnings(&series, "");
    assert!(found[0].0 == "running_totals" && found[0].1.contains("amounts: D (2021-01-01 to"), "{found:?}");
    assert!(warnings(&series, "--readings amounts").iter().all(|(code, _)| code != "running_totals"));
}

#[test]
fn lists_of_wet_days_are_noticed_and_so_is_the_total_that_they_make() {
    let only =
        |wet: usize| (0..60).map(|day| if day % 5 == wet { 3.0 + (day % 4) as f64 } else { GAP }).collect::<Vec<_>>();
    let mut series = [only(0), only(2)];
    (series[0][1], series[1][3], series[0][21], series[1][33]) = (1.0, 1.0, 1.0, 1.0);
    let codes = |options| warnings(&series, options).into_iter().map(|(code, _)| code).collect::<Vec<_>>();
    assert!(codes("").contains(&"impossible_total".into()), "{:?}", codes(""));
    assert!(codes("").contains(&"tip_logs".into()), "{:?}", codes(""));
}

#[test]
fn a_gauge_in_another_unit_is_named_with_the_years() {
    for (factor, days, words) in
        [(10.0, 0..730, "times theirs from 2021-01-0"), (1.0 / 25.4, 365..730, "times theirs from 2022-01-0")]
    {
        let mut series = weather(3);
        series[2][days].iter_mut().for_each(|depth| *depth *= factor);
        let found = warnings(&series, "");
        assert_only(&found, "unlike_neighbours", words);
        assert!(found[0].1.contains("unit: C (") && found[0].1.matches("times theirs").count() == 1, "{found:?}");
    }
}

#[test]
fn zeros_are_doubted_only_while_the_neighbours_are_wet() {
    let mut series = weather(4);
    series[4][59..151].fill(0.0);
    (series[4][58], series[4][151]) = (1.0, 1.0);
    assert_only(&warnings(&series, ""), "dry_runs", "E (2021-03-01 to 2021-05-31)");
}

#[test]
fn short_running_totals_are_told_from_yearly_totals_and_thirds_of_a_month() {
    for totals in
        [[500.0, 500.0, 500.0, 510.0, 510.0, 510.0, 525.0, 525.0], [0.0, 0.0, 0.0, 2.0, 5.0, 12.0, 30.0, 31.0]]
    {
        assert_only(&warnings(&[totals.to_vec()], ""), "running_totals", "--readings cumulative");
    }
    let scratch = network(&["A"]);
    let totals = [780.0, 820.0, 790.0, 860.0, 840.0, 910.0, 880.0, 950.0, 905.0, 990.0];
    let years: String = (2001..).zip(totals).map(|(year, total)| format!("{year},{total}\n")).collect();
    let thirds: String =
        (0..10).zip(totals).map(|(at, total)| format!("2023-0{}-{}1,{total}\n", 1 + at / 3, at % 3)).collect();
    for rows in [years, thirds] {
        let run = gives(scratch.write("rain.csv", format!("date,A\n{rows}")), "--series rain.csv", &totals);
        assert!(!run.stderr.contains("--readings"), "{}", run.stderr);
    }
}

#[test]
fn a_wetter_gauge_that_stands_in_makes_no_total_impossible() {
    let scratch = network(&[]);
    let series = [vec![2.0, 2.0, GAP, 1.0, 0.0, 3.0, GAP, 1.0], vec![3.0, 3.0, 9.0, 2.0, 0.0, 3.0, 8.0, 1.0]];
    scratch.write("gauges.csv", "id,x,y\nA,50,50\nB,300,50\n").write("rain.csv", wide(&["A", "B"], &series));
    let run = gives(&scratch, "--series rain.csv", &[2.0, 2.0, 9.0, 1.0, 0.0, 3.0, 8.0, 1.0]);
    assert!(!run.stderr.contains("above that of"), "{}", run.stderr);
}
