//! An outcome as rows of named figures, which each door shows in its own way.

use serde::Serialize;
use serde_json::{Map, Value};

use super::{ClassSummary, Job};
use crate::tessellation::Checks;

/// One entry of a table. Keys are JSON keys; NaN and `None` are null.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub cells: Map<String, Value>,
    /// The keys that only JSON has.
    details: Vec<String>,
}

impl Row {
    pub fn new() -> Self {
        Self::default()
    }

    /// `report::figures` has what people call each key, and its unit.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.cells.insert(key.into(), value.into());
        self
    }

    /// As [`Row::with`], but left out of the table for people.
    pub fn detail(self, key: &str, value: impl Into<Value>) -> Self {
        self.with(key, value).shown_if(key, false)
    }

    /// Adds the fields of a typed result. A key that is already there keeps its place.
    pub fn and(mut self, result: &impl Serialize) -> Self {
        if let Ok(Value::Object(fields)) = serde_json::to_value(result) {
            self.cells.extend(fields);
        }
        self
    }

    /// Leaves a key out of the table for people, unless it is of interest.
    pub fn shown_if(mut self, key: &str, is_shown: bool) -> Self {
        self.details.extend((!is_shown).then(|| key.into()));
        self
    }

    pub fn visible(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.cells.iter().filter(|(key, value)| !value.is_null() && !self.details.contains(key))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// As people see it.
    pub working_crs: Option<String>,
    pub facts: Row,
    pub results: Vec<Row>,
    pub tables: Vec<(String, Vec<Row>)>,
}

impl Job {
    /// A summary that names the working CRS.
    pub fn summary(&self, results: impl IntoIterator<Item = Row>) -> Summary {
        let plane = &self.study.plane;
        Summary {
            working_crs: Some(plane.description()),
            facts: Row::new().detail("work_crs", plane.label()),
            results: results.into_iter().collect(),
            tables: Vec::new(),
        }
    }
}

impl Summary {
    /// Adds something that holds for the whole run.
    pub fn fact(&mut self, key: &str, value: impl Into<Value>) {
        self.facts.cells.insert(key.into(), value.into());
    }

    /// As [`Summary::fact`], for what people are told in a note.
    pub fn detail(&mut self, key: &str, value: impl Into<Value>) {
        self.facts = std::mem::take(&mut self.facts).detail(key, value);
    }

    /// Says how many polygons were clipped a second time, if any were.
    pub fn checked<'a>(&mut self, checks: impl Iterator<Item = &'a Checks>) {
        let count: usize = checks.map(|checks| checks.clipped_twice).sum();
        self.fact("cut_polygons_checked", (count > 0).then_some(count));
    }

    /// Adds the table of classes, if there are any.
    pub fn classes(&mut self, classes: &[ClassSummary]) {
        let has_values = classes.iter().any(|it| it.value != classes[0].value);
        let row = |class: &ClassSummary| {
            Row::new().and(class).shown_if("value", has_values).shown_if("metal", class.metal_tonnes.is_none())
        };
        self.tables.extend((!classes.is_empty()).then(|| ("classes".into(), classes.iter().map(row).collect())));
    }

    /// Adds a further table beside `results`.
    pub fn table(&mut self, key: &str, rows: Vec<Row>) {
        self.tables.push((key.into(), rows));
    }
}
