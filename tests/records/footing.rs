//! Running totals, tips, accumulations, conflicts and sums to a step.

use crate::{GAP, RUN, gives, network, times, wide};

fn hourly(id: &str, first: usize, values: &[&str]) -> String {
    let row = |(hour, value): (usize, &&str)| format!("2021-03-{:02} {:02}:00,{value}\n", 1 + hour / 24, hour % 24);
    format!("time,{id}\n{}", (first..).zip(values).map(row).collect::<String>())
}

#[test]
fn a_running_total_may_jitter_start_again_and_have_gaps() {
    let scratch = network(&["A"]);
    scratch.write("rain.csv", wide(&["A"], &[vec![500.1, 510.3, 509.0, 511.3, 4.0, GAP, 10.0]]));
    gives(&scratch, "--series rain.csv --readings cumulative", &[GAP, 10.2, 0.0, 1.0, 4.0, 3.0, 3.0])
        .says("A (2021-01-05, from 511.3 to 4)");
    scratch.write("rain.csv", wide(&["A"], &[vec![500.0, 300.0, 320.0]]));
    gives(&scratch, "--series rain.csv --readings cumulative", &[GAP, 0.0, 0.0]).says("no rain is counted");
}

#[test]
fn a_running_total_holds_the_rain_up_to_its_time() {
    let scratch = network(&["A"]);
    scratch.write("rain.csv", hourly("A", 0, &["0", "1", "3", "6", "10"]));
    gives(&scratch, "--series rain.csv --readings cumulative --step 2h", &[3.0, 7.0]);
    // A logger that counts its tips writes only when there is one.
    scratch.write(
        "A.csv",
        "time,count\n2021-03-01 00:05:10,7\n2021-03-01 00:31:02,8\n2021-03-01 02:10:44,9\n2021-03-01 02:11:30,10\n",
    );
    gives(&scratch, "--series A.csv --readings cumulative --scale 0.2 --step 1h", &[0.2, 0.0, 0.4]);
}

#[test]
fn tips_are_dry_between_rows_and_missing_beyond_them() {
    let scratch = network(&["A", "B"]);
    scratch.write("rain/A.csv", "time,mm\n2021-03-01 09:05,0.2\n2021-03-01 09:05,0.2\n2021-03-01 12:30,0.2\n");
    scratch.write("rain/A_again.csv", "time,mm\n2021-03-01 12:30,0.2\n");
    scratch.write("rain/B.csv", "time,mm\n2021-03-01 10:10,1\n2021-03-01 11:10,-999\n2021-03-01 13:00,3\n");
    gives(&scratch, "--series rain --readings tips --step 1h", &[0.4, 0.5, 0.0, 0.1, 3.0]);
    gives(&scratch, "--series rain --readings tips", &[0.4, 0.5, 0.0, 0.1, 3.0]);
    scratch.write("A.csv", "time\n2021-03-01 09:05\n2021-03-01 09:06\n");
    scratch.run(&format!("{RUN} --series A.csv --readings tips")).fails("depth of one tip with --scale");
    gives(&scratch, "--series A.csv --readings tips --scale 0.5 --step 1d", &[1.0]);
    scratch.write("both.csv", "time,A,B\n2021-03-01 09:05,1,\n2021-03-01 09:20,,3\n2021-03-01 09:40,1,\n");
    gives(&scratch, "--series both.csv --readings tips --step 1h", &[2.5]);
}

#[test]
fn an_accumulation_follows_the_neighbours_or_else_is_even() {
    let scratch = network(&["A", "B"]);
    scratch.write("rain/A.csv", "date,rain,n\n2021-01-30,1,1\n2021-02-02,12,3\n");
    scratch.write("rain/B.csv", "date,rain,n\n2021-01-30,1,\n2021-01-31,1,\n2021-02-01,0,\n2021-02-02,3,\n");
    gives(&scratch, "--series rain --accumulated n", &[1.0, 2.0, 0.0, 6.0]).says("A (3 steps up to 2021-02-02)");
    gives(&scratch, "--series rain --accumulated n --step 2d", &[3.0, 6.0]);
    gives(&scratch, "--series rain/A.csv --accumulated n", &[1.0, 4.0, 4.0, 4.0]).says("evenly");
    // It takes in zeros that stand for unread days, but not rain that was read.
    scratch.write("A.csv", "date,rain,n\n2021-01-01,5,\n2021-01-02,0,\n2021-01-03,8,3\n");
    gives(&scratch, "--series A.csv --accumulated n", &[5.0, 4.0, 4.0]);
    scratch.write("A.csv", "date,rain,n\n2021-01-03,8,2.5\n");
    scratch
        .run(&format!("{RUN} --series A.csv --accumulated n"))
        .fails("line 2, column \"n\": a reading cannot cover 2.5");
}

