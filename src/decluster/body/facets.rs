//! Triangles in a tree, to be found by box or along a vertical line.

use std::ops::ControlFlow;

use rstar::{AABB, Envelope, RTree, RTreeObject, SelectionFunction};

use crate::space::{Plane, Triangle, Vector, corners, dot, in_plan, minus, plus, times};
use crate::tessellation::vector::side;

struct Facet(Triangle);

impl RTreeObject for Facet {
    type Envelope = AABB<Vector>;

    fn envelope(&self) -> AABB<Vector> {
        let (low, high) = corners(self.0.iter().copied());
        AABB::from_bounds(low, high)
    }
}

pub(crate) struct Facets(RTree<Facet>);

/// Picks the boxes that reach below every plane. A long, slanting cell has a far larger box than that.
struct Reaching<'a> {
    extent: AABB<Vector>,
    origin: Vector,
    planes: &'a [Plane],
}

impl SelectionFunction<Facet> for Reaching<'_> {
    fn should_unpack_parent(&self, envelope: &AABB<Vector>) -> bool {
        self.extent.intersects(envelope) && {
            let half = times(minus(envelope.upper(), envelope.lower()), 0.5);
            let centre = plus(minus(envelope.lower(), self.origin), half);
            self.planes.iter().all(|plane| plane.height(centre) <= dot(plane.normal.map(f64::abs), half))
        }
    }

    fn should_unpack_leaf(&self, facet: &Facet) -> bool {
        self.extent.intersects(&facet.envelope())
    }
}

impl Facets {
    pub fn new(triangles: impl IntoIterator<Item = Triangle>) -> Self {
        Self(RTree::bulk_load(triangles.into_iter().map(Facet).collect()))
    }

    pub fn len(&self) -> usize {
        self.0.size()
    }

    /// The lowest and highest corner of the box round them all.
    pub fn extent(&self) -> (Vector, Vector) {
        let envelope = self.0.root().envelope();
        (envelope.lower(), envelope.upper())
    }

    /// The lines along which they cross the upright plane where this axis has this value.
    pub fn section(&self, axis: usize, at: f64) -> Vec<[Vector; 2]> {
        let crossing = |(from, to): (Vector, Vector)| {
            let along = (at - from[axis]) / (to[axis] - from[axis]);
            ((from[axis] < at) != (to[axis] < at)).then(|| plus(from, times(minus(to, from), along)))
        };
        let line = |&[a, b, c]: &Triangle| {
            let mut ends = [(a, b), (b, c), (c, a)].into_iter().filter_map(crossing);
            Some([ends.next()?, ends.next()?])
        };
        self.iter().filter_map(line).collect()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Triangle> {
        self.0.iter().map(|facet| &facet.0)
    }

    /// At least those that meet a box below all the planes. The box and the planes are relative to `origin`.
    pub(super) fn near<'a>(
        &'a self,
        origin: Vector,
        (low, high): (Vector, Vector),
        planes: &'a [Plane],
    ) -> impl Iterator<Item = &'a Triangle> {
        let extent = AABB::from_corners(plus(origin, low), plus(origin, high));
        self.0.locate_with_selection_function(Reaching { extent, origin, planes }).map(|facet| &facet.0)
    }

    /// Visits the height of each crossing of the vertical ray up from `at`. Both are relative to `origin`, near which
    /// they have more digits than map coordinates do.
    pub(super) fn cross_above(&self, origin: Vector, at: Vector, mut visit: impl FnMut(f64)) {
        // Rounded to map coordinates, a place on an edge may miss the box of the triangle that it is given to.
        let rounding = std::array::from_fn(|axis| 4.0 * f64::EPSILON * (origin[axis].abs() + at[axis].abs()));
        let [east, north, _] = plus(plus(origin, at), rounding);
        let ray = AABB::from_corners(minus(plus(origin, at), rounding), [east, north, f64::MAX]);
        _ = self.0.locate_in_envelope_intersecting_int(ray, |facet| {
            let height = height_over(facet.0.map(|corner| minus(corner, origin)), at);
            height.filter(|&height| height > at[2]).into_iter().for_each(&mut visit);
            ControlFlow::<()>::Continue(())
        });
    }

    /// Whether the ray up from a place, which is relative to `origin`, crosses them an odd number of times.
    pub(super) fn is_odd_above(&self, origin: Vector, at: Vector) -> bool {
        let mut is_odd = false;
        self.cross_above(origin, at, |_| is_odd = !is_odd);
        is_odd
    }
}

/// The triangle's height on the vertical through a place. Of two triangles that share an edge or a corner, the test is
/// exact and gives a place on it to just one.
fn height_over(triangle: Triangle, at: Vector) -> Option<f64> {
    let (at, [a, b, c]) = (in_plan(at), triangle.map(in_plan));
    let (mut is_inside, mut total, mut sum) = (false, 0.0, 0.0);
    for ((from, to), opposite) in [(b, c), (c, a), (a, b)].into_iter().zip(triangle) {
        let area = side(from, to, at);
        is_inside ^= (from.y > at.y) != (to.y > at.y) && area * (to.y - from.y) > 0.0;
        (total, sum) = (total + area.abs(), sum + area.abs() * opposite[2]);
    }
    is_inside.then(|| sum / total)
}
