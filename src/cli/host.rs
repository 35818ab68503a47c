//! What a run does for the QGIS plugin, beyond its arguments. None of it changes a result.
//!
//! The plugin cancels a run by closing its standard input. Killing it could strike while outputs are being moved into
//! place, and Windows has no gentler signal for a process without a console.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::sync::{Mutex, PoisonError};
use std::{env, io, thread};

use crate::declare::Choice;
use crate::jobs::Product;

/// A JSON object that gives the GeoPackage layer of some products. Being set, it also says that there is a host.
const VARIABLE: &str = "THIESSEN_LAYERS";
/// What a shell reports of an interrupted command.
const CANCELLED: c_int = 130;

static IS_TOO_LATE: Mutex<bool> = Mutex::new(false);

unsafe extern "C" {
    /// Unlike `exit`, it does not destroy PROJ's statics under the threads that are using them.
    safe fn _exit(status: c_int) -> !;
}

pub(super) fn is_present() -> bool {
    env::var_os(VARIABLE).is_some()
}

pub(super) fn layer_names() -> Vec<(Product, String)> {
    let given = env::var(VARIABLE).ok().and_then(|text| serde_json::from_str(&text).ok());
    let mut given: BTreeMap<String, String> = given.unwrap_or_default();
    Product::ALL.iter().filter_map(|&(product, ..)| Some((product, given.remove(product.name())?))).collect()
}

/// Ends the process when standard input does, unless outputs have begun to appear.
pub(super) fn stop_when_cancelled() {
    thread::spawn(|| {
        wait_for_end_of_input();
        let is_too_late = IS_TOO_LATE.lock().unwrap_or_else(PoisonError::into_inner);
        if !*is_too_late {
            _exit(CANCELLED);
        }
    });
}

fn wait_for_end_of_input() {
    #[cfg(windows)]
    wait_while_pipe_is_open();
    _ = io::copy(&mut io::stdin(), &mut io::sink());
}

/// A waiting read would hold up every other use of the pipe, such as that by a DLL which is being loaded.
/// It also returns if the input is no pipe that can be looked into, so only a read can tell that the input has ended.
#[cfg(windows)]
fn wait_while_pipe_is_open() {
    use std::os::windows::io::{AsRawHandle, RawHandle};
    use std::ptr::null_mut as none;
    type Count = *mut u32;
    unsafe extern "system" {
        fn PeekNamedPipe(pipe: RawHandle, into: *mut u8, size: u32, read: Count, all: Count, left: Count) -> c_int;
    }
    // SAFETY: every buffer is optional, and a handle that is no open pipe only makes the call fail.
    while unsafe { PeekNamedPipe(io::stdin().as_raw_handle(), none(), 0, none(), none(), none()) } != 0 {
        thread::sleep(std::time::Duration::from_millis(25));
    }
}

/// From here on the run finishes, so that all of its outputs appear.
pub(super) fn refuse_cancelling() {
    *IS_TOO_LATE.lock().unwrap_or_else(PoisonError::into_inner) = true;
}
