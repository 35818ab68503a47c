//! Loose faces gathered into a wireframe, whatever their format.

use geo::TriangulateEarcut;
use geo_types::Polygon;
use rustc_hash::FxHashMap;

use super::choice::Offer;
use super::limits;
use super::mixed::EVERY_LAYER;
use super::options::Request;
use crate::error::{Error, Result};
use crate::finding::setting;
use crate::layer::Wireframe;
use crate::space::{Vector, dot, minus, normal};

/// No map or mine grid comes near it.
const LARGEST_COORDINATE: f64 = 1e12;

#[derive(Default)]
pub(super) struct Faces {
    pub wireframe: Wireframe,
    /// Whether the file holds coordinates to about seven digits.
    pub is_single_precision: bool,
    numbers: FxHashMap<[u64; 3], u32>,
}

impl Faces {
    fn number(&mut self, vertex: Vector) -> Result<u32> {
        if !vertex.iter().all(|part| part.abs() < LARGEST_COORDINATE) {
            let [x, y, z] = vertex;
            return Err(Error::input(format!("a vertex is at ({x:e}, {y:e}, {z:e})")).advice("export it again"));
        }
        let vertices = &mut self.wireframe.vertices;
        // Adding zero makes the two zeros one.
        Ok(*self.numbers.entry(vertex.map(|part| (part + 0.0).to_bits())).or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() as u32 - 1
        }))
    }

    /// Vertices that belong to no face. A surface has about two triangles for each.
    pub fn add_points(&mut self, points: &[Vector]) -> Result<()> {
        points.iter().try_for_each(|&point| self.number(point).map(drop))?;
        limits::check_triangles(2 * self.wireframe.vertices.len())
    }

    /// A face of any number of corners, which may repeat.
    pub fn add(&mut self, corners: &[Vector]) -> Result<()> {
        let numbers: Vec<u32> = corners.iter().map(|&corner| self.number(corner)).collect::<Result<_>>()?;
        let triangles = triangulate(corners).into_iter().map(|triangle| triangle.map(|corner| numbers[corner]));
        self.wireframe.triangles.extend(triangles.filter(|&[a, b, c]| a != b && b != c && c != a));
        limits::check_triangles(self.wireframe.triangles.len())
    }
}

/// A fan from the first corner, as other programs draw a warped face, unless the face is so concave that it would fold.
fn triangulate(face: &[Vector]) -> Vec<[usize; 3]> {
    let (fan, facing): (Vec<_>, _) = ((2..face.len()).map(|last| [0, last - 1, last]).collect(), normal(face));
    if fan.iter().all(|triangle| dot(normal(&triangle.map(|corner| face[corner])), facing) >= 0.0) {
        return fan;
    }
    let steepest = (0..3).max_by(|&a, &b| facing[a].abs().total_cmp(&facing[b].abs())).unwrap_or(2);
    let flat = face.iter().map(|&at| minus(at, face[0])).map(|at| (at[(steepest + 1) % 3], at[(steepest + 2) % 3]));
    let ears = Polygon::new(flat.collect(), Vec::new()).earcut_triangulation().triangle_indices;
    // Ear clipping passes over corners that are in line, which would leave a crack beside them.
    if ears.len() != 3 * fan.len() {
        return fan;
    }
    ears.as_chunks::<3>().0.iter().map(|ear| ear.map(|corner| corner % face.len())).collect()
}

pub(super) fn offers(names: &[&str]) -> Vec<Offer> {
    names.iter().map(|&name| Offer { name: name.into(), ..Offer::default() }).collect()
}

/// Which of a file's layers or objects is meant, or `None` for all of them.
pub(super) fn choose_part(names: &[&str], request: &Request<'_>, noun: &str) -> Result<Option<usize>> {
    if request.layer == Some(EVERY_LAYER) {
        return Ok(None);
    }
    request.choose(&offers(names), noun).map(Some).map_err(|error| match request.layer.is_none() && !names.is_empty() {
        true => error.advice(format!("choose one with {}, or all as \"*\"", setting(request.layer_setting()))),
        false => error,
    })
}
