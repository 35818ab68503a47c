//! Thiessen (Voronoi) polygons and area weights from scattered samples and a boundary.
//!
//! Start with [`jobs`] to go from files to written layers, or with [`tessellation::polygons`] for geometry alone. The
//! analyses work on [`geo_types`] in projected coordinates.
//!
//! | To | See |
//! | --- | --- |
//! | Run a whole job, as the command does | [`jobs`] |
//! | Share a domain among samples | [`tessellation`] |
//! | Undo preferential sampling | [`decluster`] |
//! | Turn drillholes into samples | [`drillhole`] |
//! | Average gauge records over catchments | [`rainfall`] |
//! | Test whether samples are clustered | [`pattern`] |
//! | Find neighbours, contours and gaps | [`graph`] |
//!
//! The features `jobs`, `report` and `cli` are on by default. The analyses need none of them.

#![warn(missing_docs)]
// Each layer has crate-private parts that only the layers above it use. The full build checks those.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, unused_macros))]

#[cfg(feature = "jobs")]
mod crs;
#[cfg(feature = "jobs")]
mod declare;
mod error;
mod finding;
#[cfg(feature = "jobs")]
mod formats;
mod interrupt;
mod layer;
#[cfg(feature = "jobs")]
mod panics;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "cli")]
mod qgis;
#[cfg(feature = "jobs")]
mod records;
#[cfg(feature = "report")]
mod report;
mod space;
#[cfg(feature = "jobs")]
mod study;
mod wording;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod decluster;
pub mod drillhole;
pub mod graph;
#[cfg(feature = "jobs")]
pub mod jobs;
pub mod pattern;
pub mod rainfall;
pub mod tessellation;

pub use error::{Error, ErrorKind, Result};
pub use finding::{Finding, Place, Severity};
pub use geo_types;

/// Runs the manual's example with the other examples.
#[cfg(all(doctest, feature = "report"))]
#[doc = include_str!("../docs/library.md")]
struct Manual;
