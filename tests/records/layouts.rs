//! The general mechanisms, on tables of no known publisher.

use crate::{GAP, RUN, gives, gzipped, network, times, zipped};

#[test]
fn a_legend_that_gives_tenths_is_followed_only_for_its_own_column() {
    let scratch = network(&["A"]);
    let cases = [
        ("RR : Precipitation amount in 0.1 mm\n\ndate,RR\n2021-03-01,25\n", 2.5, "turned into mm"),
        ("date,Rain (0.1 mm)\n2021-03-01,25\n", 2.5, "turned into mm"),
        ("date,rain_0.1mm\n2021-03-01,25\n", 2.5, "turned into mm"),
        ("date,rain (mm/10)\n2021-03-01,25\n", 2.5, "turned into mm"),
        ("# Unit of RR is 0.1 mm\ndate,RR\n2021-03-01,25\n", 2.5, "turned into mm"),
        ("# RR has a resolution of 0.1 mm\ndate,RR\n2021-03-01,25\n", 25.0, ""),
        ("Unit: tenths of a millimetre\n\ndate,RR\n2021-03-01,25\n", 25.0, "give --scale 0.1"),
        ("RR : Precipitation amount in 0.1 mm\n\ndate,RR\n2021-03-01,2.5\n", 2.5, ""),
        ("RR : Precipitation is zero if <0.1 mm\n\ndate,RR\n2021-03-01,25\n", 25.0, ""),
        ("EV : Evaporation in 0.1 mm\n\ndate,RR,EV\n2021-03-01,25,\n", 25.0, ""),
    ];
    for (text, mean, warning) in cases {
        let run = gives(scratch.write("A.csv", text), "--series A.csv", &[mean]).says(warning);
        assert_eq!(run.stderr.is_empty(), warning.is_empty(), "{text}");
    }
}

#[test]
fn tables_in_different_units_are_brought_to_millimetres() {
    let scratch = network(&["A", "B"]);
    scratch.write("rain/A.csv", "date,Rain (in)\n2021-03-01,1\n").write("rain/B.csv", "date,rain_mm\n2021-03-01,4.6\n");
    gives(&scratch, "--series rain", &[15.0]).says("rain/A.csv: its readings are in inches");
    assert_eq!(scratch.summary(&format!("{RUN} --series rain/A.csv"))["depth_unit"], "in");
    gives(&scratch, "--series rain/A.csv", &[1.0]);
    for options in ["--unit mm", "--unit in", "--scale 25.4 --unit mm"] {
        gives(&scratch, &format!("--series rain {options}"), &[15.0]);
    }
    gives(&scratch, "--series rain/A.csv --unit mm", &[1.0]).says("converts nothing");
    gives(scratch.write("rain/B.csv", "date,rain\n2021-03-01,3\n"), "--series rain", &[2.0])
        .says("averaged with inches");
}

#[test]
fn notes_under_a_table_are_passed_over_but_a_faulty_last_row_is_not() {
    let scratch = network(&["A", "B"]);
    let table = "date,A,B\n2021-03-01,2,6\n2021-03-02,4,0\n";
    for notes in ["Total,6,6\n", "\n8888: not measured\nT: trace, or dew, \"wet\n", "Source: the survey\n"] {
        gives(scratch.write("rain.csv", format!("{table}{notes}")), "--series rain.csv", &[4.0, 2.0])
            .says("under the table");
    }
    for (row, error) in
        [("yesterday,1,1\n", "is not a date"), (",1,1\n", "has no time"), ("2021-03-03,1,5,2\n", "4 cells")]
    {
        scratch.write("rain.csv", format!("{table}{row}")).run(&format!("{RUN} --series rain.csv")).fails(error);
    }
}

#[test]
fn a_legend_may_hold_a_table_of_its_own_and_a_logger_may_write_beside_the_rows() {
    let scratch = network(&["A"]);
    let legend = "From;To;Height;Latitude;Longitude\n2013-01-01;2022-10-01;102.5;56.28;13.94\n\n";
    let rows = "Datum;Tid (UTC);Regn;Kod\n2021-03-01;01:00:00;1.5;;Logger 7\n2021-03-01;02:00:00;0.5;Y\n2021-03-01;03:00:00;0;Y\n";
    gives(scratch.write("A.csv", format!("{legend}{rows}")), "--series A.csv", &[1.5, 0.5, 0.0])
        .says("right of the table");
    assert_eq!(times(&scratch)[1], "2021-03-01T02:00:00");
}

#[test]
fn the_hour_at_which_daily_gauges_are_read_is_no_clock() {
    let scratch = network(&["A", "B"]);
    scratch.write("rain.csv", "place,date,read at,rain\nA,2021-03-01,07:00,2\nB,2021-03-01,09:00,6\n");
    gives(&scratch, "--series rain.csv", &[4.0]);
}

#[test]
fn a_flag_that_looks_like_a_name_starts_no_table() {
    let scratch = network(&["A"]);
    for flag in ["Y", "Station", "North"] {
        scratch.write("A.csv", format!("Yr,Mon,Dy,Rainfall amount,Kind\n2021,3,1,2.5,{flag}\n2021,3,2,4.5,{flag}\n"));
        gives(&scratch, "--series A.csv", &[2.5, 4.5]);
    }
}

#[test]
fn columns_of_fixed_width_may_be_empty_or_hold_spaces() {
    let scratch = network(&[]);
    scratch.write("gauges.csv", "id  name          x    y\nA   Upper Mühle   25   50\nB                 75   50\n");
    scratch.write("rain.txt", "date          A     B\n2021-03-01  2.0   6.0\n2021-03-02        1.0\n");
    gives(&scratch, "--series rain.txt", &[4.0, 1.0]);
}

