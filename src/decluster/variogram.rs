//! The weighted experimental variogram, in all directions together.

use rayon::prelude::*;

use super::Samples;
use super::samples::{check_weights, extent};
use crate::error::{Error, Result};
use crate::interrupt::checkpoint;

/// Samples per parallel task. It is fixed so that the sums do not depend on the number of threads.
const BATCH: usize = 256;

/// Settings for [`variogram`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VariogramOptions {
    /// The width of a class. By default the classes reach a third of the way across the samples.
    pub lag: Option<f64>,
    /// The number of classes after the one at zero. Default 15.
    pub lags: usize,
    /// If more pairs than this would be measured, an even share of them is. Default 500 million.
    pub pair_limit: usize,
}

impl Default for VariogramOptions {
    fn default() -> Self {
        Self { lag: None, lags: 15, pair_limit: 500_000_000 }
    }
}

impl VariogramOptions {
    pub(crate) fn check(&self) -> Result<()> {
        if self.lag.is_some_and(|lag| !(lag > 0.0 && lag.is_finite())) {
            return Err(Error::usage("the lag must be more than zero"));
        }
        if !(1..=1000).contains(&self.lags) {
            return Err(Error::usage("the number of lags must be from 1 to 1000"));
        }
        Ok(())
    }
}

/// The pairs that lie within half a lag of one multiple of the lag.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lag {
    /// The mean distance of the pairs.
    pub distance: f64,
    /// How many were measured.
    pub pairs: usize,
    /// Half their mean squared difference, each pair weighted by the product of its weights.
    pub semivariance: f64,
    /// The same with equal weights.
    pub naive_semivariance: f64,
}

/// The result of [`variogram`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variogram {
    /// The classes that have pairs, nearest first.
    pub lags: Vec<Lag>,
    /// About one pair in this many was measured; 1 means all.
    pub thinning: usize,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    pairs: usize,
    distance: f64,
    squares: f64,
    weight: f64,
    weighted_squares: f64,
}

struct Point {
    at: [f64; 3],
    value: f64,
    weight: f64,
}

/// Half the mean squared difference between samples, by their distance. Samples of weight zero play no part.
pub fn variogram(samples: &Samples, weights: &[f64], options: &VariogramOptions) -> Result<Variogram> {
    options.check()?;
    check_weights("weight", weights, samples.len())?;
    let (_, range) = extent(&samples.at);
    let diagonal = range[0].hypot(range[1]).hypot(range[2]);
    let lag = options.lag.unwrap_or(diagonal / 3.0 / options.lags as f64).max(f64::MIN_POSITIVE);
    let axis = (0..3).max_by(|&a, &b| range[a].total_cmp(&range[b])).unwrap_or(0);
    let point = |i: usize| Point { at: samples.at[i], value: samples.values[i], weight: weights[i] };
    let mut points: Vec<Point> = (0..samples.len()).filter(|&i| weights[i] > 0.0).map(point).collect();
    points.par_sort_by(|a, b| a.at[axis].total_cmp(&b.at[axis]));

    let reach = lag * (options.lags as f64 + 0.5);
    let partners = |i: usize| {
        let later = &points[i + 1..];
        &later[..later.partition_point(|other| other.at[axis] - points[i].at[axis] <= reach)]
    };
    let pairs: usize = (0..points.len()).map(|i| partners(i).len()).sum();
    let thinning = pairs.div_ceil(options.pair_limit.max(1)).max(1);
    // Every sample keeps some partners, so a heavy weight or an extreme value is never left out altogether.
    let measure = |start: usize| {
        checkpoint();
        let mut sums = vec![Sums::default(); options.lags + 1];
        for (i, point) in points.iter().enumerate().skip(start).take(BATCH) {
            let chosen = partners(i).iter().skip(i % thinning).step_by(thinning);
            chosen.for_each(|other| add_pair(&mut sums, lag, point, other));
        }
        sums
    };
    let batches: Vec<Vec<Sums>> = (0..points.len()).into_par_iter().step_by(BATCH).map(measure).collect();
    Ok(Variogram { lags: (0..=options.lags).filter_map(|class| total(&batches, class)).collect(), thinning })
}

fn add_pair(sums: &mut [Sums], lag: f64, a: &Point, b: &Point) {
    let distance = (0..3).map(|axis| (a.at[axis] - b.at[axis]).powi(2)).sum::<f64>().sqrt();
    if let Some(class) = sums.get_mut((distance / lag + 0.5) as usize) {
        let (square, weight) = ((a.value - b.value).powi(2), a.weight * b.weight);
        class.pairs += 1;
        class.distance += distance;
        class.squares += square;
        class.weight += weight;
        class.weighted_squares += weight * square;
    }
}

fn total(batches: &[Vec<Sums>], class: usize) -> Option<Lag> {
    let sum = |field: fn(&Sums) -> f64| batches.iter().map(|batch| field(&batch[class])).sum::<f64>();
    let pairs: usize = batches.iter().map(|batch| batch[class].pairs).sum();
    (pairs > 0).then(|| Lag {
        distance: sum(|sums| sums.distance) / pairs as f64,
        pairs,
        semivariance: sum(|sums| sums.weighted_squares) / sum(|sums| sums.weight) / 2.0,
        naive_semivariance: sum(|sums| sums.squares) / pairs as f64 / 2.0,
    })
}
