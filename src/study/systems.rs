//! Which coordinate system each input is in.

use std::sync::Arc;

use geo_types::Rect;

use crate::crs::{Crs, GridFolder};
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say, setting};
use crate::layer::{DeclaredCrs, Layer};

/// A coordinate system, as an option gives it.
#[derive(Clone)]
pub(crate) enum System {
    /// A grid that is tied to no place on Earth.
    Local,
    Known(Crs),
}

/// The coordinate systems that options give, and the grids for shifts between them.
#[derive(Clone, Default)]
pub(crate) struct Systems {
    pub samples: Option<System>,
    pub boundary: Option<System>,
    pub barriers: Option<System>,
    pub work: Option<System>,
    pub output: Option<System>,
    pub grids: Option<Arc<GridFolder>>,
}

/// An input, as far as its coordinate system goes.
pub(crate) struct Source<'a> {
    pub name: &'a str,
    pub declared: &'a DeclaredCrs,
    pub bounds: Option<Rect>,
    /// The option that overrides the file, and its value.
    pub option: &'a str,
    pub given: Option<&'a System>,
}

/// The systems of the samples and the boundary.
pub(super) enum Resolved {
    /// Nothing is transformed. A file may still have described its grid.
    Grid(Option<Crs>),
    Earth {
        samples: Crs,
        boundary: Crs,
    },
}

impl<'a> Source<'a> {
    pub fn of(layer: &'a Layer, option: &'a str, given: Option<&'a System>) -> Self {
        Self { name: &layer.table.origin.file, declared: &layer.crs, bounds: layer.shapes.bounds(), option, given }
    }

    /// What the option or the file says. `told` is whether an option gives another input a system to lend.
    fn own(&self, told: bool) -> Result<Option<Crs>> {
        match (self.given, self.declared) {
            (Some(System::Known(crs)), _) => Ok(Some(crs.clone())),
            (Some(System::Local), _) | (None, DeclaredCrs::Unknown) => Ok(None),
            (None, DeclaredCrs::Definition(text)) => Crs::parse(text).map(Some).map_err(|error| {
                error.at(self.name).advice(format!("give its coordinate system with {}", setting(self.option)))
            }),
            (None, DeclaredCrs::AssumedLonLat) if self.fits_degrees() => Ok(Some(Crs::wgs84())),
            (None, DeclaredCrs::AssumedLonLat) if told => Ok(None),
            (None, DeclaredCrs::AssumedLonLat) => Err(self.not_degrees()),
        }
    }

    /// The system of a further input, which takes the samples' if it has none.
    pub fn or_borrowed(&self, samples: &Crs, told: bool) -> Result<Crs> {
        let crs = self.own(told)?.unwrap_or_else(|| samples.clone());
        if crs.is_local() || matches!(self.given, Some(System::Local)) {
            return Err(self.off_the_earth());
        }
        self.check(crs)
    }

    pub fn fits_degrees(&self) -> bool {
        self.bounds.is_none_or(|bounds| fits_degrees(bounds.min().x_y(), bounds.max().x_y()))
    }

    fn check(&self, crs: Crs) -> Result<Crs> {
        if crs.is_geographic() && !self.fits_degrees() { Err(self.not_degrees()) } else { Ok(crs) }
    }

    fn not_degrees(&self) -> Error {
        let (low, high) = self.bounds.map(|bounds| (bounds.min(), bounds.max())).unwrap_or_default();
        let message = format!(
            "the coordinates (x from {} to {}, y from {} to {}) are not longitudes and latitudes",
            low.x, high.x, low.y, high.y
        );
        let swapped =
            if fits_degrees((low.y, low.x), (high.y, high.x)) { "see whether x and y are swapped, or " } else { "" };
        let example = setting(&format!("{}=EPSG:28351", self.option));
        let advice = say!("{swapped}name their system, as in {example}, or use `crs=local` for a mine grid");
        Error::input(message).at(self.name).advice(advice)
    }

    fn off_the_earth(&self) -> Error {
        Error::input("it is on a local grid, which cannot be transformed to the other input's coordinate system")
            .at(self.name)
            .advice(say!(
                "name its system with {}, or use `crs=local` if all inputs share one grid",
                setting(self.option)
            ))
    }
}

/// A file's CRS is overridden to correct it. A program can correct its own layer's, and may expect a conversion.
pub(crate) fn overridden(layer: &Layer, option: &'static str, given: Option<&System>) -> Option<Case> {
    let Some(System::Known(given)) = given.filter(|_| layer.table.origin.is_in_memory) else { return None };
    let own = Crs::parse(layer.crs()?).ok().filter(|own| !own.same_as(given))?;
    let (own, given, name) = (own.label(), given.label(), setting(option));
    let text = format!("it is in {own}, but {name} has its numbers read as {given}, with no conversion");
    let case = Code::OverriddenCrs.case(text).advising(format!("leave out {name} if its own is right"));
    Some(case.file(&layer.table.origin.file).settled_by(option))
}

fn fits_degrees((west, south): (f64, f64), (east, north): (f64, f64)) -> bool {
    // World outlines often overshoot the poles by rounding.
    const SLACK: f64 = 1e-6;
    west >= -360.0 - SLACK && east <= 360.0 + SLACK && south >= -90.0 - SLACK && north <= 90.0 + SLACK
}

/// Settles both systems. An input that has none takes the other's, which `notes` records.
pub(super) fn resolve(samples: &Source, boundary: Option<&Source>, notes: &mut Vec<String>) -> Result<Resolved> {
    if matches!(samples.given, Some(System::Local)) {
        return Ok(Resolved::Grid(None));
    }
    let boundary_given = boundary.and_then(|boundary| boundary.given);
    let of_samples = samples.own(boundary_given.is_some())?;
    let of_boundary = boundary.map(|boundary| boundary.own(samples.given.is_some())).transpose()?.flatten();
    let Some(lent) = of_samples.clone().or_else(|| of_boundary.clone()) else {
        return Ok(Resolved::Grid(None));
    };
    if lent.is_local() {
        return match of_boundary {
            Some(crs) if !crs.is_local() => Err(samples.off_the_earth()),
            Some(crs) if !crs.same_as(&lent) => {
                Err(Error::input("the samples and the boundary are on local grids that count in different units")
                    .advice(say!("convert one of them, or use `crs=local` if their numbers are in one unit")))
            }
            _ => Ok(Resolved::Grid(Some(lent))),
        };
    }
    let mut note_loan = |source: &Source| {
        notes.push(format!("{} names no coordinate system and is taken to be in {}.", source.name, lent.label()));
    };
    match boundary {
        Some(_) if of_samples.is_none() && samples.bounds.is_some() => note_loan(samples),
        Some(boundary) if of_boundary.is_none() && samples.given.is_none() => note_loan(boundary),
        _ => {}
    }
    let samples = samples.check(lent)?;
    let boundary = match (boundary, of_boundary) {
        (Some(source), Some(crs)) if !crs.is_local() => source.check(crs)?,
        (Some(source), _) => source.or_borrowed(&samples, true)?,
        (None, _) => samples.clone(),
    };
    Ok(Resolved::Earth { samples, boundary })
}
