//! Whether two descriptions of a system put the same numbers at the same place.
//!
//! Codes and dialects of WKT each leave something out: a datum shift, the direction of the axes, a variant of a
//! projection. So what is to be written is read back, and judged by where it puts the layer.

use geo_types::{Coord, Rect};

use super::object::Scope;
use super::transform::wrap;
use super::{Crs, METRES_PER_DEGREE, Transform, Wkt};
use crate::layer::bounds;

/// Metres within which two descriptions agree: above the rounding of their parameters, below any survey's error.
pub(super) const SAME_PLACE: f64 = 0.01;
/// Metres by which one published datum shift varies as it is rounded and restated.
const SAME_SHIFT: f64 = 0.1;

/// A few of the coordinates, to stand for them all.
pub(crate) fn landmarks(coords: &[Coord]) -> Vec<Coord> {
    coords.iter().step_by(coords.len() / 16 + 1).copied().collect()
}

impl Crs {
    /// The code that other programs may be given for a layer at these places, which are seldom needed.
    pub fn code_at(&self, places: impl Fn() -> Vec<Coord>) -> Option<(String, String)> {
        let code = self.authority()?;
        let agrees = || Self::of_code(&code).is_some_and(|entry| self.displacement(&entry, &places()) <= SAME_PLACE);
        (!self.has_own_shift() || agrees()).then_some(code)
    }

    /// The WKT in this dialect, if it leaves a layer at these places where it is. Otherwise the metres by which it
    /// would move it, which are infinite if the dialect has no words for the system.
    pub fn wkt_at(&self, dialect: Wkt, places: &[Coord]) -> Result<String, f64> {
        let moves = |text: &str| Self::as_written(text).map_or(f64::INFINITY, |copy| self.displacement(&copy, places));
        let text = self.wkt(dialect).ok_or(f64::INFINITY)?;
        match moves(&text) {
            metres if metres <= SAME_PLACE => Ok(text),
            metres if dialect == Wkt::Gdal => {
                self.0.object.wkt_with_axes().filter(|text| moves(text) <= SAME_PLACE).ok_or(metres)
            }
            metres => Err(metres),
        }
    }

    /// The metres by which a layer at these places moves if its own datum shift gives way to the database's. `None`
    /// if it stays, or the database knows no shift for its datum.
    pub fn shift_against_database(&self, places: &[Coord]) -> Option<f64> {
        let plain = self.without_own_shift().filter(|_| self.has_own_shift())?;
        let is_known = !Transform::best(&plain, &Self::wgs84(), None)?.is_ballpark();
        is_known.then(|| self.displacement(&plain, places)).filter(|&metres| metres > SAME_SHIFT)
    }

    /// The most, in metres, that these places move if their numbers are taken to be in `other`.
    pub(super) fn displacement(&self, other: &Self, places: &[Coord]) -> f64 {
        if places.is_empty() || self.is_local() || self.same_as(other) {
            return 0.0;
        }
        let on_earth = |crs: &Self, area| Some(carried(&Transform::best(crs, &Self::wgs84(), area)?, places));
        // A system that has no place on the Earth cannot be moved from it.
        let Some(roughly) = on_earth(self, None) else { return 0.0 };
        let area = bounds(roughly);
        on_earth(self, area).zip(on_earth(other, area)).map_or(f64::INFINITY, |(own, moved)| widest_gap(&own, &moved))
    }

    /// In this system, the middle of an area of longitude and latitude, and two places halfway to its corners.
    pub fn places_in(&self, area: Rect) -> Vec<Coord> {
        let places = [0.25, 0.5, 0.75].map(|share| area.min() + (area.max() - area.min()) * share);
        let onto = Transform::best(&Self::wgs84(), self, bounds(places));
        onto.map(|onto| carried(&onto, &places)).unwrap_or_default()
    }

    /// Places where a database entry is meant to be used.
    pub(super) fn typical_places(&self) -> Vec<Coord> {
        let Some([west, south, east, north]) = self.plain().area_of_use() else { return Vec::new() };
        self.places_in(Rect::new((west, south), (if east < west { east + 360.0 } else { east }, north)))
    }

    /// Whether this system's own datum shift is the one that `entry` gets from the database anyway: the first
    /// choice for its whole area, which no more accurate one for some part contradicts.
    pub(super) fn repeats_shift_of(&self, entry: &Self) -> bool {
        let (wgs84, places) = (Self::wgs84(), entry.typical_places());
        let Some(own) = Transform::best(self, &wgs84, None).map(|own| carried(&own, &places)) else { return false };
        let known: Vec<Transform> = Transform::all(entry, &wgs84, Scope::AreaOfUse).collect();
        let Some(first) = known.first().filter(|first| !first.is_ballpark() && !places.is_empty()) else {
            return false;
        };
        let error = |shift: &Transform| shift.accuracy().unwrap_or(f64::INFINITY);
        let mut rivals = known.iter().filter(|shift| error(shift) < error(first)).chain([first]);
        rivals.all(|shift| widest_gap(&own, &carried(shift, &places)) <= SAME_SHIFT)
    }
}

fn carried(transform: &Transform, places: &[Coord]) -> Vec<Coord> {
    let mut places = places.to_vec();
    transform.forward(&mut places);
    places
}

/// In metres, between pairs of longitude and latitude. A place that only the first list has is infinitely far.
fn widest_gap(own: &[Coord], other: &[Coord]) -> f64 {
    let gap = |(a, b): (&Coord, &Coord)| {
        let east = wrap(b.x - a.x) * a.y.to_radians().cos();
        if b.x.is_nan() { f64::INFINITY } else { east.hypot(b.y - a.y) * METRES_PER_DEGREE }
    };
    own.iter().zip(other).filter(|(at, _)| !at.x.is_nan()).map(gap).fold(0.0, f64::max)
}
