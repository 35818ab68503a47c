//! A file system for PROJ in which only the files that a definition names by their path exist.
//!
//! PROJ prefers a datum shift whose grid it can find, and whatever its search path it also looks in the current
//! folder. While choosing an operation it only asks whether a grid opens, so the files here are empty.

use std::ffi::{c_char, c_int, c_longlong, c_ulonglong, c_void};
use std::path::Path;
use std::ptr::{self, NonNull};

use proj_sys::{PJ_CONTEXT, PROJ_FILE_API, PROJ_FILE_HANDLE, PROJ_OPEN_ACCESS};

use super::text::copy_text;

type Context = *mut PJ_CONTEXT;
type Handle = *mut PROJ_FILE_HANDLE;
type Name = *const c_char;
type Data = *mut c_void;

pub(super) const NAMED_ONLY: PROJ_FILE_API = PROJ_FILE_API {
    version: 1,
    open_cbk: Some(open),
    read_cbk: Some(read),
    write_cbk: Some(write),
    seek_cbk: Some(seek),
    tell_cbk: Some(tell),
    close_cbk: Some(close),
    exists_cbk: Some(refuse),
    mkdir_cbk: Some(refuse),
    unlink_cbk: Some(refuse),
    rename_cbk: Some(rename),
};

unsafe extern "C" fn open(_: Context, name: Name, _: PROJ_OPEN_ACCESS, _: Data) -> Handle {
    // SAFETY: PROJ passes a C string that lives for the call.
    let name = unsafe { copy_text(name) }.unwrap_or_default();
    let is_named = name.contains(std::path::is_separator) && Path::new(&name).is_file();
    if is_named { NonNull::dangling().as_ptr() } else { ptr::null_mut() }
}

extern "C" fn read(_: Context, _: Handle, _: Data, _: usize, _: Data) -> usize {
    0
}

extern "C" fn write(_: Context, _: Handle, _: *const c_void, _: usize, _: Data) -> usize {
    0
}

extern "C" fn seek(_: Context, _: Handle, _: c_longlong, _: c_int, _: Data) -> c_int {
    0
}

extern "C" fn tell(_: Context, _: Handle, _: Data) -> c_ulonglong {
    0
}

extern "C" fn close(_: Context, _: Handle, _: Data) {}

extern "C" fn refuse(_: Context, _: Name, _: Data) -> c_int {
    0
}

extern "C" fn rename(_: Context, _: Name, _: Name, _: Data) -> c_int {
    0
}
