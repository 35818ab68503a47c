//! Choosing rows by the codes in their columns.

use std::collections::BTreeSet;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::finding::{Code, Findings, Places, say};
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
}

fn bare(code: &str) -> String {
    code.trim_matches(|letter: char| !letter.is_alphanumeric()).to_lowercase()
}

impl Sifting {
    /// `noun` is what a row is. [`Sifting::check`] has to follow.
    pub fn of(table: &Table, conditions: &[Condition], noun: &str, findings: &mut Findings) -> Result<Self> {
        let mut lacks = Lacks::default();
        let columns = lacks.require(table, conditions.iter().map(|condition| &condition.column))?;
        lacks.check()?;
        let (mut wanted, mut tried) = (vec![true; table.rows()], Vec::new());
        for &column in &columns.iter().copied().collect::<BTreeSet<_>>() {
            let cells: Vec<_> = (0..table.rows()).map(|row| table.text(column, row)).collect();
            let held: BTreeSet<&str> = cells.iter().map(AsRef::as_ref).collect();
            let (mut matching, mut alike) = (BTreeSet::new(), BTreeSet::new());
            for (condition, _) in conditions.iter().zip(&columns).filter(|(_, other)| **other == column) {
                let found = matches(&held, &condition.value);
                tried.push((condition.clone(), !found.is_empty(), held.iter().map(|&it| it.into()).collect()));
                matching.extend(found);
                let code = bare(&condition.value);
                alike.extend(held.iter().copied().filter(|cell| bare(cell) == code));
            }
            wanted.iter_mut().zip(&cells).for_each(|(wanted, cell)| *wanted &= matching.contains(cell.as_ref()));
            let alike: Vec<&&str> = alike.difference(&matching).collect();
            if !alike.is_empty() {
                let codes = some_of(alike.iter().map(|code| format!("{code:?}")));
                let case =
                    Code::SimilarCodes.case(say!("left out the similar code {codes}; another `where` takes it in"));
                findings.add(case.file(&table.origin.file).column(&table.columns[column].name).items(alike));
            }
        }
        let others: Vec<usize> = (0..wanted.len()).filter(|&row| !wanted[row]).collect();
        if !others.is_empty() && others.len() < wanted.len() {
            let case =
                Code::Filtered.case(say!("`where` leaves out {} of {}", others.len(), counted(wanted.len(), noun)));
            findings.add(case.at([table.origin.places(None, &others)]).file(&table.origin.file));
        }
        Ok(Self { wanted, tried })
    }

    /// [`Sifting::check`] for a single table. Gives whether each row is wanted.
    pub fn checked(self, table: &Table, noun: &str) -> Result<Vec<bool>> {
        Self::check(std::slice::from_ref(&self), &table.origin.file, noun).map(|()| self.wanted)
    }

    /// Fails if no row of any of the tables meets some condition, or none meets them all.
    pub fn check(tables: &[Self], file: &str, noun: &str) -> Result<()> {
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

/// Codes such as "Co" and "CO", or "01" and "1", may differ, so a looser match is only a last resort.
fn matches<'a>(held: &BTreeSet<&'a str>, code: &str) -> Vec<&'a str> {
    let number = code.parse::<f64>().ok();
    let is_like = |cell: &&str| cell.eq_ignore_ascii_case(code) || (number.is_some() && cell.parse().ok() == number);
    held.get(code).map_or_else(|| held.iter().copied().filter(is_like).collect(), |&exact| vec![exact])
}

/// The rows of a single table that meet the conditions, of which there must be some.
pub(crate) fn rows_where(
    table: &Table,
    conditions: &[Condition],
    noun: &str,
    findings: &mut Findings,
) -> Result<Vec<usize>> {
    let wanted = Sifting::of(table, conditions, noun, findings)?.checked(table, noun)?;
    Ok((0..wanted.len()).filter(|&row| wanted[row]).collect())
}
