//! A finished run, which Python's `Result` keeps and asks for tables, files and pictures.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::frames::ResultFrame;
use super::worker::Worker;
use crate::cli::embedded::Called;
use crate::cli::{findings_json, to_json, to_text};
use crate::declare::Choice;
use crate::error::{Error, Result};
use crate::finding::{Severity, Spelling};
use crate::jobs::shared::{Form, findings_table};
use crate::jobs::{Layer, Product, WriteOptions};
use crate::report::figures::tabulate;
use crate::report::thumbnail;

#[pyclass(frozen, module = "thiessen._native")]
pub(super) struct Outcome {
    called: Arc<Called>,
    worker: Worker,
}

pub(super) fn product_named(name: &str) -> Result<Product> {
    let found = Product::ALL.iter().find(|product| product.2.contains(&name));
    found.map(|product| product.0).ok_or_else(|| Error::usage(format!("there is no table {name:?}")))
}

impl Outcome {
    pub fn new(called: Called, worker: Worker) -> Self {
        Self { called: Arc::new(called), worker }
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Called, Spelling<'_>) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let called = self.called.clone();
        self.worker.run(py, None, move |spelling, _| work(&called, spelling))
    }
}

#[pymethods]
impl Outcome {
    /// What the command prints as JSON.
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |Called { done, .. }, spelling| {
            Ok(to_json(&done.outcome.summary(), &done.findings, &done.written, spelling).to_string())
        })
    }

    /// What the command prints for people.
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |Called { done, .. }, spelling| {
            Ok(to_text(done.outcome.digest(), done.findings.lines(Severity::Note, spelling), &done.written))
        })
    }

    /// The answer's sentences, and the table of results with its headings first.
    fn digest(&self, py: Python<'_>) -> PyResult<(Vec<String>, Vec<Vec<String>>)> {
        self.ask(py, |called, _| {
            let digest = called.done.outcome.digest();
            let table = tabulate(&digest.summary.results, &digest.terms);
            Ok((digest.answer, [vec![table.headings], table.rows].concat()))
        })
    }

    /// A small map, as a PNG.
    fn thumbnail(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.ask(py, |called, _| thumbnail(&called.done.outcome.map()))
    }

    /// A product, and as JSON all the findings with those of making it.
    fn frame(&self, py: Python<'_>, product: String) -> PyResult<(ResultFrame, String)> {
        self.ask(py, move |Called { done, .. }, spelling| {
            let mut findings = done.findings.clone();
            let (layer, form) = match product_named(&product)? {
                Product::Findings => {
                    (Layer { table: findings_table::table(&findings, spelling), ..Layer::default() }, Form::Table)
                }
                product => done.outcome.layer(product, &mut findings)?,
            };
            let frame = ResultFrame::of(&layer, done.outcome.samples(), form == Form::Layer);
            Ok((frame, findings_json(&findings, spelling).to_string()))
        })
    }

    /// Writes a product, or with none the report. Gives the findings, as `frame` does.
    fn write(
        &self,
        py: Python<'_>,
        product: Option<String>,
        path: PathBuf,
        output_layer: Option<String>,
        overwrite: bool,
        title: Option<String>,
    ) -> PyResult<String> {
        self.ask(py, move |called, spelling| {
            let file = (product.as_deref().map(product_named).transpose()?, path);
            let findings = called.write(file, WriteOptions { output_layer, overwrite, title }, spelling)?;
            Ok(findings_json(&findings, spelling).to_string())
        })
    }
}
