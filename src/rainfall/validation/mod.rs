//! How well the other gauges predict each gauge's readings.

mod by_distance;
mod by_neighbours;

use std::ops::AddAssign;

use geo_types::Coord;

use super::Method;
use super::areal_means::active_gauges;
use super::decay::Decay;
use super::group::Progress;
use crate::error::Result;

/// The errors of some predictions, each of which is the prediction less the reading.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PointErrors {
    count: usize,
    sum: f64,
    absolute: f64,
    squared: f64,
}

impl PointErrors {
    fn add(&mut self, error: f64) {
        *self += Self { count: 1, sum: error, absolute: error.abs(), squared: error * error };
    }

    /// How many readings were predicted.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The mean error, or NaN if there is none.
    pub fn bias(&self) -> f64 {
        self.sum / self.count as f64
    }

    /// The mean absolute error.
    pub fn mae(&self) -> f64 {
        self.absolute / self.count as f64
    }

    /// The root of the mean squared error.
    pub fn rmse(&self) -> f64 {
        (self.squared / self.count as f64).sqrt()
    }
}

impl AddAssign for PointErrors {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.absolute += other.absolute;
        self.squared += other.squared;
    }
}

/// One method's leave-one-out errors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Validation {
    /// Under [`Method::Thiessen`], the prediction is the nearest gauge's reading.
    pub method: Method,
    /// One for each gauge.
    pub gauges: Vec<PointErrors>,
}

impl Validation {
    /// The errors of all the gauges together.
    pub fn overall(&self) -> PointErrors {
        let mut all = PointErrors::default();
        self.gauges.iter().for_each(|&errors| all += errors);
        all
    }
}

/// Predicts each reading from the other gauges that report: by the nearest, by inverse distance and by triangles.
///
/// The gauges and readings are those of [`areal_means`](super::areal_means). `power` is that of inverse distance, by
/// default 2. Gauges that are equally near count equally, and one at the very same place is used alone. These are
/// errors at points: that of a catchment's mean is usually smaller.
///
/// # Errors
///
/// If the readings do not match the gauges, a number is infinite, or the power is out of range.
pub fn leave_one_out(gauges: &[Coord], readings: &[Vec<f64>], power: Option<f64>) -> Result<[Validation; 3]> {
    leave_one_out_with(gauges, readings, power, &|_| Ok(()))
}

/// [`leave_one_out`], with progress.
pub(crate) fn leave_one_out_with(
    gauges: &[Coord],
    readings: &[Vec<f64>],
    power: Option<f64>,
    progress: &Progress<'_>,
) -> Result<[Validation; 3]> {
    let (decay, (active, steps)) = (Decay::new(power)?, active_gauges(gauges, readings)?);
    let places: Vec<Coord> = active.iter().map(|&gauge| gauges[gauge]).collect();
    let readings: Vec<&[f64]> = active.iter().map(|&gauge| readings[gauge].as_slice()).collect();
    let half = |share: f64| progress(share / 2.0);
    let [nearest, triangles] = by_neighbours::errors(&places, &readings, steps, &half)?;
    let by_distance = by_distance::errors(&places, &readings, steps, decay, &half)?;
    let each = [(Method::Thiessen, nearest), (Method::Idw, by_distance), (Method::Triangles, triangles)];
    Ok(each.map(|(method, errors)| {
        let mut all = vec![PointErrors::default(); gauges.len()];
        active.iter().zip(errors).for_each(|(&gauge, errors)| all[gauge] = errors);
        Validation { method, gauges: all }
    }))
}

fn add_to(all: &mut [PointErrors], more: Vec<PointErrors>) {
    all.iter_mut().zip(more).for_each(|(all, more)| *all += more);
}
