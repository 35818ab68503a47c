//! Writing layers, tables and other files so that each appears whole or not at all.
//!
//! [`Outputs`] is the way in. It applies the rules on overwriting, has a writer fill a hidden folder beside the
//! destination, and moves everything into place at the end.

#[cfg(feature = "python")]
mod arrow;
mod chunks;
mod classes;
mod commit;
mod delimited;
mod dxf;
mod format;
mod geoeas;
mod geojson;
mod geometry;
mod geopackage;
mod inputs;
mod kml;
mod names;
mod outputs;
#[cfg(feature = "parquet")]
mod parquet;
mod rules;
mod shapefile;
mod sheet;
mod staging;
mod style;
mod table_crs;
#[cfg(test)]
mod tests;
mod wkb;
mod xlsx;
mod xml;

use crate::crs::Crs;
use crate::finding::{Code, Findings};
use crate::layer::{Shapes, Table, Values};
#[cfg(feature = "python")]
pub(crate) use arrow::{column_to_arrow, geometry_to_arrow};
pub(crate) use format::{holds_shapes, is_kml, needs_wgs84};
pub(crate) use inputs::same_file;
pub(crate) use outputs::Outputs;
#[cfg(feature = "cli")]
pub(crate) use outputs::tidy;

/// Features to write: one shape and one table row each.
#[derive(Clone, Copy)]
pub(crate) struct OutputLayer<'a> {
    /// The layer or sheet. By default it is named after the file.
    pub name: Option<&'a str>,
    pub shapes: &'a Shapes,
    pub table: &'a Table,
    /// `None` on a local grid.
    pub crs: Option<&'a Crs>,
    /// The numeric column by which QGIS colours the features.
    pub style: Option<&'a str>,
    /// The column that names the features, where a format shows names.
    pub id: Option<usize>,
    /// For points in three dimensions, the height of each feature. Otherwise empty.
    pub heights: &'a [f64],
}

impl OutputLayer<'_> {
    /// A feature's id, or failing that its row from 1.
    fn label(&self, row: usize) -> String {
        let id = self.id.map(|column| self.table.columns[column].values.get(row).to_string());
        id.filter(|id| !id.is_empty()).unwrap_or_else(|| (row + 1).to_string())
    }

    /// For the formats that have no way to spell infinity.
    fn warn_of_infinities(&self, findings: &mut Findings) {
        for column in &self.table.columns {
            if matches!(&column.values, Values::Real(cells) if cells.iter().any(|cell| cell.is_infinite())) {
                let text = format!("infinite values in {:?} are written as empty", column.name);
                findings.add(Code::ValuesChanged.case(text).column(&column.name));
            }
        }
    }
}
