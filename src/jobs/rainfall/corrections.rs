//! What each gauge's readings are multiplied by in each catchment: for its long-term depth, and for height.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::Outcome;
use super::index::Index;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say};
use crate::layer::Layer;
use crate::wording::{counted, first_of, six_digits};

/// A factor above this, or under its inverse, more often comes of a wrong unit than of the climate.
const LARGE: f64 = 2.5;
/// A gauge with less weight than this, and than the average, is not warned of.
const MINOR: f64 = 0.01;

/// Rows are those of `table`, which has one for each place of each gauge.
#[derive(Debug, Default)]
pub(super) struct Corrections {
    pub index: Option<Index>,
    /// The percentage for each 100 m, and the height of each row.
    pub gradient: Option<(f64, Vec<f64>)>,
    pub table: Layer,
    /// The rows whose factor was asked for in vain. A gauge that never counts needs none.
    pub lacking: Mutex<BTreeSet<usize>>,
}

impl Corrections {
    pub fn is_any(&self) -> bool {
        self.index.is_some() || self.gradient.is_some()
    }

    /// `ground` is the mean height of the gauge's polygon, or NaN if the grid has none of it.
    pub fn factor(&self, catchment: usize, row: usize, ground: f64) -> f64 {
        let of_index = self.index.as_ref().map_or(1.0, |index| index.catchments[catchment] / index.gauges[row]);
        let of_height = match &self.gradient {
            Some((_, heights)) if heights[row].is_nan() => f64::NAN,
            Some((percent, heights)) if !ground.is_nan() => (1.0 + percent * (ground - heights[row]) / 1e4).max(0.0),
            _ => 1.0,
        };
        of_index * of_height
    }

    /// As [`Corrections::factor`], for a gauge that counts.
    pub fn needed(&self, catchment: usize, row: usize, ground: f64) -> f64 {
        let factor = self.factor(catchment, row, ground);
        if factor.is_nan() {
            self.lacking.lock().unwrap_or_else(PoisonError::into_inner).insert(row);
        }
        factor
    }

    /// Fails if a gauge that counts has no factor.
    pub fn check(&self) -> Result<()> {
        let lacking = self.lacking.lock().unwrap_or_else(PoisonError::into_inner);
        let has_no_index = |&row: &usize| self.index.as_ref().is_some_and(|index| index.gauges[row].is_nan());
        let (no_index, no_height): (Vec<usize>, Vec<usize>) = lacking.iter().copied().partition(has_no_index);
        let (rows, what, advice) = match (no_index.is_empty(), no_height.is_empty()) {
            (true, true) => return Ok(()),
            (false, _) => (
                no_index,
                say!("`index` finds no long-term depth above 0"),
                say!("fill it in, or keep the other gauges with `where`"),
            ),
            _ => (
                no_height,
                say!("`gradient` finds no height"),
                say!("give heights in a column with `z`, or a grid that reaches the gauges"),
            ),
        };
        let text = format!("{what} for {}: {}", counted(rows.len(), "gauge"), self.table.listed(&rows));
        Err(Error::input(text).at(&self.table.table.origin.file).advice(advice))
    }
}

impl Outcome {
    /// The mean height of a gauge's polygon in the full network. NaN if it has none.
    pub(super) fn polygon_height(&self, zone: usize, gauge: usize) -> f64 {
        let cell = self.partitions[zone].cells.binary_search_by_key(&gauge, |cell| cell.sample).ok();
        self.heights.as_ref().zip(cell).map_or(f64::NAN, |(heights, cell)| heights.polygons[zone][cell])
    }

    /// In the full network.
    pub(crate) fn factor(&self, zone: usize, gauge: usize) -> f64 {
        self.gauges.corrections.factor(zone, self.gauges.rows[gauge], self.polygon_height(zone, gauge))
    }

    pub(crate) fn is_corrected(&self) -> bool {
        self.gauges.corrections.is_any()
    }

    pub(super) fn about_corrections(&self) -> Vec<Case> {
        let (Corrections { index, gradient, .. }, mut cases) = (&self.gauges.corrections, Vec::new());
        if index.is_some() && gradient.as_ref().is_some_and(|it| it.0 != 0.0) {
            cases.push(Code::CorrectedTwice.case(say!(
                "`index` and `gradient` are both applied; if the catchments' long-term depths allow for their hills, \
                 those count twice"
            )));
        }
        for (number, zone) in self.zones.iter().enumerate().filter(|_| self.is_corrected()) {
            let least = MINOR.min(1.0 / zone.series.weights.len() as f64);
            let factors = zone
                .series
                .weights
                .iter()
                .filter(|it| it.weight >= least)
                .map(|it| (it.gauge, self.factor(number, it.gauge)));
            let large: Vec<_> = factors
                .filter(|it| it.1 > LARGE || it.1 < 1.0 / LARGE)
                .map(|(gauge, factor)| (&self.gauges.ids[gauge], factor))
                .collect();
            let listed = first_of(
                3,
                large.iter().map(|(id, factor)| format!("{id} by {}", six_digits((factor * 1e3).round() / 1e3))),
            );
            let (name, advice) = match index {
                Some(_) => ("index", say!("check that both columns of `index` have one unit and period")),
                None => ("gradient", say!("check `gradient`, and the units of the heights")),
            };
            let case = Code::LargeCorrection.case(format!("the correction multiplies {listed}")).advising(advice);
            let case = case.items(large.iter().map(|it| it.0)).zone(zone.name.as_deref()).settled_by(name);
            cases.extend((!large.is_empty()).then_some(case));
        }
        cases
    }
}
