//! Exact overlay: segments in, valid polygons that share their edges bit for bit out.
//!
//! Coordinates are integers on a [`Lattice`] as fine as `f64` allows. Segments are snap-rounded so that they meet
//! only at their ends, the faces between them are found, and faces with one owner are joined into polygons.

mod arrangement;
mod lattice;
mod nesting;
mod noding;
mod regions;
mod windings;

pub(crate) use arrangement::Arrangement;
pub(crate) use lattice::{Lattice, Node, turn};
pub(crate) use noding::{Segment, Trust};
pub(crate) use regions::Region;
pub(crate) use windings::Windings;

/// The label of a side that bounds nothing, and the owner of a face that has none.
pub(crate) const NOBODY: u32 = u32::MAX;
