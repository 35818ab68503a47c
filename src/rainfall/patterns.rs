//! Time steps grouped by which gauges report.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Steps handled together, so that each gauge's series is read in runs.
const BLOCK: usize = 256;

pub(super) struct Pattern {
    /// One bit per gauge, as an hourly record can have a hundred thousand patterns.
    bits: Vec<u8>,
    gauges: usize,
    pub steps: Vec<usize>,
}

impl Pattern {
    pub fn reporting(&self) -> Vec<bool> {
        (0..self.gauges).map(|gauge| self.bits[gauge / 8] >> (gauge % 8) & 1 == 1).collect()
    }
}

/// The patterns, in order of first appearance. `narrow` clears the gauges that make no difference at a step.
pub(super) fn patterns(readings: &[&[f64]], steps: usize, narrow: impl Fn(&mut [bool]) + Sync) -> Vec<Pattern> {
    let bits_at = |step: usize| -> Vec<u8> {
        let mut reporting: Vec<bool> = readings.iter().map(|series| !series[step].is_nan()).collect();
        narrow(&mut reporting);
        reporting.chunks(8).map(|byte| byte.iter().rfold(0, |bits, &bit| bits << 1 | u8::from(bit))).collect()
    };
    let all: Vec<Vec<u8>> = (0..steps).into_par_iter().with_min_len(BLOCK).map(bits_at).collect();
    let mut known: FxHashMap<&[u8], usize> = FxHashMap::default();
    let mut patterns = Vec::new();
    for (step, bits) in all.iter().enumerate() {
        let index = *known.entry(bits).or_insert_with(|| {
            patterns.push(Pattern { bits: bits.clone(), gauges: readings.len(), steps: Vec::new() });
            patterns.len() - 1
        });
        patterns[index].steps.push(step);
    }
    patterns
}
