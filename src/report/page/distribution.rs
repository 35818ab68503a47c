//! Weighted histograms and cumulative distributions, on an axis that suits the values.

use std::ops::Range;

use crate::report::chart::{Axis, Point};
use crate::report::text::{number, round_step, sorted};

/// The most steps drawn in a cumulative distribution.
pub(super) const MOST_STEPS: usize = 1000;

/// Bins of equal width in the values or, where they are very skewed, in their logarithms.
pub(super) struct Bins {
    is_logarithmic: bool,
    low: f64,
    width: f64,
    count: usize,
    /// What the end bins hold besides their own values.
    pub note: String,
}

impl Bins {
    pub fn of(values: &[f64]) -> Option<Self> {
        let values = sorted(values);
        let (&least, &greatest) = (values.first()?, values.last()?);
        let quantile = |share: f64| values[((values.len() - 1) as f64 * share).round() as usize];
        let wanted = (values.len() as f64).sqrt().clamp(8.0, 30.0) * 1.4;
        let is_logarithmic = least >= 0.0 && quantile(0.25) > 0.0 && quantile(0.99) > 12.0 * quantile(0.5);
        let (from, to) = if is_logarithmic {
            (values[values.partition_point(|&value| value <= 0.0)].max(quantile(0.25) / 1000.0), greatest)
        } else {
            // A few wild values would squeeze all the others into one bar.
            let (low, high) = (quantile(0.01), quantile(0.99));
            let reach = if high > low { high - low } else { f64::INFINITY };
            (if least < low - reach { low } else { least }, if greatest > high + reach { high } else { greatest })
        };
        let mut bins = Self { is_logarithmic, low: 0.0, width: 1.0, count: 1, note: String::new() };
        let (start, end) = (bins.scaled(from), bins.scaled(to));
        let span = if end - start > 1e-9 * end.abs() { end - start } else { end.abs().max(1.0) };
        bins.width = round_step(span / wanted);
        bins.low = (start / bins.width).floor() * bins.width;
        bins.count = (((end - bins.low) / bins.width + 1e-9) as usize).min(100) + 1;
        if least < from {
            bins.note += &format!(" The first bar also holds all lower values, down to {}.", number(least, 4));
        }
        if greatest > to {
            bins.note += &format!(" The last bar also holds all higher values, up to {}.", number(greatest, 4));
        }
        Some(bins)
    }

    /// A value's place on the axis.
    pub fn scaled(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value }
    }

    pub fn edge(&self, bin: usize) -> f64 {
        self.low + bin as f64 * self.width
    }

    pub fn axis(&self, name: &str) -> Axis {
        if self.is_logarithmic {
            Axis::logarithmic(&format!("{name} (log scale)"), self.low, self.edge(self.count))
        } else {
            Axis::spanning(name, [self.low, self.edge(self.count)])
        }
    }

    /// The percentage of the weight in each bin.
    pub fn histogram(&self, values: &[f64], weights: &[f64]) -> Vec<f64> {
        let mut bars = vec![0.0; self.count];
        for (value, share) in percentages(values, weights) {
            // The nudge keeps a value such as 0.3 out of the bin that ends there.
            let bin = (self.scaled(value) - self.low) / self.width + 1e-9;
            bars[(bin as usize).min(self.count - 1)] += share;
        }
        bars
    }

    /// A bar of each of these heights, across this part of its bin.
    pub fn bars(&self, heights: &[f64], part: Range<f64>) -> Vec<[Point; 2]> {
        let bar = |(bin, &height)| {
            [(part.start, height), (part.end, 0.0)].map(|(at, y)| (self.edge(bin) + self.width * at, y))
        };
        heights.iter().enumerate().map(bar).collect()
    }

    /// The staircase of the percentage of the weight at or below each value.
    pub fn cumulative(&self, values: &[f64], weights: &[f64]) -> Vec<Point> {
        let mut samples = percentages(values, weights);
        samples.sort_by(|one, other| one.0.total_cmp(&other.0));
        let least_rise = if samples.len() > MOST_STEPS { 100.0 / MOST_STEPS as f64 } else { 0.0 };
        let (mut stairs, mut drawn, mut total) = (vec![(self.low, 0.0)], 0.0, 0.0);
        for (index, &(value, share)) in samples.iter().enumerate() {
            total += share;
            if total - drawn >= least_rise || index + 1 == samples.len() {
                stairs.extend([(self.scaled(value), drawn), (self.scaled(value), total)]);
                drawn = total;
            }
        }
        stairs.push((self.edge(self.count), total));
        stairs
    }
}

/// The value of each sample that counts, and its percentage of the weight.
fn percentages(values: &[f64], weights: &[f64]) -> Vec<(f64, f64)> {
    let counted = || values.iter().zip(weights).filter(|&(value, &weight)| value.is_finite() && weight > 0.0);
    let total: f64 = counted().map(|(_, weight)| weight).sum();
    counted().map(|(&value, weight)| (value, 100.0 * weight / total)).collect()
}
