//! Thiessen (Voronoi) polygons and area weights from scattered samples and a boundary.
//!
//! Everything works on [`geo_types`] in projected coordinates. Start with [`tessellation::polygons`].
//!
//! | To | See |
//! | --- | --- |
//! | Share a domain among samples | [`tessellation`] |
//! | Undo preferential sampling | [`decluster`] |
//! | Turn drillholes into samples | [`drillhole`] |
//! | Average gauge records over catchments | [`rainfall`] |
//! | Test whether samples are clustered | [`pattern`] |
//! | Find neighbours, contours and gaps | [`graph`] |

#![warn(missing_docs)]

mod crs;
mod error;
mod formats;
mod layer;
mod qgis;
mod report;
mod study;

#[doc(hidden)]
pub mod cli;
pub mod decluster;
pub mod drillhole;
pub mod graph;
pub mod pattern;
pub mod rainfall;
pub mod tessellation;

pub use error::{Error, ErrorKind, Result};
pub use geo_types;

/// Runs the manual's example with the other examples.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
