//! A summary's figures as people read them, on a page or in a terminal.

use serde_json::Value;

use super::TextTable;
use crate::jobs::shared::{Row, Summary};
use crate::wording::{one_line, six_digits};

/// "Naive mean" for `naive_mean`.
pub(crate) fn heading(key: &str) -> String {
    let words = key.replace('_', " ").replace("crs", "CRS");
    if ["mae", "rmse"].contains(&key) {
        return key.to_uppercase();
    }
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn shown(key: &str, value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::Null, _) => "-".into(),
        (Value::String(text), _) => one_line(text),
        (Value::Bool(flag), _) => if *flag { "yes" } else { "no" }.into(),
        (Value::Array(items), _) => items.iter().map(|item| shown(key, item)).collect::<Vec<_>>().join(", "),
        (_, Some(share)) if key.ends_with("_share") => format!("{:.1}%", 100.0 * share),
        (_, Some(real)) if value.is_f64() => six_digits(real),
        _ => value.to_string(),
    }
}

/// What holds for the whole run, as labels and texts. The first is the working CRS.
pub(crate) fn facts(summary: &Summary) -> Vec<(String, String)> {
    let facts = summary.facts.visible().map(|(key, value)| (heading(key), shown(key, value)));
    summary.setting.iter().cloned().chain(facts).collect()
}

/// A key that is null in every row has no column.
pub(crate) fn tabulate(rows: &[Row]) -> TextTable {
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
