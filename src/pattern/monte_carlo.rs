//! Ranks the samples among random patterns.

use geo_types::Coord;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::census::{Census, Scale};
use super::characteristic::Characteristic;
use super::curves;
use super::null::{Departure, Null, Scores};
use super::outcome::{Distribution, LEVEL, Outcome, Statistic, Verdict};
use super::scatter::{Scatter, generator};
use super::window::{Edge, Window};
use crate::error::{Error, Result};
use crate::tessellation::Domain;
use crate::tessellation::vector::bits;
use crate::wording::counted;

const MOST_SIMULATIONS: usize = 999_999;

/// The random patterns that tabulate the null distributions and the bands. Any more are only ranked.
pub(crate) const POOLED: usize = 1999;

/// How a pattern is tested.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// What is done about the boundary.
    pub edge: Edge,
    /// The number of random patterns; 999 by default. No p-value is below one over one more than this.
    pub simulations: usize,
    /// The seed of the random patterns; 0 by default.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { edge: Edge::default(), simulations: 999, seed: 0 }
    }
}

/// Tests the samples in a domain for complete spatial randomness.
///
/// A point with a NaN coordinate takes no part. Samples at corners of the boundary stay where they are in every random
/// pattern, which keeps the test exact when the domain is the samples' own convex hull.
pub fn test(points: &[Coord], domain: &Domain, options: &Options) -> Result<Outcome> {
    test_with_progress(points, domain, options, &|| Ok(()))
}

/// Calls `progress` before each random pattern. An error from it stops the work.
pub(crate) fn test_with_progress(
    points: &[Coord],
    domain: &Domain,
    options: &Options,
    progress: &(dyn Fn() -> Result<()> + Sync),
) -> Result<Outcome> {
    if !(1..=MOST_SIMULATIONS).contains(&options.simulations) {
        return Err(Error::usage(format!(
            "the simulations must number 1 to {MOST_SIMULATIONS}, not {}",
            options.simulations
        )));
    }
    let window = Window::new(domain, options.edge)?;
    let observed = Observed::new(points, &window)?;
    let (scatter, scale) = (Scatter::new(domain)?, Scale::new(&window, observed.places.len()));
    let census = |pattern: usize| {
        if pattern == 0 {
            return Census::of(&observed.places, &window, scale);
        }
        progress()?;
        let places = observed.redrawn(&window, &scatter, options.seed, pattern)?;
        Census::of(&places, &window, scale)
    };

    let pooled = options.simulations.min(POOLED);
    let patterns: Vec<Census> = (0..=pooled).into_par_iter().map(census).collect::<Result<_>>()?;
    let null = Null::pool(&patterns, observed.places.len(), scale);
    let score = |pattern: usize| match patterns.get(pattern) {
        Some(census) => Ok(null.score(census, true)),
        None => Ok(null.score(&census(pattern)?, false)),
    };
    let scores: Vec<Scores> = (0..=options.simulations).into_par_iter().map(score).collect::<Result<_>>()?;
    Ok(outcome(observed, &patterns, &scores, &null, scale))
}

struct Observed {
    places: Vec<Coord>,
    /// The places that the boundary was drawn through.
    fixed: Vec<Coord>,
    outside: Vec<usize>,
    repeated: Vec<usize>,
}

impl Observed {
    fn new(points: &[Coord], window: &Window) -> Result<Self> {
        let mut observed = Self { places: Vec::new(), fixed: Vec::new(), outside: Vec::new(), repeated: Vec::new() };
        let mut taken = FxHashSet::default();
        for (sample, &at) in points.iter().enumerate().filter(|(_, at)| !at.x.is_nan() && !at.y.is_nan()) {
            if !(at.x.is_finite() && at.y.is_finite() && window.domain.holds_sample(at)) {
                observed.outside.push(sample);
            } else if taken.insert(bits(window.place(at))) {
                observed.places.push(window.place(at));
            } else {
                observed.repeated.push(sample);
            }
        }
        if observed.places.len() < 3 {
            let found = counted(observed.places.len(), "place");
            return Err(Error::input(format!(
                "a pattern needs samples at 3 places or more in the domain, and has {found}"
            )));
        }
        if !window.is_torus() {
            observed.fixed =
                window.domain.shape().coords().iter().copied().filter(|&at| taken.remove(&bits(at))).collect();
        }
        Ok(observed)
    }

