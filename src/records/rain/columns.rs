//! Which column of a table holds the readings, and which names their gauges.

use super::amounts::has_amounts;
use super::layout::Reader;
use super::sheet::Sheet;
use super::{GAUGE_COLUMNS, ReadingKind};
use crate::error::{Error, Result};
use crate::finding::say;
use crate::formats::read::{bare, is_coordinate, usual_column};
use crate::layer::{Table, Values};
use crate::wording::some_of;

/// Best first.
const AMOUNT_COLUMNS: [&str; 17] = [
    "totalprecip",
    "totalprecipmm",
    "precipitation",
    "precipitationmm",
    "precip",
    "precipmm",
    "prcp",
    "rainfall",
    "rainfallmm",
    "rain",
    "rainmm",
    "rr",
    "niederschlag",
    "value",
    "amount",
    "depth",
    "mm",
];
/// Parts of other names for rain, in several languages.
const RAIN_WORDS: [&str; 12] = [
    "rain",
    "precip",
    "prcp",
    "chuva",
    "lluvia",
    "pluie",
    "pioggia",
    "neerslag",
    "niederschlag",
    "nederb",
    "hujan",
    "opad",
];
/// Rows looked at to tell which column names the gauges.
const GLANCE: usize = 2_000;

impl Reader<'_> {
    pub fn amount_column(&self, table: &Table, columns: &[usize], chosen: &mut Option<String>) -> Result<usize> {
        if let [only] = columns {
            return Ok(*only);
        }
        let labels = self.label_columns(table);
        let counts = self.options.records.accumulated.as_ref().and_then(|name| table.find(name));
        let could_be = |&column: &usize| {
            let own = &table.columns[column];
            let is_place = self.network.is_from_readings && is_coordinate(&own.name);
            own.name != "#"
                && !labels.contains(&column)
                && Some(column) != counts
                && !is_place
                && has_amounts(&own.values, self.options)
        };
        let numeric: Vec<usize> = columns.iter().copied().filter(could_be).collect();
        let usual =
            AMOUNT_COLUMNS.iter().filter_map(|&name| usual_column(table, &[name])).find(|it| columns.contains(it));
        let is_rain =
            |&column: &usize| RAIN_WORDS.iter().any(|word| bare(&table.columns[column].name).starts_with(word));
        let only = |columns: &[usize]| if let [only] = columns { Some(*only) } else { None };
        let rainy: Vec<usize> = numeric.iter().copied().filter(is_rain).collect();
        let column = usual.or(only(&numeric)).or(only(&rainy)).ok_or_else(|| {
            Error::input("it is not clear which column holds the readings")
                .at(&table.origin.file)
                .advice(say!("name it with `value`; {}", table.listing()))
        })?;
        *chosen = numeric.iter().any(|&other| other != column).then(|| table.columns[column].name.clone());
        Ok(column)
    }

    /// The columns whose names say that they identify gauges, best first.
    fn label_columns(&self, table: &Table) -> Vec<usize> {
        let usual = GAUGE_COLUMNS.iter().filter_map(|&name| usual_column(table, &[name]));
        usual.chain(table.find(self.id_column)).collect()
    }

    /// Whether the first rows name gauges under a heading such as "station", as in a table with a column per month.
    pub fn has_gauge_labels(&self, table: &Table) -> bool {
        let names_gauges = |&column: &usize| {
            let cells: Vec<_> = (0..table.rows().min(GLANCE)).map(|row| table.text(column, row)).collect();
            // A row number is no label, though it may start as the ids do.
            !cells.is_empty() && !Self::is_row_number(table, column) && cells.iter().all(|cell| self.gauges.knows(cell))
        };
        self.label_columns(table).iter().filter(|&&it| !self.gauges.knows(&table.columns[it].name)).any(names_gauges)
    }

    /// The column in which most cells name a gauge.
    pub fn gauge_column(&self, sheet: &Sheet, columns: &[usize]) -> Result<Option<usize>> {
        let table = &sheet.table;
        if let Some(name) = &self.options.records.series_id {
            return table.require(name).map(Some);
        }
        let published = sheet.gauge_column();
        if published.is_some_and(|it| (0..table.rows()).any(|row| self.gauges.knows_in_any_form(&table.text(it, row))))
        {
            return Ok(published);
        }
        // Readings in whole numbers may look like ids, so the last column has to be named as one.
        let could_be = |column: &usize| match table.columns[*column].values {
            Values::Text(_) => true,
            Values::Integer(_) => columns.len() == 2 && *column == columns[0],
            _ => false,
        };
        let labels = self.label_columns(table);
        let candidates = labels.iter().copied().chain(columns.iter().copied().filter(could_be));
        let matches = |column: usize| {
            let rows = (0..table.rows()).step_by(1 + table.rows() / GLANCE * 2);
            let is_label = labels.contains(&column);
            let names_gauge = |cell: &str| self.gauges.knows(cell) || (is_label && self.gauges.knows_in_any_form(cell));
            rows.filter(|&row| names_gauge(&table.text(column, row))).count()
        };
        let scored = candidates
            .filter(|_| columns.len() > 1 || self.options.records.readings == Some(ReadingKind::Tips))
            .map(|column| (column, matches(column)));
        Ok(scored.filter(|&(_, score)| score > 0).min_by_key(|&(_, score)| std::cmp::Reverse(score)).map(|it| it.0))
    }

    pub fn no_gauges(&self, table: &Table) -> Error {
        let ids = some_of(self.gauges.ids);
        Error::input(format!("no heading or column names any of the gauges, whose {:?} is {ids}", self.id_column))
            .at(&table.origin.file)
            .advice(say!("choose the gauges' ids with `id`, or this table's with `series_id`; {}", table.listing()))
    }

    pub fn is_row_number(table: &Table, column: usize) -> bool {
        table.rows() > 2 && (0..table.rows().min(GLANCE)).all(|row| table.text(column, row).parse() == Ok(row + 1))
    }
}
