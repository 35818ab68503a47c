//! The assay table, as the intervals of each hole.

use std::collections::BTreeSet;

use super::Args;
use super::columns::{ASSAY_HOLE, FROM, Holes, TO, choices, text, warn_of_rows};
use crate::cli::Console;
use crate::cli::shared::Summary;
use crate::drillhole::{Composite, Interval, Runs, composite, find_clash};
use crate::error::{Error, Result, counted, some_of};
use crate::formats::read::numbers_of;
use crate::layer::Table;
use crate::study::is_other_unit;

pub(super) struct Assays<'a> {
    table: &'a Table,
    pub holes: Holes,
    pub hole_column: &'a str,
    /// The names of the grades.
    pub values: Vec<&'a str>,
    from_column: &'a str,
    from: Vec<f64>,
    to: Vec<f64>,
    grades: Vec<Vec<f64>>,
    /// Whether each row passes `--where`.
    wanted: Vec<bool>,
}

impl<'a> Assays<'a> {
    pub fn new(
        table: &'a Table,
        args: &Args,
        like: &str,
        summary: &mut Summary,
        console: &mut Console,
    ) -> Result<Self> {
        let hole = ASSAY_HOLE.require_like(table, args.columns.hole.as_deref(), like)?;
        let from = FROM.require(table, args.columns.from.as_deref())?;
        let to = TO.require(table, args.columns.to.as_deref())?;
        summary.note(choices(table, &[(&ASSAY_HOLE, hole), (&FROM, from), (&TO, to)]));
        let mut columns = vec![from, to];
        for name in &args.values {
            let column = table.require(name)?;
            if !columns[2..].contains(&column) {
                columns.push(column);
            }
        }
        let mut grades = numbers_of(table, &columns, &args.numbers.options(), &mut console.warnings)?;
        let assays = Self {
            table,
            holes: Holes::of(table, hole, console),
            hole_column: &table.columns[hole].name,
            values: columns[2..].iter().map(|&column| table.columns[column].name.as_str()).collect(),
            from_column: &table.columns[from].name,
            from: grades.remove(0),
            to: grades.remove(0),
            grades,
            wanted: wanted(table, &args.conditions, console)?,
        };
        assays.warn_of_oddities(console);
        Ok(assays)
    }

    /// Warns if the depths' heading names another unit than the one in force, which is given in metres.
    pub fn check_depth_unit(&self, metres: f64, console: &mut Console) {
        if is_other_unit(self.from_column, metres) {
            console.warnings.add(format!(
                "{}: the unit in {:?} is not the one in which depths are taken; give --depth-unit",
                self.table.origin.file, self.from_column
            ));
        }
    }

    fn is_assayed(&self, row: usize) -> bool {
        self.grades.iter().any(|grades| !grades[row].is_nan())
    }

    fn warn_of_oddities(&self, console: &mut Console) {
        let rows = || (0..self.wanted.len()).filter(|&row| self.wanted[row]);
        let points: Vec<usize> = rows().filter(|&row| self.from[row] == self.to[row] && self.is_assayed(row)).collect();
        warn_of_rows(self.table, &points, "of no length", console);
        for (name, grades) in self.values.iter().zip(&self.grades) {
            let negative = rows().filter(|&row| grades[row] < 0.0).count();
            if negative > 0 {
                console.warnings.add(format!(
                    "{}, column {name:?}: averaged {} as measured; if they are codes, name them with --nodata",
                    self.table.origin.file,
                    counted(negative, "negative value")
                ));
            }
        }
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

fn bare(code: &str) -> String {
    code.trim_matches(|letter: char| !letter.is_alphanumeric()).to_lowercase()
}

/// A row must hold one of the codes in each column that the conditions name.
fn wanted(table: &Table, conditions: &[(String, String)], console: &mut Console) -> Result<Vec<bool>> {
    let columns: Vec<usize> = conditions.iter().map(|(name, _)| table.require(name)).collect::<Result<_>>()?;
    let mut wanted = vec![true; table.rows()];
    for &column in &columns {
        let cells: Vec<String> = (0..table.rows()).map(|row| text(table, column, row)).collect();
        let mut holds = vec![false; cells.len()];
        for ((name, code), _) in conditions.iter().zip(&columns).filter(|(_, other)| **other == column) {
            let as_number = code.parse::<f64>().ok();
            // Codes such as "Co" and "CO", or "01" and "1", may differ, so a looser match is only a last resort.
            let is_exact = cells.contains(code);
            let is_like =
                |cell: &str| cell.eq_ignore_ascii_case(code) || (as_number.is_some() && cell.parse().ok() == as_number);
            let matches = |cell: &String| if is_exact { cell == code } else { is_like(cell) };
            if !cells.iter().any(matches) {
                let codes: BTreeSet<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
                return Err(Error::input(format!("no interval has {name} = {code:?}"))
                    .at(&table.origin.file)
                    .advice(format!("the column holds {}", some_of(codes))));
            }
            holds.iter_mut().zip(&cells).for_each(|(holds, cell)| *holds |= matches(cell));
        }
        let codes = conditions.iter().zip(&columns).filter(|(_, other)| **other == column).map(|it| bare(&it.0.1));
        let codes: Vec<String> = codes.collect();
        let passed_over = cells.iter().zip(&holds).filter(|(_, holds)| !**holds).map(|it| it.0);
        let mut alike: BTreeSet<&String> = passed_over.collect();
        alike.retain(|cell| codes.contains(&bare(cell)));
        if !alike.is_empty() {
            let (file, alike) = (&table.origin.file, some_of(alike.iter().map(|code| format!("{code:?}"))));
            console.warnings.add(format!("{file}: left out the similar code {alike}; another --where takes it in"));
        }
        wanted.iter_mut().zip(holds).for_each(|(wanted, holds)| *wanted &= holds);
    }
    Ok(wanted)
}
