//! The geometry in a .shp file.
//!
//! The `shapefile` crate reads the header. Records are decoded here, each count checked against the bytes that are
//! there before anything is allocated for it.

use geo_types::Coord;
use shapefile::ShapeType;
use shapefile::header::Header;

use crate::error::{Error, Result};
use crate::formats::read::geometries::{Geometries, Vertex};
use crate::layer::Kind;

const HEADER_BYTES: usize = 100;
const RECORD_HEADER_BYTES: usize = 8;
/// The shape type and bounding box that open every record but a point's.
const PREAMBLE_BYTES: usize = 36;

#[derive(Default)]
pub(super) struct Contents {
    pub geometries: Geometries,
    /// Including those whose rows are deleted.
    pub records: usize,
    pub doubtful_holes: Vec<Coord>,
}

pub(super) fn kind_of(shape_type: ShapeType) -> Option<Kind> {
    use ShapeType::*;
    match shape_type {
        Point | PointM | PointZ | Multipoint | MultipointM | MultipointZ => Some(Kind::Point),
        Polyline | PolylineM | PolylineZ => Some(Kind::Line),
        Polygon | PolygonM | PolygonZ => Some(Kind::Polygon),
        NullShape | Multipatch => None,
    }
}

fn damaged(what: &str) -> Error {
    Error::input(what).advice("the file is damaged or was not copied completely")
}

fn cut_short() -> Error {
    damaged("its data ends too soon")
}

/// A length or offset, which the format counts in pairs of bytes.
fn words(bytes: &[u8], at: usize) -> Result<usize> {
    Ok(2 * u32::from_be_bytes(array(bytes, at)?) as usize)
}

fn array<const N: usize>(bytes: &[u8], at: usize) -> Result<[u8; N]> {
    bytes.get(at..).and_then(<[u8]>::first_chunk).copied().ok_or_else(cut_short)
}

fn slice(bytes: &[u8], at: usize, length: usize) -> Result<&[u8]> {
    bytes.get(at..).and_then(|rest| rest.get(..length)).ok_or_else(cut_short)
}

fn count(bytes: &[u8], at: usize) -> Result<usize> {
    Ok(u32::from_le_bytes(array(bytes, at)?) as usize)
}

fn real(bytes: &[u8], at: usize) -> Result<f64> {
    Ok(f64::from_le_bytes(array(bytes, at)?))
}

fn coords(bytes: &[u8]) -> impl Iterator<Item = Coord> {
    let pairs = bytes.as_chunks::<8>().0.as_chunks::<2>().0.iter();
    pairs.map(|[x, y]| Coord { x: f64::from_le_bytes(*x), y: f64::from_le_bytes(*y) })
}

/// The index is followed where there is one, since editing in place leaves dead records in a .shp file.
pub(super) fn read(shp: &[u8], shx: Option<&[u8]>, is_deleted: impl Fn(usize) -> bool, file: &str) -> Result<Contents> {
    Header::read_from(&mut slice(shp, 0, HEADER_BYTES)?).map_err(|cause| damaged(&cause.to_string()))?;
    let is_whole = |shx: &&[u8]| shx.len() >= HEADER_BYTES && words(shx, 24).is_ok_and(|length| length <= shx.len());
    let index = shx.filter(is_whole).map(|shx| shx[HEADER_BYTES..].as_chunks::<8>().0);
    let declared = words(shp, 24)?;
    if index.is_none() && declared > shp.len() {
        return Err(cut_short());
    }
    // Writers that were interrupted leave the header's length too small, and some pad the file beyond it.
    let has_record_at = |at: usize| {
        at < declared || shp.get(at..).is_some_and(|rest| rest.iter().take(8).any(|&it| it > 0x1a || it == 1))
    };
    let mut contents = Contents::default();
    let mut consumed = HEADER_BYTES;
    loop {
        let row = contents.records;
        let offset = match index.map(|index| index.get(row)) {
            Some(Some(entry)) => words(entry, 0)?,
            None if has_record_at(consumed) => consumed,
            _ => return Ok(contents),
        };
        let mut add = || {
            // An offset of zero marks a record that was never written.
            let record = match offset {
                0 => &[][..],
                _ => slice(shp, offset + RECORD_HEADER_BYTES, words(shp, offset + 4)?)?,
            };
            consumed += record.len() + if offset == 0 { 0 } else { RECORD_HEADER_BYTES };
            if consumed > shp.len() {
                return Err(damaged("its records overlap"));
            }
            if is_deleted(row) { Ok(()) } else { contents.add(record) }
        };
        add().map_err(|error| error.at(format_args!("{file}, feature {}", row + 1)))?;
        contents.records += 1;
    }
}

impl Contents {
    fn add(&mut self, record: &[u8]) -> Result<()> {
        let code = if record.is_empty() { 0 } else { i32::from_le_bytes(array(record, 0)?) };
        let shape_type = ShapeType::from(code).ok_or_else(|| damaged("its shape type is unknown"))?;
        match (shape_type, kind_of(shape_type)) {
            (ShapeType::NullShape, _) => {}
            (ShapeType::Point | ShapeType::PointM | ShapeType::PointZ, _) => {
                let z = if shape_type.has_z() { real(record, 20)? } else { f64::NAN };
                self.geometries.add_point(Vertex { at: Coord { x: real(record, 4)?, y: real(record, 12)? }, z });
            }
            (_, Some(Kind::Point)) => self.add_points(record, shape_type.has_z())?,
            (_, Some(Kind::Line)) => paths(record)?.into_iter().try_for_each(|path| self.geometries.add_line(path))?,
            (_, Some(Kind::Polygon)) => self.doubtful_holes.extend(self.geometries.add_rings(paths(record)?)?),
            (_, None) => return Err(Error::input("it is a 3D multipatch").advice("export its footprint as polygons")),
        }
        self.geometries.end_feature();
        Ok(())
    }

    fn add_points(&mut self, record: &[u8], has_z: bool) -> Result<()> {
        let points = slice(record, PREAMBLE_BYTES + 4, 16 * count(record, PREAMBLE_BYTES)?)?;
        // The heights follow their own range.
        let heights = PREAMBLE_BYTES + 4 + points.len() + 16;
        for (index, at) in coords(points).enumerate() {
            let z = if has_z { real(record, heights + 8 * index)? } else { f64::NAN };
            self.geometries.add_point(Vertex { at, z });
        }
        Ok(())
    }
}

fn paths(record: &[u8]) -> Result<Vec<Vec<Coord>>> {
    let (parts, points) = (count(record, PREAMBLE_BYTES)?, count(record, PREAMBLE_BYTES + 4)?);
    let starts = slice(record, PREAMBLE_BYTES + 8, 4 * parts)?;
    let vertices = slice(record, PREAMBLE_BYTES + 8 + starts.len(), 16 * points)?;
    let path = |part: usize| {
        let end = if part + 1 < parts { count(starts, 4 * part + 4)? } else { points };
        let bytes = vertices.get(16 * count(starts, 4 * part)?..16 * end);
        Ok(coords(bytes.ok_or_else(|| damaged("its parts are out of order"))?).collect())
    };
    (0..parts).map(path).collect()
}
