//! The common part of an ore body, a domain in plan and a range of heights.

use std::fmt;
use std::ops::Range;

use geo_types::Rect;

use super::facets::Facets;
use super::fragments::Fragments;
use crate::space::{Plane, Vector, in_plan, length, minus, normal, plus, raised};
use crate::tessellation::Domain;

/// A sample this near a face, as a share of the size of its coordinates, is on it.
const CONTACT: f64 = 1e-12;

/// With none of the three, it is all of space.
#[derive(Default)]
pub(crate) struct Body {
    pub solid: Option<Facets>,
    pub top: Option<Facets>,
    pub bottom: Option<Facets>,
}

impl Body {
    /// Each set of triangles, and whether an odd number of them lie above a place in the body.
    fn limits(&self) -> impl Iterator<Item = (&Facets, bool)> {
        let all = [(&self.solid, true), (&self.top, true), (&self.bottom, false)];
        all.into_iter().filter_map(|(facets, is_odd)| Some((facets.as_ref()?, is_odd)))
    }

    pub fn is_everywhere(&self) -> bool {
        self.limits().next().is_none()
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.limits().map(|(facets, _)| facets.len()).sum()
    }

    /// Whether a sample is in it or on its surface.
    pub fn holds(&self, at: Vector) -> bool {
        let near = [CONTACT * length(at).max(1e3); 3];
        let extent = (minus([0.0; 3], near), near);
        let touches = |facets: &Facets| {
            let planes: Vec<Plane> = Plane::round(extent.0, extent.1).collect();
            let mut clipper = Clipper::new(&planes);
            facets.near(at, extent, &planes).for_each(|triangle| clipper.add(triangle, at));
            !clipper.kept.is_empty()
        };
        self.limits().all(|(facets, is_odd)| facets.is_odd_above(at, [0.0; 3]) == is_odd || touches(facets))
    }
}

impl fmt::Debug for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Body").field("triangles", &self.triangle_count()).finish()
    }
}

/// Places are given relative to an `origin`, near which they have more digits than map coordinates do.
pub(crate) struct Region<'a> {
    pub body: &'a Body,
    pub domain: &'a Domain,
    pub heights: Range<f64>,
}

impl Region<'_> {
    /// The lowest and highest corner of a box that holds it. None if it is plainly empty.
    pub fn extent(&self) -> Option<(Vector, Vector)> {
        let plan = self.domain.bounds();
        let (mut low, mut high) = (raised(plan.min(), self.heights.start), raised(plan.max(), self.heights.end));
        if let Some((least, most)) = self.body.solid.as_ref().map(Facets::extent) {
            (0..3).for_each(|axis| (low[axis], high[axis]) = (low[axis].max(least[axis]), high[axis].min(most[axis])));
        }
        (0..3).all(|axis| low[axis] < high[axis]).then_some((low, high))
    }

    pub(in crate::decluster) fn contains(&self, origin: Vector, at: Vector) -> bool {
        (self.heights.start - origin[2]..self.heights.end - origin[2]).contains(&at[2])
            && self.body.limits().all(|(facets, is_odd)| facets.is_odd_above(origin, at) == is_odd)
            && self.domain.contains(in_plan(plus(origin, at)))
    }

    /// How much of the vertical from `at` up to the height `top` lies in it. Both are within its heights.
    pub(super) fn thickness(&self, origin: Vector, at: Vector, top: f64) -> f64 {
        // One bit for each limit, which is set while the vertical is on its wrong side.
        let (mut outside, mut crossings) = (0_u8, Vec::new());
        for (index, (facets, is_odd)) in self.body.limits().enumerate() {
            outside ^= u8::from(is_odd) << index;
            facets.cross_above(origin, at, |height| match height < top {
                true => crossings.push((height, 1 << index)),
                false => outside ^= 1 << index,
            });
        }
        crossings.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut thickness, mut above) = (0.0, top);
        for (height, limit) in crossings.into_iter().chain([(at[2], 0)]) {
            thickness += if outside == 0 { above - height } else { 0.0 };
            (above, outside) = (height, outside ^ limit);
        }
        if thickness > 0.0 && self.domain.contains(in_plan(plus(origin, at))) { thickness } else { 0.0 }
    }

    /// All the faces that may bound it within a convex piece of space, which is given by its box and its planes.
    pub(in crate::decluster) fn faces_within(
        &self,
        origin: Vector,
        (low, high): (Vector, Vector),
        planes: &[Plane],
    ) -> Fragments {
        let mut clipper = Clipper::new(planes);
        for (facets, _) in self.body.limits() {
            facets.near(origin, (low, high), planes).for_each(|triangle| clipper.add(triangle, origin));
        }
        let (shift, plan) = (in_plan(origin), Rect::new(in_plan(low), in_plan(high)));
        self.domain.edges_near(Rect::new(plan.min() + shift, plan.max() + shift), |from, to| {
            let (from, to) = (from - shift, to - shift);
            let wall = [raised(from, low[2]), raised(to, low[2]), raised(to, high[2]), raised(from, high[2])];
            clipper.add(&wall, [0.0; 3]);
        });
        let levels = [self.heights.start, self.heights.end].map(|height| height - origin[2]);
        for z in levels.into_iter().filter(|z| (low[2]..high[2]).contains(z)) {
            let level = [[low[0], low[1], z], [high[0], low[1], z], [high[0], high[1], z], [low[0], high[1], z]];
            clipper.add(&level, [0.0; 3]);
        }
        clipper.kept
    }
}

/// Gathers the parts of faces that are below some planes.
struct Clipper<'a> {
    planes: &'a [Plane],
    kept: Fragments,
    polygon: Vec<Vector>,
    spare: Vec<Vector>,
}

impl<'a> Clipper<'a> {
    fn new(planes: &'a [Plane]) -> Self {
        Self { planes, kept: Fragments::default(), polygon: Vec::new(), spare: Vec::new() }
    }

    fn add(&mut self, face: &[Vector], origin: Vector) {
        self.polygon.clear();
        self.polygon.extend(face.iter().map(|&corner| minus(corner, origin)));
        if self.planes.iter().any(|plane| self.polygon.iter().all(|&corner| plane.height(corner) > 0.0)) {
            return;
        }
        self.planes.iter().for_each(|plane| plane.trim(&mut self.polygon, &mut self.spare));
        if let [first, _, _, ..] = self.polygon[..]
            && let Some(plane) = Plane::through(first, normal(face))
        {
            self.kept.push(plane, &self.polygon);
        }
    }
}
