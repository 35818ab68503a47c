//! Files into layers and tables.
//!
//! Every quirk of a format is dealt with here, once, so that all commands read a file the same way.

mod angle;
mod arc;
mod archive;
#[cfg(feature = "python")]
mod arrow;
mod boundary;
mod cells;
mod choice;
#[cfg(feature = "parquet")]
mod clock;
mod coordinate_columns;
mod corners;
mod dxf;
mod encoding;
mod excisions;
mod faces;
mod filter;
mod format;
mod geojson;
mod geometries;
mod geopackage;
mod grid;
mod gzip;
mod header;
mod input;
mod kml;
mod kmz;
mod limits;
mod locate;
mod measures;
mod mixed;
mod names;
mod negatives;
mod nodata;
mod notes;
mod number;
mod obj;
mod options;
mod outlines;
#[cfg(feature = "parquet")]
mod parquet;
mod pattern;
mod properties;
mod record_start;
mod relief;
mod rings;
mod row;
mod settle;
mod shapefile;
mod source;
mod stl;
mod surpac;
mod template;
#[cfg(test)]
mod tests;
mod text;
mod typing;
mod well_known_text;
mod wkb;
mod workbook;

pub(crate) use angle::degrees_in;
pub(crate) use archive::members_of;
#[cfg(feature = "python")]
pub(crate) use arrow::from_arrow;
pub use filter::Condition;
pub(crate) use filter::{Sifting, rows_where, wanted};
pub(crate) use format::{extension_of, is_table_file};
pub(crate) use grid::{Grid, Window};
pub use input::Input;
pub(crate) use limits::TRIANGLES;
pub use measures::BelowDetection;
pub(crate) use measures::{NumberOptions, numbers, numbers_of};
pub(crate) use names::{bare, is_coordinate, is_latitude, is_longitude, is_qualified, usual_column};
pub use negatives::Negatives;
pub(crate) use negatives::{Quantity, settle_negatives};
pub(crate) use nodata::{idle_marks, screens_codes};
pub(crate) use number::{is_missing_mark, parse_number};
pub(crate) use options::{KeepText, ReadOptions, same_name};
pub(crate) use pattern::Pattern;
pub(crate) use relief::{Mesh, Relief, read_relief};
pub(crate) use source::files_of;
pub(crate) use text::Unheaded;

use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::layer::{DeclaredCrs, Kind, Layer, Table};
use crate::wording::counted;
use format::Format;
use options::{Request, Role};
use settle::settle;
use source::Source;

