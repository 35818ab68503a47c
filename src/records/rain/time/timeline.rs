//! The time steps of a record.

use std::fmt;
use std::ops::Range;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime};

use super::DAY;
use super::stamp::Precision;
use crate::wording::counted;

/// The usual spacing of readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Seconds(i64),
    Months(i64),
}

#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// Seconds since 1970 on the record's own clock, distinct and rising.
    pub instants: Vec<i64>,
    pub step: Step,
    /// Whether every time lies a whole number of steps from the first.
    pub regular: bool,
    precision: Precision,
    offset: Option<i16>,
    has_clock: bool,
    /// Where the last step ends, if readings were summed to the steps.
    end: Option<i64>,
}

fn calendar(instant: i64) -> NaiveDateTime {
    DateTime::from_timestamp(instant, 0).unwrap_or_default().naive_utc()
}

/// Months since the year 0.
pub(crate) fn month_of(instant: i64) -> i64 {
    let date = calendar(instant);
    i64::from(date.year()) * 12 + i64::from(date.month0())
}

pub(crate) fn month_start(month: i64) -> i64 {
    let date = NaiveDate::from_ymd_opt(month.div_euclid(12) as i32, month.rem_euclid(12) as u32 + 1, 1);
    i64::from(date.unwrap_or_default().to_epoch_days()) * DAY
}

/// The spacing of rising numbers, and whether it divides every gap. Where the least gap does not, it is the median.
fn spacing(positions: &[i64]) -> Option<(i64, bool)> {
    let mut gaps: Vec<i64> = positions.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_unstable();
    let least = *gaps.first()?;
    Some(if gaps.iter().all(|gap| gap % least == 0) { (least, true) } else { (gaps[gaps.len() / 2], false) })
}

impl Step {
    /// Reads `15min`, `1h`, `1 day`, `3months` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let unit = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let count = match &text[..text.len() - unit.len()] {
            "" => 1,
            digits => digits.parse::<u16>().ok().filter(|count| *count > 0)?.into(),
        };
        Some(match unit.trim_start() {
            "s" | "sec" | "second" | "seconds" => Self::Seconds(count),
            "min" | "mins" | "minute" | "minutes" => Self::Seconds(count * 60),
            "h" | "hr" | "hour" | "hours" => Self::Seconds(count * 3600),
            "d" | "day" | "days" => Self::Seconds(count * DAY),
            "w" | "week" | "weeks" => Self::Seconds(count * 7 * DAY),
            "mo" | "month" | "months" => Self::Months(count),
            "y" | "yr" | "year" | "years" if count <= 100 => Self::Months(count * 12),
            _ => return None,
        })
    }

    /// In seconds, with a month at its longest.
    pub fn length(self) -> i64 {
        match self {
            Self::Seconds(seconds) => seconds,
            Self::Months(months) => (months * 31 * DAY).min((months + 11) / 12 * 366 * DAY),
        }
    }

    /// The step of distinct, rising times, and whether they keep to it.
    pub fn of(instants: &[i64]) -> (Self, bool) {
        let all_alike = |key: &dyn Fn(i64) -> i64| instants.windows(2).all(|pair| key(pair[0]) == key(pair[1]));
        let monthly = all_alike(&|instant| instant - month_start(month_of(instant)))
            || all_alike(&|instant| instant - month_start(month_of(instant) + 1));
        if monthly {
            let months: Vec<i64> = instants.iter().map(|&instant| month_of(instant)).collect();
            return match spacing(&months) {
                Some((months, true)) => (Self::Months(months), true),
                Some(_) => (Self::Months(1), true),
                None => (Self::Seconds(DAY), true),
            };
        }
        let (seconds, regular) = spacing(instants).unwrap_or((DAY, true));
        // A few chosen days are a daily record with gaps, where weeks and thirds of a month recur.
        let recurs = instants.windows(2).filter(|pair| pair[1] - pair[0] == seconds).count() > 2;
        if seconds > DAY && !recurs && all_alike(&|instant| instant.rem_euclid(DAY)) {
            return (Self::Seconds(DAY), true);
        }
        (Self::Seconds(seconds), regular)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, units): (i64, &[(i64, &str)]) = match *self {
            Self::Months(months) => (months, &[(12, "year"), (1, "month")]),
            Self::Seconds(seconds) => (seconds, &[(DAY, "day"), (3600, "hour"), (60, "minute"), (1, "second")]),
        };
        let (size, unit) = units.iter().find(|(size, _)| count % size == 0).ok_or(fmt::Error)?;
        f.write_str(&counted((count / size) as usize, unit))
    }
}

