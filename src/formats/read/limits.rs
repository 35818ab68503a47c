//! How much a file may ask of us. Every limit lies far above real data.

use crate::error::{Error, Result};

/// One file, or everything taken out of one archive.
pub(super) const FILE_BYTES: u64 = 16 << 30;
pub(super) const ROWS: usize = 200_000_000;
pub(super) const COLUMNS: usize = 100_000;
/// Arrays, objects, geometry collections, XML elements or blocks inside each other.
pub(super) const NESTING: usize = 64;
/// Circular arcs in one layer, each of which becomes up to 720 vertices.
pub(super) const ARCS: usize = 200_000;
/// One GeoJSON feature.
pub(super) const FEATURE_BYTES: usize = 1 << 30;

/// In one wireframe or surface.
pub(crate) const TRIANGLES: usize = 4_000_000;

/// An archive may always grow to this size, and beyond it by [`EXPANSION`] times its own.
const FREE_EXPANSION_BYTES: u64 = 256 << 20;
const EXPANSION: u64 = 500;
/// A table may always have this many cells, and beyond it [`CELLS_PER_BYTE`] for each byte of its file.
const FREE_CELLS: u64 = 20_000_000;
const CELLS_PER_BYTE: u64 = 4;

/// Folders, placemarks and links in one KML file, each of which takes far more memory than its tag.
const PLACES: usize = 2_000_000;

pub(super) fn exceeded(what: &str, limit: impl std::fmt::Display) -> Error {
    Error::input(format!("{what} is over the limit of {limit}")).advice("check that the file is not damaged")
}

pub(super) fn check_size(bytes: u64) -> Result<()> {
    if bytes > FILE_BYTES { Err(exceeded("its size", format_args!("{} GiB", FILE_BYTES >> 30))) } else { Ok(()) }
}

pub(super) fn check_triangles(count: usize) -> Result<()> {
    let error = || exceeded("the number of its triangles", TRIANGLES).advice("simplify it, or clip it to the lease");
    if count > TRIANGLES { Err(error()) } else { Ok(()) }
}

pub(super) fn check_places(count: usize) -> Result<()> {
    if count > PLACES { Err(exceeded("the number of its folders and placemarks", PLACES)) } else { Ok(()) }
}

/// The most entities, and vertices, that a drawing may have once its blocks are inserted and its arcs traced.
pub(super) fn drawn(file_bytes: u64) -> (u64, u64) {
    (2_000_000 + file_bytes / 8, 20_000_000 + file_bytes)
}

/// The most that an archive of this size may unpack to.
pub(super) fn unpacked_bytes(packed: u64) -> u64 {
    packed.saturating_mul(EXPANSION).clamp(FREE_EXPANSION_BYTES, FILE_BYTES)
}

pub(super) fn unpacks_beyond(limit: u64) -> Error {
    exceeded("its unpacked size", format_args!("{} MiB for an archive this big", limit >> 20))
}

/// The most memory that a sheet's cells may take once those that it gives as repeats are written out.
pub(super) fn repeated_bytes(file_bytes: u64) -> u64 {
    FREE_EXPANSION_BYTES + 40 * file_bytes
}

/// Refuses a table that is too large, or that is nearly all gaps which would have to be filled in.
pub(super) fn check_table(rows: usize, columns: usize, file_bytes: u64) -> Result<()> {
    let cells = FREE_CELLS + CELLS_PER_BYTE * file_bytes;
    if rows > ROWS {
        Err(exceeded("the number of rows", ROWS))
    } else if columns > COLUMNS {
        Err(exceeded("the number of columns", COLUMNS))
    } else if rows as u64 * columns as u64 > cells {
        Err(exceeded("the number of cells", format_args!("{cells} for a file of this size")))
    } else {
        Ok(())
    }
}
