//! Samples from drillhole collar, assay and survey tables.

mod desurvey;
mod placing;
mod results;
mod settings;

pub use results::{Grade, Outcome};
pub use settings::Settings;

use self::desurvey::Desurvey;
use self::placing::Placing;
use super::shared::{Run, job};
use crate::error::Result;
use crate::finding::{Case, Code, say};
use crate::formats::read::read_table;
use crate::layer::Lacks;
pub use crate::records::drillholes::{Columns, Dips};
use crate::records::drillholes::{Drillholes, Layout, Options, Tables};
use crate::study::is_other_unit;
use crate::wording::six_digits;

job!();

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let mut lacks = Lacks::default();
    let inputs = settings.read(settings.needs()?, &mut lacks, run)?;
    let mut read = |input, layer, name| read_table(input, &settings.for_table(layer, name), &mut run.findings);
    let assays = read(&settings.assays, &settings.assays_layer, "assays_layer")?;
    let surveys =
        settings.surveys.as_ref().map(|input| read(input, &settings.surveys_layer, "surveys_layer")).transpose()?;
    let options = Options {
        columns: &settings.columns,
        values: &settings.value,
        conditions: &settings.conditions,
        dips: settings.dips,
        numbers: settings.for_numbers(),
    };
    let layout =
        Layout::find(Tables { collars: &inputs.samples, assays: &assays, surveys: surveys.as_ref() }, &options, lacks)?;
    let mut job = inputs.place(run)?;
    job.list("Assays", &assays.origin, assays.rows());
    surveys.iter().for_each(|table| job.list("Surveys", &table.origin, table.rows()));

    run.stage("Compositing", 40)?;
    let tables = Tables { collars: &job.samples, assays: &assays, surveys: surveys.as_ref() };
    let holes = Drillholes::new(tables, &layout, &options, &mut run.findings)?;
    let placing = Placing::new(&job, job.vertical_unit(settings.depth_unit.as_deref(), "depth_unit")?);
    if settings.depth_unit.is_none() && !job.study.plane.is_local() {
        run.findings.extend(about_depth_unit(&holes, placing.depth_unit));
    }
    let (samples, remarks) = Desurvey::new(&holes, &placing, settings, &job)?.samples(&mut run.findings)?;
    Ok(Outcome {
        grades: holes.assays.values.iter().enumerate().map(|(index, name)| Grade::of(name, index, &samples)).collect(),
        holes_read: holes.collars.holes.names.len(),
        elevations: holes.collars.elevations,
        settings: settings.clone(),
        job,
        samples,
        remarks,
    })
}

/// For a unit, given in metres, that no setting names.
fn about_depth_unit(holes: &Drillholes, metres: f64) -> impl Iterator<Item = Case> {
    let unit = if metres == 1.0 { "metres".into() } else { format!("the CRS's unit of {} m", six_digits(metres)) };
    let note = Code::AssumedUnit.case(say!("Depths and elevations are taken in {unit}; `depth_unit` changes that."));
    let heading = holes.assays.from_column;
    let other = is_other_unit(heading, metres).then(|| {
        let text = say!("the unit in {heading:?} is not the one in which depths are taken; give `depth_unit`");
        Code::UnitMismatch.case(text).file(&holes.assays.table.origin.file).column(heading)
    });
    other.into_iter().chain([note]).map(|case| case.settled_by("depth_unit"))
}
