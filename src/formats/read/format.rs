//! Which format a file is in.

use std::path::Path;

use super::{encoding, names};
use crate::error::{Error, Result};

pub(super) const WORKBOOKS: [&str; 5] = ["xlsx", "xlsm", "xlsb", "xls", "ods"];
/// Formats that users may well try, and that would otherwise be taken for text.
const FOREIGN: [&str; 7] = ["gml", "gpx", "dwg", "mif", "fgb", "pdf", "7z"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Shapefile,
    Dbase,
    GeoJson,
    GeoPackage,
    Kml,
    Dxf,
    Surpac,
    Parquet,
    Tiff,
    Workbook,
    /// Also any other that is known by its name alone.
    Text,
    Zip,
    Kmz,
    Gzip,
}

impl Format {
    /// Whether positions can only come from columns.
    pub fn is_table(self) -> bool {
        matches!(self, Self::Dbase | Self::Workbook | Self::Text)
    }
}

/// Whether a file met in a folder is, by its name, a table.
pub(crate) fn is_table_file(path: &Path) -> bool {
    const TABLES: [&str; 9] = ["csv", "tsv", "tab", "txt", "dat", "dly", "pcp", "rdb", "parquet"];
    let extension = extension_of(path);
    if extension == "gz" {
        return is_table_file(&path.with_extension(""));
    }
    TABLES.iter().chain(&WORKBOOKS).any(|known| *known == extension)
}

pub(crate) fn extension_of(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

pub(super) fn unsupported(what: impl Into<String>) -> Error {
    Error::input(what).advice("save it as a GeoPackage, shapefile, GeoJSON, KML, DXF, CSV or Excel workbook")
}

pub(super) fn joined_on() -> Error {
    Error::input("a second file is joined on after the end of the first")
        .advice("merge them in the program that made them")
}

/// The contents decide where they can: exports called .xls are often text.
pub(super) fn format_of(path: &Path, start: &[u8]) -> Result<Format> {
    let extension = extension_of(path);
    let extension = extension.as_str();
    Ok(match start {
        [] => return Err(Error::input("the file is empty")),
        _ if FOREIGN.contains(&extension) => return Err(unsupported(format!(".{extension} files cannot be read"))),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Format::Tiff,
        _ if ["tif", "tiff"].contains(&extension) => return Err(misnamed(extension)),
        // The first 80 bytes of a binary STL file may be anything.
        _ if extension == "stl" => Format::Text,
        [0, 0, 0x27, 0x0A, ..] => Format::Shapefile,
        _ if start.starts_with(b"SQLite format 3\0") => Format::GeoPackage,
        // A heading may start with these letters too, but not go on with a control character.
        [b'P', b'A', b'R', b'1', 0..9 | 14..32, ..] => Format::Parquet,
        [0x1F, 0x8B, ..] => Format::Gzip,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Format::Workbook,
        [b'P', b'K', 3 | 5, 4 | 6, ..] if WORKBOOKS.contains(&extension) => Format::Workbook,
        [b'P', b'K', 3 | 5, 4 | 6, ..] if ["kmz", "kml"].contains(&extension) => Format::Kmz,
        [b'P', b'K', 3 | 5, 4 | 6, ..] => Format::Zip,
        [b'A', b'C', b'1', b'0', ..] if extension == "dxf" => return Err(unsupported("it is a DWG drawing")),
        _ if extension == "dbf" => Format::Dbase,
        _ if ["parquet", "geoparquet"].contains(&extension) && start.starts_with(b"PAR") => Format::Parquet,
        _ if ["shp", "gpkg", "zip", "parquet"].contains(&extension) => return Err(misnamed(extension)),
        _ => text_format(extension, encoding::decode_note(start.to_vec()).trim_start_matches('\u{1e}'))?,
    })
}

fn misnamed(extension: &str) -> Error {
    Error::input(format!("it does not start as a .{extension} file does")).advice("it is damaged or wrongly named")
}

fn text_format(extension: &str, start: &str) -> Result<Format> {
    Ok(match start.as_bytes() {
        _ if ["geojson", "json", "geojsonl", "geojsons"].contains(&extension) => Format::GeoJson,
        [b'{', rest @ ..] if rest.trim_ascii_start().starts_with(b"\"") => Format::GeoJson,
        [b'[', rest @ ..] if rest.trim_ascii_start().starts_with(b"{") => Format::GeoJson,
        [b'<', ..] if ["kml", "kmz"].contains(&extension) || start.contains("<kml") => Format::Kml,
        [b'<', b'?' | b'!', ..] | [b'<', b'h', b't', b'm', b'l', ..] => {
            return Err(unsupported("it holds XML or a web page"));
        }
        _ if ["kml", "kmz"].contains(&extension) => return Err(misnamed(extension)),
        _ if extension == "dxf" || is_dxf(start) => Format::Dxf,
        _ if is_string_file(start, extension == "str") => Format::Surpac,
        _ if start.starts_with("THIS IS MICROMINE") => return Err(unsupported("Micromine's own files cannot be read")),
        _ => Format::Text,
    })
}

fn is_dxf(start: &str) -> bool {
    let lines: Vec<&str> = start.lines().map(str::trim).collect();
    let first = lines.chunks(2).find(|group| group[0] != "999");
    start.starts_with("AutoCAD Binary DXF") || first == Some(&["0", "SECTION"])
}

/// Whether a file starts with Surpac's heading and axis. Unless it is named as one, the heading must show it too.
fn is_string_file(start: &str, is_named: bool) -> bool {
    let mut lines = start.split(['\r', '\n']).filter(|line| !line.is_empty());
    let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return false };
    let axis = |line: &str| {
        let fields = line.trim_end_matches([',', ' ']).split(',');
        fields.map(|it| it.trim().parse().ok()).collect::<Option<Vec<f64>>>().filter(|numbers| numbers[0] == 0.0)
    };
    let names_coordinates = first.split(',').filter_map(names::coordinate).count() >= 2;
    let is_table = names_coordinates && first.split(',').count() == second.split(',').count();
    // The heading may be blank.
    let has_axis = axis(second).is_some() || axis(first).is_some_and(|numbers| numbers.len() == 7);
    has_axis && !is_table && (is_named || first.to_lowercase().contains("ssi_styles:"))
}
