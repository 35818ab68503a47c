//! Data frames as they cross to and from Python.

use arrow_array::{Array, Int64Array, RecordBatch};
use arrow_data::ArrayData;
use arrow_pyarrow::PyArrowType;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::error::Result;
use crate::formats::read::from_arrow;
use crate::formats::write::{column_to_arrow, geometry_to_arrow};
use crate::jobs::Input;
use crate::layer::{Column, Layer, Table, Values};

#[derive(FromPyObject)]
pub(super) struct Frame {
    /// Its keyword, by which messages call it.
    name: String,
    columns: PyArrowType<RecordBatch>,
    geometry: Option<PyArrowType<RecordBatch>>,
    crs: Option<String>,
    is_samples: bool,
}

impl Frame {
    pub fn into_layer(self) -> Result<Layer> {
        let mut layer = from_arrow(&self.name, &self.columns.0, self.geometry.as_ref().map(|it| &it.0), self.crs)?;
        layer.table.origin.is_traced = self.is_samples;
        Ok(layer)
    }
}

type Cells = PyArrowType<ArrayData>;

#[derive(IntoPyObject)]
pub(super) struct ResultFrame {
    columns: Vec<ResultColumn>,
    /// The caller's row for each of these, from 0.
    rows: Option<Cells>,
    geometry: Option<(&'static str, Cells)>,
    crs: Option<String>,
}

#[derive(IntoPyObject)]
struct ResultColumn {
    name: String,
    /// The caller's column that this repeats. Python takes the cells from that, so that they keep their type.
    source: Option<usize>,
    cells: Option<Cells>,
    is_time: bool,
}

impl ResultFrame {
    pub fn of(layer: &Layer, samples: &Input, has_geometry: bool) -> Self {
        let rows = layer.table.origin.traced_rows.as_deref();
        let given = if let Input::Layer(given) = samples { Some(&given.table) } else { None };
        let column = |column: &Column| {
            let source = given.zip(rows).and_then(|(given, rows)| source_of(column, given, rows));
            ResultColumn {
                name: column.name.clone(),
                source,
                cells: source.is_none().then(|| column_to_arrow(&column.values).to_data().into()),
                is_time: matches!(column.values, Values::Date(_) | Values::DateTime(_)),
            }
        };
        let (columns, geometry) = rayon::join(
            || layer.table.columns.par_iter().map(column).collect(),
            || has_geometry.then(|| geometry_to_arrow(layer)),
        );
        Self {
            columns,
            rows: rows.map(|rows| Int64Array::from_iter_values(rows.iter().map(|&it| it as i64)).into_data().into()),
            geometry: geometry.map(|(encoding, array)| (encoding, array.to_data().into())),
            crs: layer.crs().map(String::from),
        }
    }
}

/// The cells are compared, as a job may have changed some, such as the values of merged samples.
fn source_of(column: &Column, given: &Table, rows: &[usize]) -> Option<usize> {
    let names = std::iter::successors(Some(column.name.as_str()), |name| name.strip_prefix("src_"));
    let unnumbered = column.name.rsplit_once('_').filter(|it| it.1.parse::<usize>().is_ok()).map(|it| it.0);
    let mut sources =
        names.chain(unnumbered).flat_map(|name| given.columns.iter().enumerate().filter(move |it| it.1.name == name));
    let is_same = |own: &Column| rows.iter().enumerate().all(|(at, &row)| own.values.get(row) == column.values.get(at));
    sources.find(|source| is_same(source.1)).map(|source| source.0)
}
