//! A convex polygon's part of a domain: its area and centroid, or the boundary that is near enough to shape it.
//!
//! Each ring is halved again and again into chains. A chain wholly beyond one side of the polygon can be swapped for
//! its chord without changing what lies inside. So can a chain wholly inside, once the area between the two is added.
//! Only the few edges near the polygon's outline are left to clip.
//!
//! ```text
//!      chain  /\/\_/\
//!            /- - - - \    its chord
//!     ------/----------\------  a side of the polygon
//!          /   inside   \
//! ```

use std::ops::AddAssign;

use geo_types::{Coord, Rect};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree, RTreeObject, SelectionFunction};

use super::Domain;
use crate::layer::bounds;

/// Chains of this many edges or fewer are not halved.
const LEAF_EDGES: usize = 4;
/// Relative to its coordinates. A vertex comes from a few operations, and is then moved to our origin.
const VERTEX_ERROR: f64 = 8.0 * f64::EPSILON;
/// In units of the rounding error. The direction of a side this long is good to 1e-4.
const SHORTEST_SIDE: f64 = 1e4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Moments {
    pub area: f64,
    /// Meaningless where the area is zero.
    pub centroid: Coord,
}

/// A domain prepared for many questions about convex polygons.
pub(crate) struct Overlap {
    /// Every ring, closed, relative to `origin`.
    vertices: Vec<Coord>,
    chains: Vec<Chain>,
    /// The chain that is the whole of each ring.
    rings: RTree<Ring>,
    origin: Coord,
    half_size: Coord,
}

type Ring = GeomWithData<Rectangle<[f64; 2]>, usize>;

/// Picks the rings whose boxes reach into every half-plane. A long, slanting cell has a far larger box than that.
struct Reaching<'a>(&'a [HalfPlane]);

impl SelectionFunction<Ring> for Reaching<'_> {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        let centre = Coord::from(envelope.center());
        self.0.iter().all(|side| side.depth(centre) >= -side.spread(Coord::from(envelope.upper()) - centre))
    }

    fn should_unpack_leaf(&self, ring: &Ring) -> bool {
        self.should_unpack_parent(&ring.envelope())
    }
}

struct Chain {
    first: usize,
    last: usize,
    centre: Coord,
    half_size: Coord,
    /// What the chain and its chord enclose.
    enclosed: Sums,
    halves: Option<(usize, usize)>,
}

/// Twice a signed area, and six times its first moment.
#[derive(Clone, Copy, Default)]
struct Sums {
    area: f64,
    moment: Coord,
}

/// The half-plane to the left of a directed line.
#[derive(Clone, Copy)]
pub(crate) struct HalfPlane {
    pub through: Coord,
    pub along: Coord,
}

