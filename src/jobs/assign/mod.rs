//! The nearest samples to each of a set of places.

mod settings;

use geo_types::Coord;
use serde::Serialize;

pub use settings::Settings;

use super::Product;
use super::shared::{
    Bounded, Content, Job, Needs, Results, Row, Run, Summary, ids, job, located, positive, refuse, sample_numbers,
};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::{ReadOptions, read_samples};
use crate::graph::{self, Nearest};
use crate::layer::{Column, DeclaredCrs, Lacks, Layer, Values, bounds};
use crate::study::NOWHERE;
use crate::tessellation::vector::sum;
use crate::wording::counted;

/// The assignments. Its main product has a row for each target and each of its samples.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// How many targets were read.
    pub targets: usize,
    /// How many samples they could be assigned to.
    pub samples: usize,
    /// How many targets have a sample.
    pub assigned: usize,
    /// The mean distance from those to their nearest sample.
    pub mean_distance: Option<f64>,
    /// The greatest such distance.
    pub max_distance: Option<f64>,
    #[serde(skip)]
    settings: Settings,
    #[serde(skip)]
    job: Job,
    #[serde(skip)]
    pub(crate) found: Found,
}

#[derive(Debug)]
pub(crate) struct Found {
    samples: Layer,
    values: Option<Vec<f64>>,
    /// The samples in the working plane.
    pub sites: Vec<Coord>,
    /// A target, and a sample unless it has none.
    rows: Vec<(usize, Option<Nearest>)>,
}

impl Found {
    pub fn firsts(&self) -> impl Iterator<Item = Nearest> + Clone {
        self.rows.iter().filter_map(|row| row.1).filter(|nearest| nearest.rank == 1)
    }
}

job!();

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    positive!(settings: radius)?;
    refuse([(settings.count == 0, say!("`count` must be above 0"))])?;
    let (mut job, samples) = load(settings, run)?;
    let mut sites = job.place_other(&samples, "to_crs", settings.to_crs.as_deref(), run)?;
    let values = settings.value.as_ref().map(|name| job.values(&samples, name, run)).transpose()?;
    sites.iter_mut().zip(values.iter().flatten()).filter(|(_, value)| value.is_nan()).for_each(|(at, _)| *at = NOWHERE);

    run.stage("Searching", 25)?;
    let found = Found { rows: assignments(settings, &job, &sites, &mut run.findings)?, samples, values, sites };
    let distances = found.firsts().map(|nearest| nearest.distance);
    let assigned = distances.clone().count();
    Ok(Outcome {
        targets: job.samples.len(),
        samples: located(&found.sites),
        assigned,
        mean_distance: (assigned > 0).then(|| sum(distances.clone()) / assigned as f64),
        max_distance: distances.reduce(f64::max),
        settings: settings.clone(),
        job,
        found,
    })
}

/// The targets set the working plane and the output's CRS. If they have none, they take the samples'.
fn load(settings: &Settings, run: &mut Run) -> Result<(Job, Layer)> {
    run.stage("Reading", 0)?;
    let (mut lacks, mut common) = (Lacks::default(), settings.common.clone());
    let samples = lacks.pass(settings.read_to(&mut run.findings))?;
    let options = ReadOptions { id: None, ..settings.for_samples()? };
    let mut targets = lacks.pass(read_samples(&settings.samples, &options, &mut run.findings))?;
    lacks.check()?;
    if targets.crs == DeclaredCrs::Unknown {
        targets.crs = samples.crs.clone();
        common.crs = common.crs.or_else(|| settings.to_crs.clone());
    }
    let needs = Needs { bounded: Bounded::Never, ..Needs::default() };
    let mut job = common.read_with(|_| Ok(targets), needs, &mut Lacks::default(), run)?.place(run)?;
    job.inputs[0].role = "Targets".into();
    job.list("Samples", &samples.table.origin, samples.len());
    Ok((job, samples))
}

