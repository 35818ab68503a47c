//! Gauges that moved, whose polygons move with them.

use std::ops::Range;

use geo_types::Coord;

use crate::error::{Error, Result};
use crate::finding::{Code, Findings, Places, say};
use crate::jobs::shared::Job;
use crate::rainfall::ArealSeries;
use crate::records::rain::{Moves, Stay, Timeline};
use crate::study::NOWHERE;
use crate::wording::{counted, some_of};

/// A gauge, and where it stood during each run of steps.
#[derive(Debug)]
pub(super) struct Moved {
    gauge: usize,
    /// Whether it moved between the start of the record and its end.
    is_within_record: bool,
    /// Each with its row in the gauges' table.
    stays: Vec<(Range<usize>, Coord, usize)>,
}

/// A run of steps during which no gauge moves.
pub(super) struct Spell {
    pub steps: Range<usize>,
    /// By gauge. NaN for one that takes no part.
    pub places: Vec<Coord>,
    /// The row of each gauge's place, in the table as it was read.
    pub rows: Vec<usize>,
}

/// Leaves each gauge that moved with one row: that of the last place at which it has a reading. Also gives
/// the rows that are left.
pub(super) fn settle(
    job: &mut Job,
    readings: &mut Vec<Vec<f64>>,
    timeline: Option<&Timeline>,
    findings: &mut Findings,
) -> (Vec<Moved>, Vec<usize>) {
    let moves = Moves::of(&job.samples);
    if moves.0.is_empty() {
        return (Vec::new(), (0..readings.len()).collect());
    }
    let (mut is_kept, mut moved, mut placeless) = (vec![true; readings.len()], Vec::new(), Places::default());
    for stays in &moves.0 {
        let last = stays[stays.len() - 1].row;
        let mut series = std::mem::take(&mut readings[last]);
        let mut shown = last;
        if let Some(timeline) = timeline.filter(|_| !series.is_empty()) {
            let all = std::mem::replace(&mut series, vec![f64::NAN; timeline.len()]);
            let mut places = Vec::new();
            for stay in stays {
                let steps = stay.steps(timeline);
                let placed = steps.clone().filter(|&step| Stay::cover(stays, timeline.span(step)));
                placed.for_each(|step| series[step] = all[step]);
                shown = if series[steps.clone()].iter().all(|value| value.is_nan()) { shown } else { stay.row };
                places.extend((!steps.is_empty()).then(|| (steps, job.study.points[stay.row], stay.row)));
            }
            for step in (0..all.len()).filter(|&step| series[step].is_nan() && !all[step].is_nan()) {
                placeless.items.push(job.samples.id(last));
                placeless.details.push(timeline.label(step));
            }
            series.truncate(if series.iter().all(|value| value.is_nan()) { 0 } else { all.len() });
            let record = timeline.instants[0] + 1..timeline.span(timeline.len() - 1).end;
            let is_within_record = stays[1..].iter().any(|stay| record.contains(&stay.during.start));
            moved.push(Moved { gauge: shown, is_within_record, stays: places });
        }
        stays.iter().for_each(|stay| is_kept[stay.row] = stay.row == shown);
        readings[shown] = series;
    }
    if let (Some(id), Some(time)) = (placeless.items.first(), placeless.details.first()) {
        let count = counted(placeless.items.len(), "reading");
        let text = format!("left out {count} from outside the dates of the gauge's places, the first {id} at {time}");
        findings.add(Code::NoCoordinates.case(text).at([placeless]).file(job.file()));
    }
    let rows: Vec<usize> = (0..is_kept.len()).filter(|&row| is_kept[row]).collect();
    let named: Vec<usize> = match timeline {
        Some(_) => moved.iter().filter(|it| it.is_within_record).map(|it| it.gauge).collect(),
        None => moves.0.iter().map(|stays| stays[stays.len() - 1].row).collect(),
    };
    if !named.is_empty() {
        let (count, ids) = (counted(named.len(), "gauge"), some_of(named.iter().map(|&row| job.samples.id(row))));
        let text = format!(
            "{count} moved: {ids}; weights and polygons are for the last place, and a mean for that at the \
             middle of its step"
        );
        findings.add(Code::MovedGauges.case(text).at([job.samples.places(&named)]));
    }
    moved.iter_mut().for_each(|moved| moved.gauge = rows.partition_point(|&row| row < moved.gauge));
    *readings = rows.iter().map(|&row| std::mem::take(&mut readings[row])).collect();
    job.study.points = rows.iter().map(|&row| job.study.points[row]).collect();
    job.samples = job.samples.take(&rows);
    (moved, rows)
}

/// Gauges that are at one place for only part of the record cannot be made one.
pub(super) fn refuse_joining(gauges: &[Moved], groups: &[Vec<usize>], job: &Job) -> Result<()> {
    let is_joined = |moved: &&Moved| moved.is_within_record && groups.iter().any(|group| group.contains(&moved.gauge));
    gauges.iter().find(is_joined).map_or(Ok(()), |moved| {
        Err(Error::input(format!("gauge {:?} moved to the place of another", job.samples.id(moved.gauge)))
            .at(job.file())
            .advice(say!("give `duplicates=share`")))
    })
}

/// `last` has the gauges at their last places, and all the steps.
pub(super) fn spells(moved: &[Moved], last: Spell) -> Vec<Spell> {
    let ends = moved.iter().flat_map(|moved| &moved.stays).flat_map(|(steps, ..)| [steps.start, steps.end]);
    let mut bounds: Vec<usize> = ends.chain([0, last.steps.end]).collect();
    bounds.sort_unstable();
    bounds.dedup();
    let spell = |pair: &[usize]| {
        let (mut places, mut rows) = (last.places.clone(), last.rows.clone());
        for &Moved { gauge, ref stays, .. } in moved.iter().filter(|moved| !last.places[moved.gauge].x.is_nan()) {
            let stay = stays.iter().find(|(steps, ..)| steps.contains(&pair[0]));
            (places[gauge], rows[gauge]) = stay.map_or((NOWHERE, rows[gauge]), |stay| (stay.1, stay.2));
        }
        Spell { steps: pair[0]..pair[1], places, rows }
    };
    bounds.windows(2).map(spell).collect()
}

/// Averages the readings of a spell, and perhaps one step more.
pub(super) type Average<'a> = dyn Fn(&Spell, &[Vec<f64>]) -> Result<Vec<ArealSeries>> + 'a;

/// Averages each spell with the gauges where they then stood. The full network is that of the `last` places.
pub(super) fn average(
    moved: &[Moved],
    last: Spell,
    readings: &[Vec<f64>],
    average: &Average<'_>,
) -> Result<Vec<ArealSeries>> {
    if moved.is_empty() {
        return average(&last, readings);
    }
    let during = |spell: &Spell| {
        // A further step with every gauge reporting keeps one that is silent all this while in the full network.
        let part = |series: &Vec<f64>| {
            series.get(spell.steps.clone()).filter(|_| !series.is_empty()).map(|it| [it, &[0.0]].concat())
        };
        average(spell, &readings.iter().map(|series| part(series).unwrap_or_default()).collect::<Vec<_>>())
    };
    let mut all = during(&Spell { steps: 0..0, places: last.places.clone(), rows: last.rows.clone() })?;
    all.iter_mut().for_each(|series| series.truncate(0));
    for spell in spells(moved, last) {
        for (series, later) in all.iter_mut().zip(during(&spell)?) {
            series.append(later);
            series.truncate(spell.steps.end);
        }
    }
    Ok(all)
}
