//! Which format a file name asks for.

use std::path::Path;

use geo_types::Coord;

use crate::crs::Crs;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    GeoPackage,
    Shapefile,
    GeoJson,
    Delimited(u8),
    Xlsx,
    GeoEas,
}

impl Format {
    pub fn for_layer(path: &Path) -> Result<Self> {
        Self::of(path).ok_or_else(|| unknown(path, ".gpkg, .shp, .geojson, .csv, .tsv, .xlsx or .dat (Geo-EAS)"))
    }

    pub fn for_table(path: &Path) -> Result<Self> {
        const CHOICES: &str = ".csv, .tsv, .xlsx, .gpkg or .dat (Geo-EAS)";
        match Self::of(path) {
            Some(Self::Shapefile | Self::GeoJson) => {
                let error = Error::usage("this output is a table, and has no geometry for that format");
                Err(error.at(path.display()).advice(format!("use {CHOICES}")))
            }
            format => format.ok_or_else(|| unknown(path, CHOICES)),
        }
    }

    fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "gpkg" => Self::GeoPackage,
            "shp" => Self::Shapefile,
            "geojson" | "json" => Self::GeoJson,
            "csv" => Self::Delimited(b','),
            "tsv" | "txt" => Self::Delimited(b'\t'),
            "xlsx" => Self::Xlsx,
            "dat" | "gslib" | "geoeas" | "out" => Self::GeoEas,
            _ => return None,
        })
    }
}

fn unknown(path: &Path, choices: &str) -> Error {
    Error::usage("the extension names no format that can be written")
        .at(path.display())
        .advice(format!("use {choices}"))
}

/// Whether a layer at these places has to be brought into WGS 84 for `path`: GeoJSON names a CRS only by its code.
pub(crate) fn needs_wgs84(path: &Path, crs: &Crs, places: impl Fn() -> Vec<Coord>) -> bool {
    Format::of(path) == Some(Format::GeoJson) && !crs.is_local() && crs.code_at(places).is_none()
}

/// Whether the file holds lines and polygons, and not only their attributes.
pub(crate) fn holds_shapes(path: &Path) -> bool {
    matches!(Format::of(path), Some(Format::GeoPackage | Format::Shapefile | Format::GeoJson))
}
