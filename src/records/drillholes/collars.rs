//! The collar table: a row for each hole.

use super::columns::{COLLAR_HOLE, ELEVATION, choices};
use super::holes::Holes;
use super::{Layout, Options};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::numbers;
use crate::layer::Layer;

pub(crate) struct Collars {
    pub holes: Holes,
    /// Empty if the collars have none.
    pub elevations: Vec<f64>,
}

impl Collars {
    pub(super) fn new(layer: &Layer, layout: &Layout, options: &Options, findings: &mut Findings) -> Result<Self> {
        let (table, z) = (&layer.table, layout.elevation);
        let holes = Holes::of(table, layout.collar_hole, findings);
        if let Some((name, &[first, again, ..])) =
            holes.names.iter().map(|name| (name, holes.rows(name))).find(|(_, rows)| rows.len() > 1)
        {
            return Err(Error::input(format!("hole {name} already has a collar, at {}", table.row_place(first)))
                .at(table.row_place(again)));
        }
        let chosen: Vec<_> =
            [(&COLLAR_HOLE, layout.collar_hole)].into_iter().chain(z.map(|z| (&ELEVATION, z))).collect();
        findings.add(choices(table, &chosen));
        let elevations =
            z.map_or_else(|| Ok(layer.heights.clone()), |z| numbers(table, z, &options.numbers, findings))?;
        if elevations.is_empty() {
            let text = say!("found no elevations, so the samples have no z; `z` names the column");
            findings.add(Code::NoElevation.case(text).file(&table.origin.file));
        }
        Ok(Self { holes, elevations })
    }
}
