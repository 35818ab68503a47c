//! One series per catchment, from gauges whose records have gaps.

mod averaging;
mod checks;
mod climate;
mod combinations;
mod corrections;
mod double_mass;
mod fill;
mod gauge_table;
mod heights;
mod index;
mod load;
mod maxima;
mod moves;
mod results;
mod settings;
mod tables;
mod validation;

use std::borrow::Cow;

use rayon::prelude::*;

pub(crate) use climate::Climate;
pub(crate) use double_mass::DoubleMass;
pub(crate) use gauge_table::Profile;
pub(crate) use heights::{Ground, Trend};
pub use results::{Outcome, Zone};
pub use settings::{Heights, Period, Settings};

use super::shared::{Run, SHARING_AREA, Share, job};
use crate::error::Result;
use crate::finding::{Case, Code, say};
use crate::rainfall::{ArealSeries, Method, Missing, Options};
pub use crate::records::rain::{Conflicts, DepthUnit, Publisher, ReadingKind, Records, Stamps};
use crate::study::Duplicates;
use crate::tessellation::{Checks, Distance, Outside, Retry};
use crate::wording::counted;
use averaging::Averaging;
use heights::PolygonHeights;
use maxima::Maxima;

/// A mean that rests on less coverage than this is pointed out.
const THIN_COVERAGE: f64 = 0.25;

job!(new);

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let (job, mut gauges, terrain) = load::load(settings, run)?;
    let windows = settings.windows(gauges.timeline.as_ref())?;
    run.stage("Averaging", 35)?;
    let is_rain = settings.is_rain();
    let comparison = checks::compare(&job.study, &gauges);
    run.findings.extend(comparison.cases.into_iter().filter(|_| is_rain));
    let has_readings = gauges.readings.iter().map(|series| if series.is_empty() { f64::NAN } else { 0.0 });
    let sharing = if settings.method == Method::Idw { "each counts in full" } else { SHARING_AREA };
    let competitors = job.settle(has_readings.collect(), Vec::new(), sharing, run)?;
    if settings.duplicates != Duplicates::Share {
        moves::refuse_joining(&gauges.moved, &competitors.groups, &job)?;
    }
    let merged = competitors.groups.iter().filter(|_| settings.duplicates == Duplicates::Merge);
    let unmerged = merged.map(|group| (group[0], merge(&mut gauges.readings, group))).collect();

    let (points, options) = (competitors.points, settings.options(&job)?);
    let partitions = job.study.partition(&points, &options.polygons)?;
    let (tallies, to) = (settings.keep_weights, if settings.validate { 70 } else { 85 });
    let averaging =
        Averaging { job: &job, points: &points, gauges: &gauges, partitions: &partitions, options: &options, tallies };
    let progress = run.long_stage("Averaging", 35, to);
    let (mut series, heights) = match &terrain {
        Some(terrain) => {
            averaging.over(terrain, settings, &progress, &mut run.findings).map(|it| (it.0, Some(it.1)))?
        }
        None => (averaging.corrected(&PolygonHeights::default(), &progress)?, None),
    };
    let validation = match settings.validate {
        true => validation::validate(settings, &job, (&gauges, &points), &run.long_stage("Validating", to, 85))?,
        false => Vec::new(),
    };
    series.iter_mut().filter(|_| !settings.has_readings()).for_each(|series| series.means.fill(f64::NAN));
    let zones = job.areas().zip(series).zip(&partitions).map(|((area, series), partition)| Zone {
        name: area.name.map(String::from),
        area: partition.domain_area,
        unassigned_area: partition.unassigned_area,
        series,
    });
    let (zones, settings): (Vec<Zone>, _) = (zones.collect(), settings.clone());
    let totals = zones.par_iter().filter(|_| is_rain).filter_map(|zone| checks::about_total(zone, &gauges));
    run.findings.extend(totals.collect::<Vec<_>>());
    let maxima = windows.map(|windows| Maxima::new(windows, &zones));
    run.findings.extend(maxima.iter().flat_map(|maxima| maxima.cases(&zones)));
    let ratios = comparison.ratios;
    let outcome =
        Outcome { zones, validation, settings, job, gauges, ratios, unmerged, points, partitions, heights, maxima };
    run.findings.extend(outcome.about_reach(&options).into_iter().chain(outcome.about_gaps()));
    run.findings.extend(outcome.about_corrections().into_iter().chain(outcome.about_validation()));
    Ok(outcome)
}

