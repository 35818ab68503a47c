//! Times in the one form that a GeoPackage's DATETIME may take: `YYYY-MM-DDTHH:MM:SS.SSSZ`, in UTC.

use std::borrow::Cow;

use chrono::{DateTime, Datelike, NaiveDateTime, Timelike};

use crate::finding::{Code, Findings};
use crate::layer::{Column, Texts, Values};

/// A column as it is stored. Times that DATETIME cannot hold stay whole, as text.
pub(super) fn conforming<'a>(column: &'a Column, findings: &mut Findings) -> Cow<'a, Values> {
    let Values::DateTime(cells) = &column.values else { return Cow::Borrowed(&column.values) };
    let name = &column.name;
    let (mut stored, mut has_no_zone, mut has_offset) = (Texts::default(), false, false);
    for cell in cells.iter() {
        let Some(text) = cell else {
            stored.push(None);
            continue;
        };
        let Some((time, offset)) = in_utc(text) else {
            let text = format!("column {name:?} is written as text, as a GeoPackage has no time such as {text}");
            findings.add(Code::ValuesChanged.case(text).column(name));
            return Cow::Owned(Values::Text(cells.clone()));
        };
        has_no_zone |= offset.is_none();
        has_offset |= offset.is_some_and(|seconds| seconds != 0);
        stored.push(Some(&time.format("%Y-%m-%dT%H:%M:%S%.3fZ").to_string()));
    }
    if has_no_zone {
        let text = format!(
            "a GeoPackage holds times in UTC only: those in {name:?} that name no zone keep their clock \
             and are marked as UTC"
        );
        findings.add(Code::TimesInUtc.case(text).column(name));
    }
    if has_offset {
        let text = format!("a GeoPackage holds times in UTC only: those in {name:?} are converted from their own zone");
        findings.add(Code::TimesInUtc.case(text).column(name));
    }
    Cow::Owned(Values::DateTime(stored))
}

/// The time, and the seconds by which it was given ahead of UTC. `None` unless four digits of year and three of
/// the second hold it.
fn in_utc(text: &str) -> Option<(NaiveDateTime, Option<i32>)> {
    let (time, offset) = match text.parse::<NaiveDateTime>() {
        Ok(time) => (time, None),
        Err(_) => {
            let zoned = DateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%S%.f%#z").ok()?;
            (zoned.naive_utc(), Some(zoned.offset().local_minus_utc()))
        }
    };
    (time.nanosecond().is_multiple_of(1_000_000) && (0..=9999).contains(&time.year())).then_some((time, offset))
}
