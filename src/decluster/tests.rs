use geo_types::Coord;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::error::assert_refused;

fn close(got: f64, want: f64) -> bool {
    (got - want).abs() < 1e-12 * want.abs().max(1.0)
}

fn on_a_line(xs: &[f64], values: &[f64]) -> Samples {
    Samples::new(&xs.iter().map(|&x| Coord { x, y: 0.0 }).collect::<Vec<_>>(), values).unwrap()
}

fn scattered(seed: u64, count: usize) -> Samples {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut numbers = || (0..count).map(|_| f64::from(random.random_range(0..30))).collect::<Vec<_>>();
    let points: Vec<Coord> = numbers().into_iter().zip(numbers()).map(Coord::from).collect();
    Samples::new(&points, &numbers()).unwrap().with_heights(&numbers()).unwrap()
}

/// The definition, comparing every sample with every other.
fn slow_weights(at: &[[f64; 3]], cell: [f64; 3], offsets: usize) -> Vec<f64> {
    let mut weights = vec![0.0; at.len()];
    for offset in 0..offsets {
        let index = |place: &[f64; 3], axis: usize| {
            let low = at.iter().map(|each| each[axis]).fold(f64::MAX, f64::min);
            let high = at.iter().map(|each| each[axis]).fold(f64::MIN, f64::max);
            let shift = f64::min(cell[axis] / offsets as f64, (high - low) / 2.0);
            ((place[axis] - (low - 0.01 - offset as f64 * shift)) / cell[axis]).floor()
        };
        let cells: Vec<[f64; 3]> = at.iter().map(|place| [0, 1, 2].map(|axis| index(place, axis))).collect();
        let own: Vec<f64> = cells.iter().map(|a| 1.0 / cells.iter().filter(|&b| a == b).count() as f64).collect();
        let occupied: f64 = own.iter().sum();
        weights.iter_mut().zip(own).for_each(|(weight, own)| *weight += own / occupied / offsets as f64);
    }
    weights
}

#[test]
fn cell_weights_follow_the_definition_on_fine_and_coarse_grids() {
    for (seed, size) in [1e-6, 0.7, 3.0, 8.0, 25.0, 400.0].into_iter().enumerate() {
        let samples = scattered(seed as u64, 80);
        let options =
            CellOptions { sizes: CellSizes::One(size), offsets: 4, y_ratio: 2.0, z_ratio: 0.5, ..Default::default() };
        let got = cell_weights(&samples, &options).unwrap().weights;
        let want = slow_weights(&samples.at, [size, size * 2.0, size * 0.5], 4);
        assert!(got.iter().zip(want).all(|(&got, want)| close(got, want)), "size {size}");
    }
}

#[test]
fn each_criterion_picks_its_size() {
    // The three sizes give means of 6, 5 and 13/3: equal weights, then the pair in one cell, then three in one.
    let samples = on_a_line(&[0.0, 2.0, 9.0, 100.0], &[9.0, 9.0, 5.0, 1.0]);
    let run = |criterion| {
        let sizes = CellSizes::Range { min: 1.0, max: 11.0, steps: 2 };
        let cells =
            cell_weights(&samples, &CellOptions { sizes, offsets: 1, criterion, ..Default::default() }).unwrap();
        (cells.size, samples.mean(cells.weights.into_iter()))
    };
    for (criterion, size, mean) in [
        (Criterion::Min, Some(11.0), 13.0 / 3.0),
        (Criterion::Max, None, 6.0),
        (Criterion::Target(5.2), Some(6.0), 5.0),
        (Criterion::Average, None, 46.0 / 9.0),
    ] {
        let got = run(criterion);
        assert!(got.0 == size && close(got.1, mean), "{criterion:?} gave {got:?}");
    }
}

#[test]
fn rounding_is_no_improvement_on_equal_weights() {
    let xs: Vec<f64> = (0..50).map(f64::from).collect();
    assert_eq!(cell_weights(&on_a_line(&xs, &[0.1; 50]), &CellOptions::default()).unwrap().size, None);
}

#[test]
fn support_multiplies_the_weights() {
    let samples = on_a_line(&[0.0, 1.0, 50.0], &[1.0, 2.0, 3.0]).with_support(&[2.0, 4.0, 1.0]).unwrap();
    let options = CellOptions { sizes: CellSizes::One(10.0), ..Default::default() };
    let cells = cell_weights(&samples, &options).unwrap();
    assert!(cells.weights.iter().zip([0.25, 0.5, 0.25]).all(|(&got, want)| close(got, want)));
    assert!(close(cells.sweep[0].mean, 2.0));
}