#[test]
fn thirty_one_numbered_columns_are_days_unless_they_are_gauges() {
    let numbers: Vec<String> = (1..=31).map(|number| number.to_string()).collect();
    let ids: Vec<&str> = numbers.iter().map(String::as_str).collect();
    let rows = format!("{}\n2021,2,{}\n", ids.join(","), ["2"; 31].join(","));
    let scratch = network(&ids);
    gives(scratch.write("rain.csv", format!("year,month,{rows}")), "--series rain.csv", &[2.0]);
    scratch.write("rain.csv", format!("station,year,month,{}", rows.replacen('\n', "\n7,", 1)));
    gives(&scratch, "--series rain.csv", &[2.0; 28]).says("3 readings on a day that its month lacks");
}

#[test]
fn a_checked_reading_stands_over_a_provisional_one() {
    let scratch = network(&["A"]);
    scratch.write(
        "A.csv",
        "date,rain,status\n2021-03-01,9,provisional\n2021-03-01,2,approved\n2021-03-02,4,provisional\n",
    );
    gives(&scratch, "--series A.csv", &[2.0, 4.0]).says("1 reading of which there is a checked version");
    scratch.write("A_later.csv", "date,rain,status\n2021-03-02,,approved\n");
    gives(&scratch, "--series A.csv --series A_later.csv", &[2.0, GAP]);
}

#[test]
fn a_prefix_is_overlooked_only_where_it_leaves_no_doubt() {
    let scratch = network(&["301", "302"]);
    gives(scratch.write("rain.csv", "date,X301,X302\n2021-03-01,2,6\n"), "--series rain.csv", &[4.0]).says("prefix");
    scratch.write("rain.csv", "site,date,rain\nUSGS-0301,2021-03-01,2\nUSGS-0302,2021-03-01,6\n");
    gives(&scratch, "--series rain.csv", &[4.0]);
    gives(scratch.write("rain.csv", "date,301,temp_302\n2021-03-01,2,6\n"), "--series rain.csv", &[2.0]);
    scratch.write("rain.csv", "date,rain_301,temp_302\n2021-03-01,2,6\n");
    scratch.run(&format!("{RUN} --series rain.csv")).fails("no heading or column names any of the gauges");
}

#[test]
fn a_folder_may_hold_archives_several_files_for_a_gauge_or_a_folder_for_each() {
    let scratch = network(&["A", "B"]);
    let table = |date, rain| format!("date,rain\n2021-03-0{date},{rain}\n");
    scratch.write("rain/A_early.csv.gz", gzipped(&table(1, 2))).write("rain/A_late.csv", table(2, 4));
    scratch.write("rain/B.zip", zipped(&[("data.csv", table(1, 6).as_bytes()), ("licence.txt", b"Free")]));
    scratch.write("rain/basin.zip", zipped(&[("basin.shp", b""), ("basin.csv", b"a,b\n")]));
    gives(&scratch, "--series rain", &[4.0, 4.0]);
    scratch.write("all/one/A.csv", table(1, 2)).write("all/two/B.csv", table(1, 6));
    gives(&scratch, "--series all", &[4.0]);
    let whole = gzipped(&table(1, 2));
    scratch
        .write("A.csv.gz", &whole[..whole.len() - 9])
        .run(&format!("{RUN} --series A.csv.gz"))
        .fails("cannot be unpacked");
}

#[test]
fn a_trace_may_be_any_mark() {
    let scratch = network(&["A"]);
    scratch.write("A.csv", "date,rain\n2021-03-01,-1\n2021-03-02,8888\n2021-03-03,1.5\n");
    gives(&scratch, "--series A.csv", &[GAP, GAP, 1.5]).says("--trace");
    gives(&scratch, "--series A.csv --trace -1 --trace 8888", &[0.0, 0.0, 1.5]).says("2 trace amounts");
    scratch.write("A.csv", "date,rain\n2021-03-01,ND\n2021-03-02,Ip.\n");
    scratch.run(&format!("{RUN} --series A.csv --trace ip.")).fails("name it with --nodata");
    gives(&scratch, "--series A.csv --trace ip. --nodata ND", &[GAP, 0.0]);
}

#[test]
fn rows_may_follow_a_mere_label_or_names_in_two_scripts() {
    let scratch = network(&["A"]);
    let legend = "Messstelle:;Au\n gültig seit:;Länge (Grad):;Breite (Grad):\n 01.08.1921;09 54 57;47 04 03\nReihe:;Regen,I,Sum,T,1\nEinheit:;mm\nWerte:\n";
    scratch.write("A.csv", format!("{legend}13.01.2021 07:00;0,4\n14.01.2021 07:00;1,5\n15.01.2021 07:00;0,0\n"));
    gives(&scratch, "--series A.csv", &[0.4, 1.5, 0.0]).says("no row names its columns");
    scratch.write(
        "A.csv",
        "年/Year,月/Month,日/Day,數值/Value,完整性/Completeness\n2021,3,1,Trace,C\n2021,3,2,***,\n2021,3,3,2.5,C\n",
    );
    gives(&scratch, "--series A.csv", &[0.0, GAP, 2.5]);
}

#[test]
fn archives_that_lie_among_plain_tables_stop_nothing() {
    let scratch = network(&["A"]);
    scratch.write("rain/A_old.zip", "damaged");
    scratch.run(&format!("{RUN} --series rain")).fails("A_old.zip");
    scratch.write("rain/A.csv", "date,rain\n2021-03-01,2\n");
    scratch.write("rain/A.zip", zipped(&[("A.csv", b"date,rain\n2021-03-01,200\n")]));
    gives(&scratch, "--series rain", &[2.0]).says("A_old.zip: passed over");
}
