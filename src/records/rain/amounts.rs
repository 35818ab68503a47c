//! Columns as readings: traces are zero, and negative numbers are missing.

use rayon::prelude::*;

use super::Options;
use super::services::Service;
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::finding::{Findings, say};
use crate::formats::read::{NumberOptions, numbers_of, parse_number, usual_column};
use crate::layer::{Column, Table, Values};

const TRACES: [&str; 7] = ["t", "tr", "tr.", "trace", "ip", "spur", "traza"];
/// Columns in which weather services say what a row measures, or in what unit.
const KIND_COLUMNS: [&str; 8] =
    ["element", "variable", "parameter", "datatype", "unit", "units", "etiqueta", "parametro"];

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

/// The readings of each of the columns, NaN where missing or not `wanted`. The service is the one whose rain they are.
pub(super) fn amounts(
    table: &mut Table,
    (columns, wanted): (&[usize], &[bool]),
    service: Option<&Service>,
    options: &Options,
    findings: &mut Findings,
) -> Result<(Vec<Vec<f64>>, Tally)> {
    let (traces, missing) = service.map_or((&[][..], &[][..]), |service| (service.traces, service.missing));
    let marks: Vec<&str> = options.records.trace.iter().map(|mark| mark.trim()).chain(traces.iter().copied()).collect();
    let chosen = table.columns.par_iter_mut().enumerate().filter(|(index, _)| columns.contains(index));
    let prepare = |(_, column): (usize, &mut Column)| {
        column.values.keep_only(wanted);
        zero_traces(&mut column.values, &marks, options)
    };
    let mut tally = Tally::default();
    tally.traces = chosen.map(prepare).sum();
    // Weather services write these for missing.
    let nodata =
        options.nodata.iter().cloned().chain(missing.iter().chain(&["M", "***"]).map(|&mark| mark.into())).collect();
    let numbers = NumberOptions { nodata, are_depths: true, ..NumberOptions::default() };
    let mut all = numbers_of(table, columns, &numbers, findings)?;
    let drop_negatives = |values: &mut Vec<f64>| {
        let negatives = values.iter_mut().filter(|value| **value < 0.0);
        negatives.fold(0, |count, value| {
            *value = f64::NAN;
            count + 1
        })
    };
    tally.negatives = if options.records.allow_negative { 0 } else { all.par_iter_mut().map(drop_negatives).sum() };
    Ok((all, tally))
}

/// Rain and temperature, or millimetres and inches, would otherwise be averaged together. `others` are the columns
/// that name no gauge and give no time.
pub(super) fn refuse_mixed_kinds(table: &Table, others: &[usize], readings: &[Vec<f64>]) -> Result<()> {
    let kind_columns = KIND_COLUMNS.iter().filter_map(|&name| usual_column(table, &[name]));
    for column in kind_columns.filter(|column| others.contains(column)) {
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

/// Gives the number of traces. `marks` are those of the user and the publisher, which may be numbers.
fn zero_traces(values: &mut Values, marks: &[&str], options: &Options) -> usize {
    let number = |text: &str| parse_number(text, Some('.')).ok();
    let numbers: Vec<f64> = marks.iter().filter_map(|mark| number(mark)).collect();
    let is_marked = |text: &str| {
        marks.iter().any(|mark| mark.eq_ignore_ascii_case(text.trim()))
            || (!numbers.is_empty() && number(text).is_some_and(|it| numbers.contains(&it)))
            || is_trace(text, options)
    };
    let mut count = 0;
    match values {
        Values::Text(cells) => {
            count = cells.iter().flatten().filter(|text| is_marked(text)).count();
            if count > 0 {
                *cells = cells.iter().map(|cell| cell.map(|text| if is_marked(text) { "0" } else { text })).collect();
            }
        }
        Values::Real(cells) => {
            for cell in cells.iter_mut().filter(|cell| numbers.contains(cell)) {
                (*cell, count) = (0.0, count + 1);
            }
        }
        Values::Integer(cells) => {
            for cell in cells.iter_mut().flatten().filter(|cell| numbers.contains(&(**cell as f64))) {
                (*cell, count) = (0, count + 1);
            }
        }
        _ => {}
    }
    count
}
