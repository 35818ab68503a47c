//! The arguments of `thiessen rainfall`.

use std::path::PathBuf;

use crate::cli::shared::{DuplicateArgs, ModelArgs, OutputArgs, ReportArgs, StudyArgs};
use crate::error::{Error, Result};
use crate::rainfall::{self, DateFormat};
use crate::study::Study;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// By the area of each gauge's polygon
    #[default]
    Thiessen,
    /// Linear over Delaunay triangles; the nearest gauge beyond their hull
    Triangles,
    /// The plain mean of the gauges whose polygons reach the catchment
    Mean,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Missing {
    /// Rebuild the polygons among the gauges that report
    #[default]
    Redraw,
    /// Scale the fixed weights of the gauges that report to a sum of 1
    Rescale,
    /// Leave the step empty
    Skip,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Period {
    #[value(alias = "monthly")]
    Month,
    #[value(alias = "annual")]
    Year,
    WaterYear,
}

#[derive(clap::Args)]
#[command(
    before_help = "Example:\n  thiessen rainfall gauges.csv --series rain.csv --boundary catchments.shp --zone name -o areal.csv",
    mut_arg("output", |arg| arg.help("The series to write: .csv, .xlsx or .gpkg; or a map as .svg or .png"))
)]
pub(in crate::cli) struct Args {
    /// The gauges: a GIS layer, or a table with ids and coordinates
    #[arg(value_name = "GAUGES")]
    pub(super) gauges: PathBuf,
    #[command(flatten)]
    pub(super) series: SeriesArgs,
    /// How the gauges are weighted
    #[arg(long, value_enum, default_value_t, help_heading = "Weighting")]
    method: Method,
    /// What to do at a step when some gauges have no reading
    #[arg(long, value_enum, value_name = "RULE", default_value_t, help_heading = "Weighting")]
    missing: Missing,
    /// Leave a step empty unless this share of the catchment has its own gauge reporting, such as 0.7 or 70%
    #[arg(long, value_name = "SHARE", value_parser = share, help_heading = "Weighting")]
    min_coverage: Option<f64>,
    #[command(flatten)]
    pub(super) output: OutputArgs,
    #[command(flatten)]
    pub(super) report: ReportArgs,
    #[command(flatten)]
    pub(super) further: FurtherArgs,
    #[command(flatten)]
    pub(super) study: StudyArgs,
    #[command(flatten)]
    pub(super) model: ModelArgs,
    #[command(flatten)]
    pub(super) duplicates: DuplicateArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Readings")]
pub(super) struct SeriesArgs {
    /// A table with a column per gauge or a row per reading, or a folder with a file per gauge; may be repeated
    #[arg(long = "series", id = "series", value_name = "FILE_OR_FOLDER")]
    #[arg(required_unless_present_any = ["value", "weights", "polygons"])]
    pub paths: Vec<PathBuf>,
    /// The column of readings; with no --series, a column of the gauges to average
    #[arg(long, value_name = "COL")]
    pub value: Option<String>,
    /// The column of times; or DATE,CLOCK; or YEAR,MONTH[,DAY[,HOUR[,MINUTE]]]
    #[arg(long, value_name = "COL", value_delimiter = ',', requires = "series")]
    pub time: Vec<String>,
    /// How dates are written: dmy, mdy, ymd, excel, or a pattern such as %d/%m/%Y
    #[arg(long, value_name = "FORMAT", requires = "series")]
    pub date_format: Option<DateFormat>,
    /// The column that names the gauge in a table with a row per reading
    #[arg(long, value_name = "COL", requires = "series")]
    pub series_id: Option<String>,
    /// The sheet or layer that holds the readings
    #[arg(long, value_name = "NAME", requires = "series")]
    pub series_layer: Option<String>,
    /// The line that names the readings' columns; 0 if none does
    #[arg(long, value_name = "N", requires = "series")]
    pub series_header_line: Option<u32>,
    /// Add an empty row for each time step that no table has
    #[arg(long, requires = "series")]
    pub every_step: bool,
    /// Take negative readings as real, as for temperatures; codes such as -999 stay missing
    #[arg(long)]
    pub allow_negative: bool,
    /// A mark of a missing reading, beside the usual ones; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub nodata: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Further output")]
pub(super) struct FurtherArgs {
    /// Write each catchment's gauge weights, as HEC-HMS asks for them
    #[arg(long, value_name = "FILE")]
    pub weights: Option<PathBuf>,
    /// Write the Thiessen polygons of the full network as a layer
    #[arg(long, value_name = "FILE")]
    pub polygons: Option<PathBuf>,
    /// Write, per step, the gauges used and the share of each catchment whose own gauge reported
    #[arg(long, value_name = "FILE")]
    pub coverage: Option<PathBuf>,
    /// Write totals per --period, marking those that are incomplete
    #[arg(long, value_name = "FILE", requires = "series")]
    pub totals: Option<PathBuf>,
    /// The period of the totals [default: month]
    #[arg(long, value_enum, requires = "totals")]
    period: Option<Period>,
    /// The month in which the water year starts, from 1 [default: 10]
    #[arg(long, value_name = "MONTH", value_parser = clap::value_parser!(i64).range(1..=12), requires = "totals")]
    water_year_start: Option<i64>,
    /// Write the gauges' series with gaps filled from their neighbours, and flagged
    #[arg(long, value_name = "FILE", requires = "series")]
    pub filled: Option<PathBuf>,
}

fn share(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.trim().parse().ok().map(|number: f64| number / whole);
    share.filter(|share| (0.0..=1.0).contains(share)).ok_or("expected a share from 0 to 1, or from 0% to 100%".into())
}

impl Args {
    /// Whether there is anything to average. Weights and polygons alone need only the gauges' positions.
    pub(super) fn has_readings(&self) -> bool {
        !self.series.paths.is_empty() || self.series.value.is_some()
    }

    pub(super) fn method_name(&self) -> &'static str {
        match self.method {
            Method::Thiessen => "thiessen",
            Method::Triangles => "triangles",
            Method::Mean => "mean",
        }
    }

    pub(super) fn options(&self, study: &Study) -> Result<rainfall::Options> {
        let options = rainfall::Options {
            method: match self.method {
                Method::Thiessen => rainfall::Method::Thiessen,
                Method::Triangles => rainfall::Method::Triangles,
                Method::Mean => rainfall::Method::Mean,
            },
            missing: match self.missing {
                Missing::Redraw => rainfall::Missing::Redraw,
                Missing::Rescale => rainfall::Missing::Rescale,
                Missing::Skip => rainfall::Missing::Skip,
            },
            min_coverage: self.min_coverage.unwrap_or(0.0),
            polygons: self.model.options(study)?,
            keep_weights: self.further.coverage.is_some() || self.report.report.is_some(),
        };
        options.check().map(|()| options)
    }
}

impl FurtherArgs {
    /// The months in a period of the totals, and the month that starts the year.
    pub fn period(&self) -> Result<(i64, i64)> {
        match (self.period, self.water_year_start) {
            (None | Some(Period::Month), None) => Ok((1, 1)),
            (Some(Period::Year), None) => Ok((12, 1)),
            (None | Some(Period::WaterYear), start) => Ok((12, start.unwrap_or(10))),
            _ => Err(Error::usage("--water-year-start needs --period water-year")),
        }
    }
}
