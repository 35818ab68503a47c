//! Reasons to doubt a result.

use super::analysis::{Analysis, Method, Outcome};
use crate::cli::shared::{Summary, number};
use crate::decluster::{CellWeights, Criterion, Division, Estimate};
use crate::error::{Warnings, counted, some_of};
use crate::tessellation::Distance;

/// The methods disagree if their means differ by more than this share.
pub(super) const DISAGREEMENT: f64 = 0.03;
/// One sample carries much of the weight if it has this share, and this many times an equal share.
const HEAVY: (f64, f64) = (0.1, 3.0);
/// A sample that has this share of the weight is heavy even among a handful.
const DOMINANT: f64 = 0.5;

impl Analysis<'_> {
    pub fn add_cautions(&self, summary: &mut Summary, warnings: &mut Warnings) {
        for outcome in &self.outcomes {
            let mut cautions = Vec::new();
            for &method in self.methods {
                match outcome.estimate(method) {
                    Some(estimate) => cautions.extend(self.about_estimate(outcome, method, estimate)),
                    None => cautions.push(format!("no sample has any {} weight", method.name())),
                }
            }
            cautions.extend(self.about_disagreement(outcome));
            let thinning = Method::ALL.iter().filter_map(|&method| Some(outcome.variogram(method)?.thinning)).max();
            cautions.extend(thinning.filter(|&one_in| one_in > 1).map(|one_in| {
                format!("the variogram measures one pair in {one_in}; a shorter --lag or fewer --lags leaves out fewer")
            }));
            cautions.iter().for_each(|caution| warnings.add(format!("{}: {caution}", outcome.label())));
        }
        (0..self.columns.values.len()).for_each(|value| self.account_for_samples(value, summary, warnings));
    }

    fn about_estimate(&self, outcome: &Outcome<'_>, method: Method, estimate: &Estimate) -> Vec<String> {
        let (count, name) = (estimate.rows.len(), method.name());
        let enough = if method == Method::Polygon { 20 } else { 50 };
        let mut cautions = Vec::new();
        if count < enough {
            let samples = counted(count, "sample");
            cautions.push(format!("too few samples: {name} weights mean little with {samples}, or any below {enough}"));
        }
        let (row, weight) = estimate.heaviest();
        if (weight >= HEAVY.0 && weight * count as f64 >= HEAVY.1) || (weight > DOMINANT && count > 1) {
            cautions.push(format!(
                "sample {} alone carries {:.0}% of the {name} weight, so the mean leans on its value of {}",
                self.job.samples.id(row),
                100.0 * weight,
                number(outcome.measured.variable.values[row])
            ));
        }
        cautions.extend(estimate.cells().and_then(|cells| self.about_sweep(cells)));
        cautions.extend(estimate.division().and_then(|division| self.about_unassigned(outcome, division)));
        if self.args.density.is_some() && estimate.tonnes.is_none() {
            cautions.push(format!("tonnes need a domain{}", if self.is_solid() { " and --z-range" } else { "" }));
        }
        cautions
    }

    fn about_sweep(&self, cells: &CellWeights) -> Option<String> {
        let [first, .., last] = &cells.sweep[..] else { return None };
        let unimproved = |moves: &str, clustered: &str, other: &str| {
            format!(
                "no cell size {moves} the mean, so equal weights are kept; the criterion may point the wrong way: \
                 if samples cluster in {clustered} values, use --criterion {other}"
            )
        };
        match (cells.size, self.cell_options.criterion) {
            (None, Criterion::Min) => Some(unimproved("lowers", "low", "max")),
            (None, Criterion::Max) => Some(unimproved("raises", "high", "min")),
            (Some(size), _) if size == first.size || size == last.size => Some(format!(
                "the chosen cell size, {}, is at the end of those tried; --cell-sizes can look further",
                number(size)
            )),
            _ => None,
        }
    }

    fn about_unassigned(&self, outcome: &Outcome<'_>, division: &Division) -> Option<String> {
        let share = division.unassigned_area / outcome.zone?.domain.area();
        (share > 0.0).then(|| {
            format!(
                "{} {} ({:.1}%) is unassigned, as no sample reaches it; the polygon results describe the rest",
                number(division.unassigned_area),
                self.job.study.plane.area_unit(),
                100.0 * share
            )
        })
    }

    fn about_disagreement(&self, outcome: &Outcome<'_>) -> Option<String> {
        let gap = self.gap_between_methods(outcome).filter(|&gap| gap > DISAGREEMENT)?;
        Some(format!(
            "the methods disagree by {:.1}% (polygon {}, cell {}); see how the mean moves with the boundary \
             and with the cell size before trusting either",
            100.0 * gap,
            number(outcome.polygon.as_ref()?.weighted.mean()),
            number(outcome.cell.as_ref()?.weighted.mean())
        ))
    }

    /// Says which samples count for nothing, and which reach across a gap.
    fn account_for_samples(&self, value: usize, summary: &mut Summary, warnings: &mut Warnings) {
        let measured = &self.columns.values[value];
        let name = &measured.name;
        let listed = |rows: &[usize]| {
            format!("{}: {}", counted(rows.len(), "sample"), some_of(rows.iter().map(|&row| self.job.samples.id(row))))
        };
        let lacking = measured.variable.values.iter().filter(|value| value.is_nan()).count();
        if lacking > 0 {
            summary.note(format!("{name}: no usable value in {}.", counted(lacking, "row")));
        }
        let distance = self.args.model.distance();
        for &method in self.methods {
            let estimates = self.of_value(value).filter_map(|outcome| outcome.estimate(method));
            let mut counts = vec![false; measured.is_complete.len()];
            estimates.clone().flat_map(|estimate| &estimate.rows).for_each(|&row| counts[row] = true);
            let idle: Vec<usize> = measured.variable.rows().filter(|&row| !counts[row]).collect();
            let text = format!("{name}: no {} weight, outside the domain, for {}", method.name(), listed(&idle));
            match (idle.is_empty(), method, distance) {
                (true, ..) => {}
                (_, Method::Polygon, Distance::Constrained) => warnings.add(text),
                _ => summary.note(text + "."),
            }
            let mut reaching: Vec<usize> =
                estimates.filter_map(Estimate::division).flat_map(|division| &division.across_gaps).copied().collect();
            reaching.sort_unstable();
            reaching.dedup();
            if distance == Distance::Straight && !reaching.is_empty() {
                let samples = listed(&reaching);
                summary.note(format!(
                    "{name}: polygons reach across a gap in the domain for {samples}. --distance constrained prevents that."
                ));
            }
        }
    }
}
