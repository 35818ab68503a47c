//! From columns to the variables that are declustered.

use std::ops::Range;

use super::Args;
use crate::cli::Console;
use crate::cli::shared::{Job, number};
use crate::decluster::Variable;
use crate::error::{Error, Result, counted, some_of};

/// No rock has more tonnes to the cubic metre.
const DENSEST: f64 = 23.0;

/// A value column with all that goes with it. Lengths are in the working plane's unit.
pub(super) struct Measured {
    pub name: String,
    pub variable: Variable,
    /// Whether each row has everything that a weight needs, even if it is set aside as a duplicate.
    pub is_complete: Vec<bool>,
    /// Whether some values are the means of coincident samples.
    pub is_merged: bool,
}

pub(super) struct Columns {
    pub values: Vec<Measured>,
    /// In the file's own unit; empty in a flat job.
    pub elevations: Vec<f64>,
    /// What turns an elevation or a thickness into the working plane's unit.
    pub z_scale: f64,
}

impl Columns {
    pub fn read(args: &Args, job: &Job, console: &mut Console) -> Result<Self> {
        let plane = &job.study.plane;
        let z_scale = args.vertical.z_unit.map_or(Ok(plane.sample_unit()), |unit| unit.on(plane))?;
        let scaled = |numbers: &Vec<f64>| numbers.iter().map(|number| number * z_scale).collect::<Vec<_>>();
        let elevations = args.vertical.z.as_deref().map(|name| elevations(name, args, job, console)).transpose()?;
        let mut factor =
            |given: &Option<String>, flag| given.as_ref().map(|text| factor(text, flag, args, job, console));
        let common = Variable {
            heights: elevations.as_ref().map(scaled),
            thickness: factor(&args.thickness, "--thickness").transpose()?.as_ref().map(scaled),
            density: factor(&args.density, "--density").transpose()?,
            ..Variable::default()
        };
        if common.density.iter().flatten().any(|&density| density > DENSEST) && !plane.is_local() {
            console.warnings.add(format!("--density is over {DENSEST}, but is taken as tonnes per cubic metre"));
        }
        let mut values: Vec<Measured> = Vec::new();
        for name in &args.values {
            let table = &job.samples.table;
            let name = &table.columns[table.require(name)?].name;
            if values.iter().all(|earlier| earlier.name != *name) {
                values.push(measured(name, common.clone(), args, job, console)?);
            }
        }
        Ok(Self { values, elevations: elevations.unwrap_or_default(), z_scale })
    }

    /// The range that is given, in the working plane's unit.
    pub fn given_heights(&self, args: &Args) -> Option<Range<f64>> {
        args.vertical.z_range.map(|[bottom, top]| bottom * self.z_scale..top * self.z_scale)
    }

    /// The range of the samples that take part, for when none is given.
    pub fn own_heights(&self, console: &mut Console) -> Result<Range<f64>> {
        let rows = self.values.iter().flat_map(|measured| measured.variable.rows());
        let (bottom, top) = rows
            .map(|row| self.elevations[row])
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(bottom, top), z| (bottom.min(z), top.max(z)));
        if bottom >= top {
            return Err(Error::input("all samples are at one elevation, so they span no volume")
                .advice("give --z-range, or leave out --z"));
        }
        console.warnings.add(format!(
            "no --z-range is given, so the prism runs from the lowest sample to the highest ({} to {}); \
             weights depend on it",
            number(bottom),
            number(top)
        ));
        Ok(bottom * self.z_scale..top * self.z_scale)
    }
}

fn elevations(name: &str, args: &Args, job: &Job, console: &mut Console) -> Result<Vec<f64>> {
    let samples = &job.samples;
    if samples.table.find(name).is_none() && name.trim().eq_ignore_ascii_case("z") && !samples.heights.is_empty() {
        return Ok(samples.heights.clone());
    }
    args.numbers.read(&samples.table, name, console)
}

/// A column, or one number for every row.
fn factor(text: &str, flag: &str, args: &Args, job: &Job, console: &mut Console) -> Result<Vec<f64>> {
    let table = &job.samples.table;
    if let (None, Ok(constant)) = (table.find(text), text.trim().parse::<f64>()) {
        if !(constant > 0.0 && constant.is_finite()) {
            return Err(Error::usage(format!("{flag} must be a column, or a number above 0")));
        }
        return Ok(vec![constant; job.samples.len()]);
    }
    let numbers = args.numbers.read(table, text, console)?;
    match numbers.iter().position(|&number| number < 0.0) {
        Some(row) => Err(Error::input(format!("{flag} cannot be {}", numbers[row]))
            .at(table.cell_place(row, table.require(text)?))
            .advice("if that stands for no value, name it with --nodata")),
        None => Ok(numbers),
    }
}

fn measured(name: &str, mut variable: Variable, args: &Args, job: &Job, console: &mut Console) -> Result<Measured> {
    let mut values = args.numbers.read_values(&job.samples.table, name, console)?;
    let mut leave_out = |why: &str, is_unfit: &dyn Fn(usize, f64) -> bool| {
        let rows: Vec<usize> =
            (0..values.len()).filter(|&row| !values[row].is_nan() && is_unfit(row, values[row])).collect();
        rows.iter().for_each(|&row| values[row] = f64::NAN);
        if !rows.is_empty() {
            let (count, ids) = (counted(rows.len(), "sample"), some_of(rows.iter().map(|&row| job.samples.id(row))));
            console.warnings.add(format!("{name}: left out {count} {why}: {ids}"));
        }
    };
    if let Some([min, max]) = args.trim {
        leave_out("beyond the trimming limits", &|_, value| !(min..max).contains(&value));
    }
    let needed =
        [("an elevation", &variable.heights), ("a thickness", &variable.thickness), ("a density", &variable.density)];
    for (what, numbers) in needed {
        if let Some(numbers) = numbers {
            leave_out(&format!("without {what}"), &|row, _| numbers[row].is_nan());
        }
    }
    let is_complete =
        values.iter().zip(&job.study.points).map(|(value, at)| !value.is_nan() && !at.x.is_nan()).collect();
    let heights = variable.heights.take().unwrap_or_default();
    let competitors = args.duplicates.apply_with_heights(job, Some(values), heights, console)?;
    if competitors.count() == 0 {
        return Err(Error::input(format!("no sample has a usable value in column {name:?}")).at(&job
            .samples
            .table
            .origin
            .file));
    }
    variable.heights = Some(competitors.heights).filter(|heights| !heights.is_empty());
    (variable.points, variable.values) = (competitors.points, competitors.values);
    let is_merged = args.duplicates.merges() && !competitors.groups.is_empty();
    if is_merged {
        competitors.groups.iter().for_each(|group| variable.merge_support(group));
    }
    Ok(Measured { name: name.into(), variable, is_complete, is_merged })
}