/// Reads samples with their shapes as the file has them. A row without a position is a null shape, with a warning.
pub(crate) fn read_samples(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Layer> {
    let (mut layer, _) = read_features(input, options, Role::Samples, findings)?;
    layer.id_column = names::id_column(&layer.table, options)?;
    let unlocated: Vec<usize> = (0..layer.len()).filter(|&row| layer.shapes.get(row).is_null()).collect();
    if !unlocated.is_empty() {
        let text =
            format!("left out {} without coordinates: {}", counted(unlocated.len(), "row"), layer.listed(&unlocated));
        findings.add(Code::NoCoordinates.case(text).at([layer.places(&unlocated)]).file(&layer.table.origin.file));
    }
    Ok(layer)
}

/// Reads a boundary as polygons, none of them null. Closed lines and corner lists become rings.
/// Rings that cross or overlap are left as they are.
pub(crate) fn read_boundary(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Layer> {
    let (layer, is_table) = read_features(input, options, Role::Boundary, findings)?;
    let mut layer = boundary::polygons(layer, is_table, options, findings)?;
    layer.id_column = names::id_column(&layer.table, options)?;
    Ok(layer)
}

/// Reads lines, none of them null. Polygons give their outlines, and a table of points its paths.
pub(crate) fn read_lines(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Layer> {
    let (layer, is_table) = read_features(input, options, Role::Lines, findings)?;
    boundary::lines(layer, is_table, options, findings)
}

/// Reads the attributes of any supported file. It needs no coordinates, and may have no rows.
pub(crate) fn read_table(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Table> {
    Ok(read(input, options, Role::Table, findings)?.0.table)
}

/// The positions in a table that has been read, if it has columns of coordinates.
pub(crate) fn positions_in(table: Table, options: &ReadOptions, findings: &mut Findings) -> Result<Option<Layer>> {
    let request = Request { options, role: Role::Samples, layer: None, picked: Default::default() };
    if options.x.is_none() && options.y.is_none() && locate::check_columns(&table, &request).is_err() {
        return Ok(None);
    }
    locate::locate(table, DeclaredCrs::Unknown, &request, findings).map(Some)
}

fn read_features(input: &Input, options: &ReadOptions, role: Role, findings: &mut Findings) -> Result<(Layer, bool)> {
    let (layer, is_table) = read(input, options, role, findings)?;
    let problem = match layer.len() {
        0 => "there are no rows or features in it",
        _ if ![Kind::Point, Kind::Line, Kind::Polygon].iter().any(|&kind| layer.shapes.has(kind)) => {
            "none of its rows has coordinates"
        }
        _ => return Ok((layer, is_table)),
    };
    Err(Error::input(problem).at(&layer.table.origin.file))
}

/// The layer, and whether it came as a plain table.
fn read(input: &Input, options: &ReadOptions, role: Role, findings: &mut Findings) -> Result<(Layer, bool)> {
    let mut request = Request { options, role, layer: options.layer.as_deref(), picked: Default::default() };
    let path = match input {
        Input::Path(path) => path,
        Input::Layer(layer) => {
            let (is_table, crs) = (layer.len() == 0, || Ok(layer.crs.clone()));
            let settled =
                input::check(layer).and_then(|()| settle(Layer::clone(layer), is_table, crs, &request, findings));
            return Ok((settled.map_err(|error| error.at(input))?, is_table));
        }
    };
    let mut source = Source::open(path)?;
    if let Some(member) = &options.member {
        source = archive::extract_member(&source, member).map_err(|error| error.at(&source.name))?;
    }
    if source.format == Format::Zip {
        source = archive::extract(&source, &mut request).map_err(|error| error.at(&source.name))?;
    }
    if source.format == Format::Kmz {
        source = kmz::extract(&source, &mut request, findings).map_err(|error| error.at(&source.name))?;
    }
    if source.format == Format::Gzip {
        source = gzip::unpack(&source).map_err(|error| error.at(&source.name))?;
    }
    let read = read_source(&source, &request, findings).and_then(|layer| {
        let is_table = source.format.is_table() || (source.format == Format::Parquet && layer.len() == 0);
        Ok((settle(layer, is_table, || source.projection(), &request, findings)?, is_table))
    });
    findings.extend(request.picked.into_inner().into_iter().flatten().map(|case| case.file(path.display())));
    read.map_err(|error| error.at(&source.name))
}

fn read_source(source: &Source, request: &Request<'_>, findings: &mut Findings) -> Result<Layer> {
    let attributes = |table| Layer { table, ..Layer::default() };
    let mut layer = match source.format {
        Format::Shapefile => shapefile::read(source, request, findings)?,
        Format::GeoJson => geojson::read(source, request, findings)?,
        Format::GeoPackage => geopackage::read(source, request, findings)?,
        Format::Kml => kml::read(source, request, findings)?,
        Format::Dxf => dxf::read(source, request, findings)?,
        Format::Surpac => surpac::read(source, request, findings)?,
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::read(source, request, findings)?,
        #[cfg(not(feature = "parquet"))]
        Format::Parquet => return Err(super::lacks_parquet()),
        Format::Dbase => attributes(shapefile::read_attributes(source, request, findings)?),
        Format::Workbook => attributes(workbook::read(source, request, findings)?),
        Format::Text => attributes(text::read(source, request, findings)?),
        Format::Tiff => return Err(format::unsupported("it is a TIFF image, which has no rows or features")),
        Format::Zip | Format::Kmz | Format::Gzip => {
            return Err(Error::input("it is an archive inside an archive").advice("unpack it first"));
        }
    };
    layer.table.origin.file.clone_from(&source.name);
    Ok(layer)
}
