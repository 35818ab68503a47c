//! What the columns beside the readings say about them: traces, failed checks, and totals over several steps.

use rustc_hash::FxHashMap;

use super::Options;
use super::services::{Flag, Meaning, MultiDay, Service, column_like};
use super::sheet::Sheet;
use super::tally::{Remark, Tally};
use crate::error::{Error, Result};
use crate::finding::say;
use crate::formats::read::{Pattern, is_missing_mark, parse_number};
use crate::layer::Table;

/// A reading covers all the steps since the one before it.
pub(super) const SINCE_LAST: u32 = u32::MAX;
/// No gauge is left unread for more steps than a leap year has hours.
const MOST_STEPS: f64 = 8784.0;
/// Flags follow their reading. Those of the next quantity have the same names, and lie farther on.
const FLAG_COLUMNS: usize = 3;
const ACCUMULATED: Pattern = Pattern(concat!(
    r"period over which rainfall was measured.*|dapr|ob_day_cnt",
    r"|(days|steps)[ _]?(of[ _])?accumulat(ed|ion)|accumulat(ed|ion)[ _]?(days|steps)",
));

/// How many steps a reading covers, by row, where that is more than one.
pub(super) type Covers = FxHashMap<u32, u32>;

/// Applies the flags to the readings that were taken from `column`.
pub(super) fn apply(
    sheet: &Sheet,
    column: usize,
    values: &mut [f64],
    options: &Options,
    tally: &mut Tally,
) -> Result<Covers> {
    let table = &sheet.table;
    let service = sheet.service.filter(|_| sheet.rain == Some(column));
    let mut covers = Covers::default();
    let named = options.records.accumulated.as_ref().map(|name| table.require(name)).transpose()?;
    match (named, service.and_then(|service| Some((service, service.multi_day?)))) {
        (None, Some((service, multi_day))) => multi_day_totals(sheet, service, multi_day, values, &mut covers)?,
        _ => {
            let usual = || column_like(table, ACCUMULATED).filter(|&it| it != column && table.find("mdpr").is_none());
            if let Some(days) = named.or_else(usual) {
                for row in (0..table.rows()).filter(|&row| !values[row].is_nan()) {
                    covers.extend(steps_in(table, row, days)?.map(|steps| (row as u32, steps)));
                }
            }
        }
    }
    let Some(service) = service else { return Ok(covers) };
    for &code in service.codes.iter().filter(|_| options.screens_codes()) {
        let rows: Vec<usize> = (0..values.len()).filter(|&row| values[row] == code).collect();
        rows.iter().for_each(|&row| values[row] = f64::NAN);
        tally.note(Remark::Code(code.to_bits()), table, column, &rows);
    }
    for flag in service.flags {
        let mut rows = flagged(table, column, flag);
        rows.retain(|&row| !values[row].is_nan());
        match flag.meaning {
            Meaning::Trace => tally.traces += rows.len(),
            Meaning::Doubtful => tally.note(Remark::Flagged(flag.meaning), table, column, &rows),
            Meaning::Failed | Meaning::Undated => {
                rows.iter().for_each(|&row| values[row] = f64::NAN);
                tally.note(Remark::Flagged(flag.meaning), table, column, &rows);
            }
            Meaning::Accumulated => {
                // A flagged zero is a day on which the gauge was not read.
                let (unread, totals): (Vec<usize>, Vec<usize>) = rows.iter().partition(|&&row| values[row] == 0.0);
                unread.iter().for_each(|&row| values[row] = f64::NAN);
                tally.note(Remark::Flagged(flag.meaning), table, column, &unread);
                covers.extend(totals.into_iter().map(|row| (row as u32, SINCE_LAST)));
            }
        }
    }
    Ok(covers)
}

