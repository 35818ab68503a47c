//! Leave-one-out errors, and which method they favour.

use std::borrow::Cow;

use geo_types::Coord;

use super::load::Gauges;
use super::tables::{tidied, tidy};
use super::{Outcome, Settings};
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::{Case, Code};
use crate::jobs::shared::{Job, Row};
use crate::layer::{Column, Table};
use crate::rainfall::{Progress, Validation, leave_one_out_with};
use crate::wording::six_digits;

/// Errors that are this close do not choose between methods.
const CLOSE: f64 = 0.02;
/// An error under this share of the greatest reading is rounding.
const ROUNDING: f64 = 1e-12;

pub(super) fn validate(
    settings: &Settings,
    job: &Job,
    (gauges, points): (&Gauges, &[Coord]),
    progress: &Progress<'_>,
) -> Result<Vec<Validation>> {
    let mut all: Vec<Validation> = Vec::new();
    for spell in gauges.spells(points, settings.reach.outside, job) {
        let readings = match spell.steps.len() == gauges.steps() {
            true => Cow::Borrowed(&gauges.readings),
            false => Cow::Owned(
                gauges.readings.iter().map(|it| it.get(spell.steps.clone()).unwrap_or_default().to_vec()).collect(),
            ),
        };
        let part = |share: f64| progress(share * spell.steps.len() as f64 / gauges.steps() as f64);
        let found = leave_one_out_with(&spell.places, &readings, settings.power, &part)?;
        if all.is_empty() {
            all.extend(found);
            continue;
        }
        for (all, more) in all.iter_mut().zip(found) {
            all.gauges.iter_mut().zip(more.gauges).for_each(|(all, more)| *all += more);
        }
    }
    Ok(all)
}

impl Outcome {
    /// The methods with their root mean squared errors, the least first. Empty if no reading could be predicted.
    fn ranking(&self) -> Vec<(&'static str, f64)> {
        let errors = self.validation.iter().map(|it| (it.method.name(), tidy(it.overall().rmse())));
        let mut ranking: Vec<_> = errors.filter(|it| !it.1.is_nan()).collect();
        if ranking.iter().all(|it| it.1 < 1e-6) {
            let greatest = self.gauges.readings.iter().flatten().fold(0.0, |most: f64, it| most.max(it.abs()));
            ranking.iter_mut().filter(|it| it.1 <= ROUNDING * greatest).for_each(|it| it.1 = 0.0);
        }
        ranking.sort_by(|a, b| a.1.total_cmp(&b.1));
        ranking
    }

    pub(super) fn best_method(&self) -> Option<&'static str> {
        self.ranking().first().map(|it| it.0)
    }

    /// None if no reading could be predicted.
    pub(crate) fn verdict(&self) -> Option<String> {
        let [(best, least), (second, next), (third, most)] = self.ranking()[..] else { return None };
        let [own, of_second, of_third] = [least, next, most].map(six_digits);
        let unit = self.gauges.unit.map_or(String::new(), |unit| format!(" {}", unit.name()));
        let finding = match least == most {
            true => format!("All three methods predict this network equally well: leave-one-out RMSE {own}{unit}"),
            false => format!(
                "Of the three methods, {best} predicts this network best: leave-one-out RMSE {own}{unit}, against \
                 {of_second} for {second} and {of_third} for {third}"
            ),
        };
        let margin = if least < most && next < least * (1.0 + CLOSE) { " The lead is under 2%." } else { "" };
        let of = if self.gauges.corrections.is_any() { "of the uncorrected readings at points" } else { "at points" };
        Some(format!("{finding}.{margin} These are errors {of}, not of a catchment's mean.{}", self.flattery()))
    }

    /// A further sentence, if the errors are too small.
    pub(crate) fn flattery(&self) -> &'static str {
        match self.gauges.has_spread {
            true => " They are too small where totals were spread, as the neighbours gave those readings their shape.",
            false => "",
        }
    }

    pub(super) fn about_validation(&self) -> Option<Case> {
        self.validation.first().map(|_| match self.verdict() {
            Some(verdict) => Code::Verdict.case(verdict),
            None => Code::NoResult.case("no reading can be validated, as two gauges never report together"),
        })
    }

    pub(super) fn validation_rows(&self) -> Vec<Row> {
        let row = |validation: &Validation| {
            let (all, row) = (validation.overall(), Row::new().with("method", validation.method.name()));
            row.with("readings", all.count())
                .with("bias", tidy(all.bias()))
                .with("mae", tidy(all.mae()))
                .with("rmse", tidy(all.rmse()))
        };
        self.validation.iter().map(row).collect()
    }

    pub(super) fn validation_table(&self) -> Table {
        let methods =
            || self.validation.iter().filter(|it| self.settings.validate_all || it.method == self.settings.method);
        let gauges = (0..self.points.len()).filter(|&gauge| !self.points[gauge].x.is_nan());
        let rows = || gauges.clone().flat_map(|gauge| methods().map(move |it| (gauge, it.method, it.gauges[gauge])));
        Table::new(vec![
            Column::texts("gauge", rows().map(|row| &self.gauges.ids[row.0])),
            Column::texts("method", rows().map(|row| row.1.name())),
            Column::counts("steps", rows().map(|row| row.2.count())),
            tidied("bias", rows().map(|row| row.2.bias())),
            tidied("mae", rows().map(|row| row.2.mae())),
            tidied("rmse", rows().map(|row| row.2.rmse())),
        ])
    }
}
