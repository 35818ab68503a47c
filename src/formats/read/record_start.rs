//! Where a record of readings starts, under a legend that may hold small tables of its own.

use super::names;
use super::row::{Row, is_datum};

/// The first row that names a column of times, with times under it.
pub(super) fn over_times(rows: &[Row], names: &[&str]) -> Option<usize> {
    let is_heading = |&index: &usize| {
        let mut times =
            rows[index].cells.iter().take(100).enumerate().filter(|it| names.contains(&&*names::bare(it.1)));
        let below = rows[index + 1..].iter().filter(|row| !row.is_comment() && !row.is_units()).take(3);
        // Notes may follow a short table.
        let has_times = |(column, _)| {
            let are_times: Vec<bool> = below.clone().map(|row| is_datum(row.cell(column))).collect();
            matches!(are_times[..], [true] | [true, true, ..])
        };
        rows[index].filled() > 1 && times.any(has_times)
    };
    (0..rows.len()).find(is_heading)
}

/// The first of the rows, if they have no names but only a label such as "Values:" at the end of a legend.
pub(super) fn under_label(rows: &[Row]) -> Option<usize> {
    let start = rows.iter().rposition(|row| !is_datum(row.cell(0)))? + 1;
    let label = &rows[start - 1];
    let is_names = |row: &Row| row.filled() > 1 && row.cells.iter().all(|cell| !cell.ends_with(':') && !is_datum(cell));
    let is_under_names = rows[..start].iter().any(is_names);
    (label.width() == 1
        && label.cell(0).ends_with(':')
        && rows.len() > start + 2
        && rows[start].width() > 1
        && !is_under_names)
        .then_some(start)
}
