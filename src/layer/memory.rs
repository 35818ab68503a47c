//! Making and reading a layer in memory, for programs that use the jobs.

use geo_types::{Geometry, GeometryCollection, LineString, MultiLineString, MultiPoint, Point};

use super::{Column, DeclaredCrs, Kind, Layer, Part, Shapes, Value, Values};

impl Layer {
    /// A layer with nothing in it. Messages call it by this name.
    pub fn new(name: impl Into<String>) -> Self {
        let mut layer = Self::default();
        (layer.table.origin.file, layer.table.origin.is_in_memory) = (name.into(), true);
        layer
    }

    /// Sets the geometry of each row. Without any, positions are looked for in the columns, as in a CSV file.
    #[must_use]
    pub fn with_geometry(mut self, geometry: impl IntoIterator<Item = impl Into<Geometry>>) -> Self {
        (self.shapes, self.heights) = (Shapes::default(), Vec::new());
        for each in geometry {
            match each.into() {
                Geometry::Point(point) if point.x().is_nan() || point.y().is_nan() => {}
                other => self.shapes.add_geometry(&other),
            }
            self.shapes.end_shape();
        }
        self
    }

    /// Adds a column of numbers, with NaN for an empty cell.
    #[must_use]
    pub fn with_numbers(mut self, name: &str, cells: impl IntoIterator<Item = f64>) -> Self {
        self.table.columns.push(Column::reals(name, cells));
        self
    }

    /// Adds a column of text.
    #[must_use]
    pub fn with_texts(mut self, name: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.table.columns.push(Column::texts(name, cells));
        self
    }

    /// Sets the coordinate system: a code such as `EPSG:28351`, WKT or a PROJ string.
    #[must_use]
    pub fn with_crs(self, definition: impl Into<String>) -> Self {
        Self { crs: DeclaredCrs::Definition(definition.into()), ..self }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.shapes.len().max(self.table.rows())
    }

    /// The coordinate system's definition, if it has one.
    pub fn crs(&self) -> Option<&str> {
        if let DeclaredCrs::Definition(definition) = &self.crs { Some(definition) } else { None }
    }

    /// The names of the columns.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.table.columns.iter().map(|column| column.name.as_str())
    }

    /// A column of numbers, with NaN for an empty cell. None if there is no such column, or it holds something else.
    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        match &self.table.columns[self.table.find(name)?].values {
            Values::Real(cells) => Some(cells.clone()),
            Values::Integer(cells) => Some(cells.iter().map(|cell| cell.map_or(f64::NAN, |it| it as f64)).collect()),
            _ => None,
        }
    }

    /// Any column as text, with None for an empty cell.
    pub fn texts(&self, name: &str) -> Option<Vec<Option<String>>> {
        let values = &self.table.columns[self.table.find(name)?].values;
        let text = |cell: Value<'_>| (cell != Value::Null).then(|| cell.to_string());
        Some((0..values.len()).map(|row| text(values.get(row))).collect())
    }

    /// A row's geometry, if it has any. Polygons always come as a `MultiPolygon`, and lines as a `MultiLineString`.
    pub fn geometry(&self, row: usize) -> Option<Geometry> {
        let shape = (row < self.shapes.len()).then(|| self.shapes.get(row))?;
        let paths = |kind| shape.parts().filter(move |part| part.kind() == kind).flat_map(Part::paths);
        let points: MultiPoint = paths(Kind::Point).flatten().map(|&at| Point(at)).collect();
        let lines: MultiLineString = paths(Kind::Line).map(|path| LineString(path.to_vec())).collect();
        let polygons = shape.to_polygons();
        let kinds = [
            (points.0.len(), if points.0.len() == 1 { points.0[0].into() } else { points.into() }),
            (lines.0.len(), lines.into()),
            (polygons.0.len(), polygons.into()),
        ];
        let mut all: Vec<Geometry> = kinds.into_iter().filter(|kind| kind.0 > 0).map(|kind| kind.1).collect();
        if all.len() > 1 { Some(Geometry::GeometryCollection(GeometryCollection(all))) } else { all.pop() }
    }
}
