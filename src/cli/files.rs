//! The files that a command is asked for, and the run that makes them.

use std::path::PathBuf;

use clap::ArgMatches;

use super::{Console, host};
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::shared::{Batch, Task};
use crate::jobs::{Product, WriteOptions};
use crate::report::{Door, Picture, Subject};

pub(super) struct Files {
    products: Vec<(Product, PathBuf)>,
    /// The main output, if it is a map.
    picture: Option<(Picture, PathBuf)>,
    pub report: Option<PathBuf>,
    options: WriteOptions,
}

impl Files {
    pub fn of(matches: &ArgMatches) -> Self {
        let path = |name| matches.try_get_one::<PathBuf>(name).ok().flatten().cloned();
        let picture = path(Product::Main.name()).and_then(|path| Some((Picture::of(&path)?, path)));
        let products = Product::ALL.iter().filter_map(|&(product, ..)| Some((product, path(product.name())?)));
        let products = products.filter(|(product, _)| *product != Product::Main || picture.is_none()).collect();
        let [output_layer, title] = ["output_layer", "title"].map(|name| matches.get_one::<String>(name).cloned());
        let options = WriteOptions { output_layer, title, overwrite: matches.get_flag("overwrite") };
        Self { products, picture, report: path("report"), options }
    }

    pub fn has(&self, product: Product) -> bool {
        self.products.iter().any(|it| it.0 == product)
    }

    /// Checks the files, runs the job, and writes them all. If that fails, only the findings are written.
    pub fn produce<O: Subject>(&self, settings: &O::Settings, door: &Door, console: &Console) -> Result<(O, Findings)> {
        let mut batch = self.batch(settings, self.products.clone())?;
        let pictures = self.picture.iter().map(|picture| &picture.1);
        pictures.chain(&self.report).try_for_each(|path| batch.outputs().check_file(path))?;
        let done = O::of(settings, console).and_then(|mut outcome| {
            console.writing();
            let mut findings = std::mem::take(&mut outcome.job_mut().findings);
            match self.write(&outcome, batch, door, &mut findings) {
                Ok(()) => Ok((outcome, findings)),
                Err(error) => Err(error.after(findings)),
            }
        });
        done.inspect_err(|error| {
            self.write_findings(settings, error.all_findings(), door).unwrap_or_else(|failure| console.fail(&failure));
        })
    }

    fn batch(&self, settings: &impl Task, products: Vec<(Product, PathBuf)>) -> Result<Batch> {
        let mut batch = Batch::with_layer_names(settings, products, &self.options, host::layer_names())?;
        batch.outputs().before_publishing = host::refuse_cancelling;
        Ok(batch)
    }

    fn write(&self, outcome: &impl Subject, mut batch: Batch, door: &Door, findings: &mut Findings) -> Result<()> {
        let title = self.options.title.as_deref();
        batch.stage(outcome, findings)?;
        if let Some((picture, path)) = &self.picture {
            outcome.stage_picture(batch.outputs(), path, *picture, title)?;
        }
        if let Some(path) = &self.report {
            outcome.stage_page(batch.outputs(), path, title, door, findings)?;
        }
        batch.commit(findings, door.spelling)
    }

    fn write_findings(&self, settings: &impl Task, findings: &Findings, door: &Door) -> Result<()> {
        let table = self.products.iter().filter(|it| it.0 == Product::Findings).cloned().collect();
        self.batch(settings, table)?.commit(findings, door.spelling)
    }

    /// In the order that the JSON's `outputs` has always had for this command.
    pub fn paths(&self, settings: &impl Task, command: &str) -> Vec<PathBuf> {
        let rank = |product, path| match settings.resolve(product, path).map_or(product, |it| it.0) {
            Product::Filled | Product::Gal => 0,
            Product::Unassigned => 3,
            Product::Polygons => 5,
            Product::Findings => 9,
            _ => 4,
        };
        let (report, picture) = if command == "decluster" { (7, 6) } else { (1, 2) };
        let mut paths: Vec<(u8, &PathBuf)> =
            self.products.iter().map(|(product, path)| (rank(*product, path), path)).collect();
        paths.extend(
            self.report.iter().map(|path| (report, path)).chain(self.picture.iter().map(|it| (picture, &it.1))),
        );
        paths.sort_by_key(|(rank, _)| *rank);
        paths.into_iter().map(|(_, path)| path.clone()).collect()
    }
}
