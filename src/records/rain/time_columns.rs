//! Finding and reading the columns that give each row's time.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{DateFormat, Stamp};
use crate::error::{Error, Result};
use crate::finding::say;
use crate::formats::read::{bare, is_missing_mark, usual_column};
use crate::layer::{Table, Values};

pub(super) const DATES: [&str; 22] = [
    "datetime",
    "timestamp",
    "date",
    "datum",
    "fecha",
    "data",
    "messdatum",
    "localdate",
    "obsdate",
    "time",
    "zeit",
    "period",
    "day",
    "month",
    "messdatumbeginn",
    "yyyymmdd",
    "aaaammjj",
    "aaaammjjhh",
    "aaaammjjhhmn",
    "aaaamm",
    "tanggal",
    "datamedicao",
];
const CLOCKS: [&str; 11] =
    ["time", "hour", "hr", "hh", "uhrzeit", "zeit", "stunde", "hora", "heure", "horautc", "horamedicao"];
const YEARS: [&str; 9] = ["year", "yr", "yyyy", "yy", "jahr", "ano", "annee", "anos", "swatyear"];
const MONTHS: [&str; 8] = ["month", "mon", "mo", "mm", "monat", "mes", "mois", "meses"];
const DAYS_OF_YEAR: [&str; 5] = ["doy", "dayofyear", "jday", "julianday", "yday"];
const DAYS: [&str; 7] = ["day", "dd", "dy", "tag", "dia", "jour", "date"];
const MINUTES: [&str; 3] = ["minute", "mi", "minuto"];
/// Rows looked at to tell whether a column with an unusual name is the clock.
const GLANCE: usize = 2_000;

#[derive(Clone, Copy, Default)]
pub(super) struct TimeColumns {
    /// The whole date, or its year if `split`.
    date: usize,
    split: bool,
    month: Option<usize>,
    /// Of the year, if there is no month.
    day: Option<usize>,
    clock: Option<usize>,
    /// Of the day, if there is no clock.
    minute: Option<usize>,
}

fn first_text(table: &Table, column: usize) -> Cow<'_, str> {
    (0..table.rows()).map(|row| table.text(column, row)).find(|text| !is_missing_mark(text)).unwrap_or_default()
}

/// Whether every cell is day 1 of one of Excel's two calendars, which is how it stores 24:00.
fn is_all_midnight(table: &Table, column: usize) -> bool {
    let is_day_one = |day: &str| matches!(day, "1900-01-01" | "1904-01-02");
    matches!(&table.columns[column].values, Values::Date(days) if days.iter().flatten().all(is_day_one))
}

/// The column after the dates, whatever its name, if it holds times of day that tell apart rows of one date.
fn clock_beside(table: &Table, date: usize) -> Option<usize> {
    let clock = date + 1;
    let name = bare(&table.columns.get(clock)?.name);
    let is_named = name == "h" || CLOCKS.iter().any(|word| name.starts_with(word));
    let rows = 0..table.rows().min(GLANCE);
    let is_clock = |row: usize| {
        let text = table.text(clock, row);
        (is_named || text.contains(':')) && Stamp::default().at_clock(&text).is_some()
    };
    // In a daily table, gauges may be read at different hours of one date.
    let is_label = |&column: &usize| {
        let own = &table.columns[column];
        let may_name = matches!(own.values, Values::Text(_)) || super::GAUGE_COLUMNS.contains(&&*bare(&own.name));
        column <= date || (column != clock && may_name)
    };
    let labels: Vec<usize> = (0..table.columns.len()).filter(is_label).collect();
    let mut first = FxHashMap::default();
    let mut recurs = |row: usize| {
        let key: Vec<_> = labels.iter().map(|&column| table.text(column, row)).collect();
        table.text(clock, *first.entry(key).or_insert(row)) != table.text(clock, row)
    };
    (rows.clone().all(is_clock) && rows.into_iter().any(&mut recurs)).then_some(clock)
}

impl TimeColumns {
    pub fn find(table: &Table, named: &[String], format: &DateFormat) -> Result<Self> {
        if named.is_empty() {
            let lack =
                || table.lack(say!("no column holds times (name it with `time`)")).settled_by("time").into_error();
            return Self::usual(table, format).ok_or_else(lack);
        }
        let columns = named.iter().map(|name| table.require(name)).collect::<Result<Vec<usize>>>()?;
        let (date, nth) = (columns[0], |index: usize| columns.get(index).copied());
        let is_among = |index: usize, names: &[&str]| named.get(index).is_some_and(|it| names.contains(&&*bare(it)));
        match columns.len() {
            2..=4 if is_among(1, &DAYS_OF_YEAR) => {
                Ok(Self { date, split: true, day: nth(1), clock: nth(2), minute: nth(3), ..Self::default() })
            }
            4 if is_among(3, &MINUTES) => {
                Ok(Self { date, split: true, month: nth(1), day: nth(2), clock: None, minute: nth(3) })
            }
            6.. => Err(Error::usage(say!("`time` takes at most five columns: year, month, day, hour and minute"))),
            count if count == 1 || first_text(table, date).len() > 4 => {
                Ok(Self { date, clock: nth(1), minute: nth(2), ..Self::default() })
            }
            _ => Ok(Self { date, split: true, month: nth(1), day: nth(2), clock: nth(3), minute: nth(4) }),
        }
    }

