//! An axis with ticks of our own choosing.

use std::ops::Range;

use chrono::{DateTime, Datelike, NaiveDate};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::report::text::{number, range_of, round_ticks};

const DAY: i64 = 86_400;

#[derive(Clone)]
pub(in crate::report) struct Axis {
    pub title: String,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From the least of the values to the greatest.
    pub fn spanning(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (mut low, mut high) = range_of(values).unwrap_or((0.0, 1.0));
        if high - low <= 1e-9 * high.abs() {
            let room = if high == 0.0 { 1.0 } else { high.abs() / 10.0 };
            (low, high) = (if low == 0.0 { 0.0 } else { low - room }, high + room);
        }
        Self { title: title.into(), low, high, ticks: round_ticks(low, high, 7) }
    }

    /// As [`Axis::spanning`], with room at each end that is not zero.
    pub fn around(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let Self { low, high, .. } = Self::spanning(title, values);
        let room = (high - low) * 0.05;
        Self::spanning(title, [if low == 0.0 { 0.0 } else { low - room }, high + room])
    }

    pub fn from_zero(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::around(title, values.into_iter().chain([0.0]))
    }

    /// For things in a row, at 0, 1 and so on, of which at most this many are named.
    pub fn of_names<'a>(names: impl ExactSizeIterator<Item = &'a str>, most: usize) -> Self {
        let count = names.len();
        let ticks = names.enumerate().step_by(count.div_ceil(most).max(1)).map(|(at, name)| (at as f64, name.into()));
        Self { title: String::new(), low: -0.5, high: count.max(1) as f64 - 0.5, ticks: ticks.collect() }
    }

    /// With fewer steps between its ticks, to leave room for long labels.
    pub fn with_at_most(self, steps: usize) -> Self {
        Self { ticks: round_ticks(self.low, self.high, steps), ..self }
    }

    /// For values that are given as their logarithms to base 10.
    pub fn logarithmic(title: &str, low: f64, high: f64) -> Self {
        let factors: &[f64] = if high - low > 3.0 { &[1.0] } else { &[1.0, 3.0] };
        let powers = (low.floor() as i32..=high.ceil() as i32).step_by(((high - low) / 7.0).ceil().max(1.0) as usize);
        let values = powers.flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)));
        let ticks = values.map(|value| (value.log10(), number(value, 2)));
        Self { title: title.into(), low, high, ticks: ticks.filter(|(at, _)| (low..=high).contains(at)).collect() }
    }

    /// For times in seconds since 1970, with ticks on the calendar's own marks.
    pub fn of_time(low: i64, high: i64) -> Self {
        let clock = [1, 10, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, 12 * 3600, DAY, 2 * DAY, 7 * DAY, 14 * DAY];
        let (times, pattern): (Vec<i64>, _) = match clock.into_iter().find(|step| (high - low) / step < 7) {
            Some(step) => {
                let times = (low.div_euclid(step)..=high.div_euclid(step)).map(|index| index * step).collect();
                (
                    times,
                    if step < 60 {
                        "%H:%M:%S"
                    } else if step < DAY {
                        "%-d %b %H:%M"
                    } else {
                        "%-d %b %Y"
                    },
                )
            }
            None => {
                let months = (high - low) / (30 * DAY);
                let steps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];
                let step = steps.into_iter().find(|step| months / step < 10).unwrap_or(12_000);
                (month_starts(low, high, step as i32), if step < 12 { "%b %Y" } else { "%Y" })
            }
        };
        let tick = |time| Some((time as f64, DateTime::from_timestamp(time, 0)?.format(pattern).to_string()));
        let ticks = times.into_iter().filter(|time| (low..=high).contains(time)).filter_map(tick).collect();
        Self { title: String::new(), low: low as f64, high: high.max(low + 1) as f64, ticks }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

fn month_starts(low: i64, high: i64, step: i32) -> Vec<i64> {
    let month = |time| DateTime::from_timestamp(time, 0).map_or(0, |time| time.year() * 12 + time.month0() as i32);
    let start = |month: i32| NaiveDate::from_ymd_opt(month.div_euclid(12), month.rem_euclid(12) as u32 + 1, 1);
    let months = (month(low).div_euclid(step)..=month(high).div_euclid(step)).map(|index| index * step);
    months.filter_map(|month| Some(start(month)?.and_hms_opt(0, 0, 0)?.and_utc().timestamp())).collect()
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from) * self.share(*value)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.iter().map(|tick| tick.0).collect() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|tick| tick.0 == *value).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}
