//! One catchment's result.

use std::collections::BTreeMap;

use crate::tessellation::Retry;

/// A gauge's part in a catchment's mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GaugeWeight {
    /// The gauge's position in the input, from 0.
    pub gauge: usize,
    /// Its share of the mean. A catchment's weights sum to 1.
    pub weight: f64,
}

/// A gauge's weights over many steps.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tally {
    pub sum: f64,
    pub greatest: f64,
}

impl Tally {
    pub(super) fn add(&mut self, weight: f64, steps: usize) {
        self.merge(Self { sum: weight * steps as f64, greatest: weight });
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.sum += other.sum;
        self.greatest = self.greatest.max(other.greatest);
    }
}

/// A catchment's areal mean at every time step, and what each mean rests on.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ArealSeries {
    /// The mean at each step, NaN where there is none.
    pub means: Vec<f64>,
    /// How many gauges went into each mean.
    pub gauges_used: Vec<u32>,
    /// At each step, the share of the catchment whose own gauge reported. A place's own gauge is the one whose polygon
    /// holds it in the full network.
    pub coverage: Vec<f64>,
    /// The weights in the full network, which is every gauge that has any reading. In order of gauge.
    pub weights: Vec<GaugeWeight>,
    /// The area that the full network's polygons cover. Less than the catchment's with a radius or barriers.
    pub assigned_area: f64,
    /// Set if the polygons of any step closed only at a looser tolerance.
    pub retry: Option<Retry>,
    /// The means before a job's corrections. Empty if it makes none.
    pub(crate) uncorrected: Vec<f64>,
    /// By gauge, where the weights were tallied and not kept.
    pub(super) tallies: BTreeMap<usize, Tally>,
    /// Each distinct set of weights that a step used.
    pub(super) weight_sets: Vec<Vec<GaugeWeight>>,
    pub(super) set_of_step: Vec<u32>,
}

impl ArealSeries {
    /// Keeps the first steps.
    #[cfg(feature = "jobs")]
    pub(crate) fn truncate(&mut self, steps: usize) {
        self.means.truncate(steps);
        self.uncorrected.truncate(steps);
        self.gauges_used.truncate(steps);
        self.coverage.truncate(steps);
        self.set_of_step.truncate(steps);
    }

    /// Adds the steps of a later series. The full network stays this one's.
    #[cfg(feature = "jobs")]
    pub(crate) fn append(&mut self, later: Self) {
        self.means.extend(later.means);
        self.uncorrected.extend(later.uncorrected);
        later.tallies.into_iter().for_each(|(gauge, tally)| self.tallies.entry(gauge).or_default().merge(tally));
        self.gauges_used.extend(later.gauges_used);
        self.coverage.extend(later.coverage);
        self.set_of_step.extend(later.set_of_step.iter().map(|set| set + self.weight_sets.len() as u32));
        self.weight_sets.extend(later.weight_sets);
        self.retry = Retry::loosest(self.retry, later.retry);
    }

    /// The means before any correction.
    pub(crate) fn plain_means(&self) -> &[f64] {
        if self.uncorrected.is_empty() { &self.means } else { &self.uncorrected }
    }

    /// Of each gauge that ever counts, if the weights were kept or tallied.
    pub(crate) fn tallies(&self) -> BTreeMap<usize, Tally> {
        let mut all = self.tallies.clone();
        for used in (0..self.means.len()).filter_map(|step| self.weights_at(step)).flatten() {
            all.entry(used.gauge).or_default().add(used.weight, 1);
        }
        all
    }

    /// The weights behind one step's mean, in order of gauge. `None` unless
    /// [`Options::keep_weights`](super::Options::keep_weights) was set and the step exists.
    pub fn weights_at(&self, step: usize) -> Option<&[GaugeWeight]> {
        self.set_of_step.get(step).map(|&set| self.weight_sets[set as usize].as_slice())
    }
}
