//! Partitions as layers.

use std::borrow::Cow;

use super::{Content, Job, zone_of_each};
use crate::layer::{Column, Shapes, Table};
use crate::study::Export;
use crate::tessellation::{Cell, Partition};

pub(crate) fn cells(partitions: &[Partition]) -> impl Iterator<Item = &Cell> {
    partitions.iter().flat_map(|partition| &partition.cells)
}

/// The zone of each cell.
pub(crate) fn zone_of(partitions: &[Partition]) -> impl Iterator<Item = usize> {
    zone_of_each(partitions.iter().map(|partition| partition.cells.len()))
}

/// The polygon of each cell. A million are not copied to be written.
pub(crate) fn shapes(partitions: &[Partition]) -> Cow<'_, Shapes> {
    let [first, rest @ ..] = partitions else { return Cow::default() };
    let mut shapes = Cow::Borrowed(&first.shapes);
    rest.iter().for_each(|partition| shapes.to_mut().append(&partition.shapes));
    shapes
}

/// The samples of each cell, such as `2;5`. Empty unless the cells belong to sets.
pub(crate) fn sets(partitions: &[Partition], name: impl Fn(usize) -> String) -> Vec<String> {
    let listed = |members: &Vec<usize>| members.iter().map(|&row| name(row)).collect::<Vec<_>>().join(";");
    partitions.iter().flat_map(|partition| &partition.members).map(listed).collect()
}

/// One feature per cell, with its sample's attributes, coloured by its `class` or else by weight.
pub(crate) fn layer<'a>(job: &Job, partitions: &'a [Partition], class: Option<Column>) -> Content<'a> {
    layer_with(job, partitions, class, None)
}

/// As [`layer`], with a further column.
pub(crate) fn layer_with<'a>(
    job: &Job,
    partitions: &'a [Partition],
    class: Option<Column>,
    further: Option<Column>,
) -> Content<'a> {
    let style = Some(class.as_ref().map_or("weight", |column| &column.name).into());
    let origin = &job.samples.table.origin;
    let sets = sets(partitions, |row| origin.number(row).to_string());
    let scaled = partitions.iter().flat_map(|part| part.cells.iter().map(|cell| cell.weight * part.cells.len() as f64));
    let mut ours: Vec<Column> = job.zone_column(zone_of(partitions)).into_iter().chain(class).collect();
    ours.extend([
        Column::reals("area", cells(partitions).map(|cell| cell.area)),
        Column::reals("weight", cells(partitions).map(|cell| cell.weight)),
        Column::reals("weight_n", scaled),
        Column::counts("shared", cells(partitions).map(|cell| cell.shared as usize)),
        Column::flags("on_edge", cells(partitions).map(|cell| cell.on_edge)),
    ]);
    ours.extend(further);
    let table = if sets.is_empty() {
        let rows: Vec<usize> = cells(partitions).map(|cell| cell.sample).collect();
        ours.insert(0, Column::counts("sample", rows.iter().map(|&row| origin.number(row))));
        job.samples.table.joined(&rows, ours)
    } else {
        ours.insert(0, Column::texts("samples", sets));
        Table::new(ours)
    };
    let zone_of = if partitions.len() > 1 { zone_of(partitions).collect() } else { Vec::new() };
    let export = Export { shapes: shapes(partitions), zone_of, are_triangles: false };
    Content::Layer { export, table, style }
}

/// One feature per zone that has ground which no sample reaches.
pub(crate) fn unassigned(job: &Job, partitions: &[Partition]) -> Content<'static> {
    let zones = || (0..partitions.len()).filter(|&zone| partitions[zone].unassigned_area > 0.0);
    let area = Column::reals("area", zones().map(|zone| partitions[zone].unassigned_area));
    let export = Export { zone_of: zones().collect(), ..unassigned_shapes(partitions).into() };
    Content::Layer {
        export,
        table: Table::new(job.zone_column(zones()).into_iter().chain([area]).collect()),
        style: None,
    }
}

pub(crate) fn unassigned_shapes(partitions: &[Partition]) -> Shapes {
    let short = partitions.iter().filter(|partition| partition.unassigned_area > 0.0);
    Shapes::concat(short.map(|partition| partition.unassigned.clone()).collect())
}
