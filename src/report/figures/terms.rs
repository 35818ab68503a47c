//! What the readers of a job call things, and the units and digits of its figures.

use crate::report::text::{number, rounded};

/// Of every figure in a sentence or a table. Samples and boundaries are rarely known any better.
const DIGITS: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    /// Such as "gauge".
    pub sample: &'static str,
    /// Such as "catchment".
    pub zone: &'static str,
    /// The unit of a local grid is not known.
    pub is_local: bool,
    /// The name of each measured quantity, and its unit if that is known.
    pub units: Vec<(String, Option<&'static str>)>,
    /// That of lengths down a hole.
    pub depth_unit: &'static str,
    /// A record's time step, such as "hour" or "15 minutes".
    pub step: Option<String>,
    /// False for a record of temperatures and the like, which are not summed.
    pub is_rain: bool,
}

impl Default for Terms {
    fn default() -> Self {
        let (units, step) = Default::default();
        Self { sample: "sample", zone: "zone", is_local: false, units, depth_unit: "m", step, is_rain: false }
    }
}

pub(crate) fn figure(value: f64) -> String {
    number(value, DIGITS)
}

/// As [`figure`], with whole digits rounded too: a tonnage is not known to the tonne.
pub(crate) fn bulk(value: f64) -> String {
    figure(rounded(value, DIGITS))
}

/// "Depth (mm)".
pub(crate) fn labelled(name: &str, unit: Option<&str>) -> String {
    unit.map_or(name.into(), |unit| format!("{name} ({unit})"))
}

/// "1.93 g/t", "61.2%", or the figure alone.
pub(crate) fn amount(value: f64, unit: Option<&str>) -> String {
    match unit {
        Some("%") => figure(value) + "%",
        Some("in") => figure(value) + " inches",
        Some(unit) => format!("{} {unit}", figure(value)),
        None => figure(value),
    }
}

impl Terms {
    pub fn unit_of(&self, value: &str) -> Option<&'static str> {
        self.units.iter().find(|(name, _)| name == value)?.1
    }

    /// The unit of all the values, if they have the same.
    pub fn unit(&self) -> Option<&'static str> {
        self.units.first()?.1.filter(|&first| self.units.iter().all(|(_, unit)| *unit == Some(first)))
    }

    /// The unit that suits areas up to this one, and its size.
    pub fn area_unit(&self, largest: f64) -> (&'static str, f64) {
        match largest {
            _ if self.is_local => ("square grid units", 1.0),
            1e7.. => ("km²", 1e6),
            1e4.. => ("ha", 1e4),
            _ => ("m²", 1.0),
        }
    }

    pub fn length_unit(&self, longest: f64) -> (&'static str, f64) {
        match longest {
            _ if self.is_local => ("grid units", 1.0),
            1e4.. => ("km", 1e3),
            _ => ("m", 1.0),
        }
    }

    pub fn volume_unit(&self) -> &'static str {
        if self.is_local { "cubic grid units" } else { "m³" }
    }

    pub fn area(&self, area: f64) -> String {
        let (unit, size) = self.area_unit(area);
        format!("{} {unit}", bulk(area / size))
    }

    pub fn length(&self, length: f64) -> String {
        let (unit, size) = self.length_unit(length.abs());
        amount(length / size, Some(unit))
    }
}
