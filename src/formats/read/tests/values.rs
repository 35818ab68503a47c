use super::{csv, file};
use crate::error::{Result, assert_refused};
use crate::finding::Findings;
use crate::formats::read::{BelowDetection, NumberOptions, numbers, parse_number};

/// The values of a column written with semicolons between its cells, and the warnings.
fn measured(cells: &str, options: &NumberOptions) -> Result<(String, String), String> {
    let rows: String = cells.split(';').map(|cell| format!("1\t2\t{cell}\n")).collect();
    let mut warnings = Findings::default();
    let values = numbers(&csv(format!("x\ty\tv\n{rows}")).layer().table, 2, options, &mut warnings);
    values.map(|values| (format!("{values:?}"), warnings.text())).map_err(|error| error.to_string())
}

#[track_caller]
fn check(cells: &str, options: &NumberOptions, expected: &str, warning: &str) {
    let (values, warnings) = measured(cells, options).unwrap();
    assert_eq!(values, expected);
    assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{warnings}");
}

fn nodata(mark: &str) -> NumberOptions {
    NumberOptions { nodata: vec![mark.into()], ..NumberOptions::default() }
}

#[test]
fn spellings_that_can_mean_only_one_number() {
    let cases = [
        ("1,5", 1.5),
        ("0,123", 0.123),
        ("1234,567", 1234.567),
        ("1,234,567", 1234567.0),
        ("1.234.567", 1234567.0),
        ("1.234,5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1 234", 1234.0),
        ("\u{2212}2.5", -2.5),
        ("+1,5E-03", 0.0015),
        ("-,5", -0.5),
        ("5.", 5.0),
        ("1.234", 1.234),
    ];
    for (text, value) in cases {
        assert_eq!(parse_number(text, None).unwrap(), value, "{text}");
    }
    for text in [
        "",
        "-",
        ",",
        "1,23,4",
        "1 2",
        "13.01.2024",
        "10.0.0.1",
        "inf",
        "1e999",
        "0x10",
        "1_000",
        "--1",
        "1,2.3",
        "1D2",
    ] {
        assert_refused(parse_number(text, None), "is not a number");
    }
}

#[test]
fn a_doubtful_comma_is_an_error_until_settled() {
    assert!(measured("1,234;5", &NumberOptions::default()).unwrap_err().contains("`decimal: comma`"));
    csv("x;y\n400,100;1\n").fails("line 2").fails("`decimal: comma`");
    for (mark, x) in [(',', 400.1), ('.', 400100.0)] {
        let folder = file("a.csv", "x;y\n400,100;1\n").with(|it| it.decimal_mark = Some(mark));
        assert_eq!(folder.samples("a.csv").is_quiet().points(), [(x, 1.0)]);
    }
}

#[test]
fn other_cells_settle_a_doubtful_separator() {
    check("1,234;1,5", &NumberOptions::default(), "[1.234, 1.5]", "");
    check("1,234;1.5", &NumberOptions::default(), "[1234.0, 1.5]", "");
    assert_eq!(csv("x;y\n1,234;1,5\n").is_quiet().points(), [(1.234, 1.5)]);
    assert_eq!(csv("x;y\n1.234;1,5\n").warns("`decimal`").points(), [(1234.0, 1.5)]);
    assert_eq!(csv("x;y\n1.234;1\n").warns("`decimal`").points(), [(1.234, 1.0)]);
    assert_eq!(csv("x,y\n1.234,1\n").is_quiet().points(), [(1.234, 1.0)]);
}

#[test]
fn missing_marks_and_codes_are_left_out() {
    let usual = NumberOptions::default();
    check("1;NA;;-;#N/A;null", &usual, "[1.0, NaN, NaN, NaN, NaN, NaN]", "");
    for code in ["-99", "-999", "-9999.0", "-999.25", "-99.9", "-999.99", "-1e21", "1e30", "-3.4028235e38", "-32768"] {
        check(&format!("1;{code}"), &usual, "[1.0, NaN]", "taken as missing");
    }
    check("1;-999", &nodata("-999"), "[1.0, NaN]", "");
    check("1;-999", &nodata("none"), "[1.0, -999.0]", "");
    check("1;lost", &nodata("LOST"), "[1.0, NaN]", "");
    assert!(measured("1;lost", &usual).unwrap_err().contains("line 3, column \"v\": \"lost\" is not a number"));
}

#[test]
fn a_code_that_could_be_real_is_kept_and_pointed_out() {
    check("-120;-99;5", &NumberOptions::default(), "[-120.0, -99.0, 5.0]", "`nodata: -99`");
    check("1;9999", &NumberOptions::default(), "[1.0, 9999.0]", "`nodata: 9999`");
    check("999;1200", &NumberOptions::default(), "[999.0, 1200.0]", "");
}

#[test]
fn results_outside_the_laboratorys_range() {
    let taking = |below_detection| NumberOptions { below_detection, ..NumberOptions::default() };
    check("<0.01;< 0,02;1", &taking(BelowDetection::Half), "[0.005, 0.01, 1.0]", "2 values below detection");
    check("<0.01;1", &taking(BelowDetection::Limit), "[0.01, 1.0]", "the limit");
    check("<0.01;BDL;1", &taking(BelowDetection::Zero), "[0.0, 0.0, 1.0]", "zero");
    check("<0.01;1", &taking(BelowDetection::Missing), "[NaN, 1.0]", "missing");
    check(">10;1", &taking(BelowDetection::Half), "[10.0, 1.0]", "upper limit");
    assert!(measured("1;BDL", &taking(BelowDetection::Half)).unwrap_err().contains("`below_detection: zero`"));
}
