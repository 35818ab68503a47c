//! Reading the gauges together with their records.

use super::Settings;
use crate::error::{Error, Result};
use crate::finding::Code;
use crate::formats::read::{Condition, rows_where};
use crate::jobs::Input;
use crate::jobs::shared::{Job, Listing, Run};
use crate::layer::Lacks;
use crate::records::rain::{self, File, Network, Timeline};
use crate::wording::counted;

#[derive(Debug)]
pub(crate) struct Gauges {
    pub ids: Vec<String>,
    /// None where one column of the gauges is averaged, as a single step.
    pub timeline: Option<Timeline>,
    /// One series per gauge, empty for a gauge without readings.
    pub readings: Vec<Vec<f64>>,
}

pub(super) fn load(settings: &Settings, run: &mut Run) -> Result<(Job, Gauges)> {
    let (needs, options, mut lacks) = (settings.needs()?, settings.for_records(), Lacks::default());
    let listed: Vec<Vec<File>> = settings.records.series.iter().map(rain::files).collect::<Result<_>>()?;
    let files = listed.concat();
    let mut inputs = settings.read(needs, &mut lacks, run)?;
    if !lacks.is_empty() {
        lacks.pass(rain::lacking_columns(&files, &options))?;
    }
    lacks.check()?;

    // Readings are matched against every gauge, so that those of one that is left out go to no other.
    let (all, mut kept) = (inputs.samples.clone(), (0..inputs.samples.len()).collect());
    let is_about_gauges = |it: &&Condition| settings.has_series() && all.table.find(&it.column).is_some();
    let conditions: Vec<Condition> = settings.conditions.iter().filter(is_about_gauges).cloned().collect();
    if !conditions.is_empty() {
        kept = rows_where(&all.table, &conditions, "gauge", &mut run.findings)?;
        inputs.samples = all.take(&kept);
    }
    let mut job = inputs.place(run)?;
    // A long record is not read for settings that cannot work.
    settings.options(&job)?;

    run.stage("Reading the series", 20)?;
    let ids: Vec<String> = (0..job.samples.len()).map(|row| job.samples.id(row)).collect();
    let (timeline, readings) = match &settings.records.value {
        _ if settings.has_series() => {
            let (record, origins) =
                rain::read(&files, Network { layer: &all, kept: &kept }, &options, &mut run.findings)?;
            job.origins.extend(origins);
            job.inputs.extend(settings.records.series.iter().zip(&listed).map(|(input, files)| listing(input, files)));
            (Some(record.timeline), record.series)
        }
        Some(name) => (None, rain::read_column(&job.samples.table, name, &options, &mut run.findings)?),
        // Every gauge counts as reporting. The outcome leaves out what comes of these stand-ins.
        None => (None, vec![vec![0.0]; ids.len()]),
    };
    if readings.iter().zip(&job.study.points).all(|(series, at)| series.is_empty() || at.x.is_nan()) {
        return Err(Error::input("no gauge has both a position and a reading").at(job.file()));
    }
    let silent: Vec<usize> = (0..ids.len()).filter(|&gauge| readings[gauge].is_empty()).collect();
    if !silent.is_empty() {
        let text =
            format!("left out {} without readings: {}", counted(silent.len(), "gauge"), job.samples.listed(&silent));
        let code = if timeline.is_some() { Code::NoReadings } else { Code::NoValue };
        run.findings.add(code.case(text).at([job.samples.places(&silent)]));
    }
    Ok((job, Gauges { ids, timeline, readings }))
}

fn listing(given: &Input, files: &[File]) -> Listing {
    Listing {
        role: "Readings".into(),
        path: given.to_string(),
        contents: counted(files.len(), "table"),
        bytes: files.iter().map(|file| Some(file.input.path()?.metadata().ok()?.len())).sum(),
    }
}
