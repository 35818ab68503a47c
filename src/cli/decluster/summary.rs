//! The results, for people and as JSON.

use super::analysis::{Analysis, Method, Outcome};
use super::tables::boundary_name;
use crate::cli::shared::{Row, Summary, number};
use crate::decluster::{Distribution, Estimate};

/// Each statistic's key, and what people call it.
pub(super) fn statistics(distribution: Option<&Distribution>) -> [(&'static str, &'static str, f64); 10] {
    let of = |measure: fn(&Distribution) -> f64| distribution.map_or(f64::NAN, measure);
    let quantile = |share| distribution.map_or(f64::NAN, |distribution| distribution.quantile(share));
    [
        ("mean", "Mean", of(Distribution::mean)),
        ("variance", "Variance", of(Distribution::variance)),
        ("cv", "CV", of(Distribution::cv)),
        ("min", "Minimum", quantile(0.0)),
        ("p10", "P10", quantile(0.1)),
        ("p25", "P25", quantile(0.25)),
        ("median", "Median", quantile(0.5)),
        ("p75", "P75", quantile(0.75)),
        ("p90", "P90", quantile(0.9)),
        ("max", "Maximum", quantile(1.0)),
    ]
}

impl Analysis<'_> {
    pub fn summary(&self) -> Summary {
        let mut summary = self.job.summary();
        summary.fact("samples_read", self.job.samples.len());
        for outcome in &self.outcomes {
            self.methods.iter().for_each(|&method| summary.push(self.result(outcome, method)));
            self.compare_methods(outcome).into_iter().for_each(|note| summary.note(note));
        }
        summary.table("statistics", self.outcomes.iter().flat_map(|outcome| self.side_by_side(outcome)).collect());
        summary.table("sensitivity", self.outcomes.iter().flat_map(|outcome| self.sensitivity(outcome)).collect());
        self.notes().into_iter().for_each(|note| summary.note(note));
        summary
    }

    fn result(&self, outcome: &Outcome<'_>, method: Method) -> Row {
        let estimate = outcome.estimate(method);
        let (naive, weighted) = (estimate.map(|each| &each.naive), estimate.map(|each| &each.weighted));
        let area = outcome.zone.map(|zone| zone.domain.area());
        let unassigned = estimate.map_or(area, |each| Some(each.division()?.unassigned_area));
        let tonnes = estimate.and_then(|each| each.tonnes);
        let row = labelled(outcome).with("method", method.name());
        let row = row.with("samples", estimate.map_or(0, |each| each.rows.len())).with("area", area);
        let add = if unassigned.is_some_and(|area| area > 0.0) { Row::with } else { Row::detail };
        let mut row = add(row, "unassigned_area", unassigned.filter(|_| method == Method::Polygon))
            .with("naive_mean", naive.map(Distribution::mean))
            .with("mean", weighted.map(Distribution::mean))
            .with("cell_size", estimate.and_then(|each| each.cells()?.size))
            .with("effective_samples", weighted.map(Distribution::effective_samples))
            .detail("min_weight", estimate.and_then(|each| each.weights.iter().copied().reduce(f64::min)))
            .detail("max_weight", estimate.map(|each| each.heaviest().1))
            .with("edge_share", estimate.and_then(Estimate::edge_share))
            .with("volume", estimate.and_then(|each| each.volume))
            .with("tonnes", tonnes)
            .with("metal", tonnes.zip(weighted).map(|(tonnes, weighted)| tonnes * weighted.mean()));
        for (prefix, distribution) in [("", weighted), ("naive_", naive)] {
            for (key, _, figure) in statistics(distribution).into_iter().skip(1) {
                row = row.detail(&format!("{prefix}{key}"), figure);
            }
        }
        row
    }

    /// A row for equal weights, and one for each method. Methods that count different samples each get the first.
    fn side_by_side(&self, outcome: &Outcome<'_>) -> Vec<Row> {
        let row = |weights: &str, estimate: &Estimate, distribution| {
            let row = self.tersely_labelled(outcome).with("weights", weights).with("samples", estimate.rows.len());
            statistics(Some(distribution)).into_iter().fold(row, |row, (key, _, figure)| match key {
                "min" | "max" => row.detail(key, figure),
                _ => row.with(key, figure),
            })
        };
        let (mut rows, mut counted) = (Vec::new(), None);
        for (method, estimate) in self.methods.iter().filter_map(|&method| Some((method, outcome.estimate(method)?))) {
            if counted.replace(&estimate.rows) != Some(&estimate.rows) {
                rows.push(row("naive", estimate, &estimate.naive));
            }
            rows.push(row(method.name(), estimate, &estimate.weighted));
        }
        rows
    }

    fn sensitivity(&self, outcome: &Outcome<'_>) -> Vec<Row> {
        let alternatives = outcome.sensitivity.iter().filter(|_| self.methods.contains(&Method::Polygon));
        let rows = alternatives.map(|each| {
            let (name, buffer) = boundary_name(each.boundary);
            let row = self.tersely_labelled(outcome).with("boundary", name).with("buffer", buffer);
            row.with("area", each.area).with("mean", each.mean).with("tonnes", each.tonnes)
        });
        rows.collect()
    }

    /// People need not be told the value again if there is only one.
    fn tersely_labelled(&self, outcome: &Outcome<'_>) -> Row {
        let add = if self.columns.values.len() > 1 { Row::with } else { Row::detail };
        add(Row::new().with("zone", outcome.zone_name()), "value", outcome.measured.name.as_str())
    }

    fn compare_methods(&self, outcome: &Outcome<'_>) -> Option<String> {
        let gap = self.gap_between_methods(outcome).filter(|&gap| gap <= super::cautions::DISAGREEMENT)?;
        Some(format!("{}: the two methods agree within {:.1}%.", outcome.label(), (gap * 1000.0).ceil() / 10.0))
    }

    /// The difference of the two means, over the mean of their sizes.
    pub fn gap_between_methods(&self, outcome: &Outcome<'_>) -> Option<f64> {
        let [polygon, cell] = Method::ALL.map(|method| Some(outcome.estimate(method)?.weighted.mean()));
        let (polygon, cell) = polygon.zip(cell).filter(|_| self.methods.len() > 1)?;
        Some(if polygon == cell { 0.0 } else { (polygon - cell).abs() / polygon.abs().midpoint(cell.abs()) })
    }

    fn notes(&self) -> Vec<String> {
        let (args, plane) = (self.args, &self.job.study.plane);
        let mut notes = Vec::new();
        if args.limits_reach() && self.outcomes.iter().any(|outcome| outcome.cell.is_some()) {
            notes.push("Cell weights take no account of --radius, --distance or --barriers.".into());
        }
        if (self.is_solid() || args.thickness.is_some())
            && args.vertical.z_unit.is_none()
            && self.columns.z_scale != 1.0
        {
            let unit = number(self.columns.z_scale);
            notes.push(format!("Vertical lengths are taken in the CRS's unit of {unit} m; --z-unit changes that."));
        }
        if self.estimates().any(|(.., estimate)| estimate.tonnes.is_some()) {
            let volume = if plane.is_local() { "cubic grid unit" } else { "cubic metre" };
            notes.push(format!("Density is taken as tonnes per {volume}."));
            notes.push("Metal is tonnes times the mean: grams for g/t; divide by 100 for tonnes from percent.".into());
        }
        notes
    }
}

fn labelled(outcome: &Outcome<'_>) -> Row {
    Row::new().with("zone", outcome.zone_name()).with("value", outcome.measured.name.as_str())
}
