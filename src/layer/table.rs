//! Attributes, stored by column.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Column;
use crate::error::{Error, Result};

/// Where a table came from, for messages.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The file as the user typed it.
    pub file: String,
    /// The layer or sheet, where a file can hold several.
    pub layer: Option<String>,
    /// The line of each row in a text file or sheet. Empty where rows are features.
    pub lines: Vec<u32>,
    /// The decimal mark that the file was found to use, for numbers inside text such as "<0,01".
    pub decimal_mark: Option<char>,
    /// The heading of the column that the x coordinates were taken from.
    pub x_heading: Option<String>,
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
        let exact = self.columns.iter().position(|column| column.name == name);
        exact.or_else(|| self.columns.iter().position(|column| folded(&column.name) == wanted))
    }

    /// As [`Table::find`], with an error that lists the columns.
    pub fn require(&self, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| {
            Error::input(format!("there is no column {name:?}")).at(&self.origin.file).advice(self.listing())
        })
    }

    /// The columns' names as a phrase for a message.
    pub fn listing(&self) -> String {
        let names: Vec<String> = self.columns.iter().map(|column| format!("{:?}", column.name)).collect();
        if names.is_empty() { "it has no columns".into() } else { format!("its columns are {}", names.join(", ")) }
    }

    /// Such as `collars.csv, line 14`.
    pub fn row_place(&self, row: usize) -> String {
        match self.origin.lines.get(row) {
            Some(line) => format!("{}, line {line}", self.origin.file),
            None => format!("{}, feature {}", self.origin.file, row + 1),
        }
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
        Table::new(columns)
    }
}
