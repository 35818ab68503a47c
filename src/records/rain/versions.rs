//! Raw and checked versions of one reading, of which the checked one stands.

use rustc_hash::FxHashMap;

use super::sheet::Sheet;
use super::tally::{Remark, Tally};
use super::{Readings, Stamp};
use crate::formats::read::{bare, usual_column};

/// Columns whose numbers rise with each round of checks.
const LEVELS: [&str; 4] = ["nivelconsistencia", "consistencylevel", "consistency", "nivelaprobacion"];
/// Columns that may say the same in words.
const STATES: [&str; 7] = ["status", "version", "level", "quality", "approval", "state", "qc"];
const RAW: [&str; 7] = ["raw", "bruto", "unchecked", "provisional", "preliminary", "preliminar", "enrevision"];
const CHECKED: [&str; 8] =
    ["checked", "consistido", "approved", "validated", "verified", "corrected", "final", "definitivo"];

/// Makes a reading missing where its gauge has a better checked row for the same time, even an empty one.
pub(super) fn prefer_checked(sheet: &Sheet, stamps: &[Option<Stamp>], all: &mut [Readings], tally: &mut Tally) {
    let table = &sheet.table;
    let levels = usual_column(table, &LEVELS);
    let Some(column) = levels.or_else(|| usual_column(table, &STATES)) else { return };
    let mut known = FxHashMap::default();
    let mut rank_of = |row: usize| {
        *known.entry(table.text(column, row)).or_insert_with_key(|cell| match bare(cell).as_str() {
            word if RAW.contains(&word) => Some(1),
            word if CHECKED.contains(&word) => Some(2),
            _ => cell.parse::<u32>().ok().filter(|_| levels.is_some()),
        })
    };
    let ranks: Vec<Option<u32>> = (0..table.rows()).map(|row| rank_of(row).filter(|_| sheet.is_wanted(row))).collect();
    if ranks.iter().flatten().min() == ranks.iter().flatten().max() {
        return;
    }
    let mut superseded = Vec::new();
    for readings in all {
        let mut best: FxHashMap<Stamp, u32> = FxHashMap::default();
        let versions: Vec<_> = (0..readings.values.len())
            .map(|index| (index, readings.row(index)))
            .filter_map(|(index, row)| Some((index, row, stamps[row]?, ranks[row]?)))
            .collect();
        for &(.., stamp, rank) in &versions {
            best.entry(stamp).and_modify(|best| *best = rank.max(*best)).or_insert(rank);
        }
        for (index, row, stamp, rank) in versions {
            if rank < best[&stamp] && !std::mem::replace(&mut readings.values[index], f64::NAN).is_nan() {
                superseded.push(row);
            }
        }
    }
    tally.note(Remark::Superseded, table, column, &superseded);
}
