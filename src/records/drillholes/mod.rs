//! Collar, assay and survey tables.

mod assays;
mod collars;
mod columns;
mod holes;
mod options;
mod surveys;

pub(crate) use assays::Assays;
pub(crate) use collars::Collars;
pub(crate) use columns::{Layout, Tables};
pub(crate) use options::Options;
pub use options::{Columns, Dips};
pub(crate) use surveys::{Stations, Surveys};

use crate::error::Result;
use crate::finding::Findings;

/// The three tables, understood.
pub(crate) struct Drillholes<'a> {
    pub collars: Collars,
    pub assays: Assays<'a>,
    pub surveys: Option<Surveys<'a>>,
    /// The collars' own directions, for holes without surveys.
    pub starts: Stations,
}

impl<'a> Drillholes<'a> {
    pub fn new(tables: Tables<'a>, layout: &Layout, options: &Options, findings: &mut Findings) -> Result<Self> {
        let collars = Collars::new(tables.collars, layout, options, findings)?;
        let assays = Assays::new(tables.assays, layout, options, findings)?;
        let surveys = tables.surveys.map(|table| Surveys::new(table, layout, options, findings)).transpose()?;
        let is_surveyed = |name: &String| surveys.as_ref().is_some_and(|surveys| !surveys.of(name).is_empty());
        let starts = match surveys.is_some() && assays.holes.names.iter().all(is_surveyed) {
            true => Stations::default(),
            false => Stations::of_collars(&tables.collars.table, layout, options, findings)?,
        };
        Ok(Self { collars, assays, surveys, starts })
    }
}
