//! The readings of many tables, on one timeline.

use rayon::prelude::*;

use super::frame::Frame;
use super::log::{self, Log};
use super::services::Zone;
use super::source::NO_TIME;
use super::spacing::check_spacing;
use super::spread::{Estimator, spread};
use super::time::{Convention, Timeline};
use super::{
    DepthUnit, MOST_CELLS, Options, ReadingKind, Source, checks, codes, running_totals, steps, units, versions,
};
use crate::error::{Error, Result};
use crate::finding::{Findings, Places};
use crate::wording::counted;

pub(crate) struct Record {
    pub timeline: Timeline,
    /// One per gauge: a value for each step, or empty if the gauge has no reading.
    pub series: Vec<Vec<f64>>,
    pub unit: Option<DepthUnit>,
    /// The publishers' layouts that were recognised.
    pub layouts: Vec<&'static str>,
}

impl Record {
    pub(super) fn merge(
        mut sources: Vec<Source>,
        ids: &[String],
        options: &Options,
        estimate: &Estimator<'_>,
        findings: &mut Findings,
    ) -> Result<Self> {
        let records = options.records;
        let rows = set_clock(&mut sources, findings)?;
        versions::prefer_checked(&mut sources, findings);
        let unit = set_unit(&mut sources, ids, &rows, options, findings);
        let frame = Frame::new(&sources, &rows, records)?;
        frame.check_days(&sources, findings);
        let mut logs = log::gather(&mut sources, ids, (&frame, &rows), records, findings)?;
        let mut layouts: Vec<&str> = sources.iter().filter_map(|source| Some(source.service?.name)).collect();
        layouts.sort_unstable();
        layouts.dedup();
        // Where the publisher leaves out the dry steps, they are no gap to warn of but rows to add.
        let every_step = records.every_step || sources.iter().any(|it| it.service.is_some_and(|it| it.omits_dry_steps));
        drop(sources);

        // Temperatures and the like follow none of the rules of rain.
        let is_rain = !records.allow_negative;
        if is_rain && records.readings.is_none() {
            findings.extend(checks::kinds(&logs, ids, &rows));
        }
        running_totals::difference(&mut logs, ids, &rows, findings);
        let mut further_times = spread(&mut logs, ids, (&rows, estimate), findings)?;
        let of_tips = logs.iter().filter(|log| log.kind == ReadingKind::Tips).flat_map(|log| &log.readings);
        further_times.extend(of_tips.filter(|reading| reading.value.is_nan()).map(|reading| reading.time));
        if is_rain {
            findings.extend(checks::extremes(&logs, ids, &rows, unit));
        }

        let gauges = logs.iter().filter(|log| !log.readings.is_empty()).count();
        if frame.is_summed {
            let (step, bounds) = steps::bounds(&frame, &logs);
            check_size(gauges, bounds.len())?;
            let bounds: Vec<i64> = bounds.collect();
            let timeline = rows.stepped(&bounds, step);
            let series = steps::sum(&logs, ids, (&bounds, &timeline), findings)?;
            return Ok(Self { timeline, series, unit, layouts });
        }
        let mut timeline =
            if further_times.is_empty() { rows } else { rows.with(united(further_times, &rows.instants)) };
        check_size(gauges, timeline.len() + if every_step { timeline.absent() } else { 0 })?;
        if every_step {
            timeline.complete();
        }
        let are_tips = logs.iter().all(|log| log.readings.is_empty() || log.kind == ReadingKind::Tips);
        let series: Vec<Vec<f64>> = logs.into_par_iter().map(|log| at_times(&log, &timeline.instants)).collect();
        if !are_tips {
            check_spacing(&timeline, &series, ids, findings)?;
        }
        Ok(Self { timeline, series, unit, layouts })
    }
}

