//! A layer's row in `gpkg_spatial_ref_sys`.

use rusqlite::{Connection, OptionalExtension, Result};

use crate::crs::{Crs, Wkt};

const UNDEFINED: &str = "undefined";
/// Where GDAL, too, starts numbering systems that have no EPSG code.
const FIRST_CUSTOM_ID: i32 = 100_000;

pub(super) struct Srs {
    pub id: i32,
    name: String,
    /// The authority and its code.
    code: Option<(String, i32)>,
    definition: String,
    iso_definition: Option<String>,
}

impl Srs {
    /// Every geometry carries the id, so it is chosen to suit the GeoPackage that the layer will end up in.
    pub fn new(crs: Option<&Crs>, destination: Option<&Connection>) -> Result<Self> {
        let Some(crs) = crs else { return Ok(Self::undefined(-1, "Undefined Cartesian SRS")) };
        let code = crs.authority().and_then(|(authority, code)| Some((authority, code.parse().ok()?)));
        let iso_definition = crs.wkt(Wkt::Iso);
        let definition = crs.wkt(Wkt::Gdal).or_else(|| iso_definition.clone()).unwrap_or_else(|| UNDEFINED.into());
        let id = code.as_ref().map_or(FIRST_CUSTOM_ID, |(_, code)| *code);
        let mut srs = Self { id, name: crs.name(), code, definition, iso_definition };
        if let Some(db) = destination {
            let unused = "SELECT CASE WHEN ?1 IN (SELECT srs_id FROM gpkg_spatial_ref_sys)
                THEN max(?2, max(srs_id) + 1) ELSE ?1 END FROM gpkg_spatial_ref_sys";
            srs.id = match srs.find(db)? {
                Some(id) => id,
                None => db.query_row(unused, (id, FIRST_CUSTOM_ID), |row| row.get(0))?,
            };
        }
        Ok(srs)
    }

    /// The three rows that every GeoPackage has.
    pub fn required() -> Result<[Self; 3]> {
        let wgs84 = Self::new(Some(&Crs::wgs84()), None)?;
        Ok([Self::new(None, None)?, Self::undefined(0, "Undefined geographic SRS"), wgs84])
    }

    fn undefined(id: i32, name: &str) -> Self {
        Self {
            id,
            name: name.into(),
            code: Some(("NONE".into(), id)),
            definition: UNDEFINED.into(),
            iso_definition: None,
        }
    }

    /// The id under which the database has this system, preferring our own.
    fn find(&self, db: &Connection) -> Result<Option<i32>> {
        let query = "SELECT srs_id FROM main.gpkg_spatial_ref_sys
            WHERE (upper(organization) = ?1 AND organization_coordsys_id = ?2) OR (?1 IS NULL AND definition = ?3)
                OR (srs_id = ?4 AND srs_id <= 0)
            ORDER BY srs_id != ?4, srs_id";
        let (authority, code) = self.code.clone().unzip();
        db.query_row(query, (authority, code, &self.definition, self.id), |row| row.get(0)).optional()
    }

    /// Adds the row unless it is there. Fails if another system has taken the id.
    pub fn register(&self, db: &Connection) -> Result<()> {
        if self.find(db)? == Some(self.id) {
            return Ok(());
        }
        // The extension for WKT 2 adds a column that may not be null.
        let extended =
            "SELECT 1 FROM pragma_table_info('gpkg_spatial_ref_sys', 'main') WHERE name = 'definition_12_063'";
        let (column, value) =
            if db.prepare(extended)?.exists([])? { (", definition_12_063", ", iso") } else { ("", "") };
        let insert = format!(
            "INSERT INTO main.gpkg_spatial_ref_sys
                (srs_name, srs_id, organization, organization_coordsys_id, definition{column})
            SELECT ?1, ?2, ?3, ?4, ?5{value} FROM (SELECT ?6 AS iso)"
        );
        let (authority, code) = self.code.clone().unwrap_or_else(|| ("NONE".into(), self.id));
        let iso = self.iso_definition.as_deref().unwrap_or(UNDEFINED);
        db.execute(&insert, (&self.name, self.id, authority, code, &self.definition, iso)).map(drop)
    }
}
