//! The way from the working plane to a grid's pixels, interpolated over a lattice of places that PROJ has transformed.
//!
//! A long record has millions of vertices to carry over for each band, and PROJ takes about 0.2 µs for each.

use geo_types::Coord;

use super::pixels::Rings;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::vector::{length, ring_edges};

/// In pixels. The lattice is refined until it is this good, or has the most steps.
const WANTED: f64 = 1e-3;
const MOST_STEPS: usize = 512;
/// In pixels. A lattice that is worse at its finest has a break in it.
const TOLERATED: f64 = 1.0;

pub(super) struct Warp {
    frame: Bounds,
    steps: usize,
    /// Row by row.
    lattice: Vec<Coord>,
}

impl Warp {
    /// None if part of the frame has no place among the pixels, or the frame is torn there.
    pub fn new(frame: Bounds, into_pixels: impl Fn(&mut [Coord])) -> Option<Self> {
        let places = |steps: usize| {
            let ordinates = move || (0..=steps).map(move |step| step as f64 / steps as f64);
            let place = move |x: f64, y: f64| frame.low + Coord { x: x * frame.size().x, y: y * frame.size().y };
            ordinates().flat_map(move |y| ordinates().map(move |x| place(x, y)))
        };
        let warp = |steps: usize| {
            let mut lattice: Vec<Coord> = places(steps).collect();
            into_pixels(&mut lattice);
            lattice.iter().all(|at| at.x.is_finite() && at.y.is_finite()).then_some(Self { frame, steps, lattice })
        };
        let mut coarse = warp(1)?;
        loop {
            let fine = warp(2 * coarse.steps)?;
            let errors = places(fine.steps).zip(&fine.lattice).map(|(place, &exact)| length(coarse.at(place) - exact));
            match errors.fold(0.0, f64::max) {
                error if error <= WANTED => return Some(coarse),
                error if fine.steps >= MOST_STEPS => return (error <= TOLERATED).then_some(fine),
                _ => coarse = fine,
            }
        }
    }

    fn in_steps(&self, offset: Coord) -> Coord {
        Coord { x: offset.x / self.frame.size().x, y: offset.y / self.frame.size().y } * self.steps as f64
    }

    fn at(&self, place: Coord) -> Coord {
        let Coord { x, y } = self.in_steps(place - self.frame.low);
        let [column, row] = [x, y].map(|it| (it as usize).min(self.steps - 1));
        let between = |from: Coord, to: Coord, share: f64| from + (to - from) * share;
        let [below, above] = [row, row + 1].map(|row| {
            let first = row * (self.steps + 1) + column;
            between(self.lattice[first], self.lattice[first + 1], x - column as f64)
        });
        between(below, above, y - row as f64)
    }

    /// An edge bends, so it gets a vertex for each step of the lattice.
    pub fn rings<'a>(&self, rings: impl IntoIterator<Item = &'a [Coord]>) -> Rings {
        let carry = |[from, to]: [Coord; 2]| {
            let Coord { x, y } = self.in_steps(to - from);
            let parts = (x.abs() + y.abs()) as usize + 1;
            (0..parts).map(move |part| self.at(from + (to - from) * (part as f64 / parts as f64)))
        };
        rings.into_iter().map(|ring| ring_edges(ring).flat_map(carry).collect()).collect()
    }

    /// The box round the whole frame, in pixels.
    pub fn extent(&self) -> Bounds {
        Bounds::around(self.lattice.iter().copied())
    }
}
