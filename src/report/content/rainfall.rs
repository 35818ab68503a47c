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
    /// That of the depths, such as "mm", if it is known.
    pub unit: Option<&'static str>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Gauge {
    pub id: String,
    /// The runs of time steps in which it has a reading, in order.
    pub reporting: Vec<Range<usize>>,
    /// Its first and last time. Empty if it has no reading.
    pub span: [String; 2],
    pub missing_share: f64,
    pub total: f64,
    pub greatest: f64,
    /// Its total over that of its neighbours. NaN if it has none.
    pub ratio: f64,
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
