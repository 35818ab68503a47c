//! Joins the three tables, hole by hole, and accounts for every hole.

use geo_types::Coord;

use super::Settings;
use super::placing::Placing;
use crate::drillhole::{Composite, Runs, Trace};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::jobs::shared::Job;
use crate::records::drillholes::Drillholes;
use crate::wording::{counted, some_of};

/// A turn of more degrees than this between two stations is more often a slip than a bend.
const SUSPECT_TURN: f64 = 45.0;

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

/// What is wrong with a hole. The first three leave it without samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remark {
    NoCollar,
    NoAssays,
    NoGrades,
    NoSurveys,
    NoElevation,
    SharpTurn,
}

impl Remark {
    /// Its code, and its wording.
    pub fn names(self) -> (Code, &'static str) {
        match self {
            Self::NoCollar => (Code::NoCollar, "left out, missing from the collars or without coordinates there"),
            Self::NoAssays => (Code::NoAssays, "left out, missing from the assays"),
            Self::NoGrades => (Code::NoGrades, "left out, with no assayed interval to composite"),
            Self::NoSurveys => {
                (Code::NoSurveys, "missing from the surveys, so run in the collar's direction or else vertically")
            }
            Self::NoElevation => (Code::NoElevation, "without an elevation, so without z"),
            Self::SharpTurn => {
                (Code::SharpTurn, "turning by over 45 degrees between two stations, which may be a slip")
            }
        }
    }
}

/// Each with its hole.
pub(super) type Remarks = Vec<(Remark, String)>;

pub(super) struct Desurvey<'a> {
    holes: &'a Drillholes<'a>,
    placing: &'a Placing,
    runs: Runs,
    min_length: f64,
    remarks: Remarks,
    /// The hole of each composite that is too short.
    too_short: Vec<&'a str>,
    vertical: Vec<&'a str>,
}

impl<'a> Desurvey<'a> {
    pub fn new(holes: &'a Drillholes<'a>, placing: &'a Placing, settings: &Settings, job: &Job) -> Result<Self> {
        let depth = |length| Ok::<_, Error>(job.measure(length)?.map(|length| length / placing.depth_unit));
        let runs = match depth(settings.length)? {
            None => Runs::Whole,
            Some(length) if settings.conditions.is_empty() => Runs::FromCollar(length),
            Some(length) => Runs::FromTops(length),
        };
        let (min_length, (remarks, too_short, vertical)) =
            (depth(settings.min_length)?.unwrap_or(0.0), Default::default());
        Ok(Self { holes, placing, runs, min_length, remarks, too_short, vertical })
    }

    /// The samples, in the order of the collars and then of depth.
    pub fn samples(mut self, findings: &mut Findings) -> Result<(Vec<Sample>, Remarks)> {
        let (collars, assays) = (&self.holes.collars.holes, &self.holes.assays.holes);
        let strays = assays.missing_from(collars);
        if strays.len() == assays.names.len() {
            let [ours, theirs] = [assays, collars].map(|holes| some_of(holes.names.iter().take(3)));
            return Err(Error::input(format!("no hole in the assays ({ours}) is among the collars ({theirs})"))
                .advice(say!("check the columns of hole names, `hole` and `id`")));
        }
        for name in &strays {
            // They give no samples, but a fault in their intervals is still a fault of the table.
            self.holes.assays.composites(name, Runs::Whole)?;
        }
        let surveyed = self.holes.surveys.iter().flat_map(|surveys| surveys.holes.missing_from(collars));
        self.remarks = strays.into_iter().chain(surveyed).map(|name| (Remark::NoCollar, name.into())).collect();
        let mut samples = Vec::new();
        for name in &collars.names {
            samples.extend(self.hole(name, collars.rows(name)[0])?);
        }
        if samples.is_empty() {
            return Err(Error::input("no hole has an assayed interval to composite")
                .advice(say!("check `value`, and any `where` or `min_length`")));
        }
        self.account(findings);
        Ok((samples, self.remarks))
    }

    fn hole(&mut self, name: &'a str, collar: usize) -> Result<Vec<Sample>> {
        let mut composites = self.holes.assays.composites(name, self.runs)?;
        let made = composites.len();
        // Lengths are sums of decimal depths, so one that equals the minimum may fall a few bits short of it.
        composites.retain(|composite| composite.length >= self.min_length * (1.0 - 1e-9));
        self.too_short.extend(std::iter::repeat_n(name, made - composites.len()));
        let fault = match () {
            () if !self.placing.is_located(collar) => Some(Remark::NoCollar),
            () if self.holes.assays.holes.rows(name).is_empty() => Some(Remark::NoAssays),
            () => composites.is_empty().then_some(Remark::NoGrades),
        };
        if let Some(fault) = fault {
            self.remarks.push((fault, name.into()));
            return Ok(Vec::new());
        }
        if self.holes.collars.elevations.get(collar).is_some_and(|z| z.is_nan()) {
            self.remarks.push((Remark::NoElevation, name.into()));
        }
        let trace = self.trace(name, collar)?;
        let samples = composites.into_iter().map(|composite| {
            let offset = trace.offset(composite.mid_depth());
            let vertical_length = composite.length * trace.steepness(composite.from, composite.to);
            Sample { collar, composite, at: self.placing.place(collar, offset), rise: offset.up, vertical_length }
        });
        Ok(samples.collect())
    }

    fn trace(&mut self, name: &'a str, collar: usize) -> Result<Trace> {
        if let Some(surveys) = &self.holes.surveys {
            let stations = surveys.of(name);
            if !stations.is_empty() {
                let place = format!("{}, hole {name}", surveys.table.row_place(surveys.holes.rows(name)[0]));
                let trace = Trace::new(&stations).map_err(|error| error.at(place))?;
                self.remarks.extend((trace.sharpest_turn() > SUSPECT_TURN).then(|| (Remark::SharpTurn, name.into())));
                return Ok(trace);
            }
            self.remarks.push((Remark::NoSurveys, name.into()));
        }
        let start = self.holes.starts.at(&[collar]);
        self.vertical.extend(start.is_empty().then_some(name));
        Trace::new(&start)
    }

    fn account(&mut self, findings: &mut Findings) {
        self.remarks.sort();
        self.remarks.dedup();
        for alike in self.remarks.chunk_by(|a, b| a.0 == b.0) {
            let ((code, why), names) = (alike[0].0.names(), || alike.iter().map(|remark| &remark.1));
            findings
                .add(code.case(format!("{} {why}: {}", counted(alike.len(), "hole"), some_of(names()))).items(names()));
        }
        if !self.vertical.is_empty() {
            let holes = counted(self.vertical.len(), "hole");
            // Holes without surveys have had their warning, and with no direction anywhere vertical is what was meant.
            let case = match self.holes.surveys.is_none() && self.holes.starts.has_any() {
                true => Code::NoDirection
                    .case(format!("{holes} taken as vertical, having no direction: {}", some_of(&self.vertical))),
                false => Code::VerticalHoles.case(format!("Taken as vertical, having no direction: {holes}.")),
            };
            findings.add(case.items(&self.vertical));
        }
        if !self.too_short.is_empty() {
            let text = say!("left out as shorter than `min_length`: {}", counted(self.too_short.len(), "composite"));
            findings.add(Code::ShortComposites.case(text).items(&self.too_short));
        }
    }
}
