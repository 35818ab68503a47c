//! The linear map under which an anisotropic distance is the straight one.

use geo_types::Coord;

use super::Anisotropy;
use super::vector::{dot, left_of};

/// Stretches across the azimuth, so that distances along it are unchanged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Skew {
    origin: Coord,
    along: Coord,
    ratio: f64,
}

impl Skew {
    pub fn new(anisotropy: Anisotropy, origin: Coord) -> Self {
        let (east, north) = libm::sincos(anisotropy.azimuth.to_radians());
        Self { origin, along: Coord { x: east, y: north }, ratio: anisotropy.ratio }
    }

    pub fn apply(&self, at: Coord) -> Coord {
        let offset = at - self.origin;
        Coord { x: dot(offset, self.along), y: dot(offset, left_of(self.along)) * self.ratio }
    }

    pub fn undo(&self, at: Coord) -> Coord {
        self.origin + (self.along * at.x + left_of(self.along) * (at.y / self.ratio))
    }

    /// The most that [`Skew::undo`] lengthens anything.
    pub fn greatest_stretch(&self) -> f64 {
        self.ratio.recip().max(1.0)
    }
}
