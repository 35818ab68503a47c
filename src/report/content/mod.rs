//! What a page shows: plain data, with NaN for a missing number.

mod declustering;
mod map;
mod pattern;
mod rainfall;

pub(crate) use declustering::{CellSize, CellSizes, Declustering, GradeTonnage, Sensitivity, Variogram, Weighting};
pub(crate) use map::{Frame, Map, Theme, ThemeKind};
pub(crate) use pattern::{Envelope, Pattern};
pub(crate) use rainfall::{
    AnnualMaxima, Catchment, FloodStudy, Gauge, GaugeWeight, Heights, Rainfall, Validation, YearOfMaxima,
};

pub(crate) use crate::jobs::shared::Listing as Input;

/// What every page says of its run: enough to repeat it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    /// Such as "Thiessen polygons".
    pub title: String,
    /// The command line as typed, one argument each, without the program's name. Empty if there was none.
    pub arguments: Vec<String>,
    pub inputs: Vec<Input>,
    /// Label and text: each input's CRS, the working and output CRS, and the transformations.
    pub coordinate_systems: Vec<(String, String)>,
    /// Flag and value of every option in force, defaults included.
    pub options: Vec<(String, String)>,
    pub warnings: Vec<String>,
    /// The table that the command prints.
    pub summary: TextTable,
    /// It has no rows unless classes were asked for.
    pub classes: TextTable,
    /// The sentences that the command prints beside its table.
    pub notes: Vec<String>,
}

/// Cells that are already formatted. Columns of numbers are aligned on the right.
#[derive(Clone, Debug, Default)]
pub(crate) struct TextTable {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}
