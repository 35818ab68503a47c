//! The means of catchments that draw on the same gauges, one pattern of reporting gauges at a time.

mod filing;
mod surface;

use ndarray::Array2;
use rayon::prelude::*;

use super::extras::Extras;
use super::inverse_distance::InverseDistance;
use super::patterns::{Pattern, patterns};
use super::share::Share;
use super::weigher::Weigher;
use super::{ArealSeries, GaugeWeight, Method, Missing, Options};
use crate::error::Result;
use filing::{KnownSets, PatternMeans, Standing};

/// Patterns worked out side by side before their results are filed, which bounds the memory in between.
const BATCH: usize = 256;
/// The same for inverse distance, in blocks of patterns.
const BLOCKS: usize = 8;

/// Coverage is a sum of rounded areas, so a catchment exactly at the limit may fall short of it by this much.
const COVERAGE_SLACK: f64 = 1e-9;

/// Told of each share of the work, from 0 to 1, as it is begun. An error stops the work.
pub(crate) type Progress<'a> = dyn Fn(f64) -> Result<()> + Sync + 'a;

pub(super) struct Group<'a> {
    /// The input position of each gauge, in rising order.
    gauges: &'a [usize],
    readings: Vec<&'a [f64]>,
    catchment_areas: &'a [f64],
    weigher: Weigher<'a>,
    /// It takes the weigher's place in all but the coverage.
    surface: Option<InverseDistance>,
    options: &'a Options,
    extras: Extras<'a>,
    /// The full network's polygons.
    own: Vec<Share>,
    /// The full network's shares by the chosen method.
    fixed: Vec<Share>,
}

