//! Safe handles on PROJ's descriptions of coordinate systems, datums and operations.
//!
//! They share one context, and so one set of database caches. Every call into PROJ holds its lock, passes
//! pointers that a live `Object` owns, and copies any string before the lock is released: that is the
//! safety argument for each `unsafe` block here.

use std::ffi::{CStr, CString, c_int};
use std::ptr::{self, NonNull};
use std::sync::{LazyLock, Mutex, PoisonError};

use proj_sys::{self as sys, PJ, PJ_CONTEXT};

use super::context::Context;
use super::text::copy_text;

static SHARED: LazyLock<Mutex<Context>> = LazyLock::new(|| Mutex::new(Context::without_files()));

/// Runs `call` under the lock. It must not use or drop an `Object`, which would lock again.
fn locked<T>(call: impl FnOnce(*mut PJ_CONTEXT) -> T) -> T {
    call(SHARED.lock().unwrap_or_else(PoisonError::into_inner).raw())
}

fn create(call: impl FnOnce(*mut PJ_CONTEXT) -> *mut PJ) -> Option<Object> {
    NonNull::new(locked(call)).map(Object)
}

/// Empties and frees a list. A null list is empty.
unsafe fn drain(list: *mut sys::PJ_OBJ_LIST) -> Vec<Object> {
    if list.is_null() {
        return Vec::new();
    }
    let count = locked(|_| unsafe { sys::proj_list_get_count(list) });
    let objects = (0..count).filter_map(|at| create(|ctx| unsafe { sys::proj_list_get(ctx, list, at) })).collect();
    locked(|_| unsafe { sys::proj_list_destroy(list) });
    objects
}

const DEGREE: f64 = std::f64::consts::PI / 180.0;

pub(super) struct Object(NonNull<PJ>);

// SAFETY: the pointer is only followed under the lock.
unsafe impl Send for Object {}
unsafe impl Sync for Object {}

impl Drop for Object {
    fn drop(&mut self) {
        locked(|_| unsafe { sys::proj_destroy(self.raw()) });
    }
}

pub(super) struct Axis {
    pub direction: String,
    /// Metres or radians in one unit.
    pub unit: f64,
}

impl Object {
    pub fn parse(definition: &str) -> Option<Self> {
        let definition = CString::new(definition).ok()?;
        let parse = |ctx| unsafe { sys::proj_create(ctx, definition.as_ptr()) };
        // "+init=nad83:3101" is looked up in a file that is built into PROJ, but which the shared context cannot read.
        static READER: LazyLock<Mutex<Context>> = LazyLock::new(|| Mutex::new(Context::new()));
        let with_files = || create(|_| parse(READER.lock().unwrap_or_else(PoisonError::into_inner).raw()));
        create(parse).or_else(|| definition.to_str().ok()?.contains("init=").then(with_files)?)
    }

    pub fn of_code((authority, code): (String, String)) -> Option<Self> {
        Self::parse(&format!("{authority}:{code}"))
    }

    fn raw(&self) -> *mut PJ {
        self.0.as_ptr()
    }

    fn related(&self, get: unsafe extern "C" fn(*mut PJ_CONTEXT, *const PJ) -> *mut PJ) -> Option<Self> {
        create(|ctx| unsafe { get(ctx, self.raw()) })
    }

    pub fn kind(&self) -> sys::PJ_TYPE {
        locked(|_| unsafe { sys::proj_get_type(self.raw()) })
    }

    pub fn name(&self) -> String {
        locked(|_| unsafe { copy_text(sys::proj_get_name(self.raw())) }).unwrap_or_default()
    }

    /// The authority and code that the object claims.
    pub fn id(&self) -> Option<(String, String)> {
        locked(|_| unsafe {
            copy_text(sys::proj_get_id_auth_name(self.raw(), 0)).zip(copy_text(sys::proj_get_id_code(self.raw(), 0)))
        })
    }

    /// What a bound CRS, or a CRS with an epoch, wraps.
    pub fn base(&self) -> Option<Self> {
        self.related(sys::proj_get_source_crs)
    }

    pub fn component(&self, index: i32) -> Option<Self> {
        create(|ctx| unsafe { sys::proj_crs_get_sub_crs(ctx, self.raw(), index) })
    }

    pub fn flattened(&self) -> Option<Self> {
        create(|ctx| unsafe { sys::proj_crs_demote_to_2D(ctx, ptr::null(), self.raw()) })
    }

    /// With the axes in the order that GIS files use.
    pub fn in_map_order(&self) -> Option<Self> {
        self.related(sys::proj_normalize_for_visualization)
    }

    pub fn geodetic(&self) -> Option<Self> {
        self.related(sys::proj_crs_get_geodetic_crs)
    }

