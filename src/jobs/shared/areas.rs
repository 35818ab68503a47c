//! Answering a question zone by zone.

use geo_types::Coord;
use rayon::prelude::*;

use super::{Job, Run};
use crate::error::{ErrorKind, Result};
use crate::finding::{Code, Findings};
use crate::study::NOWHERE;
use crate::tessellation::Domain;

/// A zone, or the whole plane where there is no domain.
#[derive(Clone, Copy)]
pub(crate) struct Area<'a> {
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

impl Job {
    /// Each zone, or the whole plane.
    pub fn areas(&self) -> impl Iterator<Item = Area<'_>> {
        let area = |index| Area {
            index,
            name: self.zone_name(index),
            domain: self.study.zones.get(index).map(|zone| &zone.domain),
        };
        (0..self.study.zones.len().max(1)).map(area)
    }

    /// The answer for each zone. One whose samples allow none is passed over with a warning, unless that goes for all.
    pub fn per_zone<T>(
        &self,
        run: &mut Run,
        mut answer: impl FnMut(Area<'_>, &mut Findings) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (mut answers, mut refusals) = (Vec::new(), Vec::new());
        for area in self.areas() {
            run.go_on()?;
            match answer(area, &mut run.findings).map_err(|error| self.study.plane.relocate(error)) {
                Ok(found) => answers.push(found),
                Err(error) if error.kind() == ErrorKind::Input => refusals.push((area.name, error)),
                Err(error) => return Err(error),
            }
        }
        if answers.is_empty() {
            let (name, error) = refusals.swap_remove(0);
            return Err(error.at(name.map_or(self.file().into(), |name| format!("zone {name:?}"))));
        }
        for (name, error) in refusals {
            let subject = format!("no result for zone {:?}", name.unwrap_or_default());
            run.findings.add(Code::NoResult.case(error.marked()).about(subject).zone(name));
        }
        Ok(answers)
    }
}

pub(crate) fn located(points: &[Coord]) -> usize {
    points.iter().filter(|at| !at.x.is_nan()).count()
}

/// The zone of each feature, given how many features each zone has.
pub(crate) fn zone_of_each(counts: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    counts.enumerate().flat_map(|(zone, count)| std::iter::repeat_n(zone, count))
}
