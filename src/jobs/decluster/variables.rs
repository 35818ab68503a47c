//! From columns to the variables that are declustered.

use std::ops::Range;
use std::sync::Arc;

use super::down_hole::{Ground, Holes};
use super::{Method, Settings};
use crate::decluster::Variable;
use crate::decluster::body::{Body, Facets};
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say, setting};
use crate::formats::read::Quantity;
use crate::jobs::shared::{Job, Run, SHARING_AREA, elevations};
use crate::records::Codes;
use crate::records::drillholes::Z_UNIT_COLUMN;
use crate::records::grades::{Checked, DENSEST, GradeUnit, PerValue};
use crate::study::{Duplicates, NOWHERE, is_other_unit};
use crate::wording::{counted, six_digits};

/// A value column with all that goes with it. Lengths are in the working plane's unit.
#[derive(Debug)]
pub(crate) struct Measured {
    pub name: String,
    pub variable: Variable,
    /// Whether each row has everything that a weight needs, even if it is set aside as a duplicate.
    pub is_complete: Vec<bool>,
    /// Whether some values are the means of coincident samples.
    pub is_merged: bool,
    pub unit: Option<GradeUnit>,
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
    pub codes: Option<Codes>,
    pub ground: Ground,
    pub body: Arc<Body>,
}

impl Columns {
    pub fn read(settings: &Settings, job: &Job, (body, z_scale): (Body, f64), run: &mut Run) -> Result<Self> {
        let plane = &job.study.plane;
        let scaled = |numbers: &Vec<f64>| numbers.iter().map(|number| number * z_scale).collect::<Vec<_>>();
        let elevations = settings
            .z
            .as_deref()
            .map(|name| elevations(&job.samples, name, &job.common.for_numbers(), &mut run.findings))
            .transpose()?;
        let mut factor = |given: &Option<String>, name| given.as_ref().map(|text| factor(text, name, job, run));
        let table = &job.samples.table;
        let codes =
            settings.by.as_ref().map(|name| Ok::<_, Error>(Codes::of(table, table.require(name)?))).transpose()?;
        let common = Variable {
            amounts: factor(&settings.support, "support").transpose()?,
            codes: codes.as_ref().map(|codes| (codes.of_row.clone(), codes.count())),
            heights: elevations.as_ref().map(scaled),
            thickness: factor(&settings.thickness, "thickness").transpose()?.as_ref().map(scaled),
            density: factor(&settings.density, "density").transpose()?,
            ..Variable::default()
        };
        if common.density.iter().flatten().any(|&density| density > DENSEST) && !plane.is_local() {
            let text = say!("`density` is over {DENSEST}, but is taken as tonnes per cubic metre");
            run.findings.add(Code::DensityUnit.case(text));
        }
        let holes = Holes::find(settings, job, z_scale, &mut run.findings)?;
        let mut values: Vec<Arc<Measured>> = Vec::new();
        for name in &settings.value {
            let name = &table.columns[table.require(name)?].name;
            if values.iter().all(|earlier| earlier.name != *name) {
                values.push(Arc::new(measured(name, common.clone(), &holes, settings, job, run)?));
            }
        }
        if settings.support.is_some()
            && settings.method == Method::Polygon
            && values.iter().all(|it| it.variable.sites.is_none())
        {
            let text =
                say!("`support` changes no polygon weight but those down a hole in plan; it serves `method=cell`");
            run.findings.add(Code::IdleSetting.case(text).settled_by("support"));
        }
        if let Some(codes) = &codes {
            let is_used = |row: usize| values.iter().any(|measured| measured.is_complete[row]);
            let blank: Vec<usize> =
                (0..table.rows()).filter(|&row| codes.of_row[row] == Codes::BLANK && is_used(row)).collect();
            let (name, listed) = (codes.name(Codes::BLANK), job.samples.listed(&blank));
            let text =
                say!("took {} with no code for `by` as the code {name:?}: {listed}", counted(blank.len(), "sample"));
            run.findings.extend((!blank.is_empty()).then(|| Code::Uncoded.case(text).at([job.samples.places(&blank)])));
            run.findings.extend(codes.look_alikes(job.file()));
        }
        let ground = elevations.as_ref().map(|elevations| holes.ground(elevations)).unwrap_or_default();
        Ok(Self { values, elevations: elevations.unwrap_or_default(), z_scale, codes, ground, body: body.into() })
    }

    /// The bottom and top that are given, or that the body sets, in the working plane's unit.
    pub fn given_heights(&self, settings: &Settings) -> [Option<f64>; 2] {
        let Body { solid, top, bottom } = &*self.body;
        let extent = |surface: &Option<Facets>| solid.as_ref().or(surface.as_ref()).map(Facets::extent);
        match settings.z_range {
            Some(ends) => ends.map(|end| Some(end * self.z_scale)),
            None => [extent(bottom).map(|(low, _)| low[2]), extent(top).map(|(_, high)| high[2])],
        }
    }

