//! Cell declustering: a sweep over cell sizes, and the choice of one.

use rayon::prelude::*;

use super::Samples;
use super::grid::Grids;
use crate::error::{Error, Result};
use crate::interrupt::checkpoint;

/// The most steps or origins that a sweep takes.
const MOST_TRIALS: usize = 10_000;
/// Sizes whose weights are held in memory at once while averaging.
const SIZES_AT_ONCE: usize = 8;

/// The cell sizes to try, measured along x.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum CellSizes {
    /// From 5% to 50% of the longest side of the box round the samples, in 20 steps.
    #[default]
    Automatic,
    /// This size, whatever mean it gives.
    One(f64),
    /// `steps + 1` evenly spaced sizes.
    Range {
        /// The first size.
        min: f64,
        /// The last size.
        max: f64,
        /// The number of gaps between the sizes.
        steps: usize,
    },
}

/// How a sweep settles on its weights.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Criterion {
    /// The size with the lowest mean, for samples that cluster in high values.
    #[default]
    Min,
    /// The size with the highest mean, for samples that cluster in low values.
    Max,
    /// The weights of all sizes, averaged.
    Average,
    /// The size whose mean is nearest this one.
    Target(f64),
}

/// Settings for [`cell_weights`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellOptions {
    /// The sizes to try.
    pub sizes: CellSizes,
    /// The number of grid origins over which each size is averaged. Default 5.
    pub offsets: usize,
    /// A cell's size along y over its size along x. Default 1.
    pub y_ratio: f64,
    /// A cell's size along z over its size along x. Default 1.
    pub z_ratio: f64,
    /// Turns the grid so that its y axis points this many degrees clockwise from the samples'. Default 0.
    pub azimuth: f64,
    /// How the weights are chosen.
    pub criterion: Criterion,
    /// How far below the least coordinate the first origin lies.
    pub(crate) margin: f64,
}

impl Default for CellOptions {
    fn default() -> Self {
        let (sizes, criterion) = Default::default();
        Self { sizes, offsets: 5, y_ratio: 1.0, z_ratio: 1.0, azimuth: 0.0, criterion, margin: 0.01 }
    }
}

impl CellOptions {
    pub(crate) fn check(&self) -> Result<()> {
        let positive = |number: f64| number > 0.0 && number.is_finite();
        let (min, max, steps) = match self.sizes {
            CellSizes::Automatic => (1.0, 1.0, 0),
            CellSizes::One(size) => (size, size, 0),
            CellSizes::Range { min, max, steps } => (min, max, steps),
        };
        let rules = [
            (positive(min) && positive(max), "a cell size must be more than zero"),
            (min <= max, "the smallest cell size must come first"),
            (steps <= MOST_TRIALS, "a sweep takes at most 10000 steps"),
            ((1..=MOST_TRIALS).contains(&self.offsets), "the number of offsets must be from 1 to 10000"),
            (positive(self.y_ratio) && positive(self.z_ratio), "a cell anisotropy must be more than zero"),
            (self.azimuth.is_finite(), "the azimuth must be a number"),
            (!matches!(self.criterion, Criterion::Target(mean) if !mean.is_finite()), "the target must be a number"),
        ];
        rules.iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(Error::usage(*rule)))
    }

    fn list_sizes(&self, extent: f64) -> Vec<f64> {
        let (min, max, steps) = match self.sizes {
            CellSizes::Automatic if extent == 0.0 => return vec![1.0],
            CellSizes::Automatic => (0.05 * extent, 0.5 * extent, 20),
            CellSizes::One(size) => return vec![size],
            CellSizes::Range { min, max, steps } if steps == 0 || min == max => return vec![min],
            CellSizes::Range { min, max, steps } => (min, max, steps),
        };
        (0..=steps).map(|step| min + (max - min) * step as f64 / steps as f64).collect()
    }
}

/// What one cell size gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// The size along x.
    pub size: f64,
    /// The mean under the weights averaged over the origins.
    pub mean: f64,
    /// The mean under each origin alone.
    pub origin_means: Vec<f64>,
}

/// The result of [`cell_weights`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellWeights {
    /// One weight per sample; they sum to 1.
    pub weights: Vec<f64>,
    /// The chosen size. None if sizes were averaged, or if none improved on equal weights.
    pub size: Option<f64>,
    /// Every size tried, in rising order.
    pub sweep: Vec<Trial>,
    /// The weights before the support is applied.
    pub(crate) shares: Vec<f64>,
}

/// Weighs each sample by how few share its grid cell, as GSLIB's DECLUS does but in double precision.
///
/// Memory follows the number of samples, however fine the grid.
pub fn cell_weights(samples: &Samples, options: &CellOptions) -> Result<CellWeights> {
    options.check()?;
    let grids = Grids::new(samples, options);
    let sizes = options.list_sizes(grids.extent());
    let finest = sizes[0] * options.y_ratio.min(options.z_ratio).min(1.0);
    if grids.extent() / sizes[0] + options.margin / finest > 1e15 {
        return Err(Error::usage(format!("a cell of {finest:e} is too small to number across these samples")));
    }
    let trial = |&size: &f64| {
        checkpoint();
        let (shares, origin_means) = grids.shares(size);
        Trial { size, mean: samples.mean(shares.into_iter()), origin_means }
    };
    let sweep: Vec<Trial> = sizes.par_iter().map(trial).collect();
    let size = choose(&sweep, options.criterion, samples);
    let shares = match size {
        Some(size) => grids.shares(size).0,
        None if options.criterion == Criterion::Average => average_shares(&grids, &sizes, samples.len()),
        None => {
            let total: f64 = samples.amounts().sum();
            samples.amounts().map(|amount| amount / total).collect()
        }
    };
    Ok(CellWeights { weights: samples.weights_from(shares.clone()), size, sweep, shares })
}

fn choose(sweep: &[Trial], criterion: Criterion, samples: &Samples) -> Option<f64> {
    if let [only] = sweep {
        return Some(only.size);
    }
    let equal = samples.mean(samples.amounts());
    let (mut least, cost): (f64, &dyn Fn(f64) -> f64) = match criterion {
        Criterion::Min => (equal, &|mean| mean),
        Criterion::Max => (-equal, &|mean| -mean),
        Criterion::Target(target) => (f64::INFINITY, &move |mean| (mean - target).abs()),
        Criterion::Average => return None,
    };
    // Means that are equal on paper differ in their last bits, which must not pass for an improvement.
    let noise = 1e-11 * samples.values.iter().map(|value| value.abs()).sum::<f64>() / samples.len() as f64;
    let mut best = None;
    for trial in sweep {
        if cost(trial.mean) < least - noise {
            (least, best) = (cost(trial.mean), Some(trial.size));
        }
    }
    best
}

fn average_shares(grids: &Grids<'_>, sizes: &[f64], samples: usize) -> Vec<f64> {
    let mut average = vec![0.0; samples];
    for batch in sizes.chunks(SIZES_AT_ONCE) {
        for shares in batch.par_iter().map(|&size| grids.shares(size).0).collect::<Vec<_>>() {
            average.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share / sizes.len() as f64);
        }
    }
    average
}
