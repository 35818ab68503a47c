//! Gauges, readings and catchments in; one series per catchment out.

use std::sync::{Mutex, PoisonError};

use geo_types::Coord;
use rayon::prelude::*;

use super::decay::Decay;
use super::extras::{Extras, Outline};
use super::group::{Group, Progress};
use super::inverse_distance::InverseDistance;
use super::planar::Planar;
use super::weigher::{Tessellate, Weigher};
use super::{ArealSeries, Method, Options};
use crate::error::{Error, Result};
use crate::tessellation::{Domain, Outside, Retry, partition};

/// The areal mean of each catchment at each time step.
///
/// `readings` holds one series per gauge, all of one length, with NaN for a gap. A gauge at NaN coordinates takes no
/// part, nor does one with no reading at all, whose series may be empty.
/// Gauges at one place share its area. Catchments may overlap or nest.
///
/// # Errors
///
/// If the readings do not match the gauges, a number is infinite, or the options are out of range or do not combine.
pub fn areal_means(
    gauges: &[Coord],
    readings: &[Vec<f64>],
    catchments: &[&Domain],
    options: &Options,
) -> Result<Vec<ArealSeries>> {
    on_plane(gauges, readings, catchments, options, Extras::default(), &|_| Ok(()))
}

/// [`areal_means`], with corrections and progress.
pub(crate) fn on_plane(
    gauges: &[Coord],
    readings: &[Vec<f64>],
    catchments: &[&Domain],
    options: &Options,
    extras: Extras<'_>,
    progress: &Progress<'_>,
) -> Result<Vec<ArealSeries>> {
    options.check()?;
    let (active, steps) = active_gauges(gauges, readings)?;
    // A group numbers its catchments from the `first`.
    let average = |group: &[usize], (first, catchments): (usize, &[&Domain]), progress: &Progress<'_>| {
        let areas: Vec<f64> = catchments.iter().map(|catchment| catchment.area()).collect();
        let factor =
            extras.factor.map(|of| move |own: usize, gauge: usize, height: f64| of(first + own, gauge, height));
        let height = extras.mean_height.map(|of| move |own: usize, outline: Outline<'_>| of(first + own, outline));
        let (factor, mean_height) = (factor.as_ref().map(|it| it as _), height.as_ref().map(|it| it as _));
        let run = |weigher: Weigher<'_>, surface: Option<InverseDistance>| {
            let extras = Extras { factor, mean_height, ..extras };
            Group::new(group, readings, &areas, (weigher, surface), options, extras)?.average(steps, progress)
        };
        if options.is_straight() {
            let places: Vec<Coord> = group.iter().map(|&gauge| gauges[gauge]).collect();
            let decay = Decay::new(options.power)?;
            let surface = (options.method == Method::Idw).then(|| InverseDistance::new(&places, catchments, decay));
            let planar = Planar::new(&places, catchments, options.polygons.radius, mean_height)?;
            return run(Weigher::Planar(&planar), surface);
        }
        let retries = Mutex::new(vec![None; catchments.len()]);
        let retries = || retries.lock().unwrap_or_else(PoisonError::into_inner);
        let tessellate = |places: &[Coord]| {
            let partitions = partition(places, catchments, &options.polygons)?;
            for (loosest, partition) in retries().iter_mut().zip(&partitions) {
                *loosest = Retry::loosest(*loosest, partition.checks.retry);
            }
            Ok(partitions)
        };
        let mut series =
            run(Weigher::Drawn { tessellate: &tessellate, gauges: group, places: gauges, mean_height }, None)?;
        series.iter_mut().zip(retries().iter()).for_each(|(series, &retry)| series.retry = retry);
        Ok(series)
    };
    if options.polygons.outside == Outside::Keep && !options.is_constrained() && !catchments.is_empty() {
        return average(&active, (0, catchments), progress);
    }
    // Each catchment has gauges of its own, and so far fewer patterns than the whole network has.
    let alone = |(number, &catchment): (usize, &&Domain)| {
        let inside: Vec<usize> = active.iter().copied().filter(|&gauge| catchment.contains(gauges[gauge])).collect();
        average(&inside, (number, &[catchment]), &|done| progress(done / catchments.len() as f64))
    };
    let each: Vec<Result<Vec<ArealSeries>>> = catchments.par_iter().enumerate().map(alone).collect();
    Ok(each.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// [`areal_means`] over polygons that the caller draws on the sphere.
pub(crate) fn on_sphere(
    gauges: &[Coord],
    readings: &[Vec<f64>],
    catchment_areas: &[f64],
    tessellate: &Tessellate<'_>,
    options: &Options,
    extras: Extras<'_>,
    progress: &Progress<'_>,
) -> Result<Vec<ArealSeries>> {
    options.check()?;
    if matches!(options.method, Method::Triangles | Method::Idw) {
        let name = if options.method == Method::Idw { "idw" } else { "triangles" };
        return Err(Error::usage(format!("the {name} method is not supported for a network too wide for one plane")));
    }
    let (active, steps) = active_gauges(gauges, readings)?;
    let weigher = Weigher::Drawn { tessellate, gauges: &active, places: gauges, mean_height: extras.mean_height };
    Group::new(&active, readings, catchment_areas, (weigher, None), options, extras)?.average(steps, progress)
}

/// The gauges that have a place and any reading, and the number of time steps.
pub(super) fn active_gauges(gauges: &[Coord], readings: &[Vec<f64>]) -> Result<(Vec<usize>, usize)> {
    if readings.len() != gauges.len() {
        return Err(Error::input(format!("there are {} gauges but {} series", gauges.len(), readings.len())));
    }
    let steps = readings.iter().map(Vec::len).max().unwrap_or(0);
    let mut active = Vec::new();
    for (gauge, (at, series)) in gauges.iter().zip(readings).enumerate() {
        let fault = |message: String| Err(Error::input(message).at(format!("gauge {}", gauge + 1)));
        if series.len() != steps && !series.is_empty() {
            return fault(format!("it has {} time steps, where another has {steps}", series.len()));
        } else if series.iter().chain([&at.x, &at.y]).any(|number| number.is_infinite()) {
            return fault("a reading or coordinate is infinite".into());
        } else if !at.x.is_nan() && !at.y.is_nan() && series.iter().any(|reading| !reading.is_nan()) {
            active.push(gauge);
        }
    }
    Ok((active, steps))
}
