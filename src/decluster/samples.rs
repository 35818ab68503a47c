//! Located values, checked once.

use geo_types::Coord;

use crate::error::{Error, Result};
use crate::space::corners;

/// Values at places in a plane or in space, all in one unit of length.
#[derive(Clone, Debug)]
pub struct Samples {
    pub(super) at: Vec<[f64; 3]>,
    pub(super) values: Vec<f64>,
    /// Empty when all samples have the same support.
    pub(super) support: Vec<f64>,
    /// How much of a cell each claims, against the others in it. Empty when they claim alike.
    pub(super) amounts: Vec<f64>,
}

pub(super) fn check_numbers(name: &str, numbers: &[f64], expected: usize) -> Result<()> {
    if numbers.len() != expected {
        return Err(Error::usage(format!("{expected} samples need as many of {name}, not {}", numbers.len())));
    }
    match numbers.iter().position(|number| !number.is_finite()) {
        Some(index) => Err(Error::input(format!("sample {} has no finite {name}", index + 1))),
        None => Ok(()),
    }
}

pub(super) fn check_weights(name: &str, weights: &[f64], expected: usize) -> Result<()> {
    check_numbers(name, weights, expected)?;
    if let Some(index) = weights.iter().position(|&weight| weight < 0.0) {
        return Err(Error::input(format!("sample {} has a negative {name}", index + 1)));
    }
    let total: f64 = weights.iter().sum();
    if total > 0.0 && total.is_finite() { Ok(()) } else { Err(Error::input(format!("no sample has any {name}"))) }
}

impl Samples {
    /// Samples in a plane. Fails unless there is at least one, and every number is finite.
    pub fn new(points: &[Coord], values: &[f64]) -> Result<Self> {
        if points.is_empty() {
            return Err(Error::input("there are no samples"));
        }
        check_numbers("value", values, points.len())?;
        if let Some(index) = points.iter().position(|at| !at.x.is_finite() || !at.y.is_finite()) {
            return Err(Error::input(format!("sample {} has no finite location", index + 1)));
        }
        let at = points.iter().map(|at| [at.x, at.y, 0.0]).collect();
        Ok(Self { at, values: values.to_vec(), support: Vec::new(), amounts: Vec::new() })
    }

    /// Gives each sample its z.
    pub fn with_heights(mut self, heights: &[f64]) -> Result<Self> {
        check_numbers("height", heights, self.len())?;
        self.at.iter_mut().zip(heights).for_each(|(at, &height)| at[2] = height);
        Ok(self)
    }

    /// Gives each sample a factor, such as thickness times density, by which its cell weight is multiplied.
    pub fn with_support(mut self, support: &[f64]) -> Result<Self> {
        check_weights("support", support, self.len())?;
        self.support = support.to_vec();
        Ok(self)
    }

    pub(super) fn len(&self) -> usize {
        self.at.len()
    }

    /// Each one's amount, which is 1 unless they differ.
    pub(super) fn amounts(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.len()).map(|index| *self.amounts.get(index).unwrap_or(&1.0))
    }

    /// Shares of space as weights: multiplied by the support, and scaled to sum to 1.
    pub(crate) fn weights_from(&self, mut shares: Vec<f64>) -> Vec<f64> {
        shares.iter_mut().zip(&self.support).for_each(|(share, support)| *share *= support);
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        shares
    }

    /// The mean under these shares of space.
    pub(super) fn mean(&self, shares: impl Iterator<Item = f64>) -> f64 {
        let (mut total, mut sum) = (0.0, 0.0);
        for (index, (share, value)) in shares.zip(&self.values).enumerate() {
            let weight = share * self.support.get(index).unwrap_or(&1.0);
            total += weight;
            sum += weight * value;
        }
        sum / total
    }
}

/// The least coordinate and the range, on each axis.
pub(super) fn extent(places: &[[f64; 3]]) -> ([f64; 3], [f64; 3]) {
    let (low, high) = corners(places.iter().copied());
    (low, std::array::from_fn(|axis| high[axis] - low[axis]))
}
