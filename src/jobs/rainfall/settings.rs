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
use crate::records::rain::{self, Duration, ReadingKind, Timeline, Windows};

choice!(impl Method {
    /// By the area of each gauge's polygon.
    Thiessen = "thiessen",
    /// Linear over Delaunay triangles; the nearest gauge beyond their hull.
    Triangles = "triangles",
    /// The plain mean of the gauges whose polygons reach the catchment.
    Mean = "mean",
    /// The catchment's mean of the inverse-distance surface.
    Idw = "idw",
});

choice!(impl Missing {
    /// Work the weights out again among the gauges that report.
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
    /// The heights of the ground and the gauges, and how rain grows with them.
    pub struct Heights {
        /// A grid of heights, as GeoTIFF or ESRI ASCII; it shows how much of each catchment is above its gauges.
        pub dem: Option<Input>,
        /// Rain grows by this percentage for each 100 m from a gauge up to its polygon's mean height.
        pub gradient: Option<f64>,
        /// The column of the gauges' heights [default: those of `dem`].
        pub z: Option<String>,
        /// The unit of `z`, such as m or ft [default: what its heading says, or else that of `dem`].
        pub z_unit: Option<String>,
        /// The unit of the heights of `dem` [default: what it says, or else that of its CRS, or metres].
        pub dem_unit: Option<String>,
        /// The grid's CRS, in place of what its file says.
        pub dem_crs: Option<String>,
        /// The grid to take from a zip that has several.
        pub dem_layer: Option<String>,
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
        /// The period of the totals [default: month]; water-year also sets the year of the maxima.
        pub period: Option<Period>,
        /// The month in which the water year starts, from 1 [default: 10].
        pub water_year_start: Option<u32>,
        /// Keep every step's weights. Without this, the coverage table and a report work them out again. Inverse
        /// distance has too many, and keeps only what those two need.
        pub keep_weights: bool,
        /// The power of the distance in inverse-distance weighting [default: 2].
        pub power: Option<f64>,
        /// Scale each gauge by the catchment's long-term depth over its own: the column of the gauges, and then that of
        /// the boundary or a number.
        pub index: Vec<String>,
        /// The correction for height.
        pub heights: Heights,
        /// Find the leave-one-out errors of thiessen, idw and triangles.
        pub validate: bool,
        /// List the errors of all three methods in the table of `validate`, and not only those of `method`.
        pub validate_all: bool,
        /// The durations of the annual maxima, such as 1h,6h,1d; each a whole number of steps.
        pub durations: Vec<String>,
    }
}

impl Settings {
    pub(crate) fn has_readings(&self) -> bool {
        self.has_series() || self.records.value.is_some()
    }

    pub(super) fn has_series(&self) -> bool {
        !self.records.series.is_empty()
    }

    /// Whether there is a record of rain. Temperatures and the like follow none of its rules, and are not summed.
    pub(crate) fn is_rain(&self) -> bool {
        self.has_series() && !self.records.allow_negative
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
        self.check_methods()?;
        let needs =
            Needs { globe: self.reach.suits_globe(self), all_rows: self.has_series(), ..self.reach.needs(self)? };
        // The geometry may hold the heights.
        let z = self.heights.z.iter().filter(|name| !(name.trim().eq_ignore_ascii_case("z") && self.has_gauges()));
        let value = records.value.iter().filter(|_| !self.has_series());
        Ok(needs.with_columns(value.chain(self.index.first()).chain(z)))
    }

    /// The gauges' column, and the catchments'.
    pub(super) fn index(&self) -> Option<[&str; 2]> {
        <&[String; 2]>::try_from(&self.index[..]).ok().map(|names| [names[0].trim(), names[1].trim()])
    }

    /// The windows of the annual maxima, if any are asked for.
    pub(super) fn windows(&self, timeline: Option<&Timeline>) -> Result<Option<Windows>> {
        let Some(timeline) = timeline.filter(|_| !self.durations.is_empty()) else { return Ok(None) };
        // Among tips a step with no row is dry, but no window could span it.
        if self.records.readings == Some(ReadingKind::Tips) && timeline.absent() > 0 {
            return Err(Error::usage(say!("`durations` needs `step` with `readings=tips`")));
        }
        Windows::new(timeline, Duration::parse_all(&self.durations)?, self.months()?.1).map(Some)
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
            keep_weights: self.keep_weights && self.method != Method::Idw,
            power: self.power,
        };
        self.check_plane(job)?;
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
        (Product::Validation, Form::Table),
        (Product::Maxima, Form::Table),
    ];

    fn check_product(&self, product: Product) -> Result<()> {
        let name = setting(product.name());
        let is_over_time = matches!(product, Product::Totals | Product::Filled | Product::GaugeTable | Product::Maxima);
        refuse([
            (
                product == Product::Main && !self.has_readings(),
                say!("there are no readings to average for {name}; give `series` or `value`"),
            ),
            (is_over_time && !self.has_series(), say!("{name} needs `series`")),
            (
                product == Product::Maxima && self.durations.is_empty(),
                say!("`maxima` needs `durations`, such as 1d,3d"),
            ),
            (product == Product::Validation && !self.validate, say!("this table needs `validate` to be set")),
            (
                product == Product::Validation && self.method == Method::Mean && !self.validate_all,
                say!(
                    "`validate` has no errors for `method=mean`, which predicts no place; \
                     `validate_all` lists the others'"
                ),
            ),
        ])
    }

    /// A folder that cannot be listed stops the run itself.
    fn further_files(&self) -> Vec<PathBuf> {
        let each = self.records.series.iter().flat_map(|input| self.files(input).unwrap_or_default());
        let of_dem = self.heights.dem.iter().filter_map(Input::path).map(PathBuf::from);
        let of_crs = self.heights.dem_crs.iter().map(PathBuf::from).filter(|path| path.is_file());
        each.filter_map(|file| file.input.path().map(PathBuf::from)).chain(of_dem).chain(of_crs).collect()
    }
}
