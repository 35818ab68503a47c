//! The maps that several jobs start from.

use std::path::Path;

use crate::jobs::shared::cells::{self, cells};
use crate::jobs::shared::{Drawing, Job};
use crate::layer::{Column, Shapes, Values};
use crate::report::figures::Terms;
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
pub(super) fn zones_if_any(job: &Job, zone_of: impl IntoIterator<Item = usize>) -> Vec<usize> {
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
            area_theme(job, partitions.iter().flat_map(|partition| &partition.cells).map(|cell| cell.area)),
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

pub(super) fn drawn(job: &Job, drawing: Drawing, title: impl Into<String>) -> Map {
    let theme = |column: &Column| match &column.values {
        Values::Real(values) if column.name == "area" => Some(area_theme(job, values.iter().copied())),
        Values::Real(values) => {
            let is_length = ["length", "border", "radius"].contains(&column.name.as_str());
            let unit = is_length.then(|| job.study.plane.length_unit());
            Some(Theme::measure(&column.name, values.iter().copied()).of(unit))
        }
        _ => None,
    };
    let mut columns: Vec<&Column> = drawing.columns.iter().collect();
    columns.sort_by_key(|column| column.name != drawing.style);
    let themes = columns.into_iter().filter_map(theme).collect();
    let zone_of = zones_if_any(job, drawing.zone_of);
    Map { title: title.into(), features: drawing.shapes, themes, zone_of, ..base_map(job) }
}

/// In the unit that suits the largest.
pub(super) fn area_theme(job: &Job, areas: impl Iterator<Item = f64> + Clone) -> Theme {
    let terms = Terms { is_local: job.study.plane.is_local(), ..Terms::default() };
    let (unit, size) = terms.area_unit(areas.clone().fold(0.0, f64::max));
    Theme::measure("area", areas.map(|area| area / size)).of(Some(unit))
}
