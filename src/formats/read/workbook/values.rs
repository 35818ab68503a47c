//! What a sheet's cells hold, as the text that the other tables are typed from.

use calamine::{Data, DataType, ExcelDateTime};

use crate::formats::read::cells;
use crate::formats::read::number::{Spelling, is_missing_mark, spelling};
use crate::layer::{Texts, Values};

const DAY: f64 = 86_400.0;

/// Whether a column holds times of day. 24:00 is stored just as the first date of 1900 is, so its neighbours decide.
fn are_clocks(cells: &[&Data]) -> bool {
    let seconds = |cell: &&Data| cell.get_datetime().map(|moment| (moment.as_f64() * DAY).round());
    let mut times = cells.iter().filter_map(seconds);
    times.clone().all(|time| (0.0..=DAY).contains(&time)) && times.any(|time| time < DAY)
}

fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// OpenDocument gives a time of day as a duration, such as `PT06H30M00S` or `P1DT0H`.
fn duration_seconds(text: &str) -> Option<f64> {
    let (days, time) = text.strip_prefix('P')?.split_once('T')?;
    let total = |mut rest: &str, units: &[(char, f64)]| {
        let mut seconds = 0.0;
        for &(letter, size) in units {
            if let Some((number, after)) = rest.split_once(letter) {
                (seconds, rest) = (seconds + size * number.parse::<f64>().ok()?, after);
            }
        }
        rest.is_empty().then_some(seconds)
    };
    Some(total(days, &[('D', DAY)])? + total(time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)])?)
}

pub(super) fn texts_of(cells: &[&Data], is_kept: bool) -> Texts {
    let mut texts = Texts::default();
    let mut text = String::new();
    let are_clocks = are_clocks(cells);
    for cell in cells {
        text.clear();
        match cell {
            Data::DateTime(moment) if are_clocks => text.push_str(&clock(moment.as_f64() * DAY)),
            _ => push_text(&mut text, cell),
        }
        // A stored number is never in doubt: a fourth decimal keeps 1.234 from being taken for grouped digits.
        // From 1000 up there is no such doubt, so those are not parsed again.
        let is_short = matches!(cell, Data::Float(number) if number.abs() < 1000.0);
        if !is_kept && is_short && matches!(spelling(&text), Some(Spelling::Either(..))) {
            text.push('0');
        }
        texts.push((!text.is_empty()).then_some(&text));
    }
    texts
}

pub(super) fn text_of(cell: &Data) -> String {
    let mut text = String::new();
    push_text(&mut text, cell);
    text
}

fn push_text(text: &mut String, cell: &Data) {
    match cell {
        Data::String(stored) => text.push_str(stored.trim()),
        Data::Float(number) => push_number(text, *number),
        Data::DateTime(moment) => text.push_str(&moment_text(moment)),
        Data::DurationIso(stored) => text.push_str(&duration_seconds(stored).map_or_else(|| stored.clone(), clock)),
        other => text.push_str(&other.to_string()),
    }
}

/// The fewest digits that read back the same, with an exponent only beyond the 15 that Excel keeps.
fn push_number(text: &mut String, number: f64) {
    match zmij::Buffer::new().format(number) {
        _ if number.abs() >= 1e15 => text.push_str(&format!("{number:e}")),
        short if short.contains('e') => text.push_str(&number.to_string()),
        short => text.push_str(short.strip_suffix(".0").unwrap_or(short)),
    }
}

/// A column of nothing but dates, or of nothing but truth values.
pub(super) fn native_values(cells: &[&Data]) -> Option<Values> {
    let is_gap = |cell: &Data| *cell == Data::Empty || matches!(cell, Data::String(text) if is_missing_mark(text));
    let is_all = |test: fn(&Data) -> bool| {
        cells.iter().all(|cell| test(cell) || is_gap(cell)) && cells.iter().any(|cell| test(cell))
    };
    if is_all(|cell| matches!(cell, Data::Bool(_))) {
        return Some(Values::Boolean(
            cells.iter().map(|cell| (!is_gap(cell)).then(|| **cell == Data::Bool(true))).collect(),
        ));
    }
    (is_all(|cell| matches!(cell, Data::DateTime(_) | Data::DateTimeIso(_))) && !are_clocks(cells))
        .then(|| cells::with_date_type(cells.iter().map(|cell| (!is_gap(cell)).then(|| text_of(cell))).collect()))
}

/// ISO 8601 to the second: a date alone at midnight, and a time alone on day zero.
fn moment_text(moment: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let serial = moment.as_f64();
    if !(0.0..LAST_DAY).contains(&serial) {
        return serial.to_string();
    }
    if moment.is_duration() || serial < 1.0 {
        return clock(serial * DAY);
    }
    // Hours filled in by adding 1/24 fall a hair short of midnight, so the day comes from the rounded time.
    let seconds = (serial * DAY).round() as u64;
    let (year, ..) = moment.to_ymd_hms_milli();
    let on_day =
        |is_1904| ExcelDateTime::new((seconds / 86_400) as f64, calamine::ExcelDateTimeType::DateTime, is_1904);
    let is_1904 = year > on_day(false).to_ymd_hms_milli().0 + 1;
    let (year, month, day, ..) = on_day(is_1904).to_ymd_hms_milli();
    match seconds % 86_400 {
        0 => format!("{year:04}-{month:02}-{day:02}"),
        time => format!("{year:04}-{month:02}-{day:02}T{}", clock(time as f64)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_spelled_in_full_until_excel_would_round_them() {
        for (number, expected) in [
            (1001.0, "1001"),
            (-0.25, "-0.25"),
            (0.1 + 0.2, "0.30000000000000004"),
            (1.5e-7, "0.00000015"),
            (999_999_999_999_999.0, "999999999999999"),
            (1e15, "1e15"),
            (-2.5e300, "-2.5e300"),
        ] {
            assert_eq!(text_of(&Data::Float(number)), expected);
        }
    }
}
