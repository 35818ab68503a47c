//! Choosing rows by the codes in their columns.

use std::collections::BTreeSet;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, Places, say};
use crate::layer::{Lacks, Table};
use crate::wording::{counted, some_of};

/// A value that a row must hold. Several for one column mean any of them, and every column that is named must match.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// The column's name.
    pub column: String,
    /// If no cell is exactly this, those match that differ only in case, or that are the same number.
    pub value: String,
}

impl Condition {
    /// `column` must hold `value`.
    pub fn new(column: &str, value: &str) -> Self {
        Self { column: column.trim().into(), value: value.trim().into() }
    }
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (column, value) = text.split_once('=').ok_or_else(|| Error::usage("expected COL=VALUE, such as seam=A"))?;
        Ok(Self::new(column, value))
    }
}

/// The rows of one table that meet some conditions.
#[derive(Default)]
pub(crate) struct Sifting {
    pub wanted: Vec<bool>,
    /// Each condition, whether any row meets it, and the values in its column.
    tried: Vec<(Condition, bool, BTreeSet<String>)>,
    left_out: Vec<Case>,
}

fn bare(code: &str) -> String {
    code.trim_matches(|letter: char| !letter.is_alphanumeric()).to_lowercase()
}

fn is_like(cell: &str, code: &str) -> bool {
    cell.eq_ignore_ascii_case(code) || code.parse::<f64>().is_ok_and(|number| cell.parse() == Ok(number))
}

impl Sifting {
    /// `noun` is what a row is. [`Sifting::check`] has to follow.
    pub fn of(table: &Table, conditions: &[Condition], noun: &str) -> Result<Self> {
        let mut lacks = Lacks::default();
        let columns = lacks.require(table, conditions.iter().map(|condition| &condition.column))?;
        lacks.check()?;
        let (file, mut sifting) = (&table.origin.file, Self { wanted: vec![true; table.rows()], ..Self::default() });
        for &column in &columns.iter().copied().collect::<BTreeSet<_>>() {
            let cells: Vec<_> = (0..table.rows()).map(|row| table.text(column, row)).collect();
            let held: BTreeSet<&str> = cells.iter().map(AsRef::as_ref).collect();
            let (mut matching, mut alike) = (BTreeSet::new(), BTreeSet::new());
            for (condition, _) in conditions.iter().zip(&columns).filter(|(_, other)| **other == column) {
                let (code, bare_code) = (condition.value.as_str(), bare(&condition.value));
                let like: Vec<&str> = held.iter().copied().filter(|cell| is_like(cell, code)).collect();
                sifting.tried.push((condition.clone(), !like.is_empty(), held.iter().map(|&it| it.into()).collect()));
                // Codes such as "Co" and "CO", or "01" and "1", may differ, so a looser match is only a last resort.
                matching.extend(if held.contains(code) { vec![code] } else { like.clone() });
                alike.extend(held.iter().copied().filter(|cell| bare(cell) == bare_code).chain(like));
            }
            sifting.wanted.iter_mut().zip(&cells).for_each(|(wanted, cell)| *wanted &= matching.contains(&**cell));
            let alike: Vec<&&str> = alike.difference(&matching).collect();
            if !alike.is_empty() {
                let codes = some_of(alike.iter().map(|code| format!("{code:?}")));
                let text = say!("left out the similar code {codes}; another `where` takes it in");
                let case = Code::SimilarCodes.case(text).file(file).column(&table.columns[column].name);
                sifting.left_out.push(case.items(alike));
            }
        }
        let others: Vec<usize> = (0..table.rows()).filter(|&row| !sifting.wanted[row]).collect();
        if !others.is_empty() {
            let text = say!("`where` leaves out {} of {}", others.len(), counted(table.rows(), noun));
            sifting.left_out.push(Code::Filtered.case(text).at([table.origin.places(None, &others)]).file(file));
        }
        Ok(sifting)
    }

    /// Fails if no row of any of the tables meets some condition, or none meets them all. Else says what is left out.
    pub fn check(tables: &[Self], file: &str, noun: &str, findings: &mut Findings) -> Result<()> {
        let tried = || tables.iter().flat_map(|table| &table.tried);
        let is_met = |condition: &&Condition| tried().any(|(other, met, _)| other == *condition && *met);
        let mut conditions: Vec<&Condition> = Vec::new();
        tried().for_each(|(it, ..)| conditions.extend((!conditions.contains(&it)).then_some(it)));
        let joint = if conditions.iter().all(is_met) {
            conditions.retain(|_| tables.iter().all(|table| !table.wanted.contains(&true)));
            " and "
        } else {
            conditions.retain(|condition| !is_met(condition));
            " or "
        };
        if conditions.is_empty() {
            findings.extend(tables.iter().flat_map(|table| table.left_out.iter().cloned()));
            return Ok(());
        }
        let asked: Vec<String> = conditions.iter().map(|it| format!("{} = {:?}", it.column, it.value)).collect();
        conditions.dedup_by_key(|condition| &condition.column);
        let held = |condition: &&Condition| {
            let values = tried().filter(|(other, ..)| other == *condition).flat_map(|(.., held)| held);
            let values: BTreeSet<&String> = values.filter(|value| !value.is_empty()).collect();
            let listed = if values.is_empty() { "nothing".into() } else { some_of(&values) };
            let items = values.into_iter().cloned().collect();
            let places = Places { items, ..Places::in_column(Some(file), &condition.column) };
            (format!("column {:?} holds {listed}", condition.column), places)
        };
        let (held, places): (Vec<String>, Vec<Places>) = conditions.iter().map(held).unzip();
        let text = format!("no {noun} has {}; {}", asked.join(joint), held.join(", and "));
        Err(Code::NoMatch.case(text).about(file).at(places).counting(asked.len()).into_error())
    }
}

/// Whether each row of a single table meets the conditions, as some must.
pub(crate) fn wanted(
    table: &Table,
    conditions: &[Condition],
    noun: &str,
    findings: &mut Findings,
) -> Result<Vec<bool>> {
    let mut sifting = [Sifting::of(table, conditions, noun)?];
    Sifting::check(&sifting, &table.origin.file, noun, findings)?;
    Ok(std::mem::take(&mut sifting[0].wanted))
}

/// As [`wanted`], as a list of rows.
pub(crate) fn rows_where(
    table: &Table,
    conditions: &[Condition],
    noun: &str,
    findings: &mut Findings,
) -> Result<Vec<usize>> {
    Ok(wanted(table, conditions, noun, findings)?.into_iter().zip(0..).filter(|it| it.0).map(|it| it.1).collect())
}
