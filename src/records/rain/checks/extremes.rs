//! Depths beyond the world's records.

use rayon::prelude::*;

use crate::finding::{Case, Code, say};
use crate::records::rain::log::{Log, Reading};
use crate::records::rain::time::DAY;
use crate::records::rain::units::MILLIMETRES_PER_INCH;
use crate::records::rain::{DepthUnit, Timeline};
use crate::wording::{counted, six_digits};

/// Seconds, their name, and millimetres. A step between two of these is held to the longer one's record.
const RECORDS: [(i64, &str, f64); 4] =
    [(3600, "an hour", 305.0), (DAY, "a day", 1825.0), (31 * DAY, "a month", 9300.0), (366 * DAY, "a year", 26_500.0)];

/// With no unit known, depths are held to the records in millimetres, which inches would break all the more.
pub(in crate::records::rain) fn extremes(
    logs: &[Log],
    ids: &[String],
    timeline: &Timeline,
    unit: Option<DepthUnit>,
) -> Option<Case> {
    let (millimetres, unit) = if unit == Some(DepthUnit::Inches) { (MILLIMETRES_PER_INCH, "in") } else { (1.0, "mm") };
    let worst = |(log, id): (&Log, &String)| {
        let broken = |reading: &Reading| {
            let (_, span, record) = RECORDS.into_iter().find(|record| log.pace(reading).step.length() <= record.0)?;
            (reading.value * millimetres > record).then_some((*reading, span, record / millimetres))
        };
        let all: Vec<_> =
            log.readings.iter().filter(|it| it.value * millimetres > RECORDS[0].2).filter_map(broken).collect();
        let (reading, span, record) = all.iter().max_by(|a, b| a.0.value.total_cmp(&b.0.value))?;
        let others =
            if all.len() > 1 { format!(", and {}", counted(all.len() - 1, "other reading")) } else { String::new() };
        let (depth, time) = (six_digits(reading.value), timeline.label_of(reading.time));
        Some((id.clone(), format!("{depth} at {time}{others}; the record for {span} is {record:.0} {unit}")))
    };
    super::about(Code::ImpossibleDepths, logs.par_iter().zip(ids).filter_map(worst).collect(), |which| {
        say!(
            "readings beyond the world's records are in the means: {which}; \
             name a code with `nodata`, or a unit with `scale`, or running totals with `readings`"
        )
    })
}
