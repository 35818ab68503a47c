//! The files that a command is asked for, and the run that makes them.

use std::path::PathBuf;

use clap::ArgMatches;

use super::host;
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::shared::{Batch, Task};
use crate::jobs::{Observer, Product, WriteOptions};
use crate::report::{Door, Picture, Subject};

pub(crate) struct Files {
    products: Vec<(Product, PathBuf)>,
    /// The main output, if it is a map.
    picture: Option<(Picture, PathBuf)>,
    pub report: Option<PathBuf>,
    options: WriteOptions,
    /// Products that the caller takes in memory.
    kept: Vec<Product>,
}

impl Files {
    pub fn new(mut products: Vec<(Product, PathBuf)>, report: Option<PathBuf>, options: WriteOptions) -> Self {
        let main = products.iter().find(|it| it.0 == Product::Main);
        let picture = main.and_then(|(_, path)| Some((Picture::of(path)?, path.clone())));
        products.retain(|(product, _)| *product != Product::Main || picture.is_none());
        Self { products, picture, report, options, kept: Vec::new() }
    }

    pub fn of(matches: &ArgMatches) -> Self {
        let path = |name| matches.try_get_one::<PathBuf>(name).ok().flatten().cloned();
        let products = Product::ALL.iter().filter_map(|&(product, ..)| Some((product, path(product.name())?)));
        let [output_layer, title] = ["output_layer", "title"].map(|name| matches.get_one::<String>(name).cloned());
        let options = WriteOptions { output_layer, title, overwrite: matches.get_flag("overwrite") };
        Self::new(products.collect(), path("report"), options)
    }

    #[cfg(feature = "python")]
    pub fn keeping(self, kept: Vec<Product>) -> Self {
        Self { kept, ..self }
    }

    pub fn has(&self, product: Product) -> bool {
        self.kept.contains(&product) || self.products.iter().any(|it| it.0 == product)
    }

    /// Checks that each file can be written, and each other product made.
    pub fn open(&self, settings: &impl Task) -> Result<Batch> {
        self.kept.iter().try_for_each(|&product| settings.check_product(product))?;
        let mut batch = self.batch(settings, self.products.clone())?;
        let pictures = self.picture.iter().map(|picture| &picture.1);
        pictures.chain(&self.report).try_for_each(|path| batch.outputs().check_file(path))?;
        Ok(batch)
    }

    /// Checks the files, runs the job, and writes them all. If that fails, only the findings are written.
    pub fn produce<O: Subject>(
        &self,
        settings: &O::Settings,
        door: &Door,
        observer: &dyn Observer,
    ) -> Result<(O, Findings)> {
        let batch = self.open(settings)?;
        let done = O::of(settings, observer).and_then(|mut outcome| {
            observer.progress("Writing", 65);
            let mut findings = std::mem::take(&mut outcome.job_mut().findings);
            match self.write(&outcome, batch, door, &mut findings) {
                Ok(()) => Ok((outcome, findings)),
                Err(error) => Err(error.after(findings)),
            }
        });
        done.map_err(|error| match self.write_findings(settings, error.all_findings(), door) {
            Ok(()) => error,
            Err(failure) => error.also(format_args!("nor could the findings be written: {}", failure.marked())),
        })
    }

    fn batch(&self, settings: &impl Task, products: Vec<(Product, PathBuf)>) -> Result<Batch> {
        let mut batch = Batch::with_layer_names(settings, products, &self.options, host::layer_names())?;
        batch.outputs().before_publishing = host::refuse_cancelling;
        Ok(batch)
    }

    pub fn write(&self, outcome: &impl Subject, mut batch: Batch, door: &Door, findings: &mut Findings) -> Result<()> {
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
