//! Adding a layer to a GeoPackage that is already there, or replacing one, without touching the rest.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::{Connection, OpenFlags, OptionalExtension, Result};

use super::schema::{self, STYLE_NAME, has_table, quoted};
use super::{GEOMETRY, KEY, StagedLayer, to_io};
use crate::formats::journals::journals;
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

/// An open GeoPackage. Dropping it rolls back any edit and gives up its lock.
pub(in crate::formats::write) struct Package(Connection);

/// The name under which the file of the nth layer is attached.
fn staged(nth: usize) -> String {
    format!("staged{nth}")
}

impl Package {
    pub fn open(path: &Path) -> io::Result<Self> {
        // SQLite reads a name that starts with "file:" as a URI, and an absolute path never does.
        let path = std::path::absolute(path)?;
        // Opening for writing also rolls back an edit that was killed.
        let db = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE).map_err(to_io)?;
        // Dropping a table would otherwise cascade into tables that refer to it.
        db.execute_batch("PRAGMA foreign_keys = OFF").map_err(to_io)?;
        if !has_table(&db, "gpkg_contents").map_err(to_io)? {
            return Err(io::Error::other(
                "this is a database but not a GeoPackage; choose another name for the output",
            ));
        }
        Ok(Self(db))
    }

    /// Begins an edit that is to bring in these layers, each from its own file.
    ///
    /// The file must not be opened in any other way from here on: on Unix, closing it would give up the lock.
    pub fn lock(path: &Path, layers: &[(&StagedLayer, PathBuf)]) -> io::Result<Self> {
        let package = Self::open(path)?;
        for (nth, (_, file)) in layers.iter().enumerate() {
            let (name, file) = (staged(nth), file.as_os_str().as_encoded_bytes());
            package.0.execute(&format!("ATTACH CAST(? AS TEXT) AS {name}"), [file]).map_err(to_io)?;
            // With two journals, recovery after a crash would depend on a third file that ties them together.
            package.0.execute_batch(&format!("PRAGMA {name}.journal_mode = OFF")).map_err(to_io)?;
        }
        // Any weaker lock lets a reader make the commit fail.
        package.0.execute_batch("BEGIN EXCLUSIVE").map_err(to_io)?;
        Ok(package)
    }

    pub fn occupant(&self, name: &str) -> io::Result<Occupant> {
        let query = "SELECT type = 'table' AND EXISTS (SELECT 1 FROM main.gpkg_contents
                WHERE table_name = ?1 COLLATE NOCASE AND data_type IN ('features', 'attributes', 'aspatial'))
            FROM main.sqlite_master WHERE name = ?1 COLLATE NOCASE AND type != 'trigger'";
        Ok(match self.0.query_row(query, [name], |row| row.get(0)).optional().map_err(to_io)? {
            None => Occupant::Nothing,
            Some(true) => Occupant::Layer,
            Some(false) => Occupant::Other,
        })
    }

    /// Whether reading `view` reads `layer` or its index, through any number of other views.
    pub fn is_behind(&self, layer: &str, view: &str) -> io::Result<bool> {
        let (sender, tables) = mpsc::channel();
        // SQLite asks leave for every table that a query reads, as it compiles the query.
        self.0.authorizer(Some(move |context: AuthContext<'_>| {
            if let AuthAction::Read { table_name, .. } = context.action {
                sender.send(table_name.to_owned()).ok();
            }
            Authorization::Allow
        }));
        let compiled = self.0.prepare(&format!("SELECT * FROM main.{}", quoted(view))).map(drop);
        self.0.authorizer(None::<fn(AuthContext<'_>) -> Authorization>);
        let own = compiled.and_then(|()| tables_of(&self.0, layer)).map_err(to_io)?;
        Ok(tables.try_iter().any(|table| own.iter().any(|own| own.eq_ignore_ascii_case(&table))))
    }

    /// Copies in the layers that [`Package::lock`] was given, in place of any of their names.
    pub fn copy_in(&self, layers: &[(&StagedLayer, PathBuf)]) -> io::Result<()> {
        let copied = layers.iter().enumerate().try_for_each(|(nth, (layer, _))| copy(&self.0, layer, &staged(nth)));
        // A disk that is too full then shows before anything is committed.
        copied.and_then(|()| self.0.cache_flush()).map_err(to_io)
    }

    pub fn commit(&self) -> io::Result<()> {
        self.0.execute_batch("COMMIT").map_err(to_io)
    }

    /// Whether the file of the one layer that [`Package::lock`] was given can simply take this one's place. That is
    /// so if this holds only an earlier run's layer of the same name, and is large: an edit in place, which programs
    /// that have the file open follow, would copy it twice over.
    pub fn is_superseded(&self, path: &Path, name: &str) -> bool {
        const LARGE_BYTES: u64 = 16 << 20;
        let inventory = |schema: &str| -> Result<Vec<String>> {
            let query = format!(
                "SELECT iif(name = ?1, name, coalesce(sql, name)) FROM {schema}.sqlite_master
                UNION ALL SELECT table_name FROM {schema}.gpkg_contents
                UNION ALL SELECT definition FROM {schema}.gpkg_spatial_ref_sys ORDER BY 1"
            );
            self.0.prepare(&query)?.query_map([name], |row| row.get(0))?.collect()
        };
        let holds_only_ours = || -> Result<bool> {
            let others = "SELECT 1 FROM main.layer_styles WHERE NOT coalesce(instr(styleQML, ?), 0)";
            let has_other_styles = has_table(&self.0, "layer_styles")? && self.0.prepare(others)?.exists([MARK])?;
            Ok(!has_other_styles && inventory("main")? == inventory(&staged(0))?)
        };
        // A write-ahead log belongs to the old file, and means that another program may be working on it.
        let is_quiet = |file: PathBuf| journals(&file).iter().all(|journal| !journal.exists());
        path.metadata().is_ok_and(|file| file.len() > LARGE_BYTES && has_one_name(&file))
            && path.canonicalize().is_ok_and(is_quiet)
            && holds_only_ours() == Ok(true)
    }
}

