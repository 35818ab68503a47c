//! What a run found, as JSON for programs and as a short table for people.

use std::path::PathBuf;

use serde_json::{Map, Value};

use super::text_table::{self, heading, shown};
use crate::cli::console::one_line;
use crate::report::TextTable;
use crate::study::Plane;

/// One entry of a table. Keys are JSON keys; NaN and `None` are null.
#[derive(Clone, Debug, Default)]
pub(in crate::cli) struct Row {
    cells: Map<String, Value>,
    /// The keys that only JSON has.
    details: Vec<String>,
}

impl Row {
    pub fn new() -> Self {
        Self::default()
    }

    /// People see a key that ends in `_share` as a percentage.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.cells.insert(key.into(), value.into());
        self
    }

    /// As [`Row::with`], but left out of the table for people.
    pub fn detail(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.details.push(key.into());
        self.with(key, value)
    }

    fn visible(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.cells.iter().filter(|(key, value)| !value.is_null() && !self.details.contains(key))
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::cli) struct Summary {
    /// The working CRS and the units, as people see them.
    setting: Vec<(String, String)>,
    facts: Row,
    results: Vec<Row>,
    tables: Vec<(String, Vec<Row>)>,
    notes: Vec<String>,
}

impl Summary {
    /// A summary that names the working CRS, and says how the inputs were brought into it.
    pub fn of(plane: &Plane) -> Self {
        let units = if plane.is_local() { "the grid's own" } else { "metres and square metres" };
        Self {
            setting: vec![("Working CRS".into(), plane.description()), ("Units".into(), units.into())],
            facts: Row::new().detail("work_crs", plane.label()),
            notes: plane.notes(),
            ..Self::default()
        }
    }

    /// Adds something that holds for the whole run.
    pub fn fact(&mut self, key: &str, value: impl Into<Value>) {
        self.facts.cells.insert(key.into(), value.into());
    }

    /// Adds a sentence under the table.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Adds an entry to `results`.
    pub fn push(&mut self, row: Row) {
        self.results.push(row);
    }

    /// Adds a further table beside `results`.
    pub fn table(&mut self, key: &str, rows: Vec<Row>) {
        self.tables.push((key.into(), rows));
    }

    pub fn to_json(&self, warnings: &[String], written: &[PathBuf]) -> Value {
        let list = |rows: &[Row]| rows.iter().map(|row| Value::Object(row.cells.clone())).collect::<Value>();
        let mut object = self.facts.cells.clone();
        object.insert("warnings".into(), warnings.into());
        object.insert("notes".into(), self.notes.clone().into());
        object.insert("outputs".into(), written.iter().map(|path| path.to_string_lossy()).collect());
        object.insert("results".into(), list(&self.results));
        object.extend(self.tables.iter().map(|(key, rows)| (key.clone(), list(rows))));
        Value::Object(object)
    }

    fn shown_facts(&self) -> impl Iterator<Item = (String, String)> {
        self.facts.visible().map(|(key, value)| (heading(key), shown(key, value)))
    }

    pub fn to_text(&self, written: &[PathBuf]) -> String {
        let facts: Vec<(String, String)> = self.setting.iter().cloned().chain(self.shown_facts()).collect();
        let mut blocks = vec![text_table::pairs(&facts), text_table::render(&self.results_table())];
        for (key, rows) in self.tables.iter().filter(|(_, rows)| !rows.is_empty()) {
            blocks.push(format!("{}\n{}", heading(key), text_table::render(&tabulate(rows))));
        }
        let files = written.iter().map(|path| format!("Wrote {}", path.display()));
        blocks.push(self.notes.iter().cloned().chain(files).map(|line| one_line(&line) + "\n").collect());
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n")
    }

    pub fn results_table(&self) -> TextTable {
        tabulate(&self.results)
    }

    /// The facts and notes, for a report.
    pub fn sentences(&self) -> Vec<String> {
        let facts = self.setting.iter().skip(1).cloned().chain(self.shown_facts());
        facts.map(|(label, text)| format!("{label}: {text}.")).chain(self.notes.iter().cloned()).collect()
    }
}

/// A key that is null in every row has no column.
fn tabulate(rows: &[Row]) -> TextTable {
    let mut keys: Vec<&String> = Vec::new();
    for key in rows.iter().flat_map(|row| row.cells.keys()) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys.retain(|&key| rows.iter().any(|row| row.visible().any(|(visible, _)| visible == key)));
    let cells = |row: &Row| keys.iter().map(|&key| shown(key, row.cells.get(key).unwrap_or(&Value::Null))).collect();
    TextTable { headings: keys.iter().map(|key| heading(key)).collect(), rows: rows.iter().map(cells).collect() }
}
