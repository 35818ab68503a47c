//! What a job adds to the plain means: corrections to the readings, and a tally of the weights.

use geo_types::Coord;

use crate::layer::Shape;

/// A gauge's polygon in a catchment.
#[derive(Clone, Copy)]
pub(crate) enum Outline<'a> {
    /// Convex and anticlockwise, and still to be clipped to the catchment.
    Cell(&'a [Coord]),
    Clipped(Shape<'a>),
}

/// Of a polygon in the catchment with this number. It must follow from those two alone.
pub(crate) type MeanHeight<'a> = dyn Fn(usize, Outline<'_>) -> f64 + Sync + 'a;

/// From a catchment, a gauge and the mean height of its polygon, what the gauge's readings are multiplied by.
pub(crate) type Factor<'a> = dyn Fn(usize, usize, f64) -> f64 + Sync + 'a;

#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'a> {
    pub factor: Option<&'a Factor<'a>>,
    /// Without it, `factor` is given NaN.
    pub mean_height: Option<&'a MeanHeight<'a>>,
    /// Inverse distance has too many weights to keep, so those of the first steps can be tallied instead.
    pub tallied_steps: usize,
}
