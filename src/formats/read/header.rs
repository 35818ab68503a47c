//! Finds the row that names the columns among the titles, notes and units above a table.

use super::names;
use super::number::is_missing_mark;
use super::options::ReadOptions;
use super::record_start::{over_times, under_label};
use super::row::{Row, are_field_formats, is_datum, is_word};
use super::template::Template;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say, setting};
use crate::wording::some_of;

/// Rows looked at to work out the layout of a table.
pub(super) const SAMPLE_ROWS: usize = 300;

#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    /// Empty for a column without a name.
    pub names: Vec<String>,
    /// The line of the names, if there is one.
    pub line: Option<u32>,
    /// The index of the first row of data.
    pub data_start: usize,
    /// If there is one, the first cell of each row is its tag, and no data.
    pub template: Option<Template>,
    /// Lines that were passed over although they fill the table's width.
    passed_over: Vec<u32>,
    /// Whether a mere label stands where the names would.
    is_labelled: bool,
}

/// What the rows lower down look like, where titles and notes have ended.
struct Body {
    width: usize,
    filled: usize,
    data_columns: Vec<usize>,
}

impl Body {
    fn of(rows: &[Row]) -> Self {
        let has_data = |row: &&Row| !row.is_comment() && row.cells.iter().any(|cell| is_datum(cell));
        let mut lower: Vec<&Row> = rows.iter().filter(has_data).collect();
        if lower.is_empty() {
            lower = rows.iter().collect();
        }
        let lower = &lower[lower.len() / 2..];
        let median = |measure: fn(&Row) -> usize| {
            let mut measures: Vec<usize> = lower.iter().map(|row| measure(row)).collect();
            measures.sort_unstable();
            measures.get(measures.len() / 2).copied().unwrap_or(0)
        };
        let width = median(Row::width);
        let holds_data = |&column: &usize| {
            let cells = lower.iter().map(|row| row.cell(column)).filter(|cell| !is_missing_mark(cell));
            cells.take(15).map(|cell| if is_datum(cell) { 1 } else { -1 }).sum::<i32>() > 0
        };
        Self { width, filled: median(Row::filled), data_columns: (0..width).filter(holds_data).collect() }
    }

    fn count(&self, row: &Row, test: fn(&str) -> bool) -> usize {
        self.data_columns.iter().filter(|&&column| test(row.cell(column))).count()
    }

    fn is_spanned_by(&self, row: &Row) -> bool {
        2 * row.width() > self.width && 2 * row.filled() >= self.filled.max(self.width.min(3))
    }

    fn is_data(&self, row: &Row) -> bool {
        !row.is_comment() && self.count(row, is_word) == 0 && 2 * self.count(row, is_datum) > self.data_columns.len()
    }

    /// The row of names: the likeliest row of words above the first row of data.
    fn header(&self, rows: &[Row]) -> Option<usize> {
        let is_candidate = |row: &Row| {
            // A spreadsheet of gauges numbered 1, 2, 3 may leave the corner above its dates empty.
            let has_empty_corner = row.line == rows[0].line && self.data_columns.contains(&0) && row.cell(0).is_empty();
            let names_data = self.data_columns.is_empty() || self.count(row, is_word) > 0 || has_empty_corner;
            self.is_spanned_by(row) && (names_data || row.usual_names() > 0) && !row.is_units()
        };
        let first = rows.iter().position(is_candidate)?;
        let is_full_data = |row: &Row| self.is_data(row) && row.width() >= self.width && row.usual_names() == 0;
        if rows[..first].iter().filter(|row| is_full_data(row)).count() > 1 && rows[first].usual_names() == 0 {
            return None;
        }
        // Under a row that names all the numbers, a cell such as "Y" or "Station" is a flag or a kind, and no name.
        let names_all = |row: &Row| {
            let numbers = self.data_columns.len();
            numbers > 0 && row.width() >= self.width && self.count(row, is_word) == numbers
        };
        let named_from = (first..rows.len()).find(|&index| names_all(&rows[index])).unwrap_or(rows.len());
        let is_body = |&index: &usize| {
            let row = &rows[index];
            is_full_data(row) || (index > named_from && self.is_data(row) && row.width() >= self.width)
        };
        let end = (first + 1..rows.len()).find(is_body).unwrap_or(rows.len());
        let merit = |&index: &usize| {
            let row = &rows[index];
            let is_plain = !row.is_comment();
            // Among equals, the first after the last blank line: a row of data must not be taken for names.
            let blank_lines = if self.data_columns.is_empty() { 0 } else { (row.line as usize).saturating_sub(index) };
            let order = (blank_lines, end - index);
            (row.width() >= self.width, row.usual_names().min(2), self.count(row, is_word), is_plain, order)
        };
        (first..end).filter(|&index| is_candidate(&rows[index])).max_by_key(merit)
    }
}

