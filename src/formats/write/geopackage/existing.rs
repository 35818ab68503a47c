//! Adding a layer to a GeoPackage that is already there, or replacing one, without touching the rest.

use std::fs::Metadata;
use std::io;
use std::path::Path;

use rusqlite::{Connection, OpenFlags, OptionalExtension, Result, TransactionBehavior};

use super::schema::{self, STYLE_NAME, has_table, quoted};
use super::{StagedLayer, journals, to_io};
use crate::formats::write::style::MARK;

/// What goes by a name in a GeoPackage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats::write) enum Occupant {
    Nothing,
    /// Features or attributes.
    Layer,
    /// A raster, a view or a table of some other program.
    Other,
}

/// The tables in which a layer may have rows about itself.
const REGISTERS: [&str; 6] = [
    "gpkg_data_columns",
    "gpkg_extensions",
    "gpkg_geometry_columns",
    "gpkg_metadata_reference",
    "gpkg_ogr_contents",
    "gpkg_contents",
];

pub(super) fn open(path: &Path) -> Result<Connection> {
    // SQLite reads a name that starts with "file:" as a URI, and an absolute path never does.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    // Opening for writing also rolls back an edit that was killed.
    let db = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    // Dropping a table would otherwise cascade into tables that refer to it.
    db.execute_batch("PRAGMA foreign_keys = OFF")?;
    Ok(db)
}

pub(in crate::formats::write) fn occupant(path: &Path, name: &str) -> io::Result<Occupant> {
    let db = open(path).map_err(to_io)?;
    if !has_table(&db, "gpkg_contents").map_err(to_io)? {
        return Err(io::Error::other("this is a database but not a GeoPackage; choose another name for the output"));
    }
    let query = "SELECT type = 'table' AND EXISTS (SELECT 1 FROM gpkg_contents
            WHERE table_name = ?1 COLLATE NOCASE AND data_type IN ('features', 'attributes', 'aspatial'))
        FROM sqlite_master WHERE name = ?1 COLLATE NOCASE AND type != 'trigger'";
    Ok(match db.query_row(query, [name], |row| row.get(0)).optional().map_err(to_io)? {
        None => Occupant::Nothing,
        Some(true) => Occupant::Layer,
        Some(false) => Occupant::Other,
    })
}

/// Copies the layer from the file `staged` in one transaction, in place of any layer of its name.
pub(in crate::formats::write) fn merge(layer: &StagedLayer, staged: &Path, destination: &Path) -> io::Result<()> {
    let copy = || {
        let mut db = open(destination)?;
        db.execute("ATTACH CAST(? AS TEXT) AS staged", [staged.as_os_str().as_encoded_bytes()])?;
        // With two journals, recovery after a crash would depend on a third file that ties them together.
        db.execute_batch("PRAGMA staged.journal_mode = OFF")?;
        let edit = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        remove(&edit, &layer.name)?;
        schema::add_layer(&edit, layer)?;
        for table in schema::row_tables(layer).iter().map(|table| quoted(table)) {
            edit.execute_batch(&format!(
                "DELETE FROM main.{table}; INSERT INTO main.{table} SELECT * FROM staged.{table}"
            ))?;
        }
        schema::add_triggers(&edit, layer)?;
        edit.commit()
    };
    copy().map_err(to_io)
}

/// Whether the file `staged` can simply take the place of `destination`, which then stays locked against other
/// writers while the result lives. That is so if it holds only an earlier run's layer of the same name, and is
/// large: an edit in place, which programs that have the file open follow, would copy it twice over.
pub(in crate::formats::write) fn lock_if_superseded(
    name: &str,
    staged: &Path,
    destination: &Path,
) -> Option<Connection> {
    const LARGE_BYTES: u64 = 16 << 20;
    let inventory = |db: &Connection| -> Result<(Vec<String>, i64)> {
        let query = "SELECT iif(name = ?1, name, coalesce(sql, name)) FROM sqlite_master
            UNION ALL SELECT table_name FROM gpkg_contents UNION ALL SELECT definition FROM gpkg_spatial_ref_sys ORDER BY 1";
        let objects = db.prepare(query)?.query_map([name], |row| row.get(0))?.collect::<Result<_>>()?;
        let others = "SELECT count(*) FROM layer_styles WHERE NOT coalesce(instr(styleQML, ?), 0)";
        let has_styles = has_table(db, "layer_styles")?;
        Ok((objects, if has_styles { db.query_row(others, [MARK], |row| row.get(0))? } else { 0 }))
    };
    destination.metadata().ok().filter(|file| file.len() > LARGE_BYTES && has_one_name(file))?;
    let db = open(destination).ok()?;
    db.execute_batch("BEGIN IMMEDIATE").ok()?;
    // A write-ahead log belongs to the old file, and means that another program may be working on it.
    let is_quiet = journals(&destination.canonicalize().ok()?).iter().all(|journal| !journal.exists());
    (is_quiet && inventory(&db).ok()? == inventory(&open(staged).ok()?).ok()?).then_some(db)
}

#[cfg(unix)]
fn has_one_name(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) == 1
}

/// Windows does not replace a file that is open, so there it is always edited in place.
#[cfg(not(unix))]
fn has_one_name(_: &Metadata) -> bool {
    false
}

/// Styles that the user saved for the layer are kept for its successor.
fn remove(db: &Connection, name: &str) -> Result<()> {
    if has_table(db, "gpkg_geometry_columns")? {
        let query = "SELECT column_name FROM main.gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE";
        if let Some(column) = db.query_row(query, [name], |row| row.get::<_, String>(0)).optional()? {
            db.execute(&format!("DROP TABLE IF EXISTS main.{}", quoted(&schema::index_name(name, &column))), [])?;
        }
    }
    db.execute(&format!("DROP TABLE IF EXISTS main.{}", quoted(name)), [])?;
    for register in REGISTERS {
        if has_table(db, register)? {
            db.execute(&format!("DELETE FROM main.{register} WHERE table_name = ? COLLATE NOCASE"), [name])?;
        }
    }
    if has_table(db, "layer_styles")? {
        let ours = "DELETE FROM main.layer_styles
            WHERE f_table_name = ? COLLATE NOCASE AND styleName = ? AND instr(styleQML, ?)";
        db.execute(ours, (name, STYLE_NAME, MARK))?;
    }
    Ok(())
}
