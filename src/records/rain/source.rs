//! The readings that one table holds.

use super::Stamp;
use super::flags::Covers;
use super::services::Service;
use super::units::Stated;
use crate::error::{Error, Result};
use crate::layer::Table;

#[derive(Default)]
pub(super) struct Source {
    /// Without its columns, to name lines by.
    pub table: Table,
    /// The time of each row. A row without one is passed over.
    pub stamps: Vec<Option<Stamp>>,
    /// The same on the record's clock, once that is settled. `stamps` is then empty.
    pub instants: Vec<i64>,
    pub readings: Vec<Readings>,
    /// Whether each row's time is a date alone, as against a midnight that is written out. Set with `instants`.
    pub are_dated: Vec<bool>,
    pub covers: Covers,
    /// How well each row is checked. Empty if no row says.
    pub ranks: Vec<Option<u8>>,
    /// The layout whose rain these readings are.
    pub service: Option<&'static Service>,
    pub unit: Stated,
}

/// Among instants, a row without a time.
pub(super) const NO_TIME: i64 = i64::MIN;

/// Readings of one gauge. NaN is missing.
pub(super) struct Readings {
    pub gauge: usize,
    /// The row of each value. `None` if there is one for every row.
    pub rows: Option<Vec<u32>>,
    pub values: Vec<f64>,
}

impl Source {
    /// Fails if a reading has no time.
    pub fn check_times(&self) -> Result<()> {
        if self.stamps.iter().all(Option::is_some) {
            return Ok(());
        }
        let timeless = self.readings.iter().flat_map(Readings::present).filter(|&(row, _)| self.stamps[row].is_none());
        timeless.map(|(row, _)| row).min().map_or(Ok(()), |row| {
            Err(Error::input("a reading has no time").at(self.table.row_place(row)).advice("give it one, or remove it"))
        })
    }
}

impl Readings {
    pub fn row(&self, index: usize) -> usize {
        self.rows.as_ref().map_or(index, |rows| rows[index] as usize)
    }

    /// The row and value of each reading.
    pub fn all(&self) -> impl Iterator<Item = (usize, f64)> {
        self.values.iter().enumerate().map(|(index, &value)| (self.row(index), value))
    }

    /// Those that are not missing.
    pub fn present(&self) -> impl Iterator<Item = (usize, f64)> {
        self.all().filter(|(_, value)| !value.is_nan())
    }

    /// Keeps the readings for which the test of row and value holds.
    pub fn retain(&mut self, test: impl Fn(usize, f64) -> bool) {
        let kept = self.all().filter(|&(row, value)| test(row, value)).map(|(row, value)| (row as u32, value));
        let (rows, values) = kept.unzip();
        (self.rows, self.values) = (Some(rows), values);
    }
}
