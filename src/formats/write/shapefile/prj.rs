//! A coordinate system as the text of a .prj.

use std::io;

use geo_types::Coord;

use super::beyond_format;
use crate::crs::{Crs, Wkt, how_far};
use crate::error::Warnings;

/// Esri's dialect, which every program reads, unless it would move a layer at these places.
pub(super) fn definition(crs: &Crs, places: &[Coord], warnings: &mut Warnings) -> io::Result<String> {
    let moved = match crs.wkt_at(Wkt::Esri, places) {
        Ok(text) => return Ok(text),
        Err(metres) => metres,
    };
    let lost = if crs.has_own_shift() { format!("the datum shift of {}", crs.label()) } else { crs.label() };
    let effect =
        if moved.is_finite() { format!(", and would put the layer {}", how_far(moved)) } else { String::new() };
    let text =
        crs.wkt_at(Wkt::Gdal, places).map_err(|_| beyond_format(format!("a .prj cannot describe {lost}{effect}")))?;
    warnings.add(format!(
        "Esri's form of a .prj cannot describe {lost}{effect}, so GDAL's form is written; \
         check the layer's position in any program but QGIS"
    ));
    Ok(text)
}
