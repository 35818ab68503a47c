//! `thiessen assign`: the nearest samples of each target.

use std::path::PathBuf;

use geo_types::Coord;

use super::Console;
use super::shared::{
    CrsArgs, Job, Length, Needs, NumberArgs, OutputArgs, ReadArgs, ReportArgs, Row, StudyArgs, Summary, describe_input,
    ids, located, row_numbers,
};
use crate::error::{Error, Result, counted, some_of};
use crate::formats::read::{ReadOptions, read_samples};
use crate::formats::write::OutputLayer;
use crate::graph::{self, Nearest};
use crate::layer::{Column, DeclaredCrs, Layer, Shapes, Table, Values, bounds};
use crate::report::{Map, Theme};
use crate::study::NOWHERE;
use crate::tessellation::vector::sum;

#[derive(clap::Args)]
#[command(before_help = "Example:\n  thiessen assign blocks.csv --to holes.gpkg --value au -o nearest.csv")]
#[command(mut_arg("id", |id| id.long("to-id").alias("id")), mut_arg("boundary_crs", |crs| crs.hide(true)))]
#[command(mut_arg("crs", |crs| crs.help("The targets' CRS: a code such as EPSG:28351, a .prj file, or \"local\"")))]
#[command(mut_arg("output_crs", |crs| crs.help("The CRS of the output [default: the targets']")))]
#[command(mut_arg("allow_distant", |flag| flag.help("Go on even if every target is far from the samples")))]
#[command(mut_arg("layer", |layer| layer.help("The targets' layer or sheet")))]
pub(super) struct Args {
    /// The places to assign: a GIS layer of points, or a table with coordinates
    #[arg(value_name = "TARGETS")]
    targets: PathBuf,
    /// The samples to assign them to
    #[arg(long, value_name = "SAMPLES")]
    to: PathBuf,
    /// How many of the nearest samples to find for each target
    #[arg(short = 'k', long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    /// The farthest that a sample may be
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    radius: Option<Length>,
    /// A quantity to copy from the samples; those that lack it are passed over
    #[arg(long, value_name = "COL")]
    value: Option<String>,
    #[command(flatten)]
    samples: SamplesArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    crs: CrsArgs,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    numbers: NumberArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Samples (needed only where their file leaves it open)")]
struct SamplesArgs {
    /// The samples' layer or sheet
    #[arg(long, value_name = "NAME")]
    to_layer: Option<String>,
    /// The samples' CRS [default: their file's, or else the targets']
    #[arg(long, value_name = "CRS")]
    to_crs: Option<String>,
    /// The samples' column of eastings or longitudes
    #[arg(long, value_name = "COL")]
    to_x: Option<String>,
    /// The samples' column of northings or latitudes
    #[arg(long, value_name = "COL")]
    to_y: Option<String>,
}

/// One row of the output: a target, and a sample unless it has none.
type Assignment = (usize, Option<Nearest>);

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let files = [args.targets.clone(), args.to.clone()].into_iter().chain(args.crs.files());
    let mut output =
        args.output.open(&files.chain(args.samples.to_crs.iter().map(PathBuf::from)).collect::<Vec<_>>())?;
    output.check_file(args.report.report.as_deref())?;
    console.stage("Reading", 0);
    let samples = args.read_samples(console)?;
    let mut job = args.load_targets(&samples, console)?;
    output.protect(&job);
    output.protect_table(&samples.table);
    let mut sites = job.place_other(&samples, ("--to-crs", args.samples.to_crs.as_deref()), console)?;
    let values = args.value.as_ref().map(|name| args.numbers.read(&samples.table, name, console)).transpose()?;
    sites.iter_mut().zip(values.iter().flatten()).filter(|(_, value)| value.is_nan()).for_each(|(at, _)| *at = NOWHERE);

    console.stage("Searching", 25);
    let rows = args.assignments(&job, &sites, console)?;
    let summary = summary(&job, &sites, &rows);

