//! The greatest depths of each year, as results.

use rayon::prelude::*;

use super::tables::{tidied, tidy, times};
use super::{Outcome, Zone};
use crate::finding::{Case, Code, Places};
use crate::jobs::shared::Row;
use crate::layer::{Column, Table};
use crate::records::rain::{Timeline, Windows, YearMaxima};
use crate::wording::{counted, some_of};

#[derive(Debug)]
pub(crate) struct Maxima {
    pub windows: Windows,
    /// By catchment, and then by year.
    pub zones: Vec<Vec<YearMaxima>>,
}

impl Maxima {
    pub(super) fn new(windows: Windows, zones: &[Zone]) -> Self {
        Self { zones: zones.par_iter().map(|zone| windows.maxima(&zone.series.means)).collect(), windows }
    }

    /// The catchment, year and duration of each row.
    fn rows(&self) -> impl Iterator<Item = (usize, &YearMaxima, usize)> {
        let years = self.zones.iter().enumerate().flat_map(|(zone, years)| years.iter().map(move |year| (zone, year)));
        years.flat_map(|(zone, year)| (0..self.windows.durations.len()).map(move |duration| (zone, year, duration)))
    }

    pub(super) fn table(&self, outcome: &Outcome, timeline: &Timeline) -> Table {
        let storms = || self.rows().map(|(_, year, duration)| year.storms[duration]);
        let columns = outcome.job.zone_column(self.rows().map(|row| row.0)).into_iter().chain([
            Column::texts("year", self.rows().map(|row| &row.1.name)),
            Column::texts("duration", self.rows().map(|row| &self.windows.durations[row.2].name)),
            tidied("depth", storms().map(|storm| storm.map_or(f64::NAN, |it| it.depth))),
            times("start", timeline, storms().map(|storm| Some(storm?.start))),
            Column::flags("complete", self.rows().map(|row| row.1.is_complete)),
        ]);
        Table::new(columns.collect())
    }

    /// The greatest of the whole record, for each catchment and duration.
    pub(super) fn summary(&self, zones: &[Zone], timeline: &Timeline) -> Vec<Row> {
        let row = |zone: &Zone, years: &[YearMaxima], duration: usize| {
            let storms = || years.iter().filter_map(|year| Some((year.storms[duration]?, year.is_complete)));
            let greatest = storms().map(|it| it.0).min_by(|a, b| tidy(b.depth).total_cmp(&tidy(a.depth)));
            Row::new()
                .with("zone", zone.name.clone())
                .with("duration", self.windows.durations[duration].name.as_str())
                .with("greatest", greatest.map(|storm| tidy(storm.depth)))
                .with("start", greatest.map(|storm| timeline.label(storm.start)))
                .with("years", storms().count())
                .with("complete_years", storms().filter(|it| it.1).count())
        };
        let durations = 0..self.windows.durations.len();
        zones
            .iter()
            .zip(&self.zones)
            .flat_map(|(zone, years)| durations.clone().map(move |it| row(zone, years, it)))
            .collect()
    }

    pub(super) fn cases(&self, zones: &[Zone]) -> Vec<Case> {
        let (mut places, mut cases) = (Vec::new(), Vec::new());
        for (zone, years) in zones.iter().zip(&self.zones) {
            let items: Vec<String> =
                years.iter().filter(|year| !year.is_complete).map(|year| year.name.clone()).collect();
            places.extend((!items.is_empty()).then(|| Places { zone: zone.name.clone(), items, ..Places::default() }));
        }
        let mut years: Vec<&String> = places.iter().flat_map(|it| &it.items).collect();
        years.sort_unstable();
        years.dedup();
        if !years.is_empty() {
            let (count, years) = (counted(years.len(), "incomplete year"), some_of(years));
            let text = format!("the largest storm may be missing from {count}: {years}; see the column \"complete\"");
            cases.push(Code::IncompleteYears.case(text).at(places));
        }
        let is_empty = |&(index, _): &(usize, _)| self.zones.iter().flatten().all(|year| year.storms[index].is_none());
        let empty = some_of(self.windows.durations.iter().enumerate().filter(is_empty).map(|it| &it.1.name));
        let text = format!("there is no maximum for {empty}, as the record never runs that long without a gap");
        cases.extend((!empty.is_empty()).then(|| Code::NoResult.case(text).settled_by("durations")));
        cases
    }
}
