//! Predictions by inverse distance, as products of matrices.

use std::ops::Range;

use geo_types::Coord;
use ndarray::Array2;
use rayon::prelude::*;

use super::PointErrors;
use crate::error::Result;
use crate::rainfall::decay::Decay;
use crate::rainfall::group::Progress;
use crate::tessellation::vector::dot;

/// The gauges that are predicted together, and the steps.
const GAUGES: usize = 256;
const STEPS: usize = 256;
/// The influence of a gauge at the very same place, where that of the nearest other is 1.
const OVERWHELMING: f64 = 1e100;

pub(super) fn errors(
    places: &[Coord],
    readings: &[&[f64]],
    steps: usize,
    decay: Decay,
    progress: &Progress<'_>,
) -> Result<Vec<PointErrors>> {
    let mut all = vec![PointErrors::default(); places.len()];
    for (all, first) in all.chunks_mut(GAUGES).zip((0..).step_by(GAUGES)) {
        let own = first..first + all.len();
        let influence = influence(places, own.clone(), decay);
        let block = |start: usize| {
            let during = start..steps.min(start + STEPS);
            progress((own.len() * during.len()) as f64 / (places.len() * steps) as f64)?;
            Ok(errors_during(&influence, readings, own.clone(), during))
        };
        let blocks: Result<Vec<_>> = (0..steps).into_par_iter().step_by(STEPS).map(block).collect();
        blocks?.into_iter().for_each(|errors| super::add_to(all, errors));
    }
    Ok(all)
}

/// At each of some gauges, of every other.
fn influence(places: &[Coord], own: Range<usize>, decay: Decay) -> Array2<f64> {
    let mut influence = Array2::zeros((own.len(), places.len()));
    for (mut row, gauge) in influence.rows_mut().into_iter().zip(own) {
        let squares = places.iter().map(|&other| dot(other - places[gauge], other - places[gauge]));
        let nearest = squares.clone().filter(|&square| square > 0.0).fold(f64::INFINITY, f64::min);
        for (influence, square) in row.iter_mut().zip(squares) {
            *influence = if square > 0.0 { decay.of(square / nearest).max(f64::MIN_POSITIVE) } else { OVERWHELMING };
        }
        row[gauge] = 0.0;
    }
    influence
}

fn errors_during(
    influence: &Array2<f64>,
    readings: &[&[f64]],
    own: Range<usize>,
    during: Range<usize>,
) -> Vec<PointErrors> {
    // Two columns for each step: the reading, and 1 if there is one.
    let mut known = Array2::zeros((readings.len(), 2 * during.len()));
    for (mut row, series) in known.rows_mut().into_iter().zip(readings) {
        for (step, &reading) in series[during.clone()].iter().enumerate().filter(|it| !it.1.is_nan()) {
            (row[2 * step], row[2 * step + 1]) = (reading, 1.0);
        }
    }
    let sums = influence.dot(&known);
    let of_gauge = |(row, gauge): (usize, usize)| {
        let mut errors = PointErrors::default();
        for (step, reading) in readings[gauge][during.clone()].iter().enumerate() {
            let (sum, weight) = (sums[[row, 2 * step]], sums[[row, 2 * step + 1]]);
            if !reading.is_nan() && weight > 0.0 {
                errors.add(sum / weight - reading);
            }
        }
        errors
    };
    own.enumerate().map(of_gauge).collect()
}
