//! Geometry, typed columns and a CRS definition: what a file holds, in memory.

mod column;
mod shapes;
mod table;

pub(crate) use column::{Column, Texts, Value, Values};
pub(crate) use shapes::{Kind, Part, Shape, Shapes, bounds};
pub(crate) use table::{Origin, Table};

/// What a file says about its coordinate system.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum DeclaredCrs {
    #[default]
    Unknown,
    /// Anything that PROJ parses.
    Definition(String),
    /// Columns named longitude and latitude, or GeoJSON without `crs`: WGS 84 if the numbers fit.
    AssumedLonLat,
}

/// One shape and one table row per feature.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layer {
    pub shapes: Shapes,
    pub table: Table,
    pub crs: DeclaredCrs,
    /// The column that names the features, if one was given or has a usual name.
    pub id_column: Option<usize>,
    /// The height of each feature, NaN where it has none. Empty unless the geometry stores heights.
    pub heights: Vec<f64>,
}

impl Layer {
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// What to call a feature: its id, or failing that its row from 1.
    pub fn id(&self, row: usize) -> String {
        let id = self.id_column.map(|column| self.table.columns[column].values.get(row).to_string());
        id.filter(|id| !id.is_empty()).unwrap_or_else(|| (row + 1).to_string())
    }
}
