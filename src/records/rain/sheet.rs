//! One file as a table with a row for each time, and what its publisher's layout says about it.

use super::day_columns::DayColumns;
use super::services::{MultiDay, Service, UNHEADED, Zone, column_like, is_companion};
use super::time_columns::{DATES, TimeColumns};
use super::{DateFormat, File, Options, Stamp, heading};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::{KeepText, ReadOptions, read_table, same_name};
use crate::layer::Table;

pub(super) struct Sheet {
    pub table: Table,
    pub service: Option<&'static Service>,
    /// The service's column of rain, unless the user wants another quantity.
    pub rain: Option<usize>,
    /// The columns of the time, if they are not to be found by their names.
    pub time: Vec<String>,
    pub format: DateFormat,
    /// Whether each row meets the user's conditions. Empty if all do.
    pub wanted: Vec<bool>,
}

impl Sheet {
    /// `id_column` is the name of the gauges' own ids, and `is_gauge` tells whether a heading is one of them.
    pub fn open(
        file: &File,
        options: &Options,
        id_column: &str,
        is_gauge: &dyn Fn(&str) -> bool,
        findings: &mut Findings,
    ) -> Result<Self> {
        let (records, mut found) = (options.records, Findings::default());
        let table = read_table(&file.input, &read_options(file, options, id_column), &mut found)?;
        let service = Service::of(&table, records.source)?;
        // These doubts are about what a known layout settles.
        let settled = [Code::HeaderLine, Code::CommentLines, Code::Encoding, Code::RepeatedNames];
        findings.extend(found.into_cases().filter(|case| service.is_none() || !settled.contains(&case.code)));
        let format = match options.date_format()? {
            DateFormat::Detect if service.is_some_and(|service| service.day_first) => DateFormat::DayFirst,
            format => format,
        };
        let mut sheet = Self { table, service, rain: None, time: records.time.clone(), format, wanted: Vec::new() };
        let is_rain = sheet.keep_rain_rows(options);
        heading::complete(&mut sheet.table);
        if records.value.as_ref().is_none_or(|name| sheet.table.find(name).is_none()) {
            sheet.unfold_months(is_gauge, findings)?;
        }
        let rain = service.filter(|_| is_rain).and_then(|service| column_like(&sheet.table, service.rain));
        let is_meant = |&rain: &usize| {
            let is_element = |name: &str| service.and_then(|it| it.element).is_some_and(|it| same_name(it.1, name));
            records.value.as_ref().is_none_or(|name| sheet.table.find(name) == Some(rain) || is_element(name))
        };
        sheet.rain = rain.filter(is_meant);
        Ok(sheet)
    }

    /// Leaves out the rows of other elements, unless the user chooses the element. False if that is not rain.
    fn keep_rain_rows(&mut self, options: &Options) -> bool {
        let Some((service, (name, rain))) = self.service.and_then(|it| Some((it, it.element?))) else { return true };
        let Some(column) = column_like(&self.table, name) else { return true };
        let mut chosen = options.conditions.iter().filter(|it| self.table.find(&it.column) == Some(column)).peekable();
        if chosen.peek().is_some() {
            return chosen.all(|condition| same_name(&condition.value, rain));
        }
        let kept = match service.multi_day {
            Some(MultiDay::Elements { total, days }) => [rain, total, days],
            _ => [rain; 3],
        };
        let rows = (0..self.table.rows()).filter(|&row| kept.contains(&&*self.table.text(column, row)));
        self.table = self.table.take(&rows.collect::<Vec<_>>());
        true
    }

    fn unfold_months(&mut self, is_gauge: &dyn Fn(&str) -> bool, findings: &mut Findings) -> Result<()> {
        let Some(days) = DayColumns::find(&self.table, is_gauge) else { return Ok(()) };
        let Ok(times) = self.times() else { return Ok(()) };
        let months = times.read(&self.table, &self.format)?;
        if let Some((table, date)) = days.unfold(&self.table, &times.covers(&self.table), &months, findings) {
            (self.table, self.time, self.format) = (table, vec![date], DateFormat::Detect);
        }
        Ok(())
    }

    pub fn is_wanted(&self, row: usize) -> bool {
        self.wanted.get(row).is_none_or(|wanted| *wanted)
    }

    pub fn times(&self) -> Result<TimeColumns> {
        TimeColumns::find(&self.table, &self.time, &self.format)
    }

    /// The column in which the service names the gauge of each row.
    pub fn gauge_column(&self) -> Option<usize> {
        column_like(&self.table, self.service?.gauge?)
    }

    /// The time of each row, `None` where it is blank.
    pub fn stamps(&self, times: &TimeColumns) -> Result<Vec<Option<Stamp>>> {
        let mut stamps = times.read(&self.table, &self.format)?;
        let Some(Zone::Column(name)) = self.service.map(|service| service.zone) else { return Ok(stamps) };
        let Some(column) = column_like(&self.table, name) else { return Ok(stamps) };
        for (row, stamp) in stamps.iter_mut().enumerate() {
            let (Some(stamp), zone) = (stamp, self.table.text(column, row)) else { continue };
            *stamp = stamp.in_zone(&zone).ok_or_else(|| {
                Error::input(format!("{zone:?} is not a known time zone"))
                    .at(self.table.cell_place(row, column))
                    .advice(say!("give `source=none` to take the times as they are written"))
            })?;
        }
        Ok(stamps)
    }
}

fn read_options(file: &File, options: &Options, id_column: &str) -> ReadOptions {
    let records = options.records;
    let usual = DATES.into_iter().chain([id_column]).map(String::from);
    ReadOptions {
        layer: records.series_layer.clone(),
        layer_setting: Some("series_layer"),
        member: file.member.clone(),
        is_companion: Some(is_companion),
        has_legend: true,
        time_names: &DATES,
        unheaded: UNHEADED,
        header_line: records.series_header_line,
        header_setting: Some("series_header_line"),
        keep_text: KeepText::Named(usual.chain(records.time.iter().chain(&records.series_id).cloned()).collect()),
        ..options.reading.clone()
    }
}
