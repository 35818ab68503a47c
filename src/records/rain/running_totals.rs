//! Running totals, as the rain between one reading and the next.

use rayon::prelude::*;

use super::log::Log;
use super::{ReadingKind, Timeline};
use crate::finding::{Code, Findings, Places};
use crate::wording::{counted, first_of, six_digits};

/// A fall by more than this share is no jitter of the sensor, and hides the rain until the total has recovered.
const LARGE_FALL: f64 = 0.1;

/// Where a total started again, or fell far without doing so.
struct Fall {
    time: i64,
    from: f64,
    to: f64,
}

pub(super) fn is_reset(greatest: f64, reading: f64) -> bool {
    reading < greatest / 2.0
}

pub(super) fn difference(logs: &mut [Log], ids: &[String], timeline: &Timeline, findings: &mut Findings) {
    let falls: Vec<Vec<Fall>> = logs.par_iter_mut().map(to_amounts).collect();
    let all = falls.iter().zip(ids).flat_map(|(falls, id)| falls.iter().map(move |fall| (id, fall)));
    let (resets, others): (Vec<_>, Vec<_>) = all.partition(|(_, fall)| is_reset(fall.from, fall.to));
    let meanings = [
        (resets, "by more than half, so that the new reading is taken as rain since a reset"),
        (others, "by less than half, so that no rain is counted until they have risen again"),
    ];
    for (falls, meaning) in meanings.into_iter().filter(|(falls, _)| !falls.is_empty()) {
        let described = |(id, fall): &(&String, &Fall)| {
            let (from, to) = (six_digits(fall.from), six_digits(fall.to));
            ((*id).clone(), format!("{}, from {from} to {to}", timeline.label_of(fall.time)))
        };
        let (items, details): (Vec<String>, Vec<String>) = falls.iter().map(described).unzip();
        let which = first_of(3, items.iter().zip(&details).map(|(id, detail)| format!("{id} ({detail})")));
        let text = format!("running totals fall {} {meaning}: {which}", counted(items.len(), "time"));
        findings.add(Code::TotalsFall.case(text).at([Places::at_sites(items, details)]));
    }
}

fn to_amounts(log: &mut Log) -> Vec<Fall> {
    let (Some(&first), ReadingKind::Cumulative) = (log.readings.first(), log.kind) else { return Vec::new() };
    // A logger that writes only when its total rises is dry in between. One that keeps time has gaps instead.
    let keeps_time = log.readings.iter().all(|reading| log.pace(reading).is_steady);
    let (mut falls, mut greatest, mut before) = (Vec::new(), first.value, first);
    for reading in &mut log.readings[1..] {
        let (total, limit) = (reading.value, (1.0 - LARGE_FALL) * greatest);
        if is_reset(greatest, total) || (total < limit && before.value >= limit) {
            falls.push(Fall { time: reading.time, from: greatest, to: total });
        }
        let steps = log.paces[reading.table as usize].steps_between(before.time, reading.time);
        before = *reading;
        if is_reset(greatest, total) {
            greatest = 0.0;
        }
        reading.value = without_noise((total - greatest).max(0.0), total);
        reading.covers = if keeps_time { steps.max(1) } else { 1 };
        greatest = greatest.max(total);
    }
    if keeps_time {
        log.readings.remove(0);
        log.kind = ReadingKind::Amounts;
    } else {
        log.readings[0].value = 0.0;
        log.kind = ReadingKind::Tips;
    }
    falls
}

/// 510.3 less 510.1 is 0.2, and not 0.19999999999998863.
fn without_noise(rise: f64, total: f64) -> f64 {
    let rounded = (rise * 1e6).round() / 1e6;
    if (rounded - rise).abs() <= 4.0 * f64::EPSILON * total { rounded } else { rise }
}
