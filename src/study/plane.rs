//! The working plane, and the ways into and out of it.

use std::sync::Arc;

use geo_types::Coord;

use super::entrance::Entrance;
use super::mapping::{Mapping, Space};
use super::shift::{self, Conditions, connect};
use super::systems::Source;
use crate::crs::{Crs, GridFolder};
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, say};
use crate::tessellation::sphere::Ellipsoid;
use crate::tessellation::vector::cross;

/// What a study's coordinates are: metres in a plane, the units of a local grid, or degrees on the globe.
#[derive(Clone, Default)]
pub(crate) struct Plane {
    /// None on a local grid.
    pub(super) earth: Option<Earth>,
    /// A local grid's description, which output repeats.
    grid: Option<Crs>,
    /// What was assumed about the inputs.
    pub(super) assumptions: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Earth {
    /// From the samples' system.
    pub inward: Mapping,
    /// To the output's.
    pub outward: Mapping,
    /// Further inputs, each with its role.
    pub others: Vec<(&'static str, Mapping)>,
    /// Why this plane.
    pub reason: &'static str,
    /// Whether an option gave the samples' system.
    pub told: bool,
    pub grids: Option<Arc<GridFolder>>,
}

impl Earth {
    /// The way in from an input's system, with a warning if it ignores a difference of datum.
    pub fn way_in(&self, crs: &Crs, findings: &mut Findings) -> Result<Mapping> {
        let mut known = [&self.inward].into_iter().chain(self.others.iter().map(|(_, mapping)| mapping));
        findings.extend(crs.caution().map(|text| Code::ChosenCrs.case(text)));
        match known.find(|mapping| mapping.from.crs.same_as(crs)) {
            Some(mapping) => Ok(mapping.clone()),
            None => connect(&Space::of(crs), &self.inward.to, self.conditions(), findings),
        }
    }

    fn conditions(&self) -> Conditions<'_> {
        Conditions {
            area: self.inward.area,
            tolerance: self.inward.tolerance_in_metres(),
            grids: self.grids.as_deref(),
        }
    }
}

impl Plane {
    pub(super) fn on_grid(grid: Option<Crs>) -> Self {
        Self { grid, ..Self::default() }
    }

    pub(super) fn on_earth(earth: Earth, assumptions: Vec<String>) -> Self {
        Self { earth: Some(earth), grid: None, assumptions }
    }

    /// The same plane, with output going to another system.
    pub fn with_output(&self, crs: &Crs, findings: &mut Findings) -> Result<Self> {
        let mut plane = self.clone();
        if let Some(earth) = &mut plane.earth {
            earth.outward = connect(&earth.inward.to, &Space::of(crs), earth.conditions(), findings)?;
        }
        Ok(plane)
    }

    pub fn is_local(&self) -> bool {
        self.earth.is_none()
    }

    /// Whether coordinates are longitude and latitude.
    pub fn is_globe(&self) -> bool {
        self.earth.as_ref().is_some_and(|earth| earth.inward.to_degrees)
    }

    pub(super) fn globe(&self) -> Option<Ellipsoid> {
        let (major, flattening) = self.work_crs().filter(|_| self.is_globe())?.ellipsoid();
        Some(Ellipsoid { major, flattening })
    }

    pub fn work_crs(&self) -> Option<&Crs> {
        self.earth.as_ref().map(|earth| &earth.inward.to.crs)
    }

    pub fn samples_crs(&self) -> Option<&Crs> {
        self.earth.as_ref().map(|earth| &earth.inward.from.crs).or(self.grid.as_ref())
    }

    pub fn output_crs(&self) -> Option<&Crs> {
        self.earth.as_ref().map(|earth| &earth.outward.to.crs).or(self.grid.as_ref())
    }

    /// Metres per unit of the samples' system: 1 for longitude and latitude, and on a local grid.
    pub fn sample_unit(&self) -> f64 {
        self.earth.as_ref().filter(|earth| !earth.inward.from_degrees).map_or(1.0, |earth| earth.inward.from.unit)
    }

    /// A step to grid east and one to grid north, in the working plane.
    pub fn compass(&self) -> [Coord; 2] {
        self.work_crs().map_or([Coord { x: 1.0, y: 0.0 }, Coord { x: 0.0, y: 1.0 }], Crs::compass)
    }

    /// An azimuth from grid north, as degrees from the y axis towards the x axis.
    pub fn azimuth_on_axes(&self, azimuth: f64) -> f64 {
        let [east, north] = self.compass();
        north.x.atan2(north.y).to_degrees() + azimuth * cross(east, north)
    }

