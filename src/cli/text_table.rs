//! Tables as plain text.

use crate::report::TextTable;
use crate::wording::one_line;

/// A table that is wider lies on its side, if that helps.
const WIDTH: usize = 110;
const MOST_ROWS: usize = 60;
const GAP: &str = "  ";

/// Each label with its text beside it.
pub(super) fn pairs(pairs: &[(String, String)]) -> String {
    let width = pairs.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    pairs.iter().map(|(label, text)| format!("{label:width$}{GAP}{}\n", one_line(text))).collect()
}

pub(super) fn render(table: &TextTable) -> String {
    let rows = &table.rows[..table.rows.len().min(MOST_ROWS)];
    if let [only] = rows {
        return pairs(&table.headings.iter().cloned().zip(only.iter().cloned()).collect::<Vec<_>>());
    }
    if table.headings.is_empty() {
        return String::new();
    }
    let lines: Vec<Vec<&str>> =
        [&table.headings].into_iter().chain(rows).map(|row| row.iter().map(String::as_str).collect()).collect();
    let columns: Vec<Vec<&str>> =
        (0..table.headings.len()).map(|column| lines.iter().map(|line| line[column]).collect()).collect();
    let (upright, sideways) = (aligned(&lines), aligned(&columns));
    let width = |text: &str| text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    let text = if width(&upright) > WIDTH && width(&sideways) < width(&upright) { sideways } else { upright };
    match table.rows.len() - rows.len() {
        0 => text,
        more => format!("{text}and {more} more rows; --json lists them all\n"),
    }
}

/// Columns that hold numbers are aligned on the right.
fn aligned(lines: &[Vec<&str>]) -> String {
    let layout = |column: usize| {
        let cells = lines.iter().map(|line| line[column]);
        let has_numbers = cells.clone().skip(1).any(|cell| cell.replace([',', '%'], "").parse::<f64>().is_ok());
        (cells.map(|cell| cell.chars().count()).max().unwrap_or(0), has_numbers)
    };
    let layouts: Vec<(usize, bool)> = (0..lines[0].len()).map(layout).collect();
    let padded = |(cell, &(width, right)): (&&str, &(usize, bool))| {
        if right { format!("{cell:>width$}") } else { format!("{cell:width$}") }
    };
    let joined = |line: &Vec<&str>| line.iter().zip(&layouts).map(padded).collect::<Vec<_>>().join(GAP);
    lines.iter().map(|line| format!("{}\n", joined(line).trim_end())).collect()
}
