//! Parses GeoJSON features into geometry and columns.

use std::borrow::Cow;
use std::fmt;

use geo_types::Coord;
use geojson::{Geometry, GeometryValue, Position};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::formats::read::cells::{Cells, with_date_type};
use crate::formats::read::geometries::{Geometries, Vertex};
use crate::formats::read::limits;
use crate::formats::read::number::quoted;
use crate::layer::{Column, Table, Value, Values};

#[derive(Deserialize)]
struct Feature<'a, G> {
    #[serde(rename = "type", borrow)]
    kind: Option<Text<'a>>,
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    #[serde(borrow)]
    properties: Option<Properties<'a>>,
    geometry: Option<G>,
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// In the file's order, with values still as their text.
struct Properties<'a>(Vec<(Text<'a>, &'a RawValue)>);

impl<'de: 'a, 'a> Deserialize<'de> for Properties<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PropertiesVisitor)
    }
}

struct PropertiesVisitor;

impl<'de> Visitor<'de> for PropertiesVisitor {
    type Value = Properties<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Properties)
    }

    /// PHP and R write an empty object as `[]`.
    fn visit_seq<A: SeqAccess<'de>>(self, _: A) -> Result<Self::Value, A::Error> {
        Ok(Properties(Vec::new()))
    }
}

/// Consecutive features.
#[derive(Default)]
pub(super) struct Features {
    pub geometries: Geometries,
    /// A column reaches only as far as its last cell.
    columns: Vec<(String, Cells)>,
    column_of: FxHashMap<String, usize>,
    ids: Cells,
    bytes: u64,
}

impl Features {
    pub fn add(&mut self, text: &str) -> Result<()> {
        self.bytes += text.len() as u64;
        match serde_json::from_str::<Feature<'_, Geometry>>(text) {
            Ok(feature) if feature.is_feature() => self.add_feature(feature),
            _ => self.add_unusual(&without_non_finite(text)),
        }
    }

    /// A bare geometry, an empty one, or a fault.
    fn add_unusual(&mut self, text: &str) -> Result<()> {
        let feature: Feature<'_, &RawValue> = serde_json::from_str(text).map_err(invalid)?;
        let geometry = if feature.is_feature() { feature.geometry.map(RawValue::get) } else { Some(text) };
        let geometry = geometry.map(lenient_geometry).transpose()?.flatten();
        self.add_feature(Feature { kind: feature.kind, id: feature.id, properties: feature.properties, geometry })
    }

    fn add_feature(&mut self, feature: Feature<'_, Geometry>) -> Result<()> {
        let row = self.geometries.len();
        for (place, (Text(name), value)) in feature.properties.iter().flat_map(|it| &it.0).enumerate() {
            let index = self.column(name, place, row)?;
            let cells = &mut self.columns[index].1;
            if cells.len() > row {
                return Err(Error::input(format!("it has the property {} twice", quoted(name))));
            }
            cells.pad_to(row);
            push(cells, value.get())?;
        }
        if let Some(id) = feature.id {
            self.ids.pad_to(row);
            push(&mut self.ids, id.get())?;
        }
        feature.geometry.iter().try_for_each(|geometry| add_geometry(geometry, &mut self.geometries))?;
        self.geometries.end_feature();
        Ok(())
    }

    /// Properties nearly always come in the same order, which `guess` exploits.
    fn column(&mut self, name: &str, guess: usize, rows: usize) -> Result<usize> {
        if self.columns.get(guess).is_some_and(|(known, _)| known == name) {
            return Ok(guess);
        }
        if !self.column_of.contains_key(name) {
            self.column_of.insert(name.to_owned(), self.columns.len());
            self.columns.push((name.to_owned(), Cells::default()));
        }
        limits::check_table(rows, self.columns.len(), self.bytes)?;
        Ok(self.column_of[name])
    }

    pub fn append(&mut self, other: Self) -> Result<()> {
        let rows = self.geometries.len();
        self.bytes += other.bytes;
        for (place, (name, cells)) in other.columns.iter().enumerate() {
            let index = self.column(name, place, rows)?;
            self.columns[index].1.pad_to(rows);
            self.columns[index].1.append(cells);
        }
        if other.ids.len() > 0 {
            self.ids.pad_to(rows);
            self.ids.append(&other.ids);
        }
        self.geometries.append(other.geometries);
        limits::check_table(self.geometries.len(), self.columns.len(), self.bytes)
    }

    /// The features' own ids become the first column, unless a property has that name.
    pub fn finish(mut self) -> (Geometries, Table) {
        if self.ids.len() > 0 && !self.columns.iter().any(|(name, _)| name.eq_ignore_ascii_case("id")) {
            self.columns.insert(0, ("id".into(), self.ids));
        }
        let column = |(name, mut cells): (String, Cells)| {
            cells.pad_to(self.geometries.len());
            match cells.finish() {
                Values::Text(texts) => Column::new(name, with_date_type(texts)),
                values => Column::new(name, values),
            }
        };
        let table = Table::new(self.columns.into_iter().map(column).collect());
        (self.geometries, table)
    }
}

