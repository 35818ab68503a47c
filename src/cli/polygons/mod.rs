//! `thiessen polygons`: clipped Thiessen polygons with area weights.

mod findings;
mod layer;

use std::path::PathBuf;

pub(super) use layer::{layer, map};

use super::Console;
use super::shared::{Competitors, DuplicateArgs, Job, ModelArgs, Needs, NumberArgs, OutputArgs, ReportArgs, StudyArgs};
use crate::error::{Error, Result};
use crate::layer::{Table, Values};
use crate::report::{self, Theme};
use crate::tessellation::{Distance, Options, Order, Partition};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Colour {
    #[default]
    Weight,
    Value,
    Area,
}

#[derive(clap::Args)]
#[command(before_help = "Example:\n  thiessen polygons holes.csv --boundary lease.shp --value au -o weights.gpkg")]
pub(super) struct Args {
    /// The samples: a GIS layer, or a table with coordinates
    #[arg(value_name = "SAMPLES")]
    samples: PathBuf,
    /// The measured quantity to average; samples that lack it do not compete
    #[arg(long, value_name = "COL")]
    value: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    /// Write the ground that no sample reaches to this file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    unassigned: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    /// What colours the polygons
    #[arg(long, alias = "color-by", value_enum, value_name = "FIELD", default_value_t, help_heading = "Output")]
    #[arg(requires_if("value", "value"))]
    colour_by: Colour,
    #[command(flatten)]
    study: StudyArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    model: ModelArgs,
    /// Each sample's strength, for multiplicative, additive or power distance
    #[arg(long, value_name = "COL", help_heading = "Reach")]
    strength: Option<String>,
    /// Make regions that have the same K nearest samples
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Reach")]
    order: Option<u32>,
    /// Give each place to its farthest sample
    #[arg(long, conflicts_with = "order", help_heading = "Reach")]
    farthest: bool,
    #[command(flatten)]
    duplicates: DuplicateArgs,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    args.check()?;
    let inputs = args.study.inputs(&args.samples, Some(&args.model.barriers));
    let mut output = args.output.open(&inputs)?;
    output.check_layer(args.unassigned.as_deref())?;
    output.check_file(args.report.report.as_deref())?;
    let globe = args.model.suits_globe() && args.order() == Order::Nearest;
    let traced = args.model.needs().traced || args.order() != Order::Nearest;
    let needs = Needs { globe, traced, features: true, nodata: &args.numbers.nodata, ..args.model.needs() };
    let mut job = args.study.load(&args.samples, &needs, console)?;
    output.protect(&job);
    let competitors = args.competitors(&mut job, console)?;
    let options = args.options(&job, &competitors, console)?;

    console.stage("Tessellating", 25);
    let partitions = job.study.partition(&competitors.points, &options)?;
    let outcome =
        findings::Outcome { job: &job, competitors: &competitors, options: &options, partitions: &partitions };
    let summary = outcome.summary(args.value.as_deref(), console)?;

    console.stage("Writing", 65);
    output.map_and_report(
        &args.report,
        (&job, &summary),
        || args.map(&job, &partitions, &competitors.values),
        console,
    )?;
    if let Some(path) = &args.unassigned {
        let (shapes, table) = layer::unassigned(&job, &partitions);
        output.layer(path, &job.study.plane, shapes, &table, None, console)?;
    }
    if let Some(path) = args.output.data() {
        let (shapes, table) = layer(&job, partitions);
        output.layer(path, &job.study.plane, shapes, &table, Some(&args.style(&job, &table)), console)?;
    }
    output.commit(console)?;
    console.finish(&summary)
}

impl Args {
    fn order(&self) -> Order {
        match self.order {
            Some(count) => Order::Set(count as usize),
            None if self.farthest => Order::Farthest,
            None => Order::Nearest,
        }
    }

    fn check(&self) -> Result<()> {
        match (self.model.distance().takes_strengths(), &self.strength) {
            (true, None) => {
                Err(Error::usage("this --distance needs a column of strengths").advice("name it with --strength"))
            }
            (false, Some(_)) => Err(Error::usage("--strength is not supported with this kind of distance")
                .advice("add --distance multiplicative, additive or power")),
            _ => Ok(()),
        }
    }

    fn competitors(&self, job: &mut Job, console: &mut Console) -> Result<Competitors> {
        let Some(name) = &self.value else { return self.duplicates.apply(job, None, console) };
        let values = self.numbers.read_values(&job.samples.table, name, console)?;
        let competitors = self.duplicates.apply(job, Some(values), console)?;
        let column = job.samples.table.require(name)?;
        if competitors.count() == 0 {
            let table = &job.samples.table;
            return Err(Error::input(format!("no sample has a value in column {name:?}")).at(&table.origin.file));
        }
        if self.duplicates.merges() && !competitors.groups.is_empty() {
            job.samples.table.columns[column].values = Values::Real(competitors.values.clone());
        }
        Ok(competitors)
    }

    fn options(&self, job: &Job, competitors: &Competitors, console: &mut Console) -> Result<Options> {
        let mut options = self.model.options_before_strengths(&job.study)?;
        options.order = self.order();
        if let Some(name) = &self.strength {
            options.strengths = self.strengths(name, job, competitors, console)?;
        }
        Ok(options)
    }

    fn strengths(&self, name: &str, job: &Job, competitors: &Competitors, console: &mut Console) -> Result<Vec<f64>> {
        let table = &job.samples.table;
        let mut strengths = self.numbers.read(table, name, console)?;
        for (row, strength) in strengths.iter_mut().enumerate() {
            let fault = match *strength {
                _ if competitors.points[row].x.is_nan() => {
                    *strength = 1.0;
                    continue;
                }
                missing if missing.is_nan() => "the strength is missing".into(),
                weak if weak <= 0.0 && self.model.distance() == Distance::Multiplicative => {
                    format!("the strength is {weak}, but multiplicative distance needs one above 0")
                }
                _ => continue,
            };
            let place = table.cell_place(row, table.require(name)?);
            return Err(Error::input(fault)
                .at(place)
                .advice(format!("correct or remove sample {}", job.samples.id(row))));
        }
        Ok(strengths)
    }

    fn map(&self, job: &Job, partitions: &[Partition], values: &[f64]) -> report::Map {
        let mut map = map(job, partitions);
        if let Some(name) = &self.value {
            let values = partitions.iter().flat_map(|partition| findings::cell_values(partition, values));
            map.themes.push(Theme::value(name, values));
        }
        map.themes.rotate_left(match self.colour_by {
            Colour::Weight => 0,
            Colour::Area => 1,
            Colour::Value => 2,
        });
        map
    }

    /// The column that colours the layer. Regions of a set of samples carry no value.
    fn style(&self, job: &Job, output: &Table) -> String {
        let value = self.value.as_ref().and_then(|name| job.samples.table.find(name)).filter(|_| self.order.is_none());
        match (self.colour_by, value) {
            (Colour::Value, Some(column)) => output.columns[column].name.clone(),
            (Colour::Area, _) => "area".into(),
            _ => "weight".into(),
        }
    }
}
