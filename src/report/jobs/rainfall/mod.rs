//! What the report shows of a run.

mod words;

use std::collections::BTreeMap;
use std::ops::Range;

use super::maps::polygons_map;
use super::{Subject, TableOfFigures, terms_of, trial};
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::rainfall::{Climate, Ground, Outcome, Profile, Zone};
use crate::jobs::shared::cells::cells;
use crate::jobs::shared::{Finished, Results, Summary};
use crate::rainfall::{ArealSeries, Method as Weights};
use crate::records::rain::{Timeline, YearMaxima};
use crate::report::figures::Terms;
use crate::report::{
    AnnualMaxima, Catchment, FloodStudy, Gauge, GaugeWeight, Heights, Map, Measured, Method, Offer, Rainfall, Run,
    Theme, Validation, YearOfMaxima, rainfall_page,
};

const MOST_DOUBLE_MASS: usize = 24;

impl Subject for Outcome {
    const TABLES: &[TableOfFigures] = &[("Catchments", "results", &[])];

    fn map(&self) -> Map {
        let mut map = polygons_map(self.job(), &self.partitions);
        if self.settings().method != Weights::Thiessen {
            map.themes[0].name = "Thiessen weight".into();
        }
        map.themes.extend(self.depth_theme());
        Map { title: self.title(), sample_name: Some("Gauge"), zone_name: Some("Catchment"), ..map }
    }

    fn terms(&self) -> Terms {
        let readings = self.settings().has_readings().then(|| self.gauges.unit.map(Choice::name));
        let step = self.gauges.timeline.as_ref().map(|timeline| timeline.step.to_string());
        Terms {
            sample: "gauge",
            zone: "catchment",
            units: readings.map(|unit| ("the readings".into(), unit)).into_iter().collect(),
            step: step.map(|step| step.strip_prefix("1 ").unwrap_or(&step).into()),
            is_rain: self.settings().is_rain(),
            ..terms_of(self.job(), [], &[])
        }
    }

    fn figures(&self) -> Summary {
        let mut summary = self.summary();
        summary.fact("method", self.settings().method.name());
        // A sum of temperatures means nothing.
        let is_shown = |key: &str| key != "method" && (key != "total" || self.settings().is_rain());
        summary.results.iter_mut().for_each(|row| row.cells.retain(|key, _| is_shown(key)));
        let climates = self.climates();
        let has_years = climates.iter().any(|climate| climate.complete_years().next().is_some());
        for (row, climate) in summary.results.iter_mut().zip(&climates).filter(|_| has_years) {
            let at = row.cells.keys().position(|key| key == "mean").unwrap_or(0);
            row.cells.shift_insert(at, "complete_years".into(), climate.complete_years().count().into());
            row.cells.shift_insert(at, "annual_mean".into(), climate.annual_mean().into());
        }
        summary
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        words::answer(self, terms)
    }

    fn method(&self, terms: &Terms) -> Method {
        words::method(self, terms)
    }

    fn trial(&self, terms: &Terms) -> Option<Offer> {
        let (job, settings, rows) = (self.job(), self.settings(), trial::rows_of(&self.points));
        if settings.method != Weights::Thiessen {
            return Some(Err("the weights are not those of the polygons".into()));
        }
        Some(trial::ground(job, &settings.reach, rows.len(), terms).map(|ground| {
            let mut trial = trial::by_area(ground, job, (&self.points, &rows), &self.partitions);
            if self.gauges.timeline.is_some() {
                let moves = if self.gauges.have_moved() { ", each where it last stood" } else { "" };
                trial.caveats.push(format!(
                    "The weights are those with every gauge reporting{moves}. There is no trial depth, as that needs \
                     the whole record with its gaps."
                ));
            } else if self.is_corrected() {
                trial.caveats.push("There is no trial mean, as the corrections would change too.".into());
            } else if let Some(name) = settings.records.value.clone() {
                let values = rows.iter().map(|&gauge| self.gauges.readings[gauge][0]).collect();
                let means = self.zones.iter().map(|zone| zone.series.means[0]).collect();
                trial.measured = Some(Measured { name, unit: terms.unit(), values, means });
            }
            trial
        }))
    }

    fn title(&self) -> String {
        String::from(match (self.settings().has_readings(), self.settings().is_rain()) {
            (false, _) => "Gauge weights",
            (true, true) => "Areal rainfall",
            (true, false) => "Areal means",
        })
    }

