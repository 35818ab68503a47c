//! The options of `thiessen decluster`.

use std::path::{Path, PathBuf};

use crate::cli::shared::{
    DuplicateArgs, Length, ModelArgs, NumberArgs, OutputArgs, ReportArgs, StudyArgs, number_list,
};
use crate::decluster::{self, CellOptions, CellSizes, VariogramOptions};
use crate::error::{Error, Result};
use crate::study::Plane;
use crate::tessellation::{Anisotropy, Distance};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Methods {
    /// By the area or volume nearest to each sample
    #[default]
    Polygon,
    /// By how few samples share a grid cell, as GSLIB's DECLUS does
    Cell,
    /// Both side by side, with a boundary sensitivity table
    Both,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Criterion {
    /// The size with the lowest mean, for samples that cluster in high values
    Min,
    /// The size with the highest mean, for samples that cluster in low values
    Max,
    /// The weights of all sizes, averaged
    Average,
}

#[derive(clap::Args)]
#[command(before_help = "Example:\n  \
    thiessen decluster holes.csv --boundary lease.shp --value au --method both -o weights.csv --report au.html")]
pub(in crate::cli) struct Args {
    /// The samples: a GIS layer, or a table with coordinates
    #[arg(value_name = "SAMPLES")]
    pub(super) samples: PathBuf,
    /// The measured quantity; may be repeated. Samples that lack it do not compete
    #[arg(long = "value", value_name = "COL", required = true)]
    pub(super) values: Vec<String>,
    /// How to weigh the samples
    #[arg(long, value_enum, default_value_t)]
    pub(super) method: Methods,
    /// Trimming limits: a value below MIN, or at or above MAX, counts as missing
    #[arg(long, value_name = "MIN,MAX", value_parser = rising, allow_hyphen_values = true)]
    pub(super) trim: Option<[f64; 2]>,
    /// Vertical thickness, as a column or a number; weights become shares of the volume
    #[arg(long, value_name = "COL|NUMBER", conflicts_with = "z")]
    pub(super) thickness: Option<String>,
    /// Tonnes per cubic metre, as a column or a number; weights become shares of the tonnes
    #[arg(long, value_name = "COL|NUMBER")]
    pub(super) density: Option<String>,
    #[command(flatten)]
    pub(super) output: OutputArgs,
    #[command(flatten)]
    pub(super) report: ReportArgs,
    #[command(flatten)]
    pub(super) tables: TableArgs,
    #[command(flatten)]
    pub(super) cells: CellArgs,
    #[command(flatten)]
    pub(super) vertical: VerticalArgs,
    #[command(flatten)]
    pub(super) study: StudyArgs,
    #[command(flatten)]
    pub(super) numbers: NumberArgs,
    #[command(flatten)]
    pub(super) model: ModelArgs,
    #[command(flatten)]
    pub(super) duplicates: DuplicateArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Three dimensions")]
pub(super) struct VerticalArgs {
    /// The column of elevations, which makes the job 3D; "z" also finds those in a layer's geometry
    #[arg(long, value_name = "COL")]
    pub z: Option<String>,
    /// The bottom and top of the prism over the domain, in the unit of --z [default: the samples' own]
    #[arg(long, value_name = "MIN,MAX", value_parser = rising, allow_hyphen_values = true, requires = "z")]
    pub z_range: Option<[f64; 2]>,
    /// How far samples reach vertically, over how far they reach in plan
    #[arg(long, value_name = "RATIO", requires = "z")]
    pub z_anisotropy: Option<f64>,
    /// The unit of --z and --thickness, such as m or ft [default: that of the samples' CRS]
    #[arg(long, value_name = "UNIT", value_parser = Length::unit)]
    pub z_unit: Option<Length>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Cell declustering")]
pub(super) struct CellArgs {
    /// One cell size
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    #[arg(conflicts_with_all = ["cell_sizes", "criterion", "target"])]
    cell_size: Option<Length>,
    /// Try STEPS + 1 sizes [default: 5% to 50% of the samples' extent, in 20 steps]
    #[arg(long, value_name = "MIN:MAX:STEPS", value_parser = sizes)]
    cell_sizes: Option<(Length, Length, usize)>,
    /// How many grid origins to average over [default: 5]
    #[arg(long, value_name = "N")]
    offsets: Option<usize>,
    /// A cell's size along y, and along z, over its size along x [default: as --anisotropy and --z-anisotropy]
    #[arg(long, value_name = "Y[,Z]", value_parser = ratios)]
    cell_anisotropy: Option<[f64; 2]>,
    /// How to choose among the sizes [default: min]
    #[arg(long, value_enum, value_name = "RULE")]
    criterion: Option<Criterion>,
    /// Take the size whose mean is nearest this one
    #[arg(long, value_name = "MEAN", conflicts_with = "criterion", allow_hyphen_values = true)]
    target: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub(super) struct TableArgs {
    /// Write the mean at each cell size
    #[arg(long, value_name = "FILE")]
    pub sweep: Option<PathBuf>,
    /// Write the naive and weighted distributions, with normal scores
    #[arg(long, value_name = "FILE")]
    pub distribution: Option<PathBuf>,
    /// Write the grade-tonnage curve
    #[arg(long, value_name = "FILE")]
    pub grade_tonnage: Option<PathBuf>,
    /// The cutoffs of the grade-tonnage curve [default: about 20 round ones]
    #[arg(long, value_name = "A,B,..", value_delimiter = ',', value_parser = cutoff, allow_hyphen_values = true)]
    pub cutoffs: Vec<f64>,
    /// Write the weighted experimental variogram
    #[arg(long, value_name = "FILE")]
    pub variogram: Option<PathBuf>,
    /// The variogram's lag [default: the lags reach a third of the way across the samples]
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    lag: Option<Length>,
    /// The variogram's number of lags
    #[arg(long, value_name = "N", default_value_t = VariogramOptions::default().lags)]
    lags: usize,
    /// Write the polygon mean under the given boundary, the hull and three guard zones
    #[arg(long, value_name = "FILE")]
    pub sensitivity: Option<PathBuf>,
}

fn rising(text: &str) -> Result<[f64; 2], String> {
    let [min, max] = number_list(&text.replace(':', ","), "MIN,MAX")?;
    if min < max { Ok([min, max]) } else { Err("MIN must be below MAX".into()) }
}

fn sizes(text: &str) -> Result<(Length, Length, usize), String> {
    let [min, max, steps] = text.split(':').collect::<Vec<_>>()[..] else {
        return Err("expected MIN:MAX:STEPS, such as 10:200:19".into());
    };
    let steps = steps.trim().parse().map_err(|_| "STEPS must be a whole number")?;
    Ok((Length::positive(min)?, Length::positive(max)?, steps))
}

fn ratios(text: &str) -> Result<[f64; 2], String> {
    number_list(text, "Y or Y,Z").or_else(|error| number_list(text, "Y").map(|[y]| [y, 1.0]).or(Err(error)))
}

fn cutoff(text: &str) -> Result<f64, String> {
    number_list(text, "").map(|[cutoff]| cutoff).map_err(|_| "expected numbers with commas between them".into())
}

impl CellArgs {
    fn are_given(&self) -> bool {
        let choices = [self.offsets.is_some(), self.criterion.is_some(), self.target.is_some()];
        self.cell_size.is_some()
            || self.cell_sizes.is_some()
            || self.cell_anisotropy.is_some()
            || choices.contains(&true)
    }

    /// Unless they are given a shape of their own, cells take that of a sample's `reach` in plan and vertically.
    pub fn options(&self, reach: (Option<Anisotropy>, Option<f64>), plane: &Plane) -> Result<CellOptions> {
        let defaults = CellOptions::default();
        let sizes = match (self.cell_size, self.cell_sizes) {
            (Some(size), _) => CellSizes::One(size.on(plane)?),
            (_, Some((min, max, steps))) => CellSizes::Range { min: min.on(plane)?, max: max.on(plane)?, steps },
            _ => CellSizes::Automatic,
        };
        let criterion = match (self.target, self.criterion) {
            (Some(mean), _) => decluster::Criterion::Target(mean),
            (_, Some(Criterion::Max)) => decluster::Criterion::Max,
            (_, Some(Criterion::Average)) => decluster::Criterion::Average,
            (_, Some(Criterion::Min) | None) => decluster::Criterion::Min,
        };
        let (azimuth, [y_ratio, z_ratio]) = self.cell_anisotropy.map(|ratios| (0.0, ratios)).unwrap_or_else(|| {
            let (azimuth, ratio) = reach.0.map_or((0.0, 1.0), |plan| (plan.azimuth, plan.ratio));
            (azimuth, [ratio, ratio * reach.1.unwrap_or(1.0)])
        });
        // DECLUS would measure the margin in the file's own unit.
        let (offsets, margin) = (self.offsets.unwrap_or(defaults.offsets), defaults.margin * plane.sample_unit());
        let options = CellOptions { sizes, offsets, y_ratio, z_ratio, azimuth, criterion, margin };
        options.check().map(|()| options)
    }
}

impl TableArgs {
    pub fn paths(&self) -> [Option<&Path>; 5] {
        [&self.sweep, &self.distribution, &self.grade_tonnage, &self.variogram, &self.sensitivity].map(Option::as_deref)
    }

    pub fn variogram_options(&self, plane: &Plane) -> Result<VariogramOptions> {
        let lag = self.lag.map(|lag| lag.on(plane)).transpose()?;
        let options = VariogramOptions { lag, lags: self.lags, ..VariogramOptions::default() };
        options.check().map(|()| options)
    }
}

impl Args {
    /// Whether any option is given that only polygons in a plane can follow.
    pub(super) fn limits_reach(&self) -> bool {
        self.model.radius.is_some() || self.model.distance() != Distance::Straight
    }

    /// Refuses options that would otherwise be ignored.
    pub(super) fn check(&self) -> Result<()> {
        let (solid, reported) = (self.vertical.z.is_some(), self.report.report.is_some());
        let (polygons, cells) = (self.method != Methods::Cell, self.method != Methods::Polygon);
        let skewed = self.model.anisotropy.is_some() || self.vertical.z_anisotropy.is_some();
        let limited = self.limits_reach();
        let faults = [
            (!cells && !reported && self.cells.are_given(), "the cell options need --method cell or both"),
            (!cells && self.tables.sweep.is_some(), "--sweep needs --method cell or both"),
            (!polygons && self.tables.sensitivity.is_some(), "--sensitivity needs --method polygon or both"),
            (
                !polygons && limited,
                "--radius, --barriers and any --distance but straight are not supported with --method cell",
            ),
            (
                !polygons && skewed && self.cells.cell_anisotropy.is_some(),
                "--cell-anisotropy takes the place of --anisotropy and --z-anisotropy for cells; give one or the other",
            ),
            (solid && limited, "--radius, --barriers and any --distance but straight are not supported with --z"),
            (self.density.is_some() && self.thickness.is_none() && !solid, "--density needs --thickness or --z"),
        ];
        faults.iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(Error::usage(fault.1)))
    }
}
