//! Each gauge's readings summed to one step.

use std::ops::Range;

use rayon::prelude::*;

use super::frame::Frame;
use super::log::Log;
use super::pace::{Pace, middle};
use super::time::{DAY, Step, month_of, month_start};
use super::{ReadingKind, Timeline};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, Places, say};
use crate::wording::{counted, first_of, some_of};

/// The bounds of the steps that hold every reading and every row. With no step named, the slowest gauge sets it.
pub(super) fn bounds(frame: &Frame, logs: &[Log]) -> (Step, impl ExactSizeIterator<Item = i64> + use<>) {
    let paces = logs.iter().flat_map(|log| log.readings.first().map(|first| log.pace(first).step));
    let step = frame.step.or(paces.max_by_key(|step| step.length())).unwrap_or(Step::Seconds(DAY));
    let of_logs = logs.iter().flat_map(|log| log.readings.iter().map(|reading| log.interval(reading)));
    let day_start = frame.day_start;
    let middles = of_logs.chain(frame.outer_rows()).map(|interval| middle(&interval) - day_start);
    let (first, last) = middles.map(|it| (it, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
    let (origin, count) = match step {
        Step::Seconds(length) => {
            let origin = first - first.rem_euclid(DAY) % length;
            (origin, (last - origin) / length)
        }
        Step::Months(months) => {
            let origin = month_of(first) - month_of(first).rem_euclid(months);
            (origin, (month_of(last) - origin) / months)
        }
    };
    let bound = move |index: usize| match step {
        Step::Seconds(length) => day_start + origin + index as i64 * length,
        Step::Months(months) => day_start + month_start(origin + index as i64 * months),
    };
    (step, (0..count as usize + 2).map(bound))
}

/// One gauge's sums, and what did not fit.
#[derive(Default)]
struct Sums {
    values: Vec<f64>,
    /// The steps that have some of their parts, but not all.
    partial: Vec<usize>,
    /// The most by which a reading reaches out of its step, in seconds.
    overhang: i64,
}

/// A series for each gauge, over the steps between `bounds`.
pub(super) fn sum(
    logs: &[Log],
    ids: &[String],
    (bounds, timeline): (&[i64], &Timeline),
    findings: &mut Findings,
) -> Result<Vec<Vec<f64>>> {
    refuse_slower(logs, ids, timeline.step)?;
    let sums: Vec<Sums> = logs.par_iter().map(|log| Sums::of(log, bounds)).collect();
    let partial = sums.iter().zip(ids).flat_map(|(sums, id)| sums.partial.iter().map(move |step| (id.clone(), *step)));
    let (items, details): (Vec<String>, Vec<String>) = partial.map(|(id, step)| (id, timeline.label(step))).unzip();
    if !items.is_empty() {
        let which = first_of(3, items.iter().zip(&details).map(|(id, time)| format!("{id} at {time}")));
        let (count, step) = (counted(items.len(), "sum"), timeline.step);
        let text = format!("{count} over {step} taken as missing, as not every part was read: {which}");
        let advice = match step {
            Step::Months(_) => say!("`totals`, without `step`, sums the catchment's depths and loses no readings"),
            Step::Seconds(_) => String::new(),
        };
        findings.add(Code::IncompleteSteps.case(text).advising(advice).at([Places::at_sites(items, details)]));
    }
    let astride: Vec<_> = sums.iter().zip(ids).filter(|(sums, _)| sums.overhang >= 60).collect();
    if !astride.is_empty() {
        let by = |(sums, id): &(&Sums, &String)| format!("{id} (by {})", Step::Seconds(sums.overhang / 60 * 60));
        let text = say!(
            "readings reach across the ends of the steps, and count in the one that holds most of them: {}; \
             see `day_start` and `stamps`",
            some_of(astride.iter().map(by))
        );
        findings.add(Code::ShiftedDays.case(text).sites(astride.iter().map(|(_, id)| id)));
    }
    Ok(sums.into_iter().map(|sums| sums.values).collect())
}

fn refuse_slower(logs: &[Log], ids: &[String], step: Step) -> Result<()> {
    let fits = |pace: Pace| match (pace.step, step) {
        (Step::Months(own), Step::Months(months)) => months % own == 0,
        (Step::Months(_), _) => false,
        (Step::Seconds(own), Step::Months(_)) => DAY % own == 0 || (!pace.is_steady && own < DAY),
        (Step::Seconds(own), Step::Seconds(length)) => length % own == 0 || (!pace.is_steady && own < length),
    };
    let misfit = |(log, id): (&Log, &String)| {
        log.readings.iter().map(|it| log.pace(it)).find(|pace| !fits(*pace)).map(|pace| format!("{id} ({})", pace.step))
    };
    let misfits: Vec<String> = logs.iter().zip(ids).filter_map(misfit).collect();
    if misfits.is_empty() {
        return Ok(());
    }
    Err(Error::input(format!("the readings of these gauges do not add up to steps of {step}: {}", some_of(misfits)))
        .advice(say!("choose a `step` that they do add up to, or keep the other gauges with `where`")))
}

impl Sums {
    fn of(log: &Log, bounds: &[i64]) -> Self {
        if log.readings.is_empty() {
            return Self::default();
        }
        let steps = bounds.len() - 1;
        let (mut sums, mut lengths) = (Self { values: vec![0.0; steps], ..Self::default() }, vec![0; steps]);
        let (mut step, mut span, mut gap_from) = (0, (steps, 0), None);
        for reading in &log.readings {
            let Range { start, end } = log.interval(reading);
            let middle = middle(&(start..end));
            if !(bounds[step]..bounds[step + 1]).contains(&middle) {
                step = bounds.partition_point(|&bound| bound <= middle) - 1;
            }
            sums.values[step] += reading.value;
            lengths[step] += end - start;
            sums.overhang = sums.overhang.max(bounds[step] - start).max(end - bounds[step + 1]);
            span = (span.0.min(step), span.1.max(step));
            // Among tips, two rows without a reading mark the ends of a gap.
            if let Some(from) = gap_from.filter(|&from| reading.value.is_nan() && from < step) {
                sums.values[from..step].fill(f64::NAN);
            }
            gap_from = reading.value.is_nan().then_some(step);
        }
        for (step, value) in sums.values.iter_mut().enumerate() {
            let is_whole = match log.kind {
                ReadingKind::Tips => (span.0..=span.1).contains(&step),
                _ => lengths[step] == bounds[step + 1] - bounds[step],
            };
            if !is_whole {
                *value = f64::NAN;
                sums.partial.extend((lengths[step] > 0).then_some(step));
            }
        }
        if sums.values.iter().all(|value| value.is_nan()) {
            sums.values = Vec::new();
        }
        sums
    }
}