/// The first gauge at a place takes the mean of those that report. Gives its own readings.
fn merge(readings: &mut [Vec<f64>], group: &[usize]) -> Vec<f64> {
    let mean = |step: usize| {
        let values = group.iter().map(|&gauge| readings[gauge][step]).filter(|value| !value.is_nan());
        values.clone().sum::<f64>() / values.count() as f64
    };
    let means = (0..readings[group[0]].len()).map(mean).collect();
    std::mem::replace(&mut readings[group[0]], means)
}

impl Outcome {
    /// Each zone's series, with the weights of every step or their tallies. Its means may be uncorrected.
    pub(crate) fn weighted_series(&self) -> Result<Vec<Cow<'_, ArealSeries>>> {
        if self.settings.keep_weights {
            return Ok(self.zones.iter().map(|zone| Cow::Borrowed(&zone.series)).collect());
        }
        let Self { job, points, gauges, partitions, .. } = self;
        let options = &Settings { keep_weights: true, ..self.settings.clone() }.options(job)?;
        let series = Averaging { job, points, gauges, partitions, options, tallies: true }.plain()?;
        Ok(series.into_iter().map(Cow::Owned).collect())
    }

    fn about_reach(&self, options: &Options) -> Vec<Case> {
        let (job, polygons) = (&self.job, &options.polygons);
        let shares: Vec<Share> = self.partitions.iter().map(Share::from).collect();
        let mut cases = job.about_polygons(&shares, &self.points, polygons);
        for (index, (partition, zone)) in self.partitions.iter().zip(&self.zones).enumerate() {
            let retry = Retry::loosest(partition.checks.retry, zone.series.retry);
            cases.extend(job.about_checks(&Checks { retry, ..partition.checks.clone() }, index));
        }
        // A gauge with no weight in the full network may stand in when a nearer one fails.
        let may_stand_in = self.gauges.timeline.is_some() && options.missing == Missing::Redraw;
        let are_outsiders_barred = polygons.outside == Outside::Drop || polygons.distance == Distance::Constrained;
        if !may_stand_in || are_outsiders_barred {
            let weighed = self.zones.iter().flat_map(|zone| &zone.series.weights).map(|it| &it.gauge);
            cases.extend(job.idle(&job.idle_rows(&self.points, weighed), &self.points));
        }
        cases
    }

    fn about_gaps(&self) -> Vec<Case> {
        let mut cases = Vec::new();
        for Zone { name, series, .. } in self.zones.iter().filter(|_| self.settings.has_readings()) {
            if series.means.iter().all(|mean| mean.is_nan()) {
                let text = say!("no step has a mean; see `missing`, `min_coverage`, `radius` and `outside`");
                cases.push(Code::NoResult.case(text).zone(name.as_deref()).settled_by("missing"));
            }
        }
        let Some(timeline) = &self.gauges.timeline else { return cases };
        let is_thin =
            |series: &ArealSeries, step: usize| series.gauges_used[step] > 0 && series.coverage[step] < THIN_COVERAGE;
        let thin: Vec<usize> =
            (0..timeline.len()).filter(|&step| self.zones.iter().any(|zone| is_thin(&zone.series, step))).collect();
        if !thin.is_empty() {
            let text = say!(
                "at {}, under a quarter of a catchment had its own gauge reporting: see `coverage` and `min_coverage`",
                counted(thin.len(), "step")
            );
            cases.push(Code::ThinCoverage.case(text).items(thin.into_iter().map(|step| timeline.label(step))));
        }
        cases
    }
}
