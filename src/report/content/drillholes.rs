//! The results of compositing.

use super::{Map, Section, TextTable};

#[derive(Clone, Debug, Default)]
pub(crate) struct Drillholes {
    /// Each check, and how often it fails.
    pub checks: TextTable,
    /// The rows that fail one.
    pub faults: TextTable,
    /// The holes and their composites.
    pub map: Map,
    pub section: Section,
    /// In the unit of the depths.
    pub assay_lengths: Vec<f64>,
    pub composite_lengths: Vec<f64>,
    /// Each grade in the assays and in the composites.
    pub metal: TextTable,
    /// What may make the two differ.
    pub metal_note: String,
}
