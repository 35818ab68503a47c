//! A summary's figures as people read them, on a page or in a terminal.

mod glossary;
mod headings;
mod terms;

use serde_json::Value;

pub(super) use glossary::definition;
pub(crate) use headings::capitalised;
pub(super) use headings::test_name;
pub(crate) use terms::Terms;
pub(super) use terms::{amount, bulk, figure, labelled};

use super::TextTable;
use super::text::{coordinate, count, percent};
use crate::jobs::shared::{Row, Summary};
use crate::wording::one_line;
use headings::{Quantity, meaning};

/// An outcome as people are told it.
#[derive(Default)]
pub(crate) struct Digest {
    /// The result in two or three sentences.
    pub answer: Vec<String>,
    pub summary: Summary,
    pub terms: Terms,
}

/// One key of a table, with the unit that suits all its figures.
struct Column<'a> {
    key: &'a str,
    heading: String,
    quantity: Quantity,
    unit_size: f64,
}

impl<'a> Column<'a> {
    fn new(key: &'a str, keys: &[&str], rows: &[Row], terms: &Terms) -> Self {
        let (heading, quantity) = meaning(key, &|other| keys.contains(&other), terms);
        let largest = rows.iter().filter_map(|row| row.cells.get(key)?.as_f64()).map(f64::abs).fold(0.0, f64::max);
        let sized = |(unit, size)| (Some(unit), size);
        let (unit, unit_size) = match quantity {
            Quantity::Area => sized(terms.area_unit(largest)),
            Quantity::Length => sized(terms.length_unit(largest)),
            Quantity::Volume => (Some(terms.volume_unit()), 1.0),
            Quantity::Depth => (Some(terms.depth_unit), 1.0),
            Quantity::Value => (terms.unit(), 1.0),
            _ => (None, 1.0),
        };
        Self { key, heading: labelled(&heading, unit), quantity, unit_size }
    }

    fn shown(&self, value: &Value, terms: &Terms) -> String {
        match (value, value.as_f64(), self.quantity) {
            (Value::Null, ..) => "–".into(),
            (Value::String(name), ..) if self.key == "weights" && name == "naive" => "equal".into(),
            (Value::String(name), ..) if ["characteristic", "statistic"].contains(&self.key) => test_name(name),
            // No heading can give the units of values that have different ones.
            (Value::String(name), ..) if self.key == "value" && terms.unit().is_none() => {
                labelled(&one_line(name), terms.unit_of(name))
            }
            (Value::String(text), ..) => one_line(text),
            (Value::Bool(flag), ..) => if *flag { "yes" } else { "no" }.into(),
            (Value::Array(items), ..) => {
                items.iter().map(|item| self.shown(item, terms)).collect::<Vec<_>>().join(", ")
            }
            (_, Some(real), Quantity::Verbatim) if value.is_f64() => coordinate(real),
            (_, _, Quantity::Verbatim) | (_, None, _) => value.to_string(),
            (_, Some(share), Quantity::Share) => percent(share, 3),
            (_, Some(size), Quantity::Area | Quantity::Volume | Quantity::Mass) => bulk(size / self.unit_size),
            (_, Some(real), _) => value.as_u64().map_or_else(|| figure(real / self.unit_size), |it| count(it as usize)),
        }
    }
}

/// What holds for the whole run, as labels and texts. The first is the working CRS.
pub(crate) fn facts(summary: &Summary, terms: &Terms) -> Vec<(String, String)> {
    let table = tabulate(std::slice::from_ref(&summary.facts), terms);
    let working = summary.working_crs.clone().map(|name| ("Working CRS".into(), name));
    working.into_iter().chain(table.headings.into_iter().zip(table.rows.concat())).collect()
}

/// A key that is null in every row has no column.
pub(crate) fn tabulate(rows: &[Row], terms: &Terms) -> TextTable {
    tabulate_some(rows, terms, &[])
}

/// The names of the rows and these keys, or all if none is given. It has no rows if it would have names alone.
pub(super) fn tabulate_some(rows: &[Row], terms: &Terms, wanted: &[&str]) -> TextTable {
    let mut keys: Vec<&str> = Vec::new();
    for key in rows.iter().flat_map(|row| row.cells.keys()) {
        if !keys.contains(&key.as_str()) {
            keys.push(key);
        }
    }
    keys.retain(|&key| rows.iter().any(|row| row.visible().any(|(visible, _)| visible == key)));
    let mut columns: Vec<Column> = keys.iter().map(|key| Column::new(key, &keys, rows, terms)).collect();
    columns.retain(|it| wanted.is_empty() || it.quantity == Quantity::Name || wanted.contains(&it.key));
    let names = columns.iter().take_while(|column| column.quantity == Quantity::Name).count();
    if names == columns.len() {
        return TextTable::default();
    }
    let cell = |row: &Row, column: &Column| column.shown(row.cells.get(column.key).unwrap_or(&Value::Null), terms);
    let rows = rows.iter().map(|row| columns.iter().map(|column| cell(row, column)).collect()).collect();
    TextTable { headings: columns.into_iter().map(|column| column.heading).collect(), rows, names }
}
