//! The answer and the method of declustering.

use crate::jobs::decluster::analysis::Analysis;
use crate::jobs::decluster::{Criterion, Method as Weights, Outcome, Statistics};
use crate::jobs::shared::Finished;
use crate::report::Method;
use crate::report::figures::{Terms, amount, bulk};
use crate::report::jobs::sentences::{across, listed, of_domain, of_polygons, several, unknown_units};
use crate::report::text::percent;

const GSLIB: &str = "Deutsch, C. V. and Journel, A. G. GSLIB: Geostatistical Software Library, program DECLUS.";
/// A density in t/m³ on a grid in feet gives 35 times the tonnes.
const DENSITY_ON_GRID: &str = "Tonnes are right only if the density is per cubic grid unit.";

/// "oxide, North". None where there is one result for each value.
fn group_of(result: &Statistics) -> Option<String> {
    let names: Vec<&str> = result.by.iter().chain(&result.zone).map(String::as_str).collect();
    (!names.is_empty()).then(|| names.join(", "))
}

pub(super) fn answer(outcome: &Outcome, terms: &Terms) -> Vec<String> {
    let (settings, main) = (outcome.settings(), outcome.analysis().methods[0]);
    let of = |value: &str, method: Weights| -> Vec<&Statistics> {
        outcome.results.iter().filter(|it| it.value == value && it.method == method).collect()
    };
    let group = if settings.by.is_some() { "domain" } else { "zone" };
    let figures = |results: &[&Statistics], figure: fn(&Statistics) -> Option<f64>| {
        let unit = terms.unit_of(&results.first()?.value);
        let named = results.iter().map(|it| (group_of(it), figure(it).unwrap_or(f64::NAN)));
        across(named, group, |figure| amount(figure, unit))
    };
    let Some(((name, _), others)) = terms.units.split_first() else { return Vec::new() };
    let (results, by) = (of(name, main), if main == Weights::Cell { "cells" } else { "polygons" });
    let mut first = format!(
        "Declustered by {by}, the mean of {name} is {}",
        figures(&results, |it| it.mean).unwrap_or_else(|| "not known".into())
    );
    if let [only] = results[..] {
        let by_cells = figures(&of(name, Weights::Cell), |it| it.mean).filter(|_| main != Weights::Cell);
        first.extend(by_cells.map(|mean| format!(" (by cells, {mean})")));
        let plain = amount(only.naive_mean.unwrap_or(f64::NAN), terms.unit_of(name));
        let holes = holes(&outcome.analysis(), main).map(|holes| format!(" in {}", several(holes, "hole")));
        let samples = several(only.samples, "sample") + &holes.unwrap_or_default();
        first += &format!(", where the plain mean of {samples} is {plain}");
    }
    let other = |(name, _): &(String, _)| Some(format!("{} for {name}", figures(&of(name, main), |it| it.mean)?));
    let second = match (&results[..], others) {
        ([_], [_, ..]) => Some(format!("It is {}.", listed(&others.iter().filter_map(other).collect::<Vec<_>>()))),
        _ => None,
    };
    let plain = || Some(format!("The plain mean of {name} is {}.", figures(&results, |it| it.naive_mean)?));
    let samples = if others.is_empty() { "The samples".into() } else { format!("The samples of {name}") };
    let third = resource(&samples, &results, terms).or_else(|| plain().filter(|_| results.len() > 1));
    let on_grid = (terms.is_local && settings.density.is_some()).then(|| DENSITY_ON_GRID.into());
    [Some(first + "."), second, third, unknown_units(terms), on_grid].into_iter().flatten().collect()
}

/// How many holes the first result has, if its samples were weighed by hole.
fn holes(analysis: &Analysis, method: Weights) -> Option<usize> {
    let first = analysis.work.assessments.first()?;
    let variable = &first.measured.variable;
    variable.sites.as_ref().and(Some(variable.count_sites(&first.estimate(method)?.rows)))
}

/// The tonnes, metal or ground of one value's results, and what its top-cut costs. Zones may overlap, so only the
/// domains of a single zone are summed.
fn resource(samples: &str, results: &[&Statistics], terms: &Terms) -> Option<String> {
    let weighed: Vec<&Statistics> = results.iter().copied().filter(|it| it.mean.is_some()).collect();
    weighed.iter().all(|it| it.zone == weighed[0].zone).then_some(())?;
    let sum = |figure: fn(&Statistics) -> Option<f64>| weighed.iter().map(|it| figure(it)).sum::<Option<f64>>();
    let ground = match (sum(|it| it.tonnes), sum(|it| it.volume)) {
        (Some(tonnes), _) => Some(format!("{} t", bulk(tonnes))),
        (_, Some(volume)) => Some(format!("{} {}", bulk(volume), terms.volume_unit())),
        _ => sum(|it| Some(it.area? - it.unassigned_area.unwrap_or(0.0))).map(|area| terms.area(area)),
    };
    let mut clauses: Vec<String> = ground.map(|ground| format!("{samples} stand for {ground}")).into_iter().collect();
    if let Some(metal) = sum(|it| it.metal_tonnes) {
        let ounces = sum(|it| it.metal_ounces).map(|ounces| format!(" ({} troy oz)", bulk(ounces)));
        clauses.push(format!("which hold {} t{} of metal", bulk(metal), ounces.unwrap_or_default()));
    }
    if let ([only], false) = (&weighed[..], clauses.is_empty())
        && let Some(share) = only.metal_cut_share
    {
        clauses.push(format!("after a top-cut that removes {} of the metal", percent(share, 3)));
    }
    (!clauses.is_empty() && !weighed.is_empty()).then(|| clauses.join(", ") + ".")
}

