//! A record by year and by month of the year, for a report and the summary that people read.

use chrono::Datelike;

use super::Outcome;
use crate::records::rain::{Period, periods};

/// A gauge's month stands for a whole one if it has this share of its readings.
const NEARLY_COMPLETE: f64 = 0.9;

/// Depths are totals of rain, and means of any other quantity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Climate {
    pub years: Vec<Year>,
    /// From January, the depths of the complete months.
    pub months: [Vec<f64>; 12],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Year {
    pub name: String,
    /// NaN if no step has a result.
    pub depth: f64,
    pub is_complete: bool,
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count() as f64
}

impl Climate {
    pub fn complete_years(&self) -> impl Iterator<Item = &Year> + Clone {
        self.years.iter().filter(|year| year.is_complete)
    }

    /// NaN without a complete year.
    pub fn annual_mean(&self) -> f64 {
        mean(self.complete_years().map(|year| year.depth))
    }

    pub fn monthly_means(&self) -> [f64; 12] {
        self.months.each_ref().map(|depths| mean(depths.iter().copied()))
    }
}

impl Outcome {
    /// That of its years, from 1.
    pub(crate) fn first_month(&self) -> i64 {
        self.settings.months().map_or(1, |(_, first_month)| first_month)
    }

    /// Empty if the record's steps do not add up to them.
    pub(super) fn years(&self) -> Vec<Period> {
        self.gauges.timeline.iter().flat_map(|it| periods(it, 12, self.first_month()).unwrap_or_default()).collect()
    }

    /// Each with its place in the year, from 0.
    fn months(&self) -> Vec<(usize, Period)> {
        let Some(timeline) = &self.gauges.timeline else { return Vec::new() };
        let places = (timeline.time(0).month0() as usize..).map(|month| month % 12);
        places.zip(periods(timeline, 1, 1).unwrap_or_default()).collect()
    }

    /// The depths of the months that have this share of their steps, each scaled to a whole month.
    fn by_month(&self, series: &[f64], months: &[(usize, Period)], least_share: f64) -> [Vec<f64>; 12] {
        let mut depths: [Vec<f64>; 12] = Default::default();
        for (month, total) in months.iter().map(|(month, period)| (*month, period.total(series))) {
            let share = total.steps as f64 / (total.steps + total.missing) as f64;
            let divisor = if self.settings.is_rain() { share } else { total.steps as f64 };
            depths[month].extend((share >= least_share).then_some(total.sum / divisor));
        }
        depths
    }

    /// One for each catchment, from the first year to the last in which any has a result.
    pub(crate) fn climates(&self) -> Vec<Climate> {
        let (years, months) = (self.years(), self.months());
        let has_result = |year: &Period| self.zones.iter().any(|zone| year.total(&zone.series.means).steps > 0);
        let span = years.iter().position(has_result).zip(years.iter().rposition(has_result));
        let years = span.map_or(&[][..], |(first, last)| &years[first..=last]);
        let climate = |series: &[f64]| {
            let year = |period: &Period| {
                let total = period.total(series);
                let depth = if self.settings.is_rain() { total.sum } else { total.sum / total.steps as f64 };
                Year { name: period.name.clone(), depth, is_complete: total.missing == 0 && total.steps > 0 }
            };
            Climate { years: years.iter().map(year).collect(), months: self.by_month(series, &months, 1.0) }
        };
        self.zones.iter().map(|zone| climate(&zone.series.means)).collect()
    }

    /// Each gauge's, from its monthly means: few gauges have whole years, and gaps favour some seasons.
    /// NaN for one that lacks some month of the year.
    pub(crate) fn annual_depths(&self) -> Vec<f64> {
        let (months, divisor) = (self.months(), if self.settings.is_rain() { 1.0 } else { 12.0 });
        let depth = |series: &[f64]| match series {
            _ if series.is_empty() => f64::NAN,
            _ => {
                let months = self.by_month(series, &months, NEARLY_COMPLETE);
                Climate { months, years: Vec::new() }.monthly_means().iter().sum::<f64>() / divisor
            }
        };
        (0..self.gauges.ids.len()).map(|gauge| depth(self.own_readings(gauge))).collect()
    }
}
