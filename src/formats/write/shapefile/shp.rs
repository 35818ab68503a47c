//! The geometry of a shapefile, and its index.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use geo_types::{Coord, Rect};

use super::{beyond_format, check_size};
use crate::formats::write::OutputLayer;
use crate::formats::write::chunks::write_rows;
use crate::formats::write::geometry::{GeometryType, Shells, paths};
use crate::layer::{Kind, Shape};

const HEADER_BYTES: usize = 100;
const RECORD_HEADER_BYTES: usize = 8;
/// Any measure below -1e38 means that there is none.
const NO_MEASURE: f64 = -1e39;

#[derive(Clone, Copy, PartialEq, Eq)]
enum ShapeType {
    Point = 1,
    Line = 3,
    Polygon = 5,
    MultiPoint = 8,
    PointZ = 11,
}

pub(super) fn write(path: &Path, index_path: &Path, layer: &OutputLayer<'_>) -> io::Result<()> {
    let shape_type = match layer.geometry_type() {
        Some(GeometryType::Point) if layer.is_3d() => ShapeType::PointZ,
        Some(GeometryType::Point) => ShapeType::Point,
        Some(GeometryType::Multi(Kind::Point)) => ShapeType::MultiPoint,
        Some(GeometryType::Multi(Kind::Line)) => ShapeType::Line,
        Some(GeometryType::Multi(Kind::Polygon)) | None => ShapeType::Polygon,
        Some(GeometryType::Mixed) => return Err(beyond_format("a shapefile cannot mix points, lines and polygons")),
    };
    let mut index = vec![0; HEADER_BYTES];
    let mut size = HEADER_BYTES;
    for shape in layer.shapes.iter() {
        let length = content_length(shape, shape_type);
        index.extend(words(size));
        index.extend(words(length));
        size += RECORD_HEADER_BYTES + length;
    }
    check_size(size)?;
    let mut header = header(layer, shape_type);
    header[24..28].copy_from_slice(&words(index.len()));
    index[..HEADER_BYTES].copy_from_slice(&header);
    fs::write(index_path, index)?;

    let mut file = File::create(path)?;
    header[24..28].copy_from_slice(&words(size));
    file.write_all(&header)?;
    write_rows(&mut file, layer.shapes.len(), 4, |row, out| push_record(out, layer, row, shape_type))
}

/// Lengths and offsets count 16-bit words.
fn words(bytes: usize) -> [u8; 4] {
    ((bytes / 2) as u32).to_be_bytes()
}

/// With the file's length left at zero.
fn header(layer: &OutputLayer<'_>, shape_type: ShapeType) -> Vec<u8> {
    let mut header = 9994_u32.to_be_bytes().to_vec();
    header.resize(28, 0);
    push_count(&mut header, 1000);
    push_count(&mut header, shape_type as usize);
    push_box(&mut header, layer.shapes.bounds());
    if shape_type == ShapeType::PointZ {
        for extreme in [f64::min, f64::max] {
            header.extend(layer.heights.iter().copied().fold(f64::NAN, extreme).to_le_bytes());
        }
    }
    header.resize(HEADER_BYTES, 0);
    header
}

fn content_length(shape: Shape<'_>, shape_type: ShapeType) -> usize {
    match shape_type {
        _ if shape.is_null() => 4,
        ShapeType::Point => 20,
        ShapeType::PointZ => 36,
        ShapeType::MultiPoint => 40 + 16 * shape.coords().len(),
        ShapeType::Line | ShapeType::Polygon => {
            let closing = usize::from(shape_type == ShapeType::Polygon);
            44 + shape.paths().map(|path| 4 + 16 * (path.len() + closing.min(path.len()))).sum::<usize>()
        }
    }
}

fn push_record(out: &mut Vec<u8>, layer: &OutputLayer<'_>, row: usize, shape_type: ShapeType) {
    let shape = layer.shapes.get(row);
    out.extend((row as u32 + 1).to_be_bytes());
    out.extend(words(content_length(shape, shape_type)));
    if shape.is_null() {
        return push_count(out, 0);
    }
    push_count(out, shape_type as usize);
    match shape_type {
        ShapeType::Point => push_coord(out, shape.coords()[0]),
        ShapeType::PointZ => {
            push_coord(out, shape.coords()[0]);
            out.extend([layer.heights[row], NO_MEASURE].into_iter().flat_map(f64::to_le_bytes));
        }
        ShapeType::MultiPoint => {
            push_box(out, shape.bounds());
            push_count(out, shape.coords().len());
            shape.coords().iter().for_each(|&at| push_coord(out, at));
        }
        ShapeType::Line | ShapeType::Polygon => push_paths(out, shape),
    }
}

fn push_paths(out: &mut Vec<u8>, shape: Shape<'_>) {
    push_box(out, shape.bounds());
    let count = shape.paths().count();
    push_count(out, count);
    // The number of points and the start of each path are filled in as the points go by.
    let slots = out.len();
    out.resize(slots + 4 * (count + 1), 0);
    let mut points = 0_u32;
    for (index, path) in shape.parts().flat_map(|part| paths(part, Shells::Clockwise)).enumerate() {
        out[slots + 4 * (index + 1)..][..4].copy_from_slice(&points.to_le_bytes());
        points += path.len() as u32;
        path.for_each(|at| push_coord(out, at));
    }
    out[slots..][..4].copy_from_slice(&points.to_le_bytes());
}

fn push_count(out: &mut Vec<u8>, count: usize) {
    out.extend((count as u32).to_le_bytes());
}

fn push_coord(out: &mut Vec<u8>, at: Coord) {
    out.extend_from_slice([at.x.to_le_bytes(), at.y.to_le_bytes()].as_flattened());
}

fn push_box(out: &mut Vec<u8>, bounds: Option<Rect>) {
    push_coord(out, bounds.map(Rect::min).unwrap_or_default());
    push_coord(out, bounds.map(Rect::max).unwrap_or_default());
}