/// Turns each source's stamps into instants, and gives the timeline of them all.
fn set_clock(sources: &mut [Source], findings: &mut Findings) -> Result<Timeline> {
    let is_zoned = |source: &Source| source.stamps.iter().flatten().next().is_some_and(|stamp| stamp.has_zone());
    if sources.iter().any(is_zoned) {
        let in_utc = sources.iter_mut().filter(|source| source.service.is_some_and(|it| it.zone == Zone::Utc));
        in_utc.flat_map(|source| &mut source.stamps).for_each(|stamp| *stamp = stamp.and_then(|it| it.in_zone("UTC")));
    }
    let stamps = sources.iter().flat_map(|source| {
        source.stamps.iter().enumerate().filter_map(move |(row, stamp)| Some(((*stamp)?, (source, row))))
    });
    let convention = Convention::settle(stamps, |(source, row)| source.table.row_place(row), findings)?;
    let each = sources.par_iter_mut().map(|source| {
        // A publisher may write its dates with a midnight that means nothing.
        let is_daily = source.service.is_some() && !source.stamps.iter().flatten().any(|stamp| stamp.has_clock());
        source.are_dated =
            source.stamps.iter().map(|stamp| is_daily || stamp.is_none_or(|it| !it.is_timed())).collect();
        let instant = |stamp: &Option<_>| stamp.and_then(|stamp| convention.instant(stamp)).unwrap_or(NO_TIME);
        source.instants = std::mem::take(&mut source.stamps).iter().map(instant).collect();
        &source.instants
    });
    let mut all = each.fold(Vec::new, |all, own| united(all, own)).reduce(Vec::new, |all, more| united(all, &more));
    all.retain(|&instant| instant != NO_TIME);
    Ok(convention.timeline(all))
}

fn united(mut all: Vec<i64>, more: &[i64]) -> Vec<i64> {
    all.extend(more);
    // The stable sort merges runs that are already in order.
    all.sort();
    all.dedup();
    all
}

/// Takes the codes out of the readings, and brings the rest to one unit.
fn set_unit(
    sources: &mut [Source],
    ids: &[String],
    timeline: &Timeline,
    options: &Options,
    findings: &mut Findings,
) -> Option<DepthUnit> {
    let mut sources: Vec<&mut Source> =
        sources.iter_mut().filter(|source| source.readings.iter().any(|it| it.present().next().is_some())).collect();
    let stated: Vec<_> = sources.iter().map(|source| (source.unit, source.table.origin.file.as_str())).collect();
    let (factors, unit) = units::settle(&stated, options, findings);
    let (mut series, mut owners) = (Vec::new(), Vec::new());
    for (source, factor) in sources.iter_mut().zip(factors) {
        for readings in &mut source.readings {
            series.push(codes::Series { values: &mut readings.values, factor, is_published: source.service.is_some() });
            owners.push((&source.table.origin, &source.instants, &readings.rows, &ids[readings.gauge]));
        }
    }
    let name = |owner: usize, index: usize| {
        let (origin, instants, rows, id) = owners[owner];
        let row = rows.as_ref().map_or(index, |rows| rows[index] as usize);
        let time = timeline.label_of(instants[row]);
        (
            format!("{id} at {time}"),
            Places {
                items: vec![id.clone()],
                details: vec![time],
                items_are_sites: true,
                ..origin.places(None, &[row])
            },
        )
    };
    if options.screens_codes() {
        findings.extend(codes::screen(&mut series, name));
    }
    series.par_iter_mut().for_each(|series| units::scale(series.values, series.factor));
    unit
}

/// The gauge's reading at each of the instants, among which are all its own.
fn at_times(log: &Log, instants: &[i64]) -> Vec<f64> {
    if log.readings.is_empty() {
        return Vec::new();
    }
    let (mut series, mut next, mut before) = (vec![f64::NAN; instants.len()], 0, None);
    for reading in &log.readings {
        let step = match instants.get(next) {
            Some(&instant) if instant == reading.time => next,
            _ => instants.partition_point(|&instant| instant < reading.time),
        };
        // Among tips it is dry between rows, unless both lack a reading.
        if log.kind == ReadingKind::Tips && before.is_some_and(|it: f64| !(it.is_nan() && reading.value.is_nan())) {
            series[next..step].fill(0.0);
        }
        (series[step], next, before) = (reading.value, step + 1, Some(reading.value));
    }
    series
}

fn check_size(gauges: usize, steps: usize) -> Result<()> {
    // A step's label, results and pattern take as much room as some tens of readings.
    if steps.saturating_mul(gauges + 30) <= MOST_CELLS {
        return Ok(());
    }
    Err(Error::input(format!("{steps} time steps of {} are too many to hold", counted(gauges, "gauge")))
        .advice("check that the gauges share their times and that no year is mistyped, or split the record"))
}
