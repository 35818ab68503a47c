//! Gauges that moved: a row for each place, with the dates from and to which the gauge stood there.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pace::middle;
use super::time::{Convention, DAY, Timeline};
use super::{DateFormat, Stamp};
use crate::finding::Findings;
use crate::formats::read::{is_missing_mark, usual_column};
use crate::layer::Layer;

const STARTS: [&str; 9] =
    ["start", "startdate", "from", "datefrom", "fromdate", "begin", "begindate", "validfrom", "vondatum"];
const ENDS: [&str; 8] = ["end", "enddate", "to", "dateto", "todate", "until", "validto", "bisdatum"];

/// A row of the gauges' table, and the instants for which it holds.
#[derive(Clone, Debug)]
pub(crate) struct Stay {
    pub row: usize,
    pub during: Range<i64>,
}

/// The stays of each gauge that has several, in order of time. The row of the last stands for the gauge.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moves(pub Vec<Vec<Stay>>);

impl Stay {
    /// The steps that have their middle in it.
    pub fn steps(&self, timeline: &Timeline) -> Range<usize> {
        let from = |instant: i64| {
            let next = timeline.instants.partition_point(|&start| start < instant);
            next - usize::from(next > 0 && middle(&timeline.span(next - 1)) >= instant)
        };
        from(self.during.start)..from(self.during.end.max(self.during.start))
    }

    /// Whether the gauge has some place for all of a step. A rain day may run on into the next date.
    pub fn cover(stays: &[Self], span: Range<i64>) -> bool {
        let reach = |reached: i64, stay: &Self| if stay.during.contains(&reached) { stay.during.end } else { reached };
        stays.iter().fold(span.start, reach) > span.start.max(span.end - DAY)
    }
}

impl Moves {
    /// Rows that share an id are no moves if their dates cannot be read, or overlap.
    pub fn of(layer: &Layer) -> Self {
        let table = &layer.table;
        let columns = [usual_column(table, &STARTS), usual_column(table, &ENDS)];
        if layer.id_column.is_none() || columns == [None, None] {
            return Self::default();
        }
        let mut by_id: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        (0..layer.len()).for_each(|row| by_id.entry(layer.id(row).trim().into()).or_default().push(row));
        let mut groups: Vec<Vec<usize>> = by_id.into_values().filter(|rows| rows.len() > 1).collect();
        groups.sort_unstable();
        let text = |row: usize, column: Option<usize>| Some(table.text(column?, row)).filter(|it| !is_missing_mark(it));
        let stamp = |row: usize, column| Stamp::parse(&text(row, column)?, &DateFormat::Detect);
        let stamps = (0..layer.len()).flat_map(|row| columns.map(|column| stamp(row, column))).flatten();
        let unclear = stamps.filter(|stamp| stamp.is_reversible()).map(|stamp| (stamp.without_zone(), ()));
        let Ok(convention) = Convention::settle(unclear, |()| String::new(), &mut Findings::default()) else {
            return Self::default();
        };
        let stay = |&row: &usize| {
            let [start, end] = columns.map(|column| text(row, column).map(|_| convention.span(stamp(row, column)?)));
            let start = start.map_or(Some(i64::MIN), |span| Some(span?.start))?;
            Some(Stay { row, during: start..end.map_or(Some(i64::MAX), |span| Some(span?.end))? })
        };
        Self(groups.iter().filter_map(|rows| in_order(rows.iter().map(stay).collect::<Option<_>>()?)).collect())
    }

    /// The rows of places that gauges have left.
    pub fn former_rows(&self) -> Vec<usize> {
        let mut rows: Vec<usize> = self.0.iter().flat_map(|stays| &stays[..stays.len() - 1]).map(|it| it.row).collect();
        rows.sort_unstable();
        rows
    }

    /// A gauge is kept or left out with all its rows, as that of its last place is.
    pub fn whole_gauges(&self, mut kept: Vec<usize>) -> Vec<usize> {
        let former = self.former_rows();
        kept.retain(|row| former.binary_search(row).is_err());
        let wanted = self.0.iter().filter(|stays| kept.binary_search(&stays[stays.len() - 1].row).is_ok());
        let mut rows: Vec<usize> = wanted.flatten().map(|stay| stay.row).chain(kept.iter().copied()).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }
}

/// The day of a move may be given for both places, and an open end lasts until the next place.
fn in_order(mut stays: Vec<Stay>) -> Option<Vec<Stay>> {
    stays.sort_by_key(|stay| (stay.during.start, stay.during.end));
    for later in 1..stays.len() {
        let earlier = stays[later - 1].during.clone();
        let start = &mut stays[later].during.start;
        if *start == i64::MIN && earlier.end != i64::MAX {
            *start = earlier.end;
        }
        let start = *start;
        if start <= earlier.start || (earlier.end != i64::MAX && earlier.end > start + DAY) {
            return None;
        }
        stays[later - 1].during.end = earlier.end.min(start);
    }
    Some(stays)
}
