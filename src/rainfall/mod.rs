//! Areal rainfall: one series per catchment from gauges whose records have gaps.
//!
//! [`areal_means`] weighs the gauges that report at each time step, and [`fill_gaps`] estimates the readings that are
//! missing. [`leave_one_out`] shows which method predicts a network best. Coordinates lie in one plane.
//!
//! ```
//! use thiessen::geo_types::{Coord, Rect};
//! use thiessen::rainfall::{Options, areal_means};
//! use thiessen::tessellation::Domain;
//!
//! let gauges = [(10.0, 50.0), (30.0, 50.0), (90.0, 50.0)].map(Coord::from);
//! // Two days. The second gauge misses the second day, so its neighbours share its ground.
//! let readings = [vec![10.0, 10.0], vec![20.0, f64::NAN], vec![30.0, 30.0]];
//! let basin = Domain::from_rect(Rect::new((0.0, 0.0), (100.0, 100.0)))?;
//!
//! let series = areal_means(&gauges, &readings, &[&basin], &Options::default())?;
//! assert_eq!(series[0].means, [22.0, 20.0]);
//! assert_eq!(series[0].coverage, [1.0, 0.6]);
//! # Ok::<(), thiessen::Error>(())
//! ```

mod areal_means;
mod convex;
mod decay;
mod extras;
mod fill;
mod group;
mod inverse_distance;
mod network;
mod options;
mod patterns;
mod planar;
mod quadrature;
mod series;
mod share;
mod validation;
mod weigher;

pub use areal_means::areal_means;
pub(crate) use areal_means::{on_plane, on_sphere};
pub(crate) use decay::Decay;
pub(crate) use extras::{Extras, Outline};
pub use fill::fill_gaps;
pub(crate) use fill::fill_gaps_by;
pub(crate) use group::Progress;
pub use options::{Method, Missing, Options};
pub use series::{ArealSeries, GaugeWeight};
pub(crate) use validation::leave_one_out_with;
pub use validation::{PointErrors, Validation, leave_one_out};

#[cfg(test)]
mod tests;
