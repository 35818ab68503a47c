//! The constrained Delaunay triangles of samples, a boundary and barriers.

use rayon::prelude::*;
use serde::Serialize;

use super::shared::{
    Bounded, Content, Drawing, Job, Needs, Results, Row, Run, SHARING_AREA, Summary, Task, job, sample_numbers,
    zone_of_each,
};
use super::{Common, Product};
use crate::declare::settings;
use crate::error::{Error, Result};
use crate::finding::{Findings, say};
use crate::layer::{Column, Kind, Shapes, Table, Values};
use crate::study::Export;
use crate::tessellation::vector::{ring_area, sum};
use crate::tessellation::{Triangle, triangles};

settings! {
    /// What to triangulate. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// The inputs, and the domain if there is one.
        pub common: Common,
        /// Use only the samples that have a value in this column.
        pub value: Option<String>,
    }
}

impl Task for Settings {}

/// The triangles. Its main product has a feature for each.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each zone, or one for all the samples.
    pub zones: Vec<Zone>,
    settings: Settings,
    job: Job,
    triangles: Vec<Vec<Triangle>>,
    used: usize,
}

/// The triangles of one zone.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Zone {
    /// None where the domain is not in zones.
    #[serde(rename = "zone")]
    pub name: Option<String>,
    /// How many samples are corners.
    pub samples: usize,
    /// How many triangles there are.
    pub triangles: usize,
    /// Their area in all.
    pub area: f64,
}

job!(new);

fn work(settings: &Settings, run: &mut Run) -> Result<Outcome> {
    let needs = Needs { bounded: Bounded::IfGiven, barriers: true, ..Needs::default() };
    let job = settings.load(needs.with_columns(&settings.value), run)?;
    // A domain has triangles even if no sample has a value.
    let values = settings.value.as_ref().map(|name| job.values(&job.samples, name, run)).transpose()?;
    let competitors = job.settle(values.unwrap_or_default(), Vec::new(), SHARING_AREA, run)?;

    run.stage("Triangulating", 25)?;
    let (points, areas) = (&competitors.points, job.areas().collect::<Vec<_>>());
    let each: Vec<_> = areas.par_iter().map(|area| triangles(points, area.domain, &job.study.barriers)).collect();
    let triangles: Vec<Vec<Triangle>> =
        each.into_iter().collect::<Result<_>>().map_err(|error| job.study.plane.relocate(error))?;
    if triangles.iter().all(Vec::is_empty) {
        let error = Error::input("the samples make no triangle, as they are fewer than three or lie on one line");
        return Err(error.at(job.file()).advice(say!("give a domain with `boundary` or `extent`")));
    }

    let (mut zones, mut last_zone) = (Vec::new(), vec![None; points.len()]);
    for (zone, triangles) in areas.iter().zip(&triangles) {
        let rows = triangles.iter().flat_map(|triangle| triangle.samples).flatten();
        let samples = rows.filter(|&row| last_zone[row].replace(zone.index) != Some(zone.index)).count();
        let area = sum(triangles.iter().map(area));
        zones.push(Zone { name: zone.name.map(String::from), samples, triangles: triangles.len(), area });
    }
    let corners: Vec<usize> = (0..points.len()).filter(|&row| last_zone[row].is_some()).collect();
    let twins = competitors.groups.iter().filter(|group| last_zone[group[0]].is_some()).flatten();
    run.findings.extend(job.idle(&job.idle_rows(points, corners.iter().chain(twins)), points));
    Ok(Outcome { zones, settings: settings.clone(), job, triangles, used: corners.len() })
}

fn area(triangle: &Triangle) -> f64 {
    ring_area(&triangle.corners)
}

impl Outcome {
    fn each(&self) -> impl Iterator<Item = &Triangle> {
        self.triangles.iter().flatten()
    }

    pub(crate) fn drawing(&self) -> Drawing {
        let mut shapes = Shapes::default();
        for triangle in self.each() {
            shapes.add_part(Kind::Polygon, [triangle.corners]);
            shapes.end_shape();
        }
        let zone_of = zone_of_each(self.triangles.iter().map(Vec::len));
        let columns = vec![Column::reals("area", self.each().map(area))];
        Drawing { shapes, zone_of: zone_of.collect(), columns, style: "area" }
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let mut summary = self.job.summary(self.zones.iter().map(|zone| Row::new().and(zone)));
        summary.fact("samples_read", self.job.samples.len());
        summary.fact("samples_used", self.used);
        summary
    }

    fn content(&self, _: Product, _: &mut Findings) -> Result<Content<'_>> {
        let (samples, Drawing { shapes, zone_of, mut columns, style }) = (&self.job.samples, self.drawing());
        let corners = [0, 1, 2].map(|corner| self.each().map(|triangle| triangle.samples[corner]).collect::<Vec<_>>());
        let corners = || corners.iter().zip(1..);
        columns.extend(corners().map(|(rows, corner)| sample_numbers(&format!("sample_{corner}"), samples, rows)));
        for (rows, corner) in corners().filter(|_| samples.id_column.is_some()) {
            let ids = rows.iter().map(|row| row.map(|row| samples.id(row)));
            columns.push(Column::new(format!("id_{corner}"), Values::Text(ids.collect())));
        }
        let table = Table::new(self.job.zone_column(zone_of.iter().copied()).into_iter().chain(columns).collect());
        let zone_of = if self.zones.len() > 1 { zone_of } else { Vec::new() };
        Ok(Content::Layer {
            export: Export { zone_of, are_triangles: true, ..shapes.into() },
            table,
            style: Some(style.into()),
        })
    }
}
