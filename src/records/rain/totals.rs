//! Sums over months, years and water years.

use std::ops::Range;

use super::time::{Step, Timeline, month_of, month_start};
use crate::error::{Error, Result};
use crate::finding::say;

/// A run of whole months.
#[derive(Debug)]
pub(crate) struct Period {
    /// `2024-01`, `2024`, or `2023/2024` for a year that does not start in January.
    pub name: String,
    /// The record's steps that lie in it.
    pub(super) steps: Range<usize>,
    /// How many an unbroken record has.
    expected: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Total {
    /// Over the steps that have a value; NaN if none has.
    pub sum: f64,
    pub steps: usize,
    /// Steps without a value, those beyond the ends of the record among them.
    pub missing: usize,
}

/// The periods of `length` months (1 or 12) that cover the record. A year starts with `first_month`, from 1.
pub(crate) fn periods(timeline: &Timeline, length: i64, first_month: i64) -> Result<Vec<Period>> {
    let (Some(&first), Some(&last)) = (timeline.instants.first(), timeline.instants.last()) else {
        return Ok(Vec::new());
    };
    let start = month_of(first) - (month_of(first) - (first_month - 1)).rem_euclid(length);
    let fits = match timeline.step {
        Step::Months(step) => length % step == 0 && (first_month == 1 || (month_of(first) - start) % step == 0),
        Step::Seconds(step) => step <= month_start(start + length) - month_start(start),
    };
    if !fits {
        return Err(Error::input(format!("steps of {} do not add up to the period of the totals", timeline.step))
            .advice(say!("choose another `period`")));
    }
    let first_step_of = |month: i64| timeline.instants.partition_point(|&instant| instant < month_start(month));
    let period = |month: i64| {
        let name = match (length, month / 12, month % 12) {
            (1, year, month) => format!("{year:04}-{:02}", month + 1),
            (_, year, 0) => format!("{year:04}"),
            (_, year, _) => format!("{year:04}/{:04}", year + 1),
        };
        let steps = first_step_of(month)..first_step_of(month + length);
        Period { name, expected: timeline.steps_in(month..month + length).max(steps.len()), steps }
    };
    Ok((start..=month_of(last)).step_by(length as usize).map(period).collect())
}

impl Period {
    pub fn total(&self, series: &[f64]) -> Total {
        let values = series[self.steps.clone()].iter().filter(|value| !value.is_nan());
        let steps = values.clone().count();
        Total { sum: if steps == 0 { f64::NAN } else { values.sum() }, steps, missing: self.expected - steps }
    }
}
