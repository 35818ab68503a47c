//! `thiessen simulate`: a random point pattern in a domain.

use std::path::PathBuf;

use geo_types::Coord;

use super::Console;
use super::shared::{
    CrsArgs, DomainArgs, Length, OutputArgs, ReportArgs, Row, Summary, name_of, study_map, study_record,
};
use crate::error::{Error, Result};
use crate::layer::{Column, Shapes, Table};
use crate::pattern::{self, Process, Size};
use crate::report::{self, Map};
use crate::study::{Plane, Study};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// Independent and uniform
    #[default]
    Poisson,
    /// Placed in turn, at least --spacing apart
    Inhibition,
    /// In discs round random centres
    #[value(alias = "cluster")]
    Matern,
    /// 0, 1 or 10 in each square of a grid
    BaddeleySilverman,
}

#[derive(clap::Args)]
#[command(
    before_help = "Example:\n  thiessen simulate -b lease.gpkg --kind inhibition --count 200 --spacing 80 -o plan.gpkg"
)]
#[command(mut_arg("hull", |hull| hull.hide(true)), mut_arg("allow_distant", |flag| flag.hide(true)))]
#[command(mut_arg("extent", |extent| extent.help("A rectangle as the domain, in the CRS that --crs names")))]
#[command(mut_arg("crs", |crs| crs.help("The points' CRS, or \"local\" for a mine grid [default: the boundary's]")))]
#[command(group(clap::ArgGroup::new("size").required(true)))]
pub(super) struct Args {
    /// How the points are placed
    #[arg(long, alias = "process", value_enum, default_value_t)]
    kind: Kind,
    /// The number of points in each zone
    #[arg(long, group = "size", value_name = "N")]
    count: Option<usize>,
    /// The mean number of points per square kilometre, or per squared unit of a local grid
    #[arg(long, group = "size", value_name = "D", value_parser = positive)]
    intensity: Option<f64>,
    /// The least distance between points, for inhibition
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    spacing: Option<Length>,
    /// The radius of a cluster, for matern
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    cluster_radius: Option<Length>,
    /// The mean number of points in a cluster, for matern
    #[arg(long, value_name = "MEAN", value_parser = positive)]
    cluster_size: Option<f64>,
    /// The same seed gives the same points
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    domain: DomainArgs,
    #[command(flatten)]
    crs: CrsArgs,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| *number > 0.0 && number.is_finite())
        .ok_or("expected a number above 0")
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let inputs: Vec<PathBuf> = args.domain.boundary.iter().cloned().chain(args.crs.files()).collect();
    let mut output = args.output.open(&inputs)?;
    output.check_file(args.report.report.as_deref())?;
    let study = args.domain.load(&args.crs, console)?;
    let (process, size) = (args.process(&study.plane)?, args.size(&study.plane));

    console.stage("Placing points", 25);
    let (mut points, mut zone_of, mut summary) = (Vec::new(), Vec::new(), Summary::of(&study.plane));
    summary.fact("seed", args.seed);
    for (index, zone) in study.zones.iter().enumerate() {
        // Zones of one shape must not get one pattern, nor a zone the pattern that the next seed gives its neighbour.
        let seed = args.seed.wrapping_add((index as u64) << 32);
        let drawn = pattern::simulate(&zone.domain, process, size, seed).map_err(|error| match &zone.name {
            Some(name) => error.at(format!("zone {name:?}")),
            None => error,
        })?;
        let row = Row::new().with("zone", zone.name.as_deref()).with("kind", name_of(&args.kind));
        summary.push(row.with("points", drawn.len()).with("area", zone.domain.area()));
        zone_of.extend(zone.name.iter().flat_map(|_| std::iter::repeat_n(index, drawn.len())));
        points.extend(drawn);
    }

    console.stage("Writing", 65);
    if let Some(path) = &args.report.report {
        let map = args.map(&study, &points, &zone_of);
        let run = report::Run { title: map.title.clone(), ..study_record(&study, &summary, console) };
        output.bytes(path, report::map_page(&run, &map)?.as_bytes())?;
    }
    if let Some(path) = args.output.picture() {
        output.map(path, &args.map(&study, &points, &zone_of))?;
    }
    if let Some(path) = args.output.data() {
        let mut columns = vec![Column::counts("id", 1..=points.len())];
        if args.domain.zone.is_some() {
            columns.push(Column::texts("zone", zone_of.iter().filter_map(|&zone| study.zones[zone].name.as_deref())));
        }
        output.layer(path, &study.plane, Shapes::from_points(points), &Table::new(columns), None, console)?;
    }
    output.commit(console)?;
    console.finish(&summary)
}

impl Args {
    fn process(&self, plane: &Plane) -> Result<Process> {
        let misuse = match (self.kind, self.spacing, self.cluster_radius, self.cluster_size) {
            (Kind::Poisson, None, None, None) => return Ok(Process::Poisson),
            (Kind::BaddeleySilverman, None, None, None) => return Ok(Process::BaddeleySilverman),
            (Kind::Inhibition, Some(spacing), None, None) => {
                return Ok(Process::Inhibition { spacing: spacing.on(plane)? });
            }
            (Kind::Matern, None, Some(radius), Some(mean_size)) => {
                return Ok(Process::MaternCluster { radius: radius.on(plane)?, mean_size });
            }
            (Kind::Inhibition, None, ..) => "--kind inhibition needs --spacing",
            (Kind::Matern, None, ..) => "--kind matern needs --cluster-radius and --cluster-size",
            (Kind::Inhibition, ..) | (_, None, ..) => "--cluster-radius and --cluster-size need --kind matern",
            _ => "--spacing needs --kind inhibition",
        };
        Err(Error::usage(misuse))
    }

    fn size(&self, plane: &Plane) -> Size {
        match self.intensity {
            Some(intensity) => Size::Intensity(if plane.is_local() { intensity } else { intensity / 1e6 }),
            None => Size::Count(self.count.unwrap_or_default()),
        }
    }

    fn map(&self, study: &Study, points: &[Coord], zone_of: &[usize]) -> Map {
        Map {
            title: self.report.title.clone().unwrap_or_else(|| "Simulated points".into()),
            features: Shapes::from_points(points.iter().copied()),
            zone_of: zone_of.to_vec(),
            ..study_map(study)
        }
    }
}
