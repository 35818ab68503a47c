//! The settings of the assign job.

use std::path::PathBuf;

use crate::declare::settings;
use crate::error::Result;
use crate::finding::Findings;
use crate::formats::read::{ReadOptions, read_samples};
use crate::jobs::shared::Task;
use crate::jobs::{Common, Input, Length};
use crate::layer::Layer;

settings! {
    /// What to assign to what. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// Its `samples` are the targets. Its `id` and `conditions` are about the samples in `to`.
        pub common: Common,
        /// The samples to assign them to.
        pub to: Input,
        /// How many of the nearest samples to find for each target.
        pub count: u32 = 1,
        /// The farthest that a sample may be.
        pub radius: Option<Length>,
        /// A quantity to copy from the samples; those that lack it are passed over.
        pub value: Option<String>,
        /// The samples' layer or sheet.
        pub to_layer: Option<String>,
        /// The samples' CRS [default: their file's, or else the targets'].
        pub to_crs: Option<String>,
        /// The samples' column of eastings or longitudes.
        pub to_x: Option<String>,
        /// The samples' column of northings or latitudes.
        pub to_y: Option<String>,
    }
}

impl Settings {
    /// The defaults, for assigning these targets to these samples.
    pub fn new(targets: impl Into<Input>, to: impl Into<Input>) -> Self {
        Self { common: Common::of(targets), to: to.into(), ..Self::default() }
    }

    /// Samples whose coordinate columns are not found by themselves may have those named for the targets.
    pub(super) fn read_to(&self, findings: &mut Findings) -> Result<Layer> {
        let mut read = |x: &Option<String>, y: &Option<String>| {
            let options = ReadOptions {
                x: x.clone(),
                y: y.clone(),
                coordinate_settings: Some(["to_x", "to_y"]),
                id: self.id.clone(),
                layer: self.to_layer.clone(),
                layer_setting: Some("to_layer"),
                nodata: self.nodata.clone(),
                required: self.value.iter().cloned().collect(),
                conditions: self.conditions.clone(),
                ..self.for_other_files()
            };
            read_samples(&self.to, &options, findings)
        };
        read(&self.to_x, &self.to_y).or_else(|error| match (error.setting(), &self.to_x, &self.x) {
            (Some("to_x"), None, Some(_)) => read(&self.x, &self.y).map_err(|_| error),
            _ => Err(error),
        })
    }
}

impl Task for Settings {
    fn further_files(&self) -> Vec<PathBuf> {
        self.to.path().map(PathBuf::from).into_iter().chain(self.to_crs.iter().map(PathBuf::from)).collect()
    }
}
