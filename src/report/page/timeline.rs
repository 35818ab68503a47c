//! Time steps gathered into as many columns as a chart can show.

use std::ops::Range;

use chrono::NaiveDateTime;

use crate::report::chart::{Axis, Point};

/// Neighbouring time steps that are drawn as one.
pub(super) struct Column {
    pub steps: Range<usize>,
    /// In seconds since 1970.
    pub from: f64,
    pub to: f64,
}

pub(super) struct Timeline {
    pub axis: Axis,
    pub columns: Vec<Column>,
}

impl Timeline {
    pub fn new(times: &[NaiveDateTime], most_columns: usize) -> Option<Self> {
        let seconds: Vec<i64> = times.iter().map(|time| time.and_utc().timestamp()).collect();
        let (&first, &last) = (seconds.first()?, seconds.last()?);
        let mut intervals: Vec<i64> = seconds.windows(2).map(|pair| pair[1] - pair[0]).collect();
        intervals.sort_unstable();
        let usual = intervals.get(intervals.len().saturating_sub(1) / 2).map_or(86_400, |&usual| usual.max(1));
        let width = ((last - first) / most_columns as i64).max(1);
        // A step lasts until the next, unless the record breaks off there.
        let end_of = |step: usize| match seconds.get(step + 1) {
            Some(&next) if next - seconds[step] <= (usual * 3 / 2).max(width) => next,
            _ => seconds[step] + usual,
        };
        let mut start = 0;
        let together =
            |one: &i64, other: &i64| times.len() > most_columns && (one - first) / width == (other - first) / width;
        let columns = seconds.chunk_by(together).map(|column| {
            let steps = start..start + column.len();
            start = steps.end;
            Column { from: column[0] as f64, to: end_of(steps.end - 1) as f64, steps }
        });
        Some(Self { columns: columns.collect(), axis: Axis::of_time(first, last + usual) })
    }

    /// The most steps in one column.
    pub fn widest(&self) -> usize {
        self.columns.iter().map(|column| column.steps.len()).max().unwrap_or(1)
    }

    /// The outline of bars that stand on zero, one for each column. A height that is not a number has no bar.
    pub fn skyline(&self, height: impl Fn(&Column) -> f64) -> Vec<Point> {
        let mut outline = vec![(self.axis.low, 0.0)];
        let mut reached = self.axis.low;
        for column in &self.columns {
            let height = Some(height(column)).filter(|height| height.is_finite()).unwrap_or(0.0);
            if column.from > reached {
                outline.extend([(reached, 0.0), (column.from, 0.0)]);
            }
            match outline.as_mut_slice() {
                [.., before, last] if before.1 == height && last.1 == height => last.0 = column.to,
                _ => outline.extend([(column.from, height), (column.to, height)]),
            }
            reached = column.to;
        }
        outline.push((reached, 0.0));
        outline
    }

    /// Bars from `bottom` to `top` over the runs of columns that pass the test.
    pub fn stripes(&self, bottom: f64, top: f64, passes: impl Fn(&Column) -> bool) -> Vec<[Point; 2]> {
        let mut bars: Vec<[Point; 2]> = Vec::new();
        for column in self.columns.iter().filter(|column| passes(column)) {
            match bars.last_mut() {
                Some([_, end]) if end.0 == column.from => end.0 = column.to,
                _ => bars.push([(column.from, top), (column.to, bottom)]),
            }
        }
        bars
    }

    /// Bars over the stretches in which the record has no time steps.
    pub fn breaks(&self, bottom: f64, top: f64) -> impl Iterator<Item = [Point; 2]> {
        let breaks = self.columns.windows(2).filter(|pair| pair[0].to < pair[1].from);
        breaks.map(move |pair| [(pair[0].to, top), (pair[1].from, bottom)])
    }
}
