//! Refusing settings that are out of range, or that would be ignored.

use crate::error::{Error, Result};

/// A setting that may be left out.
pub(crate) trait Given {
    fn is_given(&self) -> bool;
}

impl<T> Given for Option<T> {
    fn is_given(&self) -> bool {
        self.is_some()
    }
}

impl<T> Given for Vec<T> {
    fn is_given(&self) -> bool {
        !self.is_empty()
    }
}

impl Given for bool {
    fn is_given(&self) -> bool {
        *self
    }
}

/// Fails with the first complaint that holds.
pub(crate) fn refuse(faults: impl IntoIterator<Item = (bool, String)>) -> Result<()> {
    faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(Error::usage(fault.1)))
}

/// `needs!(settings: zone => boundary)`: each field on the left is given only with that on the right.
macro_rules! needs {
    ($of:ident: $($field:ident),+ => $other:ident) => {{
        use $crate::{finding::setting, jobs::shared::Given};
        let complaint = |field| format!("{} needs {}", setting(field), setting(stringify!($other)));
        $crate::jobs::shared::refuse([$(($of.$field.is_given() && !$of.$other.is_given(), complaint(stringify!($field)))),+])
    }};
}
pub(crate) use needs;

/// `apart!(settings: extent, hull => boundary)`: no field on the left is given with that on the right.
macro_rules! apart {
    ($of:ident: $($field:ident),+ => $other:ident) => {{
        use $crate::{finding::setting, jobs::shared::Given};
        let complaint = |field| format!("{} cannot be used with {}", setting(field), setting(stringify!($other)));
        $crate::jobs::shared::refuse([$(($of.$field.is_given() && $of.$other.is_given(), complaint(stringify!($field)))),+])
    }};
}
pub(crate) use apart;

/// `positive!(settings: radius)`: each of these numbers or lengths is above zero, if it is given.
macro_rules! positive {
    ($of:ident: $($field:ident),+) => {{
        let is_bad = |length: $crate::study::Length| !(length.number > 0.0 && length.number.is_finite());
        let complaint = |field| format!("{} must be above 0", $crate::finding::setting(field));
        $crate::jobs::shared::refuse([$(($of.$field.is_some_and(|it| is_bad(it.into())), complaint(stringify!($field)))),+])
    }};
}
pub(crate) use positive;
