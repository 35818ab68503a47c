//! A layer's row in `gpkg_spatial_ref_sys`.

use std::io;

use geo_types::Coord;
use rusqlite::{Connection, Result};

use crate::crs::{Crs, Wkt, how_far};
use crate::finding::{Code, Findings, say};
use crate::formats::srs_row::SrsRow;

const UNDEFINED: &str = "undefined";
/// Where GDAL, too, starts numbering systems that have no EPSG code.
const FIRST_CUSTOM_ID: i32 = 100_000;

pub(super) struct Srs {
    /// The id that it takes unless another system has.
    pub id: i32,
    name: String,
    /// The authority and its code.
    code: Option<(String, i32)>,
    definition: String,
    iso_definition: Option<String>,
}

impl Srs {
    /// For a layer at these places. A code is given only if it says all that the system does.
    pub fn new(crs: Option<&Crs>, places: &[Coord], findings: &mut Findings) -> io::Result<Self> {
        let Some(crs) = crs else { return Ok(Self::cartesian()) };
        let code = crs.code_at(|| places.to_vec()).and_then(|(authority, code)| Some((authority, code.parse().ok()?)));
        if let Some(code) = code {
            return Ok(Self::listed(crs, code));
        }
        if let Some(metres) = crs.shift_against_database(places) {
            let text = say!(
                "the GeoPackage keeps the datum shift that came with {}, but GDAL and QGIS use their own for that \
                 datum and will put the layer {}; a modern `output_crs` puts it in one place for every program",
                crs.label(),
                how_far(metres)
            );
            findings.add(Code::OutputCrs.case(text));
        }
        let definition = crs.wkt_at(Wkt::Gdal, places).or_else(|_| crs.wkt_at(Wkt::Iso, places));
        let refusal = |_| io::Error::other(say!("a GeoPackage cannot describe {}; use `output_crs`", crs.label()));
        let (definition, iso_definition) = (definition.map_err(refusal)?, crs.wkt(Wkt::Iso));
        Ok(Self { id: FIRST_CUSTOM_ID, name: crs.name(), code: None, definition, iso_definition })
    }

    fn listed(crs: &Crs, code: (String, i32)) -> Self {
        let entry = crs.without_own_shift().unwrap_or_else(|| crs.clone());
        let iso_definition = entry.wkt(Wkt::Iso);
        let definition = entry.wkt(Wkt::Gdal).or_else(|| iso_definition.clone()).unwrap_or_else(|| UNDEFINED.into());
        Self { id: code.1, name: crs.name(), code: Some(code), definition, iso_definition }
    }

    /// The three rows that every GeoPackage has.
    pub fn required() -> [Self; 3] {
        let wgs84 = Self::listed(&Crs::wgs84(), ("EPSG".into(), 4326));
        [Self::cartesian(), Self::undefined(0, "Undefined geographic SRS"), wgs84]
    }

    fn cartesian() -> Self {
        Self::undefined(-1, "Undefined Cartesian SRS")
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
        let query = "SELECT * FROM main.gpkg_spatial_ref_sys
            WHERE (upper(organization) = ?1 AND organization_coordsys_id = ?2) OR (?1 IS NULL AND definition = ?3)
                OR (srs_id = ?4 AND srs_id <= 0)
            ORDER BY srs_id != ?4, srs_id";
        let (authority, code) = self.code.clone().unzip();
        let mut statement = db.prepare(query)?;
        let mut rows = statement.query((authority, code, &self.definition, self.id))?;
        while let Some(row) = rows.next()? {
            // A row may give our code with a datum shift of its own, or our definition under a code that overrules it.
            let meant = SrsRow::read(row);
            let goes_by_code = meant.code.is_some() && meant.definition() == meant.code.as_ref();
            if meant.code.is_none() || goes_by_code == self.code.is_some() {
                return row.get("srs_id").map(Some);
            }
        }
        Ok(None)
    }

    /// Adds the row unless it is there, and returns its id.
    pub fn register(&self, db: &Connection) -> Result<i32> {
        if let Some(id) = self.find(db)? {
            return Ok(id);
        }
        let unused = "SELECT CASE WHEN ?1 IN (SELECT srs_id FROM main.gpkg_spatial_ref_sys)
            THEN max(?2, max(srs_id) + 1) ELSE ?1 END FROM main.gpkg_spatial_ref_sys";
        let id: i32 = db.query_row(unused, (self.id, FIRST_CUSTOM_ID), |row| row.get(0))?;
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
        let (authority, code) = self.code.clone().unwrap_or_else(|| ("NONE".into(), id));
        let iso = self.iso_definition.as_deref().unwrap_or(UNDEFINED);
        db.execute(&insert, (&self.name, id, authority, code, &self.definition, iso)).map(|_| id)
    }
}
