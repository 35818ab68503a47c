//! Written times, and the sequence of steps that they make.

mod convention;
mod cursor;
mod stamp;
mod timeline;

pub(super) use convention::Convention;
pub(crate) use stamp::{DateFormat, Stamp};
pub(crate) use timeline::{Step, Timeline};
pub(super) use timeline::{month_of, month_start};

/// Seconds from midnight, for a time of day such as `09:00`.
pub(super) fn seconds_of_clock(text: &str) -> Option<i64> {
    cursor::Cursor(text.trim()).clock().filter(|(_, offset)| offset.is_none()).map(|(seconds, _)| seconds.into())
}

/// In seconds.
pub(super) const DAY: i64 = 86_400;
pub(super) const HOUR: i64 = 3_600;

#[cfg(test)]
mod tests;
