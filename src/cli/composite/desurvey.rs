//! Joins the three tables, hole by hole, and accounts for every hole.

use super::Args;
use super::assays::Assays;
use super::collars::Collars;
use super::columns::Holes;
use super::samples::Sample;
use super::surveys::Stations;
use crate::cli::Console;
use crate::cli::shared::{Job, Row, Summary};
use crate::drillhole::{Runs, Trace};
use crate::error::{Error, Result, counted, some_of};
use crate::layer::Table;

/// A turn of more degrees than this between two stations is more often a slip than a bend.
const SUSPECT_TURN: f64 = 45.0;

/// What is wrong with a hole. The first three leave it without samples.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Remark {
    NoCollar,
    NoAssays,
    NoGrades,
    NoSurveys,
    NoElevation,
    SharpTurn,
}

impl Remark {
    /// Its name in JSON, and its wording.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::NoCollar => ("no_collar", "left out, missing from the collars or without coordinates there"),
            Self::NoAssays => ("no_assays", "left out, missing from the assays"),
            Self::NoGrades => ("no_grades", "left out, with no assayed interval to composite"),
            Self::NoSurveys => ("no_surveys", "missing from the surveys, so run straight from the collar"),
            Self::NoElevation => ("no_elevation", "without an elevation, so without z"),
            Self::SharpTurn => ("sharp_turn", "turning by over 45 degrees between two stations, which may be a slip"),
        }
    }
}

pub(super) struct Desurvey<'a> {
    collars: &'a Collars,
    assays: &'a Assays<'a>,
    surveys: Option<(&'a Table, Stations, Holes)>,
    /// The collars' own directions, for holes without surveys.
    starts: Stations,
    runs: Runs,
    min_length: f64,
    remarks: Vec<(Remark, String)>,
    too_short: usize,
    vertical: usize,
}

impl<'a> Desurvey<'a> {
    pub fn new(
        (args, job): (&Args, &Job),
        (collars, assays, surveys): (&'a Collars, &'a Assays<'a>, Option<&'a Table>),
        summary: &mut Summary,
        console: &mut Console,
    ) -> Result<Self> {
        let read = |table| {
            let (stations, holes) = Stations::of_surveys(table, args, assays.hole_column, summary, console)?;
            Ok((table, stations, holes))
        };
        let surveys = surveys.map(read).transpose()?;
        let all_surveyed = surveys.as_ref().is_some_and(|(_, stations, holes)| {
            assays.holes.names.iter().all(|name| !stations.at(holes.rows(name)).is_empty())
        });
        let starts = if all_surveyed {
            Stations::default()
        } else {
            Stations::of_collars(&job.samples.table, args, summary, console)?
        };
        let [length, min_length] = [args.length, args.min_length]
            .map(|length| length.map(|length| Ok(length.on(&job.study.plane)? / collars.depth_unit)).transpose());
        let runs = match length? {
            None => Runs::Whole,
            Some(length) if args.conditions.is_empty() => Runs::FromCollar(length),
            Some(length) => Runs::FromTops(length),
        };
        let min_length = min_length?.unwrap_or(0.0);
        Ok(Self { collars, assays, surveys, starts, runs, min_length, remarks: Vec::new(), too_short: 0, vertical: 0 })
    }

    /// The samples, in the order of the collars and then of depth.
    pub fn samples(mut self, summary: &mut Summary, console: &mut Console) -> Result<Vec<Sample>> {
        let (collars, assays) = (&self.collars.holes, &self.assays.holes);
        let strays = assays.missing_from(collars);
        if strays.len() == assays.names.len() {
            let [ours, theirs] = [assays, collars].map(|holes| some_of(holes.names.iter().take(3)));
            return Err(Error::input(format!("no hole in the assays ({ours}) is among the collars ({theirs})"))
                .advice("check the columns of hole names, --hole and --id"));
        }
        for name in &strays {
            // They give no samples, but a fault in their intervals is still a fault of the table.
            self.assays.composites(name, Runs::Whole)?;
        }
        let surveyed = self.surveys.iter().flat_map(|(.., holes)| holes.missing_from(collars));
        self.remarks = strays.into_iter().chain(surveyed).map(|name| (Remark::NoCollar, name.into())).collect();
        let mut samples = Vec::new();
        for name in &collars.names {
            samples.extend(self.hole(name, collars.rows(name)[0])?);
        }
        if samples.is_empty() {
            return Err(Error::input("no hole has an assayed interval to composite")
                .advice("check --value, and any --where or --min-length"));
        }
        self.account(summary, console);
        Ok(samples)
    }

    fn hole(&mut self, name: &str, collar: usize) -> Result<Vec<Sample>> {
        let mut composites = self.assays.composites(name, self.runs)?;
        let made = composites.len();
        // Lengths are sums of decimal depths, so one that equals the minimum may fall a few bits short of it.
        composites.retain(|composite| composite.length >= self.min_length * (1.0 - 1e-9));
        self.too_short += made - composites.len();
        let fault = match () {
            () if !self.collars.is_located(collar) => Some(Remark::NoCollar),
            () if self.assays.holes.rows(name).is_empty() => Some(Remark::NoAssays),
            () => composites.is_empty().then_some(Remark::NoGrades),
        };
        if let Some(fault) = fault {
            self.remarks.push((fault, name.into()));
            return Ok(Vec::new());
        }
        if self.collars.elevations.get(collar).is_some_and(|z| z.is_nan()) {
            self.remarks.push((Remark::NoElevation, name.into()));
        }
        let trace = self.trace(name, collar)?;
        let samples = composites.into_iter().map(|composite| {
            let offset = trace.offset(composite.mid_depth());
            let vertical_length = composite.length * trace.steepness(composite.from, composite.to);
            Sample { collar, composite, at: self.collars.place(collar, offset), rise: offset.up, vertical_length }
        });
        Ok(samples.collect())
    }

    fn trace(&mut self, name: &str, collar: usize) -> Result<Trace> {
        if let Some((table, stations, holes)) = &self.surveys {
            let stations = stations.at(holes.rows(name));
            if !stations.is_empty() {
                let place = format!("{}, hole {name}", table.row_place(holes.rows(name)[0]));
                let trace = Trace::new(&stations).map_err(|error| error.at(place))?;
                self.remarks.extend((trace.sharpest_turn() > SUSPECT_TURN).then(|| (Remark::SharpTurn, name.into())));
                return Ok(trace);
            }
            self.remarks.push((Remark::NoSurveys, name.into()));
        }
        let start = self.starts.at(&[collar]);
        self.vertical += usize::from(start.is_empty());
        Trace::new(&start)
    }

    fn account(mut self, summary: &mut Summary, console: &mut Console) {
        self.remarks.sort();
        self.remarks.dedup();
        for alike in self.remarks.chunk_by(|a, b| a.0 == b.0) {
            let (count, names) = (counted(alike.len(), "hole"), some_of(alike.iter().map(|remark| &remark.1)));
            let rest = if alike.len() > 10 { " (--json lists them all)" } else { "" };
            console.warnings.add(format!("{count} {}: {names}{rest}", alike[0].0.names().1));
        }
        let row = |(remark, name): &(Remark, String)| {
            Row::new().detail("hole", name.as_str()).detail("remark", remark.names().0)
        };
        summary.table("holes", self.remarks.iter().map(row).collect());
        if self.vertical > 0 {
            summary.note(format!("Taken as vertical, having no direction: {}.", counted(self.vertical, "hole")));
        }
        if self.too_short > 0 {
            summary.note(format!("Left out as shorter than --min-length: {}.", counted(self.too_short, "composite")));
        }
    }
}
