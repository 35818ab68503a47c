//! The layers of a map.

use geo_types::Coord;

use super::Offer;
use crate::layer::Shapes;
use crate::report::figures::labelled;

/// What a map's coordinates are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Frame {
    /// Metres. Dividing by `metres_per_unit` gives the coordinates of the CRS that the map names.
    Projected { metres_per_unit: f64 },
    /// The units of a local grid.
    #[default]
    Grid,
    /// Longitude and latitude, densified and split at 180 degrees. Drawn on an equal-area world map.
    Globe,
}

/// Everything on a map, in one frame. Any layer may be empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Map {
    pub title: String,
    /// Such as the samples' file name.
    pub subtitle: String,
    /// The name of the coordinate system. Empty on a local grid.
    pub crs: String,
    pub frame: Frame,
    /// The result: polygons, lines or points, which the themes colour.
    pub features: Shapes,
    /// A sample's polygon is split into several features, so their weights are not the samples'.
    pub is_split: bool,
    /// What to call each feature. If empty, they are numbered from 1.
    pub ids: Vec<String>,
    /// Where each feature's sample lies, NaN if nowhere. Empty unless each feature is the polygon of a point.
    pub sites: Vec<Coord>,
    /// The first colours a picture; a page offers them all, and lists them on hover.
    pub themes: Vec<Theme>,
    /// The zones' names, in the order of `boundary`. Empty without zones.
    pub zones: Vec<String>,
    /// The zone of each feature. Empty without zones.
    pub zone_of: Vec<usize>,
    /// Every sample, with or without a feature, drawn on top. Empty where the features are the samples.
    pub samples: Shapes,
    /// One shape per zone, or one for the domain.
    pub boundary: Shapes,
    pub barriers: Shapes,
    /// Ground that belongs to no sample.
    pub unassigned: Shapes,
    /// What the legend calls a sample and a zone, if not that.
    pub sample_name: Option<&'static str>,
    pub zone_name: Option<&'static str>,
    /// None on a map that has no weights to try changes on.
    pub trial: Option<Offer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ThemeKind {
    /// Shares that sum to 1 in each zone. A page also charts them in order.
    Weight,
    /// The user's measured quantity.
    Value,
    /// Anything else, such as an area, a length or a level.
    Measure,
}

/// One number per feature.
#[derive(Clone, Debug)]
pub(crate) struct Theme {
    pub name: String,
    pub kind: ThemeKind,
    pub values: Vec<f64>,
    /// Where the values stand for classes, the name of each from 0. Otherwise empty.
    pub names: Vec<String>,
}

impl Theme {
    pub fn weight(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self { name: name.into(), kind: ThemeKind::Weight, values: values.into_iter().collect(), names: Vec::new() }
    }

    pub fn value(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self { kind: ThemeKind::Value, ..Self::weight(name, values) }
    }

    /// The first of the named classes is drawn darkest.
    pub fn classes(name: impl Into<String>, names: &[String], classes: &[usize]) -> Self {
        let ranks = classes.iter().map(|class| (names.len() - 1 - class) as f64);
        Self { names: names.iter().rev().cloned().collect(), ..Self::measure(name, ranks) }
    }

    /// Adds the unit to its name.
    pub fn of(self, unit: Option<&str>) -> Self {
        Self { name: labelled(&self.name, unit), ..self }
    }

    pub fn measure(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self { kind: ThemeKind::Measure, ..Self::weight(name, values) }
    }
}
