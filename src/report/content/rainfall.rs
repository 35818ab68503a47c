//! The results of averaging rainfall.

use std::ops::Range;

use chrono::NaiveDateTime;

use super::Map;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rainfall {
    /// The polygons with every gauge reporting, by catchment.
    pub map: Map,
    /// In rising order, as the output has them.
    pub times: Vec<NaiveDateTime>,
    pub gauges: Vec<Gauge>,
    pub catchments: Vec<Catchment>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Gauge {
    pub id: String,
    /// The runs of time steps in which it has a reading, in order.
    pub reporting: Vec<Range<usize>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Catchment {
    pub name: String,
    /// The areal mean at each time step.
    pub series: Vec<f64>,
    /// The gauges that ever count.
    pub weights: Vec<GaugeWeight>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GaugeWeight {
    /// An index into [`Rainfall::gauges`].
    pub gauge: usize,
    /// With every gauge reporting.
    pub full_network: f64,
    /// Averaged over the time steps that have a result, counting 0 where the gauge is silent.
    pub mean: f64,
    /// The greatest at any time step.
    pub greatest: f64,
}
