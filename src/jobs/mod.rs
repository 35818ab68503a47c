//! Whole jobs, from files or layers in memory to written results: all that the command can do.
//!
//! Each job has `Settings`, a function `run` and an `Outcome`. A setting has the name of the command's option, with `_`
//! for `-`. Those that jobs share are in [`Common`], and are reached as if they were the job's own.
//!
//! ```
//! use thiessen::geo_types::Point;
//! use thiessen::jobs::{Layer, polygons};
//!
//! let holes = Layer::new("holes").with_geometry([Point::new(10.0, 50.0), Point::new(50.0, 50.0)]);
//! let mut settings = polygons::Settings::new(holes.with_numbers("au", [1.0, 2.0]));
//! settings.extent = Some([0.0, 0.0, 100.0, 100.0]);
//! settings.crs = Some("local".into());
//! settings.value = Some("au".into());
//!
//! let outcome = polygons::run(&settings, &())?;
//! assert_eq!(outcome.zones[0].mean, Some(1.7));
//! assert_eq!(outcome.layer()?.numbers("weight"), Some(vec![0.3, 0.7]));
//! # Ok::<(), thiessen::Error>(())
//! ```

pub mod assign;
pub mod composite;
pub mod contours;
pub mod decluster;
pub mod graph;
pub mod locate;
pub mod pattern;
pub mod polygons;
pub mod rainfall;
pub(crate) mod shared;
pub mod simulate;
pub mod triangulate;

pub use shared::{Class, ClassSummary, Common, Decimal, Observer, Product, Reach, WriteOptions};

pub use crate::formats::read::{BelowDetection, Condition, Input, Negatives};
pub use crate::layer::Layer;
pub use crate::records::grades::{GradeUnit, PerValue};
pub use crate::study::{Duplicates, Hull, Length};
