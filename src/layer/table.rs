//! Attributes, stored by column.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Column, Value};
use crate::finding::Places;
use crate::wording::some_of;

/// The EPSG codes of a datum's longitude and latitude, and of its map grid's zone 0; and the zone, if one is named.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Datum {
    pub geographic: u32,
    pub zone_zero: u32,
    pub zone: Option<u32>,
}

/// Where a table came from, for messages.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The file as the user typed it.
    pub file: String,
    /// The layer or sheet, where a file can hold several.
    pub layer: Option<String>,
    /// The line of each row in a text file or sheet. Empty where rows are features.
    pub lines: Vec<u32>,
    /// The number of each row in the file, from 1. Empty where every row is there.
    pub numbers: Vec<u32>,
    /// The decimal mark that the file was found to use, for numbers inside text such as "<0,01".
    pub decimal_mark: Option<char>,
    /// The headings of the columns that the coordinates were taken from.
    pub x_heading: Option<String>,
    pub y_heading: Option<String>,
    /// The datum and zone that the file's own heading gives.
    pub datum: Option<Datum>,
    /// Each column's name and unit, where a row of the file's heading gives them.
    pub units: Vec<(String, String)>,
    /// The name in the file and the new name of each column that was renamed to be distinct.
    pub renamed: Vec<(String, String)>,
    /// The lines above and below the table, where they are asked for. Tabs part the cells of a sheet.
    pub legend: Vec<String>,
    /// In a drawing, the column that tells which outlines may be holes in each other.
    pub outline_sets: Option<usize>,
    /// If so, `file` is only a name.
    pub is_in_memory: bool,
    /// Whether a result that is joined to this table is to have `traced_rows`.
    pub is_traced: bool,
    /// In such a result, the row of the input that each row repeats, from 0.
    pub traced_rows: Option<Vec<usize>>,
}

impl Origin {
    /// Its file and layer alone, unless it has none.
    pub fn on_disk(&self) -> Option<Self> {
        (!self.is_in_memory).then(|| Self { file: self.file.clone(), layer: self.layer.clone(), ..Self::default() })
    }

    /// A row's number in the file, from 1.
    pub fn number(&self, row: usize) -> usize {
        self.numbers.get(row).map_or(row + 1, |&number| number as usize)
    }

    /// A column's name, and then its unit if the file gives that apart.
    pub fn heading(&self, name: &str) -> String {
        self.units.iter().find(|it| it.0 == name).map_or(name.into(), |(_, unit)| format!("{name} ({unit})"))
    }

    /// Such as `assays.csv, column "au", "cu"`.
    pub fn of_columns(&self, names: &[&str]) -> String {
        format!("{}, column {}", self.file, some_of(names.iter().map(|name| format!("{name:?}"))))
    }

    /// Some rows, or their cells in one column, as the places of a finding.
    pub fn places(&self, column: Option<&str>, rows: &[usize]) -> Places {
        let mut places =
            Places { file: Some(self.file.clone()), column: column.map(String::from), ..Places::default() };
        match self.lines.is_empty() {
            true => places.features = rows.iter().map(|&row| self.number(row) as u32).collect(),
            false => places.lines = rows.iter().map(|&row| self.lines[row]).collect(),
        }
        places
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub columns: Vec<Column>,
    pub origin: Origin,
}

fn folded(name: &str) -> String {
    name.trim().to_lowercase()
}

impl Table {
    pub fn new(columns: Vec<Column>) -> Self {
        Self { columns, origin: Origin::default() }
    }

    /// Zero for a table without columns; a layer's length is that of its shapes.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    /// The column of this name, without regard to case or surrounding spaces. An exact match wins.
    pub fn find(&self, name: &str) -> Option<usize> {
        let wanted = folded(name);
        let exact = |name: &str| self.columns.iter().position(|column| column.name == name);
        let as_in_file = || exact(&self.origin.renamed.iter().find(|it| it.0 == name)?.1);
        exact(name)
            .or_else(as_in_file)
            .or_else(|| self.columns.iter().position(|column| folded(&column.name) == wanted))
    }

    /// A cell as text, without the spaces round it.
    pub fn text(&self, column: usize, row: usize) -> Cow<'_, str> {
        match self.columns[column].values.get(row) {
            Value::Text(text) => text.trim().into(),
            other => other.to_string().into(),
        }
    }

    /// The given rows, which keep their lines and their numbers.
    pub fn take(&self, rows: &[usize]) -> Self {
        let lines = rows.iter().filter_map(|&row| self.origin.lines.get(row).copied()).collect();
        let numbers = rows.iter().map(|&row| self.origin.number(row) as u32).collect();
        Self { origin: Origin { lines, numbers, ..self.origin.clone() }, ..self.joined(rows, Vec::new()) }
    }

    /// The columns' names as a phrase for a message.
    pub fn listing(&self) -> String {
        let names: Vec<String> = self.columns.iter().map(|column| format!("{:?}", column.name)).collect();
        if names.is_empty() { "it has no columns".into() } else { format!("its columns are {}", names.join(", ")) }
    }

    /// Such as `line 14`.
    pub fn line_name(&self, row: usize) -> String {
        match self.origin.lines.get(row) {
            Some(line) => format!("line {line}"),
            None => format!("feature {}", self.origin.number(row)),
        }
    }

    /// Such as `collars.csv, line 14`.
    pub fn row_place(&self, row: usize) -> String {
        format!("{}, {}", self.origin.file, self.line_name(row))
    }

    /// Such as `collars.csv, line 14, column "Easting"`.
    pub fn cell_place(&self, row: usize, column: usize) -> String {
        format!("{}, column {:?}", self.row_place(row), self.columns[column].name)
    }

    /// The given rows, followed by our own columns. An input column whose name clashes becomes `src_NAME`.
    pub fn joined(&self, rows: &[usize], ours: Vec<Column>) -> Table {
        let reserved: FxHashSet<String> = ours.iter().map(|column| folded(&column.name)).collect();
        let mut taken: FxHashSet<String> = self.columns.iter().map(|column| folded(&column.name)).collect();
        taken.extend(reserved.iter().cloned());
        let mut columns: Vec<Column> =
            self.columns.par_iter().map(|column| Column::new(&column.name, column.values.take(rows))).collect();
        for column in columns.iter_mut().filter(|column| reserved.contains(&folded(&column.name))) {
            while !taken.insert(folded(&column.name)) {
                column.name.insert_str(0, "src_");
            }
        }
        columns.extend(ours);
        let traced_rows = self.origin.is_traced.then(|| rows.iter().map(|&row| self.origin.number(row) - 1).collect());
        Table { columns, origin: Origin { traced_rows, ..Origin::default() } }
    }
}
