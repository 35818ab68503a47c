//! A layer as Arrow's arrays, with its geometry in the nested lists of GeoArrow.

use std::sync::Arc;

use arrow_array::builder::LargeBinaryBuilder;
use arrow_array::{
    ArrayRef, BooleanArray, FixedSizeListArray, Float64Array, Int64Array, LargeBinaryArray, LargeListArray,
    LargeStringArray,
};
use arrow_buffer::OffsetBufferBuilder;
use arrow_schema::Field;

use super::geometry::{GeometryType, Shells, paths};
use super::{OutputLayer, wkb};
use crate::layer::{Kind, Layer, Shapes, Values};

/// Dates and times stay ISO 8601, as one column may have several offsets from UTC.
pub(crate) fn column_to_arrow(values: &Values) -> ArrayRef {
    match values {
        Values::Integer(cells) => Arc::new(cells.iter().collect::<Int64Array>()),
        Values::Real(cells) => Arc::new(Float64Array::from(cells.clone())),
        Values::Boolean(cells) => Arc::new(cells.iter().collect::<BooleanArray>()),
        Values::Text(cells) | Values::Date(cells) | Values::DateTime(cells) | Values::Json(cells) => {
            Arc::new(cells.iter().collect::<LargeStringArray>())
        }
        Values::Binary(cells) => Arc::new(cells.iter().map(Option::as_deref).collect::<LargeBinaryArray>()),
    }
}

/// The name of its encoding, and the array. A null shape has no parts, or is a point at NaN.
pub(crate) fn geometry_to_arrow(Layer { shapes, table, heights, .. }: &Layer) -> (&'static str, ArrayRef) {
    let layer = OutputLayer { name: None, shapes, table, crs: None, style: None, id: None, heights };
    match layer.geometry_type() {
        Some(GeometryType::Point) => ("point", points(shapes, if layer.is_3d() { heights } else { &[] })),
        Some(GeometryType::Multi(Kind::Point)) => ("multipoint", nested(shapes, Kind::Point)),
        Some(GeometryType::Multi(Kind::Line)) => ("multilinestring", nested(shapes, Kind::Line)),
        Some(GeometryType::Multi(Kind::Polygon)) => ("multipolygon", nested(shapes, Kind::Polygon)),
        Some(GeometryType::Mixed) | None => ("wkb", blobs(shapes)),
    }
}

fn item(of: &ArrayRef) -> Arc<Field> {
    Arc::new(Field::new_list_field(of.data_type().clone(), false))
}

fn vertices(ordinates: Vec<f64>, dimensions: i32) -> ArrayRef {
    let ordinates: ArrayRef = Arc::new(Float64Array::from(ordinates));
    Arc::new(FixedSizeListArray::new(item(&ordinates), dimensions, ordinates, None))
}

fn points(shapes: &Shapes, heights: &[f64]) -> ArrayRef {
    let ordinates = shapes.iter().enumerate().flat_map(|(row, shape)| {
        let (x, y) = shape.coords().first().map_or((f64::NAN, f64::NAN), |at| at.x_y());
        [x, y].into_iter().chain(heights.get(row).copied())
    });
    vertices(ordinates.collect(), if heights.is_empty() { 2 } else { 3 })
}

fn nested(shapes: &Shapes, kind: Kind) -> ArrayRef {
    let mut ordinates = Vec::with_capacity(2 * (shapes.coords().len() + shapes.len()));
    let [mut of_paths, mut of_parts, mut of_shapes] = [(); 3].map(|()| OffsetBufferBuilder::<i64>::new(shapes.len()));
    for shape in shapes.iter() {
        of_shapes.push_length(shape.parts().len());
        for part in shape.parts() {
            of_parts.push_length(part.paths().len());
            for path in paths(part, Shells::Anticlockwise) {
                of_paths.push_length(path.len());
                path.for_each(|at| ordinates.extend([at.x, at.y]));
            }
        }
    }
    let levels = [(kind != Kind::Point, of_paths), (kind == Kind::Polygon, of_parts), (true, of_shapes)];
    levels.into_iter().filter(|level| level.0).fold(vertices(ordinates, 2), |items, (_, offsets)| {
        Arc::new(LargeListArray::new(item(&items), offsets.finish(), items, None))
    })
}

fn blobs(shapes: &Shapes) -> ArrayRef {
    let (mut blobs, mut blob) = (LargeBinaryBuilder::new(), Vec::new());
    for shape in shapes.iter() {
        blob.clear();
        wkb::push(&mut blob, shape, None, None);
        blobs.append_option((!shape.is_null()).then_some(&blob));
    }
    Arc::new(blobs.finish())
}
