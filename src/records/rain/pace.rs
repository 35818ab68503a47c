//! How often a gauge is read, and so which interval each of its readings stands for.

use std::ops::Range;

use super::time::{DAY, Step, month_of, month_start};

/// A clock that is set by hand drifts round one of these, in minutes.
const USUAL_MINUTES: [i64; 14] = [1, 2, 5, 6, 10, 15, 20, 30, 60, 120, 180, 360, 720, 1440];
/// With fewer readings than this, their spacing says more about the gaps than about the gauge.
const TELLING: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pace {
    pub step: Step,
    /// Whether most readings follow the one before by about a step.
    pub is_steady: bool,
    /// Seconds from a reading's time to the start of its interval.
    pub lead: i64,
    /// For steps of months: whether a time early in a month ends the step before.
    pub is_month_before: bool,
}

impl Pace {
    /// That of distinct, rising times; `None` for a single one.
    pub fn of(times: &[i64]) -> Option<Self> {
        let mut gaps: Vec<i64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        // Gaps lengthen the spacing and a stray reading shortens it, so a low quantile stands up to both.
        let low = gaps.len().checked_sub(1)? / 10;
        let gap = *gaps.select_nth_unstable(low).1;
        if gap >= 28 * DAY
            && let (step @ Step::Months(_), _) = Step::of(times)
        {
            return Some(Self { step, is_steady: true, lead: 0, is_month_before: false });
        }
        let seconds = usual(gap).unwrap_or(gap);
        let is_steady = 2 * gaps.iter().filter(|&&gap| is_near(gap, seconds)).count() > gaps.len();
        Some(Self { step: Step::Seconds(seconds), is_steady, lead: 0, is_month_before: false })
    }

    /// That of one gauge in a table whose rows have the pace `rows`.
    pub fn among(times: &[i64], rows: Self) -> Self {
        let is_telling = |own: &Self| {
            // A few readings may be evenly spaced by chance, but hardly a whole day apart among hours.
            let is_daily_among_hours = own.step == Step::Seconds(DAY) && rows.step.length() < DAY;
            (times.len() >= TELLING && own.is_steady) || is_daily_among_hours
        };
        match Self::of(times) {
            Some(own) if is_telling(&own) => own,
            _ => rows,
        }
    }

    /// For a gauge whose readings mostly cover several steps, as their times and counts show them.
    pub fn by_counts(self, readings: &[(i64, u32)]) -> Self {
        let counted = readings.windows(2).filter(|pair| (2..u32::MAX).contains(&pair[1].1));
        let mut steps: Vec<i64> = counted.map(|pair| (pair[1].0 - pair[0].0) / i64::from(pair[1].1)).collect();
        if !matches!(self.step, Step::Seconds(_)) || steps.is_empty() || 2 * (steps.len() + 1) < readings.len() {
            return self;
        }
        let middle = steps.len() / 2;
        let step = usual(*steps.select_nth_unstable(middle).1);
        step.filter(|&step| step < self.step.length()).map_or(self, |it| Self { step: Step::Seconds(it), ..self })
    }

    /// The interval of the reading at this time.
    pub fn interval(self, time: i64) -> Range<i64> {
        match self.step {
            Step::Seconds(seconds) => time + self.lead..time + self.lead + seconds,
            Step::Months(months) => {
                let back = if is_month_end(time) { months - 1 } else { months * i64::from(self.is_month_before) };
                let first = month_of(time) - back;
                month_start(first) + self.lead..month_start(first + months) + self.lead
            }
        }
    }

    /// The time of the reading some steps before this one.
    pub fn before(self, time: i64, steps: u32) -> i64 {
        match self.step {
            Step::Seconds(seconds) => time - i64::from(steps) * seconds,
            Step::Months(months) => {
                let anchor = month_of(time) + i64::from(is_month_end(time));
                month_start(anchor - i64::from(steps) * months) + time - month_start(anchor)
            }
        }
    }

    /// How many steps one time is after another, to the nearest.
    pub fn steps_between(self, earlier: i64, later: i64) -> u32 {
        let steps = match self.step {
            Step::Seconds(seconds) => (later - earlier + seconds / 2) / seconds,
            Step::Months(months) => (month_of(later) - month_of(earlier)) / months,
        };
        steps.try_into().unwrap_or(u32::MAX)
    }
}

fn is_near(one: i64, other: i64) -> bool {
    8 * (one - other).abs() <= other
}

fn usual(seconds: i64) -> Option<i64> {
    USUAL_MINUTES.into_iter().map(|minutes| minutes * 60).find(|&usual| is_near(seconds, usual))
}

/// Rounded down, also before 1970, so that it lies within an interval of one second.
pub(super) fn middle(interval: &Range<i64>) -> i64 {
    interval.start + (interval.end - interval.start) / 2
}

fn is_month_end(time: i64) -> bool {
    month_of(time + DAY) != month_of(time)
}
