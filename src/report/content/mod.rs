//! What a page shows: plain data, with NaN for a missing number.

mod declustering;
mod drillholes;
mod map;
mod pattern;
mod rainfall;
mod section;
mod trial;

pub(crate) use declustering::{
    CellSize, CellSizes, Declustering, GradeTonnage, Sensitivity, TopCut, Variogram, Weighting,
};
pub(crate) use drillholes::Drillholes;
pub(crate) use map::{Frame, Map, Theme, ThemeKind};
pub(crate) use pattern::{Envelope, Pattern};
pub(crate) use rainfall::{
    AnnualMaxima, Catchment, FloodStudy, Gauge, GaugeWeight, Heights, Rainfall, Validation, YearOfMaxima,
};
pub(crate) use section::Section;
pub(crate) use trial::{Guard, Measured, Offer, Trial};

use super::figures::Terms;
pub(crate) use crate::jobs::shared::Listing as Input;

/// What every page says of its run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    /// Such as "Thiessen polygons".
    pub title: String,
    pub terms: Terms,
    /// The result in two or three sentences.
    pub answer: Vec<String>,
    /// The gravest first. These and the notes name no flag or folder.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The main figures, each table with its title.
    pub tables: Vec<(&'static str, TextTable)>,
    /// Label and text of what holds for the whole run.
    pub facts: Vec<(String, String)>,
    pub method: Method,
    pub provenance: Provenance,
}

/// What this run did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Method {
    /// Sentences, which explain the symbols of the formulas.
    pub steps: Vec<String>,
    pub formulas: Vec<&'static str>,
    pub assumptions: Vec<String>,
    pub sources: Vec<&'static str>,
}

/// Enough to repeat a run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The command line as typed, one argument each, without the program's name. Empty if there was none.
    pub arguments: Vec<String>,
    pub inputs: Vec<Input>,
    /// The path and SHA-256 of each file that was read.
    pub checksums: Vec<(String, String)>,
    /// Label and text: each input's CRS, the working and output CRS, and the transformations.
    pub coordinate_systems: Vec<(String, String)>,
    /// Flag and value of every option in force, defaults included.
    pub options: Vec<(String, String)>,
    /// The code and wording of each warning, as the program gave it.
    pub warnings: Vec<(String, String)>,
}

/// Cells that are already formatted. Columns of numbers are aligned on the right.
#[derive(Clone, Debug, Default)]
pub(crate) struct TextTable {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// How many of the first columns name the row. They are text, even if a zone is called 1100.
    pub names: usize,
}

impl TextTable {
    pub fn new<const N: usize>(headings: [&str; N], rows: Vec<Vec<String>>, names: usize) -> Self {
        Self { headings: headings.map(String::from).into(), rows, names }
    }

    /// Drops the columns that have only dashes, which stand for no figure.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (self.names..self.headings.len()).rev() {
            if self.rows.iter().all(|row| row[column] == "–") {
                self.rows.iter_mut().chain([&mut self.headings]).for_each(|row| _ = row.remove(column));
            }
        }
        self
    }
}
