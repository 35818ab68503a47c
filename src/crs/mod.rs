//! Coordinate reference systems and transformations, through the bundled PROJ.
//!
//! This goes to PROJ's C interface because the `proj` crate can neither pick the embedded database nor report
//! a ballpark operation, and tears down state shared by all threads whenever one of its objects is dropped.

mod context;
mod definition;
mod object;
mod pipeline;
#[cfg(test)]
mod tests;
mod transform;

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use geo_types::Coord;
use proj_sys as sys;

use crate::error::{Error, Result};
use object::{Axis, Object};
pub(crate) use transform::Transform;

/// A two-dimensional CRS. Cloning is cheap.
#[derive(Clone)]
pub(crate) struct Crs(Arc<Described>);

struct Described {
    object: Object,
    in_map_order: Object,
    /// The CRS inside `object`, where that carries its own datum shift.
    unbound: Option<Object>,
    kind: sys::PJ_TYPE,
    axes: Vec<Axis>,
    /// Searching the database is slow, so it waits until someone asks.
    authority: OnceLock<Option<(String, String)>>,
}

/// The dialects of well-known text.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wkt {
    /// WKT 1 as GDAL writes it, for GeoPackage.
    Gdal,
    /// For a .prj file.
    Esri,
    /// WKT 2, which can express every CRS.
    Iso,
}

