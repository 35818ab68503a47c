//! What the rainfall job gives.

use std::borrow::Cow;

use geo_types::Coord;

use super::heights::{Ground, Heights};
use super::load::Gauges;
use super::maxima::Maxima;
use super::tables::{self, tidy};
use super::{Settings, fill};
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::Product;
use crate::jobs::shared::{Content, Job, Results, Row, Summary, cells};
use crate::rainfall::{ArealSeries, Validation};
use crate::records::rain::periods;
use crate::tessellation::Partition;
use crate::tessellation::vector::sum;

/// The areal series. Its main product is a table with a row for each time and a column for each catchment.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each catchment.
    pub zones: Vec<Zone>,
    /// The leave-one-out errors of each method, by gauge. Empty without `validate`.
    pub validation: Vec<Validation>,
    pub(super) settings: Settings,
    pub(super) job: Job,
    pub(crate) gauges: Gauges,
    /// Each gauge's total over that of its neighbours.
    pub(super) ratios: Vec<f64>,
    /// The own readings of the gauges into which others are merged.
    pub(super) unmerged: Vec<(usize, Vec<f64>)>,
    /// NaN for a gauge that takes no part.
    pub(crate) points: Vec<Coord>,
    /// The polygons of the full network.
    pub(crate) partitions: Vec<Partition>,
    pub(crate) heights: Option<Heights>,
    pub(crate) maxima: Option<Maxima>,
}

/// One catchment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Zone {
    /// None where the domain is not in zones.
    pub name: Option<String>,
    /// In square metres, or a local grid's units.
    pub area: f64,
    /// The part that no gauge reaches.
    pub unassigned_area: f64,
    /// Its mean at each of [`Outcome::times`], and the weights of [`Outcome::gauges`].
    pub series: ArealSeries,
}

impl Outcome {
    /// The ids of the gauges.
    pub fn gauges(&self) -> &[String] {
        &self.gauges.ids
    }

    /// The time of each step, in ISO 8601. Empty without `series`, when there is a single step.
    pub fn times(&self) -> Vec<String> {
        self.gauges.timeline.iter().flat_map(|timeline| (0..timeline.len()).map(|step| timeline.label(step))).collect()
    }

    fn result(&self, Zone { name, area, unassigned_area, series }: &Zone) -> Row {
        let (timeline, has_readings) = (self.gauges.timeline.as_ref(), self.settings.has_readings());
        let means = || series.means.iter().copied().filter(|mean| !mean.is_nan());
        let (count, total) = (means().count(), sum(means()));
        let over_time = |value: f64| timeline.map(|_| tidy(value));
        let naive =
            sum(series.weights.iter().map(|it| self.gauges.readings[it.gauge][0])) / series.weights.len() as f64;
        let uncorrected = (self.is_corrected() && count > 0)
            .then(|| sum(series.uncorrected.iter().copied().filter(|it| !it.is_nan())));
        Row::new()
            .with("zone", name.clone())
            .detail("value", self.settings.records.value.clone())
            .with("method", self.settings.method.name())
            .with("samples", series.weights.len())
            .with("area", *area)
            .with("unassigned_area", *unassigned_area)
            .shown_if("unassigned_area", *unassigned_area > 0.0)
            .with("naive_mean", (has_readings && timeline.is_none()).then(|| tidy(naive)))
            .with("mean", has_readings.then(|| tidy(total / count as f64)))
            .with("uncorrected_mean", uncorrected.filter(|_| has_readings).map(|total| tidy(total / count as f64)))
            .with("total", over_time(total).filter(|_| count > 0))
            .detail("uncorrected_total", uncorrected.and_then(over_time))
            .with("greatest", over_time(means().fold(f64::NAN, f64::max)))
            .with("empty_steps", timeline.map(|timeline| timeline.len() - count))
            .with("coverage_share", over_time(sum(series.coverage.iter().copied()) / series.coverage.len() as f64))
    }

    fn ground(&self, zone: &Zone, ground: &Ground) -> Row {
        Row::new()
            .with("zone", zone.name.clone())
            .with("mean_height", tidy(ground.mean))
            .with("top_height", tidy(ground.top))
            .with("highest_gauge", ground.highest_gauge.map(|it| self.gauges.ids[it.0].clone()))
            .with("gauge_height", ground.highest_gauge.map(|it| tidy(it.1)))
            .with("above_gauge_share", tidy(ground.share_above))
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let mut summary = self.job.summary(self.zones.iter().map(|zone| self.result(zone)));
        summary.fact("gauges_read", self.gauges.ids.len());
        let with_readings = self.gauges.readings.iter().filter(|series| !series.is_empty()).count();
        summary.fact("gauges_with_readings", self.settings.has_readings().then_some(with_readings));
        summary.fact("source", Some(self.gauges.layouts.join(", ")).filter(|layouts| !layouts.is_empty()));
        summary.fact("depth_unit", self.gauges.unit.map(Choice::name));
        if let Some(timeline) = &self.gauges.timeline {
            summary.fact("first_time", timeline.label(0));
            summary.fact("last_time", timeline.label(timeline.len() - 1));
            summary.fact("utc_offset", timeline.utc_offset());
            summary.fact("time_step", timeline.step.to_string());
            summary.fact("steps", timeline.len());
        }
        if let Some(heights) = &self.heights {
            summary.detail("suggested_gradient", heights.trend.as_ref().map(|trend| tidy(trend.percent)));
            summary.table(
                "heights",
                self.zones.iter().zip(&heights.catchments).map(|(zone, it)| self.ground(zone, it)).collect(),
            );
        }
        if !self.validation.is_empty() {
            summary.detail("best_method", self.best_method());
            summary.table("validation", self.validation_rows());
        }
        if let Some((maxima, timeline)) = self.maxima.as_ref().zip(self.gauges.timeline.as_ref()) {
            summary.table("maxima", maxima.summary(&self.zones, timeline));
        }
        summary.checked(self.partitions.iter().map(|partition| &partition.checks));
        summary
    }

    fn content(&self, product: Product, _: &mut Findings) -> Result<Content<'_>> {
        let Gauges { ids, timeline, readings, .. } = &self.gauges;
        Ok(Content::Table(match (product, timeline) {
            (Product::Polygons, _) => {
                let heights = self.heights.as_ref().map(|it| tables::tidied("mean_height", it.polygons.concat()));
                return Ok(cells::layer_with(&self.job, &self.partitions, None, heights));
            }
            (Product::Validation, _) => self.validation_table(),
            (Product::Maxima, Some(timeline)) => {
                self.maxima.as_ref().map(|maxima| maxima.table(self, timeline)).unwrap_or_default()
            }
            (Product::Weights, _) => self.weights_table(),
            (Product::Coverage, _) => self.coverage_table(&self.weighted_series()?),
            (Product::Totals, Some(timeline)) => {
                let (months, first_month) = self.settings.months()?;
                self.totals_table(&periods(timeline, months, first_month)?)
            }
            (Product::GaugeTable, Some(timeline)) => self.gauge_table(timeline),
            (Product::Filled, _) => {
                let mut readings = Cow::Borrowed(readings);
                self.unmerged.iter().for_each(|(gauge, own)| readings.to_mut()[*gauge].clone_from(own));
                let filled = fill::filled(&self.job.study, &readings, self.job.measure(self.settings.reach.radius)?)?;
                tables::filled(timeline.as_ref(), ids, &readings, filled)
            }
            _ => self.series_table(),
        }))
    }
}