pub(super) fn method(analysis: &Analysis, terms: &Terms) -> Method {
    let (settings, job) = (analysis.settings, analysis.job);
    let mut method = Method { assumptions: of_domain(job, terms), ..Method::default() };
    if analysis.methods.contains(&Weights::Polygon) {
        method = of_polygons(job, &settings.reach, terms);
        method.steps.extend(bounds(analysis));
        let (size, formula) = match (analysis.is_solid(), settings.thickness.is_some(), settings.density.is_some()) {
            (true, _, true) => ("volume times its density", "S(i) = volume(i) × density(i)"),
            (true, _, false) => ("volume", "S(i) = volume(i)"),
            (_, true, true) => ("area times its thickness and density", "S(i) = area(i) × thickness(i) × density(i)"),
            (_, true, false) => ("area times its thickness", "S(i) = area(i) × thickness(i)"),
            _ => ("area", "S(i) = area(i)"),
        };
        method.steps.push(format!("The polygon weight of sample i is its share of the sizes S, each its {size}."));
        method.formulas.extend([formula, "polygon weight(i) = S(i) / Σ S"]);
        method.assumptions.insert(0, "A sample's value holds throughout the ground that it is given.".into());
    }
    if analysis.work.assessments.iter().any(|it| it.measured.variable.sites.is_some()) {
        method.steps.push("In plan the samples of a hole are one site, whose weight they divide by length.".into());
    }
    method.steps.push(of_cells(analysis));
    let of_rock = match (settings.thickness.is_some(), settings.density.is_some()) {
        (true, true) => "cell weight(i) = C(i) × thickness(i) × density(i), scaled to a sum of 1",
        (true, false) => "cell weight(i) = C(i) × thickness(i), scaled to a sum of 1",
        (false, true) => "cell weight(i) = C(i) × density(i), scaled to a sum of 1",
        (false, false) => "cell weight(i) = C(i)",
    };
    method.formulas.extend([
        "C(i) = 1 / (samples in its cell × occupied cells), averaged over the grids",
        of_rock,
        "weighted mean = Σ weight(i) × value(i)",
    ]);
    if analysis.methods.contains(&Weights::Cell) && (analysis.is_solid() || settings.thickness.is_some()) {
        method.formulas.push(match analysis.is_solid() {
            true => "by cells, volume(i) = C(i) × the whole volume",
            false => "by cells, volume(i) = C(i) × the whole area × thickness(i)",
        });
    }
    method.sources.push(GSLIB);
    let by = settings.by.as_ref();
    method
        .steps
        .extend(by.map(|by| format!("All samples compete for ground, and each code of {by} is then summed apart.")));
    method.steps.extend((!settings.cap.is_empty()).then(|| "A value above its top-cut counts as the top-cut.".into()));
    if settings.density.is_some() {
        method.formulas.extend(["tonnes = Σ volume(i) × density(i)", "metal = tonnes × weighted mean"]);
        let unit = if terms.is_local { DENSITY_ON_GRID } else { "Densities are in tonnes per cubic metre." };
        method.assumptions.push(unit.into());
    }
    method.assumptions.push("The statistics are those of samples, which vary more than mining blocks do.".into());
    method
}

fn bounds(analysis: &Analysis) -> Option<String> {
    let (settings, space) = (analysis.settings, analysis.bounds()?);
    let unit = Some(analysis.job.study.plane.length_unit());
    let parts = [
        (&settings.solid, "inside the wireframe"),
        (&settings.top, "below the top surface"),
        (&settings.bottom, "above the bottom surface"),
    ];
    let [bottom, top] = [space.heights.start, space.heights.end].map(|height| amount(height, unit));
    let within = parts.into_iter().filter(|part| part.0.is_some()).map(|part| part.1.to_owned());
    let within: Vec<String> = [format!("between elevations of {bottom} and {top}")].into_iter().chain(within).collect();
    let ratio = settings.z_anisotropy.map(|ratio| {
        format!(" A sample reaches {ratio} times as far vertically as in plan, where distances are given.")
    });
    Some(format!("This is done in 3D, for the rock {}.{}", listed(&within), ratio.unwrap_or_default()))
}

fn of_cells(analysis: &Analysis) -> String {
    let settings = analysis.settings;
    let role = if analysis.methods.contains(&Weights::Cell) { "For cell weights" } else { "For comparison only" };
    let choice = match (settings.cell_size, settings.target, settings.criterion) {
        (Some(_), ..) => "The size of the cells was given".into(),
        (_, Some(target), _) => format!("Of the cell sizes tried, that whose mean is nearest {target} is taken"),
        (.., Some(Criterion::Average)) => "The weights of all the cell sizes tried are averaged".into(),
        (.., Some(Criterion::Max)) => {
            "Taking samples to crowd in low values, the size with the highest mean is used".into()
        }
        _ => String::from("Taking samples to crowd in high values, the size with the lowest mean is used"),
    };
    let grids = several(analysis.work.cell_options.offsets, "shifted grid");
    format!(
        "{role}, each occupied cell stands for equal ground, and sample i has a share C of the whole, on {grids}. \
         {choice}."
    )
}
