//! What the user has said about rain records.

use super::DateFormat;
use crate::declare::settings;
use crate::error::{Error, Result};
use crate::finding::setting;
use crate::formats::read::{Condition, Input, ReadOptions};

settings! {
    /// Where the gauges' readings are, and how to read them.
    pub struct Records {
        /// A table with a column per gauge or a row per reading, or a folder with a file per gauge; may be repeated.
        pub series: Vec<Input>,
        /// The column of readings; with no `series`, a column of the gauges to average.
        pub value: Option<String>,
        /// The column of times; or those of the date and the clock; or of the year, month, day, hour and minute.
        pub time: Vec<String>,
        /// How dates are written: dmy, mdy, ymd, excel, or a pattern such as %d/%m/%Y.
        pub date_format: Option<String>,
        /// The column that names the gauge in a table with a row per reading.
        pub series_id: Option<String>,
        /// The sheet or layer that holds the readings.
        pub series_layer: Option<String>,
        /// The line that names the readings' columns; 0 if none does.
        pub series_header_line: Option<u32>,
        /// Add an empty row for each time step that no table has.
        pub every_step: bool,
        /// Take negative readings as real, as for temperatures; codes such as -999 stay missing.
        pub allow_negative: bool,
    }
}

impl Records {
    /// The columns that these settings name.
    pub(super) fn columns(&self) -> impl Iterator<Item = &String> {
        self.time.iter().chain(&self.series_id).chain(&self.value)
    }
}

pub(crate) struct Options<'a> {
    pub records: &'a Records,
    pub nodata: &'a [String],
    pub conditions: &'a [Condition],
    /// What holds for every file of the run.
    pub reading: ReadOptions,
}

impl Options<'_> {
    pub(super) fn date_format(&self) -> Result<DateFormat> {
        let format = self.records.date_format.as_deref().map(str::parse).transpose();
        Ok(format.map_err(|complaint: String| Error::usage(complaint).at(setting("date_format")))?.unwrap_or_default())
    }
}
