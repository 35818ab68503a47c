//! The tables, rows and triggers that declare a layer. The SQL follows the GeoPackage standard, whose wording
//! validators compare.

use rusqlite::{Connection, Result};

use super::srs::Srs;
use super::{GEOMETRY, GeometryColumn, KEY, StagedLayer};
use crate::formats::write::geometry::GeometryType;
use crate::layer::{Kind, Values};

pub(super) const STYLE_NAME: &str = "thiessen";
const VERSION_1_4: i64 = 10400;
/// In the order of the index's columns.
const SIDES: [&str; 4] = ["MinX", "MaxX", "MinY", "MaxY"];

const PACKAGE: &str = "
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10300;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER,
    CONSTRAINT fk_gc_r_srs_id FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));";

const GEOMETRY_COLUMNS: &str = "
CREATE TABLE IF NOT EXISTS gpkg_geometry_columns (
    table_name TEXT NOT NULL, column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL,
    z TINYINT NOT NULL, m TINYINT NOT NULL,
    CONSTRAINT pk_geom_cols PRIMARY KEY (table_name, column_name),
    CONSTRAINT uk_gc_table_name UNIQUE (table_name),
    CONSTRAINT fk_gc_tn FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name),
    CONSTRAINT fk_gc_srs FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys (srs_id));";

const EXTENSIONS: &str = "
CREATE TABLE IF NOT EXISTS gpkg_extensions (
    table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
    CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name));";

const STYLES: &str = "
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
    f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30),
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')));
INSERT INTO main.gpkg_contents (table_name, data_type, identifier, srs_id)
    VALUES ('layer_styles', 'attributes', 'layer_styles', 0);";

pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub(super) fn has_table(db: &Connection, name: &str) -> Result<bool> {
    db.prepare("SELECT 1 FROM main.sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE")?.exists([name])
}

pub(super) fn sql_type(values: &Values) -> &'static str {
    match values {
        Values::Integer(_) => "INTEGER",
        Values::Real(_) => "REAL",
        Values::Boolean(_) => "BOOLEAN",
        Values::Text(_) | Values::Json(_) => "TEXT",
        Values::Date(_) => "DATE",
        Values::DateTime(_) => "DATETIME",
        Values::Binary(_) => "BLOB",
    }
}

pub(super) fn index_name(table: &str, column: &str) -> String {
    format!("rtree_{table}_{column}")
}

/// The tables that hold the layer's rows: its own, then those behind its index.
pub(super) fn row_tables(layer: &StagedLayer) -> Vec<String> {
    let index = layer.geometry.iter().flat_map(|_| ["node", "rowid", "parent"]);
    let index = index.map(|part| format!("{}_{part}", index_name(&layer.name, GEOMETRY)));
    [layer.name.clone()].into_iter().chain(index).collect()
}

pub(super) fn create_package(db: &Connection) -> Result<()> {
    db.execute_batch(&[PACKAGE, GEOMETRY_COLUMNS].concat())?;
    Srs::required().iter().try_for_each(|srs| srs.register(db).map(drop))
}

/// Declares the layer, without rows or triggers, and returns the id of its system in this database.
pub(super) fn add_layer(db: &Connection, layer: &StagedLayer) -> Result<Option<i32>> {
    let name = &layer.name;
    let mut columns = vec![format!("{} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL", quoted(KEY))];
    columns.extend(layer.geometry.iter().map(|geometry| format!("{} {}", quoted(GEOMETRY), type_name(geometry))));
    columns.extend(layer.columns.iter().map(|(name, sql_type)| format!("{} {sql_type}", quoted(name))));
    db.execute(&format!("CREATE TABLE main.{} ({})", quoted(name), columns.join(", ")), [])?;

    let geometry = layer.geometry.as_ref();
    let srs_id = geometry.map(|geometry| geometry.srs.register(db)).transpose()?;
    let data_type = if geometry.is_some() { "features" } else { "attributes" };
    let (min, max) = geometry.and_then(|geometry| geometry.bounds).map(|b| (b.min().x_y(), b.max().x_y())).unzip();
    let ((min_x, min_y), (max_x, max_y)) = (min.unzip(), max.unzip());
    // Identifiers are unique, and another layer may go by this name.
    db.execute(
        "INSERT INTO main.gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id)
        VALUES (?1, ?2, (SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM main.gpkg_contents WHERE identifier = ?1)),
            ?3, ?4, ?5, ?6, ?7)",
        (name, data_type, min_x, min_y, max_x, max_y, srs_id),
    )?;
    geometry.zip(srs_id).map_or(Ok(()), |(geometry, srs_id)| add_geometry(db, name, geometry, srs_id))?;
    Ok(srs_id)
}