#[test]
fn hourly_gauges_join_those_read_at_nine() {
    let scratch = network(&["H", "D"]);
    scratch.write("hourly.csv", hourly("H", 10, &["1"; 48]));
    let options = "--series hourly.csv --series daily.csv --step 1d --day-start 09:00 --stamps end";
    for clock in ["", " 09:00"] {
        scratch.write("daily.csv", format!("date,D\n2021-03-02{clock},10\n2021-03-03{clock},20\n"));
        assert_eq!(gives(&scratch, options, &[17.0, 22.0]).stderr, "");
        assert_eq!(times(&scratch), ["2021-03-01T09:00:00", "2021-03-02T09:00:00"]);
    }
    scratch.write("daily.csv", "date,D\n2021-03-02 07:00,10\n2021-03-03 07:00,20\n");
    gives(&scratch, options, &[17.0, 22.0]).says("D (by 2 hours)");
    scratch.run(&format!("{RUN} --series daily.csv --step 1h")).fails("do not add up to steps of 1 hour: D (1 day)");
}

#[test]
fn a_month_needs_all_its_days() {
    let scratch = network(&["A"]);
    let mut days = vec![1.0; 95];
    days[70] = GAP;
    scratch.write("rain.csv", wide(&["A"], &[days]));
    gives(&scratch, "--series rain.csv --step 1month", &[31.0, 28.0, GAP, GAP]).says("2 sums over 1 month");
    assert_eq!(times(&scratch)[1], "2021-02-01");
    scratch.write("rain.csv", "date,A\n2021-01-31,1\n2021-02-28,2\n2021-03-31,3\n2021-04-30,4\n");
    gives(&scratch, "--series rain.csv --step 3months", &[6.0, GAP]);
}

#[test]
fn conflicts_are_an_error_unless_a_rule_is_named() {
    let scratch = network(&["A"]);
    scratch.write("a.csv", "date,A\n2021-03-01,1\n2021-03-01,2\n").write("b.csv", "date,A\n2021-03-01,6\n");
    scratch.run(&format!("{RUN} --series a.csv")).fails("a.csv, line 3").says("a.csv, line 2").says("--conflicts");
    for (rule, mean) in [("first", 1.0), ("last", 6.0), ("mean", 3.0)] {
        gives(&scratch, &format!("--series a.csv --series b.csv --conflicts {rule}"), &[mean]).says("A at 2021-03-01");
    }
}

#[test]
fn settings_that_cannot_be_read_are_misuse() {
    let scratch = network(&["A"]);
    scratch.write("rain.csv", "date,A\n2021-03-01,1\n");
    for (options, words) in [
        ("--step 1m", "--step must"),
        ("--step 0h", "--step must"),
        ("--day-start 25:00", "--day-start must"),
        ("--scale 0", "above 0"),
    ] {
        scratch.run(&format!("{RUN} --series rain.csv {options}")).is_misuse(words);
    }
    scratch.run(&format!("{RUN} --value x --step 1d")).is_misuse("--step needs --series");
}

#[test]
fn a_tip_that_is_missing_or_rejected_is_not_dry_whatever_stands_beside_it() {
    let scratch = network(&["A"]);
    let rows = ["1 05:00,12.5,0.2,good", "2 05:00,12.4,,good", "4 05:00,12.3,9.0,bad", "5 05:00,12.2,0.4,good"];
    scratch.write("A.csv", format!("time,volts,rain,flag\n{}", rows.map(|row| format!("2024-01-0{row}\n")).concat()));
    gives(&scratch, "--series A.csv --readings tips --step 1d --where flag=good", &[0.2, GAP, GAP, GAP, 0.4]);
    // The thermometer has rows of its own.
    scratch.write("A.csv", "time,temp,rain\n2024-01-01 05:00,,0.2\n2024-01-02 05:00,3.5,\n2024-01-03 05:00,,0.2\n");
    gives(&scratch, "--series A.csv --readings tips --step 1d", &[0.2, 0.0, 0.2]);
}