impl<'a> Group<'a> {
    pub fn new(
        gauges: &'a [usize],
        readings: &'a [Vec<f64>],
        catchment_areas: &'a [f64],
        (weigher, surface): (Weigher<'a>, Option<InverseDistance>),
        options: &'a Options,
        extras: Extras<'a>,
    ) -> Result<Self> {
        let everyone = vec![true; gauges.len()];
        let own = weigher.shares(&everyone, Method::Thiessen)?;
        let fixed = match (&surface, options.method) {
            (Some(surface), _) => every_share(surface, catchment_areas.len(), gauges.len()),
            (None, Method::Thiessen) => own.clone(),
            (None, method) => weigher.shares(&everyone, method)?,
        };
        let readings = gauges.iter().map(|&gauge| readings[gauge].as_slice()).collect();
        Ok(Self { gauges, readings, catchment_areas, weigher, surface, options, extras, own, fixed })
    }

    pub fn average(&self, steps: usize, progress: &Progress<'_>) -> Result<Vec<ArealSeries>> {
        let patterns = patterns(&self.readings, steps, |reporting| self.weigher.narrow(reporting, self.options.method));
        let mut series = self.blank_series(steps);
        let mut known_sets = vec![KnownSets::default(); series.len()];
        let progress = |done: f64| progress(done / patterns.len() as f64);
        for batch in patterns.chunks(if self.surface.is_some() { BLOCKS * surface::BLOCK } else { BATCH }) {
            let outcomes = self.outcomes(batch, &mut series, &progress)?;
            series.par_iter_mut().zip(&mut known_sets).enumerate().for_each(|(catchment, (series, known))| {
                batch.iter().zip(&outcomes).for_each(|(pattern, it)| it.file(catchment, &pattern.steps, series, known));
            });
        }
        Ok(series)
    }

    /// Tallies go straight into the series. `progress` is told of each number of patterns.
    fn outcomes(
        &self,
        batch: &[Pattern],
        series: &mut [ArealSeries],
        progress: &Progress<'_>,
    ) -> Result<Vec<PatternMeans>> {
        // Collecting before looking for an error reports the same one at any thread count.
        let Some(surface) = &self.surface else {
            let outcome = |pattern| progress(1.0).and_then(|()| self.outcome(pattern));
            return batch.par_iter().map(outcome).collect::<Vec<_>>().into_iter().collect();
        };
        let block = |block: &[Pattern]| self.by_surface(surface, block, &|share| progress(share * block.len() as f64));
        let mut outcomes = Vec::new();
        for block in batch.par_chunks(surface::BLOCK).map(block).collect::<Vec<_>>() {
            let (means, tallies) = block?;
            outcomes.extend(means);
            series.par_iter_mut().zip(tallies).for_each(|(series, tallies)| {
                self.gauges
                    .iter()
                    .zip(tallies)
                    .for_each(|(&it, tally)| series.tallies.entry(it).or_default().merge(tally));
            });
        }
        Ok(outcomes)
    }

    fn blank_series(&self, steps: usize) -> Vec<ArealSeries> {
        let mut assigned = vec![0.0; self.catchment_areas.len()];
        self.own.iter().for_each(|share| assigned[share.catchment as usize] += share.area);
        let blank = |(weights, assigned_area)| ArealSeries {
            means: vec![0.0; steps],
            gauges_used: vec![0; steps],
            coverage: vec![0.0; steps],
            weights,
            assigned_area,
            retry: None,
            uncorrected: vec![0.0; if self.extras.factor.is_some() { steps } else { 0 }],
            tallies: Default::default(),
            weight_sets: Vec::new(),
            set_of_step: vec![0; if self.options.keep_weights { steps } else { 0 }],
        };
        self.weights(&self.fixed).into_iter().zip(assigned).map(blank).collect()
    }

    fn outcome(&self, pattern: &Pattern) -> Result<PatternMeans> {
        let reporting = pattern.reporting();
        let mut standings = self.coverage(&reporting);
        if self.options.missing == Missing::Skip {
            let silent = self.fixed.iter().filter(|share| !reporting[share.gauge as usize]);
            silent.for_each(|share| standings[share.catchment as usize].refused = true);
        }
        let mut shares = match self.options.missing {
            Missing::Redraw => self.weigher.shares(&reporting, self.options.method)?,
            _ => self.fixed.iter().filter(|share| reporting[share.gauge as usize]).copied().collect(),
        };
        shares.retain(|share| !standings[share.catchment as usize].refused);
        for share in &shares {
            let standing = &mut standings[share.catchment as usize];
            standing.gauges += 1;
            standing.total += share.area;
        }
        let weights = if self.options.keep_weights { self.weights(&shares) } else { Vec::new() };
        let (mut means, mut uncorrected) = (self.means(pattern, &shares, &standings), Vec::new());
        if let Some(factor) = self.extras.factor {
            for share in &mut shares {
                share.area *= factor(share.catchment as usize, self.gauges[share.gauge as usize], share.height);
            }
            uncorrected = std::mem::replace(&mut means, self.means(pattern, &shares, &standings));
        }
        Ok(PatternMeans { standings, means, uncorrected, weights })
    }

    fn means(&self, pattern: &Pattern, shares: &[Share], standings: &[Standing]) -> Vec<f64> {
        let mut means = vec![0.0; pattern.steps.len() * standings.len()];
        for (sums, &step) in means.chunks_mut(standings.len()).zip(&pattern.steps) {
            for share in shares {
                sums[share.catchment as usize] += share.area * self.readings[share.gauge as usize][step];
            }
            for (sum, standing) in sums.iter_mut().zip(standings) {
                *sum = if standing.gauges == 0 { f64::NAN } else { *sum / standing.total };
            }
        }
        means
    }

    /// Each catchment's coverage, and whether that is too little for a mean.
    fn coverage(&self, reporting: &[bool]) -> Vec<Standing> {
        let mut standings = vec![Standing::default(); self.catchment_areas.len()];
        for share in self.own.iter().filter(|share| reporting[share.gauge as usize]) {
            standings[share.catchment as usize].coverage += share.area;
        }
        for (standing, area) in standings.iter_mut().zip(self.catchment_areas) {
            standing.coverage = (standing.coverage / area).min(1.0);
            standing.refused = standing.coverage < self.options.min_coverage - COVERAGE_SLACK;
        }
        standings
    }

    fn weights(&self, shares: &[Share]) -> Vec<Vec<GaugeWeight>> {
        let mut all = vec![Vec::new(); self.catchment_areas.len()];
        for share in shares {
            let gauge = self.gauges[share.gauge as usize];
            all[share.catchment as usize].push(GaugeWeight { gauge, weight: share.area });
        }
        for weights in &mut all {
            weights.sort_unstable_by_key(|it| it.gauge);
            let total: f64 = weights.iter().map(|it| it.weight).sum();
            weights.iter_mut().for_each(|it| it.weight /= total);
        }
        all
    }
}

/// By catchment, and then by gauge.
fn every_share(surface: &InverseDistance, catchments: usize, gauges: usize) -> Vec<Share> {
    let everyone = Array2::ones((1, gauges));
    let of_catchment = |catchment: usize| {
        let areas = surface.areas(catchment, everyone.view()).into_iter().zip(0..);
        areas.map(move |(area, gauge)| Share { catchment: catchment as u32, gauge, area, height: f64::NAN })
    };
    (0..catchments).into_par_iter().flat_map_iter(of_catchment).collect()
}