fn add_geometry(db: &Connection, table: &str, geometry: &GeometryColumn, srs_id: i32) -> Result<()> {
    db.execute_batch(&[GEOMETRY_COLUMNS, EXTENSIONS].concat())?;
    db.execute(
        "INSERT INTO main.gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m)
        VALUES (?, ?, ?, ?, ?, 0)",
        (table, GEOMETRY, type_name(geometry), srs_id, geometry.is_3d),
    )?;
    db.execute(
        "INSERT INTO main.gpkg_extensions (table_name, column_name, extension_name, definition, scope)
        VALUES (?, ?, 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')",
        (table, GEOMETRY),
    )?;
    let index = quoted(&index_name(table, GEOMETRY));
    db.execute(&format!("CREATE VIRTUAL TABLE {index} USING rtree(id, minx, maxx, miny, maxy)"), [])?;
    geometry.style.as_ref().map_or(Ok(()), |style| add_style(db, table, style))
}

/// A default style that the user saved for the layer stays its default.
fn add_style(db: &Connection, table: &str, style: &str) -> Result<()> {
    if !has_table(db, "layer_styles")? {
        db.execute_batch(STYLES)?;
    }
    let insert = "INSERT INTO main.layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column,
            styleName, styleQML, styleSLD, description, owner, useAsDefault)
        VALUES ('', '', ?1, ?2, ?3, ?4, '', '', '', NOT EXISTS (SELECT 1 FROM main.layer_styles
            WHERE f_table_name = ?1 AND f_geometry_column = ?2 AND useAsDefault))";
    db.execute(insert, (table, GEOMETRY, STYLE_NAME, style)).map(drop)
}

fn type_name(geometry: &GeometryColumn) -> &'static str {
    match geometry.geometry_type {
        Some(GeometryType::Point) => "POINT",
        Some(GeometryType::Multi(Kind::Point)) => "MULTIPOINT",
        Some(GeometryType::Multi(Kind::Line)) => "MULTILINESTRING",
        Some(GeometryType::Multi(Kind::Polygon)) => "MULTIPOLYGON",
        Some(GeometryType::Mixed) | None => "GEOMETRY",
    }
}

/// Keeps the index true when the layer is edited. The triggers call functions that only GIS programs provide,
/// so they are added after the rows.
pub(super) fn add_triggers(db: &Connection, layer: &StagedLayer) -> Result<()> {
    if layer.geometry.is_none() {
        return Ok(());
    }
    let index_name = index_name(&layer.name, GEOMETRY);
    let (table, index, key, geom) = (quoted(&layer.name), quoted(&index_name), quoted(KEY), quoted(GEOMETRY));
    let has_shape = |row: &str| format!("({row}.{geom} NOTNULL AND NOT ST_IsEmpty({row}.{geom}))");
    let has_none = |row: &str| format!("({row}.{geom} ISNULL OR ST_IsEmpty({row}.{geom}))");
    let present = format!("(NEW.{geom} NOT NULL AND NOT ST_IsEmpty(NEW.{geom}))");
    let absent = format!("(NEW.{geom} IS NULL OR ST_IsEmpty(NEW.{geom}))");
    let side = |side: &str| format!("ST_{side}(NEW.{geom})");
    let sides = SIDES.map(side).join(", ");
    let add = format!("INSERT OR REPLACE INTO {index} VALUES (NEW.{key}, {sides});");
    let remove = format!("DELETE FROM {index} WHERE id = OLD.{key};");
    let remove_both = format!("DELETE FROM {index} WHERE id IN (OLD.{key}, NEW.{key});");
    let reshaped = format!("UPDATE OF {geom} ON {table} WHEN OLD.{key} = NEW.{key} AND");
    let renumbered = format!("UPDATE ON {table} WHEN OLD.{key} != NEW.{key} AND");
    let mut triggers = vec![
        ("insert", format!("INSERT ON {table} WHEN {present} BEGIN {add}")),
        ("update1", format!("{reshaped} {present} BEGIN {add}")),
        ("update2", format!("{reshaped} {absent} BEGIN {remove}")),
        ("update3", format!("{renumbered} {present} BEGIN {remove} {add}")),
        ("update4", format!("{renumbered} {absent} BEGIN {remove_both}")),
        ("delete", format!("DELETE ON {table} WHEN OLD.{geom} NOT NULL BEGIN {remove}")),
    ];
    // Version 1.4 replaces two of them: update1 makes an UPSERT fail.
    if db.query_row("PRAGMA main.user_version", [], |row| row.get::<_, i64>(0))? >= VERSION_1_4 {
        let moved = SIDES.map(|name| format!("{} = {}", name.to_lowercase(), side(name))).join(", ");
        let change = format!("UPDATE {index} SET {moved} WHERE id = NEW.{key};");
        let insert = format!("INSERT INTO {index} VALUES (NEW.{key}, {sides});");
        let present = has_shape("NEW");
        triggers.retain(|(event, _)| !["update1", "update3"].contains(event));
        triggers.extend([
            ("update5", format!("{renumbered} {present} BEGIN {remove} {add}")),
            ("update6", format!("{reshaped} {present} AND {} BEGIN {change}", has_shape("OLD"))),
            ("update7", format!("{reshaped} {present} AND {} BEGIN {insert}", has_none("OLD"))),
        ]);
    }
    triggers.iter().try_for_each(|(event, body)| {
        db.execute_batch(&format!("CREATE TRIGGER {} AFTER {body} END", quoted(&format!("{index_name}_{event}"))))
    })
}
