//! Which samples take part: those that have a value, with the rule for several at one location.

use super::{Job, Run};
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say};
use crate::formats::read::{negative_values, numbers};
use crate::layer::Layer;
use crate::study::{Competitors, Duplicates};
use crate::wording::{counted, some_of};

/// What a job that has areas makes of samples at one location that all stay.
pub(crate) const SHARING_AREA: &str = "they share its area equally";

impl Job {
    /// A column of the samples, NaN where a number is missing.
    pub fn numbers(&self, name: &str, run: &mut Run) -> Result<Vec<f64>> {
        let table = &self.samples.table;
        numbers(table, table.require(name)?, &self.common.for_numbers(), &mut run.findings)
    }

    /// The quantity that the job is about. Rows that lack it take no part.
    pub fn values(&self, layer: &Layer, name: &str, run: &mut Run) -> Result<Vec<f64>> {
        let (table, findings) = (&layer.table, &mut run.findings);
        let column = table.require(name)?;
        let values = numbers(table, column, &self.common.for_numbers(), findings)?;
        let rows_where =
            |holds: fn(f64) -> bool| (0..values.len()).filter(|&row| holds(values[row])).collect::<Vec<_>>();

        // Heights and temperatures have many negative values, and codes only a few.
        let negative = rows_where(|value| value < 0.0 && value > -99.0);
        let kinds: rustc_hash::FxHashSet<u64> = negative.iter().map(|&row| values[row].to_bits()).collect();
        if kinds.len() <= 3 && values.iter().any(|&value| value > 0.0) && self.common.nodata.is_empty() {
            findings.extend(negative_values(table, column, &values, &negative));
        }
        let (lacking, name) = (rows_where(f64::is_nan), table.columns[column].name.as_str());
        if !lacking.is_empty() {
            let case = layer.left_out(Code::NoValue, "without a value", &lacking);
            findings.add(case.column(name).about(table.origin.of_columns(&[name])));
        }
        Ok(values)
    }

    /// The rows that take part, which are those with a number in column `value` if one is named.
    pub fn competitors(&self, value: Option<&str>, sharing: &str, run: &mut Run) -> Result<Competitors> {
        let values = value.map(|name| self.values(&self.samples, name, run)).transpose()?;
        let competitors = self.settle(values.unwrap_or_default(), Vec::new(), sharing, run)?;
        match value {
            Some(name) if competitors.count() == 0 => {
                Err(Error::input(format!("no sample has a value in column {name:?}")).at(self.file()))
            }
            _ => Ok(competitors),
        }
    }

    /// The rows whose value and height, if there are any, are not NaN. Samples above each other are apart.
    /// `sharing` says what the job makes of samples at one location that all stay.
    pub fn settle(&self, values: Vec<f64>, heights: Vec<f64>, sharing: &str, run: &mut Run) -> Result<Competitors> {
        let snap = self.measure(self.common.snap)?.unwrap_or(0.0);
        if snap > 0.0 && self.study.features.is_some() {
            return Err(Error::usage(say!("`snap` is not supported with lines and polygons as samples")));
        }
        let mut competitors = Competitors::new(&self.study, values, heights, snap.max(self.resolution));
        if !competitors.groups.is_empty() {
            let mut case = self.coincident(&competitors.groups);
            case.advice = match self.common.duplicates {
                Duplicates::Share => say!("at each location {sharing} (see `duplicates`)"),
                Duplicates::First => "at each location only the first is used".into(),
                Duplicates::Merge => "at each location they are merged into the first".into(),
                Duplicates::Error => {
                    case.advice = say!("correct them, or choose share, first or merge for `duplicates`");
                    return Err(case.file(self.file()).into_error());
                }
            };
            run.findings.add(case);
            competitors.settle(self.common.duplicates);
        }
        run.findings.extend(self.none_inside(&competitors.points));
        Ok(competitors)
    }

    fn coincident(&self, groups: &[Vec<usize>]) -> Case {
        let rows = groups.concat();
        let text = format!(
            "{} are coincident{} at {}: {}",
            counted(rows.len(), "sample"),
            self.common.snap.map(|snap| say!(", within `snap={snap}`,")).unwrap_or_default(),
            counted(groups.len(), "location"),
            some_of(groups.iter().map(|group| format!("[{}]", self.samples.listed(group))))
        );
        Code::Coincident.case(text).at([self.samples.places(&rows)])
    }
}
