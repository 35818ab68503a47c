//! The greatest sum of each year over sliding windows.

use super::time::{Step, Timeline, month_of};
use super::totals::{Period, periods};
use crate::error::{Error, Result};
use crate::finding::say;

/// Sums that differ by less than this share of the record's total are equal but for rounding, and the first stands.
const ROUNDING: f64 = 1e-13;

/// The length of a window, as it was given.
#[derive(Clone, Debug)]
pub(crate) struct Duration {
    pub name: String,
    length: Step,
}

/// Durations that suit a record, and its years.
#[derive(Debug)]
pub(crate) struct Windows {
    pub durations: Vec<Duration>,
    /// The steps in each duration.
    counts: Vec<usize>,
    years: Vec<Period>,
    /// Whether each step follows straight on from the one before.
    follows: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(crate) struct YearMaxima {
    pub name: String,
    /// Whether each of its steps has a value.
    pub is_complete: bool,
    /// By duration. None if no window without a gap starts in the year.
    pub storms: Vec<Option<Storm>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Storm {
    pub depth: f64,
    /// Its first step.
    pub start: usize,
}

impl Duration {
    /// Each once, in the order given.
    pub fn parse_all(texts: &[String]) -> Result<Vec<Self>> {
        let mut all: Vec<Self> = Vec::new();
        for name in texts.iter().map(|text| text.trim()) {
            let length = Step::parse(name).ok_or_else(|| {
                Error::usage(say!("{name:?} in `durations` is not a whole number with min, h, d, month or year"))
                    .advice("give such as 90min,6h,3d")
            })?;
            all.extend(all.iter().all(|it| it.name != name).then(|| Self { name: name.into(), length }));
        }
        Ok(all)
    }

    fn steps(&self, step: Step) -> Result<usize> {
        match (self.length, step) {
            (Step::Seconds(own), Step::Seconds(step)) | (Step::Months(own), Step::Months(step)) if own % step == 0 => {
                Ok((own / step) as usize)
            }
            _ => Err(Error::input(say!(
                "{} in `durations` is not a whole number of the record's steps of {step}",
                self.name
            ))
            .advice(format!("give multiples of {step}"))),
        }
    }
}

impl Windows {
    /// A year starts with `first_month`, from 1.
    pub fn new(timeline: &Timeline, durations: Vec<Duration>, first_month: i64) -> Result<Self> {
        if !timeline.regular {
            return Err(Error::input(say!("`durations` needs even steps, but the times are unevenly spaced"))
                .advice(say!("sum the readings with `step`")));
        }
        let counts = durations.iter().map(|duration| duration.steps(timeline.step)).collect::<Result<_>>()?;
        let years = periods(timeline, 12, first_month).map_err(|_| {
            Error::input(format!("steps of {} do not fit into years that start in month {first_month}", timeline.step))
                .advice(say!("for `durations`, choose a shorter `step` or another `water_year_start`"))
        })?;
        let is_next = |pair: &[i64]| match timeline.step {
            Step::Seconds(step) => pair[1] - pair[0] == step,
            Step::Months(step) => month_of(pair[1]) - month_of(pair[0]) == step,
        };
        let follows = [false].into_iter().chain(timeline.instants.windows(2).map(is_next)).collect();
        Ok(Self { durations, counts, years, follows })
    }

    /// A window has no gap, and counts in the year in which it starts.
    pub fn maxima(&self, series: &[f64]) -> Vec<YearMaxima> {
        // From each step: how many follow without a gap, and the sum of all the rest.
        let (mut unbroken, mut rest, mut size) = (vec![0; series.len() + 1], vec![0.0; series.len() + 1], 0.0);
        for (step, &value) in series.iter().enumerate().rev() {
            let further = if self.follows.get(step + 1) == Some(&true) { unbroken[step + 1] } else { 0 };
            (unbroken[step], rest[step], size) = match value.is_nan() {
                true => (0, rest[step + 1], size),
                false => (further + 1, rest[step + 1] + value, size + value.abs()),
            };
        }
        let storm = |year: &Period, count: usize| {
            let sums =
                year.steps.clone().filter(|&it| unbroken[it] >= count).map(|it| (it, rest[it] - rest[it + count]));
            let (start, _) = sums.reduce(|best, next| if next.1 > best.1 + ROUNDING * size { next } else { best })?;
            Some(Storm { depth: series[start..start + count].iter().sum(), start })
        };
        let of_year = |year: &Period| YearMaxima {
            name: year.name.clone(),
            is_complete: year.total(series).missing == 0,
            storms: self.counts.iter().map(|&count| storm(year, count)).collect(),
        };
        self.years.iter().map(of_year).collect()
    }
}
