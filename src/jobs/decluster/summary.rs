//! The results, for people and as JSON.

use serde::Serialize;

use super::Method;
use super::analysis::{Analysis, Assessment};
use super::tables::boundary_name;
use crate::declare::Choice;
use crate::decluster::{Distribution, Estimate};
use crate::jobs::shared::{Row, Summary};
use crate::records::grades::metal_cut;

/// What one method makes of one value in one zone, for one code. A figure is None if it does not apply, or if no sample
/// has weight.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// None where the domain is not in zones.
    pub zone: Option<String>,
    /// The value's column.
    pub value: String,
    /// The code, under `by`.
    pub by: Option<String>,
    /// Either [`Method::Polygon`] or [`Method::Cell`].
    #[serde(serialize_with = "Choice::write_name")]
    pub method: Method,
    /// How many samples have weight.
    pub samples: usize,
    /// The zone's area; or, under `by`, the code's part of it in plan.
    pub area: Option<f64>,
    /// The part of the zone that no sample reaches. None under `by`.
    pub unassigned_area: Option<f64>,
    /// The volume that no sample reaches under `z` and `radius`, if there is any. None under `by`.
    pub unassigned_volume: Option<f64>,
    /// The plain mean.
    pub naive_mean: Option<f64>,
    /// The declustered mean.
    pub mean: Option<f64>,
    /// How many values a top-cut lowers.
    pub capped: Option<usize>,
    /// The declustered mean without it.
    pub uncapped_mean: Option<f64>,
    /// The share of the metal that it removes.
    pub metal_cut_share: Option<f64>,
    /// The cell size that was chosen.
    pub cell_size: Option<f64>,
    /// One over the sum of the squared weights.
    pub effective_samples: Option<f64>,
    /// The least weight. Weights sum to 1.
    pub min_weight: Option<f64>,
    /// The greatest weight.
    pub max_weight: Option<f64>,
    /// The share of the space whose polygons reach the zone's edge.
    pub edge_share: Option<f64>,
    /// The volume of rock, given a thickness or elevations.
    pub volume: Option<f64>,
    /// Its mass, given a density too.
    pub tonnes: Option<f64>,
    /// Tonnes times the mean.
    pub metal: Option<f64>,
    /// The metal in tonnes, given the grade's unit.
    pub metal_tonnes: Option<f64>,
    /// The same in troy ounces, unless the grade is in percent.
    pub metal_ounces: Option<f64>,
    /// The declustered distribution, for its variance, quantiles and grade-tonnage curve.
    #[serde(skip)]
    pub weighted: Option<Distribution>,
}

