//! What pandas records of a frame beyond Parquet's own types: its index, its time zones and its periods.

use parquet::schema::types::ColumnDescriptor;
use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::leaves::Leaves;
use super::times::clock_of;
use crate::formats::read::clock::{Clock, Zone};
use crate::layer::{Column, Values};

pub(super) struct Pandas {
    index: Vec<Json>,
    columns: FxHashMap<String, Json>,
}

impl Pandas {
    pub fn of(leaves: &Leaves) -> Self {
        let all: Json = leaves.metadata("pandas").and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let members = |key: &str| all[key].as_array().cloned().unwrap_or_default();
        let named = |column: Json| Some((column["field_name"].as_str()?.to_owned(), column));
        Self { index: members("index_columns"), columns: members("columns").into_iter().filter_map(named).collect() }
    }

    pub fn is_index(&self, name: &str) -> bool {
        self.index.iter().any(|part| part == name)
    }

    /// An index of evenly spaced numbers is stored in no column. Without a name it only numbers the rows.
    pub fn range_index(&self, rows: usize) -> Option<Column> {
        let range = self.index.first().filter(|index| index["kind"] == "range")?;
        let (start, stop, step) = (range["start"].as_i64()?, range["stop"].as_i64()?, range["step"].as_i64()?);
        let number = |row: usize| step.checked_mul(row as i64)?.checked_add(start);
        // The metadata outlives a filter on the rows.
        let fits = number(rows)?.abs_diff(stop) < step.unsigned_abs();
        Some(Column::new(range["name"].as_str().filter(|_| fits)?, Values::Integer((0..rows).map(number).collect())))
    }

    pub fn clock(&self, leaf: &ColumnDescriptor) -> Option<Clock> {
        match self.columns.get(leaf.name()) {
            Some(column) if column["numpy_type"] == "period[D]" => Some(Clock::Date),
            column => clock_of(leaf, column.and_then(|it| Zone::parse(it["metadata"]["timezone"].as_str()?))),
        }
    }
}
