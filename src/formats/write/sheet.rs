//! A layer as plain rows and columns, for the formats that have no geometry.

use std::borrow::Cow;

use super::OutputLayer;
use super::geometry::GeometryType;
use super::names;
use crate::finding::Findings;
use crate::layer::{Column, Table, Value, Values};

pub(super) struct Sheet<'a> {
    pub names: Vec<String>,
    pub columns: Vec<Cow<'a, Values>>,
    pub rows: usize,
}

impl<'a> Sheet<'a> {
    pub fn of_table(table: &'a Table) -> Self {
        Self {
            names: table.columns.iter().map(|column| column.name.clone()).collect(),
            columns: table.columns.iter().map(|column| Cow::Borrowed(&column.values)).collect(),
            rows: table.rows(),
        }
    }

    /// The attributes, followed for points by `x`, `y` and `z` unless the attributes already hold just those.
    pub fn of_layer(layer: &OutputLayer<'a>, findings: &mut Findings) -> Self {
        let mut sheet = Self { rows: layer.shapes.len(), ..Self::of_table(layer.table) };
        let mut axes = coordinates(layer);
        axes.retain(|(name, numbers)| !layer.table.columns.iter().any(|column| repeats(column, name, numbers)));
        let added: Vec<&str> = axes.iter().map(|(name, _)| *name).collect();
        sheet.names = names::fit(&layer.table.columns, &added, usize::MAX, findings);
        for (name, numbers) in axes {
            sheet.names.push(name.into());
            sheet.columns.push(Cow::Owned(Values::Real(numbers)));
        }
        sheet
    }
}

fn coordinates(layer: &OutputLayer<'_>) -> Vec<(&'static str, Vec<f64>)> {
    if layer.geometry_type() != Some(GeometryType::Point) {
        return Vec::new();
    }
    let points = layer.shapes.iter().map(|shape| shape.coords().first().map_or((f64::NAN, f64::NAN), |at| at.x_y()));
    let (x, y) = points.unzip();
    let z = (!layer.heights.is_empty()).then(|| ("z", layer.heights.to_vec()));
    [("x", x), ("y", y)].into_iter().chain(z).collect()
}

fn repeats(column: &Column, name: &str, numbers: &[f64]) -> bool {
    let agrees = |(row, &number): (usize, &f64)| match column.values.get(row) {
        // A row without a place may still hold one of its two coordinates.
        _ if number.is_nan() => true,
        Value::Real(cell) => cell == number,
        Value::Integer(cell) => cell as f64 == number,
        _ => false,
    };
    column.name == name && numbers.iter().enumerate().all(agrees)
}
