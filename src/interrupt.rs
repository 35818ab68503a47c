//! Stopping a run in the middle of a stage, where no observer is at hand.
//!
//! A door that cannot end its process, as Python's cannot, gives each thread of a run the same flag. Once that is set,
//! a thread unwinds from its next [`checkpoint`], and the door catches it. Other threads have no flag.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

#[cfg(feature = "python")]
pub(crate) fn watch(flag: Arc<AtomicBool>) {
    FLAG.with(|own| _ = own.set(flag));
}

/// Call it in any loop that can take seconds, but never between two changes that must both be made.
pub(crate) fn checkpoint() {
    if FLAG.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}