    /// The ends that are given, with those of the samples that take part for the rest; and the finding that says so.
    pub fn own_heights(&self, [bottom, top]: [Option<f64>; 2]) -> Result<(Range<f64>, Case)> {
        let rows = self.values.iter().flat_map(|measured| measured.variable.rows());
        let (lowest, highest) = rows
            .map(|row| self.elevations[row])
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(bottom, top), z| (bottom.min(z), top.max(z)));
        let heights = bottom.unwrap_or(lowest * self.z_scale)..top.unwrap_or(highest * self.z_scale);
        let (lowest, highest) = (six_digits(lowest), six_digits(highest));
        let (extent, fault, advice) = match (bottom, top) {
            (_, Some(_)) => (
                format!("runs down to the lowest sample ({lowest})"),
                say!("no sample lies below `top`"),
                say!("check that both have the same unit and datum, or give `z_range`"),
            ),
            (Some(_), _) => (
                format!("runs up to the highest sample ({highest})"),
                say!("no sample lies above `bottom`"),
                say!("check that both have the same unit and datum, or give `z_range`"),
            ),
            _ => (
                format!("runs from the lowest sample to the highest ({lowest} to {highest})"),
                "all samples are at one elevation, so they span no volume".into(),
                say!("give `z_range`, or leave out `z`"),
            ),
        };
        if heights.is_empty() {
            return Err(Error::input(fault).advice(advice));
        }
        Ok((heights, Code::NoZRange.case(say!("no `z_range` is given, so the prism {extent}; weights depend on it"))))
    }
}

/// The unit that is given, or else that which `composite` recorded, or else that of the CRS.
pub(super) fn z_scale(settings: &Settings, job: &Job, run: &mut Run) -> Result<f64> {
    let (mut scale, mut source) = (job.vertical_unit(settings.z_unit.as_deref(), "z_unit")?, "the CRS's unit".into());
    if settings.z_unit.is_some() {
        return Ok(scale);
    }
    if job.samples.table.find(Z_UNIT_COLUMN).is_some() && !job.study.plane.is_local() {
        let units = job.numbers(Z_UNIT_COLUMN, run)?;
        if !units.iter().all(|&unit| unit > 0.0 && unit == units[0]) {
            let error =
                Error::input(format!("column {Z_UNIT_COLUMN:?} does not give all the samples one unit of depth"));
            return Err(error.at(job.file()).advice(say!("convert them to one, and name it with `z_unit`")));
        }
        (scale, source) = (units[0], format!("the unit in column {Z_UNIT_COLUMN:?},"));
    } else if settings.z.is_some() || settings.thickness.is_some() {
        run.findings.extend(job.two_units("z_unit"));
    }
    if (settings.z.is_some() || settings.thickness.is_some()) && scale != 1.0 {
        let text = say!("Vertical lengths are taken in {source} of {} m; `z_unit` changes that.", six_digits(scale));
        run.findings.add(Code::AssumedUnit.case(text).settled_by("z_unit"));
    }
    let table = &job.samples.table;
    for column in settings.z.iter().chain(&settings.thickness).filter_map(|name| table.find(name)) {
        let name = &table.columns[column].name;
        let heading = table.origin.heading(name);
        if !job.study.plane.is_local() && is_other_unit(&heading, scale) {
            let text =
                say!("the unit in {heading:?} is not the one in which vertical lengths are taken; give `z_unit`");
            run.findings.add(Code::UnitMismatch.case(text).file(job.file()).column(name).settled_by("z_unit"));
        }
    }
    Ok(scale)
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

fn measured(
    name: &str,
    mut variable: Variable,
    holes: &Holes,
    settings: &Settings,
    job: &Job,
    run: &mut Run,
) -> Result<Measured> {
    let mut values = job.values_of(Quantity::Grade, &job.samples, name, run)?;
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
    if let Some(amounts) = &variable.amounts {
        leave_out(Code::NoSupport, &say!("without any `support`"), &|row, _| {
            amounts[row].is_nan() || amounts[row] == 0.0
        });
    }
    let unit = PerValue::find(&settings.grade_unit, name);
    let (heading, places) = (job.samples.table.origin.heading(name), |rows: &[usize]| job.samples.places(rows));
    let checked = Checked { heading, grades: &values, places: &places };
    let (capped, cut) = PerValue::find(&settings.cap, name).map(|cap| checked.capped(cap)).unzip();
    run.findings.extend(checked.against_unit(unit).chain(cut.flatten()).map(|case| case.about(name)));
    variable.uncapped = capped.map(|capped| std::mem::replace(&mut values, capped));

    let mut points: Vec<_> =
        values.iter().zip(&job.study.points).map(|(value, &at)| if value.is_nan() { NOWHERE } else { at }).collect();
    let is_complete = points.iter().map(|at| !at.x.is_nan()).collect();
    holes.gather(name, &mut variable, &mut points, &mut run.findings);
    // Holes have no one value to merge and codes must not mix, and sharing the ground gives the same mean.
    let cannot_merge =
        settings.duplicates == Duplicates::Merge && (variable.sites.is_some() || variable.codes.is_some());
    let rule = if cannot_merge { Duplicates::Share } else { settings.duplicates };
    let points = variable.sites.as_ref().map(|sites| sites.leading(&points)).unwrap_or(points);
    let heights = variable.heights.take().unwrap_or_default();
    let competitors = job.settle_at((points, rule), values, heights, SHARING_AREA, run)?;
    if competitors.count() == 0 {
        return Err(Error::input(format!("no sample has a usable value in column {name:?}")).at(job.file()));
    }
    variable.heights = Some(competitors.heights).filter(|heights| !heights.is_empty());
    variable.points = variable.sites.as_ref().map(|it| it.following(&competitors.points)).unwrap_or(competitors.points);
    variable.values = competitors.values;
    let is_merged = rule == Duplicates::Merge && !competitors.groups.is_empty();
    if is_merged {
        competitors.groups.iter().for_each(|group| variable.merge_support(group));
    }
    Ok(Measured { name: name.into(), variable, is_complete, is_merged, unit })
}
