//! Works out how a text table is laid out: its separator, its header and where its data starts.

use std::borrow::Cow;

use super::fixed::{self, Cuts, Fixed};
use super::records::{BLANKS, Records, UnclosedQuote};
use super::unheaded::{self, Match};
use crate::error::{Error, Result};
use crate::formats::read::ReadOptions;
use crate::formats::read::header::{Header, SAMPLE_ROWS};
use crate::formats::read::limits;
use crate::formats::read::number::spelling;
use crate::formats::read::row::Row;

/// In order of preference: the rarer a character is inside cells, the more its presence says.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];
/// Sampling stops early in a very wide table.
const SAMPLE_CELLS: usize = 50_000;

pub(super) struct Layout {
    pub separator: u8,
    /// For columns of fixed width, in place of the separator.
    pub cuts: Option<Cuts>,
    pub header: Header,
    /// The offset and line at which the data starts.
    pub start: (usize, u32),
}

/// Why a record cannot be split into cells.
pub(super) enum Unsplit {
    Quote(UnclosedQuote),
    OutOfLine,
}

impl Layout {
    fn separated(separator: u8, header: Header, start: (usize, u32)) -> Self {
        Self { separator, cuts: None, header, start }
    }

    /// Replaces `cells` by those of the next record.
    pub fn read<'a>(&self, records: &mut Records<'a>, cells: &mut Vec<Cow<'a, str>>) -> Result<(), Unsplit> {
        match &self.cuts {
            Some(cuts) => cuts.split(records.take_line(), cells).then_some(()).ok_or(Unsplit::OutOfLine),
            None => records.read(cells).map_err(Unsplit::Quote),
        }
    }

    /// The table as one of fixed width, for when blanks fail to split it.
    pub fn lined_up(text: &str, options: &ReadOptions, without_ruler: bool) -> Option<Self> {
        let Fixed { cuts, names, header_line, start } = fixed::find(text, options.header_line, without_ruler)?;
        Some(Self { separator: BLANKS, cuts: Some(cuts), header: Header::named(names, header_line), start })
    }

    fn known(text: &str, Match { offset, separator, fields }: Match) -> Self {
        let ends = fields.iter().scan(0, |end, (_, width)| Some(*end + width).inspect(|next| *end = *next));
        let cuts = Cuts { at: ends.take(fields.len() - 1).collect(), are_known: true };
        let line = 1 + text[..offset].lines().count() as u32;
        Self {
            separator: separator.unwrap_or(BLANKS),
            cuts: separator.is_none().then_some(cuts),
            header: Header::named(fields.into_iter().map(|(name, _)| name).collect(), 0),
            start: (offset, line),
        }
    }
}

pub(super) fn layout(text: &str, options: &ReadOptions) -> Result<Layout> {
    let known = || Some(Layout::known(text, unheaded::find(text, options.unheaded)?));
    if let Some(layout) = known().or_else(|| geo_eas(text)).filter(|_| options.header_line.is_none()) {
        return Ok(layout);
    }
    let declared = options.separator.or_else(|| declared_separator(text));
    let mut best = None;
    for &separator in declared.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref) {
        let Some((layout, rows)) = split_with(text, separator, options)? else { continue };
        let header = &layout.header;
        if header.template.is_some() && header.names.len() > 1 && separator != BLANKS {
            return Ok(layout);
        }
        let is_split =
            header.names.len() > 1 && rows[header.data_start..].iter().take(20).any(|row| row.cells.len() > 1);
        let is_alone = header.names.len() > 1 && header.data_start == rows.len();
        // Blanks inside a cell, as between a date and its time, must not win over a separator that explains the header.
        let is_sure = is_split && header.line.is_some() && separator != BLANKS && fits(header, &rows);
        // The legend above a record may name positions too.
        let is_named = match options.time_names {
            [] => header.names_position(),
            _ => separator != BLANKS && header.names_time(options),
        };
        let merit = (is_split || is_alone, is_named, is_sure, header.line.is_some(), header.data_cells(&rows));
        if best.as_ref().is_none_or(|(most, _)| merit > *most) {
            best = Some((merit, layout));
        }
    }
    let ((_, _, is_sure, ..), layout) = best.ok_or_else(|| Error::input("there is no table in it"))?;
    let is_open = !is_sure && declared.is_none_or(|separator| separator == BLANKS);
    Ok(is_open.then(|| Layout::lined_up(text, options, false)).flatten().unwrap_or(layout))
}

