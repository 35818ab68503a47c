//! Seeded property tests of the library's tessellations, against brute force and against geo.

mod adjoining;
mod constrained;
mod domains;
mod inputs;
mod invariants;
mod models;
mod straight;
mod visibility;
