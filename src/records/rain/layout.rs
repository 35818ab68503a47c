//! One table of readings: a column per gauge, a row per reading, or one gauge's own.

use rustc_hash::FxHashMap;

use super::amounts::{Tally, amounts, has_amounts, refuse_mixed_kinds};
use super::gauges::Gauges;
use super::time_columns::TimeColumns;
use super::{DateFormat, Network, Options, Readings, Source};
use crate::error::{Error, Result};
use crate::finding::{Findings, say};
use crate::formats::read::{Sifting, usual_column};
use crate::layer::{Table, Values};
use crate::wording::some_of;

const GAUGE_COLUMNS: [&str; 14] = [
    "station",
    "gauge",
    "gage",
    "site",
    "stationid",
    "gaugeid",
    "gageid",
    "siteid",
    "stationsid",
    "stationno",
    "stationnumber",
    "stn",
    "code",
    "id",
];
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
/// Rows looked at to tell which column names the gauges.
const GLANCE: usize = 2_000;

/// What the name of a file says about whose readings it holds.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    /// It lies in a folder of files named after their gauges.
    Certain(usize),
    /// Its name counts only if its contents name no gauge.
    Perhaps(Option<usize>),
}

pub(super) struct Reader<'a> {
    pub options: &'a Options<'a>,
    pub format: DateFormat,
    pub network: Network<'a>,
    pub gauges: &'a Gauges<'a>,
    /// The name of the gauges' own id column.
    pub id_column: &'a str,
}

/// A table's readings, and what became of the rest of it.
pub(super) struct Contents {
    pub source: Source,
    pub sifting: Sifting,
    /// The names under which it has readings that belong to no gauge.
    pub strangers: Vec<String>,
    /// The column that was taken for the readings from among several.
    pub chosen: Option<String>,
    pub tally: Tally,
}