impl Header {
    /// The rows must not be empty.
    pub fn find(rows: &[Row], options: &ReadOptions) -> Result<Self> {
        let chosen = options.header_line;
        let found = Template::find(&rows.iter().map(|row| &row.cells[..]).collect::<Vec<_>>());
        if let Some((template, index, data_start)) =
            found.filter(|it| chosen.is_none_or(|line| line == rows[it.1].line))
        {
            let names = [String::new()].into_iter().chain(rows[index].cells[1..].iter().cloned()).collect();
            return Ok(Self { data_start, template: Some(template), ..Self::named(names, rows[index].line) });
        }
        let is_record = chosen.is_none() && !options.time_names.is_empty();
        let by_times = if is_record { over_times(rows, options.time_names) } else { None };
        if is_record
            && by_times.is_none()
            && let Some(data_start) = under_label(rows)
        {
            let width = rows[data_start..].iter().map(Row::width).max().unwrap_or(0);
            return Ok(Self { names: vec![String::new(); width], data_start, is_labelled: true, ..Self::default() });
        }
        let body = Body::of(rows);
        let index = match chosen {
            None => {
                body.header(rows).max(by_times).or_else(|| (rows.len() == 1 && !body.is_data(&rows[0])).then_some(0))
            }
            Some(0) => None,
            Some(line) => Some(rows.iter().position(|row| row.line == line).ok_or_else(|| {
                Error::input(format!("there are no column names on line {line}")).advice(say!("check `header_line`"))
            })?),
        };
        let Some(index) = index else {
            let data_start = rows.iter().position(|row| !row.is_comment() && body.is_spanned_by(row)).unwrap_or(0);
            let width = rows[data_start..].iter().filter(|row| !row.is_comment()).map(Row::width).max().unwrap_or(0);
            return Ok(Self { names: vec![String::new(); width], data_start, ..Self::default() });
        };
        let under = index + 1 + usize::from(rows.get(index + 1).is_some_and(|row| are_field_formats(&row.cells)));
        let data_start =
            under + rows[under..].iter().take(2).take_while(|row| row.is_units_under(&rows[index])).count();
        let is_full = |row: &&Row| chosen.is_none() && !row.is_comment() && row.filled() >= body.width.max(2);
        let passed_over = rows[..index].iter().filter(is_full).chain(&rows[under..data_start]);
        let mut names = rows[index].cells.clone();
        if let Some(name) = names[0].strip_prefix('#').map(str::trim).filter(|name| !name.is_empty()) {
            names[0] = name.to_owned();
        }
        let passed_over = passed_over.map(|row| row.line).collect();
        Ok(Self { names, line: Some(rows[index].line), data_start, passed_over, ..Self::default() })
    }

    pub fn named(names: Vec<String>, line: u32) -> Self {
        Self { names, line: Some(line), ..Self::default() }
    }

    /// Whether it has plain names for both coordinates, which a wrong split of the file hardly gives.
    pub fn names_position(&self) -> bool {
        let plain = self.names.iter().take(100).filter_map(|name| names::coordinate(name)).filter(|it| it.doubt == 0);
        let axes: Vec<_> = plain.map(|it| it.axis).collect();
        axes.iter().any(|&axis| axis != axes[0])
    }

    /// Whether it names a column of times or is a label over one, which a wrong split of the file hardly does.
    pub fn names_time(&self, options: &ReadOptions) -> bool {
        self.is_labelled || self.names.iter().take(100).any(|name| options.time_names.contains(&&*names::bare(name)))
    }

    /// Says whatever about the choice could have cost the user a row.
    pub fn explain(&self, file: &str, options: &ReadOptions, findings: &mut Findings) {
        let option = options.header_setting.unwrap_or("header_line");
        match self.line {
            None => {
                let text = format!(
                    "no row names its columns, so they are called column1, column2 and so on; \
                     if one does, give {}",
                    setting(option)
                );
                findings.add(Code::HeaderLine.case(text).file(file).settled_by(option));
            }
            Some(line) if !self.passed_over.is_empty() => {
                let text = format!(
                    "took the column names from line {line} and passed over line {}; \
                     if that is wrong, give {}",
                    some_of(&self.passed_over),
                    setting(option)
                );
                findings.add(Code::HeaderLine.case(text).file(file).lines(&self.passed_over).settled_by(option));
            }
            Some(_) => {}
        }
    }

    /// How many cells under the header look like data, by which ways of splitting a file are compared.
    pub fn data_cells(&self, rows: &[Row]) -> usize {
        let cells = |row: &Row| row.cells.iter().take(50).filter(|cell| is_datum(cell)).count();
        let fits = |row: &&Row| row.width() <= self.names.len() && !row.is_comment();
        rows[self.data_start..].iter().filter(fits).map(cells).sum()
    }
}