impl Overlap {
    pub fn new(domain: &Domain) -> Self {
        let extent = domain.bounds();
        let origin = extent.center();
        let half_size = extent.max() - origin;
        let mut overlap = Self { vertices: Vec::new(), chains: Vec::new(), rings: RTree::new(), origin, half_size };
        let mut rings = Vec::new();
        for ring in domain.rings() {
            let first = overlap.vertices.len();
            overlap.vertices.extend(ring.iter().chain(ring.first()).map(|&at| at - origin));
            let whole = overlap.add_chain(first, first + ring.len());
            let Chain { centre, half_size, .. } = overlap.chains[whole];
            let (low, high) = (centre - half_size, centre + half_size);
            rings.push(GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), whole));
        }
        overlap.rings = RTree::bulk_load(rings);
        overlap
    }

    fn add_chain(&mut self, first: usize, last: usize) -> usize {
        let middle = first.midpoint(last);
        let halves = (last - first > LEAF_EDGES).then(|| (self.add_chain(first, middle), self.add_chain(middle, last)));
        let path = &self.vertices[first..=last];
        let (enclosed, extent) = match halves {
            None => (Sums::of(path), bounds(path.iter().copied())),
            Some((left, right)) => {
                let halves = [&self.chains[left], &self.chains[right]];
                let mut enclosed = Sums::of(&[path[0], path[middle - first], path[last - first]]);
                halves.iter().for_each(|half| enclosed += half.enclosed);
                let corners =
                    halves.iter().flat_map(|half| [half.centre - half.half_size, half.centre + half.half_size]);
                (enclosed, bounds(corners))
            }
        };
        let extent = extent.unwrap_or_else(|| Rect::new(path[0], path[0]));
        let centre = extent.center();
        self.chains.push(Chain { first, last, centre, half_size: extent.max() - centre, enclosed, halves });
        self.chains.len() - 1
    }

    /// The part of the domain inside a convex, anticlockwise polygon. An area within rounding error of zero is zero.
    pub fn moments(&self, convex: &[Coord]) -> Moments {
        let convex: Vec<Coord> = convex.iter().map(|&at| at - self.origin).collect();
        let Some(extent) = bounds(convex.iter().copied()) else { return Moments::default() };
        let rounding = self.rounding(extent);
        let mut sides = sides_of(&convex, extent, rounding);
        if sides.len() < 3 {
            return Moments::default();
        }
        let mut sums = Sums::default();
        let (mut outline, mut spare) = (Vec::with_capacity(64), Vec::with_capacity(64));
        let envelope = AABB::from_corners(extent.min().into(), extent.max().into());
        for ring in self.rings.locate_in_envelope_intersecting(envelope) {
            outline.clear();
            self.simplify(ring.data, &mut sides, 0, &mut outline, &mut |chain, outline| {
                sums += chain.enclosed;
                outline.push(self.vertices[chain.first]);
            });
            sides.iter().for_each(|side| side.clip(&mut outline, &mut spare));
            sums += Sums::of(&outline);
        }
        let reach = extent.width().min(2.0 * self.half_size.x) + extent.height().min(2.0 * self.half_size.y);
        if sums.area <= rounding * reach {
            return Moments::default();
        }
        Moments { area: sums.area / 2.0, centroid: self.origin + sums.moment / (3.0 * sums.area) }
    }

    /// The outline of what [`Overlap::moments`] measures. The rings may run to and fro along the polygon's sides.
    pub fn clipped(&self, convex: &[Coord]) -> Vec<Vec<Coord>> {
        let Some(extent) = bounds(convex.iter().copied()) else { return Vec::new() };
        let near_origin = Rect::new(extent.min() - self.origin, extent.max() - self.origin);
        let sides = sides_of(convex, extent, self.rounding(near_origin));
        let (mut rings, mut spare) = (self.nearby(extent, sides.iter().copied()), Vec::with_capacity(64));
        rings.iter_mut().for_each(|ring| sides.iter().for_each(|side| side.clip(ring, &mut spare)));
        rings
    }

    /// Rings that are the domain's own within the rectangle and all the half-planes, and are cut short elsewhere.
    /// They may overlap themselves out there, and along the rectangle's sides.
    pub fn nearby(&self, extent: Rect, sides: impl Iterator<Item = HalfPlane>) -> Vec<Vec<Coord>> {
        let extent = Rect::new(extent.min() - self.origin, extent.max() - self.origin);
        let moved = sides.map(|side| HalfPlane { through: side.through - self.origin, ..side });
        let mut sides: Vec<HalfPlane> = HalfPlane::round(extent).chain(moved).collect();
        let rings: Vec<usize> =
            self.rings.locate_with_selection_function(Reaching(&sides)).map(|ring| ring.data).collect();
        let mut spare = Vec::with_capacity(64);
        let shortened = |ring: usize| {
            let mut outline = Vec::with_capacity(64);
            self.simplify(ring, &mut sides, 0, &mut outline, &mut |chain, outline| {
                outline.extend(&self.vertices[chain.first..chain.last]);
            });
            HalfPlane::round(extent).for_each(|side| side.clip(&mut outline, &mut spare));
            outline.iter_mut().for_each(|at| *at = *at + self.origin);
            outline
        };
        rings.into_iter().map(shortened).filter(|ring| ring.len() > 2).collect()
    }

    /// How far rounding may have moved a vertex of a polygon with this extent.
    fn rounding(&self, extent: Rect) -> f64 {
        let size = |at: Coord| at.x.abs().max(at.y.abs());
        VERTEX_ERROR * (size(self.origin) + size(self.half_size).max(size(extent.min())).max(size(extent.max())))
    }

    /// Adds a chain to the outline, less its last vertex. `sides[from..]` are those not yet known to hold it.
    /// A chain that they all hold is left to `add_inner`.
    fn simplify(
        &self,
        chain: usize,
        sides: &mut Vec<HalfPlane>,
        from: usize,
        outline: &mut Vec<Coord>,
        add_inner: &mut impl FnMut(&Chain, &mut Vec<Coord>),
    ) {
        let chain = &self.chains[chain];
        let end = sides.len();
        for index in from..end {
            let side = sides[index];
            let depth = side.depth(chain.centre);
            let spread = side.spread(chain.half_size);
            if depth <= -spread {
                sides.truncate(end);
                return outline.push(self.vertices[chain.first]);
            } else if depth < spread {
                sides.push(side);
            }
        }
        if sides.len() == end {
            add_inner(chain, outline);
        } else if let Some((left, right)) = chain.halves {
            self.simplify(left, sides, end, outline, add_inner);
            self.simplify(right, sides, end, outline, add_inner);
        } else {
            outline.extend(&self.vertices[chain.first..chain.last]);
        }
        sides.truncate(end);
    }
}

