//! The coordinate systems within a drawing: an entity's own plane, and a block's.

use std::array::from_fn;

use crate::space::cross;

pub(super) type Point = [f64; 3];

pub(super) const UP: Point = [0.0, 0.0, 1.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Affine {
    /// Where a step along each axis leads.
    pub axes: [Point; 3],
    pub origin: Point,
}

/// A direction that has no length is taken as up.
pub(super) fn unit(way: Point) -> Point {
    let length = way[0].hypot(way[1]).hypot(way[2]);
    if length.is_normal() { way.map(|part| part / length) } else { UP }
}

impl Affine {
    pub const IDENTITY: Self = Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], UP], origin: [0.0; 3] };

    /// The plane that faces an extrusion direction, by AutoCAD's arbitrary axis algorithm. Facing down mirrors x.
    pub fn facing(extrusion: Point) -> Self {
        let normal = unit(extrusion);
        let is_near_pole = normal[0].abs() < 1.0 / 64.0 && normal[1].abs() < 1.0 / 64.0;
        let x = unit(cross(if is_near_pole { [0.0, 1.0, 0.0] } else { UP }, normal));
        Self { axes: [x, cross(normal, x), normal], ..Self::IDENTITY }
    }

    pub fn shift(origin: Point) -> Self {
        Self { origin, ..Self::IDENTITY }
    }

    pub fn scale(factors: Point) -> Self {
        Self { axes: from_fn(|axis| Self::IDENTITY.axes[axis].map(|part| part * factors[axis])), ..Self::IDENTITY }
    }

    /// Anticlockwise about z.
    pub fn turn(degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self { axes: [[cos, sin, 0.0], [-sin, cos, 0.0], UP], ..Self::IDENTITY }
    }

    fn along(&self, way: Point) -> Point {
        from_fn(|part| (0..3).map(|axis| self.axes[axis][part] * way[axis]).sum())
    }

    pub fn apply(&self, point: Point) -> Point {
        let moved = self.along(point);
        from_fn(|axis| moved[axis] + self.origin[axis])
    }

    /// First `inner`, and then this.
    pub fn after(&self, inner: &Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.along(axis)), origin: self.apply(inner.origin) }
    }
}
