//! What every job offers, so that each door can treat them alike.

use std::ops::DerefMut;
use std::path::{Path, PathBuf};

use super::{Common, Content, Form, Job, Observer, Product, Summary};
use crate::declare::{Choice, Help};
use crate::error::{Error, Result};
use crate::finding::{Findings, setting};
use crate::formats::read::files_of;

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

    /// Every file and folder that it may read, with their sidecars.
    fn all_files(&self) -> Vec<PathBuf> {
        let named = self.files().chain(self.further_files());
        named.flat_map(|path| files_of(&path).into_iter().chain([path])).collect()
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

/// A job's outcome. `job!` supplies this.
pub(crate) trait Finished: Results + Sized {
    type Settings: Task;
    const HELP: Help;

    fn of(settings: &Self::Settings, observer: &dyn Observer) -> Result<Self>;
    fn settings(&self) -> &Self::Settings;
    fn job(&self) -> &Job;
    fn job_mut(&mut self) -> &mut Job;
}
