//! Classes of ground by its distance from the nearest sample.

use std::str::FromStr;

use serde::Serialize;

use super::Job;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say};
use crate::formats::read::same_name;
use crate::study::Length;

/// What lies beyond the last class.
const REST: &str = "unclassified";
/// No code of practice has more than three, and a legend can tell only so many apart.
const MOST: usize = 20;

/// The ground within a distance of its nearest sample that is in no earlier class. It parses from `measured=50`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Class {
    /// What to call it.
    pub name: String,
    /// With anisotropy, along the azimuth.
    pub distance: Length,
}

impl Class {
    /// The class of this name, out to this distance.
    pub fn new(name: &str, distance: impl Into<Length>) -> Self {
        Self { name: name.trim().into(), distance: distance.into() }
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once('=').ok_or_else(|| Error::usage("expected NAME=DIST, such as measured=50"))?;
        Ok(Self::new(parts.0, parts.1.parse::<Length>()?))
    }
}

/// One class of one value in one zone, for one code. A figure is None if it does not apply.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ClassSummary {
    /// None where the domain is not in zones.
    pub zone: Option<String>,
    /// The value's column.
    pub value: Option<String>,
    /// The code, under `by`.
    pub by: Option<String>,
    /// Its name, or `unclassified` for the rest.
    pub class: String,
    /// How far out it goes, in metres or a local grid's units.
    pub distance: Option<f64>,
    /// How many samples have ground in it.
    pub samples: usize,
    /// Its share of the area, or in 3D of the volume, of all the classes.
    pub ground_share: Option<f64>,
    /// Its area in plan. None in 3D.
    pub area: Option<f64>,
    /// The volume of rock, given a thickness or elevations.
    pub volume: Option<f64>,
    /// Its mass, given a density too.
    pub tonnes: Option<f64>,
    /// The mean of the value, weighted as that of the whole domain is.
    pub mean: Option<f64>,
    /// Tonnes times the mean.
    pub metal: Option<f64>,
    /// The metal in tonnes, given the grade's unit.
    pub metal_tonnes: Option<f64>,
    /// The same in troy ounces, unless the grade is in percent.
    pub metal_ounces: Option<f64>,
}

/// A job's classes. It is empty if there are none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classification {
    /// With that of the rest at the end.
    pub names: Vec<String>,
    /// In the working plane's unit, rising.
    pub distances: Vec<f64>,
}

impl Classification {
    /// What can be checked before anything is read.
    pub fn check(classes: &[Class]) -> Result<()> {
        for (index, Class { name, distance }) in classes.iter().enumerate() {
            let fault = match name {
                _ if index == MOST => format!("there are over {MOST}"),
                _ if name.trim().is_empty() => "each needs a name, as in measured=50".into(),
                _ if same_name(name, REST) => format!("{REST:?} is kept for what lies beyond the last"),
                _ if classes[..index].iter().any(|it| same_name(&it.name, name)) => format!("{name:?} is given twice"),
                _ if distance.number > 0.0 => continue,
                _ => format!("the distance of {name:?} must be above 0"),
            };
            return Err(Error::usage(say!("in `classes`, {fault}")));
        }
        Ok(())
    }

    pub fn new(classes: &[Class], job: &Job) -> Result<Self> {
        let distances: Vec<f64> = classes.iter().map(|it| it.distance.on(&job.study.plane)).collect::<Result<_>>()?;
        if !distances.is_sorted_by(|near, far| near < far) {
            return Err(Error::usage(say!("in `classes`, the distances must rise, as in measured=50,indicated=100")));
        }
        let names = classes.iter().map(|class| class.name.clone()).chain(classes.first().map(|_| REST.into()));
        Ok(Self { names: names.collect(), distances })
    }

    /// Each class with its name and distance, and no figures yet.
    pub fn blanks(&self) -> impl Iterator<Item = ClassSummary> {
        let distances = self.distances.iter().copied().map(Some).chain([None]);
        let blank =
            |(name, distance): (&String, _)| ClassSummary { class: name.clone(), distance, ..Default::default() };
        self.names.iter().zip(distances).map(blank)
    }

    pub fn note(&self) -> Option<Case> {
        let text = "Classes by distance are a geometric aid; a competent person classifies a resource.";
        self.names.first().map(|_| Code::GeometricClasses.case(text))
    }
}
