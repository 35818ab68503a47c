//! Reading the gauges together with their records.

use geo_types::Coord;

use super::corrections::Corrections;
use super::heights::{self, Dem, Terrain};
use super::index::{self, Index};
use super::moves::{self, Moved, Spell};
use super::{Settings, fill};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::{Condition, rows_where};
use crate::jobs::Input;
use crate::jobs::shared::{Job, Listing, Run};
use crate::layer::{Lacks, Layer};
use crate::records::rain::{self, DepthUnit, File, Help, Moves, Network, Record, Timeline};
use crate::study::NOWHERE;
use crate::tessellation::Outside;
use crate::wording::counted;

#[derive(Debug, Default)]
pub(crate) struct Gauges {
    pub ids: Vec<String>,
    /// None where one column of the gauges is averaged, as a single step.
    pub timeline: Option<Timeline>,
    /// One series per gauge, empty for a gauge without readings.
    pub readings: Vec<Vec<f64>>,
    pub unit: Option<DepthUnit>,
    /// The publishers' layouts that were recognised.
    pub layouts: Vec<&'static str>,
    /// Whether some readings are parts of longer totals, spread as the rain fell at the neighbours.
    pub(super) has_spread: bool,
    pub(super) moved: Vec<Moved>,
    /// The row of each one's last place, in the table as it was read.
    pub(super) rows: Vec<usize>,
    pub(super) corrections: Corrections,
}

impl Gauges {
    pub(crate) fn have_moved(&self) -> bool {
        !self.moved.is_empty()
    }

    pub(super) fn steps(&self) -> usize {
        self.timeline.as_ref().map_or(1, Timeline::len)
    }

    /// The whole record, with the gauges at `points`.
    pub(super) fn last_spell(&self, points: &[Coord]) -> Spell {
        Spell { steps: 0..self.steps(), places: points.to_vec(), rows: self.rows.clone() }
    }

    /// The spells of the whole network, without any gauge that is dropped from every catchment.
    pub(super) fn spells(&self, points: &[Coord], outside: Outside, job: &Job) -> Vec<Spell> {
        let mut spells = moves::spells(&self.moved, self.last_spell(points));
        let is_dropped =
            |at: Coord| outside == Outside::Drop && !job.study.zones.iter().any(|it| it.domain.contains(at));
        spells
            .iter_mut()
            .flat_map(|spell| &mut spell.places)
            .filter(|at| is_dropped(**at))
            .for_each(|at| *at = NOWHERE);
        spells
    }
}

pub(super) fn load(settings: &Settings, run: &mut Run) -> Result<(Job, Gauges, Option<Terrain>)> {
    let (needs, options, mut lacks) = (settings.needs()?, settings.for_records(), Lacks::default());
    let listed: Vec<Vec<File>> = settings.records.series.iter().map(|it| settings.files(it)).collect::<Result<_>>()?;
    let files = listed.concat();
    let reading = settings.for_needs(&needs)?;
    let progress = run.long_stage("Finding the gauges", 0, 14);
    let read_gauges = |findings: &mut Findings| match settings.has_gauges() {
        true => rain::read_gauges(&settings.samples, reading, &options, findings),
        false => rain::gauges_in(&files, &options, &reading, &progress, findings),
    };
    let mut inputs = settings.read_with(read_gauges, needs, &mut lacks, run)?;
    if let Some([_, of_zones]) = settings.index() {
        index::require(of_zones, inputs.boundary.as_ref(), &mut lacks)?;
    }
    if !lacks.is_empty() {
        lacks.pass(rain::lacking_columns(&files, &options))?;
    }
    lacks.check()?;

    // Readings are matched against every gauge, so that those of one that is left out go to no other.
    let (all, mut kept) = (inputs.samples.clone(), (0..inputs.samples.len()).collect());
    let is_about_gauges = |it: &&Condition| settings.has_series() && all.table.find(&it.column).is_some();
    let conditions: Vec<Condition> = settings.conditions.iter().filter(is_about_gauges).cloned().collect();
    if !conditions.is_empty() {
        kept = Moves::of(&all).whole_gauges(rows_where(&all.table, &conditions, "gauge", &mut run.findings)?);
        inputs.samples = all.take(&kept);
    }
    let boundary = settings.index().and_then(|_| inputs.boundary.clone());
    let mut job = inputs.place(run)?;
    run.gazetteer.learn(&all);
    // A long record is not read for settings that cannot work.
    settings.options(&job)?;
    let index =
        settings.index().map(|names| Index::read(names, boundary.as_ref(), &job, &mut run.findings)).transpose()?;
    let dem =
        settings.heights.dem.as_ref().map(|dem| Dem::open(dem, settings, &mut job, &mut run.findings)).transpose()?;

    run.stage("Reading the series", 20)?;
    let mut gauges = Gauges { unit: settings.records.unit, ..Gauges::default() };
    match &settings.records.value {
        _ if settings.has_series() => {
            let Record { timeline, series, unit, layouts } =
                read_record(settings, &files, (all, &kept), &mut job, run)?;
            job.inputs.extend(settings.records.series.iter().zip(&listed).map(|(input, files)| listing(input, files)));
            let has_spread = run.findings.as_slice().iter().any(|it| it.code == Code::SpreadReadings.name());
            gauges = Gauges { timeline: Some(timeline), readings: series, unit, layouts, has_spread, ..gauges };
        }
        Some(name) => gauges.readings = rain::read_column(&job.samples, name, &options, &mut run.findings)?,
        // Every gauge counts as reporting. The outcome leaves out what comes of these stand-ins.
        None => gauges.readings = vec![vec![0.0]; job.samples.len()],
    }
    let terrain = dem.map(|dem| terrain(dem, settings, &job, &gauges.readings, run)).transpose()?;
    let gradient = settings.heights.gradient.zip(terrain.as_ref().map(|terrain| terrain.gauges.metres.clone()));
    if index.is_some() || gradient.is_some() {
        gauges.corrections = Corrections::new(index, gradient, job.samples.clone());
    }
    gauges.rows = (0..job.samples.len()).collect();
    if settings.has_series() || !settings.has_readings() {
        (gauges.moved, gauges.rows) =
            moves::settle(&mut job, &mut gauges.readings, gauges.timeline.as_ref(), &mut run.findings);
    }
    gauges.ids = (0..job.samples.len()).map(|row| job.samples.id(row)).collect();
    if gauges.readings.iter().zip(&job.study.points).all(|(series, at)| series.is_empty() || at.x.is_nan()) {
        return Err(Error::input("no gauge has both a position and a reading").at(job.file()));
    }
    let silent: Vec<usize> = (0..gauges.ids.len()).filter(|&gauge| gauges.readings[gauge].is_empty()).collect();
    if !silent.is_empty() {
        let text =
            format!("left out {} without readings: {}", counted(silent.len(), "gauge"), job.samples.listed(&silent));
        let code = if gauges.timeline.is_some() { Code::NoReadings } else { Code::NoValue };
        run.findings.add(code.case(text).at([job.samples.places(&silent)]));
    }
    Ok((job, gauges, terrain))
}

