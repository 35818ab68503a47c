//! Each hole's assays, cut at the contacts of the other tables, with a code and a density for every piece.

use rayon::prelude::*;

use super::assays::{Assayed, Assays};
use super::attributes::Attributes;
use super::columns::Source;
use super::from_to::{Flaws, Intervals, Reading};
use super::{Collars, Layout, Options, Overlaps, Register, Tables, Validation};
use crate::drillhole::{Composited, Log, Remainder, Runs, Stretch, Track, cut};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::records::Codes;
use crate::wording::{percent, six_digits};

/// A from-to table with what it says.
struct Described<'a> {
    intervals: Intervals<'a>,
    attributes: Attributes,
    /// The attributes as numbers, by which rows are compared.
    labels: Vec<Vec<f64>>,
}

/// The from-to tables, ready to be read hole by hole.
pub(crate) struct Logs<'a> {
    pub assays: Assays,
    of_assays: Described<'a>,
    others: Vec<Described<'a>>,
    of_collars: Attributes,
    averages: bool,
    /// The density of a piece that has none. None without densities.
    usual_density: Option<f64>,
}

/// What all the tables say of one piece of an assay.
enum Piece {
    /// `code` is None without a column of codes, and `density` where no row gives one.
    Wanted {
        code: Option<u32>,
        density: Option<f64>,
    },
    Unwanted,
    /// A table that has a condition has no row for it.
    Unlogged,
}

/// What reading some holes brought to light. Lengths are those of wanted pieces.
#[derive(Default)]
struct Tally {
    /// For the assays, and then for each other table.
    flaws: Vec<Flaws>,
    assayed: f64,
    unassayed: f64,
    uncoded: f64,
    without_density: f64,
    /// Assayed, but left out for want of a row in a table that has a condition.
    unlogged: f64,
}

