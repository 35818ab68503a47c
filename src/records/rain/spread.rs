//! Readings that cover several steps, shared out over them as the rain fell at the neighbours.

use std::ops::Range;

use rayon::prelude::*;

use super::flags::SINCE_LAST;
use super::log::{Log, Reading};
use super::pace::middle;
use super::{MOST_CELLS, ReadingKind, Timeline};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, Places, say};
use crate::wording::{counted, first_of};

/// A reading that is flagged as accumulated, with no count, reaches back no more steps than a month has days.
const LONGEST_UNCOUNTED: u32 = 31;

/// Fills the gaps of series, one for each gauge, from their neighbours.
pub(crate) type Estimator<'a> = dyn Fn(&[Vec<f64>]) -> Result<Vec<Vec<f64>>> + 'a;

/// Gives the times that the readings were spread over.
pub(super) fn spread(
    logs: &mut [Log],
    ids: &[String],
    (timeline, estimate): (&Timeline, &Estimator<'_>),
    findings: &mut Findings,
) -> Result<Vec<i64>> {
    let totals: Vec<Vec<Reading>> = logs.par_iter_mut().map(take_totals).collect();
    let steps: usize = totals.iter().flatten().map(|total| total.covers as usize).sum();
    if steps == 0 {
        return Ok(Vec::new());
    }
    let too_many = || {
        Error::input("the readings that cover several steps span too many to hold")
            .advice("check that no year is mistyped, or split the record")
    };
    if steps > MOST_CELLS / 10 {
        return Err(too_many());
    }
    let each = logs.iter().zip(&totals).flat_map(|(log, totals)| totals.iter().flat_map(move |it| parts(log, it)));
    let mut wanted: Vec<(i64, i64)> = each.map(|(_, interval)| (interval.start, interval.end)).collect();
    wanted.sort_unstable();
    wanted.dedup();
    if wanted.len() * logs.iter().filter(|log| !log.readings.is_empty()).count() > MOST_CELLS {
        return Err(too_many());
    }
    let sums = logs.par_iter().zip(&totals).map(|(log, totals)| sums_over(log, &wanted, !totals.is_empty()));
    let estimates = estimate(&sums.collect::<Vec<_>>())?;

    let (mut times, mut places, mut evenly) = (Vec::new(), Places::default(), 0);
    for (((log, totals), estimates), id) in logs.iter_mut().zip(&totals).zip(&estimates).zip(ids) {
        for total in totals {
            let estimate = |interval: &Range<i64>| {
                wanted.binary_search(&(interval.start, interval.end)).map_or(f64::NAN, |index| estimates[index])
            };
            let mut shares: Vec<(i64, f64)> = parts(log, total).map(|(time, it)| (time, estimate(&it))).collect();
            let mut whole: f64 = shares.iter().map(|(_, share)| share).sum();
            if whole.is_nan() || whole <= 0.0 {
                shares.iter_mut().for_each(|(_, share)| *share = 1.0);
                (whole, evenly) = (shares.len() as f64, evenly + usize::from(total.value > 0.0));
            }
            times.extend(shares.iter().map(|(time, _)| time));
            let part =
                |(time, share): (i64, f64)| Reading { time, value: total.value * share / whole, covers: 1, ..*total };
            log.readings.extend(shares.into_iter().map(part));
            places.items.push(id.clone());
            places.details.push(format!(
                "{} up to {}",
                counted(total.covers as usize, "step"),
                timeline.label_of(total.time)
            ));
        }
        log.readings.sort_by_key(|reading| reading.time);
    }
    let which = first_of(3, places.items.iter().zip(&places.details).map(|(id, detail)| format!("{id} ({detail})")));
    let evenly =
        if evenly > 0 { format!(", or for {evenly} evenly, as those were dry or silent") } else { String::new() };
    let readings = counted(places.items.len(), "reading");
    let text = say!("spread {readings} of several steps as the rain fell at the neighbours{evenly}: {which}");
    findings.add(Code::SpreadReadings.case(text).at([places]));
    Ok(times)
}

/// The time and interval of each step that a total covers, from the first.
fn parts(log: &Log, total: &Reading) -> impl Iterator<Item = (i64, Range<i64>)> + use<> {
    let (pace, time) = (log.pace(total), total.time);
    (0..total.covers).rev().map(move |back| pace.before(time, back)).map(move |time| (time, pace.interval(time)))
}

/// Takes out the readings that cover several steps, with the zeros that stand in for the steps before them.
/// A total reaches back no farther than the last rain that was read, or that rain would count twice.
fn take_totals(log: &mut Log) -> Vec<Reading> {
    if log.kind == ReadingKind::Tips || log.readings.iter().all(|reading| reading.covers <= 1) {
        return Vec::new();
    }
    let (mut kept, mut totals) = (Vec::<Reading>::new(), Vec::<Reading>::new());
    for mut reading in std::mem::take(&mut log.readings) {
        if reading.covers > 1 {
            let since = |earlier: &Reading| log.pace(&reading).steps_between(earlier.time, reading.time);
            let is_counted = reading.covers != SINCE_LAST;
            while is_counted && kept.last().is_some_and(|last| last.value == 0.0 && since(last) < reading.covers) {
                kept.pop();
            }
            let most = if is_counted { reading.covers } else { LONGEST_UNCOUNTED };
            let room = kept.last().into_iter().chain(totals.last()).map(since).min();
            reading.covers = room.unwrap_or(if is_counted { most } else { 1 }).min(most);
        }
        if reading.covers > 1 { totals.push(reading) } else { kept.push(reading) }
    }
    log.readings = kept;
    totals
}

/// The gauge's rain in each interval, NaN unless all its parts are there.
fn sums_over(log: &Log, intervals: &[(i64, i64)], needs_estimates: bool) -> Vec<f64> {
    if log.readings.is_empty() && !needs_estimates {
        return Vec::new();
    }
    let part = |reading: &Reading| {
        let interval = log.interval(reading);
        (middle(&interval), interval.end - interval.start, reading.value)
    };
    let mut parts: Vec<(i64, i64, f64)> = log.readings.iter().map(part).collect();
    parts.sort_by_key(|part| part.0);
    let sum = |&(start, end): &(i64, i64)| {
        let [first, after] = [start, end].map(|limit| parts.partition_point(|part| part.0 < limit));
        let (length, sum) = parts[first..after].iter().fold((0, 0.0), |all, part| (all.0 + part.1, all.1 + part.2));
        let is_whole = match log.kind {
            ReadingKind::Tips => after > 0 && first < parts.len(),
            _ => length == end - start,
        };
        if is_whole { sum } else { f64::NAN }
    };
    // Only a gauge that has some reading gets estimates, so each has one at a further step.
    intervals.iter().map(sum).chain([0.0]).collect()
}
