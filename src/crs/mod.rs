//! Coordinate reference systems and transformations, through the bundled PROJ.
//!
//! The `proj` crate runs every transformation, in `pipeline`. The rest goes to PROJ's C interface, because the crate
//! cannot identify a system, list the operations between two, or say that one is a ballpark guess.

mod agreement;
mod context;
mod definition;
mod files;
mod grids;
mod identity;
mod object;
mod pipeline;
#[cfg(test)]
mod tests;
mod text;
mod transform;

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use geo_types::Coord;
use proj_sys as sys;

use crate::error::{Error, Result};
pub(crate) use agreement::landmarks;
pub(crate) use definition::height_unit;
pub(crate) use grids::{GridFolder, Gridded};
use identity::Identity;
pub(crate) use identity::how_far;
use object::{Axis, Object};
pub(crate) use transform::Transform;

/// Along the equator, near enough for a tolerance.
pub(crate) const METRES_PER_DEGREE: f64 = 111_320.0;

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
    identity: OnceLock<Identity>,
    /// What was assumed in reading the definition.
    caution: OnceLock<String>,
}

/// The dialects of well-known text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wkt {
    /// WKT 1 as GDAL writes it, for GeoPackage.
    Gdal,
    /// For a .prj file.
    Esri,
    /// WKT 2, which can express every CRS.
    Iso,
}

impl From<Wkt> for sys::PJ_WKT_TYPE {
    fn from(dialect: Wkt) -> Self {
        match dialect {
            Wkt::Gdal => sys::PJ_WKT_TYPE_PJ_WKT1_GDAL,
            Wkt::Esri => sys::PJ_WKT_TYPE_PJ_WKT1_ESRI,
            Wkt::Iso => sys::PJ_WKT_TYPE_PJ_WKT2_2019,
        }
    }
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
        let crs = Self::as_written(definition)?;
        let crs = crs.as_meant(definition).unwrap_or(crs);
        *latest = Some((definition.into(), crs.clone()));
        Ok(crs)
    }

    /// As [`Crs::parse`], taking the definition at its word.
    fn as_written(definition: &str) -> Result<Self> {
        Self::describe(definition::parse(definition)?).ok_or_else(|| Error::input("the CRS has no usable axes"))
    }

    fn of_code((authority, code): &(String, String)) -> Option<Self> {
        Self::as_written(&format!("{authority}:{code}")).ok()
    }

    pub fn wgs84() -> Self {
        static WGS84: LazyLock<Crs> = LazyLock::new(|| Crs::as_written("EPSG:4326").expect("the database is embedded"));
        WGS84.clone()
    }

    fn describe(object: Object) -> Option<Self> {
        let unbound = if object.kind() == sys::PJ_TYPE_PJ_TYPE_BOUND_CRS { Some(object.base()?) } else { None };
        let plain = unbound.as_ref().unwrap_or(&object);
        let (kind, axes) = (plain.kind(), plain.axes());
        let in_map_order = object.in_map_order()?;
        let usable = axes.first().is_some_and(|axis| axis.unit.is_finite() && axis.unit > 0.0);
        let (identity, caution) = (OnceLock::new(), OnceLock::new());
        usable.then(|| Self(Arc::new(Described { object, in_map_order, unbound, kind, axes, identity, caution })))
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

    /// The authority and code of the database entry that means the same, apart from any datum shift of its own.
    /// A file is given [`Crs::code_at`] instead.
    pub fn authority(&self) -> Option<(String, String)> {
        if let Identity::Listed(code) = self.identity() { Some(code.clone()) } else { None }
    }

    fn identity(&self) -> &Identity {
        self.0.identity.get_or_init(|| self.identify())
    }

    /// What the user should know of how the definition was read.
    pub fn caution(&self) -> Option<&str> {
        self.0.caution.get().map(String::as_str)
    }

    /// Whether the definition brings its own way to WGS 84, as TOWGS84 does.
    pub fn has_own_shift(&self) -> bool {
        self.0.unbound.is_some()
    }

    pub fn without_own_shift(&self) -> Option<Self> {
        if self.has_own_shift() { Self::describe(self.0.object.base()?) } else { Some(self.clone()) }
    }

    pub fn is_geographic(&self) -> bool {
        self.0.kind == sys::PJ_TYPE_PJ_TYPE_GEOGRAPHIC_2D_CRS
    }

    /// Whether this is an engineering CRS, such as a mine grid, which has no place on the Earth.
    pub fn is_local(&self) -> bool {
        self.0.kind == sys::PJ_TYPE_PJ_TYPE_ENGINEERING_CRS
    }

    /// Whether this is Mercator's projection by the formulas for a sphere of the Earth's equatorial radius.
    pub fn is_web_mercator(&self) -> bool {
        let text = self.plain().proj_string().unwrap_or_default();
        let has = |parameter: &str| text.split(' ').any(|word| word == parameter);
        has("+proj=webmerc") || (has("+proj=merc") && (has("+R=6378137") || has("+b=6378137")))
    }

    /// The longitude at the middle of a projection, in degrees from Greenwich. A world map ends half a turn from it.
    pub fn central_meridian(&self) -> f64 {
        let text = self.plain().proj_string().unwrap_or_default();
        let own: Option<f64> = text.split(' ').find_map(|word| word.strip_prefix("+lon_0=")?.parse().ok());
        own.unwrap_or(0.0) + self.plain().prime_meridian().unwrap_or(0.0)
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
        // Older definitions of Web Mercator claim a sphere, though their latitudes are those of WGS 84.
        let claims_sphere = self.ellipsoid().1 == 0.0 && self.is_web_mercator();
        let geodetic = if claims_sphere { Object::parse("EPSG:4326") } else { self.plain().geodetic().map(unrotated) };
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
        self.entry().as_ref().unwrap_or(&self.0.object).wkt(dialect.into())
    }

    #[cfg(feature = "parquet")]
    pub fn projjson(&self) -> Option<String> {
        self.entry().as_ref().unwrap_or(&self.0.object).projjson()
    }

    /// The database's entry, which carries the codes by which other programs recognise it.
    fn entry(&self) -> Option<Object> {
        self.0.unbound.is_none().then(|| self.authority()).flatten().and_then(Object::of_code)
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label())
    }
}
