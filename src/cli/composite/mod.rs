//! `thiessen composite`: collar, assay and survey tables to samples.

mod args;
mod assays;
mod collars;
mod columns;
mod desurvey;
mod samples;
mod surveys;

use std::path::Path;

pub(super) use args::Args;

use self::assays::Assays;
use self::collars::Collars;
use self::desurvey::Desurvey;
use self::samples::Samples;
use super::Console;
use super::shared::{Job, Needs, Output, StudyArgs};
use crate::error::{Result, counted};
use crate::formats::read::{KeepText, ReadOptions, read_table};
use crate::formats::write::OutputLayer;
use crate::layer::Table;
use crate::report;

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let study = StudyArgs { crs: args.crs.clone(), read: args.read.clone(), ..StudyArgs::default() };
    let mut inputs = study.inputs(&args.collars, None);
    inputs.extend([&args.assays].into_iter().chain(&args.surveys).cloned());
    let mut output = args.output.open(&inputs)?;
    output.check_file(args.report.report.as_deref())?;
    let needs = Needs { boundless: true, nodata: &args.numbers.nodata, ..Needs::default() };
    let mut job = study.load(&args.collars, &needs, console)?;
    output.protect(&job);
    let names = &args.columns;
    let mut read = |role, path, layer| further_table((role, path), layer, args, &mut job, &mut output, console);
    let assays = read("Assays", &args.assays, (&names.assays_layer, "--assays-layer"))?;
    let surveys = args.surveys.as_deref().map(|path| read("Surveys", path, (&names.surveys_layer, "--surveys-layer")));
    let surveys = surveys.transpose()?;

    console.stage("Compositing", 40);
    let mut summary = job.summary();
    let collars = Collars::read(args, &job, &mut summary, console)?;
    let assays = Assays::new(&assays, args, &collars.hole_column, &mut summary, console)?;
    if args.depth_unit.is_none() && !job.study.plane.is_local() {
        assays.check_depth_unit(collars.depth_unit, console);
    }
    let desurvey = Desurvey::new((args, &job), (&collars, &assays, surveys.as_ref()), &mut summary, console)?;
    let samples = Samples { all: desurvey.samples(&mut summary, console)?, values: &assays.values };
    summary.fact("holes_read", collars.holes.names.len());
    samples.results().for_each(|row| summary.push(row));

    console.stage("Writing", 70);
    output.map_and_report(&args.report, (&job, &summary), || samples.map(&job), console)?;
    if let Some(path) = args.output.data() {
        let heights = &samples.heights(&collars);
        let (shapes, table) = (&samples.shapes(), &samples.table(&job.samples.table, heights));
        let style = Some(table.columns[job.samples.table.columns.len()].name.as_str());
        let layer = OutputLayer { name: None, shapes, table, crs: None, style, heights };
        output.samples(path, &job.study.plane, layer, console)?;
    }
    output.commit(console)?;
    console.finish(&summary)
}

/// Reads the assays or the surveys, and enters them among the job's inputs.
fn further_table(
    (role, path): (&str, &Path),
    (layer, layer_flag): (&Option<String>, &'static str),
    args: &Args,
    job: &mut Job,
    output: &mut Output,
    console: &mut Console,
) -> Result<Table> {
    let holes = [&args.read.id, &args.columns.hole, &args.columns.survey_hole].into_iter().flatten();
    let keep_text = KeepText::Named(holes.chain(args.conditions.iter().map(|(column, _)| column)).cloned().collect());
    let options = ReadOptions { layer: layer.clone(), layer_flag: Some(layer_flag), keep_text, ..args.read.common() };
    let table = read_table(path, &options, &mut console.warnings)?;
    output.protect_table(&table);
    job.inputs.push(report::Input {
        role: role.into(),
        path: table.origin.file.clone(),
        contents: counted(table.rows(), "row"),
        bytes: path.metadata().ok().map(|file| file.len()),
    });
    Ok(table)
}
