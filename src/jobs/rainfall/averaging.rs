//! The means of a record, with its gauges where they stood and their readings corrected.

use geo_types::Coord;

use super::heights::{Heights, PolygonHeights, Terrain};
use super::load::Gauges;
use super::{Settings, moves};
use crate::error::Result;
use crate::finding::{Code, Findings};
use crate::jobs::shared::Job;
use crate::rainfall::{self, ArealSeries, Extras, Options, Outline, Progress};
use crate::tessellation::Partition;

pub(super) struct Averaging<'a> {
    pub job: &'a Job,
    pub points: &'a [Coord],
    pub gauges: &'a Gauges,
    pub partitions: &'a [Partition],
    pub options: &'a Options,
    /// Whether the weights of inverse distance are tallied.
    pub tallies: bool,
}

impl Averaging<'_> {
    /// The corrected means, and what the grid says of the network.
    pub fn over(
        &self,
        terrain: &Terrain,
        settings: &Settings,
        progress: &Progress<'_>,
        findings: &mut Findings,
    ) -> Result<(Vec<ArealSeries>, Heights)> {
        let Self { job, gauges, partitions, .. } = *self;
        let has_gradient = gauges.corrections.gradient.is_some();
        let part = |share: f64| progress(share / if has_gradient { 4.0 } else { 3.0 });
        let mut heights = terrain.survey(job, &gauges.rows, partitions, &part)?;
        findings.extend(terrain.check(&heights, has_gradient, job)?);
        findings.extend(heights.cases(has_gradient, &gauges.ids, job));
        // Temperatures and the like have no gradient in percent.
        if settings.has_readings() && !settings.records.allow_negative {
            heights.trend = terrain.trend(&gauges.spells(self.points, settings.reach.outside, job), &gauges.readings);
            findings.add(Code::SuggestedGradient.case(heights.suggestion()));
        }
        // Each round measures polygons that the last one lacked, and the second nearly always lacks none.
        let mut known = PolygonHeights::default();
        loop {
            heights.polygons = known.of_partitions(partitions);
            let series = has_gradient.then(|| self.corrected(&known, &part)).transpose()?;
            if !known.is_lacking() {
                return Ok((series.map_or_else(|| self.corrected(&known, &part), Ok)?, heights));
            }
            drop(series);
            known.measure(&terrain.dem, &job.study.domains(), &part)?;
        }
    }

    pub fn corrected(&self, heights: &PolygonHeights, progress: &Progress<'_>) -> Result<Vec<ArealSeries>> {
        self.gauges.corrections.start_afresh();
        let series = self.run(Some(heights), progress)?;
        self.gauges.corrections.check().map(|()| series)
    }

    pub fn plain(&self) -> Result<Vec<ArealSeries>> {
        self.run(None, &|_| Ok(()))
    }

    fn run(&self, heights: Option<&PolygonHeights>, progress: &Progress<'_>) -> Result<Vec<ArealSeries>> {
        let Self { job, gauges, options, .. } = *self;
        let (corrections, count) = (&gauges.corrections, gauges.steps());
        let mean_height = heights.map(|heights| move |zone: usize, outline: Outline<'_>| heights.of(zone, outline));
        moves::average(&gauges.moved, gauges.last_spell(self.points), &gauges.readings, &|spell, readings| {
            let progress = |share: f64| progress(share * spell.steps.len() as f64 / count as f64);
            let factor = |zone: usize, gauge: usize, ground: f64| corrections.needed(zone, spell.rows[gauge], ground);
            let extras = Extras {
                factor: (heights.is_some() && corrections.is_any()).then_some(&factor),
                mean_height: mean_height.as_ref().filter(|_| corrections.gradient.is_some()).map(|it| it as _),
                tallied_steps: if self.tallies { spell.steps.len() } else { 0 },
            };
            if !job.study.plane.is_globe() {
                let series =
                    rainfall::on_plane(&spell.places, readings, &job.study.domains(), options, extras, &progress);
                return series.map_err(|error| job.study.plane.relocate(error));
            }
            let areas: Vec<f64> = self.partitions.iter().map(|partition| partition.domain_area).collect();
            let tessellate = |points: &[_]| job.study.partition(points, &options.polygons);
            rainfall::on_sphere(&spell.places, readings, &areas, &tessellate, options, extras, &progress)
        })
    }
}
