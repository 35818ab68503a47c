//! Rings and paths from a table that lists their corners in order.

use geo_types::Coord;
use rustc_hash::FxHashMap;

use super::names::bare;
use super::options::ReadOptions;
use super::outlines::Outline;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::layer::Layer;
use crate::wording::counted;

/// Names of a column that says which outline a corner belongs to.
const GROUPS: [&str; 24] = [
    "ring",
    "ringid",
    "part",
    "partid",
    "polygon",
    "polygonid",
    "poly",
    "polyid",
    "line",
    "lineid",
    "string",
    "stringid",
    "zone",
    "domain",
    "lease",
    "tenement",
    "claim",
    "block",
    "catchment",
    "basin",
    "fault",
    "shapeid",
    "name",
    "id",
];

/// A corner equal to the first closes a ring, and the next starts another.
pub(super) fn rings(layer: &Layer, options: &ReadOptions, findings: &mut Findings) -> Result<Vec<Outline>> {
    let mut outlines = Vec::new();
    for (row, mut path) in paths(layer, options, 3)? {
        path.dedup();
        let mut rest = &path[..];
        while let [first, others @ ..] = rest {
            let length = others.iter().position(|corner| corner == first).map_or(rest.len(), |closing| closing + 2);
            let ring;
            (ring, rest) = rest.split_at(length);
            if ring.len() < 3 {
                return Err(Error::input("an outline needs at least three corners").at(layer.table.row_place(row)));
            }
            outlines.push(Outline { row, ring: ring.to_vec() });
        }
    }
    if outlines.len() > 1 {
        let text = format!("read its corners as {}", counted(outlines.len(), "outline"));
        findings.add(Code::JoinedLines.case(text).file(&layer.table.origin.file).counting(outlines.len()));
    }
    Ok(outlines)
}

/// The first row and the points of each group of rows. Only a column that gives every group `least` points groups.
pub(super) fn paths(layer: &Layer, options: &ReadOptions, least: usize) -> Result<Vec<(usize, Vec<Coord>)>> {
    let table = &layer.table;
    let mut keys: Vec<usize> = options.zone.iter().map(|zone| table.require(zone)).collect::<Result<_>>()?;
    for column in
        (0..table.columns.len()).filter(|&column| GROUPS.contains(&bare(&table.columns[column].name).as_str()))
    {
        keys.push(column);
        // The rows of an outline stand together, whereas corner numbers come round again.
        let is_run = |rows: &Vec<usize>| rows.len() >= least && rows[rows.len() - 1] - rows[0] < rows.len();
        if !groups(layer, &keys).iter().all(is_run) {
            keys.pop();
        }
    }
    let corner = |&row: &usize| {
        let missing = || Error::input("this corner has no coordinates").at(table.row_place(row));
        layer.shapes.get(row).coords().first().copied().ok_or_else(missing)
    };
    let path = |rows: &Vec<usize>| Ok((rows[0], rows.iter().map(corner).collect::<Result<_>>()?));
    groups(layer, &keys).iter().map(path).collect()
}

/// Rows that agree in these columns, in the order first met. A blank cell repeats the one above it.
fn groups(layer: &Layer, keys: &[usize]) -> Vec<Vec<usize>> {
    let (mut groups, mut index_of): (Vec<Vec<usize>>, FxHashMap<Vec<String>, usize>) = Default::default();
    let mut key = vec![String::new(); keys.len()];
    for row in 0..layer.len() {
        for (part, &column) in key.iter_mut().zip(keys) {
            let cell = layer.table.columns[column].values.get(row).to_string();
            if !cell.is_empty() {
                *part = cell;
            }
        }
        let index = *index_of.entry(key.clone()).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(row);
    }
    groups
}
