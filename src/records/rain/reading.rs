//! Many tables of readings, as one record.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::amounts::{Tally, amounts};
use super::gauges::{Gauges, Network};
use super::layout::{Contents, Owner, Reader};
use super::record::Record;
use super::time_columns::DATES;
use super::{File, Options, Source};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::{Input, KeepText, ReadOptions, Sifting, read_table};
use crate::layer::{Lacks, Layer, Origin, Table};
use crate::wording::some_of;

/// One column of the gauges, as a record of one step.
pub(crate) fn read_column(
    gauges: &Table,
    name: &str,
    options: &Options,
    findings: &mut Findings,
) -> Result<Vec<Vec<f64>>> {
    let column = gauges.columns[gauges.require(name)?].clone();
    let mut table = Table { columns: vec![column], origin: gauges.origin.clone() };
    let (values, tally) = amounts(&mut table, &[0], options, findings)?;
    tally.report(findings);
    Ok(values[0].iter().map(|&value| if value.is_nan() { Vec::new() } else { vec![value] }).collect())
}

/// The record of the gauges that are wanted, and the files that were read.
pub(crate) fn read(
    files: &[File],
    network: Network<'_>,
    options: &Options,
    findings: &mut Findings,
) -> Result<(Record, Vec<Origin>)> {
    let (layer, format) = (network.layer, options.date_format()?);
    let Some(id_column) = layer.id_column else {
        let mut lacks = Lacks::default();
        let unknown = layer.table.lack(say!("no column is known to hold the gauges' ids (name it with `id`)"));
        lacks.pass::<()>(Err(unknown.settled_by("id").into_error()))?;
        lacks.pass(lacking_columns(files, options))?;
        return Err(lacks.into_error());
    };
    let ids: Vec<String> = (0..layer.len()).map(|row| layer.id(row)).collect();
    let gauges = Gauges::new(&ids);
    let id_column = &layer.table.columns[id_column].name;
    let reader = Reader { options, format, network, gauges: &gauges, id_column };
    let reading = read_options(options, id_column);
    let (mut owned, strangers) = owners(files, &gauges, findings)?;
    owned.retain(|(_, owner)| !matches!(owner, Owner::Certain(gauge) if !network.has(*gauge)));
    let read_file = |&(input, owner): &(&Input, Owner)| {
        let mut findings = Findings::default();
        let table = read_table(input, &reading, &mut findings)?;
        Ok((reader.read(table, owner, &mut findings)?, findings))
    };
    let read: Vec<Result<(Contents, Findings)>> = owned.par_iter().map(read_file).collect();
    let (sources, siftings) = gather(read.into_iter().collect::<Result<_>>()?, strangers, findings);
    Sifting::check(&siftings, &some_of(&options.records.series), "reading", findings)?;
    let origins = sources.iter().filter_map(|source| source.table.origin.on_disk()).collect();
    let mut record = Record::merge(sources, &ids, options.records.every_step, findings)?;
    refuse_shared_ids(layer, &ids, &record)?;
    record.series = network.kept.iter().map(|&gauge| std::mem::take(&mut record.series[gauge])).collect();
    Ok((record, origins))
}

/// Fails if the first table lacks columns that are named, for a run that is stopping on other such columns.
pub(crate) fn lacking_columns(files: &[File], options: &Options) -> Result<()> {
    let first = files.first().map(|file| read_table(&file.input, &read_options(options, ""), &mut Findings::default()));
    let (Some(Ok(table)), mut lacks) = (first, Lacks::default()) else { return Ok(()) };
    lacks.require(&table, options.records.columns())?;
    lacks.check()
}

fn read_options(options: &Options, id_column: &str) -> ReadOptions {
    let records = options.records;
    let usual = DATES.into_iter().chain([id_column]).map(String::from);
    ReadOptions {
        layer: records.series_layer.clone(),
        layer_setting: Some("series_layer"),
        header_line: records.series_header_line,
        header_setting: Some("series_header_line"),
        keep_text: KeepText::Named(usual.chain(records.time.iter().chain(&records.series_id).cloned()).collect()),
        ..options.reading.clone()
    }
}

type OwnedFile<'a> = (&'a Input, Owner);

/// The files to read, and the names of those that are passed over because they belong to no gauge.
fn owners<'a>(
    files: &'a [File],
    gauges: &Gauges,
    findings: &mut Findings,
) -> Result<(Vec<OwnedFile<'a>>, Vec<String>)> {
    let (in_folders, given): (Vec<&File>, Vec<&File>) = files.iter().partition(|file| file.in_folder);
    let paths: Vec<&Path> = in_folders.iter().filter_map(|file| file.input.path()).collect();
    let named = gauges.of_files(&paths, findings)?;
    // A folder in which no file is named after a gauge holds wide or long tables, perhaps one for each year.
    let by_name = named.iter().any(Option::is_some);
    let (mut owned, mut strangers) = (Vec::new(), Vec::new());
    for ((file, path), gauge) in in_folders.into_iter().zip(paths).zip(named) {
        match gauge {
            Some(gauge) => owned.push((&file.input, Owner::Certain(gauge))),
            None if by_name => strangers.push(path.file_name().unwrap_or_default().to_string_lossy().into()),
            None => owned.push((&file.input, Owner::Perhaps(None))),
        }
    }
    let owner = |input: &Input| Owner::Perhaps(gauges.plainly_of(input.to_string().as_ref()));
    owned.extend(given.into_iter().map(|file| (&file.input, owner(&file.input))));
    Ok((owned, strangers))
}

/// Says once what was done to all the tables.
fn gather(
    read: Vec<(Contents, Findings)>,
    mut strangers: Vec<String>,
    findings: &mut Findings,
) -> (Vec<Source>, Vec<Sifting>) {
    let (mut sources, mut siftings, mut tally) = (Vec::new(), Vec::new(), Tally::default());
    for (contents, found) in read {
        findings.append(found);
        if let Some(name) = contents.chosen {
            let text = say!("took column {name:?} for the readings; `value` chooses another");
            findings.add(Code::ChosenColumns.case(text).column(&name).settled_by("value"));
        }
        tally.add(contents.tally);
        strangers.extend(contents.strangers);
        sources.push(contents.source);
        siftings.push(contents.sifting);
    }
    tally.report(findings);
    let mut seen = FxHashSet::default();
    strangers.retain(|name| seen.insert(name.clone()));
    if !strangers.is_empty() {
        let text = format!("readings without a gauge are left out: {}", some_of(&strangers));
        findings.add(Code::NoGauge.case(text).items(strangers));
    }
    (sources, siftings)
}

fn refuse_shared_ids(layer: &Layer, ids: &[String], record: &Record) -> Result<()> {
    let mut first_rows = FxHashMap::default();
    for (row, id) in ids.iter().enumerate() {
        let first = *first_rows.entry(id.trim()).or_insert(row);
        if first != row && !record.series[first].is_empty() {
            return Err(Error::input(format!("the id {id:?} is also that of {}", layer.table.row_place(first)))
                .at(layer.table.row_place(row))
                .advice(say!("give each gauge its own id, or choose another column with `id`")));
        }
    }
    Ok(())
}
