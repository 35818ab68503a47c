//! Each gauge's part in a catchment's mean of the inverse-distance surface, for many patterns of gauges at once.
//!
//! The parts are sums over [quadrature](super::quadrature) nodes, which for a block of patterns are products of
//! matrices. The influence of a far gauge is smooth over a patch of nodes, so it is taken at 4 by 4 Chebyshev points
//! and interpolated. That makes the work for a patch grow with its nodes plus the gauges, and not with their product.

use geo_types::Coord;
use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, s};
use rayon::prelude::*;

use super::decay::Decay;
use super::quadrature::{self, Node};
use crate::interrupt::checkpoint;
use crate::tessellation::Domain;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::vector::{dot, length};

/// The roots of the fourth Chebyshev polynomial.
const ROOTS: [f64; 4] =
    [-0.923_879_532_511_286_7, -0.382_683_432_365_089_8, 0.382_683_432_365_089_8, 0.923_879_532_511_286_7];
const PROXIES: usize = ROOTS.len() * ROOTS.len();
/// A node may fall on a gauge. It is then this share of its patch's size away.
const NEAREST: f64 = 1e-6;

pub(super) struct InverseDistance {
    gauges: Vec<Coord>,
    decay: Decay,
    /// By catchment.
    patches: Vec<Vec<Patch>>,
}

struct Patch {
    nodes: Vec<Node>,
    centre: Coord,
    /// Half the longer side of the box round the nodes.
    radius: f64,
    /// The gauges that are too near to interpolate, in rising order. All of them, if few are left.
    near: Vec<usize>,
}

impl InverseDistance {
    pub fn new(gauges: &[Coord], catchments: &[&Domain], decay: Decay) -> Self {
        let patch = |nodes: Vec<Node>| {
            checkpoint();
            let frame = Bounds::around(nodes.iter().map(|node| node.at));
            let (centre, radius) = (frame.centre(), frame.size().x.max(frame.size().y).max(nodes[0].area.sqrt()) / 2.0);
            // From here on, the interpolation is out by less than 1e-3 of the gauge's own influence on average.
            let reach = radius * (2.0 + decay.power().max(2.0));
            let mut near: Vec<usize> = (0..gauges.len()).filter(|&it| length(gauges[it] - centre) < reach).collect();
            if near.len() + 2 * PROXIES > gauges.len() {
                near = (0..gauges.len()).collect();
            }
            Patch { nodes, centre, radius, near }
        };
        let of = |catchment: &&Domain| quadrature::patches(catchment, gauges, decay).into_iter().map(patch).collect();
        Self { gauges: gauges.to_vec(), decay, patches: catchments.par_iter().map(of).collect() }
    }

    /// `reporting` has a row for each pattern, of 1 for a gauge that reports and 0 for one that does not. The result
    /// has in their place the area that the gauge stands for. It means nothing for a silent gauge.
    pub fn areas(&self, catchment: usize, reporting: ArrayView2<'_, f64>) -> Array2<f64> {
        let mut areas = Array2::zeros(reporting.dim());
        self.patches[catchment].iter().for_each(|patch| self.add(patch, reporting, &mut areas));
        areas
    }

    fn add(&self, patch: &Patch, reporting: ArrayView2<'_, f64>, areas: &mut Array2<f64>) {
        // The sources are the near gauges, and then the proxies that stand in for all the far ones.
        let (near, far) = (patch.near.len(), self.far_influence(patch));
        let mut sources = Array2::zeros((reporting.nrows(), near + far.ncols()));
        for (mut sources, reporting) in sources.rows_mut().into_iter().zip(reporting.rows()) {
            sources.iter_mut().zip(&patch.near).for_each(|(source, &gauge)| *source = reporting[gauge]);
        }
        general_mat_mul(1.0, &reporting, &far, 0.0, &mut sources.slice_mut(s![.., near..]));

        let influence = self.influence(patch, sources.ncols());
        let mut per_influence = sources.dot(&influence.t());
        for mut sums in per_influence.rows_mut() {
            sums.iter_mut()
                .zip(&patch.nodes)
                .for_each(|(sum, node)| *sum = if *sum > 0.0 { node.area / *sum } else { 0.0 });
        }
        let of_sources = per_influence.dot(&influence);

        for (mut areas, own) in areas.rows_mut().into_iter().zip(of_sources.rows()) {
            patch.near.iter().zip(own).for_each(|(&gauge, area)| areas[gauge] += area);
        }
        if far.ncols() > 0 {
            general_mat_mul(1.0, &of_sources.slice(s![.., near..]), &far.t(), 1.0, areas);
        }
    }

    /// Distances are in radii of the patch, which keeps high powers within range.
    fn at(&self, patch: &Patch, gauge: usize) -> Coord {
        (self.gauges[gauge] - patch.centre) / patch.radius
    }

    fn between(&self, gauge: Coord, at: Coord) -> f64 {
        self.decay.of(dot(gauge - at, gauge - at).max(NEAREST * NEAREST))
    }

    /// Of each far gauge at each proxy. It has no columns if no gauge is far.
    fn far_influence(&self, patch: &Patch) -> Array2<f64> {
        let mut far =
            Array2::zeros((self.gauges.len(), if patch.near.len() < self.gauges.len() { PROXIES } else { 0 }));
        let mut near = patch.near.iter().peekable();
        for (gauge, row) in far.rows_mut().into_iter().enumerate().filter(|it| near.next_if_eq(&&it.0).is_none()) {
            let gauge = self.at(patch, gauge);
            for (proxy, influence) in row.into_iter().enumerate() {
                *influence = self.between(gauge, Coord { x: ROOTS[proxy % 4], y: ROOTS[proxy / 4] });
            }
        }
        far
    }

    /// At each node, of each source.
    fn influence(&self, patch: &Patch, sources: usize) -> Array2<f64> {
        let near: Vec<Coord> = patch.near.iter().map(|&gauge| self.at(patch, gauge)).collect();
        let mut influence = Array2::zeros((patch.nodes.len(), sources));
        for (row, node) in influence.rows_mut().into_iter().zip(&patch.nodes) {
            let at = (node.at - patch.centre) / patch.radius;
            let (across, up) = (lagrange(at.x), lagrange(at.y));
            let of_proxies = (0..PROXIES).map(|proxy| across[proxy % 4] * up[proxy / 4]);
            let values = near.iter().map(|&gauge| self.between(gauge, at)).chain(of_proxies);
            row.into_iter().zip(values).for_each(|(influence, value)| *influence = value);
        }
        influence
    }
}

/// Each root's part in the cubic through all four.
fn lagrange(at: f64) -> [f64; 4] {
    ROOTS.map(|own| ROOTS.iter().filter(|&&other| other != own).map(|other| (at - other) / (own - other)).product())
}
