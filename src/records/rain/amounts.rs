//! Columns as readings: traces are zero, and negative numbers are missing.

use rayon::prelude::*;

use super::Options;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::{NumberOptions, numbers_of, parse_number, usual_column};
use crate::layer::{Table, Values};
use crate::wording::counted;

const TRACES: [&str; 7] = ["t", "tr", "tr.", "trace", "ip", "spur", "traza"];
/// Columns in which weather services say what a row measures, or in what unit.
const KIND_COLUMNS: [&str; 6] = ["element", "variable", "parameter", "datatype", "unit", "units"];

/// What was done to the readings of all tables, to be said once.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    traces: usize,
    negatives: usize,
}

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.traces += other.traces;
        self.negatives += other.negatives;
    }

    pub fn report(self, findings: &mut Findings) {
        if self.traces > 0 {
            let text = format!("{} taken as zero", counted(self.traces, "trace amount"));
            findings.add(Code::TraceAmounts.case(text).counting(self.traces));
        }
        if self.negatives > 0 {
            let negatives = counted(self.negatives, "negative reading");
            let text = say!("{negatives} taken as missing; for temperatures, give `allow_negative`");
            findings.add(Code::NegativeReadings.case(text).counting(self.negatives));
        }
    }
}

/// A word for a trace, or an amount below what the gauge can measure, such as `<0.1`.
fn is_trace(text: &str, options: &Options) -> bool {
    let text = text.trim();
    let is_trace = match text.strip_prefix('<') {
        Some(limit) => parse_number(limit, Some(',')).is_ok(),
        None => TRACES.iter().any(|word| word.eq_ignore_ascii_case(text)),
    };
    is_trace && !options.nodata.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// Whether a column has any reading in it, as against words alone.
pub(super) fn has_amounts(values: &Values, options: &Options) -> bool {
    match values {
        Values::Real(_) | Values::Integer(_) => true,
        Values::Text(cells) => {
            cells.iter().flatten().any(|it| parse_number(it, Some(',')).is_ok() || is_trace(it, options))
        }
        _ => false,
    }
}

/// The readings of each of the columns, NaN where missing.
pub(super) fn amounts(
    table: &mut Table,
    columns: &[usize],
    options: &Options,
    findings: &mut Findings,
) -> Result<(Vec<Vec<f64>>, Tally)> {
    let wanted = table.columns.par_iter_mut().enumerate().filter(|(index, _)| columns.contains(index));
    let traces = wanted.map(|(_, column)| zero_traces(&mut column.values, options)).sum();
    // Weather services write M for missing.
    let nodata = options.nodata.iter().cloned().chain(["M".into()]).collect();
    let mut all = numbers_of(table, columns, &NumberOptions { nodata, ..NumberOptions::default() }, findings)?;
    let drop_negatives = |values: &mut Vec<f64>| {
        let negatives = values.iter_mut().filter(|value| **value < 0.0);
        negatives.fold(0, |count, value| {
            *value = f64::NAN;
            count + 1
        })
    };
    let negatives = if options.records.allow_negative { 0 } else { all.par_iter_mut().map(drop_negatives).sum() };
    Ok((all, Tally { traces, negatives }))
}

/// Rain and temperature, or millimetres and inches, would otherwise be averaged together.
pub(super) fn refuse_mixed_kinds(table: &Table, readings: &[Vec<f64>]) -> Result<()> {
    for column in KIND_COLUMNS.iter().filter_map(|&name| usual_column(table, &[name])) {
        let rows = (0..table.rows()).filter(|&row| readings.iter().any(|values| !values[row].is_nan()));
        let mut kinds = rows.map(|row| (row, table.text(column, row))).filter(|(_, kind)| !kind.is_empty());
        let Some((_, first)) = kinds.next() else { continue };
        if let Some((row, other)) = kinds.find(|(_, kind)| !kind.eq_ignore_ascii_case(&first)) {
            let name = &table.columns[column].name;
            return Err(Error::input(format!("column {name:?} shows that {first:?} and {other:?} are mixed"))
                .at(table.row_place(row))
                .advice(say!("keep the rows of one kind with `where`, or remove that column if they are all alike")));
        }
    }
    Ok(())
}

fn zero_traces(values: &mut Values, options: &Options) -> usize {
    let Values::Text(cells) = values else { return 0 };
    let count = cells.iter().flatten().filter(|text| is_trace(text, options)).count();
    if count > 0 {
        *cells = cells.iter().map(|cell| cell.map(|text| if is_trace(text, options) { "0" } else { text })).collect();
    }
    count
}
