//! The settings of the composite job.

use std::path::PathBuf;

use super::{Columns, Dips};
use crate::declare::settings;
use crate::error::Result;
use crate::finding::say;
use crate::formats::read::{KeepText, ReadOptions};
use crate::jobs::shared::{Bounded, Needs, Task, needs, positive, refuse};
use crate::jobs::{Common, Input, Length};

settings! {
    /// What to composite, and how. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// Its `samples` are the collars. Its `conditions` are about the assays.
        pub common: Common,
        /// One row per interval, with its hole, depths and grades.
        pub assays: Input,
        /// One row per station, with its hole, depth, azimuth and dip [default: the collars' direction, or vertical].
        pub surveys: Option<Input>,
        /// A grade to composite; may be repeated.
        pub value: Vec<String>,
        /// Make runs of this length [default: one composite per hole].
        pub length: Option<Length>,
        /// Leave out composites with less than this length assayed.
        pub min_length: Option<Length>,
        /// Which sign of dip points down [default: the commoner one].
        pub dips: Option<Dips>,
        /// The unit of depths and elevations, such as m or ft [default: that of the collars' CRS].
        pub depth_unit: Option<String>,
        /// Columns whose names are unusual.
        pub columns: Columns,
        /// The assays' layer or sheet.
        pub assays_layer: Option<String>,
        /// The surveys' layer or sheet.
        pub surveys_layer: Option<String>,
    }
}

impl Settings {
    /// The defaults, for this grade in these tables.
    pub fn new(collars: impl Into<Input>, assays: impl Into<Input>, value: &str) -> Self {
        Self { common: Common::of(collars), assays: assays.into(), value: vec![value.into()], ..Self::default() }
    }

    pub(super) fn needs(&self) -> Result<Needs> {
        positive!(self: length, min_length)?;
        needs!(self: surveys_layer => surveys)?;
        let (columns, is_unsurveyed) = (&self.columns, self.surveys.is_none());
        refuse([
            (self.value.is_empty(), say!("name a grade with `value`")),
            (is_unsurveyed && columns.survey_hole.is_some(), say!("`survey_hole` needs `surveys`")),
            (is_unsurveyed && columns.depth.is_some(), say!("`depth` needs `surveys`")),
        ])?;
        let named = columns.z.iter().chain(columns.dip.iter().filter(|_| is_unsurveyed));
        Ok(Needs { bounded: Bounded::Never, all_rows: true, ..Needs::default() }.with_columns(named))
    }

    /// For the assays or the surveys, whose layer the setting `name` gives.
    pub(super) fn for_table(&self, layer: &Option<String>, name: &'static str) -> ReadOptions {
        let holes = [&self.id, &self.columns.hole, &self.columns.survey_hole].into_iter().flatten();
        let keep_text = KeepText::Named(holes.chain(self.conditions.iter().map(|it| &it.column)).cloned().collect());
        ReadOptions { layer: layer.clone(), layer_setting: Some(name), keep_text, ..self.for_other_files() }
    }
}

impl Task for Settings {
    fn further_files(&self) -> Vec<PathBuf> {
        [&self.assays].into_iter().chain(&self.surveys).filter_map(Input::path).map(PathBuf::from).collect()
    }
}
