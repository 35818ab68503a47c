//! The means by inverse distance, in which every gauge that reports has a part in every catchment.

use ndarray::{Array2, ArrayView1};
use rayon::prelude::*;

use super::filing::{PatternMeans, Standing};
use super::{Group, Progress};
use crate::error::Result;
use crate::rainfall::inverse_distance::InverseDistance;
use crate::rainfall::patterns::Pattern;
use crate::rainfall::series::Tally;
use crate::rainfall::{GaugeWeight, Missing};

/// Patterns that are worked out together. With a thousand gauges, their matrices still fit in a core's cache.
pub(super) const BLOCK: usize = 128;

/// Patterns, with what all catchments need of them.
struct Block<'a> {
    patterns: &'a [Pattern],
    /// A row for each pattern, of 1 for a gauge that reports and 0 for one that does not.
    reporting: Array2<f64>,
    /// A row for each step of each pattern, with 0 for a gap.
    readings: Array2<f64>,
    standings: Vec<Vec<Standing>>,
}

/// A block's results for one catchment.
#[derive(Default)]
struct Column {
    /// By pattern and step.
    means: Vec<f64>,
    uncorrected: Vec<f64>,
    /// By pattern, if they are to be kept.
    weights: Vec<Vec<GaugeWeight>>,
    tallies: Vec<Tally>,
}

impl Group<'_> {
    /// The means of each pattern, and each catchment's tallies. `progress` is told of shares of this block.
    pub(super) fn by_surface(
        &self,
        surface: &InverseDistance,
        patterns: &[Pattern],
        progress: &Progress<'_>,
    ) -> Result<(Vec<PatternMeans>, Vec<Vec<Tally>>)> {
        let (block, catchments) = (self.block(patterns), self.catchment_areas.len());
        let column = |catchment| progress(1.0 / catchments as f64).map(|()| self.column(surface, &block, catchment));
        let mut columns = (0..catchments).into_par_iter().map(column).collect::<Result<Vec<Column>>>()?;
        let (mut outcomes, mut rows) = (Vec::new(), 0..0);
        for (index, (pattern, standings)) in patterns.iter().zip(block.standings).enumerate() {
            rows = rows.end..rows.end + pattern.steps.len();
            let across = |values: fn(&Column) -> &[f64]| {
                rows.clone().flat_map(|row| columns.iter().filter_map(move |it| values(it).get(row).copied())).collect()
            };
            let (means, uncorrected) = (across(|it| &it.means), across(|it| &it.uncorrected));
            let weights = columns.iter_mut().filter_map(|it| it.weights.get_mut(index).map(std::mem::take)).collect();
            outcomes.push(PatternMeans { standings, means, uncorrected, weights });
        }
        Ok((outcomes, columns.into_iter().map(|column| column.tallies).collect()))
    }

    fn block<'p>(&self, patterns: &'p [Pattern]) -> Block<'p> {
        let reporting: Vec<Vec<bool>> = patterns.iter().map(Pattern::reporting).collect();
        let steps: Vec<usize> = patterns.iter().flat_map(|pattern| &pattern.steps).copied().collect();
        let standings = |reporting: &Vec<bool>| {
            let (mut standings, count) = (self.coverage(reporting), reporting.iter().filter(|it| **it).count());
            for standing in &mut standings {
                standing.refused |= count == 0 || (self.options.missing == Missing::Skip && count < reporting.len());
                standing.gauges = if standing.refused { 0 } else { count as u32 };
            }
            standings
        };
        let reading = |(row, gauge): (usize, usize)| Some(self.readings[gauge][steps[row]]).filter(|it| !it.is_nan());
        Block {
            patterns,
            reporting: Array2::from_shape_fn((patterns.len(), self.gauges.len()), |it| reporting[it.0][it.1].into()),
            readings: Array2::from_shape_fn((steps.len(), self.gauges.len()), |it| reading(it).unwrap_or(0.0)),
            standings: reporting.iter().map(standings).collect(),
        }
    }

    fn column(&self, surface: &InverseDistance, block: &Block<'_>, catchment: usize) -> Column {
        let count = self.gauges.len();
        let mut areas = match self.options.missing {
            Missing::Redraw => surface.areas(catchment, block.reporting.view()),
            _ => Array2::from_shape_fn(block.reporting.dim(), |(_, gauge)| self.fixed[catchment * count + gauge].area),
        };
        areas *= &block.reporting;
        let factors: Option<Vec<f64>> =
            self.extras.factor.map(|factor| self.gauges.iter().map(|&it| factor(catchment, it, f64::NAN)).collect());
        let tallies = vec![Tally::default(); if self.extras.tallied_steps > 0 { count } else { 0 }];
        let (mut column, mut readings) = (Column { tallies, ..Column::default() }, block.readings.rows().into_iter());
        for ((pattern, standings), mut areas) in block.patterns.iter().zip(&block.standings).zip(areas.rows_mut()) {
            let total = if standings[catchment].refused { f64::NAN } else { areas.sum() };
            let weights = || areas.iter().map(|area| area / total).enumerate().filter(|it| it.1 > 0.0);
            if self.options.keep_weights {
                let weights = weights().map(|(gauge, weight)| GaugeWeight { gauge: self.gauges[gauge], weight });
                column.weights.push(weights.collect());
            }
            let tallied = pattern.steps.partition_point(|&step| step < self.extras.tallied_steps);
            if tallied > 0 {
                weights().for_each(|(gauge, weight)| column.tallies[gauge].add(weight, tallied));
            }
            let own: Vec<_> = readings.by_ref().take(pattern.steps.len()).collect();
            if let Some(factors) = &factors {
                column.uncorrected.extend(own.iter().map(|readings| areas.dot(readings) / total));
                areas *= &ArrayView1::from(factors);
            }
            column.means.extend(own.iter().map(|readings| areas.dot(readings) / total));
        }
        column
    }
}
