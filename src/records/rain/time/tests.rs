use super::*;
use crate::error::{Result, assert_refused};
use crate::finding::Findings;
use crate::records::rain::periods;

fn timeline_as(format: &DateFormat, texts: &[&str]) -> Result<Timeline> {
    let stamps: Vec<Stamp> = texts.iter().map(|text| Stamp::parse(text, format).expect(text)).collect();
    let tagged = stamps.iter().copied().zip(1..);
    let convention = Convention::settle(tagged, |line: usize| format!("line {line}"), &mut Findings::default())?;
    Ok(convention.timeline(stamps.iter().map(|&stamp| convention.instant(stamp).unwrap()).collect()))
}

fn timeline(texts: &[&str]) -> Timeline {
    timeline_as(&DateFormat::Detect, texts).unwrap()
}

fn labels(timeline: &Timeline) -> Vec<String> {
    (0..timeline.len()).map(|step| timeline.label(step)).collect()
}

#[test]
fn reads_the_usual_spellings() {
    let spellings: [(&str, &[&str]); 7] = [
        ("2024-01-13", &["2024-01-13", "2024/1/13", "20240113", "13.01.2024", "1/13/2024", "13-Jan-24", "13JAN2024"]),
        ("2024-01-13", &["January 13, 2024", "Sat, 13th Jan 2024", "2024-01-13 00:00:00.000"]),
        ("2024-01-13", &["2024-01-12 24:00", "13. 1. 2024", "1/13/24 12:00 AM"]),
        ("2024-01-13T21:30:00", &["2024-01-13T21:30", "202401132130", "1/13/2024 9:30 PM", "13Jan2024, 2130"]),
        ("2024-01-13T09:00:00+10:00", &["2024-01-13T09:00:00+10:00", "2024-01-13 09:00 +1000", "20240113T09+10"]),
        ("2024-03", &["2024-03", "202403", "03/2024", "Mar 2024", "Mar-24", "2024 March"]),
        ("2024", &["2024"]),
    ];
    for (expected, texts) in spellings {
        for text in texts {
            assert_eq!(labels(&timeline(&[text])), [expected], "{text}");
        }
    }
}

#[test]
fn refuses_what_is_no_time() {
    let texts =
        ["", "total", "2023-02-29", "13/13/2024", "2024-01-13 25:00", "2024-01-13 09:61", "45000", "13/01", "é"];
    for text in texts.into_iter().chain(["130124", "2024-01-13 9.5", "99999999999999999999", "2024-01-13 09:00 EST"]) {
        assert_eq!(Stamp::parse(text, &DateFormat::Detect), None, "{text}");
    }
}

#[test]
fn one_date_settles_the_order_of_all() {
    assert_eq!(labels(&timeline(&["01/02/2024", "13/02/2024"])), ["2024-02-01", "2024-02-13"]);
    assert_eq!(labels(&timeline(&["01/02/2024", "02/13/2024"])), ["2024-01-02", "2024-02-13"]);
    assert_eq!(labels(&timeline(&["01/01/2023", "01/01/2024"])), ["2023-01-01", "2024-01-01"]);
    for texts in [["01/02/2024", "05/03/2024"], ["13/02/2024", "02/14/2024"]] {
        assert!(timeline_as(&DateFormat::Detect, &texts).unwrap_err().to_string().contains("`date_format"));
    }
}

#[test]
fn follows_a_given_format() {
    let cases = [
        ("dmy", "01/02/2024", "2024-02-01"),
        ("MM/DD/YYYY", "01/02/2024", "2024-01-02"),
        ("ymd", "240201", "2024-02-01"),
        ("dmy", "01022024", "2024-02-01"),
        ("excel", "45323.25", "2024-02-01T06:00:00"),
        ("%Y-%j", "2024-032", "2024-02-01"),
        ("%d/%m/%Y %H", "01/02/2024 06", "2024-02-01T06:00:00"),
        ("%YM%m", "2024M02", "2024-02"),
    ];
    for (format, text, expected) in cases {
        assert_eq!(labels(&timeline_as(&format.parse().unwrap(), &[text]).unwrap()), [expected]);
    }
}

#[test]
fn summer_time_is_put_on_standard_time() {
    let hours = timeline(&["2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00"]);
    assert_eq!(labels(&hours), ["2024-03-31T01:00:00+01:00", "2024-03-31T02:00:00+01:00"]);
}

#[test]
fn local_days_keep_their_dates_through_summer_time() {
    let days = timeline(&["2024-03-30 00:00+01:00", "2024-03-31 00:00+01:00", "2024-04-01 00:00+02:00"]);
    assert_eq!(labels(&days), ["2024-03-30", "2024-03-31", "2024-04-01"]);
}

#[test]
fn unlike_times_do_not_mix() {
    assert_refused(timeline_as(&DateFormat::Detect, &["2024-01", "2024-01-02"]), "days are mixed");
    assert_refused(
        timeline_as(&DateFormat::Detect, &["2024-01-01 09:00Z", "2024-01-02 09:00"]),
        "a time zone is given only",
    );
}

#[test]
fn absent_steps_are_added() {
    let cases: [(&[&str], &str, &str); 4] = [
        (&["2024-02-27", "2024-02-28", "2024-03-01"], "1 day", "2024-02-29"),
        (&["2023-12-31", "2024-01-31", "2024-03-31", "2024-04-30"], "1 month", "2024-02-29"),
        (&["2023-12-31", "2024-01-31", "2024-03-31"], "1 month", "2024-02-29"),
        (&["2020", "2021", "2023"], "1 year", "2022"),
    ];
    for (texts, step, added) in cases {
        let mut timeline = timeline(texts);
        assert_eq!((timeline.step.to_string().as_str(), timeline.absent()), (step, 1));
        timeline.complete();
        let mut expected = texts.to_vec();
        expected.insert(2, added);
        assert_eq!(labels(&timeline), expected);
    }
}

#[test]
fn totals_count_what_is_missing_from_each_period() {
    let days = timeline(&["2023-09-30 09:00", "2023-10-01 09:00", "2023-10-02 09:00", "2023-12-01 09:00"]);
    let totals = |length, first_month| -> Vec<String> {
        let line = |period: &crate::records::rain::Period| {
            let total = period.total(&[1.0, 2.0, f64::NAN, 4.0]);
            format!("{} {} {}", period.name, total.sum, total.missing)
        };
        periods(&days, length, first_month).unwrap().iter().map(line).collect()
    };
    assert_eq!(totals(1, 1), ["2023-09 1 29", "2023-10 2 30", "2023-11 NaN 30", "2023-12 4 30"]);
    assert_eq!(totals(12, 1), ["2023 7 362"]);
    assert_eq!(totals(12, 10), ["2022/2023 1 364", "2023/2024 6 364"]);
    assert_refused(periods(&timeline(&["2020", "2021"]), 1, 1), "do not add up");
    assert_refused(periods(&timeline(&["2020", "2021"]), 12, 10), "do not add up");
}
