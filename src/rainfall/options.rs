//! How readings become an areal mean.

use super::decay::Decay;
use crate::error::{Error, Result};
use crate::finding::say;
use crate::tessellation::{self, Distance, Order};

/// How the gauges that report are weighted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// By the area of each one's polygon inside the catchment.
    #[default]
    Thiessen,
    /// By linear interpolation over Delaunay triangles, and by the nearest gauge beyond their hull.
    Triangles,
    /// Equally, among those whose polygons reach the catchment.
    Mean,
    /// By each one's part in the catchment's mean of the inverse-distance surface, to 1e-3. Gauges at one place each
    /// count in full.
    Idw,
}

/// What happens at a time step when some gauges have no reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// The polygons, triangles or surface are rebuilt among the gauges that report.
    #[default]
    Redraw,
    /// The full network's weights are scaled up to sum to 1 over the gauges that report.
    Rescale,
    /// A catchment has no mean unless every gauge with weight in it reports.
    Skip,
}

/// The settings of [`areal_means`](super::areal_means).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How gauges are weighted.
    pub method: Method,
    /// What to do about gaps.
    pub missing: Missing,
    /// The least [coverage](super::ArealSeries::coverage), from 0 to 1, at which a step has a mean.
    pub min_coverage: f64,
    /// How polygons are drawn: the radius, barriers, and whether gauges outside a catchment count.
    pub polygons: tessellation::Options,
    /// Whether to keep every step's weights, for [`ArealSeries::weights_at`](super::ArealSeries::weights_at).
    pub keep_weights: bool,
    /// The power of the distance under [`Method::Idw`], above 0 and at most 20. By default 2.
    pub power: Option<f64>,
}

impl Options {
    pub(super) fn is_constrained(&self) -> bool {
        self.polygons.distance == Distance::Constrained || !self.polygons.barriers.is_empty()
    }

    /// Whether each polygon is the convex region nearest to its gauge by plain distance.
    pub(super) fn is_straight(&self) -> bool {
        self.polygons.distance == Distance::Straight && self.polygons.anisotropy.is_none() && !self.is_constrained()
    }

    pub(crate) fn check(&self) -> Result<()> {
        let complaint = if !(0.0..=1.0).contains(&self.min_coverage) {
            &say!("`min_coverage` must lie between 0 and 1")
        } else if self.polygons.radius.is_some_and(|radius| !(radius > 0.0 && radius.is_finite())) {
            "the radius must be greater than zero"
        } else if self.polygons.order != Order::Nearest {
            "rainfall is weighted by the nearest gauge only"
        } else if self.method == Method::Triangles && (self.polygons.radius.is_some() || !self.is_straight()) {
            "the triangles method is not supported with a radius, barriers or any distance but straight"
        } else if self.method == Method::Idw && (self.polygons.radius.is_some() || !self.is_straight()) {
            &say!("`method=idw` cannot be used with `radius`, `barriers`, `anisotropy` or any `distance` but straight")
        } else {
            return Decay::new(self.power).map(drop);
        };
        Err(Error::usage(complaint))
    }
}
