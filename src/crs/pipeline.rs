//! One operation, ready to run on one thread at a time.

use std::ffi::CStr;
use std::ptr;

use geo_types::Coord;
use proj_sys as sys;

use super::context::Context;

pub(super) struct Pipeline {
    raw: *mut sys::PJ,
    _context: Context,
}

// SAFETY: the operation moves together with the context that only it uses.
unsafe impl Send for Pipeline {}

impl Pipeline {
    /// `None` if the operation cannot run both ways, as when its grid is in a format that this build cannot read.
    pub fn new(definition: &CStr) -> Option<Self> {
        let context = Context::new();
        // SAFETY: the context and the string are live, and the result is checked before use.
        unsafe {
            let pipeline = Self { raw: sys::proj_create(context.raw(), definition.as_ptr()), _context: context };
            (!pipeline.raw.is_null() && sys::proj_pj_info(pipeline.raw).has_inverse != 0).then_some(pipeline)
        }
    }

    /// Coordinates that fail become NaN.
    pub fn run(&mut self, direction: sys::PJ_DIRECTION, coords: &mut [Coord]) {
        const NOWHERE: Coord = Coord { x: f64::NAN, y: f64::NAN };
        let is_finite = |at: &Coord| at.x.is_finite() && at.y.is_finite();
        for at in coords {
            if is_finite(at) {
                let (x, y, no) = (&raw mut at.x, &raw mut at.y, ptr::null_mut());
                // SAFETY: x and y each point at one number, and the arrays of length zero are not read.
                unsafe { sys::proj_trans_generic(self.raw, direction, x, 0, 1, y, 0, 1, no, 0, 0, no, 0, 0) };
            }
            if !is_finite(at) {
                *at = NOWHERE;
            }
        }
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        // SAFETY: the context is dropped after this, and null is allowed.
        unsafe { sys::proj_destroy(self.raw) };
    }
}