fn flagged(table: &Table, column: usize, flag: &Flag) -> Vec<usize> {
    let mut following = (column + 1..table.columns.len()).take(FLAG_COLUMNS);
    let Some(flags) = following.find(|&it| flag.column.matches(&table.columns[it].name.to_lowercase())) else {
        return Vec::new();
    };
    let mut known = FxHashMap::default();
    let is_set = |&row: &usize| {
        *known.entry(table.text(flags, row)).or_insert_with_key(|cell| flag.cell.matches(&cell.to_lowercase()))
    };
    (0..table.rows()).filter(is_set).collect()
}

fn number_in(table: &Table, row: usize, column: usize) -> Result<Option<f64>> {
    let text = table.text(column, row);
    let number = (!is_missing_mark(&text)).then(|| parse_number(&text, table.origin.decimal_mark)).transpose();
    Ok(number.map_err(|error| error.at(table.cell_place(row, column)))?.filter(|number| *number >= 0.0))
}

/// The number of steps in a cell, if it is more than one.
fn steps_in(table: &Table, row: usize, column: usize) -> Result<Option<u32>> {
    match number_in(table, row, column)? {
        Some(steps) if steps.fract() != 0.0 || steps > MOST_STEPS => {
            Err(Error::input(format!("a reading cannot cover {steps} steps"))
                .at(table.cell_place(row, column))
                .advice(say!("correct it, or name the column that counts them with `accumulated`")))
        }
        steps => Ok(steps.map(|steps| steps as u32).filter(|&steps| steps > 1)),
    }
}

/// Puts the totals that GHCN keeps apart among the daily readings.
fn multi_day_totals(
    sheet: &Sheet,
    service: &Service,
    multi_day: MultiDay,
    values: &mut [f64],
    covers: &mut Covers,
) -> Result<()> {
    let table = &sheet.table;
    let mut totals = Vec::new();
    match multi_day {
        MultiDay::Columns { total, days } => {
            let Some(total) = table.find(total) else { return Ok(()) };
            let failed = service.flags.iter().filter(|flag| flag.meaning == Meaning::Failed);
            let failed: Vec<usize> = failed.flat_map(|flag| flagged(table, total, flag)).collect();
            let gaps: Vec<usize> =
                (0..table.rows()).filter(|&row| values[row].is_nan() && sheet.is_wanted(row)).collect();
            for row in gaps {
                if let Some(value) = number_in(table, row, total)?.filter(|_| !failed.contains(&row)) {
                    values[row] = value;
                    totals.push((row, table.find(days).map(|days| (row, days))));
                }
            }
        }
        MultiDay::Elements { total, days } => {
            let element = service.element.and_then(|(name, _)| column_like(table, name));
            let (Some(element), Some(gauge), Some(rain)) = (element, sheet.gauge_column(), sheet.rain) else {
                return Ok(());
            };
            let date = sheet.times()?.covers(table)[0];
            let key = |row: usize| (table.text(gauge, row), table.text(date, row));
            let rows_of = |code: &str| (0..table.rows()).filter(|&row| table.text(element, row) == code).collect();
            let (counts, sums): (Vec<usize>, Vec<usize>) = (rows_of(days), rows_of(total));
            counts.iter().for_each(|&row| values[row] = f64::NAN);
            let counts: FxHashMap<_, usize> = counts.into_iter().map(|row| (key(row), row)).collect();
            let sums: FxHashMap<_, usize> =
                sums.into_iter().filter(|&row| !values[row].is_nan()).map(|row| (key(row), row)).collect();
            totals.extend(sums.iter().map(|(key, &row)| (row, counts.get(key).map(|&count| (count, rain)))));
            // A total includes its last day.
            for row in (0..table.rows()).filter(|_| !sums.is_empty()) {
                if sums.get(&key(row)).is_some_and(|&sum| sum != row) {
                    values[row] = f64::NAN;
                }
            }
        }
    }
    for (row, count) in totals {
        let days = count.map(|(row, column)| number_in(table, row, column)).transpose()?.flatten();
        covers.insert(
            row as u32,
            days.filter(|days| (1.0..=MOST_STEPS).contains(days)).map_or(SINCE_LAST, |it| it as u32),
        );
    }
    Ok(())
}
