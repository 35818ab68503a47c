//! The results of declustering.

use geo_types::Coord;

use super::{Map, Section};

/// One value in one zone, for one code. Its samples are those that have the value and take part, in one order
/// throughout.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declustering {
    /// The value's column.
    pub value: String,
    pub unit: Option<&'static str>,
    pub code: Option<String>,
    pub zone: Option<String>,
    /// The polygons where there are any, else the samples as points; a theme for each method and one for the value.
    pub map: Map,
    /// Each sample's name, place on the map, and value.
    pub ids: Vec<String>,
    pub points: Vec<Coord>,
    pub values: Vec<f64>,
    /// Equal weights first, then each method.
    pub weightings: Vec<Weighting>,
    pub cell_sizes: Option<CellSizes>,
    pub sensitivity: Option<Sensitivity>,
    pub top_cut: Option<TopCut>,
    /// Of a 3D job.
    pub section: Option<Section>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TopCut {
    pub limit: f64,
    /// The samples' values before it.
    pub uncapped: Vec<f64>,
}

/// What one set of weights makes of the samples.
#[derive(Clone, Debug, Default)]
pub(crate) struct Weighting {
    /// How many have any of the weight.
    pub samples: usize,
    /// Such as "Plain", "Polygon" or "Cell".
    pub name: String,
    /// One per sample, at any scale; 0 for a sample that does not count.
    pub weights: Vec<f64>,
    pub mean: f64,
    /// Label and figure, such as ("Variance", "26.9"). The page sets those of one label side by side.
    pub statistics: Vec<(String, String)>,
    pub grade_tonnage: GradeTonnage,
    pub variogram: Variogram,
}

/// One entry per cutoff.
#[derive(Clone, Debug, Default)]
pub(crate) struct GradeTonnage {
    pub cutoffs: Vec<f64>,
    /// The share of the weight at or above the cutoff, from 0 to 1.
    pub shares: Vec<f64>,
    pub grades: Vec<f64>,
    /// Empty where tonnes are not known.
    pub tonnes: Vec<f64>,
}

/// One entry per lag.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variogram {
    pub distances: Vec<f64>,
    pub semivariances: Vec<f64>,
    /// The weighted variance.
    pub sill: f64,
}

/// The search for a cell size.
#[derive(Clone, Debug, Default)]
pub(crate) struct CellSizes {
    /// In rising order.
    pub sizes: Vec<CellSize>,
    /// An index into `sizes`; none if equal weights won or the sizes were averaged.
    pub chosen: Option<usize>,
    /// A sentence on how the size was picked, such as "The size with the lowest mean is taken."
    pub criterion: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CellSize {
    /// The cell's width and height on the map.
    pub size: Coord,
    /// A corner of the first origin's grid.
    pub origin: Coord,
    /// The degrees by which the grid is turned clockwise about that corner.
    pub azimuth: f64,
    pub mean: f64,
    /// The mean from each origin's grid alone.
    pub origin_means: Vec<f64>,
    /// One per sample, at any scale. The slider skips a size that has none.
    pub weights: Vec<f64>,
}

/// How the polygon mean moves with the boundary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sensitivity {
    /// The x axis, such as "Boundary moved outward by (m)".
    pub axis: String,
    /// Distance and mean, in rising order of distance.
    pub means: Vec<(f64, f64)>,
    /// Name and mean of other boundaries, such as ("Convex hull", 3.1).
    pub alternatives: Vec<(String, f64)>,
}
