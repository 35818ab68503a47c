//! Monte Carlo tests of complete spatial randomness.

pub(crate) mod results;

use geo_types::Coord;

pub use results::{Outcome, Zone};

use super::shared::{Area, Form, Job, Needs, Run, Task, job};
use super::{Common, Hull, Product};
use crate::declare::{choice, settings};
use crate::error::Result;
use crate::finding::{Case, Code, Findings, say};
use crate::pattern::{self, Edge, LEVEL, Options};
use crate::study::NOWHERE;
use crate::tessellation::vector::sum;
use crate::tessellation::{self, coincident_groups};

/// Below this many samples the tests detect little.
const FEW_SAMPLES: usize = 20;

choice!(impl Edge {
    /// Leave out triangles whose circumcircle leaves the domain.
    Exclude = "exclude",
    /// Join the opposite sides of a rectangular domain.
    Torus = "torus",
});

settings! {
    /// What to test. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// The inputs and the domain.
        pub common: Common,
        /// Use only the samples that have a value in this column.
        pub value: Option<String>,
        /// What to do about the edge of the domain.
        pub edge: Edge,
        /// The number of random patterns to compare with.
        pub simulations: usize = Options::default().simulations,
        /// The same seed gives the same p-values.
        pub seed: u64,
    }
}

impl Task for Settings {
    const PRODUCTS: &[(Product, Form)] = &[(Product::Main, Form::Table)];
}

job!(new);

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let job = settings.load(Needs::default().with_columns(&settings.value), run)?;
    let points = job.competitors(settings.value.as_deref(), "they count as one", run)?.points;
    job.leave_out_outsiders(&points, &mut run.findings)?;

    run.stage("Simulating", 20)?;
    let options = Options { edge: settings.edge, simulations: settings.simulations, seed: settings.seed };
    let (progress, all) =
        (run.long_stage("Simulating", 20, 95), job.study.zones.len() as f64 * options.simulations as f64);
    let zones = job.per_zone(run, |area, findings| {
        let domain = &job.study.zones[area.index].domain;
        let tests = pattern::test_with_progress(&points, domain, &options, &|| progress(1.0 / all))?;
        assess(tests, &job, area, &points, findings)
    })?;
    run.findings.extend(weaknesses(settings));
    Ok(Outcome { zones, settings: settings.clone(), job })
}

fn assess(tests: pattern::Outcome, job: &Job, area: Area, points: &[Coord], findings: &mut Findings) -> Result<Zone> {
    let mut places = points.to_vec();
    tests.outside.iter().for_each(|&row| places[row] = NOWHERE);
    coincident_groups(&places, 0.0).iter().flat_map(|rows| &rows[1..]).for_each(|&row| places[row] = NOWHERE);
    let wrapped: Vec<usize> = tests.repeated.iter().copied().filter(|&row| !places[row].x.is_nan()).collect();
    let mut cases = Vec::new();
    if !wrapped.is_empty() {
        cases.push(job.samples.left_out(Code::WrappedSamples, "that the torus puts on top of others", &wrapped));
    }
    if tests.samples < FEW_SAMPLES {
        cases.push(Code::FewSamples.case(format!("with only {} samples, the tests detect little", tests.samples)));
    } else if tests.triangles == 0 {
        cases.push(
            Code::NoTriangles.case("no triangle's circumcircle fits in the domain, so the verdict rests on Ripley's K"),
        );
    }
    let domain = &job.study.zones[area.index].domain;
    let partition = tessellation::partition(&places, &[domain], &tessellation::Options::default())?.remove(0);
    let effective_samples = sum(partition.cells.iter().map(|cell| cell.weight * cell.weight)).recip();
    let zone = Zone { name: area.name.map(String::from), tests, effective_samples, index: area.index, partition };
    // Among many zones, those with one verdict share a sentence, and the table has their figures.
    let words = zone.verdict().1.to_lowercase();
    cases.push(Code::Verdict.case(match job.study.zones.len() {
        ..=3 => format!("Verdict: {words} ({}). {}", zone.basis(), zone.meaning()),
        _ => format!("Verdict: {words}."),
    }));
    findings.extend(cases.into_iter().map(|case| case.zone(area.name)));
    Ok(zone)
}

fn weaknesses(settings: &Settings) -> impl Iterator<Item = Case> {
    let least = (2.0 / LEVEL) as usize - 1;
    let few =
        Code::FewSimulations.case(format!("no pattern can be told from random with fewer than {least} simulations"));
    let is_hull = settings.boundary.is_none() && settings.extent.is_none();
    let is_reshaped = is_hull && (settings.hull == Some(Hull::Concave) || settings.buffer.is_some());
    let text = say!("a concave or buffered hull follows the samples, so p-values are only a guide: give `boundary`");
    (settings.simulations < least).then_some(few).into_iter().chain(is_reshaped.then(|| Code::ReshapedHull.case(text)))
}
