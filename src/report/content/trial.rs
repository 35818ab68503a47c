//! What the map needs to work the weights out again as the reader moves samples.

use geo_types::Coord;

use crate::layer::Shapes;
use crate::tessellation::Anisotropy;

/// A trial, or a clause on why there is none.
pub(crate) type Offer = Result<Trial, String>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Trial {
    /// Every sample that competes for ground, with or without any.
    pub ids: Vec<String>,
    pub points: Vec<Coord>,
    /// What a unit of each one's area weighs. Empty if that is the same for all.
    pub supports: Vec<f64>,
    /// None where the weights alone are offered.
    pub measured: Option<Measured>,
    /// The run's own weights in each of the map's zones, by index into `ids`.
    pub weights: Vec<Vec<(usize, f64)>>,
    /// The zones as they were in the run.
    pub zones: Shapes,
    pub guard: Option<Guard>,
    pub radius: Option<f64>,
    pub anisotropy: Option<Anisotropy>,
    pub drops_outsiders: bool,
    /// Sentences on what does not follow the samples.
    pub caveats: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Measured {
    pub name: String,
    pub unit: Option<&'static str>,
    pub values: Vec<f64>,
    /// The run's own, in each zone.
    pub means: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Guard {
    /// Such as "Guard zone of 50 m".
    pub label: String,
    /// Whether the run had it.
    pub is_on: bool,
    /// The zones with it switched the other way.
    pub zones: Shapes,
}
