//! The tables that a run can write.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{Outcome, Zone};
use crate::layer::{Column, Table, Texts, Values};
use crate::rainfall::{ArealSeries, GaugeWeight};
use crate::records::rain::{Period, Timeline};

/// To twelve significant digits, which drops the noise of the arithmetic: 22 rather than 22.000000000000004.
pub(super) fn tidy(value: f64) -> f64 {
    let decimals = 11.0 - value.abs().log10().floor();
    // Only these powers of ten are exact.
    if !(0.0..=22.0).contains(&decimals) {
        return value;
    }
    let scale = (0..decimals as u32).fold(1.0, |scale, _| scale * 10.0);
    (value * scale).round() / scale
}

pub(super) fn tidied(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Column {
    Column::reals(name, values.into_iter().map(tidy))
}

/// With no timeline there is one step, whose time is empty.
fn time_column(timeline: Option<&Timeline>) -> Column {
    let Some(timeline) = timeline else {
        return Column::new("time", Values::Text([None::<&str>].into_iter().collect()));
    };
    times("time", timeline, (0..timeline.len()).map(Some))
}

pub(super) fn times(name: &str, timeline: &Timeline, steps: impl Iterator<Item = Option<usize>>) -> Column {
    let labels: Texts = steps.map(|step| Some(timeline.label(step?))).collect();
    let values = match (timeline.has_days(), timeline.has_clock()) {
        (false, _) => Values::Text(labels),
        (true, false) => Values::Date(labels),
        (true, true) => Values::DateTime(labels),
    };
    Column::new(name, values)
}

/// The time and then the columns, one of which is renamed if it too is called `time`.
fn by_step(timeline: Option<&Timeline>, columns: Vec<Column>) -> Table {
    let mut table = Table::new(columns);
    if table.find("time").is_some() {
        table = table.joined(&(0..table.rows()).collect::<Vec<_>>(), vec![time_column(timeline)]);
    } else {
        table.columns.push(time_column(timeline));
    }
    table.columns.rotate_right(1);
    table
}

/// Each gauge's readings with the estimates among them, and beside it a column that says which are estimates.
pub(super) fn filled(
    timeline: Option<&Timeline>,
    ids: &[String],
    readings: &[Vec<f64>],
    filled: Vec<Vec<f64>>,
) -> Table {
    let gauges = ids.iter().zip(readings).zip(filled).filter(|(_, filled)| !filled.is_empty());
    let columns = gauges.flat_map(|((id, readings), filled)| {
        let pairs = || readings.iter().zip(&filled);
        let values = pairs().map(|(&reading, &estimate)| if reading.is_nan() { tidy(estimate) } else { reading });
        let flags = pairs().map(|(reading, estimate)| reading.is_nan() && !estimate.is_nan());
        [Column::reals(id, values), Column::flags(format!("{id}_filled"), flags)]
    });
    by_step(timeline, columns.collect())
}

impl Outcome {
    pub(super) fn series_table(&self) -> Table {
        let column = |zone: &Zone| tidied(zone.name.as_deref().unwrap_or("mean"), zone.series.means.iter().copied());
        let columns = self.zones.par_iter().map(column);
        by_step(self.gauges.timeline.as_ref(), columns.collect())
    }

    /// HEC-HMS takes the depth from all gauges by weight, and the timing from those with a time weight.
    pub(super) fn weights_table(&self) -> Table {
        let rows =
            || self.zones.iter().enumerate().flat_map(|(zone, it)| it.series.weights.iter().map(move |it| (zone, it)));
        let heaviest = |Zone { series, .. }: &Zone| {
            series.weights.iter().min_by(|a, b| tidy(b.weight).total_cmp(&tidy(a.weight))).map(|it| it.gauge)
        };
        let heaviest: Vec<Option<usize>> = self.zones.iter().map(heaviest).collect();
        let columns = self.job.zone_column(rows().map(|(zone, _)| zone)).into_iter().chain([
            Column::texts("gauge", rows().map(|(_, it)| &self.gauges.ids[it.gauge])),
            tidied("weight", rows().map(|(_, it)| it.weight)),
            Column::counts("time_weight", rows().map(|(zone, it)| usize::from(heaviest[zone] == Some(it.gauge)))),
            tidied("area", rows().map(|(zone, it)| it.weight * self.zones[zone].series.assigned_area)),
        ]);
        let of_heights = self.heights.iter().flat_map(|heights| {
            [
                tidied("gauge_height", rows().map(|(_, it)| heights.gauges[it.gauge])),
                tidied("mean_height", rows().map(|(zone, it)| self.polygon_height(zone, it.gauge))),
            ]
        });
        let factors =
            self.is_corrected().then(|| tidied("factor", rows().map(|(zone, it)| self.factor(zone, it.gauge))));
        Table::new(columns.chain(of_heights).chain(factors).collect())
    }

    pub(super) fn coverage_table(&self, series: &[Cow<'_, ArealSeries>]) -> Table {
        let steps = self.gauges.timeline.as_ref().map_or(1, Timeline::len);
        let rows = || (0..steps).flat_map(|step| series.iter().map(move |series| (step, series)));
        let listed = |step: usize, series: &ArealSeries| {
            // Inverse distance keeps no weights, and uses every gauge that reports.
            let reports =
                |it: &&GaugeWeight| series.gauges_used[step] > 0 && !self.gauges.readings[it.gauge][step].is_nan();
            let used =
                series.weights_at(step).map_or_else(|| series.weights.iter().filter(reports).collect(), Vec::from_iter);
            used.iter().map(|it| &*self.gauges.ids[it.gauge]).collect::<Vec<_>>().join(";")
        };
        let times =
            time_column(self.gauges.timeline.as_ref()).values.take(&rows().map(|(step, _)| step).collect::<Vec<_>>());
        let mut columns = vec![Column::new("time", times)];
        columns.extend(self.job.zone_column((0..steps).flat_map(|_| 0..self.zones.len())));
        columns.extend([
            tidied("coverage", rows().map(|(step, series)| series.coverage[step])),
            Column::counts("gauges", rows().map(|(step, series)| series.gauges_used[step] as usize)),
            Column::texts("gauge_ids", rows().map(|(step, series)| listed(step, series))),
        ]);
        Table::new(columns)
    }

    pub(super) fn totals_table(&self, periods: &[Period]) -> Table {
        let rows = || (0..self.zones.len()).flat_map(|zone| periods.iter().map(move |period| (zone, period)));
        let totals: Vec<_> = rows().map(|(zone, period)| period.total(&self.zones[zone].series.means)).collect();
        let columns = self.job.zone_column(rows().map(|(zone, _)| zone)).into_iter().chain([
            Column::texts("period", rows().map(|(_, period)| &period.name)),
            tidied("total", totals.iter().map(|total| total.sum)),
            tidied("mean", totals.iter().map(|total| total.sum / total.steps as f64)),
            Column::counts("steps", totals.iter().map(|total| total.steps)),
            Column::counts("missing", totals.iter().map(|total| total.missing)),
            Column::flags("complete", totals.iter().map(|total| total.missing == 0)),
        ]);
        Table::new(columns.collect())
    }
}