#[test]
fn one_sample_takes_all_and_bad_settings_are_refused() {
    assert_eq!(cell_weights(&on_a_line(&[3.0], &[1.0]), &CellOptions::default()).unwrap().weights, [1.0]);
    let backwards = CellSizes::Range { min: 5.0, max: 1.0, steps: 3 };
    for (sizes, words) in [
        (CellSizes::One(0.0), "more than zero"),
        (CellSizes::One(1e-300), "too small"),
        (CellSizes::One(f64::NAN), "more than zero"),
        (backwards, "must come first"),
    ] {
        assert_refused(cell_weights(&scattered(0, 5), &CellOptions { sizes, ..Default::default() }), words);
    }
}

#[test]
fn whole_weights_act_as_repeats() {
    let weighted = Distribution::new(&[4.0, 1.0, 9.0, 2.0, 100.0], &[2.0, 3.0, 1.0, 2.0, 0.0]).unwrap();
    let repeated = Distribution::naive(&[1.0, 1.0, 1.0, 2.0, 2.0, 4.0, 4.0, 9.0]).unwrap();
    assert_eq!(weighted.steps(), repeated.steps());
    assert_eq!((weighted.mean(), weighted.variance()), (3.0, 6.5));
    assert_eq!([0.0, 0.25, 0.375, 0.5, 1.0].map(|share| weighted.quantile(share)), [1.0, 1.0, 1.5, 2.0, 9.0]);
    assert!(close(weighted.effective_samples(), 64.0 / 18.0));
    assert_eq!((weighted.above(4.0).weight, weighted.above(4.0).mean), (0.375, 17.0 / 3.0));
    assert_eq!(weighted.above(9.5).weight, 0.0);
}

#[test]
fn normal_scores_sit_mid_step_and_ties_share_one() {
    let distribution = Distribution::new(&[1.0, 5.0, 5.0, 7.0], &[0.05, 0.3, 0.6, 0.05]).unwrap();
    let scores = [1.0, 5.0, 7.0].map(|value| distribution.normal_score(value).unwrap());
    let quantile_975 = 1.959_963_984_540_054;
    assert!(scores.iter().zip([-quantile_975, 0.0, quantile_975]).all(|(got, want)| (got - want).abs() < 1e-9));
    assert_eq!(distribution.normal_score(2.0), None);
    assert!(Distribution::new(&[1.0, 2.0], &[1.0, 1e-20]).unwrap().normal_score(2.0).unwrap().is_finite());
}

#[test]
fn cutoffs_are_round() {
    let cutoffs = Distribution::naive(&[0.13, 2.0]).unwrap().round_cutoffs();
    assert_eq!((&cutoffs[..3], cutoffs.len()), (&[0.1, 0.2, 0.3][..], 20));
    assert_eq!(Distribution::naive(&[7.0]).unwrap().round_cutoffs(), [7.0]);
}

#[test]
fn the_variogram_weighs_pairs_by_their_product() {
    let samples = on_a_line(&[0.0, 1.0, 2.0, 50.0], &[0.0, 2.0, 6.0, 9.0]);
    let options = VariogramOptions { lag: Some(1.0), lags: 3, ..Default::default() };
    let lags = variogram(&samples, &[1.0, 2.0, 3.0, 1.0], &options).unwrap().lags;
    let got: Vec<_> =
        lags.iter().map(|lag| (lag.distance, lag.pairs, lag.semivariance, lag.naive_semivariance)).collect();
    assert_eq!(got, [(1.0, 2, 6.5, 5.0), (2.0, 1, 18.0, 18.0)]);
}

#[test]
fn a_thinned_variogram_stays_near_the_full_one() {
    let (samples, weights) = (scattered(9, 900), vec![1.0; 900]);
    let full = VariogramOptions { lag: Some(10.0), lags: 2, ..Default::default() };
    let thin = variogram(&samples, &weights, &VariogramOptions { pair_limit: 100_000, ..full }).unwrap();
    let full = variogram(&samples, &weights, &full).unwrap();
    assert_eq!((full.thinning, thin.thinning), (1, 4));
    assert!(full.lags.iter().zip(&thin.lags).all(|(a, b)| (a.semivariance / b.semivariance - 1.0).abs() < 0.06));
}
