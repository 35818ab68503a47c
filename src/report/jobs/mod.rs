//! The map and the page of each job's outcome.

mod decluster;
mod maps;
mod pattern;
mod rainfall;

use std::path::Path;

use super::{Map, Picture, Run, figures, map_page};
use crate::crs::Crs;
use crate::error::Result;
use crate::finding::{Findings, Severity, Spelling, in_rust};
use crate::formats::write::Outputs;
use crate::jobs::shared::{Batch, Finished};
use crate::jobs::{self, WriteOptions};
use maps::{base_map, polygons_map};

/// How a run was asked for.
pub(crate) struct Door<'a> {
    pub spelling: Spelling<'a>,
    /// The command line, without the program's name.
    pub arguments: Vec<String>,
    /// Each option in force, and its value.
    pub options: Vec<(String, String)>,
}

/// An outcome that can be shown. Showing it changes nothing in it.
pub(crate) trait Subject: Finished {
    /// With its usual title.
    fn map(&self) -> Map;

    /// That of its page. Empty for that of its map.
    fn title(&self) -> String {
        String::new()
    }

    /// `run` is to be given the findings once the page has added its own.
    fn page(&self, run: impl FnOnce(&Findings) -> Run, findings: &mut Findings) -> Result<String> {
        let (mut run, mut map) = (run(findings), self.map());
        if run.title.is_empty() {
            run.title.clone_from(&map.title);
        }
        map.title.clone_from(&run.title);
        map_page(&run, &map)
    }

    fn stage_picture(&self, outputs: &mut Outputs, path: &Path, picture: Picture, title: Option<&str>) -> Result<()> {
        let map = self.map();
        outputs.bytes(path, &picture.draw(&Map { title: title.map_or(map.title, String::from), ..map })?)
    }

    fn stage_page(
        &self,
        outputs: &mut Outputs,
        path: &Path,
        title: Option<&str>,
        door: &Door,
        findings: &mut Findings,
    ) -> Result<()> {
        let title = title.map_or_else(|| self.title(), String::from);
        outputs.bytes(path, self.page(|findings| record(self, title, door, findings), findings)?.as_bytes())
    }
}

/// What every page says of its run.
fn record(outcome: &impl Finished, title: String, door: &Door, findings: &Findings) -> Run {
    let (job, summary) = (outcome.job(), outcome.summary());
    let named = |crs: &Crs| match (crs.label(), crs.name()) {
        (label, name) if label == name => name,
        (label, name) => format!("{label}, {name}"),
    };
    let systems = job.study.plane.systems().into_iter().map(|(role, crs)| (role.to_owned(), named(crs)));
    let facts = figures::facts(&summary).into_iter().skip(1).map(|(label, text)| format!("{label}: {text}."));
    let table = |name| summary.tables.iter().filter(move |(key, _)| key == name).flat_map(|(_, rows)| rows);
    Run {
        title,
        arguments: door.arguments.clone(),
        inputs: job.inputs.clone(),
        coordinate_systems: systems.chain([("Working".to_owned(), job.study.plane.description())]).collect(),
        options: door.options.clone(),
        warnings: findings.lines(Severity::Warning, door.spelling),
        summary: figures::tabulate(&summary.results.iter().chain(table("by_code")).cloned().collect::<Vec<_>>()),
        classes: figures::tabulate(&table("classes").cloned().collect::<Vec<_>>()),
        notes: facts.chain(findings.lines(Severity::Note, door.spelling)).collect(),
    }
}

fn write(outcome: &impl Subject, path: &Path, options: &WriteOptions) -> Result<()> {
    let (mut batch, mut findings) =
        (Batch::open(outcome.settings(), Vec::new(), options)?, outcome.job().findings.clone());
    batch.stage(outcome, &mut findings)?;
    let (title, door) =
        (options.title.as_deref(), Door { spelling: &in_rust, arguments: Vec::new(), options: Vec::new() });
    match Picture::of(path) {
        Some(picture) => outcome.stage_picture(batch.outputs(), path, picture, title)?,
        None => outcome.stage_page(batch.outputs(), path, title, &door, &mut findings)?,
    }
    batch.commit(&findings, door.spelling)
}

macro_rules! reports {
    ($($job:ident),*) => {
        $(impl jobs::$job::Outcome {
            /// Writes a self-contained HTML report, or a map alone if the path ends in `.svg` or `.png`.
            pub fn report(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
                write(self, path.as_ref(), options)
            }
        })*
    };
}

reports!(assign, composite, contours, decluster, graph, locate, pattern, polygons, rainfall, simulate, triangulate);
