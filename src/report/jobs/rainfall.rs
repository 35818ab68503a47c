//! What the report shows of a run.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Subject, polygons_map};
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::rainfall::{Ground, Outcome, Profile, Zone};
use crate::jobs::shared::Finished;
use crate::rainfall::ArealSeries;
use crate::records::rain::YearMaxima;
use crate::report::{
    AnnualMaxima, Catchment, FloodStudy, Gauge, GaugeWeight, Heights, Map, Rainfall, Run, Validation, YearOfMaxima,
    rainfall_page,
};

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
        let (unit, flood_study) = (self.gauges.unit.map(Choice::name), flood_study(self));
        let Some(timeline) = &self.gauges.timeline else {
            return rainfall_page(&run, &Rainfall { map, unit, flood_study, ..Rainfall::default() });
        };
        let gauge = |((id, series), profile): ((&String, &Vec<f64>), Profile)| {
            let Profile { span, missing_share, total, greatest, ratio } = profile;
            let span = span.map(|span| span.map(|step| timeline.label(step))).unwrap_or_default();
            Gauge { id: id.clone(), reporting: runs(series), span, missing_share, total, greatest, ratio }
        };
        let catchments =
            self.zones.iter().zip(self.weighted_series()?).enumerate().map(|(number, (zone, series))| Catchment {
                name: name_of(zone),
                series: zone.series.means.clone(),
                weights: weights(&series, |gauge| self.is_corrected().then(|| self.factor(number, gauge))),
            });
        let times = (0..timeline.len()).map(|step| timeline.time(step)).collect();
        let gauges =
            self.gauges.ids.iter().zip(&self.gauges.readings).zip(self.profiles(timeline)).map(gauge).collect();
        rainfall_page(&run, &Rainfall { map, times, gauges, catchments: catchments.collect(), unit, flood_study })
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

fn name_of(zone: &Zone) -> String {
    zone.name.clone().unwrap_or_else(|| "Catchment".into())
}

fn weights(series: &ArealSeries, factor: impl Fn(usize) -> Option<f64>) -> Vec<GaugeWeight> {
    let blank = |gauge| GaugeWeight { gauge, ..GaugeWeight::default() };
    let fixed = series
        .weights
        .iter()
        .map(|it| (it.gauge, GaugeWeight { full_network: it.weight, factor: factor(it.gauge), ..blank(it.gauge) }));
    let mut all: BTreeMap<usize, GaugeWeight> = fixed.collect();
    let steps = series.means.iter().filter(|mean| !mean.is_nan()).count().max(1) as f64;
    for (gauge, tally) in series.tallies() {
        let weight = all.entry(gauge).or_insert_with(|| blank(gauge));
        (weight.mean, weight.greatest) = (tally.sum / steps, tally.greatest);
    }
    all.into_values().collect()
}

fn flood_study(outcome: &Outcome) -> FloodStudy {
    let (ids, zones) = (&outcome.gauges.ids, &outcome.zones);
    let validation = outcome.verdict().map(|verdict| {
        let methods = outcome.validation.iter().map(|it| (it.method.name(), it.overall(), it.gauges.clone()));
        Validation { verdict, caveat: outcome.flattery(), ids: ids.clone(), methods: methods.collect() }
    });
    let ground = |(zone, ground): (&Zone, &Ground)| {
        (name_of(zone), *ground, ground.highest_gauge.map(|it| ids[it.0].clone()).unwrap_or_default())
    };
    let heights = outcome.heights.as_ref().map(|heights| Heights {
        catchments: zones.iter().zip(&heights.catchments).map(ground).collect(),
        trend: heights.trend.clone(),
        suggestion: heights.suggestion(),
        gradient: outcome.settings().heights.gradient,
    });
    let mut study = FloodStudy { validation, heights, ..FloodStudy::default() };
    if let Some((maxima, timeline)) = outcome.maxima.as_ref().zip(outcome.gauges.timeline.as_ref()) {
        let start = |step: usize| match timeline.has_clock() {
            true => timeline.time(step).format("%Y-%m-%d %H:%M").to_string(),
            false => timeline.label(step),
        };
        let year = |year: &YearMaxima| {
            let storms =
                year.storms.iter().map(|it| it.map_or((f64::NAN, String::new()), |it| (it.depth, start(it.start))));
            YearOfMaxima { name: year.name.clone(), is_complete: year.is_complete, storms: storms.collect() }
        };
        let of_zone = |(zone, years): (&Zone, &Vec<YearMaxima>)| AnnualMaxima {
            catchment: name_of(zone),
            years: years.iter().map(year).collect(),
        };
        study.durations = maxima.windows.durations.iter().map(|duration| duration.name.clone()).collect();
        study.maxima = zones.iter().zip(&maxima.zones).map(of_zone).collect();
    }
    study
}
