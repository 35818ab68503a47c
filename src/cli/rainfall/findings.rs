//! The summary of a run, and the warnings that it calls for.

use std::collections::BTreeSet;

use super::tables::tidy;
use super::{Args, Outcome};
use crate::cli::shared::{Competitors, Row, Summary};
use crate::error::{Warnings, counted, some_of};
use crate::rainfall::ArealSeries;
use crate::tessellation::vector::sum;
use crate::tessellation::{Distance, Partition};

/// A mean that rests on less coverage than this is pointed out.
const THIN_COVERAGE: f64 = 0.25;

impl Outcome<'_> {
    pub fn summary(&self, args: &Args, partitions: &[Partition]) -> Summary {
        let mut summary = self.job.summary();
        summary.fact("gauges_read", self.ids.len());
        let with_readings = self.readings.iter().filter(|series| !series.is_empty()).count();
        summary.fact("gauges_with_readings", args.has_readings().then_some(with_readings));
        if let Some(timeline) = self.timeline {
            summary.fact("first_time", timeline.label(0));
            summary.fact("last_time", timeline.label(timeline.len() - 1));
            summary.fact("time_step", timeline.step.to_string());
            summary.fact("steps", timeline.len());
        }
        for ((zone, series), partition) in self.job.study.zones.iter().zip(self.series).zip(partitions) {
            let row = Row::new().with("zone", zone.name.clone()).detail("value", args.series.value.clone());
            let row = row.with("method", args.method_name()).with("samples", series.weights.len());
            let row = row.with("area", partition.domain_area);
            let row = match partition.unassigned_area {
                0.0 => row.detail("unassigned_area", 0.0),
                area => row.with("unassigned_area", area),
            };
            summary.push(self.with_statistics(row, series, args.has_readings()));
        }
        let thin =
            |series: &ArealSeries, step: usize| series.gauges_used[step] > 0 && series.coverage[step] < THIN_COVERAGE;
        let steps = 0..self.timeline.map_or(0, |timeline| timeline.len());
        let thin = steps.filter(|&step| self.series.iter().any(|series| thin(series, step))).count();
        if thin > 0 {
            summary.note(format!(
                "At {}, under a quarter of a catchment had its own gauge reporting: see --coverage and --min-coverage.",
                counted(thin, "step")
            ));
        }
        summary
    }

    fn with_statistics(&self, row: Row, series: &ArealSeries, has_readings: bool) -> Row {
        let means = || series.means.iter().copied().filter(|mean| !mean.is_nan());
        let (count, total) = (means().count(), sum(means()));
        let over_time = |value: f64| self.timeline.map(|_| tidy(value));
        let naive = sum(series.weights.iter().map(|it| self.readings[it.gauge][0])) / series.weights.len() as f64;
        row.with("naive_mean", (has_readings && self.timeline.is_none()).then(|| tidy(naive)))
            .with("mean", has_readings.then(|| tidy(total / count as f64)))
            .with("total", over_time(total).filter(|_| count > 0))
            .with("greatest", over_time(means().fold(f64::NAN, f64::max)))
            .with("empty_steps", self.timeline.map(|timeline| timeline.len() - count))
            .with("coverage_share", over_time(sum(series.coverage.iter().copied()) / series.coverage.len() as f64))
    }

    pub fn remark_on_reach(
        &self,
        gauges: &Competitors,
        partitions: &[Partition],
        distance: Distance,
        summary: &mut Summary,
        warnings: &mut Warnings,
    ) {
        let study = &self.job.study;
        let listed = |wanted: &dyn Fn(usize) -> bool| {
            some_of((0..self.ids.len()).filter(|&it| wanted(it)).map(|it| &self.ids[it]))
        };
        if distance == Distance::Constrained {
            let is_inside = |at| study.zones.iter().any(|zone| zone.domain.contains(at));
            let outside = listed(&|gauge| !gauges.points[gauge].x.is_nan() && !is_inside(gauges.points[gauge]));
            if !outside.is_empty() {
                warnings
                    .add(format!("under constrained distance, gauges outside the catchments do not count: {outside}"));
            }
        } else if distance == Distance::Straight && !study.plane.is_globe() {
            // Gauges outside a catchment are meant to reach into it.
            let cut_off = study.zones.iter().zip(partitions).flat_map(|(zone, partition)| {
                partition.across_gaps.iter().copied().filter(|&gauge| zone.domain.contains(gauges.points[gauge]))
            });
            let cut_off: BTreeSet<usize> = cut_off.collect();
            if !cut_off.is_empty() {
                let ids = listed(&|gauge| cut_off.contains(&gauge));
                summary.note(format!(
                    "Polygons reach across a gap in a catchment for {ids}. --distance constrained prevents that."
                ));
            }
        }
        let short = study.zones.iter().zip(partitions).filter(|(_, partition)| partition.unassigned_area > 0.0);
        let short = some_of(short.map(|(zone, partition)| {
            let percent = 100.0 * partition.unassigned_area / partition.domain_area;
            format!("{percent:.1}% of {}", zone.name.as_deref().unwrap_or("the catchment"))
        }));
        if !short.is_empty() {
            warnings.add(format!("no gauge reaches {short}; that ground is unassigned, and means are over the rest"));
        }
    }

    pub fn warn_of_empty_catchments(&self, warnings: &mut Warnings) {
        let zones = self.job.study.zones.iter().zip(self.series);
        let empty = zones.filter(|(_, series)| series.means.iter().all(|mean| mean.is_nan()));
        let names = some_of(empty.map(|(zone, _)| zone.name.as_deref().unwrap_or("the catchment")));
        if !names.is_empty() {
            warnings
                .add(format!("no step has a mean in {names}; see --missing, --min-coverage, --radius and --outside"));
        }
    }
}