/// Each statistic's key, and what people call it.
pub(crate) fn statistics(distribution: Option<&Distribution>) -> [(&'static str, &'static str, f64); 10] {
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

impl Assessment {
    pub fn statistics(&self, method: Method) -> Statistics {
        let estimate = self.estimate(method);
        let (weighted, tonnes) = (estimate.map(|it| &it.weighted), estimate.and_then(|it| it.tonnes));
        let unassigned = estimate.map_or(self.area, |it| Some(it.division()?.unassigned_area));
        let (uncapped_mean, capped) = estimate.and_then(|it| it.uncapped(&self.measured.variable)).unzip();
        let (mean, is_coded) = (weighted.map(Distribution::mean), self.code_name.is_some());
        let metal = tonnes.zip(mean).map(|(tonnes, mean)| tonnes * mean);
        Statistics {
            by: self.code_name.clone(),
            capped,
            uncapped_mean,
            metal_cut_share: mean.zip(uncapped_mean).map(|(mean, uncapped)| metal_cut(mean, uncapped)),
            metal_tonnes: metal.zip(self.measured.unit).map(|(metal, unit)| unit.tonnes(metal)),
            metal_ounces: metal.zip(self.measured.unit).and_then(|(metal, unit)| unit.ounces(metal)),
            zone: self.zone_name.clone(),
            value: self.measured.name.clone(),
            method,
            samples: estimate.map_or(0, |it| it.rows.len()),
            area: if is_coded { estimate.and_then(|it| it.area) } else { self.area },
            unassigned_area: unassigned.filter(|_| method == Method::Polygon && !is_coded),
            unassigned_volume: estimate
                .and_then(|it| Some(it.division()?.unassigned_volume))
                .filter(|&volume| volume > 0.0 && !is_coded),
            naive_mean: estimate.map(|it| it.naive.mean()),
            mean,
            cell_size: estimate.and_then(|it| it.cells()?.size),
            effective_samples: weighted.map(Distribution::effective_samples),
            min_weight: estimate.and_then(|it| it.weights.iter().copied().reduce(f64::min)),
            max_weight: estimate.map(|it| it.heaviest().1),
            edge_share: estimate.and_then(Estimate::edge_share),
            volume: estimate.and_then(|it| it.volume),
            tonnes,
            metal,
            weighted: weighted.cloned(),
        }
    }
}

impl Analysis<'_> {
    pub(super) fn results(&self) -> Vec<Statistics> {
        self.pairs().map(|(each, method)| each.statistics(method)).collect()
    }

    pub(super) fn summary(&self, results: &[Statistics]) -> Summary {
        let mut summary = self.job.summary(self.pairs().zip(results).map(|((each, method), result)| {
            let row = Row::new().and(result).shown_if("unassigned_area", result.unassigned_area > Some(0.0));
            let mut row = row
                .shown_if("min_weight", false)
                .shown_if("max_weight", false)
                .shown_if("metal", result.metal_tonnes.is_none());
            for (prefix, distribution) in
                [("", result.weighted.as_ref()), ("naive_", each.estimate(method).map(|it| &it.naive))]
            {
                for (key, _, figure) in statistics(distribution).into_iter().skip(1) {
                    row = row.detail(&format!("{prefix}{key}"), figure);
                }
            }
            row
        }));
        let all = || self.work.assessments.iter();
        summary.fact("samples_read", self.job.samples.len());
        summary.checked(all().filter_map(|each| Some(&each.estimate(Method::Polygon)?.division()?.checks)));
        summary.table("statistics", all().flat_map(|each| self.side_by_side(each)).collect());
        summary.table("sensitivity", all().flat_map(|each| self.sensitivity(each)).collect());
        summary
    }

    /// A row for equal weights, and one for each method. Methods that count different samples each get the first.
    fn side_by_side(&self, assessment: &Assessment) -> Vec<Row> {
        let row = |weights: &str, estimate: &Estimate, distribution| {
            let row = self.tersely_labelled(assessment).with("weights", weights).with("samples", estimate.rows.len());
            statistics(Some(distribution)).into_iter().fold(row, |row, (key, _, figure)| match key {
                "min" | "max" => row.detail(key, figure),
                _ => row.with(key, figure),
            })
        };
        let (mut rows, mut counted) = (Vec::new(), None);
        for (method, estimate) in self.methods.iter().filter_map(|&method| Some((method, assessment.estimate(method)?)))
        {
            if counted.replace(&estimate.rows) != Some(&estimate.rows) {
                rows.push(row("naive", estimate, &estimate.naive));
            }
            rows.push(row(method.name(), estimate, &estimate.weighted));
        }
        rows
    }

    fn sensitivity(&self, assessment: &Assessment) -> Vec<Row> {
        let rows = assessment.sensitivity.iter().map(|each| {
            let (name, buffer) = boundary_name(each.boundary);
            let row = self.tersely_labelled(assessment).with("boundary", name).with("buffer", buffer);
            row.with("area", each.area).with("mean", each.mean).with("tonnes", each.tonnes)
        });
        rows.collect()
    }

    /// People need not be told the value again if there is only one.
    fn tersely_labelled(&self, assessment: &Assessment) -> Row {
        let add = if self.columns.values.len() > 1 { Row::with } else { Row::detail };
        add(Row::new().with("zone", assessment.zone_name()), "value", assessment.measured.name.as_str())
            .with("by", assessment.code_name.as_deref())
    }
}
