//! What is done to every layer, whatever it was read from.

use super::options::{Request, Role};
use super::{locate, names, rows_where, well_known_text};
use crate::error::Result;
use crate::finding::Findings;
use crate::layer::{DeclaredCrs, Lacks, Layer};

/// Finds the columns, keeps the rows that are wanted, and gives them positions if they have none.
pub(super) fn settle(
    mut layer: Layer,
    is_table: bool,
    table_crs: impl FnOnce() -> Result<DeclaredCrs>,
    request: &Request<'_>,
    findings: &mut Findings,
) -> Result<Layer> {
    let options = request.options;
    layer.table.origin.decimal_mark = options.decimal_mark.or(layer.table.origin.decimal_mark);
    names::make_distinct(&mut layer.table, findings);
    let names_columns = options.x.is_some() || options.y.is_some();
    let is_placed = layer.len() > 0 && !names_columns;
    let needs_places = request.role != Role::Table && !is_placed && (is_table || layer.table.rows() > 0);
    let mut lacks = Lacks::default();
    if needs_places {
        lacks.pass(locate::check_columns(&layer.table, request))?;
    }
    // An empty layer has a better error coming.
    if layer.rows() > 0 || is_table {
        let named = [&options.id, &options.zone].into_iter().flatten().chain(&options.required);
        // A job may take "z" from the geometry.
        let has_heights = !layer.heights.is_empty() || well_known_text::wkt_column(&layer.table).is_some();
        let named = named.filter(|name| !(has_heights && name.trim().eq_ignore_ascii_case("z")));
        lacks.require(&layer.table, named.chain(options.conditions.iter().map(|condition| &condition.column)))?;
    }
    lacks.check()?;
    if !options.conditions.is_empty() && layer.rows() > 0 {
        layer = layer.take(&rows_where(&layer.table, &options.conditions, "sample", findings)?);
    }
    if !needs_places {
        return Ok(layer);
    }
    let declared = if is_table { table_crs()? } else { layer.crs };
    locate::locate(layer.table, declared, request, findings)
}
