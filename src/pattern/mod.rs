//! Whether samples are clustered, regular or random; and random patterns to compare them with.
//!
//! [`test()`] measures the samples' Delaunay triangles and Voronoi polygons, measures many random patterns of as many
//! points in the same domain, and ranks the one among the others. [`simulate()`] draws a single pattern. Coordinates
//! are in a plane, and the same seed gives the same result at any number of threads.
//!
//! ```
//! use thiessen::geo_types::Rect;
//! use thiessen::pattern::{self, Options, Process, Size, Verdict};
//! use thiessen::tessellation::Domain;
//!
//! let lease = Domain::from_rect(Rect::new((0.0, 0.0), (1000.0, 1000.0)))?;
//! let process = Process::MaternCluster { radius: 60.0, mean_size: 10.0 };
//! let holes = pattern::simulate(&lease, process, Size::Count(80), 7)?;
//!
//! let mut options = Options::default();
//! options.simulations = 99;
//! assert_eq!(pattern::test(&holes, &lease, &options)?.verdict, Verdict::Clustered);
//! # Ok::<(), thiessen::Error>(())
//! ```

mod census;
mod characteristic;
mod curves;
mod monte_carlo;
mod null;
mod outcome;
mod pairs;
mod scatter;
mod simulate;
#[cfg(test)]
mod tests;
mod window;

pub use characteristic::Characteristic;
pub use monte_carlo::{Options, test};
pub(crate) use monte_carlo::{POOLED, test_with_progress};
pub(crate) use outcome::LEVEL;
pub use outcome::{Curve, Distribution, Outcome, Statistic, Verdict};
pub use simulate::{Process, Size, simulate};
pub use window::Edge;
