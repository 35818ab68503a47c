//! GeoPackage 1.3, with a spatial index and a QGIS style.
//!
//! A layer is always written to a file of its own. SQLite creates the tables, and the rows are then appended as
//! finished pages, which all cores can prepare at once. If the destination already is a GeoPackage, SQLite
//! copies the layer across in one transaction.

mod blob;
mod datetime;
mod existing;
mod pages;
mod record;
mod rtree;
mod schema;
mod srs;
#[cfg(all(test, unix))]
mod tests;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use geo_types::Rect;
use rusqlite::{Connection, ErrorCode};

use super::geometry::GeometryType;
use super::{OutputLayer, names, style};
use crate::crs::landmarks;
use crate::error::{Error, Result};
use crate::finding::{Findings, say};
use crate::layer::{Table, Value, Values};
pub(super) use existing::{Occupant, Package};
use pages::Pages;
use rtree::RTree;
use srs::Srs;

const KEY: &str = "fid";
const GEOMETRY: &str = "geom";
/// SQLite's limit, less the key and the geometry.
const MAX_COLUMNS: usize = 1998;

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    Features(&'a OutputLayer<'a>),
    Attributes(&'a Table),
}

/// All that is needed to declare a layer in a GeoPackage.
pub(super) struct StagedLayer {
    pub name: String,
    /// Names and SQL types.
    columns: Vec<(String, &'static str)>,
    geometry: Option<GeometryColumn>,
}

struct GeometryColumn {
    /// `None` if every shape is null.
    geometry_type: Option<GeometryType>,
    is_3d: bool,
    srs: Srs,
    bounds: Option<Rect>,
    style: Option<String>,
}

/// The given name, or the file's. Names that GeoPackage keeps for itself are refused, or prefixed if the file's.
pub(super) fn layer_name(path: &Path, given: Option<&str>) -> Result<String> {
    let is_reserved = |name: &str| {
        let name = name.to_lowercase();
        name == "layer_styles" || ["gpkg", "sqlite_", "rtree_"].iter().any(|start| name.starts_with(start))
    };
    match given {
        Some(name) if is_reserved(name) || name.trim().is_empty() || name.contains(char::is_control) => {
            let error = Error::usage(format!("a GeoPackage layer cannot be called {name:?}"));
            Err(error.advice(say!("give `output_layer` another name")))
        }
        Some(name) => Ok(name.into()),
        None => {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_control, "_");
            Ok(if is_reserved(&stem) { format!("thiessen_{stem}") } else { stem })
        }
    }
}

pub(super) fn is_database(path: &Path) -> bool {
    let mut magic = [0; 16];
    path.is_file()
        && File::open(path).and_then(|mut f| f.read_exact(&mut magic)).is_ok()
        && &magic == b"SQLite format 3\0"
}

/// Writes a new file.
pub(super) fn write(
    path: &Path,
    name: String,
    content: Content<'_>,
    findings: &mut Findings,
) -> io::Result<StagedLayer> {
    let (table, features) = match content {
        Content::Features(layer) => (layer.table, Some(layer)),
        Content::Attributes(table) => (table, None),
    };
    if table.columns.len() > MAX_COLUMNS {
        let count = table.columns.len();
        return Err(io::Error::other(format!("a GeoPackage holds {MAX_COLUMNS} columns, not {count}; use .csv")));
    }
    let names = names::fit(&table.columns, &[KEY, GEOMETRY], usize::MAX, findings);
    let geometry = features.map(|layer| GeometryColumn::new(layer, &names, findings)).transpose()?;
    let columns: Vec<Cow<'_, Values>> =
        table.columns.iter().map(|column| datetime::conforming(column, findings)).collect();
    let types = columns.iter().map(|values| schema::sql_type(values));
    let staged = StagedLayer { name, columns: names.into_iter().zip(types).collect(), geometry };
    let rows = features.map_or(table.rows(), |layer| layer.shapes.len());
    // SQLite would create the file without the group's permission to write.
    File::create(path)?;
    let roots = create(path, &staged, rows).map_err(to_io)?;

    let mut pages = Pages::open(path)?;
    let geometry = features.zip(staged.geometry.as_ref());
    let (written, index) = rayon::join(
        || write_rows(&mut pages, roots[0], rows, &columns, geometry),
        || features.map(|layer| RTree::new(layer.shapes)),
    );
    written?;
    if let Some(index) = index {
        index.write(&mut pages, &roots[1..])?;
    }
    pages.finish()?;
    Ok(staged)
}

impl GeometryColumn {
    fn new(layer: &OutputLayer<'_>, names: &[String], findings: &mut Findings) -> io::Result<Self> {
        let (srs, (bounds, style)) = rayon::join(
            || Srs::new(layer.crs, &landmarks(layer.shapes.coords()), findings),
            || (layer.shapes.bounds(), style::qml(layer, names)),
        );
        Ok(Self { geometry_type: layer.geometry_type(), is_3d: layer.is_3d(), srs: srs?, bounds, style })
    }
}

/// Creates the file with the layer empty, and returns the root page of each of its [`schema::row_tables`].
fn create(path: &Path, layer: &StagedLayer, rows: usize) -> rusqlite::Result<Vec<u32>> {
    let db = Connection::open(path)?;
    // The file is not yet in place, so a crash needs no journal.
    db.execute_batch(&format!(
        "PRAGMA page_size = {}; PRAGMA auto_vacuum = NONE; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN",
        pages::PAGE_BYTES
    ))?;
    schema::create_package(&db)?;
    schema::add_layer(&db, layer)?;
    schema::add_triggers(&db, layer)?;
    db.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", (&layer.name, rows as i64))?;
    db.execute_batch("COMMIT")?;
    let root =
        |table: &String| db.query_row("SELECT rootpage FROM sqlite_master WHERE name = ?", [table], |r| r.get(0));
    schema::row_tables(layer).iter().map(root).collect()
}

fn write_rows(
    pages: &mut Pages,
    root: u32,
    rows: usize,
    columns: &[Cow<'_, Values>],
    geometry: Option<(&OutputLayer<'_>, &GeometryColumn)>,
) -> io::Result<()> {
    pages.fill(root, rows, columns.len() + 4, |row, record| {
        match geometry {
            Some((layer, _)) if layer.shapes.get(row).is_null() => record.push(Value::Null),
            Some((layer, column)) => record.push_blob(|out| blob::push(out, layer, row, column)),
            None => {}
        }
        columns.iter().for_each(|values| record.push(values.get(row)));
        Some(row as u64 + 1)
    })
}

fn to_io(error: rusqlite::Error) -> io::Error {
    match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => io::ErrorKind::StorageFull.into(),
        Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => io::ErrorKind::PermissionDenied.into(),
        Some(ErrorCode::DatabaseBusy) => {
            io::Error::other("another program is using it; save any edits there and retry")
        }
        _ => io::Error::other(error),
    }
}