/// Whether most rows have as many cells as the header.
fn fits(header: &Header, rows: &[Row]) -> bool {
    let data = &rows[header.data_start..];
    2 * data.iter().filter(|row| row.cells.len() == header.names.len()).count() > data.len()
}

/// Excel's `sep=;` on the first line.
fn declared_separator(text: &str) -> Option<u8> {
    match text.trim_start_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', separator, ..] if separator.is_ascii() && !b"\r\n\"".contains(separator) => {
            Some(*separator)
        }
        _ => None,
    }
}

fn split_with(text: &str, separator: u8, options: &ReadOptions) -> Result<Option<(Layout, Vec<Row>)>> {
    let mut records = Records::new(text, separator, 1);
    let (mut rows, mut starts, mut cells, mut seen) = (Vec::new(), Vec::new(), Vec::new(), 0);
    // Lines above a chosen header need no looking at.
    let skipped = options.header_line.unwrap_or(0).max(1 + u32::from(declared_separator(text).is_some()));
    while records.line < skipped && !records.is_done() {
        records.take_line();
    }
    while !records.is_done() && rows.len() < SAMPLE_ROWS && (seen < SAMPLE_CELLS || rows.len() < 30) {
        let start = (records.at, records.line);
        if records.read(&mut cells).is_err() {
            // In a title this does no harm; in the data it is reported when that is read.
            (records.at, records.line) = start;
            cells = vec![Cow::Borrowed(records.take_line())];
        }
        limits::check_table(0, cells.len(), 0)?;
        if separator == BLANKS && cells.len() > 1 && cells[0] == "#" {
            cells.remove(0);
            cells[0].to_mut().insert(0, '#');
        }
        if cells.iter().any(|cell| !cell.is_empty()) {
            seen += cells.len();
            rows.push(Row { line: start.1, cells: cells.iter().map(|cell| cell.to_string()).collect() });
            starts.push(start);
        }
    }
    starts.push((records.at, records.line));
    if rows.is_empty() {
        return Ok(None);
    }
    let header = Header::find(&rows, options)?;
    let start = starts[header.data_start];
    Ok(Some((Layout::separated(separator, header, start), rows)))
}

/// GSLIB's format: a title, the number of columns, a line for each one's name, and then the data.
fn geo_eas(text: &str) -> Option<Layout> {
    let mut lines = Records::new(text, BLANKS, 1);
    lines.take_line();
    let mut counts = lines.take_line().split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let count = counts.next()?.parse().ok().filter(|count| (1..=limits::COLUMNS).contains(count))?;
    let is_number = |word: &str| spelling(word).is_some();
    let mut names = Vec::new();
    while names.len() < count {
        let name = lines.take_line().trim();
        if name.split([' ', '\t', ',', ';']).all(|word| word.is_empty() || is_number(word)) {
            return None;
        }
        names.push(name.to_owned());
    }
    let start = (lines.at, lines.line);
    let first =
        std::iter::from_fn(|| (!lines.is_done()).then(|| lines.take_line())).find(|line| !line.trim().is_empty())?;
    let splits_it = |&separator: &u8| {
        let mut cells = Vec::new();
        let is_read = Records::new(first, separator, 1).read(&mut cells).is_ok();
        is_read && cells.len() == count && cells.iter().any(|cell| is_number(cell))
    };
    let separator = [BLANKS, b','].into_iter().find(splits_it)?;
    // In an ordinary table whose first id happens to be small, the "names" would split as the data does.
    let is_row = |name: &String| separator == b',' && name.matches(',').count() + 1 == count;
    let is_table = names.iter().all(is_row)
        || names.iter().all(|name| name.split_whitespace().filter(|it| is_number(it)).count() > 1);
    (!is_table).then(|| Layout::separated(separator, Header::named(names, 3), start))
}
