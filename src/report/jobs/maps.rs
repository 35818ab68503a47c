//! The maps of the jobs whose page is a map and a summary.

use std::path::Path;

use geo_types::Coord;

use super::Subject;
use crate::jobs::shared::cells::{self, cells};
use crate::jobs::shared::{Drawing, Finished, Job};
use crate::jobs::{assign, composite, contours, graph, locate, polygons, simulate, triangulate};
use crate::layer::{Column, Shapes, Values};
use crate::report::{Frame, Map, Theme};
use crate::tessellation::Partition;

/// The domain, the barriers and the samples, in the working plane.
pub(super) fn base_map(job: &Job) -> Map {
    let (study, plane) = (&job.study, &job.study.plane);
    let frame = match plane.work_crs() {
        Some(_) if plane.is_globe() => Frame::Globe,
        Some(crs) => Frame::Projected { metres_per_unit: crs.metres_per_unit() },
        None => Frame::Grid,
    };
    let mut map = Map {
        crs: plane.work_crs().map(|crs| crs.name()).unwrap_or_default(),
        frame,
        zones: study.zones.iter().filter_map(|zone| zone.name.clone()).collect(),
        samples: study.features.clone().unwrap_or_else(|| Shapes::from_points(study.points.iter().copied())),
        subtitle: Path::new(job.file()).file_name().unwrap_or_default().to_string_lossy().into_owned(),
        ..Map::default()
    };
    study.zones.iter().for_each(|zone| map.boundary.push(zone.domain.shape()));
    for line in &study.barriers {
        map.barriers.add_line(line);
        map.barriers.end_shape();
    }
    map
}

/// Empty where the domain is not in zones.
fn zones_if_any(job: &Job, zone_of: impl IntoIterator<Item = usize>) -> Vec<usize> {
    job.zone_name(0).map(|_| zone_of.into_iter().collect()).unwrap_or_default()
}

/// The cells, with their weight and then their area as themes.
pub(super) fn polygons_map(job: &Job, partitions: &[Partition]) -> Map {
    let mut map = Map {
        title: "Thiessen polygons".into(),
        features: cells::shapes(partitions).into_owned(),
        ids: cells::sets(partitions, |row| job.samples.id(row)),
        themes: vec![
            Theme::weight("weight", cells(partitions).map(|cell| cell.weight)),
            Theme::measure("area", cells(partitions).map(|cell| cell.area)),
        ],
        unassigned: cells::unassigned_shapes(partitions),
        zone_of: zones_if_any(job, cells::zone_of(partitions)),
        ..base_map(job)
    };
    if map.ids.is_empty() {
        map.ids = cells(partitions).map(|cell| job.samples.id(cell.sample)).collect();
        if job.study.features.is_none() {
            map.sites = cells(partitions).map(|cell| job.study.points[cell.sample]).collect();
        }
    }
    map
}

fn drawn(job: &Job, drawing: Drawing, title: impl Into<String>) -> Map {
    let theme = |column: &Column| match &column.values {
        Values::Real(values) => Some(Theme::measure(&column.name, values.iter().copied())),
        _ => None,
    };
    let mut themes: Vec<Theme> = drawing.columns.iter().filter_map(theme).collect();
    themes.sort_by_key(|theme| theme.name != drawing.style);
    let zone_of = zones_if_any(job, drawing.zone_of);
    Map { title: title.into(), features: drawing.shapes, themes, zone_of, ..base_map(job) }
}

impl Subject for polygons::Outcome {
    fn map(&self) -> Map {
        let mut map = polygons_map(self.job(), self.drawn());
        map.themes.extend(self.settings.value.as_ref().map(|name| Theme::value(name, self.cell_values())));
        map.themes.rotate_left(match self.settings.colour_by {
            polygons::Colour::Weight => 0,
            polygons::Colour::Area => 1,
            polygons::Colour::Value => 2,
        });
        if let Some(classed) = &self.classed {
            let place = if self.settings.colour_by == polygons::Colour::Weight { 0 } else { map.themes.len() };
            map.themes.insert(place, Theme::classes("class", &classed.classification.names, &classed.classes));
            map.title = "Distance from the nearest sample".into();
            map.is_split = true;
        }
        map
    }
}

impl Subject for triangulate::Outcome {
    fn map(&self) -> Map {
        drawn(self.job(), self.drawing(), "Delaunay triangles")
    }
}

impl Subject for contours::Outcome {
    fn map(&self) -> Map {
        drawn(self.job(), self.drawing(), format!("Contours of {}", self.settings().value))
    }
}

impl Subject for locate::Outcome {
    fn map(&self) -> Map {
        let is_centre = self.settings().kind == locate::Kind::Centre;
        drawn(self.job(), self.drawing(), if is_centre { "Centre of the samples" } else { "Largest gaps" })
    }
}

impl Subject for graph::Outcome {
    fn map(&self) -> Map {
        let title = match self.settings().kind {
            graph::Kind::Delaunay => "Delaunay graph",
            graph::Kind::Neighbours => "Neighbours",
            graph::Kind::Gabriel => "Gabriel graph",
            graph::Kind::Relative => "Relative neighbourhood graph",
            graph::Kind::SpanningTree => "Minimum spanning tree",
            graph::Kind::Hull => "Convex hull",
        };
        drawn(self.job(), self.drawing(), title)
    }
}

impl Subject for simulate::Outcome {
    fn map(&self) -> Map {
        Map {
            title: "Simulated points".into(),
            subtitle: String::new(),
            features: Shapes::from_points(self.points.iter().copied()),
            zone_of: zones_if_any(self.job(), self.zone_of()),
            ..base_map(self.job())
        }
    }
}

impl Subject for assign::Outcome {
    fn map(&self) -> Map {
        let (job, firsts) = (self.job(), || self.found.firsts());
        Map {
            title: "Distance to the nearest sample".into(),
            features: Shapes::from_points(firsts().map(|nearest| job.study.points[nearest.target])),
            ids: firsts().map(|nearest| job.samples.id(nearest.target)).collect(),
            themes: vec![Theme::measure("distance", firsts().map(|nearest| nearest.distance))],
            samples: Shapes::from_points(self.found.sites.iter().copied()),
            ..base_map(job)
        }
    }
}

impl Subject for composite::Outcome {
    fn map(&self) -> Map {
        let (job, mut places) = (self.job(), self.samples.iter().map(|sample| sample.at).collect::<Vec<Coord>>());
        job.study.plane.import(&mut places);
        let grades = self.grades.iter().enumerate();
        Map {
            title: "Composites".into(),
            features: Shapes::from_points(places),
            ids: self.samples.iter().map(|sample| job.samples.id(sample.collar)).collect(),
            themes: grades
                .map(|(index, it)| Theme::value(&it.value, self.each(|composite| composite.grades[index])))
                .collect(),
            samples: Shapes::default(),
            ..base_map(job)
        }
    }
}
