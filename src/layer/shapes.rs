//! The geometry of many features in flat arrays.

use std::ops::Range;

use geo_types::{Coord, Geometry, LineString, MultiPolygon, Polygon, Rect};

/// What a part is. A feature may mix kinds, as a geometry collection does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One path of one coordinate.
    Point,
    /// One path.
    Line,
    /// A shell and then its holes. Rings do not repeat their first coordinate.
    /// Our own results have anticlockwise shells and clockwise holes; input may be wound any way.
    Polygon,
}

/// Features hold parts, parts hold paths, and paths hold coordinates. A feature without parts is null.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shapes {
    coords: Vec<Coord>,
    path_ends: Vec<usize>,
    part_ends: Vec<u32>,
    kinds: Vec<Kind>,
    shape_ends: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    store: &'a Shapes,
    index: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    store: &'a Shapes,
    index: usize,
}

fn span(ends: &[u32], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}

impl Shapes {
    /// One point per coordinate; NaN gives a null feature.
    pub fn from_points(points: impl IntoIterator<Item = Coord>) -> Self {
        let mut shapes = Self::default();
        for point in points {
            if !point.x.is_nan() && !point.y.is_nan() {
                shapes.add_part(Kind::Point, [[point]]);
            }
            shapes.end_shape();
        }
        shapes
    }

    /// With room for this many features of one path each, and this many coordinates in all.
    pub fn with_capacity(features: usize, coords: usize) -> Self {
        Self {
            coords: Vec::with_capacity(coords),
            path_ends: Vec::with_capacity(features),
            part_ends: Vec::with_capacity(features),
            kinds: Vec::with_capacity(features),
            shape_ends: Vec::with_capacity(features),
        }
    }

    pub fn concat(mut batches: Vec<Shapes>) -> Self {
        if batches.len() == 1 {
            return batches.remove(0);
        }
        let total = |count: fn(&Shapes) -> usize| batches.iter().map(count).sum();
        let mut all = Self::with_capacity(total(|batch| batch.path_ends.len()), total(|batch| batch.coords.len()));
        batches.into_iter().for_each(|batch| all.append(&batch));
        all
    }

    /// The given features, in the given order.
    pub fn take(&self, rows: &[usize]) -> Self {
        let mut taken = Self::default();
        rows.iter().for_each(|&row| taken.push(self.get(row)));
        taken
    }

    /// With these rising rows as null shapes.
    pub fn without(&self, rows: &[usize]) -> Self {
        let mut shapes = Self::default();
        for (row, shape) in self.iter().enumerate() {
            if rows.binary_search(&row).is_ok() { shapes.end_shape() } else { shapes.push(shape) }
        }
        shapes
    }

    pub fn len(&self) -> usize {
        self.shape_ends.len()
    }

    pub fn get(&self, index: usize) -> Shape<'_> {
        Shape { store: self, index }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Shape<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn coords(&self) -> &[Coord] {
        &self.coords
    }

    pub fn coords_mut(&mut self) -> &mut [Coord] {
        &mut self.coords
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.kinds.contains(&kind)
    }

    pub fn bounds(&self) -> Option<Rect> {
        bounds(self.coords.iter().copied())
    }

    /// Adds a part to the feature being built. A ring's closing coordinate, if given, is left off.
    pub fn add_part<P: IntoIterator<Item = Coord>>(&mut self, kind: Kind, paths: impl IntoIterator<Item = P>) {
        for path in paths {
            let start = self.coords.len();
            self.coords.extend(path);
            if kind == Kind::Polygon && self.coords.len() > start + 1 && self.coords.last() == self.coords.get(start) {
                self.coords.pop();
            }
            self.path_ends.push(self.coords.len());
        }
        self.part_ends.push(self.path_ends.len() as u32);
        self.kinds.push(kind);
    }

