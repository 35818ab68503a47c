//! The rows of each hole.

use rustc_hash::FxHashMap;

use crate::finding::{Case, Code, Findings};
use crate::layer::Table;
use crate::wording::{counted, some_of};

/// A table's rows by hole.
#[derive(Default)]
pub(crate) struct Holes {
    /// As first met.
    pub names: Vec<String>,
    rows: FxHashMap<String, Vec<usize>>,
}

impl Holes {
    pub(super) fn of(table: &Table, column: usize, findings: &mut Findings) -> Self {
        let mut holes = Self::default();
        for row in 0..table.rows() {
            let rows = holes.rows.entry(table.text(column, row).into()).or_insert_with_key(|name| {
                holes.names.push(name.clone());
                Vec::new()
            });
            rows.push(row);
        }
        holes.names.retain(|name| !name.is_empty());
        findings.extend(unusable_rows(table, &holes.rows.remove("").unwrap_or_default(), "that name no hole"));
        holes
    }

    pub fn rows(&self, name: &str) -> &[usize] {
        self.rows.get(name).map_or(&[], Vec::as_slice)
    }

    /// The holes that the other table lacks.
    pub fn missing_from<'a>(&'a self, other: &Self) -> Vec<&'a str> {
        self.names.iter().map(String::as_str).filter(|name| other.rows(name).is_empty()).collect()
    }
}

pub(super) fn unusable_rows(table: &Table, rows: &[usize], why: &str) -> Option<Case> {
    let places = table.origin.places(None, rows);
    let (noun, numbers) = if places.lines.is_empty() { ("feature", &places.features) } else { ("line", &places.lines) };
    let text = format!("left out {} {why}, at {noun} {}", counted(rows.len(), "row"), some_of(numbers));
    (!rows.is_empty()).then(|| Code::UnusableRows.case(text).at([places]).file(&table.origin.file))
}
