//! Raw and checked versions of one reading, of which the checked one stands.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Source;
use super::sheet::Sheet;
use crate::finding::{Code, Findings, say};
use crate::formats::read::{bare, usual_column};
use crate::wording::{counted, first_of};

/// Columns whose numbers rise with each round of checks.
const LEVELS: [&str; 4] = ["nivelconsistencia", "consistencylevel", "consistency", "nivelaprobacion"];
/// Columns that may say the same in words.
const STATES: [&str; 7] = ["status", "version", "level", "quality", "approval", "state", "qc"];
/// The numbers are IDEAM's.
const RAW: [&str; 9] =
    ["raw", "bruto", "unchecked", "provisional", "preliminary", "preliminar", "enrevision", "900", "1100"];
const CHECKED: [&str; 9] =
    ["checked", "consistido", "approved", "validated", "verified", "corrected", "final", "definitivo", "1200"];

/// How well each row is checked, if it says and is wanted. Empty if no row does.
pub(super) fn ranks(sheet: &Sheet) -> Vec<Option<u8>> {
    let table = &sheet.table;
    let levels = usual_column(table, &LEVELS);
    let Some(column) = levels.or_else(|| usual_column(table, &STATES)) else { return Vec::new() };
    let mut known = FxHashMap::default();
    let mut rank_of = |row: usize| {
        *known.entry(table.text(column, row)).or_insert_with_key(|cell| match bare(cell).as_str() {
            _ if levels.is_none() && cell.parse::<f64>().is_ok() => None,
            word if RAW.contains(&word) => Some(1),
            word if CHECKED.contains(&word) => Some(2),
            _ => cell.parse().ok(),
        })
    };
    let ranks: Vec<Option<u8>> = (0..table.rows()).map(|row| rank_of(row).filter(|_| sheet.is_wanted(row))).collect();
    if ranks.iter().all(Option::is_none) { Vec::new() } else { ranks }
}

/// Makes a reading missing where its gauge has a better checked row for the same time, even an empty one.
pub(super) fn prefer_checked(sources: &mut [Source], findings: &mut Findings) {
    let mut by_gauge: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
    for (table, source) in sources.iter().enumerate().filter(|(_, source)| !source.ranks.is_empty()) {
        source
            .readings
            .iter()
            .enumerate()
            .for_each(|(part, it)| by_gauge.entry(it.gauge).or_default().push((table, part)));
    }
    let mut superseded: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for parts in by_gauge.values() {
        let mut best: FxHashMap<i64, Option<u8>> = FxHashMap::default();
        for (Source { ranks, instants, readings, .. }, part) in
            parts.iter().map(|&(table, part)| (&sources[table], part))
        {
            for (row, _) in readings[part].all() {
                let best = best.entry(instants[row]).or_default();
                *best = ranks[row].max(*best);
            }
        }
        for &(table, part) in parts {
            let Source { ranks, instants, readings, .. } = &mut sources[table];
            for index in 0..readings[part].values.len() {
                let (row, value) = (readings[part].row(index), &mut readings[part].values[index]);
                if ranks[row].is_some() && ranks[row] < best[&instants[row]] && !value.is_nan() {
                    *value = f64::NAN;
                    superseded.entry(table).or_default().push(row);
                }
            }
        }
    }
    let count: usize = superseded.values().map(Vec::len).sum();
    if count > 0 {
        let origins = superseded.iter().map(|(&table, rows)| (&sources[table].table.origin, rows));
        let places = origins.clone().map(|(origin, rows)| {
            let mut places = origin.places(None, rows);
            places.lines.dedup();
            places
        });
        let readings = counted(count, "reading");
        let text = say!("left out {readings} of which there is a checked version; `where` chooses a version");
        let files = first_of(3, origins.map(|(origin, _)| &origin.file));
        findings.add(Code::RawReadings.case(text).about(files).at(places).counting(count));
    }
}
