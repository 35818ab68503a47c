//! Places on the unit sphere.

use std::ops::{Add, Mul, Sub};

use geo_types::Coord;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vector {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Vector {
    pub fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    pub fn from_lonlat(at: Coord) -> Self {
        let (lon, lat) = (at.x.to_radians(), at.y.to_radians());
        Self::new(lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin())
    }

    pub fn to_lonlat(self) -> Coord {
        Coord { x: self.y.atan2(self.x).to_degrees(), y: self.z.atan2(self.off_axis()).to_degrees() }
    }

    pub fn to_array(self) -> [f64; 3] {
        [self.x, self.y, self.z]
    }

    /// The distance from the line between the poles.
    pub fn off_axis(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    pub fn cross(self, other: Self) -> Self {
        let Self { x, y, z } = self;
        Self::new(y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x)
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The zero vector has no direction, and gives that of longitude and latitude 0.
    pub fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * (1.0 / length) } else { Self::new(1.0, 0.0, 0.0) }
    }

    pub fn angle_to(self, other: Self) -> f64 {
        self.cross(other).length().atan2(self.dot(other))
    }

    /// Two unit vectors across this unit vector, anticlockwise as seen from its tip.
    pub fn across(self) -> [Self; 2] {
        let axis = if self.z.abs() < 0.9 { Self::new(0.0, 0.0, 1.0) } else { Self::new(1.0, 0.0, 0.0) };
        let first = axis.cross(self).unit();
        [first, self.cross(first)]
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}
