//! The observed pattern's curves, each within the band of the random patterns.

use super::census::{Census, SIDE_CLASSES, Scale};
use super::characteristic::{CLASSES, Characteristic};
use super::null::Null;
use super::outcome::Curve;
use super::pairs::STEPS;

/// How many random patterns lie at or beyond each side of the band.
fn beyond_band(patterns: usize) -> usize {
    ((patterns + 1) / 40).max(1)
}

/// The chance that a random pattern lies within the band at any one place.
pub(super) fn band_share(patterns: usize) -> f64 {
    1.0 - 2.0 * beyond_band(patterns) as f64 / (patterns + 1) as f64
}

/// `patterns` holds the observed one first. `height` is NaN for a pattern that has nothing to measure.
fn curve(
    patterns: &[Census],
    steps: impl Iterator<Item = (usize, f64)>,
    height: impl Fn(&Census, usize) -> f64,
) -> Curve {
    let mut curve = Curve::default();
    for (step, x) in steps {
        let mut heights: Vec<f64> =
            patterns[1..].iter().map(|census| height(census, step)).filter(|y| !y.is_nan()).collect();
        let (count, beyond) = (heights.len(), beyond_band(heights.len()));
        curve.x.push(x);
        curve.observed.push(height(&patterns[0], step));
        curve.expected.push(heights.iter().sum::<f64>() / count as f64);
        let mut ranked =
            |rank: usize| if count == 0 { f64::NAN } else { *heights.select_nth_unstable_by(rank, f64::total_cmp).1 };
        curve.low.push(ranked(beyond - 1));
        curve.high.push(ranked(count.saturating_sub(beyond)));
    }
    curve
}

pub(super) fn distribution(patterns: &[Census], characteristic: Characteristic, scale: Scale) -> Curve {
    let share_below = |census: &Census, class: usize| {
        let counts = census.cumulative(characteristic);
        f64::from(class.checked_sub(1).map_or(0, |before| counts[before])) / f64::from(counts[CLASSES - 1])
    };
    let classes = (0..CLASSES).step_by(CLASSES / 100);
    curve(patterns, classes.map(|class| (class, characteristic.class_start(class, scale.spacing))), share_below)
}

pub(super) fn ripley(patterns: &[Census], null: &Null) -> Curve {
    curve(patterns, (0..STEPS).map(|step| (step, null.distance(step))), |census, step| null.ripley(census, step, true))
}

pub(super) fn sides(patterns: &[Census]) -> Curve {
    let share = |census: &Census, class: usize| f64::from(census.sides[class]) / f64::from(census.polygons());
    curve(patterns, (0..SIDE_CLASSES).map(|class| (class, (class + 3) as f64)), share)
}
