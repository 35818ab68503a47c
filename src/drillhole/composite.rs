//! Length-weighted grades of one hole.

use crate::error::{Error, Result};

/// Depths closer than this are one depth, written twice with different rounding.
const SAME_DEPTH: f64 = 1e-9;
/// More runs than this in one hole come from a slip in the run length or in a depth.
const MOST_RUNS: f64 = 1e6;

/// A stretch of a hole and what was measured in it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// Depth of its top, along the hole.
    pub from: f64,
    /// Depth of its bottom.
    pub to: f64,
    /// One grade per variable; NaN where it was not assayed.
    pub grades: Vec<f64>,
}

impl Interval {
    /// An interval between two depths.
    pub fn new(from: f64, to: f64, grades: Vec<f64>) -> Self {
        Self { from, to, grades }
    }

    fn is_assayed(&self) -> bool {
        self.to > self.from && self.grades.iter().any(|grade| grade.is_finite())
    }
}

/// How a hole is divided into composites.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Runs {
    /// One composite of all the intervals.
    Whole,
    /// Runs of this length, counted from the collar.
    FromCollar(f64),
    /// Runs of this length, counted afresh from the top of each unbroken series of intervals, such as a seam.
    FromTops(f64),
}

/// The average of the assays in one run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Composite {
    /// Where the assays in the run begin.
    pub from: f64,
    /// Where they end.
    pub to: f64,
    /// The length that has an assay of any variable.
    pub length: f64,
    /// Each variable's mean over the length assayed for it; NaN where that is zero.
    pub grades: Vec<f64>,
    /// The length assayed for each variable.
    pub lengths: Vec<f64>,
}

impl Composite {
    /// The depth at which the composite is placed.
    pub fn mid_depth(&self) -> f64 {
        (self.from + self.to) / 2.0
    }

    fn starting_at(from: f64, variables: usize) -> Self {
        Self { from, to: from, length: 0.0, grades: vec![f64::NAN; variables], lengths: vec![0.0; variables] }
    }

    fn add(&mut self, from: f64, to: f64, grades: &[f64]) {
        self.to = to;
        self.length += to - from;
        for ((mean, length), &grade) in self.grades.iter_mut().zip(&mut self.lengths).zip(grades) {
            if grade.is_finite() {
                *length += to - from;
                // A running mean returns a constant grade unchanged, so that it stays on its side of a cutoff.
                *mean = if mean.is_nan() { grade } else { *mean + (grade - *mean) * (to - from) / *length };
            }
        }
    }
}

/// Intervals that cannot be in a hole, by their positions in the slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clash {
    Depthless(usize),
    Reversed(usize),
    Overlap { earlier: usize, later: usize },
}

impl Clash {
    pub fn culprit(self) -> usize {
        match self {
            Self::Depthless(index) | Self::Reversed(index) | Self::Overlap { later: index, .. } => index,
        }
    }

    pub fn describe(self, intervals: &[Interval]) -> String {
        let span = |index: usize| format!("{} to {}", intervals[index].from, intervals[index].to);
        match self {
            Self::Depthless(index) => format!("the interval {} needs two depths of zero or more", span(index)),
            Self::Reversed(index) => format!("the interval {} is reversed", span(index)),
            Self::Overlap { earlier, later } => format!("the interval {} overlaps {}", span(later), span(earlier)),
        }
    }
}

fn downhole_order(intervals: &[Interval]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..intervals.len()).filter(|&i| intervals[i].to > intervals[i].from).collect();
    order.sort_by(|&a, &b| intervals[a].from.total_cmp(&intervals[b].from));
    order
}

pub(crate) fn find_clash(intervals: &[Interval]) -> Option<Clash> {
    let is_depth = |depth: f64| (0.0..f64::INFINITY).contains(&depth);
    let depthless = intervals.iter().position(|interval| !is_depth(interval.from) || !is_depth(interval.to));
    let reversed = || intervals.iter().position(|interval| interval.to < interval.from).map(Clash::Reversed);
    depthless.map(Clash::Depthless).or_else(reversed).or_else(|| {
        let order = downhole_order(intervals);
        let pair = order.windows(2).find(|pair| intervals[pair[1]].from < intervals[pair[0]].to - SAME_DEPTH)?;
        Some(Clash::Overlap { earlier: pair[0], later: pair[1] })
    })
}

/// Averages the intervals of one hole, given in any order, by length. A run without assays gives no composite.
///
/// Fails if intervals overlap, are reversed or differ in their number of grades.
pub fn composite(intervals: &[Interval], runs: Runs) -> Result<Vec<Composite>> {
    check(intervals, runs)?;
    let mut composites: Vec<Composite> = Vec::new();
    let (mut top, mut bottom, mut open_run) = (0.0, 0.0, None);
    for interval in downhole_order(intervals).into_iter().map(|index| &intervals[index]) {
        if matches!(runs, Runs::FromTops(_)) && interval.from > bottom + SAME_DEPTH {
            (top, open_run) = (interval.from, None);
        }
        bottom = interval.to;
        if !interval.is_assayed() {
            continue;
        }
        for (run, from, to) in pieces(interval, runs, top) {
            if open_run.replace(run) != Some(run) {
                composites.push(Composite::starting_at(from, interval.grades.len()));
            }
            if let Some(open) = composites.last_mut() {
                open.add(from, to, &interval.grades);
            }
        }
    }
    Ok(composites)
}

fn check(intervals: &[Interval], runs: Runs) -> Result<()> {
    if let Some(clash) = find_clash(intervals) {
        return Err(Error::input(clash.describe(intervals)));
    }
    if intervals.windows(2).any(|pair| pair[0].grades.len() != pair[1].grades.len()) {
        return Err(Error::usage("the intervals differ in their number of grades"));
    }
    let (Runs::FromCollar(length) | Runs::FromTops(length)) = runs else { return Ok(()) };
    if !(length > 0.0 && length.is_finite()) {
        return Err(Error::usage(format!("the run length must be more than zero, not {length}")));
    }
    let depth = intervals.iter().filter(|each| each.is_assayed()).map(|each| each.to).fold(0.0, f64::max);
    if depth / length > MOST_RUNS {
        return Err(Error::input(format!("a depth of {depth} makes over a million runs of {length}"))
            .advice("check the depths and the run length"));
    }
    Ok(())
}

/// The interval split where runs meet, each piece with the number of its run below `top`.
fn pieces(interval: &Interval, runs: Runs, top: f64) -> Vec<(usize, f64, f64)> {
    let (Runs::FromCollar(length) | Runs::FromTops(length)) = runs else {
        return vec![(0, interval.from, interval.to)];
    };
    let run_at = |depth: f64| ((depth - top) / length) as usize;
    let first = run_at(interval.from + SAME_DEPTH);
    let last = run_at(interval.to - SAME_DEPTH).max(first);
    let piece = |run: usize| {
        let from = if run == first { interval.from } else { top + run as f64 * length };
        (run, from, if run == last { interval.to } else { top + (run + 1) as f64 * length })
    };
    (first..=last).map(piece).collect()
}
