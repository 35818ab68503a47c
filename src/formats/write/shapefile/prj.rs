//! A coordinate system as the text of a .prj.

use std::io;

use geo_types::Coord;

use super::beyond_format;
use crate::crs::{Crs, Wkt, how_far};
use crate::finding::{Code, Findings};

/// Esri's dialect, which every program reads, unless it would move a layer at these places.
pub(super) fn definition(crs: &Crs, places: &[Coord], findings: &mut Findings) -> io::Result<String> {
    let moved = match crs.wkt_at(Wkt::Esri, places) {
        Ok(text) => return Ok(text),
        Err(metres) => metres,
    };
    let lost = if crs.has_own_shift() { format!("the datum shift of {}", crs.label()) } else { crs.label() };
    let effect =
        if moved.is_finite() { format!(", and would put the layer {}", how_far(moved)) } else { String::new() };
    if let Ok(text) = crs.wkt_at(Wkt::Gdal, places) {
        let warning = format!(
            "Esri's form of a .prj cannot describe {lost}{effect}, so GDAL's form is written; \
             check the layer's position in programs that do not use GDAL, such as ArcGIS"
        );
        findings.add(Code::OutputCrs.case(warning));
        return Ok(text);
    }
    // A program that goes by the code or the name still finds the system.
    let problem = format!("a .prj cannot describe {lost}{effect}");
    let named = crs.code_at(|| places.to_vec()).and_then(|_| crs.wkt(Wkt::Gdal).or_else(|| crs.wkt(Wkt::Esri)));
    let text = named.ok_or_else(|| beyond_format(&problem))?;
    let warning = format!("{problem} in any program that does not go by its name; write a .gpkg instead");
    findings.add(Code::OutputCrs.case(warning));
    Ok(text)
}
