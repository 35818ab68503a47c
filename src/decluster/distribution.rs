//! The statistics of weighted values.

use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

use super::samples::{check_numbers, check_weights};
use crate::error::Result;

/// One distinct value of a [`Distribution`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The value.
    pub value: f64,
    /// The share of the weight that has this value.
    pub weight: f64,
    /// The share of the weight at or below it.
    pub cumulative: f64,
    /// The share of the weight at or above it, summed from the top so that the upper tail keeps its digits.
    remaining: f64,
    /// The sum of weight times value, at or above it.
    remaining_sum: f64,
}

impl Step {
    /// The Gaussian quantile of the middle of this step.
    pub fn normal_score(&self) -> f64 {
        let (below, above) = (self.cumulative - self.weight / 2.0, self.remaining - self.weight / 2.0);
        if below <= above { Normal::standard().inverse_cdf(below) } else { -Normal::standard().inverse_cdf(above) }
    }
}

/// A point on a grade-tonnage curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AboveCutoff {
    /// The share of the weight at or above the cutoff.
    pub weight: f64,
    /// The mean of that part; NaN if there is none.
    pub mean: f64,
}

/// Values with weights. Values of weight zero play no part.
#[derive(Clone, Debug)]
pub struct Distribution {
    steps: Vec<Step>,
    effective_samples: f64,
}

impl Distribution {
    /// The weights may have any positive sum. Fails on a negative weight or a number that is not finite.
    pub fn new(values: &[f64], weights: &[f64]) -> Result<Self> {
        check_numbers("value", values, values.len())?;
        check_weights("weight", weights, values.len())?;
        let total: f64 = weights.iter().sum();
        let mut pairs: Vec<(f64, f64)> = values.iter().copied().zip(weights.iter().copied()).collect();
        pairs.retain(|&(_, weight)| weight > 0.0);
        pairs.par_sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut below = 0.0;
        let step = |ties: &[(f64, f64)]| {
            let weight: f64 = ties.iter().map(|tie| tie.1).sum();
            below += weight;
            let cumulative = (below / total).min(1.0);
            Step { value: ties[0].0, weight: weight / total, cumulative, remaining: 0.0, remaining_sum: 0.0 }
        };
        let mut steps: Vec<Step> = pairs.chunk_by(|a, b| a.0 == b.0).map(step).collect();
        steps.iter_mut().rev().fold((0.0, 0.0), |(weight, sum), step| {
            (step.remaining, step.remaining_sum) = (weight + step.weight, sum + step.weight * step.value);
            (step.remaining, step.remaining_sum)
        });
        let effective_samples = 1.0 / weights.iter().map(|weight| (weight / total).powi(2)).sum::<f64>();
        Ok(Self { steps, effective_samples })
    }

    /// Every value with the same weight.
    pub fn naive(values: &[f64]) -> Result<Self> {
        Self::new(values, &vec![1.0; values.len()])
    }

    /// The distinct values, rising. There is at least one.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The weighted mean.
    pub fn mean(&self) -> f64 {
        self.above(f64::NEG_INFINITY).mean
    }

    /// The weighted mean of the squared deviations, with no correction for the number of samples.
    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.steps.iter().map(|step| step.weight * (step.value - mean).powi(2)).sum()
    }

    /// The coefficient of variation: standard deviation over mean.
    pub fn cv(&self) -> f64 {
        self.variance().sqrt() / self.mean()
    }

    /// How many equally weighted samples would give a mean as steady: 1 over the sum of squared weights.
    pub fn effective_samples(&self) -> f64 {
        self.effective_samples
    }

    /// The least value with this share of the weight at or below it. Where the share falls exactly between two
    /// values it is their midpoint, so that equal weights give the usual median.
    pub fn quantile(&self, share: f64) -> f64 {
        const ROUNDING: f64 = 1e-12;
        let reaching = |share: f64| {
            self.steps[self.steps.partition_point(|step| step.cumulative < share).min(self.steps.len() - 1)].value
        };
        reaching(share - ROUNDING).midpoint(reaching(share + ROUNDING))
    }

    /// The normal score of one of the values; None for any other number.
    pub fn normal_score(&self, value: f64) -> Option<f64> {
        self.first_from(value).filter(|step| step.value == value).map(Step::normal_score)
    }

    /// How much lies at or above a cutoff, and at what grade.
    pub fn above(&self, cutoff: f64) -> AboveCutoff {
        match self.first_from(cutoff) {
            Some(step) => AboveCutoff {
                weight: step.remaining / self.steps[0].remaining,
                mean: step.remaining_sum / step.remaining,
            },
            None => AboveCutoff { weight: 0.0, mean: f64::NAN },
        }
    }

    fn first_from(&self, value: f64) -> Option<&Step> {
        self.steps.get(self.steps.partition_point(|step| step.value < value))
    }

    /// About twenty round cutoffs, from the least value to where 1% of the weight is left.
    pub(crate) fn round_cutoffs(&self) -> Vec<f64> {
        let (low, high) = (self.quantile(0.0), self.quantile(0.99));
        let rough = (high - low) / 25.0;
        if !rough.is_normal() {
            return vec![low];
        }
        let exponent = rough.log10().floor();
        let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * 10f64.powf(exponent) >= rough).unwrap_or(10.0);
        // Dividing by a power of ten gives 0.3 where multiplying by its inverse gives 0.30000000000000004.
        let scaled =
            |units: f64| if exponent < 0.0 { units / 10f64.powf(-exponent) } else { units * 10f64.powf(exponent) };
        let first = (low / scaled(digit)).floor();
        (0..30).map(|step| scaled((first + f64::from(step)) * digit)).take_while(|&cutoff| cutoff <= high).collect()
    }
}
