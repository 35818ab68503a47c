//! Contour lines of a value, over the Delaunay triangles.

use serde::Serialize;

use super::shared::{Bounded, Content, Drawing, Job, Needs, Results, Row, Run, Summary, Task, apart, job, refuse};
use super::{Common, Input, Product};
use crate::declare::settings;
use crate::error::Result;
use crate::finding::{Case, Code, Findings, say};
use crate::graph::{self, Contour};
use crate::layer::{Column, Shapes};
use crate::tessellation::Outside;
use crate::wording::{six_digits, some_of};

settings! {
    /// What to contour, with either `levels` or `interval`. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// The inputs, and the domain if there is one.
        pub common: Common,
        /// The quantity to contour.
        pub value: String,
        /// The values at which to draw lines.
        pub levels: Vec<f64>,
        /// Draw a line at each multiple of this.
        pub interval: Option<f64>,
        /// Whether samples outside a zone shape its contours.
        pub outside: Outside,
    }
}

impl Settings {
    /// The defaults, for this column of these samples.
    pub fn new(samples: impl Into<Input>, value: &str) -> Self {
        Self { common: Common::of(samples), value: value.into(), ..Self::default() }
    }
}

impl Task for Settings {}

/// The contours. Its main product has a feature for each zone and level.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// By zone, and then by level.
    pub levels: Vec<Level>,
    settings: Settings,
    job: Job,
    /// Each with its zone.
    contours: Vec<(usize, Contour)>,
    used: usize,
}

/// The lines at one level in one zone.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Level {
    /// None where the domain is not in zones.
    pub zone: Option<String>,
    /// The value along them.
    pub level: f64,
    /// How many there are.
    pub lines: usize,
    /// Their length in all.
    pub length: f64,
}

job!();

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    apart!(settings: interval => levels)?;
    refuse([
        (settings.levels.is_empty() && settings.interval.is_none(), say!("give `levels` or `interval`")),
        (settings.levels.iter().any(|level| !level.is_finite()), say!("`levels` must be numbers, as 10,25,50")),
    ])?;
    let job =
        settings.load(Needs { bounded: Bounded::IfGiven, ..Needs::default() }.with_columns([&settings.value]), run)?;
    let competitors = job.competitors(Some(&settings.value), "their mean is used", run)?;
    let (points, values) = (&competitors.points, &competitors.values);
    let used: Vec<f64> = values.iter().zip(points).filter(|(_, at)| !at.x.is_nan()).map(|(&value, _)| value).collect();
    let levels = settings.interval.map_or_else(|| Ok(settings.levels.clone()), |step| graph::levels(&used, step))?;

    run.stage("Contouring", 25)?;
    if settings.outside == Outside::Drop {
        job.leave_out_outsiders(points, &mut run.findings)?;
    }
    let zones = job.per_zone(run, |area, _| {
        let inside = (settings.outside == Outside::Drop).then(|| area.select(points));
        let contours = graph::contours(inside.as_ref().unwrap_or(points), values, &levels, area.domain)?;
        Ok(contours.into_iter().map(|contour| (area.index, contour)).collect::<Vec<_>>())
    })?;
    run.findings.extend(empty_levels(&zones, &used, settings.interval.is_some()));
    let mut contours: Vec<(usize, Contour)> = zones.into_iter().flatten().collect();
    contours.retain(|(_, contour)| settings.interval.is_none() || !contour.lines.0.is_empty());
    let level = |(zone, contour): &(usize, Contour)| Level {
        zone: job.zone_name(*zone).map(String::from),
        level: contour.level,
        lines: contour.lines.0.len(),
        length: contour.length,
    };
    Ok(Outcome {
        levels: contours.iter().map(level).collect(),
        settings: settings.clone(),
        job,
        contours,
        used: used.len(),
    })
}

/// Every zone has the same levels.
fn empty_levels(zones: &[Vec<(usize, Contour)>], values: &[f64], by_interval: bool) -> Option<Case> {
    let is_empty = |&index: &usize| zones.iter().all(|contours| contours[index].1.lines.0.is_empty());
    let empty: Vec<f64> = (0..zones[0].len()).filter(is_empty).map(|index| zones[0][index].1.level).collect();
    let what = match by_interval {
        true if empty.len() == zones[0].len() => "any multiple of the interval".into(),
        false if !empty.is_empty() => some_of(&empty),
        _ => return None,
    };
    let [least, greatest] = [f64::min, f64::max].map(|pick| six_digits(values.iter().copied().fold(f64::NAN, pick)));
    let text = format!("there is no contour at {what}; the samples' values run from {least} to {greatest}");
    Some(Code::NoContour.case(text).items(empty).settled_by(if by_interval { "interval" } else { "levels" }))
}

impl Outcome {
    pub(crate) fn drawing(&self) -> Drawing {
        let mut shapes = Shapes::default();
        for (_, contour) in &self.contours {
            contour.lines.iter().for_each(|line| shapes.add_line(line));
            shapes.end_shape();
        }
        let columns = vec![
            Column::reals("level", self.levels.iter().map(|it| it.level)),
            Column::reals("length", self.levels.iter().map(|it| it.length)),
        ];
        Drawing { shapes, zone_of: self.contours.iter().map(|it| it.0).collect(), columns, style: "level" }
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let row =
            |level: &Level| Row::new().with("zone", level.zone.clone()).with("value", &*self.settings.value).and(level);
        let mut summary = self.job.summary(self.levels.iter().map(row));
        summary.fact("samples", self.used);
        summary
    }

    fn content(&self, _: Product, _: &mut Findings) -> Result<Content<'_>> {
        Ok(self.drawing().into_content(&self.job))
    }
}