/// The sides of a convex polygon. One that is short beside the rounding error may point anywhere, so it is left out.
fn sides_of(convex: &[Coord], extent: Rect, rounding: f64) -> Vec<HalfPlane> {
    let ends = convex.iter().zip(convex.iter().cycle().skip(1));
    let sides = ends.map(|(&through, &next)| HalfPlane { through, along: next - through });
    let mut kept = Vec::with_capacity(4 * convex.len());
    kept.extend(sides.filter(|side| side.along.x.abs().max(side.along.y.abs()) > SHORTEST_SIDE * rounding));
    // Without it the others may not close, so the polygon's box stands in.
    if (3..convex.len()).contains(&kept.len()) {
        kept.extend(HalfPlane::round(extent));
    }
    kept
}

impl HalfPlane {
    /// The four that make a rectangle.
    pub fn round(rect: Rect) -> impl Iterator<Item = Self> {
        [(rect.min(), 1.0), (rect.max(), -1.0)].into_iter().flat_map(|(through, way)| {
            [Coord { x: way, y: 0.0 }, Coord { x: 0.0, y: -way }].map(|along| Self { through, along })
        })
    }

    /// Positive inside, in proportion to the distance from the line.
    pub fn depth(self, at: Coord) -> f64 {
        self.along.x * (at.y - self.through.y) - self.along.y * (at.x - self.through.x)
    }

    /// How much the depth within a box can differ from that at its centre.
    fn spread(self, half_size: Coord) -> f64 {
        self.along.x.abs() * half_size.y + self.along.y.abs() * half_size.x
    }

    /// Cuts off the part of a ring that lies outside, as one stage of Sutherland and Hodgman's clipping.
    /// `spare` is working space.
    pub fn clip(self, ring: &mut Vec<Coord>, spare: &mut Vec<Coord>) {
        let Some(&(mut before)) = ring.last() else { return };
        let mut depth_before = self.depth(before);
        spare.clear();
        for &at in ring.iter() {
            let depth = self.depth(at);
            if (depth < 0.0 && depth_before > 0.0) || (depth > 0.0 && depth_before < 0.0) {
                spare.push(before + (at - before) * (depth_before / (depth_before - depth)));
            }
            if depth >= 0.0 {
                spare.push(at);
            }
            (before, depth_before) = (at, depth);
        }
        std::mem::swap(ring, spare);
    }
}

impl Sums {
    /// Of a ring, as a fan from its first vertex so that a small ring far from the origin keeps its precision.
    fn of(ring: &[Coord]) -> Self {
        let mut sums = Self::default();
        for pair in ring.windows(2).skip(1) {
            let area = HalfPlane { through: ring[0], along: pair[0] - ring[0] }.depth(pair[1]);
            sums += Self { area, moment: (ring[0] + pair[0] + pair[1]) * area };
        }
        sums
    }
}

impl AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.area += other.area;
        self.moment = self.moment + other.moment;
    }
}

#[cfg(test)]
mod tests;
