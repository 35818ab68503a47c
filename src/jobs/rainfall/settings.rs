//! The settings of the rainfall job.

use std::path::{Path, PathBuf};

use super::Records;
use crate::declare::{Choice, choice, settings};
use crate::error::{Error, Result};
use crate::finding::{say, setting};
use crate::formats::write::same_file;
use crate::jobs::shared::{Form, Job, Needs, Task, needs, positive, refuse};
use crate::jobs::{Common, Input, Product, Reach};
use crate::rainfall::{self, Method, Missing};
use crate::records::rain;

choice!(impl Method {
    /// By the area of each gauge's polygon.
    Thiessen = "thiessen",
    /// Linear over Delaunay triangles; the nearest gauge beyond their hull.
    Triangles = "triangles",
    /// The plain mean of the gauges whose polygons reach the catchment.
    Mean = "mean",
});

choice!(impl Missing {
    /// Rebuild the polygons among the gauges that report.
    Redraw = "redraw",
    /// Scale the fixed weights of the gauges that report to a sum of 1.
    Rescale = "rescale",
    /// Leave the step empty.
    Skip = "skip",
});

choice! {
    /// What totals are summed over.
    pub enum Period {
        /// A calendar month.
        Month = "month" | "monthly",
        /// A calendar year.
        Year = "year" | "annual",
        /// A year from `water_year_start`.
        WaterYear = "water-year",
    }
}

settings! {
    /// What to average, and how. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// Its `samples` are the gauges, unless the readings hold their positions. Each of its `conditions` applies to
        /// the tables that have the column.
        pub common: Common,
        /// How far gauges reach.
        pub reach: Reach,
        /// The readings. Without any there are only weights and polygons.
        pub records: Records,
        /// How the gauges are weighted.
        pub method: Method,
        /// What to do at a step when some gauges have no reading.
        pub missing: Missing,
        /// Leave a step empty unless this share of the catchment has its own gauge reporting, such as 0.7.
        pub min_coverage: Option<f64>,
        /// The period of the totals [default: month].
        pub period: Option<Period>,
        /// The month in which the water year starts, from 1 [default: 10].
        pub water_year_start: Option<u32>,
        /// Keep every step's weights. Without this, the coverage table and a report work them out again.
        pub keep_weights: bool,
    }
}

impl Settings {
    pub(crate) fn has_readings(&self) -> bool {
        self.has_series() || self.records.value.is_some()
    }

    pub(super) fn has_series(&self) -> bool {
        !self.records.series.is_empty()
    }

    /// False where the gauges are left out, or are one of the files of readings.
    pub(super) fn has_gauges(&self) -> bool {
        let is_series = |path| self.records.series.iter().filter_map(Input::path).any(|other| same_file(path, other));
        let is_given = match &self.samples {
            Input::Path(path) => !is_series(path),
            Input::Layer(layer) => layer.len() > 0 || !layer.table.columns.is_empty(),
        };
        is_given || !self.has_series()
    }

    /// Takes the gauges' file for the readings too, if it holds them and no others are named.
    pub(crate) fn read_own_series(&mut self) -> Result<()> {
        if !self.has_readings() && rain::holds_readings(&self.samples, &self.for_records(), &self.for_samples()?) {
            self.records.series.push(self.common.samples.clone());
        }
        Ok(())
    }

    /// The tables of readings in one of `series`. The gauges and the boundary may lie in the same folder.
    pub(super) fn files(&self, series: &Input) -> Result<Vec<rain::File>> {
        let mut files = rain::files(series, self.records.series_layer.is_some())?;
        if series.path().is_some_and(Path::is_dir) {
            let others: Vec<&Path> =
                [&self.samples].into_iter().chain(&self.boundary).filter_map(Input::path).collect();
            files.retain(|file| file.input.path().is_none_or(|path| !others.iter().any(|it| same_file(path, it))));
        }
        Ok(files)
    }

    pub(super) fn needs(&self) -> Result<Needs> {
        let records = &self.records;
        needs!(records: time, date_format, series_id, series_layer, series_header_line, every_step => series)?;
        needs!(records: source, readings, step, stamps, day_start, accumulated => series)?;
        positive!(records: scale)?;
        records.check()?;
        self.months()?;
        let needs =
            Needs { globe: self.reach.suits_globe(self), all_rows: self.has_series(), ..self.reach.needs(self)? };
        Ok(needs.with_columns(records.value.iter().filter(|_| !self.has_series())))
    }

    pub(super) fn for_records(&self) -> rain::Options<'_> {
        let (nodata, conditions) = (&self.nodata, &self.conditions);
        rain::Options { records: &self.records, nodata, conditions, reading: self.for_other_files() }
    }

    pub(super) fn options(&self, job: &Job) -> Result<rainfall::Options> {
        let options = rainfall::Options {
            method: self.method,
            missing: self.missing,
            min_coverage: self.min_coverage.unwrap_or(0.0),
            polygons: self.reach.options(job)?,
            keep_weights: self.keep_weights,
        };
        options.check().map(|()| options)
    }

    /// The months in a period of the totals, and the month that starts the year.
    pub(super) fn months(&self) -> Result<(i64, i64)> {
        match (self.period, self.water_year_start) {
            (_, Some(0 | 13..)) => Err(Error::usage(say!("`water_year_start` must be a month from 1 to 12"))),
            (None | Some(Period::Month), None) => Ok((1, 1)),
            (Some(Period::Year), None) => Ok((12, 1)),
            (None | Some(Period::WaterYear), start) => Ok((12, start.unwrap_or(10).into())),
            _ => Err(Error::usage(say!("`water_year_start` needs `period=water-year`"))),
        }
    }
}

impl Task for Settings {
    const PRODUCTS: &[(Product, Form)] = &[
        (Product::Main, Form::Table),
        (Product::Weights, Form::Table),
        (Product::Polygons, Form::Layer),
        (Product::Coverage, Form::Table),
        (Product::Totals, Form::Table),
        (Product::Filled, Form::Table),
        (Product::GaugeTable, Form::Table),
    ];

    fn check_product(&self, product: Product) -> Result<()> {
        let name = setting(product.name());
        let is_over_time = matches!(product, Product::Totals | Product::Filled | Product::GaugeTable);
        refuse([
            (
                product == Product::Main && !self.has_readings(),
                say!("there are no readings to average for {name}; give `series` or `value`"),
            ),
            (is_over_time && !self.has_series(), say!("{name} needs `series`")),
        ])
    }

    /// A folder that cannot be listed stops the run itself.
    fn further_files(&self) -> Vec<PathBuf> {
        let each = self.records.series.iter().flat_map(|input| self.files(input).unwrap_or_default());
        each.filter_map(|file| file.input.path().map(PathBuf::from)).collect()
    }
}
