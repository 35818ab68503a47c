//! A result of points or lines, on its way to a layer, a picture and a report.

use super::{Job, Output, OutputArgs, ReportArgs, Summary};
use crate::cli::Console;
use crate::error::Result;
use crate::layer::{Column, Layer, Shapes, Table, Values};
use crate::report::{Map, Theme};

/// A result in the working plane.
pub(in crate::cli) struct Drawing {
    pub title: String,
    pub shapes: Shapes,
    /// The zone of each feature.
    pub zone_of: Vec<usize>,
    pub columns: Vec<Column>,
    /// The column that colours the features.
    pub style: &'static str,
}

impl Drawing {
    fn map(self, job: &Job) -> Map {
        let theme = |column: &Column| match &column.values {
            Values::Real(values) => Some(Theme::measure(&column.name, values.iter().copied())),
            _ => None,
        };
        let mut themes: Vec<Theme> = self.columns.iter().filter_map(theme).collect();
        themes.sort_by_key(|theme| theme.name != self.style);
        let base = job.base_map();
        let zone_of = if base.zones.is_empty() { Vec::new() } else { self.zone_of };
        Map { title: self.title, features: self.shapes, themes, zone_of, ..base }
    }
}

/// Writes whatever was asked for, and prints the summary.
pub(in crate::cli) fn finish(
    (destination, report): (&OutputArgs, &ReportArgs),
    drawing: impl Fn() -> Drawing,
    (job, summary): (&Job, &Summary),
    mut output: Output,
    console: &mut Console,
) -> Result<()> {
    console.stage("Writing", 65);
    output.map_and_report(report, (job, summary), || drawing().map(job), console)?;
    if let Some(path) = destination.data() {
        let Drawing { shapes, zone_of, mut columns, style, .. } = drawing();
        if job.study.zones.iter().any(|zone| zone.name.is_some()) {
            columns.insert(
                0,
                Column::texts("zone", zone_of.iter().filter_map(|&zone| job.study.zones[zone].name.as_deref())),
            );
        }
        output.layer(path, &job.study.plane, shapes, &Table::new(columns), Some(style), console)?;
    }
    output.commit(console)?;
    console.finish(summary)
}

pub(in crate::cli) fn row_numbers(name: &str, rows: &[Option<usize>]) -> Column {
    Column::new(name, Values::Integer(rows.iter().map(|row| row.map(|row| row as i64 + 1)).collect()))
}

/// The rows' ids, or their numbers from 1 if there are none. Whole numbers stay numbers, so that they join.
pub(in crate::cli) fn ids(name: &str, layer: &Layer, rows: &[Option<usize>]) -> Column {
    let values = match layer.id_column.map(|column| &layer.table.columns[column].values) {
        None => return row_numbers(name, rows),
        Some(Values::Integer(ids)) => Values::Integer(rows.iter().map(|&row| ids[row?]).collect()),
        Some(_) => Values::Text(rows.iter().map(|row| row.map(|row| layer.id(row))).collect()),
    };
    Column::new(name, values)
}