impl Reader<'_> {
    /// Finds the readings in the columns that give no time.
    pub fn read_layout(
        &self,
        mut table: Table,
        times: &TimeColumns,
        owner: Owner,
        contents: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let covered = times.covers(&table);
        let others: Vec<usize> = (0..table.columns.len()).filter(|column| !covered.contains(column)).collect();
        let is_wide = self.options.records.series_id.is_none()
            && others.iter().any(|&it| self.gauges.knows(&table.columns[it].name));
        match owner {
            Owner::Perhaps(_) if is_wide && self.has_gauge_labels(&table) => {
                return Err(Error::input("both its headings and one of its columns name gauges")
                    .at(&table.origin.file)
                    .advice(say!("give it a column for each gauge, or a row for each reading and `series_id`")));
            }
            Owner::Certain(gauge) => self.read_own(&mut table, &others, gauge, contents, findings)?,
            _ if is_wide => self.read_wide(&mut table, &others, contents, findings)?,
            Owner::Perhaps(named) => match (self.gauge_column(&table, &others)?, named) {
                (Some(column), _) => self.read_long(&mut table, &others, column, contents, findings)?,
                (None, Some(gauge)) => self.read_own(&mut table, &others, gauge, contents, findings)?,
                (None, None) => return Err(self.no_gauges(&table)),
            },
        }
        Ok(())
    }

    fn read_wide(
        &self,
        table: &mut Table,
        columns: &[usize],
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let names: Vec<&str> = columns.iter().map(|&column| table.columns[column].name.as_str()).collect();
        let found = self.gauges.named(&names, findings);
        into.strangers = names.iter().zip(&found).filter(|it| it.1.is_none()).map(|it| it.0.to_string()).collect();
        let (columns, gauges): (Vec<usize>, Vec<usize>) =
            columns.iter().zip(found).filter_map(|(&column, gauge)| Some((column, gauge?))).unzip();
        let values;
        (values, into.tally) = amounts(table, &columns, self.options, findings)?;
        refuse_mixed_kinds(table, &values)?;
        let readings = gauges.into_iter().zip(values).map(|(gauge, values)| Readings { gauge, rows: None, values });
        into.source.readings = readings.collect();
        Ok(())
    }

    fn read_own(
        &self,
        table: &mut Table,
        columns: &[usize],
        gauge: usize,
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let values = self.values(table, columns, into, findings)?;
        into.source.readings.push(Readings { gauge, rows: None, values });
        Ok(())
    }

    fn read_long(
        &self,
        table: &mut Table,
        columns: &[usize],
        names: usize,
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let columns: Vec<usize> = columns.iter().copied().filter(|&column| column != names).collect();
        let values = self.values(table, &columns, into, findings)?;
        let mut by_name = FxHashMap::<_, Vec<u32>>::default();
        (0..table.rows()).for_each(|row| by_name.entry(table.text(names, row)).or_default().push(row as u32));
        let mut by_name: Vec<_> = by_name.into_iter().collect();
        by_name.sort_unstable_by_key(|(_, rows)| rows[0]);
        let found = self.gauges.named(&by_name.iter().map(|(name, _)| name.as_ref()).collect::<Vec<_>>(), findings);
        for ((name, rows), gauge) in by_name.into_iter().zip(found) {
            let values: Vec<f64> = rows.iter().map(|&row| values[row as usize]).collect();
            if let Some(gauge) = gauge.filter(|&gauge| self.network.has(gauge)) {
                into.source.readings.push(Readings { gauge, rows: Some(rows), values });
                continue;
            }
            rows.iter().for_each(|&row| into.source.stamps[row as usize] = None);
            if gauge.is_none() && values.iter().any(|value| !value.is_nan()) {
                into.strangers.push(if name.is_empty() { "(no id)".into() } else { name.into() });
            }
        }
        Ok(())
    }

    /// The one column of readings among these.
    fn values(
        &self,
        table: &mut Table,
        columns: &[usize],
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<Vec<f64>> {
        let column = match &self.options.records.value {
            Some(name) => table.require(name)?,
            None => self.amount_column(table, columns, &mut into.chosen)?,
        };
        let mut values;
        (values, into.tally) = amounts(table, &[column], self.options, findings)?;
        refuse_mixed_kinds(table, &values)?;
        Ok(values.swap_remove(0))
    }

    fn amount_column(&self, table: &Table, columns: &[usize], chosen: &mut Option<String>) -> Result<usize> {
        if let [only] = columns {
            return Ok(*only);
        }
        let labels = self.label_columns(table);
        let could_be =
            |column: &usize| !labels.contains(column) && has_amounts(&table.columns[*column].values, self.options);
        let numeric: Vec<usize> = columns.iter().copied().filter(could_be).collect();
        let usual =
            AMOUNT_COLUMNS.iter().filter_map(|&name| usual_column(table, &[name])).find(|it| columns.contains(it));
        let column = usual.or(numeric.first().copied().filter(|_| numeric.len() == 1)).ok_or_else(|| {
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
    fn has_gauge_labels(&self, table: &Table) -> bool {
        let names_gauges = |&column: &usize| {
            let cells: Vec<_> = (0..table.rows().min(GLANCE)).map(|row| table.text(column, row)).collect();
            // A row number is no label, though it may start as the ids do.
            let is_row_number = cells.len() > 2 && cells.iter().zip(1..).all(|(cell, row)| cell.parse() == Ok(row));
            !cells.is_empty() && !is_row_number && cells.iter().all(|cell| self.gauges.knows(cell))
        };
        self.label_columns(table).iter().filter(|&&it| !self.gauges.knows(&table.columns[it].name)).any(names_gauges)
    }

    /// The column in which most cells name a gauge.
    fn gauge_column(&self, table: &Table, columns: &[usize]) -> Result<Option<usize>> {
        if let Some(name) = &self.options.records.series_id {
            return table.require(name).map(Some);
        }
        // Readings in whole numbers may look like ids, so the last column has to be named as one.
        let could_be = |column: &usize| match table.columns[*column].values {
            Values::Text(_) => true,
            Values::Integer(_) => columns.len() == 2 && *column == columns[0],
            _ => false,
        };
        let candidates = self.label_columns(table).into_iter().chain(columns.iter().copied().filter(could_be));
        let matches = |column: usize| {
            let rows = (0..table.rows()).step_by(1 + table.rows() / GLANCE * 2);
            rows.filter(|&row| self.gauges.knows(&table.text(column, row))).count()
        };
        let scored = candidates.filter(|_| columns.len() > 1).map(|column| (column, matches(column)));
        Ok(scored.filter(|&(_, score)| score > 0).min_by_key(|&(_, score)| std::cmp::Reverse(score)).map(|it| it.0))
    }

    fn no_gauges(&self, table: &Table) -> Error {
        let ids = some_of(self.gauges.ids);
        Error::input(format!("no heading or column names any of the gauges, whose {:?} is {ids}", self.id_column))
            .at(&table.origin.file)
            .advice(say!("choose the gauges' ids with `id`, or this table's with `series_id`; {}", table.listing()))
    }
}
