//! Answering a question zone by zone.

use geo_types::Coord;
use rayon::prelude::*;

use super::Job;
use crate::cli::Console;
use crate::error::{Error, ErrorKind, Result, counted, some_of};
use crate::study::NOWHERE;
use crate::tessellation::Domain;

/// A zone, or the whole plane where there is no domain.
#[derive(Clone, Copy)]
pub(in crate::cli) struct Area<'a> {
    pub index: usize,
    pub name: Option<&'a str>,
    pub domain: Option<&'a Domain>,
}

impl Area<'_> {
    /// The points, with NaN for those outside.
    pub fn select(&self, points: &[Coord]) -> Vec<Coord> {
        let is_inside = |at: Coord| self.domain.is_none_or(|domain| domain.holds_sample(at));
        points.par_iter().map(|&at| if is_inside(at) { at } else { NOWHERE }).collect()
    }
}

/// The answer for each zone. One whose samples allow none is passed over with a warning, unless that goes for all.
pub(in crate::cli) fn per_zone<'a, T>(
    job: &'a Job,
    console: &mut Console,
    mut answer: impl FnMut(Area<'a>, &mut Console) -> Result<T>,
) -> Result<Vec<(Area<'a>, T)>> {
    let (mut answers, mut refusals) = (Vec::new(), Vec::new());
    for index in 0..job.study.zones.len().max(1) {
        let zone = job.study.zones.get(index);
        let area =
            Area { index, name: zone.and_then(|zone| zone.name.as_deref()), domain: zone.map(|zone| &zone.domain) };
        let place = area.name.map_or(job.samples.table.origin.file.clone(), |name| format!("zone {name:?}"));
        match answer(area, console).map_err(|error| job.study.plane.relocate(error)) {
            Ok(found) => answers.push((area, found)),
            Err(error) if error.kind() == ErrorKind::Input => refusals.push(error.at(place)),
            Err(error) => return Err(error),
        }
    }
    if answers.is_empty() {
        return Err(refusals.swap_remove(0));
    }
    refusals.iter().for_each(|error| console.warnings.add(format!("no result for {error}")));
    Ok(answers)
}

/// For a command that uses only the samples in the domain: warns of those in no zone, and fails if that is all of them.
pub(in crate::cli) fn report_outside(job: &Job, points: &[Coord], console: &mut Console) -> Result<()> {
    let zones = &job.study.zones;
    let is_outside =
        |at: Coord| !at.x.is_nan() && !zones.is_empty() && !zones.iter().any(|zone| zone.domain.holds_sample(at));
    let outside: Vec<usize> = (0..points.len()).into_par_iter().filter(|&row| is_outside(points[row])).collect();
    if outside.is_empty() {
        return Ok(());
    }
    if outside.len() == located(points) {
        let error = Error::input("no sample lies in the domain").at(&job.samples.table.origin.file);
        return Err(error.advice("check the domain and the coordinate systems"));
    }
    let ids = some_of(outside.iter().map(|&row| job.samples.id(row)));
    console.warnings.add(format!("left out {} outside the domain: {ids}", counted(outside.len(), "sample")));
    Ok(())
}

pub(in crate::cli) fn located(points: &[Coord]) -> usize {
    points.iter().filter(|at| !at.x.is_nan()).count()
}
