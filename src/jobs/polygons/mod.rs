//! Clipped Thiessen polygons with area weights.

mod classes;
mod results;
mod settings;

pub use results::{Outcome, Zone};
pub use settings::{Clip, Colour, Settings};

use self::classes::Classed;
use super::shared::{Job, Run, SHARING_AREA, Share, job};
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say};
use crate::layer::Values;
use crate::study::{Competitors, Duplicates};
use crate::tessellation::{Distance, Options, Order, Outside};
use crate::wording::counted;

job!(new);

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let mut job = settings.load(settings.needs()?, run)?;
    let competitors = job.competitors(settings.value.as_deref(), SHARING_AREA, run)?;
    if let Some(value) = &settings.value {
        run.findings.extend(about_holes(&job, value)?);
    }
    let is_merged = settings.duplicates == Duplicates::Merge && !competitors.groups.is_empty();
    if let Some(name) = settings.value.as_ref().filter(|_| is_merged) {
        let column = job.samples.table.require(name)?;
        job.samples.table.columns[column].values = Values::Real(competitors.values.clone());
    }
    let keeps_geo_clips = settings.clip == Clip::Geo;
    if keeps_geo_clips && (job.study.features.is_some() || job.study.plane.is_globe()) {
        let error =
            Error::usage(say!("`clip=geo` is not supported on the globe, or with lines and polygons as samples"));
        return Err(error.advice(say!("use `clip=exact`")));
    }
    let (order, reach) = (settings.rank(), settings.reach.options_before_strengths(&job)?);
    let mut options = Options { order, keeps_geo_clips, ..reach };
    if let Some(name) = &settings.strength {
        options.strengths = strengths(name, &job, &competitors, options.distance, run)?;
    }

    run.stage("Tessellating", 25)?;
    let (points, values) = (&competitors.points, &competitors.values);
    let partitions = job.study.partition(points, &options)?;
    run.go_on()?;
    if partitions.iter().all(|partition| partition.cells.is_empty()) {
        return Err(nothing_assigned(&options));
    }
    let shares: Vec<Share> = partitions.iter().map(Share::from).collect();
    let idle = job.idle_rows(points, shares.iter().flat_map(|share| &share.rows));
    run.findings.extend(job.idle(&idle, points).into_iter().chain(job.about_polygons(&shares, points, &options)));
    let mut zones = Vec::new();
    for ((area, partition), share) in job.areas().zip(&partitions).zip(&shares) {
        zones.push(Zone::of(area.name, partition, &share.rows, values));
        run.findings.extend(job.about_checks(&partition.checks, area.index));
        let cells = partition.cells.iter().filter(|_| !values.is_empty() && partition.members.is_empty());
        let heavy = cells.min_by(|a, b| b.weight.total_cmp(&a.weight)).and_then(|cell| {
            job.about_heaviest(cell.sample, cell.weight, values[cell.sample], share.rows.len(), "polygon")
        });
        run.findings.extend(heavy.map(|case| case.zone(area.name)));
    }
    let (used, idle) = (competitors.count() - idle.len(), idle.len());
    let classed = Classed::of(settings, &job, points, &partitions, &options, run)?;
    let classes = classed.as_ref().map(|it| it.summaries(settings, &job, values)).unwrap_or_default();
    let (settings, points, values) = (settings.clone(), competitors.points, competitors.values);
    Ok(Outcome { zones, classes, settings, job, partitions, classed, points, values, used, idle })
}

/// Polygons are drawn round each sample, which gives the two ends of an inclined hole nearly all its ground.
fn about_holes(job: &Job, value: &String) -> Result<Option<Case>> {
    if job.study.features.is_some() || job.study.plane.is_globe() {
        return Ok(None);
    }
    let table = job.sample_table(None, std::slice::from_ref(value), job.study.plane.sample_unit());
    let found = table.holes()?;
    let inclined = found.holes.iter().filter(|rows| !table.is_vertical(rows)).count();
    let text = format!(
        "samples lie down {} (by {}), whose two ends take nearly all their area, so the mean misleads; \
         declustering weighs each hole as one site",
        counted(inclined, "inclined hole"),
        found.basis
    );
    Ok((inclined > 0).then(|| Code::HoleEnds.case(text).counting(inclined)))
}

fn strengths(name: &str, job: &Job, competitors: &Competitors, distance: Distance, run: &mut Run) -> Result<Vec<f64>> {
    let (table, mut strengths) = (&job.samples.table, job.numbers(name, run)?);
    for (row, strength) in strengths.iter_mut().enumerate() {
        let fault = match *strength {
            _ if competitors.points[row].x.is_nan() => {
                *strength = 1.0;
                continue;
            }
            missing if missing.is_nan() => "the strength is missing".into(),
            weak if weak <= 0.0 && distance == Distance::Multiplicative => {
                format!("the strength is {weak}, but multiplicative distance needs one above 0")
            }
            _ => continue,
        };
        let place = table.cell_place(row, table.require(name)?);
        return Err(Error::input(fault).at(place).advice(format!("correct or remove sample {}", job.samples.id(row))));
    }
    Ok(strengths)
}

fn nothing_assigned(options: &Options) -> Error {
    Error::input("no sample has any area in the domain").advice(match options {
        Options { distance: Distance::Constrained, .. } => {
            "under constrained distance only samples inside it count".into()
        }
        Options { outside: Outside::Drop, .. } => say!("none lies inside it, and `outside=drop` leaves out the rest"),
        Options { order: Order::Set(_), .. } => say!("`order` is more than the number of samples"),
        _ => say!("none lies within `radius` of it"),
    })
}
