//! Reasons to doubt a result, and what else should be said of it.

use rayon::prelude::*;

use super::Method;
use super::analysis::{Analysis, Assessment};
use crate::declare::Choice;
use crate::decluster::{CellWeights, Criterion, Estimate, pick};
use crate::error::Result;
use crate::finding::{Case, Code, Findings, say};
use crate::jobs::shared::Share;
use crate::records::grades::Checked;
use crate::space::raised;
use crate::wording::{counted, percent, six_digits};

/// The methods disagree if their means differ by more than this share.
const DISAGREEMENT: f64 = 0.03;
/// Weights are all but equal if the effective number of samples is this share of their count.
const ALL_BUT_EQUAL: f64 = 0.99;

impl Analysis<'_> {
    pub(super) fn add_cautions(&self, findings: &mut Findings) -> Result<()> {
        for each in &self.work.assessments {
            let mut cases = Vec::new();
            for &method in self.methods {
                match each.estimate(method) {
                    Some(estimate) => cases.extend(self.about_estimate(each, method, estimate)),
                    // The study says so of a zone without polygons.
                    None if method == Method::Polygon => {}
                    // Not every code is in every zone.
                    None if each.code_name.is_some() && each.zone_name.is_some() => {}
                    None => cases.push(Code::NoResult.case("no sample has any cell weight")),
                }
            }
            findings.extend(cases.into_iter().chain(compare_methods(each)).map(|case| each.label(case)));
        }
        for (value, measured) in self.columns.values.iter().enumerate() {
            findings.extend(self.account_for_samples(value)?.into_iter().map(|case| measured.label(case)));
        }
        if self.settings.cell_size.is_some() && self.settings.method == Method::Polygon {
            let text = say!("`cell_size` changes no polygon weight; for weights by cells give `method=cell`");
            findings.add(Code::IdleSetting.case(text).settled_by("cell_size"));
        }
        findings.extend(self.assumptions().into_iter().chain(self.work.classification.note()));
        Ok(())
    }

    fn about_estimate(&self, assessment: &Assessment, method: Method, estimate: &Estimate) -> Vec<Case> {
        let variable = &assessment.measured.variable;
        let (count, name) = (variable.count_sites(&estimate.rows), method.name());
        let enough = if method == Method::Polygon { 20 } else { 50 };
        let mut cases = Vec::new();
        if count < enough {
            let samples = counted(count, if variable.sites.is_some() { "hole" } else { "sample" });
            let text = format!("too few samples: {name} weights mean little with {samples}, or any below {enough}");
            cases.push(Code::FewSamples.case(text).sized(-(count as f64)));
        }
        let (row, weight) = estimate.heaviest();
        cases.extend(self.job.about_heaviest(row, weight, variable.values[row], estimate.rows.len(), name));
        if method == self.methods[0] && variable.uncapped.is_none() {
            let places = |indices: &[usize]| self.job.samples.places(&pick(&estimate.rows, indices));
            let checked =
                Checked { heading: String::new(), grades: &pick(&variable.values, &estimate.rows), places: &places };
            cases.extend(checked.wild(|index| estimate.weights[index]));
        }
        cases.extend(estimate.cells().and_then(|cells| self.about_sweep(cells)));
        cases.extend(estimate.cells().filter(|_| count >= enough).and_then(about_one_size));
        if self.settings.density.is_some() && estimate.tonnes.is_none() {
            let (text, setting) = match self.is_solid() {
                true => (say!("tonnes need a domain and `z_range`"), "z_range"),
                false => ("tonnes need a domain".into(), "boundary"),
            };
            cases.push(Code::NoTonnes.case(text).settled_by(setting));
        }
        cases
    }

    fn about_sweep(&self, cells: &CellWeights) -> Option<Case> {
        let [first, .., last] = &cells.sweep[..] else { return None };
        let unimproved = |moves: &str, clustered: &str, other: &str| {
            Code::CellSizeUnimproved.case(say!(
                "no cell size {moves} the mean, so equal weights are kept; the criterion may point the wrong way: \
                 if samples cluster in {clustered} values, use `criterion={other}`"
            ))
        };
        match (cells.size, self.work.cell_options.criterion) {
            (None, Criterion::Min) => Some(unimproved("lowers", "low", "max")),
            (None, Criterion::Max) => Some(unimproved("raises", "high", "min")),
            (Some(size), _) if size == first.size || size == last.size => Some(Code::CellSizeAtEnd.case(say!(
                "the chosen cell size, {}, is at the end of those tried; `cell_sizes` can look further",
                six_digits(size)
            ))),
            _ => None,
        }
    }

    /// The study's own checks, on one value.
    fn account_for_samples(&self, value: usize) -> Result<Vec<Case>> {
        let (variable, mut cases) = (&self.columns.values[value].variable, Vec::new());
        let points = &variable.points;
        let holds = |row: usize| {
            variable.heights.as_ref().is_none_or(|it| self.columns.body.holds(raised(points[row], it[row])))
        };
        for &method in self.methods {
            let rows =
                self.of_value(value).filter_map(|each| each.estimate(method)).flat_map(|estimate| &estimate.rows);
            for mut case in self.job.idle_in_space(&self.job.idle_rows(points, rows), points, holds) {
                if self.methods.len() > 1 {
                    case = case.about(format!("{} weights", method.name()));
                }
                cases.push(case);
            }
        }
        if self.methods.contains(&Method::Polygon) {
            let shares = self.zones_of(value).map(|codes| {
                let mut share = Share { area: codes[0].area.unwrap_or_default(), ..Share::default() };
                for estimate in codes.iter().filter_map(|each| each.estimate(Method::Polygon)) {
                    share.rows.extend(&estimate.rows);
                    share.unassigned_area += estimate.division().map_or(0.0, |division| division.unassigned_area);
                    let across_gaps = estimate.division().map(|it| &it.across_gaps[..]).filter(|rows| !rows.is_empty());
                    share.across_gaps = across_gaps.unwrap_or(share.across_gaps);
                }
                share
            });
            let options = self.settings.reach.options(self.job)?;
            cases.extend(self.job.about_polygons(&shares.collect::<Vec<_>>(), points, &options));
            cases.extend(self.zones_of(value).flat_map(|codes| self.about_volumes(codes, holds)));
        }
        Ok(cases)
    }

    /// What to say of one zone's volumes, given whether the body holds each row.
    fn about_volumes(&self, codes: &[Assessment], holds: impl Fn(usize) -> bool + Sync) -> Vec<Case> {
        let divisions = || codes.iter().filter_map(|each| each.polygon.as_ref()?.division());
        let (assigned, unassigned) =
            divisions().fold((0.0, 0.0), |sums, it| (sums.0 + it.size(), sums.1 + it.unassigned_volume));
        let mut cases = Vec::new();
        if unassigned > 0.0 {
            let unit = if self.job.study.plane.is_local() { "cubic grid units" } else { "m³" };
            let (volume, share) = (six_digits(unassigned), unassigned / (assigned + unassigned));
            let text = format!(
                "{volume} {unit} ({}) is unassigned, as no sample reaches it; weights and means describe the rest",
                percent(share)
            );
            cases.push(Code::UnassignedVolume.case(text).sized(share));
        }
        let holdings: Vec<_> =
            divisions().filter(|_| !self.columns.body.is_everywhere()).flat_map(|it| &it.holdings).collect();
        let (rows, sizes): (Vec<usize>, Vec<f64>) =
            holdings.par_iter().filter(|it| !holds(it.row)).map(|it| (it.row, it.size)).unzip();
        if !rows.is_empty() {
            let (settings, share) = (self.settings, sizes.iter().sum::<f64>() / assigned);
            let limits = [
                (&settings.solid, say!("outside `solid`")),
                (&settings.top, say!("above `top`")),
                (&settings.bottom, say!("below `bottom`")),
            ];
            let lying: Vec<String> = limits.into_iter().filter(|it| it.0.is_some()).map(|it| it.1).collect();
            let (lying, samples) = (lying.join(" or "), counted(rows.len(), "sample"));
            let case = match rows.len() == holdings.len() {
                true => Code::NoneInside.case(format!(
                    "every sample that has weight lies {lying}; if some should not, check the units, datums and \
                     coordinate systems"
                )),
                false => Code::OutsideBody.case(say!(
                    "{} of the volume goes to {samples} {lying}; `outside=drop` or `where` leaves such samples out",
                    percent(share)
                )),
            };
            cases.push(case.at([self.job.samples.places(&rows)]).sized(share));
        }
        cases.into_iter().map(|case| case.zone(codes[0].zone_name())).collect()
    }

    fn assumptions(&self) -> Vec<Case> {
        let (settings, mut cases) = (self.settings, Vec::new());
        if self.estimates().any(|(.., estimate)| estimate.tonnes.is_some()) {
            let volume = if self.job.study.plane.is_local() { "cubic grid unit" } else { "cubic metre" };
            let metal = match self.columns.values.iter().all(|measured| measured.unit.is_some()) {
                true => String::new(),
                false => say!(" Metal is tonnes times the mean; `grade_unit` gives it in tonnes and ounces."),
            };
            cases.push(Code::AssumedUnit.case(format!("Density is taken as tonnes per {volume}.{metal}")));
        } else if !settings.grade_unit.is_empty() && settings.density.is_none() {
            let text = say!("`grade_unit` names the unit, but metal also needs `density`, and `thickness` or `z`.");
            cases.push(Code::AssumedUnit.case(text).settled_by("density"));
        }
        cases
    }
}

