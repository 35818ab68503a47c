//! The results of averaging rainfall.

use std::ops::Range;

use chrono::NaiveDateTime;

use super::Map;
use crate::jobs::rainfall::{Ground, Trend};
use crate::rainfall::PointErrors;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rainfall {
    /// The polygons with every gauge reporting, by catchment.
    pub map: Map,
    /// In rising order, as the output has them. Empty where one column of the gauges is averaged.
    pub times: Vec<NaiveDateTime>,
    pub gauges: Vec<Gauge>,
    pub catchments: Vec<Catchment>,
    /// That of the depths, such as "mm", if it is known.
    pub unit: Option<&'static str>,
    pub flood_study: FloodStudy,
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
    /// What its readings are multiplied by with every gauge reporting, if they are corrected.
    pub factor: Option<f64>,
}

/// Each part is there only if it was asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct FloodStudy {
    pub validation: Option<Validation>,
    pub heights: Option<Heights>,
    pub durations: Vec<String>,
    pub maxima: Vec<AnnualMaxima>,
}

#[derive(Clone, Debug)]
pub(crate) struct Validation {
    pub verdict: String,
    /// A further sentence, or nothing.
    pub caveat: &'static str,
    pub ids: Vec<String>,
    /// Each one's name, its errors over all the gauges, and those at each.
    pub methods: Vec<(&'static str, PointErrors, Vec<PointErrors>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Heights {
    /// Each one's name, its ground, and the id of its highest gauge.
    pub catchments: Vec<(String, Ground, String)>,
    pub trend: Option<Trend>,
    /// The trend in words.
    pub suggestion: String,
    /// The percentage that was applied.
    pub gradient: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct AnnualMaxima {
    pub catchment: String,
    pub years: Vec<YearOfMaxima>,
}

#[derive(Clone, Debug)]
pub(crate) struct YearOfMaxima {
    pub name: String,
    pub is_complete: bool,
    /// For each duration, the depth and its start.
    pub storms: Vec<(f64, String)>,
}
