//! From columns to the variables that are declustered.

use std::ops::Range;
use std::sync::Arc;

use super::Settings;
use crate::decluster::Variable;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say, setting};
use crate::jobs::shared::{Job, Run, SHARING_AREA};
use crate::study::Duplicates;
use crate::wording::six_digits;

/// No rock has more tonnes to the cubic metre.
const DENSEST: f64 = 23.0;

/// A value column with all that goes with it. Lengths are in the working plane's unit.
#[derive(Debug)]
pub(crate) struct Measured {
    pub name: String,
    pub variable: Variable,
    /// Whether each row has everything that a weight needs, even if it is set aside as a duplicate.
    pub is_complete: Vec<bool>,
    /// Whether some values are the means of coincident samples.
    pub is_merged: bool,
}

impl Measured {
    /// Says that a finding is about this value.
    pub fn label(&self, case: Case) -> Case {
        let subject = match &*case.subject {
            "" => self.name.clone(),
            zone if zone.starts_with("zone ") => format!("{} in {zone}", self.name),
            other => format!("{}, {other}", self.name),
        };
        case.about(subject)
    }
}

#[derive(Debug)]
pub(super) struct Columns {
    pub values: Vec<Arc<Measured>>,
    /// In the file's own unit; empty in a flat job.
    pub elevations: Vec<f64>,
    /// What turns an elevation or a thickness into the working plane's unit.
    pub z_scale: f64,
}

impl Columns {
    pub fn read(settings: &Settings, job: &Job, run: &mut Run) -> Result<Self> {
        let plane = &job.study.plane;
        let z_scale = job.vertical_unit(settings.z_unit.as_deref(), "z_unit")?;
        let scaled = |numbers: &Vec<f64>| numbers.iter().map(|number| number * z_scale).collect::<Vec<_>>();
        let elevations = settings.z.as_deref().map(|name| elevations(name, job, run)).transpose()?;
        let mut factor = |given: &Option<String>, name| given.as_ref().map(|text| factor(text, name, job, run));
        let common = Variable {
            heights: elevations.as_ref().map(scaled),
            thickness: factor(&settings.thickness, "thickness").transpose()?.as_ref().map(scaled),
            density: factor(&settings.density, "density").transpose()?,
            ..Variable::default()
        };
        if common.density.iter().flatten().any(|&density| density > DENSEST) && !plane.is_local() {
            let text = say!("`density` is over {DENSEST}, but is taken as tonnes per cubic metre");
            run.findings.add(Code::DensityUnit.case(text));
        }
        let mut values: Vec<Arc<Measured>> = Vec::new();
        for name in &settings.value {
            let table = &job.samples.table;
            let name = &table.columns[table.require(name)?].name;
            if values.iter().all(|earlier| earlier.name != *name) {
                values.push(Arc::new(measured(name, common.clone(), settings, job, run)?));
            }
        }
        Ok(Self { values, elevations: elevations.unwrap_or_default(), z_scale })
    }

    /// The range that is given, in the working plane's unit.
    pub fn given_heights(&self, settings: &Settings) -> Option<Range<f64>> {
        settings.z_range.map(|[bottom, top]| bottom * self.z_scale..top * self.z_scale)
    }

    /// The range of the samples that take part, for when none is given, and the finding that says so.
    pub fn own_heights(&self) -> Result<(Range<f64>, Case)> {
        let rows = self.values.iter().flat_map(|measured| measured.variable.rows());
        let (bottom, top) = rows
            .map(|row| self.elevations[row])
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(bottom, top), z| (bottom.min(z), top.max(z)));
        if bottom >= top {
            return Err(Error::input("all samples are at one elevation, so they span no volume")
                .advice(say!("give `z_range`, or leave out `z`")));
        }
        let text = say!(
            "no `z_range` is given, so the prism runs from the lowest sample to the highest ({} to {}); \
             weights depend on it",
            six_digits(bottom),
            six_digits(top)
        );
        Ok((bottom * self.z_scale..top * self.z_scale, Code::NoZRange.case(text)))
    }
}

fn elevations(name: &str, job: &Job, run: &mut Run) -> Result<Vec<f64>> {
    let samples = &job.samples;
    if samples.table.find(name).is_none() && name.trim().eq_ignore_ascii_case("z") && !samples.heights.is_empty() {
        return Ok(samples.heights.clone());
    }
    job.numbers(name, run)
}

/// A column, or one number for every row.
fn factor(text: &str, name: &str, job: &Job, run: &mut Run) -> Result<Vec<f64>> {
    let table = &job.samples.table;
    if let (None, Ok(constant)) = (table.find(text), text.trim().parse::<f64>()) {
        if !(constant > 0.0 && constant.is_finite()) {
            return Err(Error::usage(format!("{} must be a column, or a number above 0", setting(name))));
        }
        return Ok(vec![constant; job.samples.len()]);
    }
    let numbers = job.numbers(text, run)?;
    match numbers.iter().position(|&number| number < 0.0) {
        Some(row) => Err(Error::input(format!("{} cannot be {}", setting(name), numbers[row]))
            .at(table.cell_place(row, table.require(text)?))
            .advice(say!("if that stands for no value, name it with `nodata`"))),
        None => Ok(numbers),
    }
}

fn measured(name: &str, mut variable: Variable, settings: &Settings, job: &Job, run: &mut Run) -> Result<Measured> {
    let mut values = job.values(&job.samples, name, run)?;
    let mut leave_out = |code, why: &str, is_unfit: &dyn Fn(usize, f64) -> bool| {
        let rows: Vec<usize> =
            (0..values.len()).filter(|&row| !values[row].is_nan() && is_unfit(row, values[row])).collect();
        rows.iter().for_each(|&row| values[row] = f64::NAN);
        if !rows.is_empty() {
            run.findings.add(job.samples.left_out(code, why, &rows).about(name));
        }
    };
    if let Some([min, max]) = settings.trim {
        leave_out(Code::Trimmed, "beyond the trimming limits", &|_, value| !(min..max).contains(&value));
    }
    let needed =
        [("an elevation", &variable.heights), ("a thickness", &variable.thickness), ("a density", &variable.density)];
    for (what, numbers) in needed {
        if let Some(numbers) = numbers {
            leave_out(Code::NoSupport, &format!("without {what}"), &|row, _| numbers[row].is_nan());
        }
    }
    let is_complete =
        values.iter().zip(&job.study.points).map(|(value, at)| !value.is_nan() && !at.x.is_nan()).collect();
    let heights = variable.heights.take().unwrap_or_default();
    let competitors = job.settle(values, heights, SHARING_AREA, run)?;
    if competitors.count() == 0 {
        return Err(Error::input(format!("no sample has a usable value in column {name:?}")).at(job.file()));
    }
    variable.heights = Some(competitors.heights).filter(|heights| !heights.is_empty());
    (variable.points, variable.values) = (competitors.points, competitors.values);
    let is_merged = settings.duplicates == Duplicates::Merge && !competitors.groups.is_empty();
    if is_merged {
        competitors.groups.iter().for_each(|group| variable.merge_support(group));
    }
    Ok(Measured { name: name.into(), variable, is_complete, is_merged })
}
