//! One gauge's readings from all tables, in order of time.

use std::ops::Range;

use rayon::prelude::*;

use super::frame::Frame;
use super::pace::Pace;
use super::source::NO_TIME;
use super::time::{DAY, HOUR};
use super::{Conflicts, ReadingKind, Readings, Records, Source, Timeline};
use crate::declare::Choice;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, Places, say};
use crate::wording::{counted, first_of};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reading {
    pub time: i64,
    /// NaN only among tips, where no reading means no rain.
    pub value: f64,
    /// How many steps it covers, up to and including its own.
    pub covers: u32,
    /// Which of the gauge's tables it is from.
    pub table: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Log {
    pub readings: Vec<Reading>,
    /// In each of the gauge's tables.
    pub paces: Vec<Pace>,
    pub kind: ReadingKind,
}

impl Log {
    pub fn pace(&self, reading: &Reading) -> Pace {
        self.paces[reading.table as usize]
    }

    pub fn interval(&self, reading: &Reading) -> Range<i64> {
        self.pace(reading).interval(reading.time)
    }

    pub fn present(&self) -> impl Iterator<Item = &Reading> + Clone {
        self.readings.iter().filter(|reading| !reading.value.is_nan())
    }
}

/// A time at which a gauge has different readings.
struct Conflict {
    time: i64,
    values: [f64; 2],
    tables: [usize; 2],
}

/// The log of each gauge. The sources are left without their readings.
pub(super) fn gather(
    sources: &mut [Source],
    ids: &[String],
    (frame, timeline): (&Frame, &Timeline),
    records: &Records,
    findings: &mut Findings,
) -> Result<Vec<Log>> {
    let mut parts: Vec<Vec<(usize, Readings)>> = ids.iter().map(|_| Vec::new()).collect();
    for (index, source) in sources.iter_mut().enumerate() {
        source.readings.drain(..).for_each(|readings| parts[readings.gauge].push((index, readings)));
    }
    let sources = &*sources;
    let log_of = |(parts, id): (Vec<(usize, Readings)>, &String)| {
        let (log, conflicts) = Log::of(&parts, sources, frame, records);
        match conflicts.first().filter(|_| records.conflicts == Conflicts::Error) {
            Some(conflict) => Err(conflict.error(id, &parts, sources, timeline)),
            None => Ok((log, conflicts)),
        }
    };
    let logs: Vec<Result<(Log, Vec<Conflict>)>> = parts.into_par_iter().zip(ids).map(log_of).collect();
    let (logs, conflicts): (Vec<Log>, Vec<Vec<Conflict>>) = logs.into_iter().collect::<Result<_>>()?;
    let each = conflicts.iter().zip(ids).flat_map(|(conflicts, id)| conflicts.iter().map(move |it| (id.clone(), it)));
    let (items, details): (Vec<String>, Vec<String>) = each.map(|(id, it)| (id, timeline.label_of(it.time))).unzip();
    if !items.is_empty() {
        let which = first_of(3, items.iter().zip(&details).map(|(id, time)| format!("{id} at {time}")));
        let (times, rule) = (counted(items.len(), "time"), records.conflicts.name());
        let text = say!("`conflicts={rule}` settles different readings for {times}: {which}");
        findings.add(Code::ConflictingReadings.case(text).at([Places::at_sites(items, details)]));
    }
    Ok(logs)
}

impl Log {
    fn of(parts: &[(usize, Readings)], sources: &[Source], frame: &Frame, records: &Records) -> (Self, Vec<Conflict>) {
        let omits_dry = parts.iter().any(|part| sources[part.0].service.is_some_and(|it| it.omits_dry_steps));
        let kind = records.readings.unwrap_or(if omits_dry { ReadingKind::Tips } else { ReadingKind::Amounts });
        let size = parts.iter().map(|(_, readings)| readings.values.len()).sum();
        let mut log = Self { readings: Vec::with_capacity(size), paces: Vec::new(), kind };
        for ((index, readings), table) in parts.iter().zip(0..) {
            let source = &sources[*index];
            let kept = readings.all().filter(|&(row, value)| {
                source.instants[row] != NO_TIME && (kind == ReadingKind::Tips || !value.is_nan())
            });
            let start = log.readings.len();
            log.readings.extend(kept.map(|(row, value)| {
                let covers = if source.covers.is_empty() { None } else { source.covers.get(&(row as u32)) };
                Reading { time: source.instants[row], value, covers: covers.copied().unwrap_or(1), table }
            }));
            let own = &mut log.readings[start..];
            own.sort_by_key(|reading| reading.time);
            let mut times: Vec<i64> = own.iter().map(|reading| reading.time).collect();
            times.dedup();
            let mut pace = Pace::among(&times, frame.pace_of_rows(*index));
            if !source.covers.is_empty() {
                pace = pace.by_counts(&own.iter().map(|reading| (reading.time, reading.covers)).collect::<Vec<_>>());
            }
            let is_dated = readings.present().all(|(row, _)| source.are_dated[row]);
            log.paces.push(frame.place(*index, pace, kind, is_dated));
        }
        if kind == ReadingKind::Tips {
            log.add_up_tips();
        }
        log.readings.sort_by_key(|reading| reading.time);
        let conflicts = log.settle_repeats(records.conflicts);
        if omits_dry && kind == ReadingKind::Tips {
            log.mark_silences();
        }
        if log.present().next().is_none() {
            log.readings = Vec::new();
        }
        (log, conflicts)
    }

    /// A bucket may tip twice within the logger's minute. The same time in two downloads is the same tip.
    fn add_up_tips(&mut self) {
        self.readings.dedup_by(|next, first| {
            let is_same = (next.time, next.table) == (first.time, first.table);
            if is_same && !next.value.is_nan() {
                first.value = next.value + if first.value.is_nan() { 0.0 } else { first.value };
            }
            is_same
        });
    }

    /// NOAA's hourly files have a row in every month that a gauge reports, so a longer silence is a gap.
    fn mark_silences(&mut self) {
        let silences = self.readings.windows(2).filter(|pair| pair[1].time - pair[0].time > 32 * DAY);
        let ends = silences.flat_map(|pair| [(pair[0], HOUR), (pair[1], -HOUR)]);
        let marks: Vec<Reading> =
            ends.map(|(row, shift)| Reading { time: row.time + shift, value: f64::NAN, ..row }).collect();
        self.readings.extend(marks);
        self.readings.sort_by_key(|reading| reading.time);
    }

    fn settle_repeats(&mut self, rule: Conflicts) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        if self.readings.windows(2).all(|pair| pair[0].time != pair[1].time) {
            return conflicts;
        }
        let settle = |repeats: &[Reading]| {
            let present: Vec<&Reading> = repeats.iter().filter(|reading| !reading.value.is_nan()).collect();
            let Some(&first) = present.first() else { return repeats[0] };
            let Some(other) = present.iter().find(|other| other.value != first.value) else {
                return Reading { covers: present.iter().map(|it| it.covers).fold(1, u32::max), ..*first };
            };
            let tables = [first.table as usize, other.table as usize];
            conflicts.push(Conflict { time: first.time, values: [first.value, other.value], tables });
            match rule {
                Conflicts::Last => *present[present.len() - 1],
                Conflicts::Mean => {
                    Reading { value: present.iter().map(|it| it.value).sum::<f64>() / present.len() as f64, ..*first }
                }
                _ => *first,
            }
        };
        self.readings = self.readings.chunk_by(|a, b| a.time == b.time).map(settle).collect();
        conflicts
    }
}

impl Conflict {
    fn error(&self, id: &str, parts: &[(usize, Readings)], sources: &[Source], timeline: &Timeline) -> Error {
        let [earlier, later] = [0, 1].map(|which| {
            let (index, readings) = &parts[self.tables[which]];
            let at_time = || readings.all().filter(|&(row, _)| sources[*index].instants[row] == self.time);
            let row = at_time().find(|(_, value)| *value == self.values[which]).or(at_time().next());
            sources[*index].table.row_place(row.map_or(0, |(row, _)| row))
        });
        let (time, [one, other]) = (timeline.label_of(self.time), self.values);
        Error::input(format!("gauge {id:?} has two readings for {time}: {one} and {other}"))
            .also(format!("the first is in {earlier}"))
            .at(later)
            .advice(say!("remove the wrong one, choose with `conflicts`, or for a log of tips give `readings=tips`"))
    }
}
