//! The readings of many tables, on one timeline.

use rayon::prelude::*;

use super::spacing::check_spacing;
use super::time::{Convention, Stamp, Timeline};
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::layer::Table;
use crate::wording::counted;

/// The most numbers that one record may hold: 4 GB.
const MOST_CELLS: usize = 500_000_000;

/// The readings of one table.
pub(crate) struct Source {
    /// Without its columns, to name lines by.
    pub table: Table,
    /// The time of each row. A row without one is passed over.
    pub stamps: Vec<Option<Stamp>>,
    pub readings: Vec<Readings>,
}

/// Readings of one gauge. NaN is missing.
pub(crate) struct Readings {
    pub gauge: usize,
    /// The row of each value. `None` if there is one for every row.
    pub rows: Option<Vec<u32>>,
    pub values: Vec<f64>,
}

impl Source {
    /// Fails if a reading has no time.
    pub fn check_times(&self) -> Result<()> {
        if self.stamps.iter().all(Option::is_some) {
            return Ok(());
        }
        let timeless = self.readings.iter().flat_map(Readings::present).filter(|&(row, _)| self.stamps[row].is_none());
        timeless.map(|(row, _)| row).min().map_or(Ok(()), |row| {
            Err(Error::input("a reading has no time").at(self.table.row_place(row)).advice("give it one, or remove it"))
        })
    }
}

impl Readings {
    /// The row and value of each reading that is not missing.
    fn present(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = self.values.iter().enumerate().filter(|(_, value)| !value.is_nan());
        values.map(|(index, &value)| (self.rows.as_ref().map_or(index, |rows| rows[index] as usize), value))
    }
}

pub(crate) struct Record {
    pub timeline: Timeline,
    /// One per gauge: a value for each step, or empty if the gauge has no reading.
    pub series: Vec<Vec<f64>>,
}

impl Record {
    /// With `every_step`, steps that are in no table are added as gaps.
    pub fn merge(sources: Vec<Source>, ids: &[String], every_step: bool, findings: &mut Findings) -> Result<Self> {
        let stamps = sources.iter().flat_map(|source| {
            source.stamps.iter().enumerate().filter_map(move |(row, stamp)| Some(((*stamp)?, (source, row))))
        });
        let convention = Convention::settle(stamps, |(source, row)| source.table.row_place(row), findings)?;
        let mut timeline = convention.timeline(distinct_instants(&sources, convention));
        check_size(&sources, timeline.len() + if every_step { timeline.absent() } else { 0 })?;
        if every_step {
            timeline.complete();
        }
        let mut record = Self { timeline, series: vec![Vec::new(); ids.len()] };
        for source in sources {
            record.add(source, convention, ids)?;
        }
        check_spacing(&record.timeline, &record.series, ids, findings)?;
        Ok(record)
    }

    fn add(&mut self, source: Source, convention: Convention, ids: &[String]) -> Result<()> {
        let instants = &self.timeline.instants;
        let mut next = 0;
        let step_of = |stamp: &Option<Stamp>| {
            let instant = convention.instant((*stamp)?)?;
            let step =
                if instants.get(next) == Some(&instant) { next } else { instants.binary_search(&instant).ok()? };
            next = step + 1;
            Some(step as u32)
        };
        let steps: Vec<Option<u32>> = source.stamps.iter().map(step_of).collect();
        for readings in source.readings {
            let gauge = readings.gauge;
            let series = &mut self.series[gauge];
            for (row, value) in readings.present() {
                let Some(step) = steps[row].map(|step| step as usize) else { continue };
                if series.is_empty() {
                    *series = vec![f64::NAN; instants.len()];
                }
                let earlier = std::mem::replace(&mut series[step], value);
                if !earlier.is_nan() && earlier != value {
                    let (id, time) = (&ids[gauge], self.timeline.label(step));
                    return Err(Error::input(format!(
                        "gauge {id:?} has two readings for {time}: {earlier} and {value}"
                    ))
                    .at(source.table.row_place(row))
                    .advice("remove the wrong one"));
                }
            }
        }
        Ok(())
    }
}

fn distinct_instants(sources: &[Source], convention: Convention) -> Vec<i64> {
    let united = |mut all: Vec<i64>, more: Vec<i64>| {
        all.extend(more);
        // The stable sort merges runs that are already in order.
        all.sort();
        all.dedup();
        all
    };
    let each = sources.par_iter().map(|source| {
        united(source.stamps.iter().filter_map(|&stamp| convention.instant(stamp?)).collect(), Vec::new())
    });
    each.reduce(Vec::new, united)
}

fn check_size(sources: &[Source], steps: usize) -> Result<()> {
    let mut gauges: Vec<usize> = sources.iter().flat_map(|source| &source.readings).map(|it| it.gauge).collect();
    gauges.sort_unstable();
    gauges.dedup();
    // A step's label, results and pattern take as much room as some tens of readings.
    if steps.saturating_mul(gauges.len() + 30) <= MOST_CELLS {
        return Ok(());
    }
    Err(Error::input(format!("{steps} time steps of {} are too many to hold", counted(gauges.len(), "gauge")))
        .advice("check that the gauges share their times and that no year is mistyped, or split the record"))
}
