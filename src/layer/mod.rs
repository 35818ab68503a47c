//! Geometry, typed columns and a CRS definition: what a file holds, in memory.

mod column;
mod lacks;
mod memory;
mod shapes;
mod table;
mod wireframe;

use geo_types::Coord;

pub(crate) use column::{Column, Texts, Value, Values};
pub(crate) use lacks::Lacks;
pub(crate) use shapes::{Kind, Part, Shape, Shapes, bounds};
pub(crate) use table::{Datum, Origin, Table};
pub(crate) use wireframe::Wireframe;

use crate::finding::{Case, Code, Places};
use crate::wording::{counted, some_of};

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

/// Features or a table in memory: a geometry for each row, if there is any, and columns.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub(crate) shapes: Shapes,
    pub(crate) table: Table,
    pub(crate) crs: DeclaredCrs,
    /// The column that names the features, if one was given or has a usual name.
    pub(crate) id_column: Option<usize>,
    /// The height of each feature, NaN where it has none. Empty unless the geometry stores heights.
    pub(crate) heights: Vec<f64>,
}

impl Layer {
    pub(crate) fn len(&self) -> usize {
        self.shapes.len()
    }

    /// What to call a feature: its id, or failing that its row from 1.
    pub(crate) fn id(&self, row: usize) -> String {
        let id = self.id_column.map(|column| self.table.columns[column].values.get(row).to_string());
        id.filter(|id| !id.is_empty()).unwrap_or_else(|| self.table.origin.number(row).to_string())
    }

    /// The first few of some rows, by id.
    pub(crate) fn listed(&self, rows: &[usize]) -> String {
        some_of(rows.iter().map(|&row| self.id(row)))
    }

    /// Some rows as the places of a finding, with their ids and positions.
    pub(crate) fn places(&self, rows: &[usize]) -> Places {
        let at = |&row: &usize| self.shapes.get(row).coords().first().copied().unwrap_or(Coord::from([f64::NAN; 2]));
        let items = rows.iter().map(|&row| self.id(row)).collect();
        Places { items, locations: rows.iter().map(at).collect(), ..self.table.origin.places(None, rows) }
    }

    /// A finding that some samples take no part, and why.
    pub(crate) fn left_out(&self, code: Code, why: &str, rows: &[usize]) -> Case {
        let text = format!("left out {} {why}: {}", counted(rows.len(), "sample"), self.listed(rows));
        code.case(text).at([self.places(rows)])
    }

    /// The given rows, which keep their lines and their numbers.
    pub(crate) fn take(&self, rows: &[usize]) -> Self {
        Self {
            shapes: if self.len() > 0 { self.shapes.take(rows) } else { Shapes::default() },
            table: self.table.take(rows),
            crs: self.crs.clone(),
            id_column: self.id_column,
            heights: rows.iter().filter_map(|&row| self.heights.get(row).copied()).collect(),
        }
    }
}
