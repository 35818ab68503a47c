//! Where a wireframe runs through itself. The ray rule gives an answer there too, but perhaps not the one meant.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::facets::Facets;
use crate::space::{Plane, Triangle, Vector, corners, cross, length, mean, minus, normal, plus, times};
use crate::tessellation::vector::ring_edges;

/// As a share of the wireframe's diagonal. Faces that are nearer than this only touch.
const CONTACT: f64 = 1e-7;

/// A place on each face that another one passes through, or lies on with nothing inside on either side.
pub(crate) fn crossings(solid: &Facets) -> Vec<Vector> {
    let (low, high) = solid.extent();
    let tolerance = CONTACT * length(minus(high, low));
    let faces: Vec<&Triangle> = solid.iter().collect();
    let mut places: Vec<Vector> = faces.into_par_iter().filter_map(|face| crossing(solid, face, tolerance)).collect();
    // Both faces of a pair find it.
    let mut met = FxHashSet::default();
    places.retain(|at| met.insert(at.map(|part| (part / (1e3 * tolerance)).round() as i64)));
    places
}

fn crossing(solid: &Facets, face: &Triangle, tolerance: f64) -> Option<Vector> {
    let origin = face[0];
    let own = face.map(|corner| minus(corner, origin));
    let plane = Plane::through([0.0; 3], normal(&own))?;
    let sides = ring_edges(&own).map(|[from, to]| Plane::through(from, cross(minus(to, from), plane.normal)));
    let sides: Vec<Plane> = sides.map(|side| Some(side?.moved_up(-tolerance))).collect::<Option<_>>()?;
    let (mut contact, mut spare) = (Vec::new(), Vec::new());
    solid.near(origin, corners(own.into_iter()), &[]).filter(|&other| !std::ptr::eq(other, face)).find_map(|other| {
        let other = other.map(|corner| minus(corner, origin));
        let (low, high) = plane.span(&other);
        let is_through = low < -tolerance && high > tolerance;
        contact.clear();
        if is_through {
            contact.extend(plane.section(&other)?);
        } else if low >= -tolerance && high <= tolerance {
            contact.extend(other);
        }
        sides.iter().for_each(|side| side.trim(&mut contact, &mut spare));
        let at = (!contact.is_empty()).then(|| mean(&contact))?;
        let is_inside = |step: f64| solid.is_odd_above(origin, plus(at, times(plane.normal, step * tolerance)));
        (is_through || !(is_inside(2.0) || is_inside(-2.0))).then(|| plus(origin, at))
    })
}
