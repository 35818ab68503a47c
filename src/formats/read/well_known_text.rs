//! Geometry from a column of well-known text.

use geo_types::Coord;
use rayon::prelude::*;
use wkt::Wkt;
use wkt::types::Coord as WktCoord;

use super::geometries::{Geometries, Vertex};
use super::limits;
use super::number::{is_missing_mark, quoted};
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::layer::{DeclaredCrs, Layer, Table, Value, Values};

const WKT_TYPES: [&str; 7] = ["POINT", "MULTI", "LINESTRING", "POLYGON", "GEOMETRYCOLLECTION", "SRID=", "LINEARRING"];

pub(super) fn is_wkt(text: &str) -> bool {
    let starts = |word: &&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let numbers =
        text.split_once('(').map(|(_, rest)| rest.starts_with(|it: char| it.is_ascii_digit() || "-+( .".contains(it)));
    WKT_TYPES.iter().any(starts)
        && (text.ends_with("EMPTY") || numbers == Some(true) || text.contains("(POINT") || text.contains("(POLY"))
}

pub(super) fn wkt_column(table: &Table) -> Option<usize> {
    table.columns.iter().position(|column| match &column.values {
        Values::Text(cells) => cells.iter().flatten().find(|text| !is_missing_mark(text)).is_some_and(is_wkt),
        _ => false,
    })
}

pub(super) fn from_wkt(
    mut table: Table,
    column: usize,
    mut crs: DeclaredCrs,
    findings: &mut Findings,
) -> Result<Layer> {
    const ROWS_PER_TASK: usize = 10_000;
    let text = |row| match table.columns[column].values.get(row) {
        Value::Text(text) if !is_missing_mark(text) => Some(split_srid(text)),
        _ => None,
    };
    let mut srids = (0..table.rows()).filter_map(|row| Some((row, text(row)?.0?)));
    if let Some((_, first)) = srids.next() {
        if let Some((row, other)) = srids.find(|&(_, srid)| srid != first) {
            let problem = format!("its SRID is {other}, but earlier rows have {first}");
            return Err(Error::input(problem).at(table.cell_place(row, column)));
        }
        crs = if first == "0" { crs } else { DeclaredCrs::Definition(format!("EPSG:{first}")) };
    }
    let read = |start: usize| {
        let mut geometries = Geometries::default();
        for row in start..table.rows().min(start + ROWS_PER_TASK) {
            let added = text(row).map_or(Ok(()), |(_, text)| add_wkt(&parse_wkt(text)?, &mut geometries));
            added.map_err(|error| error.at(table.cell_place(row, column)))?;
            geometries.end_feature();
        }
        Ok(geometries)
    };
    let pieces: Vec<Result<Geometries>> = (0..table.rows()).into_par_iter().step_by(ROWS_PER_TASK).map(read).collect();
    let mut geometries = Geometries::default();
    for piece in pieces {
        geometries.append(piece?);
    }
    table.columns.remove(column);
    let file = table.origin.file.clone();
    Ok(geometries.into_layer(table, crs, &file, findings))
}

fn split_srid(text: &str) -> (Option<&str>, &str) {
    match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
        Some((srid, geometry)) => (Some(srid), geometry),
        None => (None, text),
    }
}

fn parse_wkt(text: &str) -> Result<Wkt<f64>> {
    let depths = text.bytes().scan(0isize, |depth, byte| {
        *depth += isize::from(byte == b'(') - isize::from(byte == b')');
        Some(*depth)
    });
    if depths.max().is_some_and(|depth| depth > limits::NESTING as isize) {
        return Err(limits::exceeded("the nesting of its geometry", limits::NESTING));
    }
    // PostGIS and older GDAL leave out the Z before three coordinates.
    text.parse()
        .or_else(|cause| text.replacen('(', " Z (", 1).parse().map_err(|_| cause))
        .map_err(|cause| Error::input(format!("{} is not well-known text: {cause}", quoted(text))))
}

fn add_wkt(geometry: &Wkt<f64>, to: &mut Geometries) -> Result<()> {
    let vertex = |at: &WktCoord<f64>| Vertex { at: Coord { x: at.x, y: at.y }, z: at.z.unwrap_or(f64::NAN) };
    let path = |line: &wkt::types::LineString<f64>| line.coords().iter().map(|at| vertex(at).at).collect();
    match geometry {
        Wkt::Point(point) => point.coord().into_iter().for_each(|at| to.add_point(vertex(at))),
        Wkt::MultiPoint(all) => all.points().iter().filter_map(|it| it.coord()).for_each(|at| to.add_point(vertex(at))),
        Wkt::LineString(line) => to.add_line(path(line))?,
        Wkt::MultiLineString(all) => all.line_strings().iter().try_for_each(|line| to.add_line(path(line)))?,
        Wkt::Polygon(polygon) => to.add_polygon(polygon.rings().iter().map(path).collect())?,
        Wkt::MultiPolygon(all) => {
            all.polygons().iter().try_for_each(|polygon| to.add_polygon(polygon.rings().iter().map(path).collect()))?;
        }
        Wkt::GeometryCollection(all) => all.geometries().iter().try_for_each(|member| add_wkt(member, to))?,
    }
    Ok(())
}
