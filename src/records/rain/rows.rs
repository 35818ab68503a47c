//! The rows of a table of readings: whether it is read at all, their times, and which of them are wanted.

use super::layout::{Contents, Reader};
use super::owners::Owner;
use super::sheet::Sheet;
use super::{File, ReadingKind, heading, versions};
use crate::error::Result;
use crate::finding::{Code, Findings};
use crate::formats::read::{Condition, Sifting};
use crate::layer::{Lacks, Origin, Value, Values};

impl Reader<'_> {
    pub fn read(&self, file: &File, owner: Owner, findings: &mut Findings) -> Result<Contents> {
        let stranger = |name: String| Ok(Contents { strangers: vec![name], ..Contents::default() });
        let file_name = || file.name().file_name().unwrap_or_default().to_string_lossy().into_owned();
        match owner {
            Owner::Unlisted => return stranger(file_name()),
            Owner::Certain(gauge) if !self.network.has(gauge) => return Ok(Contents::default()),
            _ => {}
        }
        let mut found = Findings::default();
        let sheet = Sheet::open(file, self.options, self.id_column, &|name| self.gauges.knows(name), &mut found);
        let published = sheet.as_ref().map(published_ids).unwrap_or_default();
        let is_listed = published.iter().any(|id| self.gauges.knows_in_any_form(id));
        // A publisher's id beats a file's name, in which a year or a product's number may look like an id.
        let is_in_name = published.len() > 1 || published.iter().any(|id| file.stem().contains(id.as_str()));
        let owner = match owner {
            Owner::Certain(gauge) if file.stem() == self.gauges.ids[gauge] && published.len() == 1 => {
                if self.gauges.exactly(&published[0]).is_some_and(|other| other != gauge) {
                    let text =
                        format!("it is taken to be gauge {:?} by its name, but says {:?}", file.stem(), published[0]);
                    found.add(Code::LooseIds.case(text).file(&file.input));
                }
                Owner::Certain(gauge)
            }
            _ if is_listed => Owner::Perhaps(None),
            Owner::Certain(gauge) if !is_in_name => Owner::Certain(gauge),
            Owner::Perhaps(named) if published.is_empty() || named.is_some() || !file.in_folder => {
                Owner::Perhaps(named)
            }
            Owner::Unclear(error) if published.is_empty() => return Err(error),
            _ if self.options.records.series_id.is_some() && matches!(owner, Owner::Perhaps(_)) => Owner::Perhaps(None),
            _ => return stranger(file_name()),
        };
        findings.append(found);
        self.read_rows(sheet?, &owner, findings)
    }

    fn read_rows(&self, mut sheet: Sheet, owner: &Owner, findings: &mut Findings) -> Result<Contents> {
        let table = &sheet.table;
        // A condition on a column of the gauges need not be in the readings too.
        let applies =
            |it: &&Condition| table.find(&it.column).is_some() || self.network.layer.table.find(&it.column).is_none();
        let conditions: Vec<Condition> = self.options.conditions.iter().filter(applies).cloned().collect();
        let (records, mut lacks) = (self.options.records, Lacks::default());
        let times = lacks.pass(sheet.times())?;
        let sifting = lacks.pass(Sifting::of(table, &conditions, "row"))?;
        // Some layouts have no use for the other columns that are named, so alone they are not missed here.
        let lacks_id = records.series_id.as_ref().is_some_and(|name| table.find(name).is_none());
        if !lacks.is_empty() || (lacks_id && matches!(owner, Owner::Perhaps(_))) {
            lacks.require(table, records.columns())?;
        }
        lacks.check()?;

        // Rows that are not wanted give a time but no reading.
        if sifting.wanted.contains(&false) {
            sheet.wanted.clone_from(&sifting.wanted);
        }
        let mut contents = Contents { sifting, ..Contents::default() };
        contents.source.table.origin = Origin { legend: Vec::new(), ..sheet.table.origin.clone() };
        contents.source.stamps = sheet.stamps(&times)?;
        let has_no_rain = sheet.service.is_some() && sheet.table.rows() == 0;
        if !has_no_rain && (sheet.wanted.is_empty() || sheet.wanted.contains(&true)) {
            let covered = times.covers(&sheet.table);
            self.read_layout(&mut sheet, &covered, owner, &mut contents, findings)?;
            contents.source.ranks = versions::ranks(&sheet);
            if records.readings == Some(ReadingKind::Tips) {
                drop_rows_of_others(&sheet, &covered, &mut contents);
            }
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

/// The ids that a publisher's layout gives for the gauges in a table.
fn published_ids(sheet: &Sheet) -> Vec<String> {
    let table = &sheet.table;
    match sheet.gauge_column() {
        _ if heading::is_swat_2012(table) => table.columns.iter().skip(2).map(|it| it.name.clone()).collect(),
        Some(column) => {
            let mut ids: Vec<String> = Vec::new();
            for id in (0..table.rows()).map(|row| table.text(column, row)) {
                ids.extend(ids.last().is_none_or(|last| *last != id).then(|| id.into()));
            }
            ids.sort_unstable();
            ids.dedup();
            ids
        }
        None => sheet.service.and_then(|_| heading::gauge_id(table)).into_iter().collect(),
    }
}

/// Among tips, a row without a reading marks a gap, unless it is there for another gauge or another sensor.
fn drop_rows_of_others(sheet: &Sheet, time_columns: &[usize], contents: &mut Contents) {
    let (table, used) = (&sheet.table, &contents.columns);
    let is_filled = |column: usize, row: usize| table.columns[column].values.get(row) != Value::Null;
    for (readings, &own) in contents.source.readings.iter_mut().zip(used.iter().cycle()) {
        // A sensor on its own clock is blank at the tips. A position or a voltage on every row is not.
        let is_other = |&column: &usize| {
            let is_sensor = !time_columns.contains(&column) && matches!(table.columns[column].values, Values::Real(_));
            used.contains(&column) || (is_sensor && readings.present().any(|(row, _)| !is_filled(column, row)))
        };
        let others: Vec<usize> = (0..table.columns.len()).filter(is_other).collect();
        let is_for_others =
            |row| sheet.is_wanted(row) && !is_filled(own, row) && others.iter().any(|&other| is_filled(other, row));
        readings.retain(|row, value| !value.is_nan() || !is_for_others(row));
    }
}
