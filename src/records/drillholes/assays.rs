//! The assay table, as the intervals of each hole.

use super::columns::{ASSAY_HOLE, FROM, TO, choices};
use super::holes::{Holes, unusable_rows};
use super::{Layout, Options};
use crate::drillhole::{Composite, Interval, Runs, composite, find_clash};
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::formats::read::{negative_values, numbers_of, wanted};
use crate::layer::Table;

pub(crate) struct Assays<'a> {
    pub table: &'a Table,
    pub holes: Holes,
    /// The names of the grades.
    pub values: Vec<&'a str>,
    pub from_column: &'a str,
    from: Vec<f64>,
    to: Vec<f64>,
    grades: Vec<Vec<f64>>,
    /// Whether each row meets the conditions.
    wanted: Vec<bool>,
}

impl<'a> Assays<'a> {
    pub(super) fn new(table: &'a Table, layout: &Layout, options: &Options, findings: &mut Findings) -> Result<Self> {
        let Layout { assay_hole, from, to, .. } = *layout;
        findings.add(choices(table, &[(&ASSAY_HOLE, assay_hole), (&FROM, from), (&TO, to)]));
        let mut grades = numbers_of(table, &[&[from, to], &layout.grades[..]].concat(), &options.numbers, findings)?;
        let assays = Self {
            table,
            holes: Holes::of(table, assay_hole, findings),
            values: layout.grades.iter().map(|&column| table.columns[column].name.as_str()).collect(),
            from_column: &table.columns[from].name,
            from: grades.remove(0),
            to: grades.remove(0),
            grades,
            wanted: wanted(table, options.conditions, "interval", findings)?,
        };
        let rows = || (0..table.rows()).filter(|&row| assays.wanted[row]);
        let points: Vec<usize> =
            rows().filter(|&row| assays.from[row] == assays.to[row] && assays.is_assayed(row)).collect();
        findings.extend(unusable_rows(table, &points, "of no length"));
        for (&column, grades) in layout.grades.iter().zip(&assays.grades) {
            findings.extend(negative_values(
                table,
                column,
                grades,
                &rows().filter(|&row| grades[row] < 0.0).collect::<Vec<_>>(),
            ));
        }
        Ok(assays)
    }

    fn is_assayed(&self, row: usize) -> bool {
        self.grades.iter().any(|grades| !grades[row].is_nan())
    }

    pub fn composites(&self, hole: &str, runs: Runs) -> Result<Vec<Composite>> {
        // A row with neither depths nor grades only says that the hole exists.
        let is_blank = |row: usize| self.from[row].is_nan() && self.to[row].is_nan() && !self.is_assayed(row);
        let rows = self.holes.rows(hole).iter().copied().filter(|&row| self.wanted[row] && !is_blank(row));
        let rows: Vec<usize> = rows.collect();
        let interval = |&row: &usize| {
            Interval::new(self.from[row], self.to[row], self.grades.iter().map(|all| all[row]).collect())
        };
        let intervals: Vec<Interval> = rows.iter().map(interval).collect();
        if let Some(clash) = find_clash(&intervals) {
            let place = self.table.row_place(rows[clash.culprit()]);
            return Err(Error::input(clash.describe(&intervals)).at(format!("{place}, hole {hole}")));
        }
        composite(&intervals, runs).map_err(|error| error.at(format!("{}, hole {hole}", self.table.origin.file)))
    }
}
