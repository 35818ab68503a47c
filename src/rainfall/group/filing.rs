//! What a pattern of reporting gauges gives, and its way into the series.

use rustc_hash::FxHashMap;

use crate::rainfall::{ArealSeries, GaugeWeight};

/// What one pattern means for one catchment.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    pub coverage: f64,
    pub gauges: u32,
    pub total: f64,
    pub refused: bool,
}

pub(super) struct PatternMeans {
    pub standings: Vec<Standing>,
    /// By step of the pattern, then by catchment.
    pub means: Vec<f64>,
    /// Likewise. Empty if nothing is corrected.
    pub uncorrected: Vec<f64>,
    /// By catchment, if they are to be kept.
    pub weights: Vec<Vec<GaugeWeight>>,
}

/// The number of each distinct set of weights met so far in one catchment.
pub(super) type KnownSets = FxHashMap<Vec<(usize, u64)>, u32>;

impl PatternMeans {
    pub fn file(&self, catchment: usize, steps: &[usize], series: &mut ArealSeries, known: &mut KnownSets) {
        let standing = self.standings[catchment];
        for (means, &step) in self.means.chunks(self.standings.len()).zip(steps) {
            series.means[step] = means[catchment];
            series.gauges_used[step] = standing.gauges;
            series.coverage[step] = standing.coverage;
        }
        for (means, &step) in self.uncorrected.chunks(self.standings.len()).zip(steps) {
            series.uncorrected[step] = means[catchment];
        }
        if let Some(weights) = self.weights.get(catchment) {
            let key = weights.iter().map(|it| (it.gauge, it.weight.to_bits())).collect();
            let set = *known.entry(key).or_insert_with(|| {
                series.weight_sets.push(weights.clone());
                series.weight_sets.len() as u32 - 1
            });
            steps.iter().for_each(|&step| series.set_of_step[step] = set);
        }
    }
}