impl<'a> Logs<'a> {
    pub(super) fn new(
        tables: Tables<'a>,
        layout: &Layout,
        register: &mut Register<'a>,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Self> {
        let mut describe = |source, table, columns, findings: &mut Findings| -> Result<Described<'a>> {
            let intervals = Intervals::new(table, columns, register, options, findings)?;
            let attributes = Attributes::of(source, table, layout, options, findings)?;
            Ok(Described { intervals, labels: attributes.as_numbers(), attributes })
        };
        let of_assays = describe(Source::Assays, tables.assays, layout.assays, findings)?;
        let mut others = Vec::new();
        for (index, (table, &columns)) in tables.intervals.iter().zip(&layout.intervals).enumerate() {
            let other = describe(Source::Intervals(index), table, columns, findings)?;
            if other.labels.is_empty() {
                let text = say!("it changes no composite unless `by`, `where` or `density` names one of its columns");
                findings.add(Code::IdleSetting.case(text).file(&table.origin.file));
            }
            others.push(other);
        }
        let of_collars = Attributes::of(Source::Collars, &tables.collars.table, layout, options, findings)?;
        let assays = Assays::new(&of_assays.intervals, &of_assays.attributes.wanted, layout, options, findings)?;
        let mut logs = Self {
            assays,
            of_assays,
            others,
            of_collars,
            averages: options.overlaps == Overlaps::Mean,
            usual_density: None,
        };
        let known =
            logs.attributes().find_map(|it| it.densities.as_ref()).map(|all| all.iter().filter(|it| !it.is_nan()));
        logs.usual_density = known.map(|known| known.clone().sum::<f64>() / known.count() as f64);
        if logs.usual_density.is_some_and(f64::is_nan) {
            return Err(Error::input(say!("the column of `density` has no number above 0")));
        }
        Ok(logs)
    }

    /// Those of the other tables, then of the assays, then of the collars.
    fn attributes(&self) -> impl Iterator<Item = &Attributes> {
        self.others.iter().map(|other| &other.attributes).chain([&self.of_assays.attributes, &self.of_collars])
    }

    /// The assay table.
    pub fn intervals(&self) -> &Intervals<'a> {
        &self.of_assays.intervals
    }

    /// The other from-to tables.
    pub fn other_intervals(&self) -> impl Iterator<Item = &Intervals<'a>> {
        self.others.iter().map(|other| &other.intervals)
    }

    pub fn codes(&self) -> Option<&Codes> {
        self.attributes().find_map(|attributes| attributes.codes.as_ref())
    }

    /// Whether the codes are the collars' own.
    pub fn are_coded_by_hole(&self) -> bool {
        self.of_collars.codes.is_some()
    }

    /// Whether conditions leave out parts of holes.
    pub fn are_sifted(&self) -> bool {
        !self.of_assays.attributes.wanted.is_empty() || self.others.iter().any(|it| !it.attributes.wanted.is_empty())
    }

    /// Whether a collar meets the conditions on the collars.
    pub fn is_wanted(&self, collar: usize) -> bool {
        self.of_collars.is_wanted(collar)
    }

    /// The length of a hole's wanted assays, overlaps and all.
    pub fn assayed_length(&self, hole: usize) -> f64 {
        let rows = self.intervals().holes.rows(hole).iter().filter(|&&row| self.assays.is_assayed(row));
        rows.fold(0.0, |sum, &row| sum + self.intervals().length(row))
    }

    /// The length of each wanted assay, as its table has it.
    pub fn assay_lengths(&self) -> Vec<f64> {
        let rows = (0..self.intervals().tops().len()).filter(|&row| self.assays.is_assayed(row));
        rows.map(|row| self.intervals().length(row)).filter(|&length| length > 0.0).collect()
    }

    /// For each grade, the length that is assayed and the sum of length times grade, before any repair or top-cut.
    pub fn metal(&self) -> Vec<[f64; 2]> {
        let sums = |(index, assayed): (usize, &Assayed)| {
            let grades = &self.assays.variables[assayed.uncapped.map_or(index, |(uncapped, _)| uncapped)];
            let known = grades.iter().enumerate().filter(|(_, grade)| !grade.is_nan());
            let lengths = known.map(|(row, grade)| (self.intervals().length(row), grade));
            lengths.fold([0.0; 2], |[all, metal], (length, grade)| [all + length, metal + length * grade])
        };
        self.assays.grades.iter().enumerate().map(sums).collect()
    }

    /// Each hole's composites, in the order of the register. Strays have none, but are checked like the others.
    pub fn composite(
        &self,
        (register, collars): (&Register, &Collars),
        runs: Runs,
        remainder: Remainder,
        validation: &mut Validation,
        findings: &mut Findings,
    ) -> Vec<Result<Composited>> {
        let read = |hole: usize| {
            let collar = register.collars.rows(hole).first().copied();
            let (log, tally) = self.log(hole, collar, collar.and_then(|row| collars.total_depth(row)));
            (log.composite(runs, remainder), tally)
        };
        let (results, tallies): (Vec<_>, Vec<Tally>) = (0..register.names.len()).into_par_iter().map(read).unzip();
        let mut all = Tally { flaws: (0..=self.others.len()).map(|_| Flaws::default()).collect(), ..Tally::default() };
        tallies.into_iter().for_each(|tally| all.append(tally));
        self.report(all, validation, findings);
        results
    }

    fn log(&self, hole: usize, collar: Option<usize>, total_depth: Option<f64>) -> (Log, Tally) {
        let variables = self.assays.variables.len();
        let mut log = Log { variables, has_densities: self.usual_density.is_some(), ..Log::default() };
        log.has_hidden_codes =
            self.of_assays.attributes.codes.is_some() && !self.of_assays.attributes.wanted.is_empty();
        let mut tally = Tally::default();
        if collar.is_some_and(|row| !self.is_wanted(row)) {
            return (log, tally);
        }
        let mut track = |table: &Described, columns: &[Vec<f64>], wanted: &[bool], are_codes: bool| {
            let (labels, averages, mut flaws) = (&table.labels, self.averages && !are_codes, Flaws::default());
            let reading = Reading { columns, labels, wanted, averages, are_codes, total_depth };
            let track = table.intervals.track(hole, &reading, &mut flaws);
            tally.flaws.push(flaws);
            track
        };
        let assays = track(&self.of_assays, &self.assays.variables, &self.of_assays.attributes.wanted, false);
        let tracks: Vec<Track> = self.others.iter().map(|other| track(other, &other.labels, &[], true)).collect();
        let Some(collar) = collar else {
            tally.flaws.iter_mut().for_each(Flaws::defuse);
            return (log, tally);
        };
        let coded =
            self.others.iter().zip(&tracks).find_map(|(other, track)| Some((other.attributes.codes.as_ref()?, track)));
        let coded = coded.map(|(codes, track)| (track, units(track, codes)));
        for (&part, grades) in assays.parts.iter().zip(assays.values.chunks(variables)) {
            let is_assayed = grades.iter().any(|grade| !grade.is_nan());
            for (from, to) in cut(part, &tracks) {
                let (code, density) = match self.piece(&tracks, from, part.row, collar) {
                    Piece::Wanted { code, density } => (code, density),
                    Piece::Unlogged if is_assayed => {
                        tally.unlogged += to - from;
                        continue;
                    }
                    Piece::Unlogged | Piece::Unwanted => continue,
                };
                let series = match (&coded, code) {
                    // Even numbers are units, and odd ones the gaps in their table.
                    (Some((track, units)), _) => {
                        Some(track.below(from).map_or_else(|next| 2 * next + 1, |at| 2 * units[at]))
                    }
                    (None, Some(Codes::BLANK)) if !is_assayed => log.stretches.last().and_then(|above| above.series),
                    (None, code) => code.map(|code| code as usize),
                };
                tally.count(to - from, is_assayed, code == Some(Codes::BLANK), log.has_densities && density.is_none());
                let (code, density) = (code.unwrap_or_default(), density.or(self.usual_density).unwrap_or(1.0));
                log.stretches.push(Stretch { from, to, series, code, density });
                log.grades.extend(grades);
            }
        }
        (log, tally)
    }

    /// The piece that starts at this depth, given its rows of the assays and the collars.
    fn piece(&self, tracks: &[Track], from: f64, assay: usize, collar: usize) -> Piece {
        let rows = tracks.iter().map(|track| track.below(from).ok().map(|at| track.parts[at].row));
        let (mut code, mut density) = (None, None);
        for (attributes, row) in self.attributes().zip(rows.chain([Some(assay), Some(collar)])) {
            match row {
                None if !attributes.wanted.is_empty() => return Piece::Unlogged,
                Some(row) if !attributes.is_wanted(row) => return Piece::Unwanted,
                _ => {}
            }
            if let Some(codes) = &attributes.codes {
                code = Some(row.map_or(Codes::BLANK, |row| codes.of_row[row]));
            }
            if let Some((densities, row)) = attributes.densities.as_ref().zip(row) {
                density = Some(densities[row]).filter(|density| !density.is_nan());
            }
        }
        Piece::Wanted { code, density }
    }

    fn report(&self, tally: Tally, validation: &mut Validation, findings: &mut Findings) {
        let tables = [self.intervals()].into_iter().chain(self.other_intervals());
        for (index, (table, flaws)) in tables.zip(tally.flaws).enumerate() {
            flaws.report(&table.holes, index > 0, validation, findings);
        }
        let part =
            |length: f64| format!("{} of the assayed length ({})", percent(length / tally.assayed), six_digits(length));
        let usual = six_digits(self.usual_density.unwrap_or_default());
        let cases = [
            (
                tally.uncoded,
                Code::Uncoded,
                say!("{} has no code for `by`, so its composites have none", part(tally.uncoded)),
            ),
            (
                tally.without_density,
                Code::NoDensity,
                format!("{} has no density, and is given the column's mean of {usual}", part(tally.without_density)),
            ),
            (
                tally.unlogged,
                Code::Filtered,
                say!(
                    "`where` leaves out an assayed length of {} that no interval of its table covers",
                    six_digits(tally.unlogged)
                ),
            ),
            (
                tally.unassayed,
                Code::Unassayed,
                format!(
                    "A length of {} has rows but no assay. It is left out, and not taken as zero.",
                    six_digits(tally.unassayed)
                ),
            ),
        ];
        findings.extend(cases.into_iter().filter(|case| case.0 > 0.0).map(|(_, code, text)| code.case(text)));
    }
}

impl Tally {
    fn count(&mut self, length: f64, is_assayed: bool, lacks_code: bool, lacks_density: bool) {
        if !is_assayed {
            self.unassayed += length;
            return;
        }
        self.assayed += length;
        self.uncoded += if lacks_code { length } else { 0.0 };
        self.without_density += if lacks_density { length } else { 0.0 };
    }

    fn append(&mut self, other: Self) {
        self.flaws.iter_mut().zip(other.flaws).for_each(|(all, more)| all.append(more));
        self.assayed += other.assayed;
        self.unassayed += other.unassayed;
        self.uncoded += other.uncoded;
        self.without_density += other.without_density;
        self.unlogged += other.unlogged;
    }
}

/// For each part, a number that changes where the code does. Assays on both sides of a unit that has none of its own
/// are thereby kept apart.
fn units(track: &Track, codes: &Codes) -> Vec<usize> {
    let alike = track.parts.chunk_by(|a, b| codes.of_row[a.row] == codes.of_row[b.row]);
    alike.enumerate().flat_map(|(unit, parts)| std::iter::repeat_n(unit, parts.len())).collect()
}
