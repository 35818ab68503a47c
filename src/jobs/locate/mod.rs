//! The widest gaps between samples, or their centre.

use serde::Serialize;

use super::shared::{Bounded, Content, Drawing, Job, Needs, Results, Row, Run, Summary, Task, job, refuse};
use super::{Common, Product};
use crate::declare::{Choice, choice, settings};
use crate::error::Result;
use crate::finding::{Findings, say};
use crate::graph::{self, Circle};
use crate::layer::{Column, Shapes};
use crate::tessellation::Outside;

choice! {
    /// What to find.
    #[derive(Default)]
    pub enum Kind {
        /// The place in the domain that is farthest from any sample.
        #[default]
        Gap = "gap",
        /// The centre of the smallest circle round the samples.
        Centre = "centre" | "center",
    }
}

settings! {
    /// What to find, and where. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// The inputs and the domain.
        pub common: Common,
        /// Use only the samples that have a value in this column.
        pub value: Option<String>,
        /// What to find.
        pub kind: Kind,
        /// How many gaps to fill in turn.
        pub count: u32 = 1,
        /// Whether samples outside a zone narrow its gaps.
        pub outside: Outside,
    }
}

impl Task for Settings {}

/// The places that were found. Its main product has a point for each.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// By zone, and then by rank.
    pub locations: Vec<Location>,
    settings: Settings,
    job: Job,
    /// In the working plane, each with its zone.
    circles: Vec<(usize, Circle)>,
    used: usize,
}

/// The middle of a gap, or the centre of the samples.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// None where the domain is not in zones.
    pub zone: Option<String>,
    /// From 1, for the widest gap.
    pub rank: usize,
    /// In the output's coordinate system.
    pub x: f64,
    /// As `x`.
    pub y: f64,
    /// The distance to the nearest sample from a gap, and to the farthest from the centre.
    pub radius: f64,
}

job!(new);

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let (is_centre, count) = (settings.kind == Kind::Centre, settings.count as usize);
    refuse([
        (count == 0, say!("`count` must be above 0")),
        (is_centre && count > 1, say!("samples have only one centre; use `count` with `kind=gap`")),
    ])?;
    let needs = Needs { bounded: if is_centre { Bounded::IfGiven } else { Bounded::Always }, ..Needs::default() };
    let job = settings.load(needs.with_columns(&settings.value), run)?;
    let competitors = job.competitors(settings.value.as_deref(), "they count as one", run)?;
    let points = &competitors.points;

    run.stage("Searching", 25)?;
    if is_centre || settings.outside == Outside::Drop {
        job.leave_out_outsiders(points, &mut run.findings)?;
    }
    let zones = job.per_zone(run, |area, _| {
        let circles = match (area.domain.filter(|_| !is_centre), settings.outside) {
            (Some(domain), Outside::Keep) => graph::largest_gaps(points, domain, count)?,
            (Some(domain), Outside::Drop) => graph::largest_gaps(&area.select(points), domain, count)?,
            (None, _) => vec![graph::enclosing_circle(&area.select(points))?],
        };
        Ok(circles.into_iter().map(|circle| (area.index, circle)).collect::<Vec<_>>())
    })?;
    let circles = zones.concat();
    let written = job.study.plane.export(centres(&circles).into(), &mut run.findings)?;
    let ranked = zones.iter().flat_map(|circles| circles.iter().zip(1..)).zip(written.coords());
    let locations = ranked.map(|((&(zone, circle), rank), at)| Location {
        zone: job.zone_name(zone).map(String::from),
        rank,
        x: at.x,
        y: at.y,
        radius: circle.radius,
    });
    Ok(Outcome { locations: locations.collect(), settings: settings.clone(), job, circles, used: competitors.count() })
}

fn centres(circles: &[(usize, Circle)]) -> Shapes {
    Shapes::from_points(circles.iter().map(|(_, circle)| circle.centre))
}

impl Outcome {
    pub(crate) fn drawing(&self) -> Drawing {
        let columns = vec![
            Column::counts("rank", self.locations.iter().map(|it| it.rank)),
            Column::reals("radius", self.locations.iter().map(|it| it.radius)),
        ];
        let zone_of = self.circles.iter().map(|it| it.0).collect();
        Drawing { shapes: centres(&self.circles), zone_of, columns, style: "radius" }
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let row =
            |it: &Location| Row::new().with("zone", it.zone.clone()).with("kind", self.settings.kind.name()).and(it);
        let mut summary = self.job.summary(self.locations.iter().map(row));
        summary.fact("samples", self.used);
        summary
    }

    fn content(&self, _: Product, _: &mut Findings) -> Result<Content<'_>> {
        Ok(self.drawing().into_content(&self.job))
    }
}
