//! Gauges that moved, whose polygons move with them.

use std::ops::Range;

use geo_types::Coord;

use crate::error::{Error, Result};
use crate::finding::{Code, Findings, Places, say};
use crate::jobs::shared::Job;
use crate::rainfall::ArealSeries;
use crate::records::rain::{Moves, Stay, Timeline};
use crate::wording::{counted, some_of};

/// A gauge, and where it stood during each run of steps.
#[derive(Debug)]
pub(super) struct Moved {
    gauge: usize,
    /// Whether it moved between the start of the record and its end.
    is_within_record: bool,
    stays: Vec<(Range<usize>, Coord)>,
}

/// Leaves each gauge that moved with one row: that of the last place at which it has a reading.
pub(super) fn settle(
    job: &mut Job,
    readings: &mut Vec<Vec<f64>>,
    timeline: Option<&Timeline>,
    findings: &mut Findings,
) -> Vec<Moved> {
    let moves = Moves::of(&job.samples);
    if moves.0.is_empty() {
        return Vec::new();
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
                places.extend((!steps.is_empty()).then(|| (steps, job.study.points[stay.row])));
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
    moved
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

/// Averages, with the gauges at given places, readings that are some share of the record.
pub(super) type Average<'a> = dyn Fn(&[Coord], &[Vec<f64>], f64) -> Result<Vec<ArealSeries>> + 'a;

/// Averages each run of steps between two moves with the gauges where they then stood.
pub(super) fn average(
    moved: &[Moved],
    points: &[Coord],
    readings: &[Vec<f64>],
    average: &Average<'_>,
) -> Result<Vec<ArealSeries>> {
    let count = readings.iter().map(Vec::len).max().unwrap_or(0);
    if moved.is_empty() {
        return average(points, readings, 1.0);
    }
    let during = |places: &[Coord], steps: Range<usize>| {
        // A further step with every gauge reporting keeps one that is silent all this while in the full network.
        let part = |series: &Vec<f64>| {
            series.get(steps.clone()).filter(|_| !series.is_empty()).map(|it| [it, &[0.0]].concat())
        };
        let parts: Vec<Vec<f64>> = readings.iter().map(|series| part(series).unwrap_or_default()).collect();
        average(places, &parts, steps.len() as f64 / count as f64)
    };
    let ends = moved.iter().flat_map(|moved| &moved.stays).flat_map(|(steps, _)| [steps.start, steps.end]);
    let mut bounds: Vec<usize> = ends.chain([0, count]).collect();
    bounds.sort_unstable();
    bounds.dedup();
    let mut all = during(points, 0..0)?;
    all.iter_mut().for_each(|series| series.truncate(0));
    for pair in bounds.windows(2) {
        let mut places = points.to_vec();
        for moved in moved.iter().filter(|moved| !points[moved.gauge].x.is_nan()) {
            let stay = moved.stays.iter().find(|(steps, _)| steps.contains(&pair[0]));
            places[moved.gauge] = stay.map_or(Coord::from([f64::NAN; 2]), |(_, at)| *at);
        }
        for (series, later) in all.iter_mut().zip(during(&places, pair[0]..pair[1])?) {
            series.append(later);
            series.truncate(pair[1]);
        }
    }
    Ok(all)
}
