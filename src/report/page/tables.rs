//! Tables that fit a printed page, each with the definitions that the page has not yet given.

use super::Page;
use super::template::{Block, WIDEST_CELL};
use crate::report::TextTable;
use crate::report::figures::definition;
use crate::report::text::count;

const MOST_ROWS: usize = 1000;
/// The characters that fit across A4.
const WIDTH: usize = 104;
/// A table of up to this many rows is printed on one page.
const SHORT: usize = 25;

impl Page<'_> {
    pub(super) fn table(&mut self, title: &str, table: &TextTable) {
        let shown = TextTable { rows: table.rows.iter().take(MOST_ROWS).cloned().collect(), ..table.clone() };
        self.whole_table(title, &shown);
        if shown.rows.len() < table.rows.len() {
            self.note(&format!("The first {} of {} rows are shown.", count(MOST_ROWS), count(table.rows.len())));
        }
    }

    /// However long it is.
    pub(super) fn whole_table(&mut self, title: &str, table: &TextTable) {
        if table.rows.is_empty() {
            return;
        }
        self.tables += 1;
        let parts = fitted(table);
        for (index, table) in parts.into_iter().enumerate() {
            let caption = format!("Table {}. {title}{}", self.tables, if index > 0 { ", continued" } else { "" });
            let is_numeric = |column: usize| {
                column >= table.names && table.rows.iter().filter_map(|row| row.get(column)).all(|it| looks_numeric(it))
            };
            let (is_numeric, is_short) =
                ((0..table.headings.len()).map(is_numeric).collect(), table.rows.len() <= SHORT);
            let labels = table.rows.iter().flat_map(|row| &row[..table.names]);
            let terms = self.undefined(table.headings.iter().chain(labels).map(String::as_str));
            self.blocks.push(Block::Table { caption, table, is_numeric, is_short, is_continued: index > 0, terms });
        }
    }

    /// The definitions of those of these headings that the page meets for the first time.
    fn undefined<'h>(&mut self, headings: impl Iterator<Item = &'h str>) -> Vec<(&'static str, String)> {
        let (terms, defined) = (&self.run.terms, &mut self.defined);
        let new = headings.filter_map(definition).filter(|(term, _)| defined.insert(term));
        new.map(|(term, text)| (term, text.replace("sample", terms.sample))).collect()
    }
}

fn looks_numeric(cell: &str) -> bool {
    cell.chars().all(|letter| letter.is_ascii_digit() || "+-–.,% e<*".contains(letter))
}

fn widths(table: &TextTable) -> Vec<usize> {
    let width = |(column, heading): (usize, &String)| {
        let texts = table.rows.iter().filter_map(|row| row.get(column)).map(String::as_str).chain(heading.split(' '));
        texts.map(|text| text.chars().count()).max().unwrap_or(0).min(WIDEST_CELL) + 3
    };
    table.headings.iter().enumerate().map(width).collect()
}

/// The table as it is, on its side if it has few rows, or else in parts that each repeat the rows' names.
fn fitted(table: &TextTable) -> Vec<TextTable> {
    let widths = widths(table);
    if widths.iter().sum::<usize>() <= WIDTH || table.names == widths.len() {
        return vec![table.clone()];
    }
    let side = (table.rows.len() <= 5).then(|| on_its_side(table));
    if let Some(side) = side.filter(|side| self::widths(side).iter().sum::<usize>() <= WIDTH) {
        return vec![side];
    }
    // Parts of about one width, so that no column is left on its own.
    let (names, all): (usize, usize) = (widths[..table.names].iter().sum(), widths[table.names..].iter().sum());
    let even = names + all.div_ceil(all.div_ceil(WIDTH.saturating_sub(names).max(1)).max(1));
    let (mut parts, mut used): (Vec<Vec<usize>>, _) = (Vec::new(), WIDTH);
    for (column, width) in widths.iter().enumerate().skip(table.names) {
        if used >= even || used + width > WIDTH {
            parts.push((0..table.names).collect());
            used = names;
        }
        used += width;
        parts.last_mut().into_iter().for_each(|part| part.push(column));
    }
    let part = |columns: Vec<usize>| {
        let cells = |row: &Vec<String>| columns.iter().map(|&column| row[column].clone()).collect();
        TextTable { headings: cells(&table.headings), rows: table.rows.iter().map(cells).collect(), names: table.names }
    };
    parts.into_iter().map(part).collect()
}

fn on_its_side(table: &TextTable) -> TextTable {
    let lines = || [&table.headings].into_iter().chain(&table.rows);
    let column = |column: usize| lines().map(|line| line[column].clone()).collect();
    let headings = lines().map(|line| line[..table.names].join(", ")).collect();
    TextTable { headings, rows: (table.names..table.headings.len()).map(column).collect(), names: 1 }
}
