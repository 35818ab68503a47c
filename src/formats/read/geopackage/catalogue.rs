//! What a GeoPackage says about its layers.

use rusqlite::{Connection, OptionalExtension, Result};

use super::wkb;
use crate::crs::Crs;
use crate::finding::{Code, Findings};
use crate::formats::read::geometries::Geometries;
use crate::formats::read::names;
use crate::formats::read::options::{ReadOptions, same_name};
use crate::formats::srs_row::SrsRow;
use crate::layer::{DeclaredCrs, Kind};

pub(super) struct Entry {
    pub table: String,
    /// `None` for a table of attributes.
    pub geometry_column: Option<String>,
    pub kind: Option<Kind>,
    srs_id: Option<i64>,
}

pub(super) struct Field {
    pub name: String,
    /// The type in upper case, without its size.
    pub declared: String,
    pub is_json: bool,
}

pub(super) fn quoted_name(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn has_table(database: &Connection, name: &str) -> Result<bool> {
    database.prepare("SELECT 1 FROM sqlite_master WHERE name = ?1 COLLATE NOCASE")?.exists([name])
}

/// The vector layers and attribute tables, without the table in which QGIS keeps styles.
pub(super) fn entries(database: &Connection) -> Result<Vec<Entry>> {
    let mut statement = database.prepare(
        "SELECT table_name FROM gpkg_contents
         WHERE lower(data_type) IN ('features', 'attributes', 'aspatial') AND table_name <> 'layer_styles'",
    )?;
    let tables: Vec<String> = statement.query_map([], |row| row.get(0))?.collect::<Result<_>>()?;
    tables.into_iter().map(|table| Entry::new(database, table)).collect()
}

impl Entry {
    fn new(database: &Connection, table: String) -> Result<Self> {
        let query = "SELECT column_name, upper(geometry_type_name), srs_id FROM gpkg_geometry_columns
                     WHERE table_name = ?1 COLLATE NOCASE";
        let geometry: Option<(String, String, Option<i64>)> = match has_table(database, "gpkg_geometry_columns")? {
            true => database.query_row(query, [&table], |row| row.try_into()).optional()?,
            false => None,
        };
        let Some((column, type_name, srs_id)) = geometry else {
            return Ok(Self { table, geometry_column: None, kind: None, srs_id: None });
        };
        let kind = match type_name.trim_start_matches("MULTI") {
            "POINT" => Some(Kind::Point),
            "POLYGON" | "CURVEPOLYGON" | "SURFACE" => Some(Kind::Polygon),
            "LINESTRING" | "CURVE" | "COMPOUNDCURVE" | "CIRCULARSTRING" => Some(Kind::Line),
            _ => first_kind(database, &table, &column),
        };
        Ok(Self { table, geometry_column: Some(column), kind, srs_id })
    }

    /// The attribute columns. The row number is left out, unless it is asked for or named like an id.
    pub fn fields(&self, database: &Connection, options: &ReadOptions) -> Result<Vec<Field>> {
        let mut statement = database.prepare("SELECT name, upper(type), pk FROM pragma_table_xinfo(?1)")?;
        let columns: Vec<(String, String, i64)> =
            statement.query_map([&self.table], |row| row.try_into())?.collect::<Result<_>>()?;
        let json = self.json_columns(database)?;
        let is_wanted = |(name, declared, key): &(String, String, i64)| {
            let is_row_number = *key > 0 && declared == "INTEGER";
            let is_asked_for = options.id.iter().chain(&options.zone).any(|wanted| same_name(wanted, name));
            let is_geometry = self.geometry_column.as_ref().is_some_and(|column| column.eq_ignore_ascii_case(name));
            !is_geometry && (!is_row_number || is_asked_for || names::is_id(name))
        };
        let field = |(name, declared, _): (String, String, i64)| Field {
            declared: declared.split('(').next().unwrap_or_default().trim().to_owned(),
            is_json: json.contains(&name),
            name,
        };
        Ok(columns.into_iter().filter(is_wanted).map(field).collect())
    }

    fn json_columns(&self, database: &Connection) -> Result<Vec<String>> {
        if !has_table(database, "gpkg_data_columns")? {
            return Ok(Vec::new());
        }
        let query =
            "SELECT column_name FROM gpkg_data_columns WHERE table_name = ?1 AND mime_type = 'application/json'";
        database.prepare(query)?.query_map([&self.table], |row| row.get(0))?.collect()
    }

    pub fn crs(&self, database: &Connection, file: &str, findings: &mut Findings) -> Result<DeclaredCrs> {
        let Some(id) = self.srs_id.filter(|id| ![0, -1].contains(id)) else { return Ok(DeclaredCrs::Unknown) };
        let query = "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
        let row = database.query_row(query, [id], |row| Ok(SrsRow::read(row))).optional()?;
        let Some(definition) = row.as_ref().and_then(SrsRow::definition) else { return Ok(DeclaredCrs::Unknown) };
        let passed_over = row.as_ref().and_then(|row| row.code.as_ref()).filter(|&code| code != definition);
        if let Some(code) = passed_over.filter(|code| Crs::parse(code).is_err()) {
            let text = format!("{code} is not in PROJ's database, so the definition beside it is used");
            findings.add(Code::ChosenCrs.case(text).file(file));
        }
        Ok(DeclaredCrs::Definition(definition.clone()))
    }
}

/// For a layer declared only as GEOMETRY.
fn first_kind(database: &Connection, table: &str, column: &str) -> Option<Kind> {
    let query = format!("SELECT {0} FROM {1} WHERE {0} IS NOT NULL LIMIT 1", quoted_name(column), quoted_name(table));
    let blob: Vec<u8> = database.query_row(&query, [], |row| row.get(0)).ok()?;
    let mut geometries = Geometries::default();
    wkb::add_blob(&blob, &mut geometries).ok()?;
    geometries.kind()
}
