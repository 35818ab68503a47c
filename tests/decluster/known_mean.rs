//! Both methods on made-up fields whose mean is known exactly.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{RUN, figures, holes};

const TRUE_MEAN: f64 = 3.0;
const SIDE: f64 = 1000.0;
const SCOUTS: usize = 400;
const INFILL_AROUND: usize = 30;
const INFILL_EACH: usize = 12;

/// Scout samples at random, then infill round the richest of them, as a campaign goes.
///
/// The field is a constant plus waves that fit the box a whole number of times, so the waves average to nothing.
fn campaign(seed: u64, axes: usize) -> String {
    let mut random = Pcg64::seed_from_u64(seed);
    let phases: [f64; 3] = random.random();
    let grade = |at: &[f64; 3]| {
        let wave = |axis: usize| (TAU * (at[axis] / SIDE + phases[axis])).sin();
        TRUE_MEAN + (0..axes).map(wave).sum::<f64>() + wave(0) * wave(1)
    };
    let mut places: Vec<[f64; 3]> = (0..SCOUTS).map(|_| random.random::<[f64; 3]>().map(|unit| unit * SIDE)).collect();
    places.sort_by(|a, b| grade(b).total_cmp(&grade(a)));
    for index in 0..INFILL_AROUND * INFILL_EACH {
        let near = places[index % INFILL_AROUND].map(|at| (at + random.random_range(-20.0..20.0)).rem_euclid(SIDE));
        places.push(near);
    }
    let rows = places.iter().map(|at| format!("{},{},{},{}\n", at[0], at[1], at[2], grade(at)));
    format!("x,y,z,au\n{}", rows.collect::<String>())
}

#[test]
fn both_methods_remove_most_of_the_sampling_bias() {
    for (axes, option) in [(2, ""), (3, "--z z --z-range 0,1000")] {
        for seed in 0..4 {
            let run = format!("{RUN} --extent 0,0,1000,1000 --method both {option}");
            let results = &holes(&campaign(seed, axes)).summary(&run)["results"];
            let bias = figures(results, "naive_mean")[0] - TRUE_MEAN;
            assert!(bias > 0.3 * TRUE_MEAN, "the sampling has a bias of only {bias}");
            let left = figures(results, "mean").iter().map(|mean| (mean - TRUE_MEAN).abs() / bias).collect::<Vec<_>>();
            assert!(left[0] < 0.1 && left[1] < 0.25, "{axes} axes, seed {seed}: {left:?} of the bias is left");
        }
    }
}