    console.stage("Writing", 65);
    output.map_and_report(&args.report, (&job, &summary), || map(&job, &sites, &rows), console)?;
    if let Some(path) = args.output.data() {
        let targets = &job.samples;
        let mut shapes = Shapes::default();
        rows.iter().for_each(|&(target, _)| shapes.push(targets.shapes.get(target)));
        let heights: Vec<f64> = rows.iter().filter_map(|&(target, _)| targets.heights.get(target).copied()).collect();
        let table = table(targets, &samples, args.value.as_deref().zip(values), &rows)?;
        let layer = OutputLayer {
            name: None,
            shapes: &shapes,
            table: &table,
            crs: None,
            style: Some("distance"),
            heights: &heights,
        };
        output.samples(path, &job.study.plane, layer, console)?;
    }
    output.commit(console)?;
    console.finish(&summary)
}

impl Args {
    /// Samples whose coordinate columns are not found by themselves may have those named for the targets.
    fn read_samples(&self, console: &mut Console) -> Result<Layer> {
        let SamplesArgs { to_layer, to_x, to_y, .. } = &self.samples;
        let mut read = |x: &Option<String>, y: &Option<String>| {
            let named = ReadOptions {
                x: x.clone(),
                y: y.clone(),
                id: self.read.id.clone(),
                layer: to_layer.clone(),
                ..self.read.common()
            };
            let options = ReadOptions { layer_flag: Some("--to-layer"), nodata: self.numbers.nodata.clone(), ..named };
            read_samples(&self.to, &options, &mut console.warnings)
        };
        read(to_x, to_y).or_else(|error| {
            if !error.to_string().contains("--x and --y") {
                return Err(error);
            }
            let error = error.advice("name the samples' coordinate columns with --to-x and --to-y");
            match (to_x, &self.read.x) {
                (None, Some(_)) => read(&self.read.x, &self.read.y).map_err(|_| error),
                _ => Err(error),
            }
        })
    }

    /// The targets set the working plane and the output's CRS. If they have none, they take the samples'.
    fn load_targets(&self, samples: &Layer, console: &mut Console) -> Result<Job> {
        let options = ReadOptions { id: None, nodata: self.numbers.nodata.clone(), ..self.read.options() };
        let mut targets = read_samples(&self.targets, &options, &mut console.warnings)?;
        let mut study = StudyArgs { crs: self.crs.clone(), ..StudyArgs::default() };
        if targets.crs == DeclaredCrs::Unknown {
            targets.crs = samples.crs.clone();
            study.crs.crs = study.crs.crs.or_else(|| self.samples.to_crs.clone());
        }
        let mut job = study.place(targets, &Needs { boundless: true, ..Needs::default() }, console)?;
        job.inputs = vec![describe_input("Targets", &job.samples), describe_input("Samples", samples)];
        Ok(job)
    }

    fn assignments(&self, job: &Job, sites: &[Coord], console: &mut Console) -> Result<Vec<Assignment>> {
        let targets = &job.study.points;
        match (located(sites), &self.value) {
            (0, Some(name)) => {
                return Err(Error::input(format!("no sample has a value in column {name:?}")).at(self.to.display()));
            }
            (0, None) => return Err(Error::input("there are no samples with a location").at(self.to.display())),
            (count, _) if count < self.count as usize => {
                console.warnings.add(format!(
                    "--count is {}, but each target can get only {}",
                    self.count,
                    counted(count, "sample")
                ));
            }
            _ => {}
        }
        let mut found = graph::nearest(targets, sites, self.count as usize)?;
        if !self.crs.allow_distant {
            check_distance(&found, sites)?;
        }
        if let Some(radius) = self.radius.map(|radius| radius.on(&job.study.plane)).transpose()? {
            found.retain(|nearest| nearest.distance <= radius);
        }
        let longest = found.iter().map(|nearest| nearest.distance).fold(0.0, f64::max);
        job.study.warn_of_long_reach(longest, &mut console.warnings);
        let (mut rows, mut found) = (Vec::new(), found.into_iter().peekable());
        for target in 0..targets.len() {
            let mut next = || found.next_if(|nearest| nearest.target == target);
            rows.push((target, next()));
            rows.extend(std::iter::from_fn(next).map(|nearest| (target, Some(nearest))));
        }
        let alone: Vec<usize> =
            rows.iter().filter(|row| row.1.is_none() && !targets[row.0].x.is_nan()).map(|row| row.0).collect();
        if !alone.is_empty() {
            let ids = some_of(alone.iter().map(|&row| job.samples.id(row)));
            console
                .warnings
                .add(format!("no sample lies within --radius of {}: {ids}", counted(alone.len(), "target")));
        }
        Ok(rows)
    }
}

