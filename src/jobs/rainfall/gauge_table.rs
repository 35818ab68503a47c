//! Each gauge's span, gaps and totals, to look at before trusting it.

use super::Outcome;
use super::tables::{tidied, times};
use crate::layer::{Column, Table};
use crate::records::rain::Timeline;
use crate::tessellation::vector::sum;

/// One gauge's record, as it went into the means.
pub(crate) struct Profile {
    /// The first and last step with a reading.
    pub span: Option<[usize; 2]>,
    /// Of the whole record's steps, with those that no table has.
    pub missing_share: f64,
    pub total: f64,
    pub greatest: f64,
    /// Its total over that of its neighbours. NaN if it has none.
    pub ratio: f64,
}

impl Outcome {
    /// As they were before any other gauge was merged into it.
    pub(crate) fn own_readings(&self, gauge: usize) -> &[f64] {
        let unmerged = self.unmerged.iter().find(|(first, _)| *first == gauge);
        unmerged.map_or(&self.gauges.readings[gauge], |(_, own)| own)
    }

    pub(crate) fn profiles(&self, timeline: &Timeline) -> Vec<Profile> {
        let profile = |gauge: usize| {
            let series = self.own_readings(gauge);
            let values = || series.iter().copied().filter(|value| !value.is_nan());
            let span = series.iter().position(|it| !it.is_nan()).zip(series.iter().rposition(|it| !it.is_nan()));
            Profile {
                span: span.map(Into::into),
                missing_share: 1.0 - values().count() as f64 / (timeline.len() + timeline.absent()) as f64,
                total: if span.is_some() { sum(values()) } else { f64::NAN },
                greatest: values().fold(f64::NAN, f64::max),
                ratio: self.ratios[gauge],
            }
        };
        (0..self.gauges.ids.len()).map(profile).collect()
    }

    pub(super) fn gauge_table(&self, timeline: &Timeline) -> Table {
        let profiles = self.profiles(timeline);
        let end = |end: usize| profiles.iter().map(move |profile| Some(profile.span?[end]));
        Table::new(vec![
            Column::texts("gauge", &self.gauges.ids),
            times("first_time", timeline, end(0)),
            times("last_time", timeline, end(1)),
            tidied("missing_share", profiles.iter().map(|it| it.missing_share)),
            tidied("total", profiles.iter().map(|it| it.total)),
            tidied("greatest", profiles.iter().map(|it| it.greatest)),
            tidied("neighbour_ratio", profiles.iter().map(|it| it.ratio)),
        ])
    }
}