    /// Adds every part of a geometry to the feature being built.
    pub fn add_geometry(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Point(point) => self.add_part(Kind::Point, [[point.0]]),
            Geometry::MultiPoint(points) => points.iter().for_each(|point| self.add_part(Kind::Point, [[point.0]])),
            Geometry::Line(line) => self.add_part(Kind::Line, [[line.start, line.end]]),
            Geometry::LineString(line) => self.add_line(line),
            Geometry::MultiLineString(lines) => lines.iter().for_each(|line| self.add_line(line)),
            Geometry::Polygon(polygon) => self.add_polygon(polygon),
            Geometry::MultiPolygon(polygons) => polygons.iter().for_each(|polygon| self.add_polygon(polygon)),
            Geometry::Rect(rect) => self.add_polygon(&rect.to_polygon()),
            Geometry::Triangle(triangle) => self.add_polygon(&triangle.to_polygon()),
            Geometry::GeometryCollection(members) => members.iter().for_each(|member| self.add_geometry(member)),
        }
    }

    pub fn add_line(&mut self, line: &LineString) {
        if !line.0.is_empty() {
            self.add_part(Kind::Line, [line.coords().copied()]);
        }
    }

    pub fn add_polygon(&mut self, polygon: &Polygon) {
        if !polygon.exterior().0.is_empty() {
            let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
            self.add_part(Kind::Polygon, rings.map(|ring| ring.coords().copied()));
        }
    }

    /// Adds every part of another feature to the one being built.
    pub fn add_shape(&mut self, shape: Shape<'_>) {
        for part in shape.parts() {
            self.add_part(part.kind(), part.paths().map(|path| path.iter().copied()));
        }
    }

    /// Finishes the feature being built.
    pub fn end_shape(&mut self) {
        self.shape_ends.push(self.part_ends.len() as u32);
    }

    pub fn push(&mut self, shape: Shape<'_>) {
        self.add_shape(shape);
        self.end_shape();
    }

    pub fn append(&mut self, other: &Shapes) {
        let (coords, paths, parts) = (self.coords.len(), self.path_ends.len() as u32, self.part_ends.len() as u32);
        self.coords.extend(&other.coords);
        self.path_ends.extend(other.path_ends.iter().map(|end| end + coords));
        self.part_ends.extend(other.part_ends.iter().map(|end| end + paths));
        self.kinds.extend(&other.kinds);
        self.shape_ends.extend(other.shape_ends.iter().map(|end| end + parts));
    }

    fn path_start(&self, path: usize) -> usize {
        path.checked_sub(1).map_or(0, |before| self.path_ends[before])
    }
}

impl<'a> Shape<'a> {
    pub fn is_null(self) -> bool {
        self.parts().len() == 0
    }

    pub fn parts(self) -> impl ExactSizeIterator<Item = Part<'a>> + Clone {
        span(&self.store.shape_ends, self.index).map(move |index| Part { store: self.store, index })
    }

    pub fn paths(self) -> impl Iterator<Item = &'a [Coord]> + Clone {
        self.parts().flat_map(Part::paths)
    }

    /// All the feature's coordinates.
    pub fn coords(self) -> &'a [Coord] {
        let parts = span(&self.store.shape_ends, self.index);
        let first_path = |part: usize| part.checked_sub(1).map_or(0, |before| self.store.part_ends[before] as usize);
        &self.store.coords[self.store.path_start(first_path(parts.start))..self.store.path_start(first_path(parts.end))]
    }

    pub fn bounds(self) -> Option<Rect> {
        bounds(self.coords().iter().copied())
    }

    /// The polygon parts as geo-types.
    pub fn to_polygons(self) -> MultiPolygon {
        let polygon = |part: Part<'_>| {
            let mut rings = part.paths().map(|ring| LineString(ring.to_vec()));
            Polygon::new(rings.next().unwrap_or_else(LineString::empty), rings.collect())
        };
        self.parts().filter(|part| part.kind() == Kind::Polygon).map(polygon).collect()
    }
}

impl<'a> Part<'a> {
    pub fn kind(self) -> Kind {
        self.store.kinds[self.index]
    }

    pub fn paths(self) -> impl ExactSizeIterator<Item = &'a [Coord]> + Clone {
        let store = self.store;
        span(&store.part_ends, self.index).map(move |path| &store.coords[store.path_start(path)..store.path_ends[path]])
    }
}

/// The box round the finite coordinates, if there are any.
pub(crate) fn bounds(coords: impl IntoIterator<Item = Coord>) -> Option<Rect> {
    let mut coords = coords.into_iter().filter(|at| at.x.is_finite() && at.y.is_finite());
    let first = coords.next()?;
    let (low, high) = coords.fold((first, first), |(low, high), at| {
        (Coord { x: low.x.min(at.x), y: low.y.min(at.y) }, Coord { x: high.x.max(at.x), y: high.y.max(at.y) })
    });
    Some(Rect::new(low, high))
}
