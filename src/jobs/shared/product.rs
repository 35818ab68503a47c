//! The things that outcomes can write.

use crate::declare::choice;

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
        /// Each gauge's span, gaps and totals, and how it compares with its neighbours.
        GaugeTable = "gauge_table",
        /// Each gauge's leave-one-out errors: how well the others predict its readings.
        Validation = "validate",
        /// Each catchment's greatest depth of each year, for each duration.
        Maxima = "maxima",
    }
}

/// What a product is, which decides the formats that can hold it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Layer,
    Table,
    Text,
}
