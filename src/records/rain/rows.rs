//! The rows of a table of readings: their times, and which of them are wanted.

use super::Source;
use super::amounts::Tally;
use super::layout::{Contents, Owner, Reader};
use super::time_columns::TimeColumns;
use crate::error::Result;
use crate::finding::Findings;
use crate::formats::read::{Condition, Sifting};
use crate::layer::{Lacks, Table};

impl Reader<'_> {
    pub fn read(&self, table: Table, owner: Owner, findings: &mut Findings) -> Result<Contents> {
        // A condition on a column of the gauges need not be in the readings too.
        let applies =
            |it: &&Condition| table.find(&it.column).is_some() || self.network.layer.table.find(&it.column).is_none();
        let conditions: Vec<Condition> = self.options.conditions.iter().filter(applies).cloned().collect();
        let (records, mut lacks) = (self.options.records, Lacks::default());
        let times = lacks.pass(TimeColumns::find(&table, &records.time, &self.format))?;
        let sifting = lacks.pass(Sifting::of(&table, &conditions, "row"))?;
        // Some layouts have no use for the other columns that are named, so alone they are not missed here.
        let lacks_id = records.series_id.as_ref().is_some_and(|name| table.find(name).is_none());
        if !lacks.is_empty() || (lacks_id && matches!(owner, Owner::Perhaps(_))) {
            lacks.require(&table, records.columns())?;
        }
        lacks.check()?;

        // Rows that are not wanted go last, where they give a time but no reading.
        let (rows, others): (Vec<usize>, Vec<usize>) = (0..table.rows()).partition(|&row| sifting.wanted[row]);
        let whole = if others.is_empty() { table } else { table.take(&[&rows[..], &others].concat()) };
        let stamps = times.read(&whole, &self.format)?;
        let source =
            Source { table: Table { columns: Vec::new(), origin: whole.origin.clone() }, stamps, readings: Vec::new() };
        let mut contents = Contents { source, sifting, strangers: Vec::new(), chosen: None, tally: Tally::default() };
        if others.is_empty() || !rows.is_empty() {
            let table = if others.is_empty() { whole } else { whole.take(&(0..rows.len()).collect::<Vec<_>>()) };
            self.read_layout(table, &times, owner, &mut contents, findings)?;
        }
        let had_readings = !contents.source.readings.is_empty();
        contents.source.readings.retain(|readings| self.network.has(readings.gauge));
        if had_readings && contents.source.readings.is_empty() {
            contents.source.stamps.clear();
        }
        contents.source.check_times()?;
        Ok(contents)
    }
}
