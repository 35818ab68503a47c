//! Vectors and planes in three dimensions.

use std::array::from_fn;

use geo_types::Coord;

pub(crate) type Vector = [f64; 3];
pub(crate) type Triangle = [Vector; 3];

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(crate) fn plus(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

pub(crate) fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub(crate) fn times(a: Vector, factor: f64) -> Vector {
    a.map(|part| part * factor)
}

pub(crate) fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// None if it has no direction.
pub(crate) fn unit(a: Vector) -> Option<Vector> {
    Some(length(a)).filter(|length| length.is_normal()).map(|length| times(a, length.recip()))
}

pub(crate) fn in_plan([x, y, _]: Vector) -> Coord {
    Coord { x, y }
}

pub(crate) fn raised(at: Coord, height: f64) -> Vector {
    [at.x, at.y, height]
}

pub(crate) fn mean(places: &[Vector]) -> Vector {
    times(places.iter().copied().fold([0.0; 3], plus), (places.len() as f64).recip())
}

/// Twice the area of a face, as a vector along its normal.
pub(crate) fn normal(face: &[Vector]) -> Vector {
    face.windows(2).skip(1).fold([0.0; 3], |sum, pair| {
        let (a, b) = (minus(pair[0], face[0]), minus(pair[1], face[0]));
        [sum[0] + a[1] * b[2] - a[2] * b[1], sum[1] + a[2] * b[0] - a[0] * b[2], sum[2] + a[0] * b[1] - a[1] * b[0]]
    })
}

/// As [`f64::min`] where the first is a number, in one instruction.
fn least(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

fn most(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The lowest and highest corner of the box round some places.
pub(crate) fn corners(places: impl Iterator<Item = Vector>) -> (Vector, Vector) {
    places.fold(([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]), |(low, high), at| {
        (from_fn(|axis| least(low[axis], at[axis])), from_fn(|axis| most(high[axis], at[axis])))
    })
}

/// The side to which the normal points is above it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    pub normal: Vector,
    pub offset: f64,
}

impl Plane {
    /// Heights above it are true distances. None if there is no direction.
    pub fn through(at: Vector, direction: Vector) -> Option<Self> {
        unit(direction).map(|normal| Self { normal, offset: dot(normal, at) })
    }

    /// Where the coordinate on one axis has this value.
    pub fn across(axis: usize, offset: f64) -> Self {
        Self { normal: from_fn(|each| f64::from(each == axis)), offset }
    }

    /// The six that have a box below them.
    pub fn round(low: Vector, high: Vector) -> impl Iterator<Item = Self> {
        (0..3).flat_map(move |axis| [Self::across(axis, low[axis]).flipped(), Self::across(axis, high[axis])])
    }

    pub fn flipped(self) -> Self {
        Self { normal: times(self.normal, -1.0), offset: -self.offset }
    }

    pub fn moved_up(self, distance: f64) -> Self {
        Self { offset: self.offset + distance, ..self }
    }

    pub fn height(self, at: Vector) -> f64 {
        dot(at, self.normal) - self.offset
    }

    /// The least and the greatest height of some places.
    pub fn span(self, places: &[Vector]) -> (f64, f64) {
        places
            .iter()
            .map(|&at| self.height(at))
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), height| (least(low, height), most(high, height)))
    }

    /// Whether it has some of the places on each side, by more than the tolerance.
    pub fn parts(self, places: &[Vector], tolerance: f64) -> bool {
        let (low, high) = self.span(places);
        low < -tolerance && high > tolerance
    }

    /// Adds to `kept` the part of a convex polygon, or of a segment, that is not above it.
    pub fn clip(self, polygon: &[Vector], kept: &mut Vec<Vector>) {
        let Some(&(mut before)) = polygon.last() else { return };
        let mut height_before = self.height(before);
        for (index, &at) in polygon.iter().enumerate() {
            let height = self.height(at);
            if height * height_before < 0.0 && (index > 0 || polygon.len() > 2) {
                kept.push(plus(before, times(minus(at, before), height_before / (height_before - height))));
            }
            if height <= 0.0 {
                kept.push(at);
            }
            (before, height_before) = (at, height);
        }
    }

    /// As [`Plane::clip`], in place. `spare` is working space.
    pub fn trim(self, polygon: &mut Vec<Vector>, spare: &mut Vec<Vector>) {
        if polygon.iter().any(|&at| self.height(at) > 0.0) {
            spare.clear();
            self.clip(polygon, spare);
            std::mem::swap(polygon, spare);
        }
    }

    /// The segment along which it parts a convex polygon.
    pub fn section(self, polygon: &[Vector]) -> Option<[Vector; 2]> {
        let mut crossings = polygon.iter().zip(polygon.iter().cycle().skip(1)).filter_map(|(&from, &to)| {
            let (before, after) = (self.height(from), self.height(to));
            ((before > 0.0) != (after > 0.0)).then(|| plus(from, times(minus(to, from), before / (before - after))))
        });
        Some([crossings.next()?, crossings.last()?])
    }
}
