//! Drillhole databases: collars, surveys, assays and other from-to tables; and tables of composites.

mod assays;
mod attributes;
mod collars;
mod columns;
mod directions;
mod down_hole;
mod from_to;
mod holes;
mod key;
mod logs;
mod names;
mod options;
mod stations;
mod validation;

use std::ops::Range;

pub(crate) use assays::Assayed;
use collars::Collars;
pub(crate) use columns::{Layout, Tables};
pub(crate) use directions::Directions;
pub(crate) use down_hole::{DownHoleSamples, SampleTable};
pub(crate) use holes::{Holes, Register};
use logs::Logs;
pub(crate) use names::{
    ASSAY_LAYERS, COLLAR_LAYERS, INTERVAL_LAYERS, SURVEY_LAYERS, elevation_column, hole_column, hole_headings,
};
pub(crate) use options::Options;
pub use options::{Columns, Dips, Faults, Overlaps};
pub(crate) use validation::Validation;

use crate::error::Result;
use crate::finding::Findings;

/// In our composites, the metres in a unit of depth and elevation. It is there only if the CRS does not say.
pub(crate) const Z_UNIT_COLUMN: &str = "z_unit_m";
/// The depths that could be real.
const DEPTHS: Range<f64> = 0.0..9999.0;

/// The tables, joined by hole.
pub(crate) struct Drillholes<'a> {
    pub register: Register<'a>,
    pub collars: Collars,
    pub logs: Logs<'a>,
    pub surveys: Option<Holes<'a>>,
}

impl<'a> Drillholes<'a> {
    pub fn new(
        tables: Tables<'a>,
        layout: &Layout,
        options: &Options,
        validation: &mut Validation,
        findings: &mut Findings,
    ) -> Result<Self> {
        let mut register = Register::new(&tables.collars.table, layout.hole_column(), options.loose_ids, findings);
        let collars = Collars::new(tables.collars, layout, options, findings)?;
        collars.check_repeats(tables.collars, &register, layout, validation, findings);
        let logs = Logs::new(tables, layout, &mut register, options, findings)?;
        let surveys = tables.surveys.map(|table| register.join(table, layout.survey_key, findings));
        Ok(Self { register, collars, logs, surveys })
    }

    pub fn directions(&'a self, layout: &Layout, options: &Options, findings: &mut Findings) -> Result<Directions<'a>> {
        let (assays, surveys) = (self.logs.intervals(), self.surveys.as_ref());
        Directions::new((&self.register, &self.collars), assays, surveys, layout, options, findings)
    }
}
