//! What each gauge's readings are multiplied by in each catchment: for its long-term depth, and for height.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Outcome;
use super::index::Index;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say};
use crate::layer::Layer;
use crate::wording::{counted, first_of, six_digits};

/// A factor above this, or under its inverse, more often comes of a wrong unit than of the climate.
const LARGE: f64 = 2.5;

/// Rows are those of `table`, which has one for each place of each gauge.
#[derive(Debug, Default)]
pub(super) struct Corrections {
    pub index: Option<Index>,
    /// The percentage for each 100 m, and the height of each row.
    pub gradient: Option<(f64, Vec<f64>)>,
    table: Layer,
    remarks: Mutex<Remarks>,
}

/// What came of the factors that were needed. A gauge that never counts needs none.
#[derive(Debug, Default)]
struct Remarks {
    /// The rows that have none.
    lacking: BTreeSet<usize>,
    /// By catchment and row, the farthest from 1 of those that are large.
    large: BTreeMap<(usize, usize), f64>,
}

impl Corrections {
    pub fn new(index: Option<Index>, gradient: Option<(f64, Vec<f64>)>, table: Layer) -> Self {
        Self { index, gradient, table, remarks: Mutex::default() }
    }

    fn remarks(&self) -> MutexGuard<'_, Remarks> {
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Forgets the factors of an earlier run, which lacked some heights.
    pub fn start_afresh(&self) {
        *self.remarks() = Remarks::default();
    }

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
            self.remarks().lacking.insert(row);
        } else if !(1.0 / LARGE..=LARGE).contains(&factor) {
            let mut remarks = self.remarks();
            let known = remarks.large.entry((catchment, row)).or_insert(factor);
            let size = |factor: f64| (factor.max(1.0 / factor), factor);
            *known = if size(factor) > size(*known) { factor } else { *known };
        }
        factor
    }

    /// Fails if a gauge that counts has no factor.
    pub fn check(&self) -> Result<()> {
        let lacking = &self.remarks().lacking;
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
        let (Corrections { index, gradient, table, .. }, mut cases) = (&self.gauges.corrections, Vec::new());
        if index.is_some() && gradient.as_ref().is_some_and(|it| it.0 != 0.0) {
            cases.push(Code::CorrectedTwice.case(say!(
                "`index` and `gradient` are both applied; if the catchments' long-term depths allow for their hills, \
                 those count twice"
            )));
        }
        let (name, advice) = match index {
            Some(_) => ("index", say!("check that both columns of `index` have one unit and period")),
            None => ("gradient", say!("check `gradient`, and the units of the heights")),
        };
        let remarks = self.gauges.corrections.remarks();
        for (number, zone) in self.zones.iter().enumerate() {
            let large =
                remarks.large.range((number, 0)..(number + 1, 0)).map(|(key, &factor)| (table.id(key.1), factor));
            let large: Vec<(String, f64)> = large.collect();
            let by = |(id, factor): &(String, f64)| format!("{id} by {}", six_digits((factor * 1e3).round() / 1e3));
            let text = format!("the correction multiplies {}", first_of(3, large.iter().map(by)));
            let case = Code::LargeCorrection.case(text).advising(advice.clone()).sites(large.iter().map(|it| &it.0));
            cases.extend((!large.is_empty()).then(|| case.zone(zone.name.as_deref()).settled_by(name)));
        }
        cases
    }
}
