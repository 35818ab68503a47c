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
            return Some(Self { step, is_steady: true, lead: 0 });
        }
        let is_near = |one: i64, other: i64| 8 * (one - other).abs() <= other;
        let seconds = USUAL_MINUTES.into_iter().map(|it| it * 60).find(|&usual| is_near(gap, usual)).unwrap_or(gap);
        let is_steady = 2 * gaps.iter().filter(|&&gap| is_near(gap, seconds)).count() > gaps.len();
        Some(Self { step: Step::Seconds(seconds), is_steady, lead: 0 })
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
            own => Self { is_steady: rows.is_steady && (times.len() < TELLING || own.is_none()), ..rows },
        }
    }

    /// The interval of the reading at this time. A month is the one in which the time lies.
    pub fn interval(self, time: i64) -> Range<i64> {
        match self.step {
            Step::Seconds(seconds) => time + self.lead..time + self.lead + seconds,
            Step::Months(months) => {
                let first = month_of(time) - if is_month_end(time) { months - 1 } else { 0 };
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

fn is_month_end(time: i64) -> bool {
    month_of(time + DAY) != month_of(time)
}
