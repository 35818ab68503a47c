//! The way from one set of coordinates to another.

use std::sync::Arc;

use geo_types::{Coord, Rect};

use super::NOWHERE;
use super::antimeridian::{unwrap, wrapped};
use crate::crs::{Crs, METRES_PER_DEGREE, Transform};
use crate::error::Result;
use crate::layer::{Shapes, bounds};

/// Metres. Points that spread less far are all near any domain that one of them is near.
const WIDE: f64 = 2e6;
/// Metres from its start beyond which a round trip has ended somewhere else.
const ASTRAY: f64 = 1e3;
/// Degrees from the middle of a map to a tenth of a millimetre inside its edge, where rounding cannot change the side.
const INSIDE_EDGE: f64 = 180.0 - 1e-9;

/// Coordinates in metres or degrees, whatever unit their system counts in.
#[derive(Clone)]
pub(super) struct Space {
    pub crs: Crs,
    /// Metres or degrees per unit of the system.
    pub unit: f64,
    /// Whether -180 and 180 degrees are one line here, as they are not at the sides of a world map.
    seamless: bool,
    /// The longitude at the middle of a map. In degrees, longitudes count from it.
    middle: f64,
}

impl Space {
    pub fn of(crs: &Crs) -> Self {
        let unit = if crs.is_geographic() { 180.0 / crs.half_turn() } else { crs.metres_per_unit() };
        let middle = if crs.is_geographic() { 0.0 } else { wrapped(crs.central_meridian()) };
        Self { crs: crs.clone(), unit, seamless: crs.is_geographic(), middle }
    }

    /// Longitude and latitude that run from one side of this map to the other.
    pub fn unprojected(&self) -> Option<Self> {
        Some(Self { middle: self.middle, ..Self::of(&self.crs.geographic().ok()?) })
    }

    /// A plane of our own making.
    pub fn azimuthal(crs: &Crs) -> Self {
        Self { seamless: true, ..Self::of(crs) }
    }

    pub fn is_azimuthal(&self) -> bool {
        self.seamless && !self.crs.is_geographic()
    }

    /// From the numbers in a file.
    pub fn read(&self, coords: &mut [Coord]) {
        if self.unit != 1.0 {
            coords.iter_mut().for_each(|at| *at = *at * self.unit);
        }
    }

    /// To the numbers in a file.
    pub fn write(&self, coords: &mut [Coord]) {
        if self.unit != 1.0 {
            coords.iter_mut().for_each(|at| *at = *at / self.unit);
        }
    }

    /// A file's shapes in this space, with longitudes that do not jump.
    pub fn read_shapes(&self, mut shapes: Shapes) -> Shapes {
        self.read(shapes.coords_mut());
        if self.crs.is_geographic() { unwrap(shapes) } else { shapes }
    }

    /// A place as its file would give it.
    pub fn written(&self, at: Coord) -> Coord {
        if self.crs.is_geographic() { Coord { x: wrapped(at.x), y: at.y } / self.unit } else { at / self.unit }
    }
}

#[derive(Clone)]
pub(super) struct Mapping {
    pub from: Space,
    pub to: Space,
    pub from_degrees: bool,
    pub to_degrees: bool,
    /// How far a carried edge may stray, in the metres or degrees of `to`.
    pub tolerance: f64,
    /// None within one system.
    pub transform: Option<Arc<Transform>>,
    backwards: bool,
    /// Where it is used, in longitude and latitude.
    pub area: Option<Rect>,
}

impl Mapping {
    /// `area` is in longitude and latitude, and `tolerance` in metres.
    pub fn new(from: &Space, to: &Space, area: Option<Rect>, tolerance: f64) -> Result<Self> {
        let differ = !from.crs.same_as(&to.crs);
        let transform = if differ { Some(Arc::new(Transform::new(&from.crs, &to.crs, area)?)) } else { None };
        Ok(Self { area, ..Self::between(from, to, tolerance, transform, false) })
    }

    fn between(from: &Space, to: &Space, metres: f64, transform: Option<Arc<Transform>>, backwards: bool) -> Self {
        let (from_degrees, to_degrees) = (from.crs.is_geographic(), to.crs.is_geographic());
        let tolerance = if to_degrees { metres / METRES_PER_DEGREE } else { metres };
        Self {
            from: from.clone(),
            to: to.clone(),
            from_degrees,
            to_degrees,
            tolerance,
            transform,
            backwards,
            area: None,
        }
    }

    pub fn tolerance_in_metres(&self) -> f64 {
        if self.to_degrees { self.tolerance * METRES_PER_DEGREE } else { self.tolerance }
    }

    /// The very same operation backwards, so that a round trip ends where it began.
    pub fn reversed(&self) -> Self {
        let (metres, transform) = (self.tolerance_in_metres(), self.transform.clone());
        Self { area: self.area, ..Self::between(&self.to, &self.from, metres, transform, !self.backwards) }
    }

    /// Whether coordinates pass unchanged.
    pub fn is_identity(&self) -> bool {
        self.transform.is_none() && !self.from_degrees
    }

    /// Coordinates that cannot be transformed become NaN.
    pub fn apply(&self, coords: &mut [Coord]) {
        if self.from_degrees {
            coords.iter_mut().for_each(|at| at.x = self.one_longitude(*at));
        }
        if let Some(transform) = &self.transform {
            self.from.write(coords);
            if self.backwards {
                transform.inverse(coords)
            } else {
                transform.forward(coords)
            }
            self.to.read(coords);
        }
        if self.to_degrees && self.to.middle != 0.0 {
            coords.iter_mut().for_each(|at| at.x = wrapped(at.x - self.to.middle));
        }
    }

    /// From Greenwich, with the same bits for every spelling of one place.
    fn one_longitude(&self, at: Coord) -> f64 {
        match wrapped(at.x) {
            _ if self.to.seamless && at.y.abs() == 90.0 => 0.0,
            longitude if self.from.middle != 0.0 => {
                wrapped(longitude.clamp(-INSIDE_EDGE, INSIDE_EDGE) + self.from.middle)
            }
            -180.0 if self.to.seamless || self.to.middle != 0.0 => 180.0,
            longitude => longitude,
        }
    }

    /// Brings points from the numbers in a file. Those that the map has no place for become NaN.
    pub fn place(&self, points: &mut [Coord]) {
        self.from.read(points);
        let metres = if self.from_degrees { METRES_PER_DEGREE } else { 1.0 };
        let is_wide = |all: Rect| all.width().max(all.height()) * metres > WIDE;
        let may_fold = self.transform.is_some() && !self.to.seamless;
        let given = (may_fold && bounds(points.iter().copied()).is_some_and(is_wide)).then(|| points.to_vec());
        self.apply(points);
        // Some national grids fold the far side of the Earth onto their own ground, which the way back gives away.
        let Some(given) = given else { return };
        let mut returned = points.to_vec();
        self.reversed().apply(&mut returned);
        for ((at, given), back) in points.iter_mut().zip(given).zip(returned) {
            let east = if self.from_degrees {
                wrapped(back.x - given.x) * given.y.to_radians().cos()
            } else {
                back.x - given.x
            };
            let came_back = east.hypot(back.y - given.y) * metres < ASTRAY;
            *at = if came_back { *at } else { NOWHERE };
        }
    }
}
