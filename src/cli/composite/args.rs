//! The options of `thiessen composite`.

use std::path::PathBuf;

use crate::cli::shared::{CrsArgs, Length, NumberArgs, OutputArgs, ReadArgs, ReportArgs};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Dips {
    /// -90 is straight down
    NegativeDown,
    /// 90 is straight down
    PositiveDown,
}

#[derive(clap::Args)]
#[command(before_help = "Example:\n  \
    thiessen composite collars.csv --assays assays.csv --surveys surveys.csv --value au --length 2 -o samples.csv")]
pub(in crate::cli) struct Args {
    /// One row per hole, with its name and coordinates
    #[arg(value_name = "COLLARS")]
    pub(super) collars: PathBuf,
    /// One row per interval, with its hole, depths and grades
    #[arg(long, value_name = "FILE")]
    pub(super) assays: PathBuf,
    /// One row per station, with its hole, depth, azimuth and dip [default: the collars' direction, or vertical]
    #[arg(long, value_name = "FILE")]
    pub(super) surveys: Option<PathBuf>,
    /// A grade to composite; may be repeated
    #[arg(long = "value", value_name = "COL", required = true)]
    pub(super) values: Vec<String>,
    /// Make runs of this length [default: one composite per hole]
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    pub(super) length: Option<Length>,
    /// Leave out composites with less than this length assayed
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    pub(super) min_length: Option<Length>,
    /// Use only intervals with this seam or rock code; repeat it for further codes or columns
    #[arg(long = "where", value_name = "COL=VALUE", value_parser = condition)]
    pub(super) conditions: Vec<(String, String)>,
    /// Which sign of dip points down [default: the commoner one]
    #[arg(long, value_enum, value_name = "SIGN")]
    pub(super) dips: Option<Dips>,
    /// The unit of depths and elevations, such as m or ft [default: that of the collars' CRS]
    #[arg(long, value_name = "UNIT", value_parser = Length::unit)]
    pub(super) depth_unit: Option<Length>,
    #[command(flatten)]
    pub(super) output: OutputArgs,
    #[command(flatten)]
    pub(super) report: ReportArgs,
    #[command(flatten)]
    pub(super) columns: ColumnArgs,
    #[command(flatten)]
    pub(super) crs: CrsArgs,
    #[command(flatten)]
    pub(super) read: ReadArgs,
    #[command(flatten)]
    pub(super) numbers: NumberArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Columns (needed only where their names are unusual)")]
pub(super) struct ColumnArgs {
    /// The collars' elevation
    #[arg(long, value_name = "COL")]
    pub z: Option<String>,
    /// The assays' hole name; --id is the collars'
    #[arg(long, value_name = "COL")]
    pub hole: Option<String>,
    /// The top of an interval
    #[arg(long, value_name = "COL")]
    pub from: Option<String>,
    /// The bottom of an interval
    #[arg(long, value_name = "COL")]
    pub to: Option<String>,
    /// The surveys' hole name
    #[arg(long, value_name = "COL", requires = "surveys")]
    pub survey_hole: Option<String>,
    /// A station's depth
    #[arg(long, value_name = "COL", requires = "surveys")]
    pub depth: Option<String>,
    /// The azimuth, in the surveys or else in the collars
    #[arg(long, value_name = "COL")]
    pub azimuth: Option<String>,
    /// The dip, in the surveys or else in the collars
    #[arg(long, value_name = "COL")]
    pub dip: Option<String>,
    /// The assays' layer or sheet
    #[arg(long, value_name = "NAME")]
    pub assays_layer: Option<String>,
    /// The surveys' layer or sheet
    #[arg(long, value_name = "NAME", requires = "surveys")]
    pub surveys_layer: Option<String>,
}

fn condition(text: &str) -> Result<(String, String), String> {
    let (column, code) = text.split_once('=').ok_or("expected COL=VALUE, such as seam=A")?;
    Ok((column.trim().into(), code.trim().into()))
}