impl Crs {
    /// From a code, an exact name, WKT in any dialect, PROJJSON or a PROJ string. A vertical part is dropped.
    pub fn parse(definition: &str) -> Result<Self> {
        // Samples and boundary mostly bring the same text, and on a small job parsing it is most of the time.
        static LATEST: Mutex<Option<(String, Crs)>> = Mutex::new(None);
        let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, crs)) = latest.as_ref().filter(|(text, _)| text == definition) {
            return Ok(crs.clone());
        }
        let crs = Self::describe(definition::parse(definition)?);
        let crs = crs.ok_or_else(|| Error::input("the CRS has no usable axes"))?;
        *latest = Some((definition.into(), crs.clone()));
        Ok(crs)
    }

    pub fn wgs84() -> Self {
        static WGS84: LazyLock<Crs> = LazyLock::new(|| Crs::parse("EPSG:4326").expect("the database is embedded"));
        WGS84.clone()
    }

    fn describe(object: Object) -> Option<Self> {
        let unbound = if object.kind() == sys::PJ_TYPE_PJ_TYPE_BOUND_CRS { Some(object.base()?) } else { None };
        let plain = unbound.as_ref().unwrap_or(&object);
        let (kind, axes) = (plain.kind(), plain.axes());
        let in_map_order = object.in_map_order()?;
        let usable = axes.first().is_some_and(|axis| axis.unit.is_finite() && axis.unit > 0.0);
        usable.then(|| {
            Self(Arc::new(Described { object, in_map_order, unbound, kind, axes, authority: OnceLock::new() }))
        })
    }

    fn plain(&self) -> &Object {
        self.0.unbound.as_ref().unwrap_or(&self.0.object)
    }

    /// Such as "GDA94 / MGA zone 51". A CRS without a name gives its PROJ string.
    pub fn name(&self) -> String {
        let name = self.plain().name();
        let spelled_out = matches!(name.as_str(), "" | "unknown" | "unnamed").then(|| self.0.object.proj_string());
        spelled_out.flatten().map_or(name, |text| text.replace(" +no_defs", "").replace(" +type=crs", ""))
    }

    /// Such as "EPSG:28351", or failing that the name.
    pub fn label(&self) -> String {
        self.authority().map_or_else(|| self.name(), |(authority, code)| format!("{authority}:{code}"))
    }

    /// The authority and code of the database entry that means the same, if there is one.
    pub fn authority(&self) -> Option<(String, String)> {
        self.0.authority.get_or_init(|| self.identify()).clone()
    }

    fn identify(&self) -> Option<(String, String)> {
        /// From here up PROJ has matched the name and the definition. Below, the datum may be a guess.
        const CERTAIN: i32 = 90;
        if self.is_local() {
            return None;
        }
        let agrees = |entry: &Object| {
            entry.in_map_order().zip(self.plain().in_map_order()).is_some_and(|(entry, own)| entry.is_equivalent(&own))
        };
        // An edited definition often keeps the code of the one that it began as.
        let is_true = |(authority, code): &(String, String)| {
            Object::parse(&format!("{authority}:{code}")).is_some_and(|entry| agrees(&entry))
        };
        self.plain().id().filter(is_true).or_else(|| {
            let mut entries = [c"EPSG", c"ESRI"].into_iter().flat_map(|authority| self.plain().lookalikes(authority));
            entries.find(|(entry, score)| *score >= CERTAIN || agrees(entry))?.0.id()
        })
    }

    pub fn is_geographic(&self) -> bool {
        self.0.kind == sys::PJ_TYPE_PJ_TYPE_GEOGRAPHIC_2D_CRS
    }

    /// Whether this is an engineering CRS, such as a mine grid, which has no place on the Earth.
    pub fn is_local(&self) -> bool {
        self.0.kind == sys::PJ_TYPE_PJ_TYPE_ENGINEERING_CRS
    }

    /// Along the equator, for a geographic CRS.
    pub fn metres_per_unit(&self) -> f64 {
        self.0.axes[0].unit * if self.is_geographic() { self.ellipsoid().0 } else { 1.0 }
    }

    /// The longitude of the antimeridian in a geographic CRS's own unit: 180, or 200 in grads.
    pub fn half_turn(&self) -> f64 {
        // Files give the unit to a dozen digits or so.
        (std::f64::consts::PI / self.0.axes[0].unit * 1e6).round() / 1e6
    }

    /// A step to grid east and one to grid north. The South African and Krovak grids count west and south.
    pub fn compass(&self) -> [Coord; 2] {
        let axes = self.plain().in_map_order().map(|crs| crs.axes()).unwrap_or_default();
        let towards = |ahead: &str, behind: &str| {
            let sign = |axis: &Axis| f64::from(i8::from(axis.direction == ahead) - i8::from(axis.direction == behind));
            Some(Coord { x: sign(axes.first()?), y: sign(axes.get(1)?) }).filter(|step| (step.x + step.y).abs() == 1.0)
        };
        // Both axes of a polar grid point the same way, along different meridians.
        let steps = towards("east", "west").zip(towards("north", "south"));
        steps.map_or([Coord { x: 1.0, y: 0.0 }, Coord { x: 0.0, y: 1.0 }], Into::into)
    }

    /// The semi-major axis in metres and the flattening. A local grid gives those of WGS 84.
    pub fn ellipsoid(&self) -> (f64, f64) {
        self.plain().ellipsoid().unwrap_or((6_378_137.0, 1.0 / 298.257_223_563))
    }

    /// Whether the same numbers mean the same place in both, whatever their names and declared axis order.
    pub fn same_as(&self, other: &Self) -> bool {
        if self.is_local() || other.is_local() {
            return self.0.kind == other.0.kind
                && (self.metres_per_unit() / other.metres_per_unit() - 1.0).abs() < 1e-9;
        }
        Arc::ptr_eq(&self.0, &other.0) || self.0.in_map_order.is_equivalent(&other.0.in_map_order)
    }

    /// Longitude from Greenwich and latitude, in degrees, on this CRS's datum. A datum that counts from
    /// another meridian has no such form, and gives WGS 84.
    pub fn geographic(&self) -> Result<Self> {
        let geodetic = self.geodetic()?;
        if geodetic.prime_meridian() != Some(0.0) {
            return Ok(Self::wgs84());
        }
        self.on_same_datum(Some(geodetic))
    }

    /// A Lambert azimuthal equal-area plane in metres on this CRS's datum, centred on degrees from Greenwich.
    pub fn equal_area_at(&self, lon: f64, lat: f64) -> Result<Self> {
        let geodetic = self.geodetic()?;
        let name = format!("Lambert azimuthal equal-area at {lon:.4}, {lat:.4}");
        let own_lon = lon - geodetic.prime_meridian().unwrap_or_default();
        self.on_same_datum(geodetic.equal_area(&name, own_lon, lat))
    }

    /// The geographic CRS underneath, in degrees.
    fn geodetic(&self) -> Result<Object> {
        let in_degrees = |crs: &Object| crs.axes().iter().all(|axis| (axis.unit.to_degrees() - 1.0).abs() < 1e-12);
        // A rotated-pole grid is geographic too, and its true coordinates are in its base.
        let unrotated = |crs: Object| crs.base().unwrap_or(crs);
        let geodetic = self.plain().geodetic().map(unrotated);
        geodetic
            .and_then(|crs| if in_degrees(&crs) { Some(crs) } else { crs.in_degrees() })
            .ok_or_else(|| Error::input(format!("{} has no longitude and latitude", self.label())))
    }

    /// Gives a CRS derived from this one the same datum shift.
    fn on_same_datum(&self, derived: Option<Object>) -> Result<Self> {
        let bind = |crs: Object| if self.0.unbound.is_some() { crs.bound_like(&self.0.object) } else { Some(crs) };
        derived
            .and_then(bind)
            .and_then(Self::describe)
            .ok_or_else(|| Error::input(format!("no working CRS can be derived from {}", self.label())))
    }

    /// On one line. `None` where the dialect cannot express this CRS.
    pub fn wkt(&self, dialect: Wkt) -> Option<String> {
        let dialect = match dialect {
            Wkt::Gdal => sys::PJ_WKT_TYPE_PJ_WKT1_GDAL,
            Wkt::Esri => sys::PJ_WKT_TYPE_PJ_WKT1_ESRI,
            Wkt::Iso => sys::PJ_WKT_TYPE_PJ_WKT2_2019,
        };
        // The database's entry carries the codes by which other programs recognise it.
        let entry = self.0.unbound.is_none().then(|| self.authority()).flatten();
        let entry = entry.and_then(|(authority, code)| Object::parse(&format!("{authority}:{code}")));
        entry.as_ref().unwrap_or(&self.0.object).wkt(dialect)
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label())
    }
}
