//! Libraries that panic where they should fail: readers on a damaged file, rust_xlsxwriter on a full disk.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// `None` if the work panics. The caller must give up whatever it was changing.
pub(crate) fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    let before = IS_EXPECTED.replace(true);
    let result = caught(work);
    IS_EXPECTED.set(before);
    result.ok()
}

/// The error is the panic's message.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        text.unwrap_or("no reason was given").into()
    })
}

/// Keeps the panics that become errors off the terminal. The hook is the whole process's, so only the command sets it.
#[cfg(feature = "cli")]
pub(crate) fn hush_contained_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !IS_EXPECTED.get() {
            usual(panic);
        }
    }));
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::caught;

    #[test]
    fn a_panic_on_any_thread_comes_back_as_its_message() {
        let on_another = || (0..64).into_par_iter().for_each(|row| assert!(row != 40, "row {row}"));
        assert_eq!(caught(on_another), Err("row 40".into()));
        assert_eq!(caught(|| panic!("plain")), Err::<(), _>("plain".into()));
        assert_eq!(caught(|| 1), Ok(1));
    }
}