    fn usual(table: &Table, format: &DateFormat) -> Option<Self> {
        let stamp = |column: usize| Stamp::parse(&first_text(table, column), format);
        let is_date = |column: &usize| stamp(*column).is_some();
        let named = || DATES.iter().filter_map(|&name| usual_column(table, &[name]));
        let clock = usual_column(table, &CLOCKS);
        let minute = clock.and(usual_column(table, &MINUTES));
        let written = |date: usize| match clock.filter(|&clock| clock != date) {
            // A time such as 1200 could pass for a year.
            Some(clock) if stamp(clock).is_some_and(Stamp::has_day) && !is_all_midnight(table, clock) => {
                Self { date: clock, ..Self::default() }
            }
            clock => Self { date, clock: clock.or_else(|| clock_beside(table, date)), minute, ..Self::default() },
        };
        if let Some(date) = named().find(|&column| stamp(column).is_some_and(Stamp::has_day)) {
            return Some(written(date));
        }
        let is_worded = |column: &usize| !matches!(table.columns[*column].values, Values::Real(_) | Values::Integer(_));
        let unnamed = || (0..table.columns.len()).filter(|column| *column == 0 || is_worded(column));
        // Alone, "mm" is far more often the rain than the month.
        let day = usual_column(table, &DAYS);
        let month =
            MONTHS.iter().filter(|&&name| name != "mm" || day.is_some()).find_map(|&it| usual_column(table, &[it]));
        let year = usual_column(table, &YEARS);
        if let (Some(date), Some(_)) = (year, month) {
            let (clock, minute) = (day.and(clock), day.and(usual_column(table, &MINUTES)));
            return Some(Self { date, split: true, month, day, clock, minute });
        }
        if let (Some(date), day @ Some(_)) = (year, usual_column(table, &DAYS_OF_YEAR)) {
            return Some(Self { date, split: true, month: None, day, clock, minute });
        }
        // A named column that cannot be read still makes the best error.
        let is_daily = |column: &usize| stamp(*column).is_some_and(Stamp::has_day);
        let date = named().find(is_date).or_else(|| unnamed().find(is_daily)).or(year).or_else(|| named().next());
        date.or_else(|| unnamed().find(is_date)).map(written)
    }

    /// Whether a column is part of the time, or merely repeats a part of it.
    pub fn covers(&self, table: &Table) -> Vec<usize> {
        let own = [Some(self.date), self.month, self.day, self.clock, self.minute];
        let repeats = ["year", "month", "day", "hour"].map(|name| usual_column(table, &[name]));
        own.into_iter().chain(repeats).flatten().collect()
    }

    /// The time of each row, `None` where it is blank.
    pub fn read(self, table: &Table, format: &DateFormat) -> Result<Vec<Option<Stamp>>> {
        let mut stamps = vec![None; table.rows()];
        let unreadable = stamps.par_iter_mut().enumerate().filter_map(|(row, stamp)| {
            *stamp = self.date_of(table, row, format);
            (stamp.is_none() && !is_missing_mark(&table.text(self.date, row))).then_some(row)
        });
        if let Some(row) = unreadable.min() {
            let parts = [Some(self.date), self.month, self.day].into_iter().flatten();
            let text = parts.map(|column| table.text(column, row)).collect::<Vec<_>>().join(" ");
            return Err(Error::input(format!("{text:?} is not a date"))
                .at(table.cell_place(row, self.date))
                .advice(say!("correct it, or say how dates are written with `date_format` or `time`")));
        }
        let has_clocks = stamps.iter().flatten().any(|stamp| stamp.has_clock());
        if let Some(column) = self.clock.or(self.minute).filter(|_| !has_clocks) {
            self.set_clocks(table, column, &mut stamps)?;
        }
        Ok(stamps)
    }

    fn date_of(&self, table: &Table, row: usize, format: &DateFormat) -> Option<Stamp> {
        let text = table.text(self.date, row);
        if let (true, None, Some(day)) = (self.split, self.month, self.day) {
            return Stamp::from_ordinal(&text, &table.text(day, row));
        } else if self.split {
            let [month, day] = [self.month, self.day].map(|column| column.map(|column| table.text(column, row)));
            return Stamp::from_parts(&text, month.as_deref(), day.as_deref());
        }
        match table.columns[self.date].values {
            // The file has already said what these mean, whatever the format of other files' text.
            Values::Date(_) | Values::DateTime(_) => Stamp::parse(&text, &DateFormat::Detect),
            // As a number, October's 2024.10 is January's 2024.1.
            Values::Real(_) if text.contains('.') && *format != DateFormat::Serial => None,
            _ => Stamp::parse(&text, format),
        }
    }

    fn set_clocks(&self, table: &Table, column: usize, stamps: &mut [Option<Stamp>]) -> Result<()> {
        // Among times such as 2345, the number 15 is a quarter past midnight.
        let is_packed = (0..table.rows()).any(|row| table.text(column, row).parse().is_ok_and(|it: u32| it >= 100));
        let is_all_midnight = is_all_midnight(table, column);
        for (row, stamp) in stamps.iter_mut().enumerate() {
            let Some(stamp) = stamp else { continue };
            let text = table.text(column, row);
            let clock = match self.minute {
                Some(_) if self.clock.is_none() => {
                    text.parse().map_or(text.clone(), |it: u32| format!("{}:{:02}", it / 60, it % 60).into())
                }
                Some(minute) => format!("{text}:{:0>2}", table.text(minute, row)).into(),
                None if is_all_midnight && !text.is_empty() => "24:00".into(),
                None if is_packed && !text.is_empty() => format!("{text:0>4}").into(),
                None => text,
            };
            *stamp = stamp.at_clock(&clock).ok_or_else(|| {
                Error::input(format!("{clock:?} is not a time of day"))
                    .at(table.cell_place(row, column))
                    .advice(say!("correct it, or name the columns of the time with `time`"))
            })?;
        }
        Ok(())
    }
}