fn assignments(
    settings: &Settings,
    job: &Job,
    sites: &[Coord],
    findings: &mut Findings,
) -> Result<Vec<(usize, Option<Nearest>)>> {
    let (targets, wanted) = (&job.study.points, settings.count as usize);
    match (located(sites), &settings.value) {
        (0, Some(name)) => {
            return Err(Error::input(format!("no sample has a value in column {name:?}")).at(&settings.to));
        }
        (0, None) => return Err(Error::input("there are no samples with a location").at(&settings.to)),
        (count, _) if count < wanted => {
            let text = say!("`count` is {wanted}, but each target can get only {}", counted(count, "sample"));
            findings.add(Code::FewSamples.case(text).settled_by("count"));
        }
        _ => {}
    }
    let mut found = graph::nearest(targets, sites, wanted)?;
    if !settings.allow_distant {
        check_distance(&found, sites)?;
    }
    if let Some(radius) = job.measure(settings.radius)? {
        found.retain(|nearest| nearest.distance <= radius);
    }
    findings.extend(job.study.long_reach(found.iter().map(|nearest| nearest.distance).fold(0.0, f64::max)));
    let (mut rows, mut found) = (Vec::new(), found.into_iter().peekable());
    for target in 0..targets.len() {
        let mut next = || found.next_if(|nearest| nearest.target == target);
        rows.push((target, next()));
        rows.extend(std::iter::from_fn(next).map(|nearest| (target, Some(nearest))));
    }
    let alone: Vec<usize> =
        rows.iter().filter(|row| row.1.is_none() && !targets[row.0].x.is_nan()).map(|row| row.0).collect();
    if !alone.is_empty() {
        let text = say!(
            "no sample lies within `radius` of {}: {}",
            counted(alone.len(), "target"),
            job.samples.listed(&alone)
        );
        findings.add(Code::OutOfReach.case(text).at([job.samples.places(&alone)]));
    }
    Ok(rows)
}

/// Targets that are all over 100 km and ten of the samples' diagonals from any sample nearly always mean a wrong CRS.
fn check_distance(found: &[Nearest], sites: &[Coord]) -> Result<()> {
    let limit =
        bounds(sites.iter().copied()).map_or(0.0, |rect| 10.0 * rect.width().hypot(rect.height())).max(100_000.0);
    if found.is_empty() || found.iter().any(|nearest| nearest.distance <= limit) {
        return Ok(());
    }
    Err(Error::input("every target is far from the samples, so a CRS is probably wrong or x and y are swapped")
        .advice(say!("check `crs` and `to_crs`, or pass `allow_distant` if they are right")))
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        self.job.summary([Row::new().and(self)])
    }

    fn content(&self, _: Product, _: &mut Findings) -> Result<Content<'_>> {
        let Found { samples, values, rows, .. } = &self.found;
        let found = || rows.iter().map(|row| row.1);
        let sample_rows: Vec<Option<usize>> = found().map(|nearest| Some(nearest?.sample)).collect();
        let mut ours = vec![
            sample_numbers("sample", samples, &sample_rows),
            ids("to_id", samples, &sample_rows),
            Column::new("rank", Values::Integer(found().map(|nearest| Some(nearest?.rank as i64)).collect())),
            Column::reals("distance", found().map(|nearest| nearest.map_or(f64::NAN, |nearest| nearest.distance))),
        ];
        if let Some((name, values)) = self.settings.value.as_ref().zip(values.as_ref()) {
            let mut name = samples.table.columns[samples.table.require(name)?].name.clone();
            while ours.iter().any(|column| column.name.eq_ignore_ascii_case(name.trim())) {
                name.insert_str(0, "to_");
            }
            ours.push(Column::reals(name, sample_rows.iter().map(|row| row.map_or(f64::NAN, |row| values[row]))));
        }
        let (targets, rows) = (&self.job.samples, rows.iter().map(|row| row.0).collect::<Vec<_>>());
        let heights = rows.iter().filter_map(|&row| targets.heights.get(row).copied()).collect();
        let (shapes, table) = (targets.shapes.take(&rows), targets.table.joined(&rows, ours));
        Ok(Content::Samples { shapes, heights, table, style: "distance".into() })
    }
}
