//! One measured quantity over all the rows of a table.

use geo_types::Coord;

use super::Samples;
use crate::error::Result;

/// Every vector has one entry per input row, unless it is absent altogether.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    /// NaN for a row that takes no part.
    pub points: Vec<Coord>,
    pub values: Vec<f64>,
    pub heights: Option<Vec<f64>>,
    pub thickness: Option<Vec<f64>>,
    pub density: Option<Vec<f64>>,
}

pub(crate) fn pick<T: Copy>(all: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| all[row]).collect()
}

impl Variable {
    /// The rows that take part.
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.points.len()).filter(|&row| !self.points[row].x.is_nan())
    }

    /// Gives the first of these rows their mean thickness and density.
    pub fn merge_support(&mut self, rows: &[usize]) {
        for numbers in [&mut self.thickness, &mut self.density].into_iter().flatten() {
            numbers[rows[0]] = pick(numbers, rows).iter().sum::<f64>() / rows.len() as f64;
        }
    }

    pub fn thickness_at(&self, row: usize) -> f64 {
        self.thickness.as_ref().map_or(1.0, |thickness| thickness[row])
    }

    /// What a unit of the row's area or volume weighs.
    pub fn support_at(&self, row: usize) -> f64 {
        self.thickness_at(row) * self.density.as_ref().map_or(1.0, |density| density[row])
    }

    pub fn samples(&self, rows: &[usize]) -> Result<Samples> {
        let mut samples = Samples::new(&pick(&self.points, rows), &pick(&self.values, rows))?;
        if let Some(heights) = &self.heights {
            samples = samples.with_heights(&pick(heights, rows))?;
        }
        if self.thickness.is_some() || self.density.is_some() {
            samples.support = rows.iter().map(|&row| self.support_at(row)).collect();
        }
        Ok(samples)
    }
}
