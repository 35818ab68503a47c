//! Points and areas with which to average an inverse-distance surface over a catchment.
//!
//! The catchment is halved again and again, until each part is small beside the distance over which the surface can
//! change. Four points stand for a part, and have its area, centroid and second moments. For a rectangle they are
//! those of Gauss and Legendre. Parts are sized for the full network: with fewer gauges the surface is smoother.

use geo_types::Coord;

use super::decay::Decay;
use crate::tessellation::Domain;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::overlap::HalfPlane;
use crate::tessellation::vector::{cross, dot, left_of, ring_edges};

/// A part's longer side over the distance in which the surface changes, at power 2.
const FINENESS: f64 = 0.8;
/// The same for a part that the boundary cuts, whose points are exact for quadratics but not for cubics.
const FINENESS_AT_EDGE: f64 = 0.55;
/// No part is longer than this share of the catchment's diagonal, so that the errors of many parts can cancel.
const LONGEST: f64 = 1.0 / 6.0;
/// A part is not halved below this share of the area for each gauge, as it can no longer change a weight.
const LEAST_SHARE: f64 = 1e-4;
/// Far gauges cost the same for a patch of any size, and near ones grow in number with it.
const NODES_IN_PATCH: usize = 500;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub at: Coord,
    pub area: f64,
}

/// The nodes, in patches that each lie close together.
pub(super) fn patches(catchment: &Domain, gauges: &[Coord], decay: Decay) -> Vec<Vec<Node>> {
    let within = gauges.iter().filter(|&&gauge| catchment.extent().holds(gauge)).count();
    let least_area = LEAST_SHARE * catchment.area() / within.max(1) as f64;
    let mut halving =
        Halving { gauges, decay, least_area, longest: LONGEST * catchment.extent().diagonal(), patches: Vec::new() };
    let rest = halving.nodes(catchment.rings().map(<[Coord]>::to_vec).collect());
    halving.patches.push(rest);
    halving.patches.retain(|patch| !patch.is_empty());
    halving.patches
}

struct Halving<'a> {
    gauges: &'a [Coord],
    decay: Decay,
    least_area: f64,
    longest: f64,
    patches: Vec<Vec<Node>>,
}

impl Halving<'_> {
    /// Gives those of a part's nodes that are not yet in a patch.
    fn nodes(&mut self, rings: Vec<Vec<Coord>>) -> Vec<Node> {
        let frame = Bounds::around(rings.iter().flatten().copied());
        let Some(spread) = Spread::of(&rings, frame) else { return Vec::new() };
        let (size, middle) = (frame.size(), frame.centre());
        let side = size.x.max(size.y);
        let fineness = if spread.area < 0.99 * size.x * size.y { FINENESS_AT_EDGE } else { FINENESS };
        if side * side <= self.least_area || (side <= self.longest && side <= fineness * self.scale_at(middle)) {
            return spread.nodes().into();
        }
        let along = if size.x > size.y { Coord { x: 0.0, y: 1.0 } } else { Coord { x: 1.0, y: 0.0 } };
        let [mut first, second] = [along, -along].map(|along| {
            let (mut half, mut spare) = (rings.clone(), Vec::new());
            half.iter_mut().for_each(|ring| HalfPlane { through: middle, along }.clip(ring, &mut spare));
            half.retain(|ring| ring.len() > 2);
            self.nodes(half)
        });
        if first.len() + second.len() > NODES_IN_PATCH {
            self.patches.extend([first, second]);
            return Vec::new();
        }
        first.extend(second);
        first
    }

    /// The distance over which the weights change. Close to a gauge, it is that at which all the others outweigh it.
    fn scale_at(&self, at: Coord) -> f64 {
        let squares = self.gauges.iter().map(|&gauge| dot(gauge - at, gauge - at));
        let Some((own, nearest)) = squares.clone().enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return f64::INFINITY;
        };
        let others = squares.enumerate().filter(|it| it.0 != own).map(|it| self.decay.of(it.1 / self.least_area));
        let power = self.decay.power();
        let outweighed = libm::pow(others.sum(), -1.0 / power) * self.least_area.sqrt();
        // A higher power makes steps between the gauges, and a lower one a spike at each.
        nearest.sqrt().max(outweighed) * (2.0 / power).min(power.max(1.0) / 2.0)
    }
}

/// A part's area, centroid and covariance.
struct Spread {
    area: f64,
    centroid: Coord,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Spread {
    /// None for the threads that clipping leaves along a cut.
    fn of(rings: &[Vec<Coord>], frame: Bounds) -> Option<Self> {
        let origin = frame.centre();
        let (mut area, mut first, mut xx, mut xy, mut yy) = (0.0, Coord::zero(), 0.0, 0.0, 0.0);
        for [a, b] in rings.iter().flat_map(|ring| ring_edges(ring)).map(|edge| edge.map(|end| end - origin)) {
            let (fan, both) = (cross(a, b) / 2.0, a + b);
            area += fan;
            first = first + both * (fan / 3.0);
            xx += (a.x * a.x + b.x * b.x + both.x * both.x) * fan / 12.0;
            xy += (a.x * a.y + b.x * b.y + both.x * both.y) * fan / 12.0;
            yy += (a.y * a.y + b.y * b.y + both.y * both.y) * fan / 12.0;
        }
        let Coord { x, y } = first / area;
        (area > 1e-12 * frame.size().x * frame.size().y && area > 0.0).then(|| Self {
            area,
            centroid: origin + Coord { x, y },
            xx: xx / area - x * x,
            xy: xy / area - x * y,
            yy: yy / area - y * y,
        })
    }

    /// One standard deviation out along both principal axes.
    fn nodes(&self) -> [Node; 4] {
        let (mean, difference) = (self.xx.midpoint(self.yy), (self.xx - self.yy) / 2.0);
        let (y, x) = libm::sincos(libm::atan2(self.xy, difference) / 2.0);
        let [long, short] = [1.0, -1.0].map(|sign| (mean + sign * libm::hypot(difference, self.xy)).max(0.0).sqrt());
        let (long, short) = (Coord { x, y } * long, left_of(Coord { x, y }) * short);
        [long + short, long - short, short - long, -long - short]
            .map(|offset| Node { at: self.centroid + offset, area: self.area / 4.0 })
    }
}
