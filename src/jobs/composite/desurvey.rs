//! Composites each hole, and places its composites along its course.

use geo_types::Coord;
use rayon::prelude::*;

use super::Settings;
use super::account::{Account, Remark};
use super::placing::Placing;
use crate::drillhole::{Composite, Composited, Runs, Trace};
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::jobs::shared::Job;
use crate::records::drillholes::{Directions, Drillholes, Validation};

#[derive(Debug)]
pub(crate) struct Sample {
    /// The collar's row.
    pub collar: usize,
    pub composite: Composite,
    /// In the collars' own coordinates.
    pub at: Coord,
    /// Above the collar, in the unit of the depths.
    pub rise: f64,
    /// The assayed length, measured vertically: the thickness of a level seam.
    pub vertical_length: f64,
}

/// A hole that has samples.
#[derive(Debug)]
pub(super) struct Hole {
    pub collar: usize,
    pub trace: Trace,
    /// The bottom of its last composite.
    pub depth: f64,
}

pub(super) struct Desurvey<'a> {
    pub holes: &'a Drillholes<'a>,
    pub placing: &'a Placing,
    pub account: Account,
}

impl Desurvey<'_> {
    /// For each hole in the register, its composites.
    pub fn composites(
        &mut self,
        settings: &Settings,
        job: &Job,
        validation: &mut Validation,
        findings: &mut Findings,
    ) -> Result<Vec<Vec<Composite>>> {
        let Drillholes { register, collars, logs, .. } = self.holes;
        let depth = |length| Ok::<_, Error>(job.measure(length)?.map(|length| length / self.placing.depth_unit));
        let runs = match depth(settings.length)? {
            None => Runs::Whole,
            Some(length) if logs.are_sifted() => Runs::FromTops(length),
            Some(length) => Runs::FromCollar(length),
        };
        // Lengths are sums of decimal depths, so one that equals the minimum may fall a few bits short of it.
        let least = depth(settings.min_length)?.unwrap_or(0.0) * (1.0 - 1e-9);
        let made = logs.composite((register, collars), runs, settings.remainder, validation, findings);
        let mut all = Vec::new();
        for (hole, made) in made.into_iter().enumerate() {
            let place = || format!("{}, hole {}", logs.intervals().holes.table.origin.file, register.names[hole]);
            let Composited { mut kept, dropped } = made.map_err(|error| error.at(place()))?;
            let short = kept.extract_if(.., |composite| composite.length < least);
            self.account.too_short.extend(short.map(|composite| (hole, composite.length)));
            self.account.remainders.extend(dropped.into_iter().map(|length| (hole, length)));
            all.push(kept);
        }
        Ok(all)
    }

    /// The samples, in the order of the collars and then of depth, and their holes.
    pub fn samples(
        &mut self,
        composites: Vec<Vec<Composite>>,
        directions: &mut Directions,
    ) -> Result<(Vec<Sample>, Vec<Hole>)> {
        let Drillholes { register, collars, logs, surveys } = self.holes;
        let (mut holes, mut of_holes) = (Vec::new(), Vec::new());
        for (hole, composites) in composites.into_iter().enumerate() {
            let Some(&collar) = register.collars.rows(hole).first() else {
                self.account.remarks.push((Remark::NoCollar, hole));
                continue;
            };
            if !logs.is_wanted(collar) {
                continue;
            }
            let fault = match () {
                () if !self.placing.is_located(collar) => Some(Remark::NoCollar),
                () if logs.intervals().holes.rows(hole).is_empty() => Some(Remark::NoAssays),
                () => composites.is_empty().then_some(Remark::NoGrades),
            };
            let course = directions.course(hole, fault.is_none())?;
            if let Some(fault) = fault {
                self.account.remarks.push((fault, hole));
                continue;
            }
            let remarks = [
                (Remark::NoElevation, collars.elevations.get(collar).is_some_and(|z| z.is_nan())),
                (Remark::NoSurveys, surveys.is_some() && !course.is_surveyed),
                (Remark::SharpTurn, course.turns_sharply),
            ];
            self.account.remarks.extend(remarks.into_iter().filter(|it| it.1).map(|it| (it.0, hole)));
            self.account.vertical.extend(course.is_assumed.then_some(hole));
            holes.push(Hole { collar, trace: course.trace, depth: composites.last().map_or(0.0, |last| last.to) });
            of_holes.push(composites);
        }
        let placing = self.placing;
        let samples = holes.par_iter().zip(of_holes).flat_map_iter(|(&Hole { collar, ref trace, .. }, composites)| {
            composites.into_iter().map(move |composite| {
                let offset = trace.offset(composite.mid_depth());
                let vertical_length = composite.length * trace.steepness(composite.from, composite.to);
                Sample { collar, composite, at: placing.place(collar, offset), rise: offset.up, vertical_length }
            })
        });
        Ok((samples.collect(), holes))
    }
}
