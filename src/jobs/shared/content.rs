//! A product on its way to a file, or to a layer in memory.

use super::Job;
use crate::crs::Wkt;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::layer::{Column, DeclaredCrs, Kind, Layer, Shapes, Table, Values};
use crate::study::{Export, Plane};
use crate::wording::{counted, some_of};

/// `style` is the column that colours the features.
pub(crate) enum Content<'a> {
    /// In the working plane.
    Layer {
        export: Export<'a>,
        table: Table,
        style: Option<String>,
    },
    /// In the samples' own coordinates, as the samples with new columns are. `heights` may be empty.
    Samples {
        shapes: Shapes,
        heights: Vec<f64>,
        table: Table,
        style: String,
    },
    Table(Table),
    Text(String),
}

impl Content<'_> {
    /// In the output's coordinate system.
    pub fn into_layer(self, plane: &Plane, findings: &mut Findings) -> Result<Layer> {
        let (mut layer, has_crs) = (Layer::new("the result"), !matches!(self, Self::Table(_)));
        let (shapes, table) = match self {
            Self::Layer { export, table, .. } => (plane.export(export, findings)?.into_owned(), table),
            Self::Samples { shapes, heights, table, .. } => {
                layer.heights = heights;
                (plane.export_samples(shapes, findings)?, table)
            }
            Self::Table(table) => (Shapes::default(), table),
            Self::Text(_) => return Err(Error::internal("a text is no layer")),
        };
        let lost: Vec<usize> = (1..).zip(shapes.iter()).filter(|it| it.1.is_null()).map(|it| it.0).collect();
        if shapes.has(Kind::Polygon) && !lost.is_empty() {
            let (polygons, rows) = (counted(lost.len(), "polygon"), some_of(&lost));
            let text = format!("{polygons} too thin for the coordinates to show came without geometry, in rows {rows}");
            findings.add(Code::ThinPolygons.case(text).items(lost));
        }
        (layer.shapes, layer.table.columns) = (shapes, table.columns);
        layer.table.origin.traced_rows = table.origin.traced_rows;
        let crs = plane.output_crs().filter(|_| has_crs);
        layer.crs = crs.and_then(|crs| crs.wkt(Wkt::Iso)).map_or(DeclaredCrs::Unknown, DeclaredCrs::Definition);
        Ok(layer)
    }
}

/// A result in the working plane that makes both a layer and a map.
pub(crate) struct Drawing {
    pub shapes: Shapes,
    /// The zone of each feature.
    pub zone_of: Vec<usize>,
    pub columns: Vec<Column>,
    /// The column that colours the features.
    pub style: &'static str,
}

impl Drawing {
    pub fn into_content(self, job: &Job) -> Content<'static> {
        let table = Table::new(job.zone_column(self.zone_of).into_iter().chain(self.columns).collect());
        Content::Layer { export: self.shapes.into(), table, style: Some(self.style.into()) }
    }
}

/// The rows' numbers in their file, from 1.
pub(crate) fn sample_numbers(name: &str, layer: &Layer, rows: &[Option<usize>]) -> Column {
    let numbers = rows.iter().map(|row| row.map(|row| layer.table.origin.number(row) as i64));
    Column::new(name, Values::Integer(numbers.collect()))
}

/// The rows' ids, or their numbers if there are none. Whole numbers stay numbers, so that they join.
pub(crate) fn ids(name: &str, layer: &Layer, rows: &[Option<usize>]) -> Column {
    let values = match layer.id_column.map(|column| &layer.table.columns[column].values) {
        None => return sample_numbers(name, layer, rows),
        Some(Values::Integer(ids)) => Values::Integer(rows.iter().map(|&row| ids[row?]).collect()),
        Some(_) => Values::Text(rows.iter().map(|row| row.map(|row| layer.id(row))).collect()),
    };
    Column::new(name, values)
}
