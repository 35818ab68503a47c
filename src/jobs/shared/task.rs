//! What every job offers, so that each door can treat them alike.

use std::ops::DerefMut;
use std::path::{Path, PathBuf};

use super::{Common, Content, Job, Observer, Summary};
use crate::declare::{Choice, Help, choice};
use crate::error::{Error, Result};
use crate::finding::{Findings, setting};

choice! {
    /// Something that an outcome can write.
    pub enum Product {
        /// The job's own result.
        Main = "output",
        /// A table of every warning and note, with a row for each place that it is about.
        Findings = "findings",
        /// The ground that no sample reaches.
        Unassigned = "unassigned",
        /// The mean at each cell size.
        Sweep = "sweep",
        /// The naive and weighted distributions, with normal scores.
        Distribution = "distribution",
        /// The grade-tonnage curve.
        GradeTonnage = "grade_tonnage",
        /// The weighted experimental variogram.
        Variogram = "variogram",
        /// The polygon mean under the given boundary, the hull and three guard zones.
        Sensitivity = "sensitivity",
        /// Each catchment's gauge weights, as HEC-HMS asks for them.
        Weights = "weights",
        /// The Thiessen polygons of the full network of gauges.
        Polygons = "polygons",
        /// The gauges used at each step, and the share of each catchment whose own gauge reported.
        Coverage = "coverage",
        /// Totals for each period, marking those that are incomplete.
        Totals = "totals",
        /// The gauges' series with gaps filled from their neighbours, and flagged.
        Filled = "filled",
        /// The graph as a GAL file of spatial weights.
        Gal = "gal",
    }
}

/// What a product is, which decides the formats that can hold it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Layer,
    Table,
    Text,
}

/// A job's settings.
pub(crate) trait Task: 'static + Default + DerefMut<Target = Common> {
    /// All but the findings, which every job has.
    const PRODUCTS: &[(Product, Form)] = &[(Product::Main, Form::Layer)];

    /// Refuses a product that these settings do not give.
    fn check_product(&self, _: Product) -> Result<()> {
        Ok(())
    }

    /// The files that it reads besides those in [`Common`].
    fn further_files(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// What is meant by asking for a product at this path, and its form.
    fn resolve(&self, product: Product, path: &Path) -> Result<(Product, Form)> {
        let is_gal = product == Product::Main && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gal"));
        let find =
            |product| Self::PRODUCTS.iter().chain(&[(Product::Findings, Form::Table)]).find(|it| it.0 == product);
        let found = find(Product::Gal).filter(|_| is_gal).or(find(product)).copied();
        self.check_product(product)?;
        found.ok_or_else(|| Error::usage(format!("this job has no {} to write", setting(product.name()))))
    }
}

/// What a job's outcome gives to be shown or written.
pub(crate) trait Results {
    fn summary(&self) -> Summary;

    /// One of the products that its settings have passed.
    fn content(&self, product: Product, findings: &mut Findings) -> Result<Content<'_>>;
}

/// A job's outcome. [`job!`] supplies this.
pub(crate) trait Finished: Results + Sized {
    type Settings: Task;
    const HELP: Help;

    fn of(settings: &Self::Settings, observer: &dyn Observer) -> Result<Self>;
    fn settings(&self) -> &Self::Settings;
    fn job(&self) -> &Job;
    fn job_mut(&mut self) -> &mut Job;
}

/// Adds the public functions of a job to a module that has `Settings`, `Outcome` and `work`. `job!(new)` also adds a
/// constructor, for a job that needs nothing but samples.
macro_rules! job {
    (new) => {
        impl Settings {
            /// The defaults, for these samples.
            pub fn new(samples: impl Into<$crate::jobs::Input>) -> Self {
                Self { common: $crate::jobs::Common::of(samples), ..Self::default() }
            }
        }
        job!();
    };
    () => {
        /// Runs the job. Nothing is written until the outcome is asked to.
        pub fn run(settings: &Settings, observer: &dyn $crate::jobs::Observer) -> $crate::Result<Outcome> {
            let mut run = $crate::jobs::shared::Run::new(observer);
            match work(settings, &mut run) {
                Ok(mut outcome) => {
                    run.findings.extend(outcome.job.study.plane.notes());
                    outcome.job.findings = run.findings;
                    Ok(outcome)
                }
                Err(error) => Err(error.after(run.findings)),
            }
        }

        const _: () = {
            use std::path::Path;

            use $crate::jobs::shared::{self, Job, Results};
            use $crate::jobs::{Common, Layer, Observer, Product, WriteOptions};
            use $crate::{Finding, Result};

            impl Outcome {
                /// What the job dropped, repaired, assumed or doubts, the gravest first.
                pub fn findings(&self) -> &[Finding] {
                    self.job.findings.as_slice()
                }

                /// The plane in which it measured, such as `EPSG:28351`, `local` or `sphere`.
                pub fn work_crs(&self) -> String {
                    self.job.study.plane.label()
                }

                /// What [`write`](Self::write) would write, in memory. It can be the input of another job.
                /// A polygon too thin for the output's coordinates has a row, but no geometry.
                pub fn layer(&self) -> Result<Layer> {
                    shared::Task::check_product(&self.settings, Product::Main)?;
                    self.content(Product::Main, &mut Default::default())?.into_layer(&self.job.study.plane)
                }

                /// Writes the result in the format that the extension names. Gives the findings of the writing.
                pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Vec<Finding>> {
                    self.write_all(&[(Product::Main, path)], options)
                }

                /// As [`write`](Self::write), for several products. They all appear, or none does.
                pub fn write_all(
                    &self,
                    products: &[(Product, impl AsRef<Path>)],
                    options: &WriteOptions,
                ) -> Result<Vec<Finding>> {
                    shared::write_all(self, products.iter().map(|it| (it.0, it.1.as_ref().into())).collect(), options)
                }
            }

            impl shared::Finished for Outcome {
                type Settings = Settings;
                const HELP: $crate::declare::Help = Settings::HELP;

                fn of(settings: &Settings, observer: &dyn Observer) -> Result<Self> {
                    run(settings, observer)
                }

                fn settings(&self) -> &Settings {
                    &self.settings
                }

                fn job(&self) -> &Job {
                    &self.job
                }

                fn job_mut(&mut self) -> &mut Job {
                    &mut self.job
                }
            }

            impl std::ops::Deref for Settings {
                type Target = Common;

                fn deref(&self) -> &Common {
                    &self.common
                }
            }

            impl std::ops::DerefMut for Settings {
                fn deref_mut(&mut self) -> &mut Common {
                    &mut self.common
                }
            }
        };
    };
}
pub(crate) use job;
