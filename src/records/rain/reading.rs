//! Many tables of readings, as one record.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::amounts::amounts;
use super::gauges::{Gauges, Network};
use super::layout::{Contents, Reader};
use super::owners::{Owner, owners};
use super::record::Record;
use super::sheet::Sheet;
use super::spread::Estimator;
use super::tally::Tally;
use super::{File, Moves, Options, Source, codes, units};
use crate::error::{Error, ErrorKind, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::Sifting;
use crate::layer::{Lacks, Layer, Origin};
use crate::wording::some_of;

/// What the job does for the reading of a record.
pub(crate) struct Help<'a> {
    /// Among the gauges that are kept.
    pub estimate: &'a Estimator<'a>,
    /// Told of each share of the files, from 0 to 1. An error stops the reading.
    pub progress: &'a (dyn Fn(f64) -> Result<()> + Sync),
}

/// One column of the gauges, as a record of one step.
pub(crate) fn read_column(
    gauges: &Layer,
    name: &str,
    options: &Options,
    findings: &mut Findings,
) -> Result<Vec<Vec<f64>>> {
    let column = gauges.table.columns[gauges.table.require(name)?].clone();
    let mut table = crate::layer::Table { columns: vec![column], origin: gauges.table.origin.clone() };
    let (mut all, tally) = amounts(&mut table, (&[0], &[]), None, options, findings)?;
    tally.report(findings);
    let values = &mut all[0];
    if options.screens_codes() {
        let series = codes::Series { values, factor: 1.0, is_published: false };
        findings.extend(codes::screen(&mut [series], |_, row| (gauges.id(row), gauges.places(&[row]))));
    }
    units::scale(values, options.records.scale.unwrap_or(1.0));
    Ok(values.iter().map(|&value| if value.is_nan() { Vec::new() } else { vec![value] }).collect())
}

/// The record of the gauges that are wanted, and the files that were read.
pub(crate) fn read(
    files: &[File],
    network: Network<'_>,
    options: &Options,
    help: &Help<'_>,
    findings: &mut Findings,
) -> Result<(Record, Vec<Origin>)> {
    let layer = network.layer;
    options.date_format()?;
    let Some(id_column) = layer.id_column else {
        let mut lacks = Lacks::default();
        let unknown = layer.table.lack(say!("no column is known to hold the gauges' ids (name it with `id`)"));
        lacks.pass::<()>(Err(unknown.settled_by("id").into_error()))?;
        lacks.pass(lacking_columns(files, options))?;
        return Err(lacks.into_error());
    };
    let (ids, former): (Vec<String>, _) =
        ((0..layer.len()).map(|row| layer.id(row)).collect(), Moves::of(layer).former_rows());
    let gauges = Gauges::new(&ids, &former);
    let reader = Reader { options, network, gauges: &gauges, id_column: &layer.table.columns[id_column].name };
    let owners = owners(files, &gauges, network.is_from_readings, findings);
    let read_file = |(file, owner): (&File, Owner)| {
        (help.progress)(1.0 / files.len() as f64)?;
        let mut findings = Findings::default();
        match reader.read(file, owner, &mut findings) {
            Err(error) if file.is_optional && error.kind() == ErrorKind::Input => {
                let mut findings = Findings::default();
                findings.add(Code::UnreadFiles.case(format!("passed over: {}", error.marked())).file(&file.input));
                Ok((Contents::default(), findings))
            }
            contents => Ok((contents?, findings)),
        }
    };
    let read: Vec<Result<(Contents, Findings)>> = files.par_iter().zip(owners).map(read_file).collect();
    let (mut sources, siftings) = gather(read.into_iter().collect::<Result<_>>()?, findings);
    Sifting::check(&siftings, &some_of(&options.records.series), "reading", findings)?;
    refuse_shared_ids(layer, &ids, &former, &sources)?;
    let origins = sources.iter().filter_map(|source| source.table.origin.on_disk()).collect();
    for readings in sources.iter_mut().flat_map(|source| &mut source.readings) {
        readings.gauge = network.kept.partition_point(|&kept| kept < readings.gauge);
    }
    let ids: Vec<String> = network.kept.iter().map(|&gauge| ids[gauge].clone()).collect();
    Ok((Record::merge(sources, &ids, options, help.estimate, findings)?, origins))
}

/// Fails if the first table lacks columns that are named, for a run that is stopping on other such columns.
pub(crate) fn lacking_columns(files: &[File], options: &Options) -> Result<()> {
    let first = files.first().map(|file| Sheet::open(file, options, "", &|_| false, &mut Findings::default()));
    let (Some(Ok(sheet)), mut lacks) = (first, Lacks::default()) else { return Ok(()) };
    lacks.require(&sheet.table, options.records.columns())?;
    lacks.check()
}

/// Says once what was done to all the tables.
fn gather(read: Vec<(Contents, Findings)>, findings: &mut Findings) -> (Vec<Source>, Vec<Sifting>) {
    let (mut sources, mut siftings, mut strangers, mut tally) = (Vec::new(), Vec::new(), Vec::new(), Tally::default());
    for (contents, found) in read {
        findings.append(found);
        if let Some(name) = contents.chosen {
            let text = say!("took column {name:?} for the readings; `value` chooses another");
            findings.add(Code::ChosenColumns.case(text).column(&name).settled_by("value"));
        }
        tally.add(contents.tally);
        strangers.extend(contents.strangers);
        if !contents.source.table.origin.file.is_empty() {
            sources.push(contents.source);
            siftings.push(contents.sifting);
        }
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

/// `former` are the rows of places that gauges have left.
fn refuse_shared_ids(layer: &Layer, ids: &[String], former: &[usize], sources: &[Source]) -> Result<()> {
    let all = sources.iter().flat_map(|source| &source.readings);
    let read: FxHashSet<usize> = all.filter(|it| it.present().next().is_some()).map(|it| it.gauge).collect();
    let mut first_rows = FxHashMap::default();
    for (row, id) in ids.iter().enumerate().filter(|(row, _)| former.binary_search(row).is_err()) {
        let first = *first_rows.entry(id.trim()).or_insert(row);
        if first != row && read.contains(&first) {
            return Err(Error::input(format!("the id {id:?} is also that of {}", layer.table.row_place(first)))
                .at(layer.table.row_place(row))
                .advice(say!(
                    "give each gauge its own id, or choose another column with `id`; for a gauge that moved, \
                     add columns \"start\" and \"end\" with dates such as 2020-06-30 that do not overlap"
                )));
        }
    }
    Ok(())
}
