//! Weights that undo preferential sampling, and the statistics that follow from them.
//!
//! Take weights from [`polygons`](crate::tessellation::polygons) for polygons in a plane, from [`volumes`] for
//! polyhedra in a prism, or from [`cell_weights`] where there is no boundary to trust. [`Distribution`] and
//! [`variogram`] accept any of them.
//!
//! ```
//! use thiessen::decluster::{CellOptions, CellSizes, Distribution, Samples, cell_weights};
//! use thiessen::geo_types::Coord;
//!
//! // Three holes crowd into the rich corner, and one stands for the rest.
//! let points = [(1.0, 1.0), (2.0, 1.0), (1.0, 2.0), (40.0, 40.0)].map(Coord::from);
//! let grades = [9.0, 9.0, 9.0, 1.0];
//!
//! let mut options = CellOptions::default();
//! options.sizes = CellSizes::One(20.0);
//! let cells = cell_weights(&Samples::new(&points, &grades)?, &options)?;
//!
//! assert_eq!(Distribution::naive(&grades)?.mean(), 7.0);
//! assert!((Distribution::new(&grades, &cells.weights)?.mean() - 5.0).abs() < 1e-12);
//! # Ok::<(), thiessen::Error>(())
//! ```

pub(crate) mod body;
mod cell_weights;
mod classes;
mod distribution;
mod division;
mod estimate;
mod grid;
mod model;
mod samples;
mod sensitivity;
mod sites;
mod variable;
mod variogram;
mod volumes;
mod within;

#[cfg(test)]
mod tests;

pub use cell_weights::{CellOptions, CellSizes, CellWeights, Criterion, Trial, cell_weights};
pub(crate) use classes::{ClassTotal, class_totals};
pub use distribution::{AboveCutoff, Distribution, Step};
pub(crate) use division::Division;
pub(crate) use estimate::Estimate;
pub(crate) use grid::Grids;
pub(crate) use model::{Model, Space, rows_within};
pub use samples::Samples;
pub(crate) use sensitivity::{Alternative, Boundary, sensitivity};
pub(crate) use sites::Sites;
pub(crate) use variable::{Variable, pick};
pub use variogram::{Lag, Variogram, VariogramOptions, variogram};
pub use volumes::{Solid, VolumeOptions, volumes};

/// Hears of each share of some work, from 0 to 1, as it is done, and fails if the work is to stop.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) -> crate::Result<()> + Sync);
