//! Samples from drillhole collar, survey, assay and lithology tables.

mod account;
mod desurvey;
mod drilling;
mod placing;
mod results;
mod settings;

pub use results::{Grade, Outcome};
pub use settings::Settings;

use rayon::prelude::*;

use self::account::{Account, require_a_join};
use self::desurvey::Desurvey;
use self::drilling::Drilling;
use self::placing::Placing;
use super::shared::{Job, Run, job};
pub use crate::drillhole::Remainder;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, say};
use crate::formats::read::{idle_marks, read_samples, read_table};
use crate::layer::{Lacks, Table};
pub use crate::records::drillholes::{Columns, Dips, Faults, Overlaps};
use crate::records::drillholes::{Drillholes, Layout, Tables, Validation};
use crate::study::is_other_unit;
use crate::wording::six_digits;

job!();

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let (mut lacks, needs, for_collars) = (Lacks::default(), settings.needs()?, settings.for_collars()?);
    let collars = |findings: &mut Findings| read_samples(&settings.samples, &for_collars, findings);
    let inputs = settings.read_with(collars, needs, &mut lacks, run)?;
    let read = settings.other_tables().map(|(input, options)| read_table(input, &options, &mut run.findings));
    let others: Vec<Table> = read.collect::<Result<_>>()?;
    let (surveys, intervals) = others[1..].split_at(settings.surveys.iter().count());
    let tables = Tables { collars: &inputs.samples, assays: &others[0], surveys: surveys.first(), intervals };
    let options = settings.for_records();
    let layout = Layout::find(tables, &options, lacks)?;
    let mut job = inputs.named_by(layout.hole_column()).place(run)?;
    run.gazetteer.learn(&job.samples);
    let roles = ["Assays"].into_iter().chain(surveys.iter().map(|_| "Surveys")).chain(std::iter::repeat("Intervals"));
    roles.zip(&others).for_each(|(role, table)| job.list(role, &table.origin, table.rows()));
    run.findings.extend(idle_marks(&settings.nodata, &others.iter().chain([&job.samples.table]).collect::<Vec<_>>()));

    run.stage("Compositing", 40)?;
    let (findings, mut validation) = (&mut run.findings, Validation::new(&options));
    let tables = Tables { collars: &job.samples, assays: &others[0], surveys: surveys.first(), intervals };
    let holes = Drillholes::new(tables, &layout, &options, &mut validation, findings)?;
    require_a_join(&holes)?;
    let placing = Placing::new(&job, job.vertical_unit(settings.depth_unit.as_deref(), "depth_unit")?);
    if settings.depth_unit.is_none() && !job.study.plane.is_local() {
        findings.extend(about_depth_unit(&holes, placing.depth_unit).chain(job.two_units("depth_unit")));
    }
    let mut directions = holes.directions(&layout, &options, findings)?;
    let mut desurvey = Desurvey { holes: &holes, placing: &placing, account: Account::default() };
    let composites = desurvey.composites(settings, &job, &mut validation, findings)?;
    let (samples, traced) = desurvey.samples(composites, &mut directions)?;
    let remarks = desurvey.account.close(&holes, directions.has_others(), findings);
    directions.report(&mut validation, findings);
    validation.check(findings)?;
    if samples.is_empty() {
        return Err(Error::input("no hole has an assayed interval to composite")
            .advice(say!("check `value`, and any `where` or `min_length`")));
    }
    let (assayed, codes) = (&holes.logs.assays.grades, holes.logs.codes());
    let density = settings.density.as_ref().map(|name| tables.heading_of(name));
    Ok(Outcome {
        grades: assayed
            .par_iter()
            .enumerate()
            .map(|(index, it)| Grade::of(it, index, samples.iter(), density.is_some()))
            .collect(),
        by_code: codes.map(|codes| Grade::by_code(assayed, codes, &samples, density.is_some())).unwrap_or_default(),
        codes: codes.filter(|_| !holes.logs.are_coded_by_hole()).cloned(),
        density,
        depth_unit: Some(placing.depth_unit).filter(|&unit| is_foreign(unit, &job)),
        holes_read: holes.register.collared(),
        elevations: holes.collars.elevations.clone(),
        drilling: Drilling::new(&holes, traced, placing),
        settings: settings.clone(),
        job,
        samples,
        remarks,
    })
}

/// Whether a reader of the output would take its depths and elevations for another unit than this many metres.
fn is_foreign(metres: f64, job: &Job) -> bool {
    let plane = &job.study.plane;
    let own = plane.output_crs().filter(|crs| !crs.is_geographic()).map_or(1.0, |crs| crs.metres_per_unit());
    !plane.is_local() && ((metres / own - 1.0).abs() > 1e-9 || job.own_height_unit().is_some())
}

/// For a unit, given in metres, that no setting names.
fn about_depth_unit(holes: &Drillholes, metres: f64) -> impl Iterator<Item = Case> {
    let unit = if metres == 1.0 { "metres".into() } else { format!("the CRS's unit of {} m", six_digits(metres)) };
    let note = Code::AssumedUnit.case(say!("Depths and elevations are taken in {unit}; `depth_unit` changes that."));
    let (origin, name) = (&holes.logs.intervals().holes.table.origin, holes.logs.intervals().from_column);
    let heading = origin.heading(name);
    let other = is_other_unit(&heading, metres).then(|| {
        let text = say!("the unit in {heading:?} is not the one in which depths are taken; give `depth_unit`");
        Code::UnitMismatch.case(text).file(&origin.file).column(name)
    });
    other.into_iter().chain([note]).map(|case| case.settled_by("depth_unit"))
}
