//! Written times, and the sequence of steps that they make.

mod convention;
mod cursor;
mod stamp;
mod timeline;

pub(super) use convention::Convention;
pub(crate) use stamp::{DateFormat, Stamp};
pub(crate) use timeline::{Step, Timeline};
pub(super) use timeline::{month_of, month_start};

/// In seconds.
pub(super) const DAY: i64 = 86_400;

#[cfg(test)]
mod tests;