    /// Longitude and latitude in degrees, on this CRS's datum.
    pub fn in_degrees(&self) -> Option<Self> {
        let datum = self.related(sys::proj_crs_get_datum_forced)?;
        let order = sys::PJ_ELLIPSOIDAL_CS_2D_TYPE_PJ_ELLPS2D_LONGITUDE_LATITUDE;
        let axes = create(|ctx| unsafe { sys::proj_create_ellipsoidal_2D_cs(ctx, order, ptr::null(), 0.0) })?;
        let name = CString::new(self.name()).ok()?;
        create(|ctx| unsafe { sys::proj_create_geographic_crs_from_datum(ctx, name.as_ptr(), datum.raw(), axes.raw()) })
    }

    /// A Lambert azimuthal plane in metres on this geographic CRS. `lon` counts from its own prime meridian.
    pub fn equal_area(&self, name: &str, lon: f64, lat: f64) -> Option<Self> {
        let (degree, metre, name) = (c"degree".as_ptr(), c"metre".as_ptr(), CString::new(name).ok()?);
        let method = create(|ctx| unsafe {
            sys::proj_create_conversion_lambert_azimuthal_equal_area(
                ctx, lat, lon, 0.0, 0.0, degree, DEGREE, metre, 1.0,
            )
        })?;
        let order = sys::PJ_CARTESIAN_CS_2D_TYPE_PJ_CART2D_EASTING_NORTHING;
        let axes = create(|ctx| unsafe { sys::proj_create_cartesian_2D_cs(ctx, order, ptr::null(), 0.0) })?;
        create(|ctx| unsafe {
            sys::proj_create_projected_crs(ctx, name.as_ptr(), self.raw(), method.raw(), axes.raw())
        })
    }

    /// This CRS with the datum shift that `bound` carries.
    pub fn bound_like(&self, bound: &Self) -> Option<Self> {
        let (hub, shift) = (bound.related(sys::proj_get_target_crs)?, bound.related(sys::proj_crs_get_coordoperation)?);
        create(|ctx| unsafe { sys::proj_crs_create_bound_crs(ctx, self.raw(), hub.raw(), shift.raw()) })
    }

    pub fn axes(&self) -> Vec<Axis> {
        let Some(system) = self.related(sys::proj_crs_get_coordinate_system) else { return Vec::new() };
        locked(|ctx| unsafe {
            let axis = |index| {
                let (mut direction, mut unit, no) = (ptr::null(), f64::NAN, ptr::null_mut());
                sys::proj_cs_get_axis_info(ctx, system.raw(), index, no, no, &mut direction, &mut unit, no, no, no);
                Axis { direction: copy_text(direction).unwrap_or_default(), unit }
            };
            (0..sys::proj_cs_get_axis_count(ctx, system.raw())).map(axis).collect()
        })
    }

    /// The semi-major axis and the flattening.
    pub fn ellipsoid(&self) -> Option<(f64, f64)> {
        let ellipsoid = self.related(sys::proj_get_ellipsoid)?;
        let (mut major, mut inverse) = (0.0, 0.0);
        locked(|ctx| unsafe {
            let (minor, computed) = (ptr::null_mut(), ptr::null_mut());
            sys::proj_ellipsoid_get_parameters(ctx, ellipsoid.raw(), &mut major, minor, computed, &mut inverse)
        });
        Some((major, if inverse == 0.0 { 0.0 } else { 1.0 / inverse }))
    }

    /// Degrees east of Greenwich.
    pub fn prime_meridian(&self) -> Option<f64> {
        let meridian = self.related(sys::proj_get_prime_meridian)?;
        let (mut longitude, mut unit) = (0.0, 0.0);
        locked(|ctx| unsafe {
            sys::proj_prime_meridian_get_parameters(ctx, meridian.raw(), &mut longitude, &mut unit, ptr::null_mut())
        });
        Some(longitude * unit / DEGREE)
    }

    /// West, south, east and north in degrees; west exceeds east across the antimeridian.
    pub fn area_of_use(&self) -> Option<[f64; 4]> {
        let mut sides = [0.0; 4];
        let [west, south, east, north] = &mut sides;
        let no_name = ptr::null_mut();
        let found =
            locked(|ctx| unsafe { sys::proj_get_area_of_use(ctx, self.raw(), west, south, east, north, no_name) });
        // An area that has a name alone gives -1000.
        (found != 0 && sides[1] >= -90.0).then_some(sides)
    }

    pub fn is_equivalent(&self, other: &Self) -> bool {
        let criterion = sys::PJ_COMPARISON_CRITERION_PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS;
        locked(|ctx| unsafe { sys::proj_is_equivalent_to_with_ctx(ctx, self.raw(), other.raw(), criterion) != 0 })
    }

