//! The holes and assays that the composites came from, which a report sets beside them.

use geo_types::Coord;

use super::desurvey::Hole;
use super::placing::Placing;
use crate::records::drillholes::Drillholes;

/// The straight pieces in which a hole is drawn.
const PIECES: u8 = 12;

#[derive(Debug)]
pub(crate) struct Drilling {
    holes: Vec<Hole>,
    placing: Placing,
    /// The heading of each grade, with any unit that its file gives.
    pub headings: Vec<String>,
    pub assay_lengths: Vec<f64>,
    /// For each grade in the assay table, its length and the sum of length times grade.
    pub metal: Vec<[f64; 2]>,
    pub has_total_depths: bool,
}

impl Drilling {
    pub(super) fn new(tables: &Drillholes, holes: Vec<Hole>, placing: Placing) -> Self {
        let (logs, origin) = (&tables.logs, &tables.logs.intervals().holes.table.origin);
        Self {
            headings: logs.assays.grades.iter().map(|grade| origin.heading(&grade.name)).collect(),
            assay_lengths: logs.assay_lengths(),
            metal: logs.metal(),
            has_total_depths: holes.iter().any(|hole| tables.collars.total_depth(hole.collar).is_some()),
            holes,
            placing,
        }
    }

    /// What turns a depth into the working plane's unit.
    pub fn depth_unit(&self) -> f64 {
        self.placing.depth_unit
    }

    /// Each hole's collar row, and places down to its last composite: in the collars' own coordinates, with their rise.
    pub fn traces(&self) -> impl ExactSizeIterator<Item = (usize, Vec<(Coord, f64)>)> {
        self.holes.iter().map(|hole| {
            let depths = (0..=PIECES).map(|piece| hole.depth * f64::from(piece) / f64::from(PIECES));
            let offsets = depths.map(|depth| hole.trace.offset(depth));
            (hole.collar, offsets.map(|offset| (self.placing.place(hole.collar, offset), offset.up)).collect())
        })
    }
}
