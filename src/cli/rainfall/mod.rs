//! `thiessen rainfall`: one series per catchment from gauges whose records have gaps.

mod args;
mod fill;
mod findings;
mod page;
mod series;
mod tables;

use std::sync::{Mutex, PoisonError};

pub(super) use args::Args;

use super::shared::{Competitors, Job, Needs, Output, Summary};
use super::{Console, polygons};
use crate::error::{Error, Result, counted, some_of};
use crate::rainfall::{self, ArealSeries, Options, Period, Timeline};
use crate::report;
use crate::tessellation::Partition;

/// The gauges' readings and the catchments' means.
struct Outcome<'a> {
    job: &'a Job,
    ids: &'a [String],
    /// None where one column of the gauges is averaged, as a single step.
    timeline: Option<&'a Timeline>,
    readings: &'a [Vec<f64>],
    series: &'a [ArealSeries],
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    if args.output.data().is_some() && !args.has_readings() {
        return Err(Error::usage("there are no readings to average for --output").advice("give --series or --value"));
    }
    let (months, first_month) = args.further.period()?;
    let files = series::files(&args.series)?;
    let mut output = open(args, &files)?;
    let needs = Needs { globe: args.model.suits_globe(), nodata: &args.series.nodata, ..args.model.needs() };
    let mut job = args.study.load(&args.gauges, &needs, console)?;
    output.protect(&job);
    let options = args.options(&job.study)?;
    let ids: Vec<String> = (0..job.samples.len()).map(|row| job.samples.id(row)).collect();
    let (timeline, mut readings) = read(args, &files, (&mut job, &ids), &mut output, console)?;
    let timeline = timeline.as_ref();
    let periods =
        timeline.filter(|_| args.further.totals.is_some()).map(|it| rainfall::periods(it, months, first_month));
    let periods = periods.transpose()?.unwrap_or_default();
    if let Some(path) = &args.further.filled {
        console.stage("Filling gaps", 30);
        let filled = fill::filled(&job.study, &readings, options.polygons.radius)?;
        output.table(path, &tables::filled(timeline, &ids, &readings, filled), console)?;
    }

    console.stage("Averaging", 35);
    let competitors = competitors(args, &job, &mut readings, console)?;
    let partitions = job.study.partition(&competitors.points, &options.polygons)?;
    let series = average(&job, &competitors, &readings, &partitions, &options, console)?;
    let outcome = Outcome { job: &job, ids: &ids, timeline, readings: &readings, series: &series };
    let mut summary = outcome.summary(args, &partitions);
    outcome.remark_on_reach(&competitors, &partitions, args.model.distance(), &mut summary, &mut console.warnings);
    outcome.warn_of_empty_catchments(&mut console.warnings);

    console.stage("Writing", 85);
    outcome.write_pictures(args, &partitions, &summary, &mut output, console)?;
    outcome.write_data(args, partitions, &periods, &mut output, console)?;
    output.commit(console)?;
    console.finish(&summary)
}

fn open(args: &Args, files: &[series::File]) -> Result<Output> {
    let mut inputs = args.study.inputs(&args.gauges, Some(&args.model.barriers));
    inputs.extend(files.iter().map(|file| file.path.clone()));
    let (output, further) = (args.output.open_for_table(&inputs)?, &args.further);
    for table in [&further.weights, &further.coverage, &further.totals, &further.filled] {
        output.check_table(table.as_deref())?;
    }
    output.check_layer(further.polygons.as_deref())?;
    output.check_file(args.report.report.as_deref())?;
    Ok(output)
}

/// One series per gauge, empty for a gauge without readings.
fn read(
    args: &Args,
    files: &[series::File],
    (job, ids): (&mut Job, &[String]),
    output: &mut Output,
    console: &mut Console,
) -> Result<(Option<Timeline>, Vec<Vec<f64>>)> {
    console.stage("Reading the series", 20);
    let warnings = &mut console.warnings;
    let (timeline, readings) = match &args.series.value {
        Some(name) if files.is_empty() => {
            (None, series::read_column(&job.samples.table, name, &args.series, warnings)?)
        }
        // Every gauge counts as reporting. The summary leaves out what comes of these stand-ins.
        None if !args.has_readings() => (None, vec![vec![0.0]; ids.len()]),
        _ => {
            let (common, protect) = (args.study.read.common(), |table: &_| output.protect_table(table));
            let record = series::read(files, (&job.samples, ids), &args.series, common, protect, warnings)?;
            job.inputs.extend(series::described(files, &args.series));
            (Some(record.timeline), record.series)
        }
    };
    if readings.iter().zip(&job.study.points).all(|(series, at)| series.is_empty() || at.x.is_nan()) {
        return Err(Error::input("no gauge has both a position and a reading").at(&job.samples.table.origin.file));
    }
    let silent: Vec<&String> =
        ids.iter().zip(&readings).filter(|(_, series)| series.is_empty()).map(|it| it.0).collect();
    if !silent.is_empty() {
        warnings.add(format!("left out {} without readings: {}", counted(silent.len(), "gauge"), some_of(silent)));
    }
    Ok((timeline, readings))
}