    /// Such as "EPSG:28351", "local" or "sphere".
    pub fn label(&self) -> String {
        match self.work_crs() {
            Some(_) if self.is_globe() => "sphere".into(),
            Some(crs) if self.is_own_making() => crs.name(),
            Some(crs) => crs.label(),
            None => "local".into(),
        }
    }

    /// Searching PROJ's database for a plane that we made would only waste time.
    fn is_own_making(&self) -> bool {
        self.earth.as_ref().is_some_and(|earth| earth.inward.to.is_azimuthal())
    }

    /// The label, with the name and the reason for the choice.
    pub fn description(&self) -> String {
        let Some(earth) = &self.earth else { return "local grid (nothing is transformed)".into() };
        let crs = &earth.inward.to.crs;
        let name = match self.label() {
            _ if self.is_globe() => format!("the sphere, with areas on the ellipsoid of {}", crs.name()),
            label if label == crs.name() => label,
            label => format!("{label}, {}", crs.name()),
        };
        format!("{name} ({})", earth.reason)
    }

    pub fn length_unit(&self) -> &'static str {
        if self.is_local() { "grid units" } else { "m" }
    }

    pub fn area_unit(&self) -> &'static str {
        if self.is_local() { "square grid units" } else { "m²" }
    }

    /// Each input's role and system, and the output's.
    pub fn systems(&self) -> Vec<(&'static str, &Crs)> {
        let Some(earth) = &self.earth else { return Vec::new() };
        let others = earth.others.iter().map(|(role, mapping)| (*role, &mapping.from.crs));
        [("Samples", &earth.inward.from.crs)]
            .into_iter()
            .chain(others)
            .chain([("Output", &earth.outward.to.crs)])
            .collect()
    }

    /// One sentence for each assumption, and for each transformation that is more than a change of projection.
    pub fn notes(&self) -> Vec<Case> {
        let assumptions = self.assumptions.iter().map(|text| Code::AssumedCrs.case(text));
        let Some(earth) = &self.earth else { return assumptions.collect() };
        let others = earth.others.iter().map(|(role, mapping)| (*role, mapping));
        let ways = [("Samples", &earth.inward)].into_iter().chain(others).chain([("Output", &earth.outward)]);
        let has_grid = ways.clone().any(|(_, way)| way.transform.as_ref().is_some_and(|it| it.grid().is_some()));
        let idle =
            (earth.grids.is_some() && !has_grid).then(|| say!("No input is transformed by a grid from `grids`."));
        let shifts = ways.filter_map(|(role, mapping)| shift::note(role, mapping)).chain(idle);
        assumptions.chain(shifts.map(|text| Code::DatumShift.case(text))).collect()
    }

    /// As [`Plane::notes`], for the way out alone.
    pub fn output_note(&self) -> Option<String> {
        shift::note("Output", &self.earth.as_ref()?.outward)
    }

    /// Brings points in from the samples' system. Those that cannot be transformed become NaN.
    pub fn import(&self, points: &mut [Coord]) {
        if let Some(earth) = &self.earth {
            earth.inward.place(points);
        }
    }

    /// The way in for a further input, which reports list under `role`.
    pub fn entrance(&mut self, role: &'static str, source: &Source<'_>, findings: &mut Findings) -> Result<Entrance> {
        let Some(earth) = &mut self.earth else { return Ok(Entrance::default()) };
        let crs = source.or_borrowed(&earth.inward.from.crs, earth.told)?;
        let (mapping, is_foreign) = (earth.way_in(&crs, findings)?, !crs.same_as(&earth.inward.from.crs));
        earth.others.push((role, mapping.clone()));
        Ok(Entrance { mapping: Some(mapping), is_foreign })
    }

    /// A place in the samples' own coordinates, for a message.
    pub fn in_samples_crs(&self, at: Coord) -> Coord {
        let Some(earth) = &self.earth else { return at };
        let mut place = [at];
        earth.inward.reversed().apply(&mut place);
        earth.inward.from.written(place[0])
    }

    /// As [`Plane::in_samples_crs`], from the coordinates of the input that has this role. None if they are the same.
    pub fn in_samples_crs_from(&self, role: &str, places: &[Coord]) -> Option<Vec<Coord>> {
        let earth = self.earth.as_ref()?;
        let (_, way_in) = earth.others.iter().find(|other| other.0 == role)?;
        (!way_in.from.crs.same_as(&earth.inward.from.crs)).then(|| {
            let mut places = places.to_vec();
            way_in.place(&mut places);
            Entrance { mapping: Some(earth.inward.clone()), is_foreign: false }.take_out(&mut places);
            places
        })
    }

    /// Restates an error's location in coordinates that the user knows.
    pub fn relocate(&self, error: Error) -> Error {
        match error.location() {
            Some(at) => error.near(self.in_samples_crs(at)),
            None => error,
        }
    }
}
