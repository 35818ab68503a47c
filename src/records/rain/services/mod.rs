//! The layouts that weather services publish, and how one is recognised.

mod layouts;

pub use layouts::Publisher;
pub(crate) use layouts::UNHEADED;
use layouts::{COMPANIONS, SERVICES};

use super::Stamps;
use crate::declare::Choice;
use crate::error::{Error, Result};
use crate::finding::say;
use crate::formats::read::Pattern;
use crate::layer::{Table, Values};

/// What a layout says beyond what the general rules find in any table.
pub(super) struct Service {
    pub publisher: Publisher,
    pub name: &'static str,
    /// The names of the columns, joined by semicolons.
    heading: Pattern,
    /// What a column holds in the first row, if the table has that column.
    first_row: Option<(Pattern, Pattern)>,
    pub gauge: Option<Pattern>,
    pub rain: Pattern,
    pub depth: Depth,
    /// The column that says what each row measures, and its code for rain.
    pub element: Option<(Pattern, &'static str)>,
    /// Marks of a missing reading that could not be taken for rain.
    pub missing: &'static [&'static str],
    /// Those that could, so that the user should hear of them.
    pub codes: &'static [f64],
    pub traces: &'static [&'static str],
    pub flags: &'static [Flag],
    pub multi_day: Option<MultiDay>,
    pub day_first: bool,
    pub zone: Zone,
    /// Which end of its interval a time of day is.
    pub hours: Option<Stamps>,
    /// Whether a rain day has the date on which it starts or that on which it ends.
    pub days: Option<Stamps>,
    pub omits_dry_steps: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    Millimetres,
    /// Of a millimetre, in whole numbers.
    Tenths,
    Inches,
    /// The file does not say.
    AsOrdered,
}

/// A mark in one of the columns that follow the rain.
pub(super) struct Flag {
    pub column: Pattern,
    pub cell: Pattern,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    Trace,
    Failed,
    Doubtful,
    /// It covers the steps since the last reading.
    Accumulated,
    /// It covers a period that the rows do not give step by step.
    Undated,
}

/// Where the totals over several days are, if not among the daily readings.
#[derive(Clone, Copy)]
pub(super) enum MultiDay {
    Columns { total: &'static str, days: &'static str },
    Elements { total: &'static str, days: &'static str },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zone {
    AsWritten,
    /// UTC, which only some of the service's files write after the time.
    Utc,
    /// A column of abbreviations such as EST and EDT.
    Column(Pattern),
}

pub(super) fn is_companion(path: &str) -> bool {
    COMPANIONS.matches(&path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase())
}

pub(super) fn column_like(table: &Table, name: Pattern) -> Option<usize> {
    table.columns.iter().position(|column| name.matches(&column.name.to_lowercase()))
}

/// Whether every reading in a column is a whole number.
pub(super) fn are_whole(values: &Values) -> bool {
    match values {
        Values::Real(cells) => cells.iter().all(|value| value.is_nan() || value.fract() == 0.0),
        Values::Text(cells) => !cells.iter().flatten().any(|cell| cell.contains(['.', ','])),
        _ => true,
    }
}

impl Service {
    /// The layout of a table, as it was read. With a publisher named, it has to be one of theirs.
    pub fn of(table: &Table, named: Option<Publisher>) -> Result<Option<&'static Self>> {
        let names: Vec<String> = table.columns.iter().map(|column| column.name.to_lowercase()).collect();
        let heading = names.join(";");
        let offered = || SERVICES.iter().filter(|service| named.is_none_or(|named| named == service.publisher));
        let found = offered().find(|it| it.heading.matches(&heading) && it.suits(table) && it.has_rain(table));
        match (found, named) {
            (None, Some(named)) if named != Publisher::None => {
                offered().find(|service| service.has_rain(table)).map(Some).ok_or_else(|| {
                    Error::input(say!("it has no column of rain as `source={}` writes it", named.name()))
                        .at(&table.origin.file)
                        .advice(say!("leave out `source`, or name the column with `value`; {}", table.listing()))
                })
            }
            _ => Ok(found),
        }
    }

    fn suits(&self, table: &Table) -> bool {
        let Some((name, cell)) = self.first_row.filter(|_| table.rows() > 0) else { return true };
        column_like(table, name).is_none_or(|column| cell.matches(&table.text(column, 0).to_lowercase()))
    }

    /// Tenths with decimals have been converted by someone already.
    fn has_rain(&self, table: &Table) -> bool {
        let is_rain = |name: &str| self.rain.matches(name) || self.rain.matches(name.trim_end_matches(['0', '1']));
        let rain = table.columns.iter().find(|column| is_rain(&column.name.to_lowercase()));
        rain.is_some_and(|it| {
            self.depth != Depth::Tenths || (are_whole(&it.values) && !matches!(it.values, Values::Real(_)))
        })
    }
}