/// The gauges that take part. Under `--duplicates merge`, the first at each place takes the mean of those that report.
fn competitors(args: &Args, job: &Job, readings: &mut [Vec<f64>], console: &mut Console) -> Result<Competitors> {
    let has_readings = readings.iter().map(|series| if series.is_empty() { f64::NAN } else { 0.0 });
    let competitors = args.duplicates.apply(job, Some(has_readings.collect()), console)?;
    for group in competitors.groups.iter().filter(|_| args.duplicates.merges()) {
        let mean = |step: usize| {
            let values = group.iter().map(|&gauge| readings[gauge][step]).filter(|value| !value.is_nan());
            values.clone().sum::<f64>() / values.count() as f64
        };
        readings[group[0]] = (0..readings[group[0]].len()).map(mean).collect();
    }
    Ok(competitors)
}

fn average(
    job: &Job,
    Competitors { points, .. }: &Competitors,
    readings: &[Vec<f64>],
    partitions: &[Partition],
    options: &Options,
    console: &mut Console,
) -> Result<Vec<ArealSeries>> {
    let state = Mutex::new((console, 35.0_f64));
    let progress = |share: f64| {
        let (console, percent) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        let before = *percent as u64;
        *percent += 50.0 * share;
        if *percent as u64 > before {
            console.stage("Averaging", *percent as u64);
        }
    };
    if !job.study.plane.is_globe() {
        let series = rainfall::on_plane(points, readings, &job.study.domains(), options, &progress);
        return series.map_err(|error| job.study.plane.relocate(error));
    }
    let areas: Vec<f64> = partitions.iter().map(|partition| partition.domain_area).collect();
    let tessellate = |points: &[_]| job.study.partition(points, &options.polygons);
    rainfall::on_sphere(points, readings, &areas, &tessellate, options, &progress)
}

impl Outcome<'_> {
    fn write_pictures(
        &self,
        args: &Args,
        partitions: &[Partition],
        summary: &Summary,
        output: &mut Output,
        console: &Console,
    ) -> Result<()> {
        let subject = if args.has_readings() { "Areal rainfall" } else { "Gauge weights" };
        let title = args.report.title.clone().unwrap_or_else(|| subject.into());
        let map = || report::Map { title: title.clone(), ..polygons::map(self.job, partitions) };
        let Some(timeline) = self.timeline else {
            return output.map_and_report(&args.report, (self.job, summary), map, console);
        };
        if let Some(path) = &args.report.report {
            let run = report::Run { title: title.clone(), ..self.job.run_record(summary, console) };
            output.bytes(path, report::rainfall_page(&run, &self.page(map(), timeline))?.as_bytes())?;
        }
        args.output.picture().map_or(Ok(()), |path| output.map(path, &map()))
    }

    fn write_data(
        &self,
        args: &Args,
        partitions: Vec<Partition>,
        periods: &[Period],
        output: &mut Output,
        console: &mut Console,
    ) -> Result<()> {
        if let Some(path) = args.output.data() {
            output.table(path, &self.series_table(), console)?;
        }
        if let Some(path) = &args.further.weights {
            output.table(path, &self.weights_table(), console)?;
        }
        if let Some(path) = &args.further.coverage {
            output.table(path, &self.coverage_table(), console)?;
        }
        if let Some(path) = &args.further.totals {
            output.table(path, &self.totals_table(periods), console)?;
        }
        if let Some(path) = &args.further.polygons {
            let (shapes, table) = polygons::layer(self.job, partitions);
            output.layer(path, &self.job.study.plane, shapes, &table, Some("weight"), console)?;
        }
        Ok(())
    }
}
