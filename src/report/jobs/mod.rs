//! The map and the page of each job's outcome.

mod composite;
mod decluster;
mod layout;
mod maps;
mod pattern;
mod plain_words;
mod polygons;
mod rainfall;
mod record;
mod sentences;
mod trial;

use std::path::Path;

pub(crate) use record::Door;

use super::figures::{self, Digest, Terms};
use super::{Map, Method, Offer, Picture, Run, map_page};
use crate::error::Result;
use crate::finding::{Findings, Severity, in_rust};
use crate::formats::write::Outputs;
use crate::jobs::shared::{Batch, Finished, Job, Summary};
use crate::jobs::{self, GradeUnit, PerValue, WriteOptions};
use plain_words::PlainWords;

/// Its title, the summary's table that it shows, and the keys to show if not all.
type TableOfFigures = (&'static str, &'static str, &'static [&'static str]);

const CLASSES: TableOfFigures = ("Classes by distance from the nearest sample", "classes", &[]);

/// An outcome that can be shown. Showing it changes nothing in it.
pub(crate) trait Subject: Finished {
    /// Those of a page's summary.
    const TABLES: &[TableOfFigures] = &[("Results", "results", &[]), CLASSES];

    /// With its usual title.
    fn map(&self) -> Map;

    /// The result in two or three sentences.
    fn answer(&self, terms: &Terms) -> Vec<String>;

    fn method(&self, terms: &Terms) -> Method;

    fn terms(&self) -> Terms {
        terms_of(self.job(), [], &[])
    }

    /// The summary, with any figures that only people are given.
    fn figures(&self) -> Summary {
        self.summary()
    }

    fn digest(&self) -> Digest {
        let terms = self.terms();
        Digest { answer: self.answer(&terms), summary: self.figures(), terms }
    }

    /// None if its map has no weights to try changes on.
    fn trial(&self, _: &Terms) -> Option<Offer> {
        None
    }

    /// That of its page. Empty for that of its map.
    fn title(&self) -> String {
        String::new()
    }

    /// `run` is to be given the findings once the page has added its own.
    fn page(&self, run: impl FnOnce(&Findings) -> Run, findings: &mut Findings) -> Result<String> {
        let (mut run, map) = (run(findings), self.map());
        if run.title.is_empty() {
            run.title.clone_from(&map.title);
        }
        map_page(&run, &Map { trial: self.trial(&run.terms), ..map })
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

/// For a job that measures these columns of its samples.
fn terms_of<'a>(job: &Job, values: impl IntoIterator<Item = &'a String>, given: &[PerValue<GradeUnit>]) -> Terms {
    let table = &job.samples.table;
    let unit = |name: &String| {
        let heading = table.origin.heading(table.find(name).map_or(name, |column| &table.columns[column].name));
        (name.clone(), GradeUnit::symbol(given, name, &heading))
    };
    Terms { is_local: job.study.plane.is_local(), units: values.into_iter().map(unit).collect(), ..Terms::default() }
}

/// What every page says of its run.
fn record<O: Subject>(outcome: &O, title: String, door: &Door, findings: &Findings) -> Run {
    let Digest { answer, summary, terms } = outcome.digest();
    let words = PlainWords::new(outcome, door, findings, &terms);
    let table = |&(title, name, keys): &TableOfFigures| {
        let other = summary.tables.iter().find(|(key, _)| key == name).map_or(&[][..], |(_, rows)| rows);
        (title, figures::tabulate_some(if name == "results" { &summary.results } else { other }, &terms, keys))
    };
    Run {
        title,
        answer,
        warnings: words.lines(findings, Severity::Warning),
        notes: words.lines(findings, Severity::Note),
        tables: O::TABLES.iter().map(table).collect(),
        facts: figures::facts(&summary, &terms),
        method: outcome.method(&terms),
        provenance: record::provenance(outcome, door, findings),
        terms,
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
