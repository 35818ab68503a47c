//! The options of a command that derives one result from where samples lie.

use std::path::PathBuf;

use super::{Competitors, DuplicateArgs, Job, Needs, NumberArgs, Output, OutputArgs, ReportArgs, StudyArgs};
use crate::cli::Console;
use crate::error::{Error, Result};

#[derive(clap::Args)]
pub(in crate::cli) struct SampleArgs {
    /// The samples: a GIS layer, or a table with coordinates
    #[arg(value_name = "SAMPLES")]
    pub samples: PathBuf,
    /// Use only the samples that have a value in this column
    #[arg(long, value_name = "COL")]
    pub value: Option<String>,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub report: ReportArgs,
    #[command(flatten)]
    pub study: StudyArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    pub duplicates: DuplicateArgs,
}

impl SampleArgs {
    /// `shared` tells the user what the command makes of samples at one place.
    pub fn load(
        &self,
        needs: Needs,
        shared: &str,
        output: &mut Output,
        console: &mut Console,
    ) -> Result<(Job, Competitors)> {
        output.check_file(self.report.report.as_deref())?;
        let job = self.study.load(&self.samples, &Needs { nodata: &self.numbers.nodata, ..needs }, console)?;
        output.protect(&job);
        let values =
            self.value.as_ref().map(|name| self.numbers.read(&job.samples.table, name, console)).transpose()?;
        let competitors = self.duplicates.apply_saying(&job, values, shared, console)?;
        if let (Some(name), 0) = (&self.value, competitors.count()) {
            return Err(Error::input(format!("no sample has a value in column {name:?}")).at(&job
                .samples
                .table
                .origin
                .file));
        }
        Ok((job, competitors))
    }
}
