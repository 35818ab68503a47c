//! Readings that are taken as amounts, but look like running totals or a log of tips.

use rayon::prelude::*;

use crate::finding::{Case, Code, say};
use crate::records::rain::log::Log;
use crate::records::rain::running_totals::is_reset;
use crate::records::rain::time::DAY;
use crate::records::rain::{ReadingKind, Timeline};

/// Fewer readings than this may rise, or be wet, by chance.
const TELLING: usize = 8;

pub(in crate::records::rain) fn kinds(logs: &[Log], ids: &[String], timeline: &Timeline) -> Vec<Case> {
    let those = |test: fn(&Log) -> bool| -> Vec<(String, String)> {
        let suspects = logs
            .par_iter()
            .zip(ids)
            .filter(|(log, _)| log.kind == ReadingKind::Amounts && log.readings.len() >= TELLING && test(log));
        let span =
            |log: &Log| [0, log.readings.len() - 1].map(|it| timeline.label_of(log.readings[it].time)).join(" to ");
        suspects.map(|(log, id)| (id.clone(), span(log))).collect()
    };
    let totals = super::about(Code::RunningTotals, those(is_running_total), |which| {
        say!(
            "readings that rise and hardly fall are averaged as amounts: {which}; \
             for running totals give `readings=cumulative`, or else `readings=amounts`"
        )
    });
    let tips = super::about(Code::TipLogs, those(|log| lists_only_rain(log) && !is_running_total(log)), |which| {
        say!(
            "gauges have rows only when it rains, so that their rain is added up instead of averaged: {which}; \
             if it was dry in between give `readings=tips` and a `step`, or else `readings=amounts`"
        )
    });
    totals.into_iter().chain(tips).collect()
}

fn is_running_total(log: &Log) -> bool {
    let (mut rises, mut resets, mut risen, mut fallen) = (0, 0, 0.0, 0.0);
    for pair in log.readings.windows(2) {
        let (before, after) = (pair[0].value, pair[1].value);
        if after > before {
            (rises, risen) = (rises + 1, risen + after - before);
        } else if is_reset(before, after) {
            resets += 1;
        } else {
            fallen += before - after;
        }
    }
    if resets == 0 && fallen == 0.0 {
        // A record may end as a storm builds up.
        return rises >= 2 && log.readings.iter().filter(|reading| reading.value > 0.0).count() >= 5;
    }
    // Amounts fall about as far as they rise, and add up to little more than their rises. A few may not by chance.
    let sum: f64 = log.readings.iter().map(|reading| reading.value).sum();
    let jitter = if log.readings.len() < 60 { 0.05 } else { 0.5 };
    rises > 3 * resets.max(1) && fallen < jitter * risen && sum > 6.0 * risen
}

/// Hardly a zero, and no steady beat: most of the time has no row.
fn lists_only_rain(log: &Log) -> bool {
    let readings = &log.readings;
    if 20 * readings.iter().filter(|reading| reading.value == 0.0).count() > readings.len() {
        return false;
    }
    let pairs = || readings.windows(2).map(|pair| log.pace(&pair[1]).steps_between(pair[0].time, pair[1].time));
    let is_brief = readings.iter().all(|it| log.pace(it).step.length() <= DAY);
    let (breaks, steps) = (pairs().filter(|&steps| steps > 1).count(), pairs().map(u64::from).sum::<u64>());
    // Thirds of a month are unevenly spaced too, but not by much.
    let varies = pairs().max() > pairs().min().map(|least| least.saturating_mul(2));
    is_brief && varies && breaks >= 4 && 20 * breaks > readings.len() && 2 * steps > 3 * readings.len() as u64
}
