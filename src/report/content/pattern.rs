//! The results of testing a pattern.

use super::Map;

#[derive(Clone, Debug, Default)]
pub(crate) struct Pattern {
    pub zone: Option<String>,
    pub map: Map,
    /// Such as "Clustered".
    pub verdict: String,
    /// The test behind the verdict, and what it means for declustering.
    pub explanation: Vec<String>,
    /// What the bands hold, such as "95% of 999 random patterns, at each point".
    pub band: String,
    /// The nine characteristics, then such others as Ripley's K and the side counts.
    pub envelopes: Vec<Envelope>,
}

/// An observed curve against those of random patterns. Every list has one entry per `x`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Envelope {
    /// Such as "Least angle".
    pub title: String,
    /// Such as "Degrees" and "Cumulative share".
    pub x_axis: String,
    pub y_axis: String,
    pub x: Vec<f64>,
    pub observed: Vec<f64>,
    pub expected: Vec<f64>,
    pub low: Vec<f64>,
    pub high: Vec<f64>,
    /// The name of each statistic and its p-value.
    pub p_values: Vec<(String, f64)>,
}
