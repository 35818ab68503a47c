//! What the geometry writers share: the type of a layer or feature, and closed rings wound a given way.

use geo_types::Coord;
use rayon::prelude::*;

use super::OutputLayer;
use crate::layer::{Kind, Part, Shape};

/// Lines and polygons are always written as their multi-part types, so that a layer's type does not
/// depend on whether a boundary happens to split a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GeometryType {
    Point,
    Multi(Kind),
    Mixed,
}

impl GeometryType {
    /// `None` for a null shape.
    pub fn of(shape: Shape<'_>) -> Option<Self> {
        let kind = shape.parts().next()?.kind();
        Some(match shape.parts().len() {
            1 if kind == Kind::Point => Self::Point,
            _ if shape.parts().all(|part| part.kind() == kind) => Self::Multi(kind),
            _ => Self::Mixed,
        })
    }

    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Point => Some(Kind::Point),
            Self::Multi(kind) => Some(kind),
            Self::Mixed => None,
        }
    }

    fn with(self, other: Self) -> Self {
        match self.kind() {
            _ if self == other => self,
            Some(kind) if other.kind() == Some(kind) => Self::Multi(kind),
            _ => Self::Mixed,
        }
    }
}

impl OutputLayer<'_> {
    /// The type that covers every feature. `None` if all are null.
    pub(super) fn geometry_type(&self) -> Option<GeometryType> {
        let types = (0..self.shapes.len()).into_par_iter().filter_map(|row| GeometryType::of(self.shapes.get(row)));
        types.reduce_with(GeometryType::with)
    }

    /// Whether the layer is written with heights: it is single points, and each of them has one.
    pub(super) fn is_3d(&self) -> bool {
        !self.heights.is_empty()
            && self.geometry_type() == Some(GeometryType::Point)
            && self.shapes.iter().zip(self.heights).all(|(shape, height)| shape.is_null() || height.is_finite())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shells {
    Anticlockwise,
    Clockwise,
}

/// The paths of a part as files hold them: rings closed, with holes wound against their shell.
pub(super) fn paths(
    part: Part<'_>,
    shells: Shells,
) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = Coord>> {
    let is_ring = part.kind() == Kind::Polygon;
    part.paths().enumerate().map(move |(index, path)| {
        let closes = is_ring && !path.is_empty();
        let reverses = closes && is_anticlockwise(path) != ((index == 0) == (shells == Shells::Anticlockwise));
        (0..path.len() + usize::from(closes)).map(move |step| {
            let at = if reverses { path.len() - step } else { step };
            path[if at == path.len() { 0 } else { at }]
        })
    })
}

fn is_anticlockwise(ring: &[Coord]) -> bool {
    let cross = |pair: &[Coord]| {
        let (a, b) = (pair[0] - ring[0], pair[1] - ring[0]);
        a.x * b.y - a.y * b.x
    };
    ring.windows(2).map(cross).sum::<f64>() >= 0.0
}