impl Drop for Package {
    fn drop(&mut self) {
        if !self.0.is_autocommit() {
            // After a failed write, SQLite leaves the journal for the next reader to play back. That should be us.
            self.0.execute_batch("ROLLBACK").and_then(|()| has_table(&self.0, "gpkg_contents")).ok();
        }
    }
}

fn copy(db: &Connection, layer: &StagedLayer, from: &str) -> Result<()> {
    remove(db, &layer.name)?;
    let srs_id = schema::add_layer(db, layer)?;
    let staged_id = layer.geometry.as_ref().map(|geometry| geometry.srs.id);
    for (nth, table) in schema::row_tables(layer).iter().map(|table| quoted(table)).enumerate() {
        let columns = match srs_id {
            Some(id) if nth == 0 && srs_id != staged_id => renumbered(layer, id),
            _ => "*".into(),
        };
        db.execute_batch(&format!(
            "DELETE FROM main.{table}; INSERT INTO main.{table} SELECT {columns} FROM {from}.{table}"
        ))?;
    }
    schema::add_triggers(db, layer)
}

/// The layer's columns, with another id for its system in bytes 5 to 8 of each geometry.
fn renumbered(layer: &StagedLayer, srs_id: i32) -> String {
    let id = u32::from_be_bytes(srs_id.to_le_bytes());
    let geometry = format!("CAST(substr({GEOMETRY}, 1, 4) || X'{id:08X}' || substr({GEOMETRY}, 9) AS BLOB)");
    let attributes = layer.columns.iter().map(|(name, _)| quoted(name));
    [quoted(KEY), geometry].into_iter().chain(attributes).collect::<Vec<_>>().join(", ")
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

/// The layer's spatial index, if it has geometry, and its own table.
fn tables_of(db: &Connection, layer: &str) -> Result<Vec<String>> {
    let query = "SELECT column_name FROM main.gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE";
    let column: Option<String> = match has_table(db, "gpkg_geometry_columns")? {
        true => db.query_row(query, [layer], |row| row.get(0)).optional()?,
        false => None,
    };
    Ok(column.map(|column| schema::index_name(layer, &column)).into_iter().chain([layer.into()]).collect())
}

/// Styles that the user saved for the layer are kept for its successor.
fn remove(db: &Connection, name: &str) -> Result<()> {
    for table in tables_of(db, name)? {
        db.execute(&format!("DROP TABLE IF EXISTS main.{}", quoted(&table)), [])?;
    }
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
