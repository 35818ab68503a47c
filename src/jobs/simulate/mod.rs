//! A random point pattern in a domain.

use geo_types::Coord;
use serde::Serialize;

use super::shared::{
    Content, Job, Needs, Results, Row, Run, Summary, Task, apart, job, positive, refuse, zone_of_each,
};
use super::{Common, Length, Product};
use crate::declare::{Choice, choice, settings};
use crate::error::{Error, Result};
use crate::finding::{Findings, say};
use crate::layer::{Column, Lacks, Layer, Shapes, Table};
use crate::pattern::{self, Process, Size};
use crate::study::Plane;

choice! {
    /// How the points are placed.
    #[derive(Default)]
    pub enum Kind {
        /// Independent and uniform.
        #[default]
        Poisson = "poisson",
        /// Placed in turn, at least `spacing` apart.
        Inhibition = "inhibition",
        /// In discs round random centres.
        Matern = "matern" | "cluster",
        /// 0, 1 or 10 in each square of a grid.
        BaddeleySilverman = "baddeley-silverman",
    }
}

settings! {
    /// What to draw: give a domain, and `count` or `intensity`. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// The domain and the coordinate systems. No samples are read.
        pub common: Common,
        /// How the points are placed.
        pub kind: Kind,
        /// The number of points in each zone.
        pub count: Option<usize>,
        /// The mean number of points per square kilometre, or per squared unit of a local grid.
        pub intensity: Option<f64>,
        /// The least distance between points, for inhibition.
        pub spacing: Option<Length>,
        /// The radius of a cluster, for matern.
        pub cluster_radius: Option<Length>,
        /// The mean number of points in a cluster, for matern.
        pub cluster_size: Option<f64>,
        /// The same seed gives the same points.
        pub seed: u64,
    }
}

impl Task for Settings {}

/// The points. Its main product has a feature for each.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each zone, or one for the whole domain.
    pub zones: Vec<Zone>,
    settings: Settings,
    job: Job,
    pub(crate) points: Vec<Coord>,
}

/// The points of one zone.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Zone {
    /// None where the domain is not in zones.
    #[serde(rename = "zone")]
    pub name: Option<String>,
    /// How many there are.
    pub points: usize,
    /// The zone's area.
    pub area: f64,
}

job!();

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    apart!(settings: intensity => count)?;
    positive!(settings: intensity, spacing, cluster_radius, cluster_size)?;
    refuse([
        (settings.count.is_none() && settings.intensity.is_none(), say!("give `count` or `intensity`")),
        (
            settings.boundary.is_none() && settings.extent.is_none(),
            say!("a domain is needed; give `boundary` or `extent`"),
        ),
    ])?;
    let mut lacks = Lacks::default();
    let inputs = settings.read_with(|_| Ok(Layer::new("the output")), Needs::default(), &mut lacks, run)?;
    lacks.check()?;
    let job = inputs.place(run)?;
    let (process, size) = (settings.process(&job.study.plane)?, settings.size(&job.study.plane));

    let (mut points, mut zones) = (Vec::new(), Vec::new());
    run.stage("Placing points", 25)?;
    for (index, zone) in job.study.zones.iter().enumerate() {
        run.go_on()?;
        // Zones of one shape must not get one pattern, nor a zone the pattern that the next seed gives its neighbour.
        let seed = settings.seed.wrapping_add((index as u64) << 32);
        let drawn = pattern::simulate(&zone.domain, process, size, seed).map_err(|error| match &zone.name {
            Some(name) => error.at(format!("zone {name:?}")),
            None => error,
        })?;
        zones.push(Zone { name: zone.name.clone(), points: drawn.len(), area: zone.domain.area() });
        points.extend(drawn);
    }
    Ok(Outcome { zones, settings: settings.clone(), job, points })
}

impl Settings {
    fn process(&self, plane: &Plane) -> Result<Process> {
        let misuse = match (self.kind, self.spacing, self.cluster_radius, self.cluster_size) {
            (Kind::Poisson, None, None, None) => return Ok(Process::Poisson),
            (Kind::BaddeleySilverman, None, None, None) => return Ok(Process::BaddeleySilverman),
            (Kind::Inhibition, Some(spacing), None, None) => {
                return Ok(Process::Inhibition { spacing: spacing.on(plane)? });
            }
            (Kind::Matern, None, Some(radius), Some(mean_size)) => {
                return Ok(Process::MaternCluster { radius: radius.on(plane)?, mean_size });
            }
            (Kind::Inhibition, None, ..) => say!("`kind=inhibition` needs `spacing`"),
            (Kind::Matern, None, ..) => say!("`kind=matern` needs `cluster_radius` and `cluster_size`"),
            (Kind::Inhibition, ..) | (_, None, ..) => say!("`cluster_radius` and `cluster_size` need `kind=matern`"),
            _ => say!("`spacing` needs `kind=inhibition`"),
        };
        Err(Error::usage(misuse))
    }

    fn size(&self, plane: &Plane) -> Size {
        match self.intensity {
            Some(intensity) => Size::Intensity(if plane.is_local() { intensity } else { intensity / 1e6 }),
            None => Size::Count(self.count.unwrap_or_default()),
        }
    }
}

impl Outcome {
    /// The zone of each point.
    pub(crate) fn zone_of(&self) -> impl Iterator<Item = usize> {
        zone_of_each(self.zones.iter().map(|zone| zone.points))
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let row =
            |zone: &Zone| Row::new().with("zone", zone.name.clone()).with("kind", self.settings.kind.name()).and(zone);
        let mut summary = self.job.summary(self.zones.iter().map(row));
        summary.fact("seed", self.settings.seed);
        summary
    }

    fn content(&self, _: Product, _: &mut Findings) -> Result<Content<'_>> {
        let columns =
            [Column::counts("id", 1..=self.points.len())].into_iter().chain(self.job.zone_column(self.zone_of()));
        let export = Shapes::from_points(self.points.iter().copied()).into();
        Ok(Content::Layer { export, table: Table::new(columns.collect()), style: None })
    }
}
