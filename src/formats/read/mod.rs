//! Files into layers and tables.
//!
//! Every quirk of a format is dealt with here, once, so that all commands read a file the same way.

mod angle;
mod archive;
mod boundary;
mod cells;
mod corners;
mod encoding;
mod geojson;
mod geometries;
mod geopackage;
mod header;
mod limits;
mod locate;
mod measures;
mod names;
mod number;
mod options;
mod outlines;
mod rings;
mod shapefile;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod typing;
mod well_known_text;
mod workbook;

use std::path::Path;

pub(crate) use measures::{BelowDetection, NumberOptions, numbers, numbers_of};
pub(crate) use names::usual_column;
pub(crate) use number::{is_missing_mark, parse_number};
pub(crate) use options::{KeepText, ReadOptions};
pub(crate) use source::{files_of, is_table_file};

use crate::error::{Error, Result, Warnings, counted, some_of};
use crate::layer::{Kind, Layer, Table};
use options::{Request, Role};
use source::{Format, Source};

/// Reads samples with their shapes as the file has them. A row without a position is a null shape, with a warning.
pub(crate) fn read_samples(path: &Path, options: &ReadOptions, warnings: &mut Warnings) -> Result<Layer> {
    let (mut layer, _) = read_features(path, options, Role::Samples, warnings)?;
    layer.id_column = names::id_column(&layer.table, options)?;
    let unlocated: Vec<usize> = (0..layer.len()).filter(|&row| layer.shapes.get(row).is_null()).collect();
    if !unlocated.is_empty() {
        warnings.add(format!(
            "{}: left out {} without coordinates: {}",
            layer.table.origin.file,
            counted(unlocated.len(), "row"),
            some_of(unlocated.iter().map(|&row| layer.id(row)))
        ));
    }
    Ok(layer)
}

/// Reads a boundary as polygons, none of them null. Closed lines and corner lists become rings.
/// Rings that cross or overlap are left as they are.
pub(crate) fn read_boundary(path: &Path, options: &ReadOptions, warnings: &mut Warnings) -> Result<Layer> {
    let (layer, format) = read_features(path, options, Role::Boundary, warnings)?;
    let mut layer = boundary::polygons(layer, format.is_table(), options, warnings)?;
    layer.id_column = names::id_column(&layer.table, options)?;
    Ok(layer)
}

/// Reads lines, none of them null. Polygons give their outlines, and a table of points its paths.
pub(crate) fn read_lines(path: &Path, options: &ReadOptions, warnings: &mut Warnings) -> Result<Layer> {
    let (layer, format) = read_features(path, options, Role::Lines, warnings)?;
    boundary::lines(layer, format.is_table(), options, warnings)
}

/// Reads the attributes of any supported file. It needs no coordinates, and may have no rows.
pub(crate) fn read_table(path: &Path, options: &ReadOptions, warnings: &mut Warnings) -> Result<Table> {
    Ok(read(path, options, Role::Table, warnings)?.0.table)
}

fn read_features(path: &Path, options: &ReadOptions, role: Role, warnings: &mut Warnings) -> Result<(Layer, Format)> {
    let (layer, format) = read(path, options, role, warnings)?;
    let problem = match layer.len() {
        0 => "there are no rows or features in it",
        _ if ![Kind::Point, Kind::Line, Kind::Polygon].iter().any(|&kind| layer.shapes.has(kind)) => {
            "none of its rows has coordinates"
        }
        _ => return Ok((layer, format)),
    };
    Err(Error::input(problem).at(&layer.table.origin.file))
}

fn read(path: &Path, options: &ReadOptions, role: Role, warnings: &mut Warnings) -> Result<(Layer, Format)> {
    let mut request = Request { options, role, layer: options.layer.as_deref() };
    let mut source = Source::open(path)?;
    if source.format == Format::Zip {
        source = archive::extract(&source, &mut request).map_err(|error| error.at(&source.name))?;
    }
    let layer = read_source(&source, &request, warnings).map_err(|error| error.at(&source.name))?;
    Ok((layer, source.format))
}

fn read_source(source: &Source, request: &Request<'_>, warnings: &mut Warnings) -> Result<Layer> {
    let attributes = |table| Layer { table, ..Layer::default() };
    let mut layer = match source.format {
        Format::Shapefile => shapefile::read(source, request, warnings)?,
        Format::GeoJson => geojson::read(source, request, warnings)?,
        Format::GeoPackage => geopackage::read(source, request, warnings)?,
        Format::Dbase => attributes(shapefile::read_attributes(source, request, warnings)?),
        Format::Workbook => attributes(workbook::read(source, request, warnings)?),
        Format::Text => attributes(text::read(source, request, warnings)?),
        Format::Zip => return Err(Error::input("it is an archive inside an archive").advice("unpack it first")),
    };
    layer.table.origin.file.clone_from(&source.name);
    layer.table.origin.decimal_mark = request.options.decimal_mark.or(layer.table.origin.decimal_mark);
    names::make_distinct(&mut layer.table, warnings);
    let has_shapes = layer.shapes.len() > 0;
    let names_columns = request.options.x.is_some() || request.options.y.is_some();
    if request.role == Role::Table || (has_shapes && !names_columns) {
        return Ok(layer);
    }
    if !source.format.is_table() && layer.table.rows() == 0 {
        return Ok(layer);
    }
    let declared = if source.format.is_table() { source.projection()? } else { layer.crs };
    locate::locate(layer.table, declared, request, warnings)
}
