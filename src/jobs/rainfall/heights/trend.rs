//! The gradient that the gauges' own readings suggest.
//!
//! Gauges are compared only at steps when they report together, so a gap is not taken for a dry spell. With no gaps,
//! the result is the slope of the least-squares line of total on height, over the mean total.

use crate::jobs::rainfall::moves::Spell;

/// Fewer gauges than this always lie on a line.
const FEWEST: usize = 3;
/// Steps whose sums are held at once.
const BLOCK: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct Trend {
    /// For each 100 m.
    pub percent: f64,
    /// The share of the spread between gauges that height accounts for.
    pub explained: f64,
    /// The gauges' mean height, at which the line has their mean rain.
    pub level: f64,
    /// For each place of a gauge: its height, and its rain over the mean of all that reported with it.
    pub gauges: Vec<(f64, f64)>,
}

/// One gauge at one place. Each is a sum over its steps.
#[derive(Clone, Copy, Default)]
struct Sums {
    own: f64,
    /// Of the gauges' mean reading.
    usual: f64,
    /// Of that times the gauge's height above their mean height.
    raised: f64,
}

/// `heights` are by the row of a place. None if too few gauges have rain together, or all are at one height.
pub(super) fn fit(spells: &[Spell], readings: &[Vec<f64>], heights: &[f64]) -> Option<Trend> {
    let (mut sums, mut rise, mut run) = (vec![Sums::default(); heights.len()], 0.0, 0.0);
    for spell in spells {
        let gauges = spell.rows.iter().zip(&spell.places).zip(readings);
        let gauges =
            gauges.filter(|((row, at), series)| !at.x.is_nan() && !heights[**row].is_nan() && !series.is_empty());
        for start in spell.steps.clone().step_by(BLOCK) {
            let steps = start..spell.steps.end.min(start + BLOCK);
            let each = || gauges.clone().map(|((&row, _), series)| (row, &series[steps.clone()]));
            let mut totals = vec![[0.0; 3]; steps.len()];
            for (row, series) in each() {
                for ([count, rain, height], reading) in totals.iter_mut().zip(series).filter(|it| !it.1.is_nan()) {
                    (*count, *rain, *height) = (*count + 1.0, *rain + reading, *height + heights[row]);
                }
            }
            for (row, series) in each() {
                let together = totals.iter().zip(series).filter(|(totals, it)| totals[0] > 1.0 && !it.is_nan());
                for ([count, rain, height], reading) in together {
                    let (usual, above, own) = (rain / count, heights[row] - height / count, &mut sums[row]);
                    (own.own, own.usual, own.raised) =
                        (own.own + reading, own.usual + usual, own.raised + usual * above);
                    (rise, run) = (rise + above * (reading - usual), run + usual * above * above);
                }
            }
        }
    }
    let wet: Vec<(f64, Sums)> = heights.iter().copied().zip(sums).filter(|it| it.1.usual > 0.0).collect();
    let weighted = |term: &dyn Fn(f64, f64, f64) -> f64| {
        wet.iter()
            .map(|(height, it)| it.usual * term(*height, it.raised / it.usual, it.own / it.usual - 1.0))
            .sum::<f64>()
    };
    let (together, of_heights, of_rain) =
        (weighted(&|_, x, y| x * y), weighted(&|_, x, _| x * x), weighted(&|_, _, y| y * y));
    let all = weighted(&|_, _, _| 1.0);
    // Under a millimetre apart, heights differ by rounding.
    (wet.len() >= FEWEST && run > 1e-6 * all).then(|| Trend {
        percent: 1e4 * rise / run,
        explained: if of_rain > 1e-20 * all { together * together / (of_heights * of_rain) } else { 0.0 },
        level: weighted(&|height, _, _| height) / all,
        gauges: wet.iter().map(|(height, it)| (*height, it.own / it.usual)).collect(),
    })
}