#[test]
fn tips_may_be_listed_by_gauge_or_by_number_and_end_a_step_before_1970() {
    let scratch = network(&["A", "B"]);
    scratch.write("tips.csv", "id,time\nA,1965-01-01 05:00\nB,1965-01-01 06:00\nA,1965-01-02 00:00\n");
    gives(&scratch, "--series tips.csv --readings tips --scale 0.2 --step 1d --stamps end", &[0.3]);
    scratch.write("A.csv", "n,time\n1,2024-01-01 05:00\n2,2024-01-01 05:10\n3,2024-01-01 05:11\n");
    gives(&scratch, "--series A.csv --readings tips --scale 0.2 --step 1d", &[0.6]);
}

#[test]
fn a_running_total_is_dated_by_the_step_before_it_and_its_blanks_are_gaps() {
    let scratch = network(&["A", "B"]);
    scratch.write("rain.csv", wide(&["A"], &[vec![100.0, 110.0, 115.0]]));
    gives(&scratch, "--series rain.csv --readings cumulative --day-start 09:00", &[GAP, 10.0, 5.0]);
    assert_eq!(times(&scratch)[1], "2021-01-01T09:00:00");
    scratch.write("rain.csv", "date,A\n2024-01-01,100\n2024-02-01,150\n2024-03-01,230\n2024-04-01,240\n");
    gives(&scratch, "--series rain.csv --readings cumulative --step 1month --stamps end", &[GAP, 50.0, 80.0, 10.0]);
    assert_eq!(times(&scratch)[1], "2024-01-01");
    let read = [0, 1, 2, 4, 6, 9, 12, 13, 16, 19, 23];
    let row = |hour: usize| {
        format!("{},{}", if read.contains(&hour) { (2 * hour).to_string() } else { String::new() }, 2 * hour)
    };
    let rows: Vec<String> = (0..24).map(row).collect();
    scratch.write("rain.csv", hourly("A,B", 0, &rows.iter().map(String::as_str).collect::<Vec<_>>()));
    gives(&scratch, "--series rain.csv --readings cumulative", &[&[GAP][..], &[2.0; 23]].concat());
}

#[test]
fn a_date_is_its_own_day_and_midnight_ends_one() {
    let scratch = network(&["H", "D"]);
    let hours = hourly("H", 1, &[["0"; 24], ["1"; 24]].concat());
    let options = "--series hourly.csv --series daily.csv --step 1d --stamps end";
    for days in [["01", "02"], ["01 24:00", "02 24:00"], ["02 00:00", "03 00:00"]] {
        scratch
            .write("hourly.csv", &hours)
            .write("daily.csv", format!("time,D\n2021-03-{},0\n2021-03-{},24\n", days[0], days[1]));
        gives(&scratch, options, &[0.0, 24.0]);
    }
    let long: String = hours.lines().skip(1).map(|row| format!("H,{row}\n")).collect();
    scratch.write("long.csv", format!("id,time,rain\n{long}D,2021-03-01,0\nD,2021-03-02,24\n"));
    gives(&scratch, "--series long.csv --step 1d --stamps end", &[0.0, 24.0]);
}

#[test]
fn a_gauge_that_is_read_weekly_counts_its_days() {
    let scratch = network(&["A"]);
    let weeks: String = (1..=12).map(|week| format!("{},14,7\n", crate::day(7 * week))).collect();
    gives(scratch.write("A.csv", format!("date,rain,days accumulated\n{weeks}")), "--series A.csv", &[2.0; 84]);
    // This is a depth, and no count.
    gives(scratch.write("A.csv", "date,rain,day_accumulation\n2021-03-01,3,2.5\n"), "--series A.csv", &[3.0]);
}
