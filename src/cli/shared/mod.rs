//! The options and steps that commands share.
//!
//! A command flattens the groups that it needs into its arguments, opens its [`Output`], loads a [`Job`], and ends
//! by handing a [`Summary`] to the console.

mod areas;
mod crs;
mod domain;
mod drawing;
mod duplicates;
mod job;
mod model;
mod output;
mod read;
mod record;
mod samples;
mod summary;
mod text_table;

pub(super) use areas::{Area, located, per_zone, report_outside};
pub(super) use crs::{CrsArgs, system};
pub(super) use domain::DomainArgs;
pub(super) use drawing::{Drawing, finish, ids, row_numbers};
pub(super) use duplicates::{DuplicateArgs, Policy};
pub(super) use job::{Job, Needs, StudyArgs};
pub(super) use model::{BarrierArgs, ModelArgs, Outside};
pub(super) use output::{Output, OutputArgs, ReportArgs};
pub(super) use read::{NumberArgs, ReadArgs};
pub(super) use record::{describe_input, study_map, study_record};
pub(super) use samples::SampleArgs;
pub(super) use summary::{Row, Summary};
pub(super) use text_table::number;

pub(super) use crate::study::{Competitors, Length};

/// Parses a fixed count of numbers with commas between them. `form` shows the user what is expected.
pub(super) fn number_list<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let finite = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let numbers: Option<Vec<f64>> = text.split(',').map(finite).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| format!("expected {N} numbers, as {form}"))
}

/// An option's value as the user types it.
pub(super) fn name_of(choice: &impl clap::ValueEnum) -> Option<String> {
    choice.to_possible_value().map(|value| value.get_name().into())
}
