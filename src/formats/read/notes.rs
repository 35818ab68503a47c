//! The legend, totals or copyright notice under a table.

use super::names::bare;
use super::number::quoted;
use super::row::{Row, is_datum};
use crate::finding::{Case, Code};
use crate::wording::counted;

/// Rows at the end of a table among which notes are looked for.
pub(super) const MOST_NOTES: usize = 80;
const SUMS: [&str; 9] = ["total", "totals", "sum", "summe", "soma", "suma", "jumlah", "mean", "average"];

/// The index of the first of the last rows that are notes. `first` is the table's first row of data.
pub(super) fn start(first: &Row, last: &[Row]) -> Option<usize> {
    let key = first.cells.iter().position(|cell| is_datum(cell))?;
    let after_data = last.iter().rposition(|row| is_datum(row.cell(key)))? + 1;
    // A row whose time or position is missing or mistyped is still data, and gets its own message.
    let is_note = |&index: &usize| {
        let row = &last[index];
        let is_apart = row.line > last[index - 1].line + 1;
        let is_prose = !row.cells.iter().any(|cell| is_datum(cell)) && (key == 0 || row.cells.len() == 1);
        let starts_with_word = !row.cell(0).starts_with(|first: char| first.is_ascii_digit());
        (is_apart && 2 * row.width() <= first.width().max(2))
            || (is_prose && starts_with_word)
            || SUMS.contains(&bare(row.cell(0)).as_str())
    };
    (after_data..last.len()).find(is_note)
}

pub(super) fn passed_over(notes: &[Row], file: &str) -> Case {
    let opening = notes.iter().flat_map(|row| &row.cells).find(|cell| !cell.is_empty()).map_or("", String::as_str);
    let text = format!("passed over {} under the table, from {}", counted(notes.len(), "line"), quoted(opening));
    Code::CommentLines.case(text).file(file)
}