fn terrain(dem: Dem, settings: &Settings, job: &Job, readings: &[Vec<f64>], run: &mut Run) -> Result<Terrain> {
    // The readings of a gauge that moved are still all with its last row.
    let former = Moves::of(&job.samples).former_rows();
    let is_wanted = |row: usize| !readings[row].is_empty() || former.binary_search(&row).is_ok();
    Ok(Terrain { gauges: heights::gauges::read(&dem, settings, job, &is_wanted, &mut run.findings)?, dem })
}

/// Where the readings name no gauge by its usual id, they may by another column, such as its name.
fn read_record(
    settings: &Settings,
    files: &[File],
    (mut all, kept): (Layer, &[usize]),
    job: &mut Job,
    run: &mut Run,
) -> Result<Record> {
    let (options, radius) = (settings.for_records(), job.measure(settings.reach.radius)?);
    let estimate = |readings: &[Vec<f64>]| fill::filled(&job.study, readings, radius);
    let help = Help { estimate: &estimate, progress: &run.long_stage("Reading the series", 20, 34) };
    let read = |layer: &Layer| {
        let (network, mut findings) =
            (Network { layer, kept, is_from_readings: !settings.has_gauges() }, Findings::default());
        (rain::read(files, network, &options, &help, &mut findings), findings)
    };
    let (mut result, mut findings) = read(&all);
    let is_unmatched = match &result {
        Ok((record, _)) => record.series.iter().all(Vec::is_empty),
        Err(error) => error.setting() == Some("id"),
    };
    if is_unmatched
        && settings.id.is_none()
        && let Some(column) = rain::id_that_matches(&all, files, &options)
    {
        (all.id_column, job.samples.id_column) = (Some(column), Some(column));
        (result, findings) = read(&all);
        let name = &all.table.columns[column].name;
        let text = say!("took column {name:?} for the gauges' ids, as the readings use it; `id` chooses another");
        findings.add(Code::ChosenColumns.case(text).file(&all.table.origin.file).column(name).settled_by("id"));
    }
    run.findings.append(findings);
    let (record, origins) = result?;
    job.origins.extend(origins);
    Ok(record)
}

fn listing(given: &Input, files: &[File]) -> Listing {
    let mut paths: Vec<_> = files.iter().map(|file| file.input.path()).collect();
    paths.dedup();
    Listing {
        role: "Readings".into(),
        path: given.to_string(),
        contents: counted(files.len(), "table"),
        bytes: paths.into_iter().map(|path| Some(path?.metadata().ok()?.len())).sum(),
    }
}
