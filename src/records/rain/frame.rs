//! Which interval of time each table's readings stand for.

use std::ops::Range;

use rayon::prelude::*;

use super::pace::Pace;
use super::source::NO_TIME;
use super::time::{DAY, Step};
use super::{ReadingKind, Records, Source, Stamps, Timeline};
use crate::error::Result;
use crate::finding::{Code, Findings, say};

/// What one table's times stand for.
struct Rows {
    pace: Pace,
    /// The first and last, if it has any.
    ends: Option<[i64; 2]>,
    /// Whether they are all midnights, a day or more apart.
    are_dates: bool,
    /// Whether none is written with a time of day.
    are_dated: bool,
    /// Which end of its interval each is, if the publisher says.
    published: Option<Stamps>,
}

/// Where in time the readings of each table lie.
pub(super) struct Frame {
    tables: Vec<Rows>,
    /// Whether readings are summed to a step at all.
    pub is_summed: bool,
    pub step: Option<Step>,
    stamps: Option<Stamps>,
    /// Whether times are at least as fine as days. The name of a month is at neither of its ends.
    has_days: bool,
    kind: ReadingKind,
    /// In seconds from midnight.
    pub day_start: i64,
}

impl Frame {
    /// `timeline` holds the times of all the sources.
    pub fn new(sources: &[Source], timeline: &Timeline, records: &Records) -> Result<Self> {
        let rows = |source: &Source| {
            let mut times: Vec<i64> = source.instants.iter().copied().filter(|&time| time != NO_TIME).collect();
            times.sort();
            times.dedup();
            let are_dates = times.iter().all(|time| time % DAY == 0);
            let own = Pace::of(&times).filter(|_| times.len() > 2 || !are_dates);
            let unit = match timeline.step {
                Step::Seconds(_) if are_dates => Step::Seconds(DAY),
                step => step,
            };
            let pace = match own {
                // Chosen days, such as the wet ones, are days all the same.
                Some(own) if own.is_steady || !are_dates => own,
                _ => Pace { step: unit, is_steady: true, lead: 0, is_month_before: false },
            };
            let published = source.service.and_then(|service| if are_dates { service.days } else { service.hours });
            let ends = times.first().zip(times.last()).map(|(first, last)| [*first, *last]);
            let are_dated = !source.are_dated.contains(&false);
            Rows { pace, ends, are_dated, are_dates: are_dates && pace.step.length() >= DAY, published }
        };
        let (step, stamps) = (records.step()?, records.stamps);
        Ok(Self {
            tables: sources.par_iter().map(rows).collect(),
            is_summed: step.is_some() || stamps == Some(Stamps::End) || records.day_start.is_some(),
            step: step.or(records.day_start.as_ref().map(|_| Step::Seconds(DAY))),
            stamps,
            has_days: timeline.has_days(),
            kind: records.readings.unwrap_or(ReadingKind::Amounts),
            day_start: records.day_start()?,
        })
    }

    /// The pace of the rows of one of the tables.
    pub fn pace_of_rows(&self, table: usize) -> Pace {
        self.tables[table].pace
    }

    /// Sets where the intervals of a gauge's readings in one of the tables lie. `is_dated` if none has a time of day.
    pub fn place(&self, table: usize, mut pace: Pace, kind: ReadingKind, is_dated: bool) -> Pace {
        let rows = &self.tables[table];
        let is_dated = is_dated && pace.step.length() >= DAY;
        pace.is_steady |= rows.are_dates;
        let are_moments = kind == ReadingKind::Tips || (kind == ReadingKind::Cumulative && !pace.is_steady);
        if are_moments && !rows.are_dates {
            pace.step = Step::Seconds(1);
        }
        // A running total holds the rain up to its time.
        let usual = (kind == ReadingKind::Cumulative && !are_moments).then_some(Stamps::End);
        let stamps = match (is_dated, self.day_start) {
            (false, _) => self.stamps.or(rows.published).or(usual),
            // Beside hours that are stamped at their end, a date is still the calendar's day.
            (true, 0) => self.stamps.filter(|_| self.tables.iter().all(|rows| rows.are_dates)),
            (true, _) => rows.published.or(self.stamps).or(usual),
        };
        match pace.step {
            _ if !self.is_summed => pace,
            Step::Months(_) => Pace {
                lead: self.day_start,
                is_month_before: self.has_days && self.stamps == Some(Stamps::End),
                ..pace
            },
            Step::Seconds(length) => {
                let back = if stamps == Some(Stamps::End) { length } else { 0 };
                Pace { lead: if is_dated { self.day_start - back } else { -back }, ..pace }
            }
        }
    }

    /// Says if some daily readings are dated by the morning on which they end, and others are not.
    pub fn check_days(&self, sources: &[Source], findings: &mut Findings) {
        let ends_day = |rows: &Rows| rows.pace.step == Step::Seconds(DAY) && rows.published == Some(Stamps::End);
        let differs = |rows: &Rows| !rows.are_dates || rows.published == Some(Stamps::Start);
        if self.day_start == 0 && self.tables.iter().any(|rows| rows.ends.is_some() && differs(rows)) {
            let text = say!(
                "its days end on the morning of their date, unlike those of other tables; \
                 give that hour as `day_start` to line them up"
            );
            let files = sources.iter().zip(&self.tables).filter(|(_, rows)| rows.are_dates && ends_day(rows));
            findings.extend(files.map(|(source, _)| Code::ShiftedDays.case(&text).file(&source.table.origin.file)));
        }
    }

    /// The intervals of the first and last row of each table of dates, with or without readings.
    pub fn outer_rows(&self) -> impl Iterator<Item = Range<i64>> {
        self.tables.iter().enumerate().filter(|(_, rows)| rows.pace.is_steady && rows.are_dates).flat_map(
            |(table, rows)| {
                let pace = self.place(table, rows.pace, self.kind, rows.are_dated);
                rows.ends.into_iter().flatten().map(move |time| pace.interval(time))
            },
        )
    }
}
