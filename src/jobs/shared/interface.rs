//! The public functions that every job has.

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
                    run.gazetteer.pin(&mut run.findings);
                    outcome.job.findings = run.findings;
                    Ok(outcome)
                }
                Err(error) => {
                    let mut error = error.after(run.findings);
                    run.gazetteer.pin(error.findings_mut());
                    Err(error)
                }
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
                    let unsaid = &mut Default::default();
                    self.content(Product::Main, unsaid)?.into_layer(&self.job.study.plane, unsaid)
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
