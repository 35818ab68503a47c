//! Areal rainfall: one series per catchment from gauges whose records have gaps.
//!
//! [`areal_means`] weighs the gauges that report at each time step, and [`fill_gaps`] estimates the readings that are
//! missing. Coordinates lie in one plane.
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
mod fill;
mod group;
mod network;
mod options;
mod patterns;
mod planar;
mod series;
mod share;
mod weigher;

pub use areal_means::areal_means;
pub(crate) use areal_means::{on_plane, on_sphere};
pub use fill::fill_gaps;
pub(crate) use fill::fill_gaps_by;
pub use options::{Method, Missing, Options};
pub use series::{ArealSeries, GaugeWeight};

#[cfg(test)]
mod tests;
