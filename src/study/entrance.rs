//! The way into the working plane from a further input's own coordinates.

use geo_types::Coord;

use super::mapping::Mapping;

/// On a local grid it changes nothing.
#[derive(Default)]
pub(crate) struct Entrance {
    pub(super) mapping: Option<Mapping>,
    /// Whether the input's system is not the samples'.
    pub(super) is_foreign: bool,
}

impl Entrance {
    /// Points that cannot be transformed become NaN.
    pub fn bring_in(&self, points: &mut [Coord]) {
        self.mapping.iter().for_each(|mapping| mapping.place(points));
    }

    /// To the numbers in the input's file.
    pub fn take_out(&self, points: &mut [Coord]) {
        if let Some(mapping) = &self.mapping {
            mapping.reversed().apply(points);
            points.iter_mut().for_each(|at| *at = mapping.from.written(*at));
        }
    }

    pub fn is_in_degrees(&self) -> bool {
        self.mapping.as_ref().is_some_and(|mapping| mapping.from_degrees)
    }

    /// The metres in a unit of a system that is not the samples'. Heights that go with degrees are in metres.
    pub fn foreign_unit(&self) -> Option<f64> {
        let mapping = self.mapping.as_ref().filter(|_| self.is_foreign)?;
        Some(if mapping.from_degrees { 1.0 } else { mapping.from.unit })
    }
}