impl<G> Feature<'_, G> {
    fn is_feature(&self) -> bool {
        self.kind.as_ref().map_or(self.geometry.is_some(), |kind| kind.0.eq_ignore_ascii_case("feature"))
    }
}

fn invalid(cause: serde_json::Error) -> Error {
    // The parser counts lines from the start of the feature, which would mislead.
    let cause = cause.to_string();
    Error::input(format!(
        "it is not valid GeoJSON: {}",
        cause.rsplit_once(" at line ").map_or(&*cause, |(what, _)| what)
    ))
}

/// `None` for a geometry without a single number, such as `{}` or a point at `[]` or `[null, null]`.
fn lenient_geometry(text: &str) -> Result<Option<Geometry>> {
    serde_json::from_str(text).map(Some).or_else(|cause| {
        let geometry: serde_json::Map<_, _> = serde_json::from_str(text).map_err(invalid)?;
        let is_blank = |coordinates: &serde_json::Value| !coordinates.to_string().contains(char::is_numeric);
        let is_empty = geometry.is_empty() || geometry.get("coordinates").is_some_and(is_blank);
        if is_empty { Ok(None) } else { Err(invalid(cause)) }
    })
}

/// Python writes `NaN` and `Infinity`, which JSON does not have; they become null.
fn without_non_finite(text: &str) -> String {
    let (mut clean, mut rest) = (String::with_capacity(text.len()), text);
    let (mut in_string, mut is_escaped) = (false, false);
    while let Some(letter) = rest.chars().next() {
        let word = ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| !in_string && rest.starts_with(word));
        in_string ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        let taken;
        (taken, rest) = rest.split_at(word.map_or(letter.len_utf8(), str::len));
        clean.push_str(word.map_or(taken, |_| "null"));
    }
    clean
}

fn push(cells: &mut Cells, json: &str) -> Result<()> {
    match json.as_bytes().first() {
        Some(b'"') => cells.push(Value::Text(&serde_json::from_str::<Text<'_>>(json).map_err(invalid)?.0)),
        Some(b'{' | b'[') => {
            cells.push_json(&serde_json::from_str::<serde_json::Value>(json).map_err(invalid)?.to_string())
        }
        Some(b't' | b'f') => cells.push(Value::Boolean(json == "true")),
        _ => cells.push(match json.parse() {
            Ok(whole) => Value::Integer(whole),
            Err(_) => fast_float2::parse(json).map_or(Value::Null, Value::Real),
        }),
    }
    Ok(())
}

fn vertex(position: &Position) -> Result<Vertex> {
    match *position.as_slice() {
        [x, y, ref more @ ..] => Ok(Vertex { at: Coord { x, y }, z: more.first().copied().unwrap_or(f64::NAN) }),
        _ => Err(Error::input("a position has fewer than two numbers")),
    }
}

fn add_geometry(geometry: &Geometry, to: &mut Geometries) -> Result<()> {
    let path = |positions: &Vec<Position>| positions.iter().map(|it| Ok(vertex(it)?.at)).collect::<Result<Vec<_>>>();
    let rings = |rings: &Vec<Vec<Position>>| rings.iter().map(path).collect::<Result<Vec<_>>>();
    let mut add_point = |it: &Position| if it.is_empty() { Ok(()) } else { vertex(it).map(|it| to.add_point(it)) };
    match &geometry.value {
        GeometryValue::Point { coordinates } => add_point(coordinates),
        GeometryValue::MultiPoint { coordinates } => coordinates.iter().try_for_each(add_point),
        GeometryValue::LineString { coordinates } => to.add_line(path(coordinates)?),
        GeometryValue::MultiLineString { coordinates } => coordinates.iter().try_for_each(|it| to.add_line(path(it)?)),
        GeometryValue::Polygon { coordinates } => to.add_polygon(rings(coordinates)?),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().try_for_each(|it| to.add_polygon(rings(it)?)),
        GeometryValue::GeometryCollection { geometries } => geometries.iter().try_for_each(|it| add_geometry(it, to)),
    }
}