/// Targets that are all over 100 km and ten of the samples' diagonals from any sample nearly always mean a wrong CRS.
fn check_distance(found: &[Nearest], sites: &[Coord]) -> Result<()> {
    let limit =
        bounds(sites.iter().copied()).map_or(0.0, |rect| 10.0 * rect.width().hypot(rect.height())).max(100_000.0);
    if found.is_empty() || found.iter().any(|nearest| nearest.distance <= limit) {
        return Ok(());
    }
    Err(Error::input("every target is far from the samples, so a CRS is probably wrong or x and y are swapped")
        .advice("check --crs and --to-crs, or pass --allow-distant if they are right"))
}

fn firsts(rows: &[Assignment]) -> impl Iterator<Item = Nearest> + Clone {
    rows.iter().filter_map(|row| row.1).filter(|nearest| nearest.rank == 1)
}

fn summary(job: &Job, sites: &[Coord], rows: &[Assignment]) -> Summary {
    let distances = firsts(rows).map(|nearest| nearest.distance);
    let assigned = distances.clone().count();
    let row = Row::new().with("targets", job.samples.len()).with("samples", located(sites)).with("assigned", assigned);
    let row = row.with("mean_distance", sum(distances.clone()) / assigned as f64);
    let mut summary = job.summary();
    summary.push(row.with("max_distance", distances.reduce(f64::max)));
    summary
}

fn table(targets: &Layer, samples: &Layer, value: Option<(&str, Vec<f64>)>, rows: &[Assignment]) -> Result<Table> {
    let found = || rows.iter().map(|row| row.1);
    let sample_rows: Vec<Option<usize>> = found().map(|nearest| Some(nearest?.sample)).collect();
    let mut ours = vec![
        row_numbers("sample", &sample_rows),
        ids("to_id", samples, &sample_rows),
        Column::new("rank", Values::Integer(found().map(|nearest| Some(nearest?.rank as i64)).collect())),
        Column::reals("distance", found().map(|nearest| nearest.map_or(f64::NAN, |nearest| nearest.distance))),
    ];
    if let Some((name, values)) = value {
        let mut name = samples.table.columns[samples.table.require(name)?].name.clone();
        while ours.iter().any(|column| column.name.eq_ignore_ascii_case(name.trim())) {
            name.insert_str(0, "to_");
        }
        ours.push(Column::reals(name, sample_rows.iter().map(|row| row.map_or(f64::NAN, |row| values[row]))));
    }
    Ok(targets.table.joined(&rows.iter().map(|row| row.0).collect::<Vec<_>>(), ours))
}

fn map(job: &Job, sites: &[Coord], rows: &[Assignment]) -> Map {
    Map {
        title: "Distance to the nearest sample".into(),
        features: Shapes::from_points(firsts(rows).map(|nearest| job.study.points[nearest.target])),
        ids: firsts(rows).map(|nearest| job.samples.id(nearest.target)).collect(),
        themes: vec![Theme::measure("distance", firsts(rows).map(|nearest| nearest.distance))],
        samples: Shapes::from_points(sites.iter().copied()),
        ..job.base_map()
    }
}