    fn page(&self, run: impl FnOnce(&Findings) -> Run, findings: &mut Findings) -> Result<String> {
        let run = run(findings);
        let title = String::from(match self.settings().method {
            Weights::Thiessen => "The gauges' polygons, with all reporting",
            _ => "The gauges' Thiessen polygons, whose weights this run does not use",
        });
        let (map, flood_study) = (Map { title, trial: self.trial(&run.terms), ..self.map() }, flood_study(self));
        let Some(timeline) = &self.gauges.timeline else {
            let catchment = |(number, zone): (usize, &Zone)| self.catchment(number, &zone.series, Climate::default());
            let gauges = self.gauges.ids.iter().map(|id| Gauge { id: id.clone(), ..Gauge::default() }).collect();
            let catchments = self.zones.iter().enumerate().map(catchment).collect();
            return rainfall_page(&run, &Rainfall { map, gauges, catchments, flood_study, ..Rainfall::default() });
        };
        let gauge = |(gauge, (profile, annual)): (usize, (Profile, f64))| {
            let Profile { span, missing_share, total, greatest, ratio } = profile;
            let [total, ratio] = [total, ratio].map(|it| if run.terms.is_rain { it } else { f64::NAN });
            let span = span.map(|span| span.map(|step| moment(timeline, step))).unwrap_or_default();
            let (id, reporting) = (self.gauges.ids[gauge].clone(), runs(&self.gauges.readings[gauge]));
            Gauge { id, reporting, span, missing_share, total, greatest, annual, ratio }
        };
        let catchments = self.weighted_series()?.into_iter().zip(self.climates()).enumerate();
        let mut rainfall = Rainfall {
            map,
            times: (0..timeline.len()).map(|step| timeline.time(step)).collect(),
            gauges: self.profiles(timeline).into_iter().zip(self.annual_depths()).enumerate().map(gauge).collect(),
            catchments: catchments
                .map(|(number, (series, climate))| self.catchment(number, &series, climate))
                .collect(),
            double_mass: Vec::new(),
            flood_study,
        };
        let id = |&gauge: &usize| self.gauges.ids[gauge].clone();
        let curve = |gauge| self.double_mass(gauge).map(|it| (id(&gauge), it.neighbours.iter().map(id).collect(), it));
        let heaviest = rainfall.by_weight().into_iter().take(if run.terms.is_rain { MOST_DOUBLE_MASS } else { 0 });
        rainfall.double_mass = heaviest.filter_map(curve).collect();
        rainfall_page(&run, &rainfall)
    }
}

impl Outcome {
    fn catchment(&self, number: usize, series: &ArealSeries, climate: Climate) -> Catchment {
        let (zone, factor) = (&self.zones[number], |gauge| self.is_corrected().then(|| self.factor(number, gauge)));
        Catchment { name: name_of(zone), series: zone.series.means.clone(), climate, weights: weights(series, factor) }
    }

    /// Totals would show which gauges have gaps, and not where it is wet.
    fn depth_theme(&self) -> Option<Theme> {
        let (terms, gauges) = (self.terms(), || cells(&self.partitions).map(|cell| cell.sample));
        let annual = self.annual_depths();
        let mean = |gauge: usize| {
            let readings = || self.gauges.readings[gauge].iter().filter(|reading| !reading.is_nan());
            readings().sum::<f64>() / readings().count() as f64
        };
        let theme = match &terms.step {
            None => Theme::value(self.settings().records.value.as_ref()?, gauges().map(mean)),
            Some(_) if gauges().any(|gauge| !annual[gauge].is_nan()) => {
                let name = if terms.is_rain { "annual depth" } else { "annual mean" };
                Theme::value(name, gauges().map(|gauge| annual[gauge]))
            }
            Some(_) if !terms.is_rain => Theme::value("mean reading", gauges().map(mean)),
            Some(step) => Theme::value(format!("mean per {step}"), gauges().map(mean)),
        };
        Some(theme.of(terms.unit()))
    }
}

/// The time of a step, as people write it.
fn moment(timeline: &Timeline, step: usize) -> String {
    if timeline.has_clock() { timeline.time(step).format("%Y-%m-%d %H:%M").to_string() } else { timeline.label(step) }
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
        let year = |year: &YearMaxima| {
            let storms = year
                .storms
                .iter()
                .map(|it| it.map_or((f64::NAN, String::new()), |it| (it.depth, moment(timeline, it.start))));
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
