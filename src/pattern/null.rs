//! What randomness gives in this domain, pooled from many patterns, and how far one pattern lies from it.
//!
//! A pattern that is in the pool is compared with the pool less itself. The observed pattern and the random ones are
//! thus treated alike, and under randomness each rank is as likely as any other.

use std::f64::consts::PI;

use super::census::{Census, SIDE_CLASSES, Scale};
use super::characteristic::{CLASSES, Characteristic};
use super::pairs::STEPS;

/// The share of Poisson polygons with 3 to 9 sides, and with more.
const SIDE_SHARES: [f64; SIDE_CLASSES] =
    [0.011314, 0.107123, 0.259126, 0.294406, 0.199133, 0.090161, 0.029531, 0.009206];

/// The chi-square test joins the rarest side counts until each class expects this many polygons.
const LEAST_EXPECTED: f64 = 5.0;

/// At distances where the pool has not many more pairs than this, K's edge correction stays near none.
const PRIOR_PAIRS: f64 = 100.0;

/// One pattern's statistics. Each is missing if the pattern has nothing to measure.
pub(super) struct Scores {
    pub distributions: [Option<Departure>; 9],
    /// The L(t) - t that is farthest from zero, with its sign.
    pub ripley: f64,
    pub redundancy: Option<f64>,
    pub sides: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Departure {
    pub ks: f64,
    pub cvm: f64,
    /// Above zero if the pattern has more than its share of values below the median of the pool.
    pub excess_of_small: f64,
}

pub(super) struct Null {
    counts: Vec<[f64; CLASSES]>,
    pairs: [f64; STEPS],
    patterns: f64,
    /// The ordered pairs of one pattern for each unit of area round a point, were there no edge.
    pair_density: f64,
    scale: Scale,
    /// The side classes up to the first of these count as one, and so do those from the second on.
    side_range: (usize, usize),
}

impl Null {
    pub fn pool(patterns: &[Census], points: usize, scale: Scale) -> Self {
        let (mut counts, mut pairs) = (vec![[0.0; CLASSES]; Characteristic::ALL.len()], [0.0; STEPS]);
        for census in patterns {
            for (totals, characteristic) in counts.iter_mut().zip(Characteristic::ALL) {
                totals
                    .iter_mut()
                    .zip(census.cumulative(characteristic))
                    .for_each(|(total, &count)| *total += f64::from(count));
            }
            pairs.iter_mut().zip(&census.pairs).for_each(|(total, &count)| *total += count as f64);
        }
        let polygons = patterns.iter().map(|census| f64::from(census.polygons())).sum::<f64>() / patterns.len() as f64;
        let is_enough = |shares: &[f64]| shares.iter().sum::<f64>() * polygons >= LEAST_EXPECTED;
        let first = (0..2).find(|&class| is_enough(&SIDE_SHARES[..=class])).unwrap_or(2);
        let last = (4..SIDE_CLASSES).rfind(|&class| is_enough(&SIDE_SHARES[class..])).unwrap_or(3);
        let pair_density = (points - 1) as f64 / scale.spacing.powi(2);
        Self { counts, pairs, patterns: patterns.len() as f64, pair_density, scale, side_range: (first, last) }
    }

    pub fn score(&self, census: &Census, is_pooled: bool) -> Scores {
        let deviations = (0..STEPS).map(|step| self.ripley(census, step, is_pooled));
        Scores {
            distributions: Characteristic::ALL.map(|characteristic| self.departure(census, characteristic, is_pooled)),
            ripley: deviations.fold(0.0, |most, next| if next.abs() > f64::abs(most) { next } else { most }),
            redundancy: census.redundancy(),
            sides: self.chi_square(census),
        }
    }

    /// Both statistics are scaled by the number of values, which varies when triangles are left out.
    fn departure(&self, census: &Census, characteristic: Characteristic, is_pooled: bool) -> Option<Departure> {
        let (own, pool) = (census.cumulative(characteristic), &self.counts[characteristic as usize]);
        let (own_share, own_total) = (f64::from(u8::from(is_pooled)), f64::from(own[CLASSES - 1]));
        let others_total = pool[CLASSES - 1] - own_share * own_total;
        if own_total == 0.0 || others_total == 0.0 {
            return None;
        }
        let (per_own, per_other) = (own_total.recip(), others_total.recip());
        let (mut ks, mut cvm, mut excess_of_small) = (0.0_f64, 0.0, 0.0);
        let (mut gap_before, mut expected_before) = (0.0, 0.0);
        for (own, pool) in own.iter().map(|&count| f64::from(count)).zip(pool) {
            let expected = (pool - own_share * own) * per_other;
            let (gap, share) = (own * per_own - expected, expected - expected_before);
            ks = ks.max(gap.abs());
            cvm += share * (gap * gap + gap_before * gap_before) / 2.0;
            excess_of_small += if expected <= 0.5 { share * gap } else { 0.0 };
            (gap_before, expected_before) = (gap, expected);
        }
        let size = census.size(characteristic);
        Some(Departure { ks: ks * size.sqrt(), cvm: cvm * size, excess_of_small })
    }

    pub fn distance(&self, step: usize) -> f64 {
        self.scale.reach * (step + 1) as f64 / STEPS as f64
    }

    /// L(t) - t, where L is the root of K over pi. The share of pairs that the edge hides is read from the pool, which
    /// serves for a boundary of any shape.
    pub fn ripley(&self, census: &Census, step: usize, is_pooled: bool) -> f64 {
        let (own, own_share, distance) =
            (census.pairs[step] as f64, f64::from(u8::from(is_pooled)), self.distance(step));
        let unbounded = self.pair_density * PI * distance * distance;
        let seen = (self.pairs[step] - own_share * own + PRIOR_PAIRS)
            / ((self.patterns - own_share) * unbounded + PRIOR_PAIRS);
        distance * ((own / (seen * unbounded)).sqrt() - 1.0)
    }

    fn chi_square(&self, census: &Census) -> Option<f64> {
        let (first, last) = self.side_range;
        let term = |class: usize| {
            let joined = if class == first { 0 } else { class }..if class == last { SIDE_CLASSES } else { class + 1 };
            let expected = SIDE_SHARES[joined.clone()].iter().sum::<f64>() * f64::from(census.polygons());
            (f64::from(census.sides[joined].iter().sum::<u32>()) - expected).powi(2) / expected
        };
        (census.polygons() > 0).then(|| (first..=last).map(term).sum())
    }
}
