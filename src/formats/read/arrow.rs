//! Arrow's columns as a layer. The caller has already cast each to the widest type of its kind.

use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Float32Type, Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef, RecordBatch, make_array};
use arrow_schema::{DataType, TimeUnit};
use geo_types::Coord;
use rayon::prelude::*;

use super::clock::{Clock, Zone};
use super::geometries::{Geometries, Vertex};
use super::number::as_typed;
use super::wkb::add_wkb;
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::layer::{Column, Layer, Table, Values};

/// `geometry` has one column of WKB, or the x, y and z of points.
pub(crate) fn from_arrow(
    name: &str,
    columns: &RecordBatch,
    geometry: Option<&RecordBatch>,
    crs: Option<String>,
) -> Result<Layer> {
    let mut empty = Layer::new(name);
    if let Some(crs) = crs {
        empty = empty.with_crs(crs);
    }
    let column = |(index, array): (usize, &ArrayRef)| {
        let heading = columns.schema_ref().field(index).name();
        let values = values(array).map_err(|error| error.at(empty.table.origin.of_columns(&[heading])))?;
        Ok(Column::new(heading, values))
    };
    let columns: Vec<Result<Column>> = columns.columns().par_iter().enumerate().map(column).collect();
    let table = Table { columns: columns.into_iter().collect::<Result<_>>()?, origin: empty.table.origin };
    let geometries = geometry.map(|batch| geometries(batch, &table)).transpose()?.unwrap_or_default();
    // Shapely has neither open rings nor arcs, so there is nothing to find.
    Ok(geometries.into_layer(table, empty.crs, name, &mut Findings::default()))
}

fn geometries(batch: &RecordBatch, table: &Table) -> Result<Geometries> {
    let mut all = Geometries::default();
    let axes: Vec<_> = batch.columns().iter().filter_map(|axis| axis.as_primitive_opt::<Float64Type>()).collect();
    if let [x, y, z] = axes[..] {
        for row in 0..batch.num_rows() {
            all.add_point(Vertex { at: Coord { x: x.value(row), y: y.value(row) }, z: z.value(row) });
            all.end_feature();
        }
        return Ok(all);
    }
    let blobs = batch.columns().first().and_then(|column| column.as_binary_opt::<i64>());
    for (row, wkb) in blobs.ok_or_else(|| Error::internal("the geometry is not WKB"))?.iter().enumerate() {
        wkb.map_or(Ok(()), |wkb| add_wkb(wkb, &mut all)).map_err(|error| error.at(table.row_place(row)))?;
        all.end_feature();
    }
    Ok(all)
}

fn values(array: &ArrayRef) -> Result<Values> {
    Ok(match array.data_type() {
        DataType::Boolean => Values::Boolean(array.as_boolean().iter().collect()),
        DataType::Int64 => Values::Integer(array.as_primitive::<Int64Type>().iter().collect()),
        DataType::Float32 => {
            Values::Real(array.as_primitive::<Float32Type>().iter().map(|it| it.map_or(f64::NAN, as_typed)).collect())
        }
        DataType::Float64 => {
            Values::Real(array.as_primitive::<Float64Type>().iter().map(|it| it.unwrap_or(f64::NAN)).collect())
        }
        DataType::LargeUtf8 => Values::Text(array.as_string::<i64>().iter().collect()),
        DataType::LargeBinary => Values::Binary(array.as_binary::<i64>().iter().map(|it| it.map(Vec::from)).collect()),
        DataType::Date32 => {
            let days = array.as_primitive::<Date32Type>().iter().map(|day| day.map(i64::from));
            times(days, Clock::Date)?
        }
        DataType::Timestamp(unit, zone) => {
            let rate = match unit {
                TimeUnit::Second => 1,
                TimeUnit::Millisecond => 1000,
                TimeUnit::Microsecond => 1_000_000,
                TimeUnit::Nanosecond => 1_000_000_000,
            };
            let known = |name: &str| {
                let unknown = || Error::input(format!("the time zone {name:?} is not known"));
                Zone::parse(name).ok_or_else(|| unknown().advice("convert it to one such as Europe/Berlin"))
            };
            let zone = zone.as_deref().map(known).transpose()?;
            let ticks = array.to_data().into_builder().data_type(DataType::Int64).build();
            let ticks = make_array(ticks.map_err(|cause| Error::internal(cause.to_string()))?);
            let clock = if zone.is_some() { Clock::Instant(rate, zone) } else { Clock::Local(rate) };
            times(ticks.as_primitive::<Int64Type>().iter(), clock)?
        }
        other => return Err(Error::internal(format!("it has the type {other}"))),
    })
}

fn times(ticks: impl Iterator<Item = Option<i64>>, clock: Clock) -> Result<Values> {
    let text = |ticks| clock.text(ticks).ok_or_else(|| Error::input("it has a time outside the years 0 to 9999"));
    let texts = ticks.map(|ticks| ticks.map(text).transpose()).collect::<Result<_>>()?;
    Ok(if matches!(clock, Clock::Date) { Values::Date(texts) } else { Values::DateTime(texts) })
}