/// The gap is the difference of the two means, over the mean of their sizes.
fn compare_methods(assessment: &Assessment) -> Option<Case> {
    let (polygon, cell) = (assessment.polygon.as_ref()?.weighted.mean(), assessment.cell.as_ref()?.weighted.mean());
    let gap = if polygon == cell { 0.0 } else { (polygon - cell).abs() / polygon.abs().midpoint(cell.abs()) };
    let case = if gap <= DISAGREEMENT {
        Code::MethodsAgree.case(format!("the two methods agree within {:.1}%.", (gap * 1000.0).ceil() / 10.0))
    } else {
        Code::MethodsDisagree.case(format!(
            "the methods disagree by {:.1}% (polygon {}, cell {}); see how the mean moves with the boundary \
             and with the cell size before trusting either",
            100.0 * gap,
            six_digits(polygon),
            six_digits(cell)
        ))
    };
    Some(case.sized(gap))
}

/// A size in the wrong unit puts each sample in a cell of its own, or all in one, and gives back the naive mean.
fn about_one_size(cells: &CellWeights) -> Option<Case> {
    let [only] = &cells.sweep[..] else { return None };
    let effective = 1.0 / cells.shares.iter().map(|share| share * share).sum::<f64>();
    let count = cells.shares.iter().filter(|&&share| share > 0.0).count();
    (effective >= ALL_BUT_EQUAL * count as f64).then(|| {
        let text = say!(
            "cells of {} leave the weights all but equal; unless the samples are evenly spread, `cell_size` is far \
             too small or too large: try the spacing of the sparsest samples",
            six_digits(only.size)
        );
        Code::CellSizeUnimproved.case(text).settled_by("cell_size")
    })
}
