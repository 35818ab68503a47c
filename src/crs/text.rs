//! Strings that PROJ hands over.

use std::ffi::{CStr, c_char};

/// # Safety
/// `text` is null or a C string.
pub(super) unsafe fn copy_text(text: *const c_char) -> Option<String> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
}
