//! What every job holds once its inputs are loaded.

use std::fmt;

use super::Common;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, say, setting};
use crate::layer::{Column, Layer, Origin};
use crate::study::{Length, Study};
use crate::wording::{counted, six_digits};

/// An input, as a report lists it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// Such as "Samples" or "Boundary".
    pub role: String,
    /// As the user typed it.
    pub path: String,
    /// Such as "470 rows, layer collars".
    pub contents: String,
    pub bytes: Option<u64>,
}

/// The samples as they were read, and all geometry in the working plane.
pub(crate) struct Job {
    pub common: Common,
    pub samples: Layer,
    pub study: Study,
    pub inputs: Vec<Listing>,
    /// The files and layers that were read, none of which may be replaced.
    pub origins: Vec<Origin>,
    /// Empty until the job is done.
    pub findings: Findings,
    /// Samples this close are coincident even without `snap`.
    pub(super) resolution: f64,
    /// In metres, if the samples' CRS has a vertical part.
    pub(super) height_unit: Option<f64>,
}

impl Job {
    pub(super) fn new(common: Common, study: Study, resolution: f64) -> Self {
        let (samples, inputs, origins, findings) = Default::default();
        Self { common, samples, study, inputs, origins, findings, resolution, height_unit: None }
    }

    /// Enters a table that was read.
    pub fn list(&mut self, role: &str, origin: &Origin, rows: usize) {
        self.list_as(role, origin, counted(rows, "row"));
    }

    /// Enters a file that was read, with a few words on what it holds.
    pub fn list_as(&mut self, role: &str, origin: &Origin, contents: String) {
        self.inputs.push(Listing {
            role: role.into(),
            path: origin.file.clone(),
            contents: origin.layer.as_ref().map_or(contents.clone(), |name| format!("{contents}, layer {name}")),
            bytes: std::fs::metadata(&origin.file).ok().filter(|_| !origin.is_in_memory).map(|file| file.len()),
        });
        self.origins.extend(origin.on_disk());
    }

    /// The samples' file, for messages.
    pub fn file(&self) -> &str {
        &self.samples.table.origin.file
    }

    /// A distance in the working plane's unit.
    pub fn measure(&self, length: Option<Length>) -> Result<Option<f64>> {
        length.map(|length| length.on(&self.study.plane)).transpose()
    }

    /// What turns a depth or a height into the working plane's unit. `unit` is the value of the setting `name`.
    pub fn vertical_unit(&self, unit: Option<&str>, name: &str) -> Result<f64> {
        let unit = unit.map(Length::unit).transpose().map_err(|error| error.at(setting(name)))?;
        if unit.is_some() && self.study.plane.is_local() {
            let error = Error::usage("it cannot be converted, as the unit of a local grid is not known");
            return Err(error.at(setting(name)).advice(say!(
                "leave it out if the coordinates have the same unit, or name the samples' system with `crs`"
            )));
        }
        Ok(self.measure(unit)?.or(self.own_height_unit()).unwrap_or(self.study.plane.sample_unit()))
    }

    /// That of the vertical part of the samples' CRS, if it is not that of their positions.
    pub fn own_height_unit(&self) -> Option<f64> {
        // Files seldom say which of the two feet they mean.
        self.height_unit.filter(|unit| (unit / self.study.plane.sample_unit() - 1.0).abs() > 1e-3)
    }

    /// For a job that takes vertical lengths in the CRS's unit, where the CRS has two. `name` is the setting of it.
    pub fn two_units(&self, name: &'static str) -> Option<Case> {
        let (down, across) = (six_digits(self.own_height_unit()?), six_digits(self.study.plane.sample_unit()));
        let text = format!("vertical lengths are taken in the unit of its CRS's heights, of {down} m, not {across} m");
        let case = Code::HeightUnit.case(text).advising(format!("{} changes that", setting(name)));
        Some(case.file(self.file()).settled_by(name))
    }

    /// None where the domain is not in zones.
    pub fn zone_name(&self, zone: usize) -> Option<&str> {
        self.study.zones.get(zone)?.name.as_deref()
    }

    /// None where the domain is not in zones.
    pub fn zone_column(&self, zones: impl IntoIterator<Item = usize>) -> Option<Column> {
        self.zone_name(0).map(|_| Column::texts("zone", zones.into_iter().filter_map(|zone| self.zone_name(zone))))
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}
