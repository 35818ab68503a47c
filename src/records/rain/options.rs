//! What the user has said about rain records.

use super::time::{DAY, Step, seconds_of_clock};
use super::{DateFormat, Publisher};
use crate::declare::{choice, settings};
use crate::error::{Error, Result};
use crate::finding::{say, setting};
use crate::formats::read::{Condition, Input, ReadOptions, screens_codes};

choice! {
    /// What the numbers in a record are.
    pub enum ReadingKind {
        /// The rain of each step.
        Amounts = "amounts",
        /// Running totals, which may start again.
        Cumulative = "cumulative",
        /// A row for each tip of a bucket, or for each wet step; it is dry in between.
        Tips = "tips",
    }
}

choice! {
    /// Which end of its interval a reading's time is.
    pub enum Stamps {
        /// The rain fell after it.
        Start = "start",
        /// The rain fell before it.
        End = "end",
    }
}

choice! {
    /// What to do with different readings for one gauge and time.
    #[derive(Default)]
    pub enum Conflicts {
        /// Stop, and say where they are.
        #[default]
        Error = "error",
        /// Take the one that is read first.
        First = "first",
        /// Take the one that is read last.
        Last = "last",
        /// Take their mean.
        Mean = "mean",
    }
}

choice! {
    /// The unit of depths of rain.
    pub enum DepthUnit {
        /// Millimetres.
        Millimetres = "mm",
        /// Inches.
        Inches = "in" | "inch" | "inches",
    }
}

settings! {
    /// Where the gauges' readings are, and how to read them.
    pub struct Records {
        /// A table with a column per gauge or a row per reading, or a folder or zip of downloads; may be repeated.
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
        /// The publisher's layout, with its columns, unit, codes and flags [default: recognised].
        pub source: Option<Publisher>,
        /// Multiply the readings by this, such as 0.1 for tenths of a millimetre.
        pub scale: Option<f64>,
        /// The unit of the readings, after `scale`.
        pub unit: Option<DepthUnit>,
        /// A mark of a trace of rain, which counts as zero; may be repeated.
        pub trace: Vec<String>,
        /// What the numbers are [default: amounts].
        pub readings: Option<ReadingKind>,
        /// Sum each gauge to this step, such as 15min, 1h, 1d or 1month. Rows carry the start of the step.
        pub step: Option<String>,
        /// Which end of its interval a reading's time is [default: start, or as its publisher has it].
        pub stamps: Option<Stamps>,
        /// The time at which a rain day begins, such as 09:00.
        pub day_start: Option<String>,
        /// The column that says how many steps a reading covers.
        pub accumulated: Option<String>,
        /// What to do with different readings for one gauge and time.
        pub conflicts: Conflicts,
    }
}

impl Records {
    /// The columns that these settings name.
    pub(super) fn columns(&self) -> impl Iterator<Item = &String> {
        self.time.iter().chain(&self.series_id).chain(&self.value).chain(&self.accumulated)
    }

    /// Refuses settings that cannot be read, before any file is.
    pub(crate) fn check(&self) -> Result<()> {
        if self.accumulated.is_some() && self.readings.is_some_and(|kind| kind != ReadingKind::Amounts) {
            return Err(Error::usage(say!("`accumulated` needs `readings=amounts`")));
        }
        self.step().and(self.day_start()).map(drop)
    }

    pub(super) fn step(&self) -> Result<Option<Step>> {
        let step = self.step.as_deref().map(|text| {
            Step::parse(text).ok_or_else(|| {
                Error::usage(say!("`step` must be a whole number with min, h, d, month or year, such as 15min or 1d"))
            })
        });
        step.transpose()
    }

    /// In seconds from midnight.
    pub(super) fn day_start(&self) -> Result<i64> {
        let seconds = self.day_start.as_deref().map_or(Some(0), seconds_of_clock).filter(|&seconds| seconds < DAY);
        seconds.ok_or_else(|| Error::usage(say!("`day_start` must be a time of day, such as 09:00")))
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

    /// Whether codes are looked for, as they are unless the mark `none` is given.
    pub(crate) fn screens_codes(&self) -> bool {
        screens_codes(self.nodata)
    }
}
