//! `thiessen pattern`: Monte Carlo tests of complete spatial randomness.

mod findings;
mod page;

use std::sync::Mutex;

use geo_types::Coord;

use super::Console;
use super::shared::{Area, Job, Needs, SampleArgs, name_of, per_zone, report_outside};
use crate::error::{Result, counted, some_of};
use crate::pattern::{self, LEVEL, Options};
use crate::report;
use crate::study::NOWHERE;
use crate::tessellation::{self, coincident_groups};
use findings::Findings;

/// Below this many samples the tests detect little.
const FEW_SAMPLES: usize = 20;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Edge {
    /// Leave out triangles whose circumcircle leaves the domain
    #[default]
    Exclude,
    /// Join the opposite sides of a rectangular domain
    Torus,
}

#[derive(clap::Args)]
#[command(before_help = "Example:\n  thiessen pattern holes.gpkg --boundary lease.gpkg --report pattern.html")]
#[command(mut_arg("output", |output| output.help("The table of tests: .csv, .xlsx or .gpkg; or a map as .svg or .png")))]
pub(super) struct Args {
    /// What to do about the edge of the domain
    #[arg(long, value_enum, value_name = "RULE", default_value_t)]
    edge: Edge,
    /// The number of random patterns to compare with
    #[arg(long, value_name = "N", default_value_t = Options::default().simulations)]
    simulations: usize,
    /// The same seed gives the same p-values
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    common: SampleArgs,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let common = &args.common;
    let mut output = common.output.open_for_table(&common.study.inputs(&common.samples, None))?;
    let (job, competitors) = common.load(Needs::default(), "they count as one", &mut output, console)?;
    report_outside(&job, &competitors.points, console)?;
    let zones = per_zone(&job, console, |area, console| args.test(&job, area, &competitors.points, console))?;
    args.warn_of_weak_tests(&zones, console);

    let mut summary = job.summary();
    summary.fact("edge", name_of(&args.edge));
    summary.fact("simulations", args.simulations);
    summary.fact("seed", args.seed);
    findings::summarise(&zones, &mut summary);

    console.stage("Writing", 95);
    let title = common.report.title.clone().unwrap_or_else(|| "Tests of spatial randomness".into());
    if let Some(path) = &common.report.report {
        let run = report::Run { title: title.clone(), ..job.run_record(&summary, console) };
        let pages: Vec<_> = zones.iter().map(|(area, findings)| page::content(&job, *area, findings)).collect();
        output.bytes(path, report::pattern_page(&run, &pages)?.as_bytes())?;
    }
    if let Some(path) = common.output.data() {
        output.table(path, &findings::table(&zones), console)?;
    }
    if let Some(path) = common.output.picture() {
        let partitions: Vec<_> = zones.into_iter().map(|(_, findings)| findings.partition).collect();
        output.map(path, &report::Map { title, ..page::map(&job, &partitions) })?;
    }
    output.commit(console)?;
    console.finish(&summary)
}

impl Args {
    fn test(&self, job: &Job, area: Area, points: &[Coord], console: &mut Console) -> Result<Findings> {
        let domain = &job.study.zones[area.index].domain;
        let edge = if self.edge == Edge::Torus { pattern::Edge::Torus } else { pattern::Edge::Exclude };
        let options = Options { edge, simulations: self.simulations, seed: self.seed };

        let percent =
            |done: usize| 20 + 75 * (area.index * self.simulations + done) / (job.study.zones.len() * self.simulations);
        console.stage("Simulating", 20 + 75 * area.index as u64 / job.study.zones.len() as u64);
        let progress = Mutex::new((0, &mut *console));
        let outcome = pattern::test_with_progress(points, domain, &options, &|| {
            let Ok(mut guard) = progress.lock() else { return };
            let (done, console) = &mut *guard;
            *done += 1;
            if percent(*done) > percent(*done - 1) {
                console.stage("Simulating", percent(*done) as u64);
            }
        })?;

        let mut places = points.to_vec();
        outcome.outside.iter().for_each(|&row| places[row] = NOWHERE);
        coincident_groups(&places, 0.0).iter().flat_map(|rows| &rows[1..]).for_each(|&row| places[row] = NOWHERE);
        let wrapped: Vec<usize> = outcome.repeated.iter().copied().filter(|&row| !places[row].x.is_nan()).collect();
        if !wrapped.is_empty() {
            let (count, ids) =
                (counted(wrapped.len(), "sample"), some_of(wrapped.iter().map(|&row| job.samples.id(row))));
            console.warnings.add(format!("left out {count} that the torus puts on top of others: {ids}"));
        }
        let partition = tessellation::partition(&places, &[domain], &tessellation::Options::default())?.remove(0);
        Ok(Findings { outcome, partition, simulations: self.simulations })
    }

    fn warn_of_weak_tests(&self, zones: &[(Area, Findings)], console: &mut Console) {
        let least = (2.0 / LEVEL) as usize - 1;
        if self.simulations < least {
            console.warnings.add(format!("no pattern can be told from random with fewer than {least} simulations"));
        }
        if self.common.study.domain.is_reshaped_hull() {
            console
                .warnings
                .add("a concave or buffered hull follows the samples, so p-values are only a guide: give --boundary");
        }
        for (area, Findings { outcome, .. }) in zones {
            let place = area.name.map(|name| format!("zone {name:?}: ")).unwrap_or_default();
            if outcome.samples < FEW_SAMPLES {
                console.warnings.add(format!("{place}with only {} samples, the tests detect little", outcome.samples));
            } else if outcome.triangles == 0 {
                console.warnings.add(format!(
                    "{place}no triangle's circumcircle fits in the domain, so the verdict rests on Ripley's K"
                ));
            }
        }
    }
}
