//! One table of readings: a column per gauge, a row per reading, or one gauge's own.

use rustc_hash::FxHashMap;

use super::amounts::{amounts, refuse_mixed_kinds};
use super::gauges::Gauges;
use super::owners::Owner;
use super::services::Service;
use super::sheet::Sheet;
use super::tally::Tally;
use super::units::Stated;
use super::{Network, Options, ReadingKind, Readings, Source, flags, heading};
use crate::error::{Error, Result};
use crate::finding::{Findings, say};
use crate::formats::read::Sifting;

pub(super) struct Reader<'a> {
    pub options: &'a Options<'a>,
    pub network: Network<'a>,
    pub gauges: &'a Gauges<'a>,
    /// The name of the gauges' own id column.
    pub id_column: &'a str,
}

/// A table's readings, and what became of the rest of it.
#[derive(Default)]
pub(super) struct Contents {
    pub source: Source,
    pub sifting: Sifting,
    /// The names under which it has readings that belong to no gauge.
    pub strangers: Vec<String>,
    /// The columns that the readings are from.
    pub columns: Vec<usize>,
    /// The column that was taken for the readings from among several.
    pub chosen: Option<String>,
    pub tally: Tally,
}

impl Reader<'_> {
    /// Finds the readings in the columns that give no time.
    pub fn read_layout(
        &self,
        sheet: &mut Sheet,
        time_columns: &[usize],
        owner: &Owner,
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let table = &sheet.table;
        let others: Vec<usize> = (0..table.columns.len()).filter(|column| !time_columns.contains(column)).collect();
        let names: Vec<&str> = others.iter().map(|&column| table.columns[column].name.as_str()).collect();
        let may_be_wide =
            self.options.records.series_id.is_none() && (sheet.rain.is_none() || heading::is_swat_2012(table));
        let named = match owner {
            Owner::Certain(gauge) => return self.read_own(sheet, &others, *gauge, into, findings),
            Owner::Perhaps(named) => *named,
            _ => None,
        };
        if may_be_wide && names.iter().any(|name| self.gauges.knows(name)) {
            if self.has_gauge_labels(table) {
                return Err(Error::input("both its headings and one of its columns name gauges")
                    .at(&table.origin.file)
                    .advice(say!("give it a column for each gauge, or a row for each reading and `series_id`")));
            }
            return self.read_wide(sheet, &others, into, findings);
        }
        let in_heading = heading::gauge_id(table).and_then(|id| self.gauges.named(&[&id], &mut Findings::default())[0]);
        match (self.gauge_column(sheet, &others)?, in_heading.or(named)) {
            (Some(column), _) => self.read_long(sheet, &others, column, into, findings),
            (None, Some(gauge)) => self.read_own(sheet, &others, gauge, into, findings),
            _ if may_be_wide && self.gauges.behind_prefix(&names).iter().any(Option::is_some) => {
                self.read_wide(sheet, &others, into, findings)
            }
            _ => Err(self.no_gauges(table)),
        }
    }

    fn read_wide(
        &self,
        sheet: &mut Sheet,
        columns: &[usize],
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let table = &mut sheet.table;
        if self.options.records.accumulated.is_some() {
            return Err(Error::input(say!(
                "it has a column for each gauge, so `accumulated` cannot say whose reading is meant"
            ))
            .at(&table.origin.file)
            .advice("give it a row for each reading"));
        }
        let names: Vec<&str> = columns.iter().map(|&column| table.columns[column].name.as_str()).collect();
        let found = self.gauges.named(&names, findings);
        into.strangers = names.iter().zip(&found).filter(|it| it.1.is_none()).map(|it| it.0.to_string()).collect();
        let (of_gauges, gauges): (Vec<usize>, Vec<usize>) =
            columns.iter().zip(found).filter_map(|(&column, gauge)| Some((column, gauge?))).unzip();
        let service = sheet.service.filter(|_| heading::is_swat_2012(table));
        let values = self.amounts(sheet, of_gauges, service, into, findings)?;
        refuse_mixed_kinds(&sheet.table, columns, &values)?;
        let readings = gauges.into_iter().zip(values).map(|(gauge, values)| Readings { gauge, rows: None, values });
        into.source.readings = readings.collect();
        Ok(())
    }

    fn read_own(
        &self,
        sheet: &mut Sheet,
        columns: &[usize],
        gauge: usize,
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let values = self.values(sheet, columns, into, findings)?;
        into.source.readings.push(Readings { gauge, rows: None, values });
        Ok(())
    }

    fn read_long(
        &self,
        sheet: &mut Sheet,
        columns: &[usize],
        names: usize,
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<()> {
        let columns: Vec<usize> = columns.iter().copied().filter(|&column| column != names).collect();
        let (values, table) = (self.values(sheet, &columns, into, findings)?, &sheet.table);
        let mut by_name = FxHashMap::<_, Vec<u32>>::default();
        (0..table.rows()).for_each(|row| by_name.entry(table.text(names, row)).or_default().push(row as u32));
        let mut by_name: Vec<_> = by_name.into_iter().collect();
        by_name.sort_unstable_by_key(|(_, rows)| rows[0]);
        // A publisher's own lists and readings differ in their zeros and prefixes, which leaves no doubt.
        let findings = if sheet.gauge_column() == Some(names) { &mut Findings::default() } else { findings };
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
        sheet: &mut Sheet,
        columns: &[usize],
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<Vec<f64>> {
        let records = self.options.records;
        let only_counts = columns.iter().all(|&column| Self::is_row_number(&sheet.table, column));
        if records.readings == Some(ReadingKind::Tips) && records.value.is_none() && only_counts {
            // A bare list of times counts the tips.
            return records.scale.map(|_| vec![1.0; sheet.table.rows()]).ok_or_else(|| {
                Error::input("it gives only the times of the tips")
                    .at(&sheet.table.origin.file)
                    .advice(say!("give the depth of one tip with `scale`"))
            });
        }
        let column = match (sheet.rain, &records.value) {
            (Some(column), _) => column,
            (_, Some(name)) => sheet.table.require(name)?,
            _ => self.amount_column(&sheet.table, columns, &mut into.chosen)?,
        };
        let mut values =
            self.amounts(sheet, vec![column], sheet.service.filter(|_| sheet.rain.is_some()), into, findings)?;
        if sheet.rain.is_none() || sheet.service.is_none_or(|service| service.element.is_none()) {
            refuse_mixed_kinds(&sheet.table, columns, &values)?;
        }
        into.source.covers = flags::apply(sheet, column, &mut values[0], self.options, &mut into.tally)?;
        Ok(values.swap_remove(0))
    }

    fn amounts(
        &self,
        sheet: &mut Sheet,
        columns: Vec<usize>,
        service: Option<&'static Service>,
        into: &mut Contents,
        findings: &mut Findings,
    ) -> Result<Vec<Vec<f64>>> {
        (into.source.service, into.source.unit) = (service, Stated::of(&sheet.table, &columns, service, self.options));
        let values;
        (values, into.tally) = amounts(&mut sheet.table, (&columns, &sheet.wanted), service, self.options, findings)?;
        into.columns = columns;
        Ok(values)
    }
}
