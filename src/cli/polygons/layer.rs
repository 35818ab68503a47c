//! Partitions as a layer, and as a map.

use crate::cli::shared::Job;
use crate::layer::{Column, Shapes, Table};
use crate::report::{Map, Theme};
use crate::study::Export;
use crate::tessellation::{Cell, Partition};

fn cells(partitions: &[Partition]) -> impl Iterator<Item = &Cell> {
    partitions.iter().flat_map(|partition| &partition.cells)
}

/// The zone of each cell.
fn zone_of(partitions: &[Partition]) -> impl Iterator<Item = usize> {
    partitions.iter().enumerate().flat_map(|(zone, partition)| std::iter::repeat_n(zone, partition.cells.len()))
}

/// None where the domain is not in zones.
fn zone_column(job: &Job, zones: impl Iterator<Item = usize>) -> Option<Column> {
    let names: Option<Vec<&str>> = job.study.zones.iter().map(|zone| zone.name.as_deref()).collect();
    names.map(|names| Column::texts("zone", zones.map(|zone| names[zone])))
}

/// The samples of each cell, such as `2;5`. Empty unless the cells belong to sets.
fn sets(partitions: &[Partition], name: impl Fn(usize) -> String) -> Vec<String> {
    let listed = |members: &Vec<usize>| members.iter().map(|&row| name(row)).collect::<Vec<_>>().join(";");
    partitions.iter().flat_map(|partition| &partition.members).map(listed).collect()
}

/// One feature per cell, in the working plane, with its sample's attributes.
pub(in crate::cli) fn layer(job: &Job, partitions: Vec<Partition>) -> (Export, Table) {
    let sets = sets(&partitions, |row| (row + 1).to_string());
    let scaled = partitions.iter().flat_map(|part| part.cells.iter().map(|cell| cell.weight * part.cells.len() as f64));
    let mut ours: Vec<Column> = zone_column(job, zone_of(&partitions)).into_iter().collect();
    ours.extend([
        Column::reals("area", cells(&partitions).map(|cell| cell.area)),
        Column::reals("weight", cells(&partitions).map(|cell| cell.weight)),
        Column::reals("weight_n", scaled),
        Column::counts("shared", cells(&partitions).map(|cell| cell.shared as usize)),
        Column::flags("on_edge", cells(&partitions).map(|cell| cell.on_edge)),
    ]);
    let table = if sets.is_empty() {
        let rows: Vec<usize> = cells(&partitions).map(|cell| cell.sample).collect();
        ours.insert(0, Column::counts("sample", rows.iter().map(|row| row + 1)));
        job.samples.table.joined(&rows, ours)
    } else {
        ours.insert(0, Column::texts("samples", sets));
        Table::new(ours)
    };
    let zone_of = if partitions.len() > 1 { zone_of(&partitions).collect() } else { Vec::new() };
    let shapes = Shapes::concat(partitions.into_iter().map(|partition| partition.shapes).collect());
    (Export { shapes, zone_of, are_triangles: false }, table)
}

/// One feature per zone that has ground which no sample reaches.
pub(super) fn unassigned(job: &Job, partitions: &[Partition]) -> (Export, Table) {
    let zones = || (0..partitions.len()).filter(|&zone| partitions[zone].unassigned_area > 0.0);
    let area = Column::reals("area", zones().map(|zone| partitions[zone].unassigned_area));
    let shapes = Shapes::concat(zones().map(|zone| partitions[zone].unassigned.clone()).collect());
    let export = Export { shapes, zone_of: zones().collect(), are_triangles: false };
    (export, Table::new(zone_column(job, zones()).into_iter().chain([area]).collect()))
}

/// The cells, with their weight and then their area as themes.
pub(in crate::cli) fn map(job: &Job, partitions: &[Partition]) -> Map {
    let mut map = Map {
        title: "Thiessen polygons".into(),
        features: Shapes::concat(partitions.iter().map(|partition| partition.shapes.clone()).collect()),
        ids: sets(partitions, |row| job.samples.id(row)),
        themes: vec![
            Theme::weight("weight", cells(partitions).map(|cell| cell.weight)),
            Theme::measure("area", cells(partitions).map(|cell| cell.area)),
        ],
        unassigned: unassigned(job, partitions).0.shapes,
        ..job.base_map()
    };
    if map.ids.is_empty() {
        map.ids = cells(partitions).map(|cell| job.samples.id(cell.sample)).collect();
        if job.study.features.is_none() {
            map.sites = cells(partitions).map(|cell| job.study.points[cell.sample]).collect();
        }
    }
    if !map.zones.is_empty() {
        map.zone_of = zone_of(partitions).collect();
    }
    map
}
