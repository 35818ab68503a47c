//! The collar table: a row for each hole.

use super::columns::choices;
use super::holes::{Flaw, Register};
use super::{DEPTHS, Layout, Options, Validation};
use crate::error::Result;
use crate::finding::{Code, Findings, say};
use crate::formats::read::numbers;
use crate::layer::Layer;
use crate::wording::counted;

/// Each list has an entry for each row, or is empty if the table has no such column.
pub(crate) struct Collars {
    pub elevations: Vec<f64>,
    total_depths: Vec<f64>,
}

impl Collars {
    pub(super) fn new(layer: &Layer, layout: &Layout, options: &Options, findings: &mut Findings) -> Result<Self> {
        let (table, z) = (&layer.table, layout.elevation);
        let elevations = z.map_or_else(
            || Ok(layer.heights.clone()),
            |z| numbers(table, z, &options.numbers.sparing_zero(), findings),
        )?;
        if elevations.is_empty() {
            let text = say!("found no elevations, so the samples have no z; `z` names the column");
            findings.add(Code::NoElevation.case(text).file(&table.origin.file));
        }
        // They serve only as a check, so a column that cannot be read stops nothing.
        let read =
            |column| numbers(table, column, &options.numbers.sparing(DEPTHS).strict(), &mut Findings::default()).ok();
        let total_depths = layout.total_depth.and_then(read);
        let end = layout.total_depth.filter(|_| total_depths.is_some());
        let [x, y] = [&table.origin.x_heading, &table.origin.y_heading].map(|name| table.find(name.as_ref()?));
        let chosen = [("hole", Some(layout.hole_column())), ("x", x), ("y", y), ("elevation", z), ("end of hole", end)];
        findings.add(choices(table, &chosen));
        Ok(Self { elevations, total_depths: total_depths.unwrap_or_default() })
    }

    pub fn total_depth(&self, row: usize) -> Option<f64> {
        self.total_depths.get(row).copied().filter(|&depth| depth > 0.0)
    }

    /// A hole's first collar stands. A later one is harmless only if it has the same place and direction.
    pub(super) fn check_repeats(
        &self,
        layer: &Layer,
        register: &Register,
        layout: &Layout,
        validation: &mut Validation,
        findings: &mut Findings,
    ) {
        let place = |row: usize| {
            let direction =
                [layout.in_collars.azimuth, layout.in_collars.dip].map(|it| Some(layer.table.text(it?, row)));
            (layer.shapes.get(row).coords(), self.elevations.get(row).filter(|z| !z.is_nan()), direction)
        };
        let (holes, mut repeats, mut others) = (&register.collars, Vec::<Flaw>::new(), Vec::new());
        for rows in (0..register.collared()).map(|hole| holes.rows(hole)) {
            for &row in &rows[1..] {
                let list = if place(row) == place(rows[0]) { &mut repeats } else { &mut others };
                list.push((row, format!("it already has a collar, at {}", layer.table.line_name(rows[0]))));
            }
        }
        let what = format!("passed over {} in the same place as an earlier one", counted(repeats.len(), "collar"));
        findings.extend(holes.case(Code::RepeatedRows, &what, repeats));
        validation.faults(holes, Code::DuplicateCollars, ["duplicate collar", ""], others, findings);
    }
}
