//! A region's volume as a sum of vertical columns, with no polyhedra and no samples: the check on the cells.
//!
//! In plan, the thickness of the region changes slope only along *creases*: the edges of faces, and the lines where two
//! faces cross. The plan is cut along them all. Between them the thickness is linear, so a column's volume is its area
//! times the thickness at its centroid. Where faces are many the box is first halved, in height too, or the faces of a
//! steep wall would all overlap in plan.

use rayon::prelude::*;

use super::fragments::Fragments;
use super::region::Region;
use crate::decluster::Progress;
use crate::error::Result;
use crate::space::{Plane, Vector, length, mean, minus, normal, plus, times};
use crate::tessellation::vector::{ring_edges, sum};

/// The triangles of a tile on average, which bounds the memory and shares the work among threads.
const TILE_TRIANGLES: usize = 1024;
/// As a share of a tile's diagonal.
const TOLERANCE: f64 = 1e-12;

impl Region<'_> {
    pub fn volume(&self, progress: Progress<'_>) -> Result<f64> {
        let Some((origin, far)) = self.extent() else { return Ok(0.0) };
        let (size, side) = (minus(far, origin), (self.body.triangle_count() / TILE_TRIANGLES).isqrt() + 1);
        let tile = |index: usize| {
            let along = |axis: usize, step: usize| size[axis] * (step as f64 / side as f64);
            let low = [along(0, index % side), along(1, index / side), 0.0];
            let high = [along(0, index % side + 1), along(1, index / side + 1), size[2]];
            let faces = self.faces_within(origin, (low, high), &Plane::round(low, high).collect::<Vec<_>>());
            let tile = Tile { region: self, origin, tolerance: TOLERANCE * length(high) };
            let volume = tile.volume(low, high, faces);
            progress(1.0 / (side * side) as f64).map(|()| volume)
        };
        Ok(sum((0..side * side).into_par_iter().map(tile).collect::<Result<Vec<f64>>>()?))
    }
}

struct Tile<'a> {
    region: &'a Region<'a>,
    origin: Vector,
    tolerance: f64,
}

impl Tile<'_> {
    fn volume(&self, low: Vector, high: Vector, faces: Fragments) -> f64 {
        let Some((axis, middle)) = faces.halving() else { return self.columns(low, high, self.creases(&faces)) };
        let [below, above] = faces.split(Plane::across(axis, middle), self.tolerance);
        drop(faces);
        let (mut top_of_lower, mut bottom_of_upper) = (high, low);
        (top_of_lower[axis], bottom_of_upper[axis]) = (middle, middle);
        self.volume(low, top_of_lower, below) + self.volume(bottom_of_upper, high, above)
    }

    /// Each with the vertical plane that it lies in.
    fn creases(&self, faces: &Fragments) -> Fragments {
        let mut creases = Fragments::default();
        let mut add = |ends: [Vector; 2]| {
            let [east, north, _] = minus(ends[1], ends[0]);
            Plane::through(ends[0], [north, -east, 0.0]).into_iter().for_each(|plane| creases.push(plane, &ends));
        };
        for (index, (plane, polygon)) in faces.iter().enumerate() {
            ring_edges(polygon).for_each(&mut add);
            let crossing = faces.iter().take(index).filter(|&(other_plane, other)| {
                plane.parts(other, self.tolerance) && other_plane.parts(polygon, self.tolerance)
            });
            crossing.filter_map(|(_, other)| plane.section(other)).for_each(&mut add);
        }
        creases
    }

    fn columns(&self, low: Vector, high: Vector, creases: Fragments) -> f64 {
        let floor = vec![low, [high[0], low[1], low[2]], [high[0], high[1], low[2]], [low[0], high[1], low[2]]];
        let (mut pending, mut volume) = (vec![(floor, creases)], 0.0);
        while let Some((base, mut creases)) = pending.pop() {
            let cut = std::iter::from_fn(|| creases.pop()).find(|plane| plane.parts(&base, self.tolerance));
            let Some(cut) = cut else {
                volume += self.column(&base, high[2]);
                continue;
            };
            for (side, creases) in [cut, cut.flipped()].into_iter().zip(creases.split(cut, self.tolerance)) {
                let mut part = Vec::with_capacity(base.len() + 1);
                side.clip(&base, &mut part);
                pending.push((part, creases));
            }
        }
        volume
    }

    fn column(&self, base: &[Vector], top: f64) -> f64 {
        let (mut area, mut moment) = (0.0, [0.0; 3]);
        for triangle in base.windows(2).skip(1).map(|pair| [base[0], pair[0], pair[1]]) {
            let part = normal(&triangle)[2].abs() / 2.0;
            (area, moment) = (area + part, plus(moment, times(mean(&triangle), part)));
        }
        if area == 0.0 {
            return 0.0;
        }
        area * self.region.thickness(self.origin, [moment[0] / area, moment[1] / area, base[0][2]], top)
    }
}
