//! What the report shows of a run.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Subject, polygons_map};
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::rainfall::{Outcome, Profile};
use crate::jobs::shared::Finished;
use crate::rainfall::ArealSeries;
use crate::report::{Catchment, Gauge, GaugeWeight, Map, Rainfall, Run, map_page, rainfall_page};

impl Subject for Outcome {
    fn map(&self) -> Map {
        Map { title: self.title(), ..polygons_map(self.job(), &self.partitions) }
    }

    fn title(&self) -> String {
        if self.settings().has_readings() { "Areal rainfall" } else { "Gauge weights" }.into()
    }

    fn page(&self, run: impl FnOnce(&Findings) -> Run, findings: &mut Findings) -> Result<String> {
        let run = run(findings);
        let map = Map { title: run.title.clone(), ..self.map() };
        let Some(timeline) = &self.gauges.timeline else { return map_page(&run, &map) };
        let gauge = |((id, series), profile): ((&String, &Vec<f64>), Profile)| {
            let Profile { span, missing_share, total, greatest, ratio } = profile;
            let span = span.map(|span| span.map(|step| timeline.label(step))).unwrap_or_default();
            Gauge { id: id.clone(), reporting: runs(series), span, missing_share, total, greatest, ratio }
        };
        let catchments = self.zones.iter().zip(self.weighted_series()?).map(|(zone, series)| Catchment {
            name: zone.name.clone().unwrap_or_else(|| "Catchment".into()),
            series: series.means.clone(),
            weights: weights(&series),
        });
        let times = (0..timeline.len()).map(|step| timeline.time(step)).collect();
        let gauges =
            self.gauges.ids.iter().zip(&self.gauges.readings).zip(self.profiles(timeline)).map(gauge).collect();
        let unit = self.gauges.unit.map(Choice::name);
        rainfall_page(&run, &Rainfall { map, times, gauges, catchments: catchments.collect(), unit })
    }
}

/// The stretches without a gap.
fn runs(series: &[f64]) -> Vec<Range<usize>> {
    let mut end = 0;
    let stretches = series.chunk_by(|a, b| a.is_nan() == b.is_nan()).filter_map(|stretch| {
        end += stretch.len();
        (!stretch[0].is_nan()).then(|| end - stretch.len()..end)
    });
    stretches.collect()
}

fn weights(series: &ArealSeries) -> Vec<GaugeWeight> {
    let blank = |gauge| GaugeWeight { gauge, ..GaugeWeight::default() };
    let fixed = series.weights.iter().map(|it| (it.gauge, GaugeWeight { full_network: it.weight, ..blank(it.gauge) }));
    let mut all: BTreeMap<usize, GaugeWeight> = fixed.collect();
    let steps = series.means.iter().filter(|mean| !mean.is_nan()).count() as f64;
    for used in (0..series.means.len()).filter_map(|step| series.weights_at(step)).flatten() {
        let weight = all.entry(used.gauge).or_insert_with(|| blank(used.gauge));
        weight.mean += used.weight / steps;
        weight.greatest = weight.greatest.max(used.weight);
    }
    all.into_values().collect()
}
