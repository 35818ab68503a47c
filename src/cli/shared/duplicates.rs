//! The options for samples at one location.

use super::{Competitors, Job, Length};
use crate::cli::Console;
use crate::error::{Error, Result, counted, some_of};
use crate::study::Duplicates;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::cli) enum Policy {
    /// Divide the location's area equally
    #[default]
    Share,
    /// Keep the first
    First,
    /// Keep the first, with the mean of the values
    Merge,
    /// Stop
    Error,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Coincident samples")]
pub(in crate::cli) struct DuplicateArgs {
    /// What to do with samples at one location
    #[arg(long, value_enum, value_name = "RULE", default_value_t)]
    pub duplicates: Policy,
    /// Samples this close together are at one location, that of the first
    #[arg(long, value_name = "DIST", value_parser = Length::not_negative)]
    pub snap: Option<Length>,
}

impl DuplicateArgs {
    pub fn merges(&self) -> bool {
        self.duplicates == Policy::Merge
    }

    /// The rows that compete. One whose value is NaN does not.
    pub fn apply(&self, job: &Job, values: Option<Vec<f64>>, console: &mut Console) -> Result<Competitors> {
        self.apply_with_heights(job, values, Vec::new(), console)
    }

    /// As [`DuplicateArgs::apply`], for a command without areas: `shared` says what it makes of samples that all stay.
    pub fn apply_saying(
        &self,
        job: &Job,
        values: Option<Vec<f64>>,
        shared: &str,
        console: &mut Console,
    ) -> Result<Competitors> {
        self.settle(job, values, Vec::new(), shared, console)
    }

    /// As [`DuplicateArgs::apply`], where samples above each other are apart.
    pub fn apply_with_heights(
        &self,
        job: &Job,
        values: Option<Vec<f64>>,
        heights: Vec<f64>,
        console: &mut Console,
    ) -> Result<Competitors> {
        self.settle(job, values, heights, "they share its area equally", console)
    }

    fn settle(
        &self,
        job: &Job,
        values: Option<Vec<f64>>,
        heights: Vec<f64>,
        shared: &str,
        console: &mut Console,
    ) -> Result<Competitors> {
        let shared = format!("{shared} (see --duplicates)");
        let snap = self.snap.map_or(Ok(0.0), |length| length.on(&job.study.plane))?;
        if snap > 0.0 && job.study.features.is_some() {
            return Err(Error::usage("--snap is not supported with lines and polygons as samples"));
        }
        let mut competitors =
            Competitors::new(&job.study, values.unwrap_or_default(), heights, snap.max(job.resolution));
        if competitors.groups.is_empty() {
            return Ok(competitors);
        }
        let found = self.describe(&competitors.groups, job);
        let (policy, outcome) = match self.duplicates {
            Policy::Share => (Duplicates::Share, shared.as_str()),
            Policy::First => (Duplicates::First, "only the first is used"),
            Policy::Merge => (Duplicates::Merge, "they are merged into the first"),
            Policy::Error => {
                let error = Error::input(found).at(&job.samples.table.origin.file);
                return Err(error.advice("correct them, or choose share, first or merge for --duplicates"));
            }
        };
        console.warnings.add(format!("{found}; at each location {outcome}"));
        competitors.settle(policy);
        Ok(competitors)
    }

    fn describe(&self, groups: &[Vec<usize>], job: &Job) -> String {
        let members = |group: &Vec<usize>| format!("[{}]", some_of(group.iter().map(|&row| job.samples.id(row))));
        format!(
            "{} are coincident{} at {}: {}",
            counted(groups.iter().map(Vec::len).sum(), "sample"),
            self.snap.map(|snap| format!(", within --snap {snap},")).unwrap_or_default(),
            counted(groups.len(), "location"),
            some_of(groups.iter().map(members))
        )
    }
}
