//! Declustering weights, and the statistics that follow from them.

pub(crate) mod analysis;
mod body;
mod cautions;
mod classes;
mod down_hole;
mod layer;
mod settings;
pub(crate) mod summary;
mod tables;
mod variables;

pub use settings::{Criterion, DownHole, Method, Settings};
pub use summary::Statistics;

use self::analysis::{Analysis, Parts, Work};
use self::variables::Columns;
use super::shared::{Content, Job, Results, Run, Summary, job};
use super::{ClassSummary, Product};
use crate::error::{Error, Result};
use crate::finding::{Findings, say};

/// The weights. Its main product is the samples, with columns of weights added.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// By zone, then by value, then by code, then by method.
    pub results: Vec<Statistics>,
    /// Under `classes`: by zone, then by value, then by code, then by class.
    pub classes: Vec<ClassSummary>,
    settings: Settings,
    job: Job,
    columns: Columns,
    work: Work,
}

job!();

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let mut job = settings.load(settings.needs()?, run)?;
    let z_scale = variables::z_scale(settings, &job, run)?;
    let body = body::read(settings, &mut job, z_scale, run)?;
    let columns = Columns::read(settings, &job, (body, z_scale), run)?;
    body::check_against_samples(settings, &columns, &mut run.findings)?;
    let blank = Work::new(settings, &job, &columns)?;
    let mut analysis = Analysis::new(settings, &job, &columns, &blank);
    let (polygons, cells) = (settings.method != Method::Cell, settings.method != Method::Polygon);
    analysis.add(
        Parts { polygons, cells, sensitivity: polygons && (cells || settings.sensitivity), variograms: false },
        run,
    )?;
    if analysis.estimates().next().is_none() {
        let advice = say!("check that samples lie in the domain and any `z_range`, and that they have thickness");
        let is_plain = columns.body.is_everywhere();
        return Err(if is_plain {
            Error::input("no sample has any weight").advice(advice)
        } else {
            body::empty(&columns)
        });
    }
    analysis.add_cautions(&mut run.findings)?;
    Ok(Outcome {
        results: analysis.results(),
        classes: analysis.classes(),
        work: analysis.work.into_owned(),
        settings: settings.clone(),
        job,
        columns,
    })
}

impl Outcome {
    pub(crate) fn analysis(&self) -> Analysis<'_> {
        Analysis::new(&self.settings, &self.job, &self.columns, &self.work)
    }

    /// The analysis with further parts. They are worked out on a copy, so that the outcome stays as it is.
    pub(crate) fn analysis_with(&self, parts: Parts, findings: &mut Findings) -> Result<Analysis<'_>> {
        let (mut analysis, mut run) = (self.analysis(), Run::new(&()));
        analysis.add(parts, &mut run)?;
        findings.append(run.findings);
        Ok(analysis)
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let mut summary = self.analysis().summary(&self.results);
        summary.classes(&self.classes);
        summary
    }

    fn content(&self, product: Product, findings: &mut Findings) -> Result<Content<'_>> {
        let (sensitivity, variograms) = (product == Product::Sensitivity, product == Product::Variogram);
        let analysis = self.analysis_with(Parts { sensitivity, variograms, ..Parts::default() }, findings)?;
        Ok(Content::Table(match product {
            Product::Sweep => analysis.sweep(),
            Product::Distribution => analysis.distribution(),
            Product::GradeTonnage => analysis.grade_tonnage(),
            Product::Variogram => analysis.variograms(),
            Product::Sensitivity => analysis.alternatives(),
            _ => return Ok(analysis.layer()),
        }))
    }
}
