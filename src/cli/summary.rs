//! What a run found, as JSON for programs and as a short table for people.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::text_table;
use crate::finding::{Finding, Findings, Place, Severity, Spelling};
use crate::jobs::shared::{Row, Summary};
use crate::report::figures::{Digest, capitalised, facts, tabulate};
use crate::wording::one_line;

/// The JSON gives this many places of each finding, and `--findings` all of them.
const MOST_PLACES: usize = 10;

pub(crate) fn to_json(summary: &Summary, findings: &Findings, written: &[PathBuf], spelling: Spelling<'_>) -> Value {
    let list = |rows: &[Row]| rows.iter().map(|row| Value::Object(row.cells.clone())).collect::<Value>();
    let mut object = summary.facts.cells.clone();
    object.insert("warnings".into(), findings.lines(Severity::Warning, spelling).into());
    object.insert("notes".into(), findings.lines(Severity::Note, spelling).into());
    object.insert("findings".into(), findings_json(findings, spelling));
    object.insert("outputs".into(), written.iter().map(|path| path.to_string_lossy()).collect());
    object.insert("results".into(), list(&summary.results));
    object.extend(summary.tables.iter().map(|(key, rows)| (key.clone(), list(rows))));
    Value::Object(object)
}

pub(crate) fn findings_json(findings: &Findings, spelling: Spelling<'_>) -> Value {
    findings.as_slice().iter().map(|it| finding(it, spelling)).collect()
}

fn finding(finding: &Finding, spelling: Spelling<'_>) -> Value {
    // A file or a column applies to the whole finding only if all its places have it.
    let first = finding.places().next().unwrap_or_default();
    let file = first.file.filter(|_| finding.places().all(|place| place.file == first.file));
    let column = first.column.filter(|_| finding.places().all(|place| place.column == first.column));
    without_nulls(json!({
        "code": finding.code,
        "severity": finding.severity.to_string(),
        "message": finding.spelled(spelling),
        "count": finding.count,
        "file": file,
        "line": file.and(first.line),
        "column": column,
        "option": finding.setting.map(|name| spelling(name, None)),
        "places": finding.places().take(MOST_PLACES).map(place).collect::<Value>(),
    }))
}

fn place(Place { file, line, feature, column, zone, item, location, detail }: Place<'_>) -> Value {
    let (x, y) = location.map(|at| at.x_y()).unzip();
    without_nulls(json!({
        "file": file, "line": line, "feature": feature, "column": column, "zone": zone, "item": item, "x": x, "y": y,
        "detail": detail,
    }))
}

fn without_nulls(mut object: Value) -> Value {
    object.as_object_mut().unwrap_or(&mut Map::new()).retain(|_, value| !value.is_null());
    object
}

pub(crate) fn to_text(Digest { answer, summary, terms }: Digest, notes: Vec<String>, written: &[PathBuf]) -> String {
    let answer = answer.iter().map(|sentence| one_line(sentence) + "\n").collect();
    let table = |rows: &[Row]| text_table::render(&tabulate(rows, &terms));
    let mut blocks = vec![answer, text_table::pairs(&facts(&summary, &terms)), table(&summary.results)];
    for (key, table) in summary.tables.iter().map(|(key, rows)| (key, table(rows))) {
        let title = if key == "by_code" { "By domain".into() } else { capitalised(key) };
        blocks.extend((!table.is_empty()).then(|| format!("{title}\n{table}")));
    }
    let first_times = written.iter().enumerate().filter(|(index, path)| !written[..*index].contains(path));
    let files = first_times.map(|(_, path)| format!("Wrote {}", path.display()));
    blocks.push(notes.into_iter().chain(files).map(|line| one_line(&line) + "\n").collect());
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}
