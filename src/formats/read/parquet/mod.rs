//! Parquet tables and GeoParquet layers, through the `parquet` crate's column readers.

mod columns;
mod deltas;
mod geometry;
mod leaves;
mod pandas;
mod sizes;
mod thrift;
mod times;

use rayon::prelude::*;

use super::clock::Clock;
use super::encoding::Charset;
use super::options::{Request, Role};
use super::source::Source;
use crate::error::Result;
use crate::finding::{Code, Findings};
use crate::layer::{Column, Kind, Layer, Table, Values};
use columns::Reading;
use geometry::GeometryColumn;
use leaves::Leaves;
use pandas::Pandas;

/// A plain table comes back without shapes.
pub(super) fn read(source: &Source, request: &Request<'_>, findings: &mut Findings) -> Result<Layer> {
    let (file, leaves) = (&source.name, Leaves::open(source)?);
    let geometry = GeometryColumn::of(&leaves)?;
    let (geometries, table) = rayon::join(
        || geometry.as_ref().map(|column| column.read(&leaves)).transpose(),
        || attributes(&leaves, geometry.as_ref(), request, findings),
    );
    let (geometries, table) = (geometries?, table?);
    let Some((geometries, column)) = geometries.zip(geometry) else { return Ok(Layer { table, ..Layer::default() }) };
    if column.has_spherical_edges && geometries.kind().is_some_and(|kind| kind != Kind::Point) {
        let text = "its edges are great circles, but are read as straight in longitude and latitude; \
                    add vertices to any long ones";
        findings.add(Code::SphericalEdges.case(text).file(file));
    }
    Ok(geometries.into_layer(table, column.crs, file, findings))
}

fn attributes(
    leaves: &Leaves,
    geometry: Option<&GeometryColumn>,
    request: &Request<'_>,
    findings: &mut Findings,
) -> Result<Table> {
    let pandas = Pandas::of(leaves);
    let (all, charset) = (leaves.all(), Charset::chosen(request.options)?);
    let mut wanted: Vec<usize> = (0..all.len()).filter(|&it| !geometry.is_some_and(|own| own.owns(&all[it]))).collect();
    // pandas stores its index last, and shows it first.
    wanted.sort_by_key(|&leaf| !pandas.is_index(all[leaf].name()));
    let read = |&leaf: &usize| -> Result<(Column, Findings)> {
        let (name, mut findings) = (all[leaf].name(), Findings::default());
        let clock = pandas.clock(&all[leaf]);
        if request.role == Role::Table && matches!(clock, Some(Clock::Instant(_, None))) {
            let text = format!("the times in {name:?} are read in UTC, so their days may not be the local ones");
            findings.add(Code::TimesInUtc.case(text).file(&leaves.file).column(name));
        }
        Ok((Reading { leaves, leaf, clock, charset }.column(&mut findings)?, findings))
    };
    let mut table = Table::new(pandas.range_index(leaves.rows).into_iter().collect());
    for result in wanted.par_iter().map(read).collect::<Vec<_>>() {
        let (column, remarks) = result?;
        // The row numbers that pandas keeps after a filter would be taken for readings.
        let is_row_number = column.name == "__index_level_0__" && matches!(column.values, Values::Integer(_));
        table.columns.extend((!is_row_number || request.role != Role::Table).then_some(column));
        findings.append(remarks);
    }
    Ok(table)
}
