//! The results of averaging rainfall.

use std::ops::Range;

use chrono::NaiveDateTime;

use super::Map;
use crate::jobs::rainfall::{Climate, DoubleMass, Ground, Trend};
use crate::rainfall::PointErrors;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rainfall {
    /// The polygons with every gauge reporting, by catchment.
    pub map: Map,
    /// In rising order, as the output has them. Empty where one column of the gauges is averaged.
    pub times: Vec<NaiveDateTime>,
    pub gauges: Vec<Gauge>,
    pub catchments: Vec<Catchment>,
    /// Of the gauges with the most weight, each with the ids of its gauge and its neighbours.
    pub double_mass: Vec<(String, Vec<String>, DoubleMass)>,
    pub flood_study: FloodStudy,
}

impl Rainfall {
    /// The gauges that have readings, from the greatest mean weight down.
    pub fn by_weight(&self) -> Vec<usize> {
        let mut importance = vec![0.0; self.gauges.len()];
        for weight in self.catchments.iter().flat_map(|catchment| &catchment.weights) {
            importance[weight.gauge] += weight.mean;
        }
        let mut order: Vec<usize> = (0..importance.len()).filter(|&it| !self.gauges[it].reporting.is_empty()).collect();
        order.sort_by(|&one, &other| importance[other].total_cmp(&importance[one]));
        order
    }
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
    /// NaN if it lacks some month of the year.
    pub annual: f64,
    /// Its total over that of its neighbours. NaN if it has none.
    pub ratio: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Catchment {
    pub name: String,
    /// The areal mean at each time step.
    pub series: Vec<f64>,
    pub climate: Climate,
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