    /// The authority's entries that resemble this CRS, best first, each with a confidence out of 100.
    pub fn lookalikes(&self, authority: &CStr) -> Vec<(Self, c_int)> {
        let mut scores = ptr::null_mut();
        unsafe {
            let list = locked(|ctx| sys::proj_identify(ctx, self.raw(), authority.as_ptr(), ptr::null(), &mut scores));
            // There is one score per entry, and `drain` never returns more objects than entries.
            let scored = drain(list).into_iter().enumerate().map(|(at, entry)| (entry, *scores.add(at))).collect();
            sys::proj_int_list_destroy(scores);
            scored
        }
    }

    pub fn wkt(&self, dialect: sys::PJ_WKT_TYPE) -> Option<String> {
        self.wkt_with(dialect, None)
    }

    /// WKT 1 as GDAL writes it, with the axes that it leaves out unless they point east and north.
    pub fn wkt_with_axes(&self) -> Option<String> {
        self.wkt_with(sys::PJ_WKT_TYPE_PJ_WKT1_GDAL, Some(c"OUTPUT_AXIS=YES"))
    }

    fn wkt_with(&self, dialect: sys::PJ_WKT_TYPE, option: Option<&CStr>) -> Option<String> {
        let options = [c"MULTILINE=NO".as_ptr(), option.map_or(ptr::null(), CStr::as_ptr), ptr::null()];
        locked(|ctx| unsafe { copy_text(sys::proj_as_wkt(ctx, self.raw(), dialect, options.as_ptr())) })
    }

    #[cfg(feature = "parquet")]
    pub fn projjson(&self) -> Option<String> {
        locked(|ctx| unsafe { copy_text(sys::proj_as_projjson(ctx, self.raw(), ptr::null())) })
    }

    pub fn proj_string(&self) -> Option<String> {
        let version = sys::PJ_PROJ_STRING_TYPE_PJ_PROJ_5;
        locked(|ctx| unsafe { copy_text(sys::proj_as_proj_string(ctx, self.raw(), version, ptr::null())) })
    }

    /// The operations from this CRS to another, best first.
    pub fn operations(&self, to: &Self, scope: Scope, grids: Grids) -> Vec<Self> {
        let list = locked(|ctx| unsafe {
            let search = sys::proj_create_operation_factory_context(ctx, ptr::null());
            if search.is_null() {
                return ptr::null_mut();
            }
            let grids = match grids {
                Grids::Named => {
                    sys::PROJ_GRID_AVAILABILITY_USE_PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID
                }
                Grids::Any => sys::PROJ_GRID_AVAILABILITY_USE_PROJ_GRID_AVAILABILITY_IGNORED,
            };
            sys::proj_operation_factory_context_set_grid_availability_use(ctx, search, grids);
            let overlap = sys::PROJ_SPATIAL_CRITERION_PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION;
            sys::proj_operation_factory_context_set_spatial_criterion(ctx, search, overlap);
            match scope {
                Scope::Area([west, south, east, north]) => {
                    sys::proj_operation_factory_context_set_area_of_interest(ctx, search, west, south, east, north);
                }
                Scope::AreaOfUse => {}
                Scope::Anywhere => {
                    let extent = sys::PROJ_CRS_EXTENT_USE_PJ_CRS_EXTENT_NONE;
                    sys::proj_operation_factory_context_set_crs_extent_use(ctx, search, extent);
                }
            }
            let list = sys::proj_create_operations(ctx, self.raw(), to.raw(), search);
            sys::proj_operation_factory_context_destroy(search);
            list
        });
        unsafe { drain(list) }
    }

    /// An operation's accuracy in metres, where it is known.
    pub fn accuracy(&self) -> Option<f64> {
        Some(locked(|ctx| unsafe { sys::proj_coordoperation_get_accuracy(ctx, self.raw()) })).filter(|&m| m >= 0.0)
    }

    /// The names of the grid files that an operation needs.
    pub fn grids(&self) -> Vec<String> {
        locked(|ctx| unsafe {
            let name = |index| {
                let (mut name, no_text, no_flag) = (ptr::null(), ptr::null_mut(), ptr::null_mut());
                let raw = self.raw();
                sys::proj_coordoperation_get_grid_used(
                    ctx, raw, index, &mut name, no_text, no_text, no_text, no_flag, no_flag, no_flag,
                );
                copy_text(name)
            };
            (0..sys::proj_coordoperation_get_grid_used_count(ctx, self.raw())).filter_map(name).collect()
        })
    }

    pub fn is_ballpark(&self) -> bool {
        locked(|ctx| unsafe { sys::proj_coordoperation_has_ballpark_transformation(ctx, self.raw()) != 0 })
    }
}

/// Where an operation has to be valid.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    /// West, south, east and north in degrees; west exceeds east across the antimeridian.
    Area([f64; 4]),
    /// Where the two systems are meant to be used.
    AreaOfUse,
    Anywhere,
}

/// Which grid files an operation may need.
#[derive(Clone, Copy)]
pub(super) enum Grids {
    /// Those that a definition gives by their path.
    Named,
    Any,
}
