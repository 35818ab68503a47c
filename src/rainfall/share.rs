//! What every way of weighing gauges gives.

/// The area of one catchment that one gauge stands for. Both are numbered within their group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    pub catchment: u32,
    pub gauge: u32,
    pub area: f64,
    /// The mean height of that ground. NaN unless it is asked for.
    pub height: f64,
}