    /// As many distinct places, at random.
    fn redrawn(&self, window: &Window, scatter: &Scatter, seed: u64, pattern: usize) -> Result<Vec<Coord>> {
        let (mut random, count) = (generator(seed, pattern), self.places.len());
        let mut taken = FxHashSet::with_capacity_and_hasher(count, rustc_hash::FxBuildHasher);
        let drawn = (0..100 * count).map(|_| window.place(scatter.draw(&mut random)));
        let distinct = self.fixed.iter().copied().chain(drawn).filter(|&at| taken.insert(bits(at)));
        let places: Vec<Coord> = distinct.take(count).collect();
        if places.len() < count {
            return Err(Error::input("the domain is too small for its coordinates to tell random points apart"));
        }
        Ok(places)
    }
}

/// Ranks the first pattern among those that have a value. Large values are extreme, and small ones too if `two_sided`.
fn rank(scores: &[Scores], two_sided: bool, value: impl Fn(&Scores) -> Option<f64>) -> Option<Statistic> {
    let own = value(&scores[0])?;
    let others: Vec<f64> = scores[1..].iter().filter_map(value).collect();
    let share = |as_extreme: usize| (as_extreme + 1) as f64 / (others.len() + 1) as f64;
    let above = share(others.iter().filter(|&&other| other >= own).count());
    let below = share(others.iter().filter(|&&other| other <= own).count());
    let p_value = if two_sided { (2.0 * above.min(below)).min(1.0) } else { above };
    (!others.is_empty()).then(|| Statistic {
        value: own,
        expected: others.iter().sum::<f64>() / others.len() as f64,
        p_value,
    })
}

fn outcome(observed: Observed, patterns: &[Census], scores: &[Scores], null: &Null, scale: Scale) -> Outcome {
    let distribution = |characteristic: Characteristic| {
        let ranked = |part: fn(Departure) -> f64| {
            rank(scores, false, |scores| scores.distributions[characteristic as usize].map(part))
        };
        let curve = curves::distribution(patterns, characteristic, scale);
        Distribution { characteristic, ks: ranked(|gap| gap.ks), cvm: ranked(|gap| gap.cvm), curve }
    };
    let distributions: Vec<Distribution> = Characteristic::ALL.into_par_iter().map(distribution).collect();
    let ripley = rank(scores, false, |scores| Some(scores.ripley.abs())).expect("every pattern has a K");
    let (verdict, p_value) = verdict(&scores[0], distributions[Characteristic::TriangleArea as usize].cvm, ripley);
    Outcome {
        verdict,
        p_value,
        samples: observed.places.len(),
        outside: observed.outside,
        repeated: observed.repeated,
        triangles: patterns[0].size(Characteristic::TriangleArea).round() as usize,
        polygons: patterns[0].polygons() as usize,
        distributions,
        ripley,
        ripley_curve: curves::ripley(patterns, null),
        entropy: patterns[0].entropy,
        redundancy: rank(scores, true, |scores| scores.redundancy),
        sides: rank(scores, false, |scores| scores.sides),
        sides_curve: curves::sides(patterns),
        band_share: curves::band_share(patterns.len() - 1),
    }
}

/// Triangle areas see what K is blind to, and K still works where the domain is too narrow to hold a circumcircle.
/// The areas give the direction if they can, since uneven areas are what declustering corrects.
fn verdict(own: &Scores, areas: Option<Statistic>, ripley: Statistic) -> (Verdict, f64) {
    let (by_areas, by_ripley) = (areas.map_or(1.0, |areas| 2.0 * areas.p_value), 2.0 * ripley.p_value);
    let direction = |excess: f64| if excess > 0.0 { Verdict::Clustered } else { Verdict::Regular };
    let verdict = match own.distributions[Characteristic::TriangleArea as usize] {
        Some(departure) if by_areas <= LEVEL => direction(departure.excess_of_small),
        _ if by_ripley <= LEVEL => direction(own.ripley),
        _ => Verdict::Random,
    };
    (verdict, by_areas.min(by_ripley).min(1.0))
}
