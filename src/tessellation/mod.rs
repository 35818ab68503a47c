//! Samples and a [`Domain`] in, clipped Thiessen polygons with weights out, on plain `f64` in a plane.
//!
//! Call [`polygons`] for point samples, [`zone_polygons`] to weigh them in many domains at once, and
//! [`feature_polygons`] for lines and polygons as samples. [`Options`] picks the kind of distance.
//! Coordinates must be projected: nothing here knows of degrees.
//!
//! ```
//! use thiessen::geo_types::{Rect, coord};
//! use thiessen::tessellation::{Domain, Options, polygons};
//!
//! let lease = Domain::from_rect(Rect::new((0.0, 0.0), (100.0, 100.0)))?;
//! let holes = [coord! { x: 20.0, y: 50.0 }, coord! { x: 60.0, y: 50.0 }];
//! let partition = polygons(&holes, &lease, &Options::default())?;
//! let weights: Vec<f64> = partition.cells.iter().map(|cell| cell.weight).collect();
//! assert_eq!(weights, [0.4, 0.6]);
//! # Ok::<(), thiessen::Error>(())
//! ```

// To change the code, start at `dispatch`, which picks the method. Each of `straight`, `envelope`, `constrained` and
// `sphere` draws borders in its own way, and opens with an account of it. All of them end in the overlay of `planar`.
//
// A *site* is a distinct place among the samples, and its *twins* are the later samples there. A *border* parts two
// polygons. A *wall* is an edge of the domain, or a barrier. The *frame* is the box round all the domains.

pub(crate) mod box_tree;
mod carve;
mod checks;
mod constrained;
mod coverage;
mod delaunay;
mod dispatch;
mod domain;
mod envelope;
mod gaps;
mod mesh;
mod models;
mod options;
mod outline;
mod partition;
mod planar;
#[cfg(test)]
mod rational;
mod rings;
mod sites;
mod skew;
mod straight;
mod triangles;
pub(crate) mod union_find;
pub(crate) mod vector;
mod walls;

pub(crate) mod overlap;
pub(crate) mod sphere;

pub(crate) use carve::{Carving, carve};
pub use checks::{Checks, Retry};
pub(crate) use coverage::{Coverage, repair_coverage};
pub(crate) use delaunay::{are_in_line, constrained_delaunay, delaunay};
pub use dispatch::{feature_polygons, polygons, zone_polygons};
pub(crate) use dispatch::{partition, partition_features, resolution};
pub use domain::Domain;
pub(crate) use domain::Repairs;
pub(crate) use gaps::partition_with_gaps;
pub use options::{Anisotropy, Distance, Options, Order, Outside};
pub use partition::{Cell, Partition};
pub(crate) use rings::rings;
pub(crate) use sites::{Site, Sites, coincident_groups};
pub(crate) use skew::Skew;
pub use triangles::{Triangle, triangles};
