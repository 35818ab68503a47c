//! The ore body: what lies inside a wireframe, under a top surface and over a bottom one.
//!
//! Each of the three is a set of triangles, and one rule serves for all: a place is judged by whether the vertical ray
//! up from it crosses them an odd number of times. So winding, voids and faces that cross need no care, and the common
//! part of the three is never built.
//!
//! [`repair`] closes a wireframe, and [`surface`] and [`lattice`] carry a surface on beyond its data. A [`Region`] is
//! the body within a domain and two heights.

mod columns;
mod crossings;
mod facets;
mod footprint;
mod fragments;
pub(crate) mod lattice;
mod region;
pub(crate) mod repair;
pub(crate) mod surface;

#[cfg(test)]
mod tests;

pub(crate) use crossings::crossings;
pub(crate) use facets::Facets;
pub(crate) use footprint::footprint;
pub(super) use fragments::Fragments;
pub(crate) use region::{Body, Region};
