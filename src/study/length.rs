//! A distance as the user gives it.

use std::fmt;
use std::str::FromStr;

use super::Plane;
use crate::error::{Error, Result};
use crate::finding::{say, setting};

/// Each unit's names, and its size in metres.
const UNITS: [(&[&str], f64); 8] = [
    (&["m", "metre", "metres", "meter", "meters"], 1.0),
    (&["km"], 1000.0),
    (&["cm"], 0.01),
    (&["mm"], 0.001),
    (&["ft", "foot", "feet"], 0.3048),
    (&["usft", "us-ft", "ftus"], 1200.0 / 3937.0),
    (&["yd"], 0.9144),
    (&["mi", "mile", "miles"], 1609.344),
];

/// Whether a heading such as `Easting (km)` or `from_ft` ends in a unit that is not one of this many metres.
pub(crate) fn is_other_unit(heading: &str, metres: f64) -> bool {
    let heading = heading.to_lowercase();
    let last = heading.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).skip(1).last();
    let named = UNITS.iter().find(|(names, _)| last.is_some_and(|word| names.contains(&word)));
    // The two feet differ by two millionths, and headings do not say which they mean.
    named.is_some_and(|(_, size)| (size / metres - 1.0).abs() > 1e-3)
}

/// The metres in a unit that a file names in its own way, as in `Foot_US`, `international feet` or `RL (m)`.
pub(crate) fn unit_in(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let words: Vec<&str> = text.split(|letter: char| !letter.is_alphanumeric()).collect();
    let size = |name: &str| UNITS.iter().find(|(names, _)| names.contains(&name)).map(|unit| unit.1);
    let found = words.iter().rev().find_map(|word| size(word))?;
    if size("ft") == Some(found) && words.contains(&"us") { size("usft") } else { Some(found) }
}

/// A distance: a number of metres, or of a local grid's units; or parsed from text such as `500ft` or `2km`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    pub(crate) number: f64,
    /// Its name and its size in metres.
    unit: Option<(&'static str, f64)>,
}

impl From<f64> for Length {
    fn from(number: f64) -> Self {
        Self { number, unit: None }
    }
}

impl Length {
    /// One of the unit with this name.
    pub(crate) fn unit(name: &str) -> Result<Self> {
        if !name.starts_with(char::is_alphabetic) {
            return Err(Error::usage("expected a unit such as m, ft or usft"));
        }
        format!("1 {name}").parse()
    }

    /// The metres in the unit that the setting `name` gives, if it gives one.
    pub(crate) fn metres_in(unit: Option<&str>, name: &str) -> Result<Option<f64>> {
        let unit = unit.map(Self::unit).transpose().map_err(|error| error.at(setting(name)))?;
        Ok(unit.and_then(|length| Some(length.unit?.1)))
    }

    /// In metres, or in the units of a local grid.
    pub(crate) fn on(self, plane: &Plane) -> Result<f64> {
        match self.unit {
            _ if !self.number.is_finite() => Err(Error::usage(format!("{self} is not a distance"))),
            Some(_) if plane.is_local() => Err(Error::usage(format!(
                "{self} has a unit, but the unit of a local grid is not known"
            ))
            .advice(say!("give a plain number, in the grid's own unit, or name the samples' system with `crs`"))),
            unit => Ok(self.number * unit.map_or(1.0, |(_, metres)| metres)),
        }
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        let digits = text.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == '-');
        let number = digits.trim().parse().ok().filter(|number: &f64| number.abs() < 1e100);
        let number = number.ok_or_else(|| Error::usage("expected a distance such as 250, 500ft or 2km"))?;
        let name = &text[digits.len()..];
        let unit = UNITS.iter().find(|(names, _)| names.contains(&name)).map(|(names, metres)| (names[0], *metres));
        if unit.is_none() && !name.is_empty() {
            let units = UNITS.map(|(names, _)| names[0]).join(", ");
            return Err(Error::usage(format!("{name:?} is not one of the units {units}")));
        }
        Ok(Self { number, unit })
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.number, self.unit.map_or("", |(name, _)| name))
    }
}
