//! What a row of a GeoPackage's `gpkg_spatial_ref_sys` means, for the reader and the writer alike.

use crate::crs::Crs;

pub(super) struct SrsRow {
    /// Such as "EPSG:28351".
    pub code: Option<String>,
    /// The WKT beside it, fullest first.
    pub texts: Vec<String>,
}

impl SrsRow {
    /// From all the columns of the table.
    pub fn read(row: &rusqlite::Row<'_>) -> Self {
        let text = |column| row.get::<_, String>(column).ok().filter(|text| !is_undefined(text));
        let is_epsg = text("organization").is_some_and(|name| name.eq_ignore_ascii_case("epsg"));
        let code = row.get::<_, i64>("organization_coordsys_id").ok().filter(|code| (1024..32768).contains(code));
        Self {
            code: code.filter(|_| is_epsg).map(|code| format!("EPSG:{code}")),
            texts: ["definition_12_063", "definition"].into_iter().filter_map(text).collect(),
        }
    }

    /// The code, since the text beside it is often abridged; but the text where it adds a datum shift, or where the
    /// code is not in the database. If nothing can be parsed, the first, to make the error.
    pub fn definition(&self) -> Option<&String> {
        let adds_shift = |text: &&String| {
            let is_of_code = |crs: Crs| self.code.as_ref().is_none_or(|code| *code == crs.label());
            ["TOWGS84", "BOUNDCRS"].iter().any(|word| text.to_uppercase().contains(word))
                && Crs::parse(text).is_ok_and(|crs| crs.has_own_shift() && is_of_code(crs))
        };
        let all = || self.code.iter().chain(&self.texts);
        self.texts.iter().find(adds_shift).or_else(|| all().find(|text| Crs::parse(text).is_ok())).or(all().next())
    }
}

/// GDAL writes "no coordinate system" as a local one called "Undefined SRS".
fn is_undefined(text: &str) -> bool {
    let text = text.trim().to_lowercase();
    text.is_empty()
        || text == "undefined"
        || text.split('"').nth(1).is_some_and(|name| name.starts_with("undefined") && name.ends_with("srs"))
}