impl Timeline {
    pub(super) fn new(instants: Vec<i64>, precision: Precision, offset: Option<i16>) -> Self {
        let (step, regular) = match precision {
            Precision::Year => (Step::Months(12), true),
            Precision::Month if instants.len() < 4 => (Step::Months(1), true),
            _ => Step::of(&instants),
        };
        let has_clock = offset.is_some() || instants.iter().any(|instant| instant % DAY != 0);
        Self { instants, step, regular, precision, offset, has_clock, end: None }
    }

    /// Other times on the same clock.
    pub fn with(&self, instants: Vec<i64>) -> Self {
        Self::new(instants, self.precision, self.offset)
    }

    /// The steps between these bounds, on the same clock.
    pub fn stepped(&self, bounds: &[i64], step: Step) -> Self {
        let (mut instants, offset) = (bounds.to_vec(), self.offset);
        let has_clock = step.length() < DAY || bounds.iter().any(|bound| bound % DAY != 0);
        Self { end: instants.pop(), instants, step, regular: true, precision: Precision::Day, offset, has_clock }
    }

    /// What a step stands for: the interval that it was summed over, or else its own time.
    pub fn span(&self, step: usize) -> Range<i64> {
        let start = self.instants[step];
        start..self.end.map_or(start + 1, |last| self.instants.get(step + 1).copied().unwrap_or(last))
    }

    pub fn len(&self) -> usize {
        self.instants.len()
    }

    pub fn time(&self, step: usize) -> NaiveDateTime {
        calendar(self.instants[step])
    }

    pub fn has_clock(&self) -> bool {
        self.has_clock
    }

    pub fn has_days(&self) -> bool {
        self.precision == Precision::Day
    }

    /// That of the record's clock, as ISO 8601.
    pub fn utc_offset(&self) -> Option<String> {
        self.offset.map(|ahead| match ahead {
            0 => "Z".into(),
            _ => format!("{}{:02}:{:02}", if ahead < 0 { '-' } else { '+' }, ahead.abs() / 60, ahead.abs() % 60),
        })
    }

    /// ISO 8601, as fine as the record is.
    pub fn label(&self, step: usize) -> String {
        self.label_of(self.instants[step])
    }

    /// ISO 8601 for a time on no record's clock: the date alone at midnight.
    pub fn plain_label(instant: i64) -> String {
        Self::new(vec![instant], Precision::Day, None).label(0)
    }

    /// As [`Timeline::label`], for any time on the record's clock.
    pub fn label_of(&self, instant: i64) -> String {
        let time = calendar(instant);
        let zone = self.utc_offset().unwrap_or_default();
        match self.precision {
            Precision::Year => format!("{:04}", time.year()),
            Precision::Month => format!("{:04}-{:02}", time.year(), time.month()),
            Precision::Day if self.has_clock => format!("{}T{}{zone}", time.date(), time.time()),
            Precision::Day => time.date().to_string(),
        }
    }

    /// How many steps an unbroken record has within a span of months.
    pub fn steps_in(&self, months: Range<i64>) -> usize {
        let first = self.instants.first().copied().unwrap_or_default();
        let (start, end, origin, step) = match self.step {
            Step::Months(step) => (months.start, months.end, month_of(first), step),
            Step::Seconds(step) => (month_start(months.start), month_start(months.end), first, step),
        };
        let before = |limit: i64| (limit - 1 - origin).div_euclid(step);
        (if self.regular { before(end) - before(start) } else { (end - start + step / 2) / step }) as usize
    }

    /// How many steps between the first and the last are in no table. Zero where the times are irregular.
    pub fn absent(&self) -> usize {
        let (Some(&first), Some(&last), true) = (self.instants.first(), self.instants.last(), self.regular) else {
            return 0;
        };
        let steps = match self.step {
            Step::Months(step) => (month_of(last) - month_of(first)) / step,
            Step::Seconds(step) => (last - first) / step,
        };
        steps as usize + 1 - self.len()
    }

    /// Adds the steps that are [absent](Self::absent).
    pub fn complete(&mut self) {
        if self.absent() == 0 {
            return;
        }
        let (first, count) = (self.instants[0], (self.len() + self.absent()) as i64);
        let into_month = |instant: i64| instant - month_start(month_of(instant));
        // A monthly record is dated from either the start of each month or its end.
        let from_end = self.instants.iter().any(|&instant| into_month(instant) != into_month(first));
        let anchor = month_of(first) + i64::from(from_end);
        let instant = |index: i64| match self.step {
            Step::Seconds(step) => first + index * step,
            Step::Months(step) => {
                let last_day = month_start(month_of(first) + index * step + 1) - DAY + first.rem_euclid(DAY);
                last_day.min(month_start(anchor + index * step) + first - month_start(anchor))
            }
        };
        self.instants = (0..count).map(instant).collect();
    }
}
