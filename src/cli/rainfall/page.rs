//! What the report shows of a run.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Outcome;
use crate::rainfall::{ArealSeries, Timeline};
use crate::report::{Catchment, Gauge, GaugeWeight, Map, Rainfall};

impl Outcome<'_> {
    pub fn page(&self, map: Map, timeline: &Timeline) -> Rainfall {
        let gauge = |(id, series): (&String, &Vec<f64>)| Gauge { id: id.clone(), reporting: runs(series) };
        let catchments = self.job.study.zones.iter().zip(self.series).map(|(zone, series)| Catchment {
            name: zone.name.clone().unwrap_or_else(|| "Catchment".into()),
            series: series.means.clone(),
            weights: weights(series),
        });
        Rainfall {
            map,
            times: (0..timeline.len()).map(|step| timeline.time(step)).collect(),
            gauges: self.ids.iter().zip(self.readings).map(gauge).collect(),
            catchments: catchments.collect(),
        }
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
