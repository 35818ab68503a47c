//! Predictions by the nearest gauge, and by the triangle of other gauges round each.
//!
//! Both stay those of the full network for as long as their own gauges report, so few are looked for anew.

use geo_types::Coord;
use rayon::prelude::*;
use spade::handles::FixedVertexHandle;
use spade::{PositionInTriangulation, Triangulation};

use super::PointErrors;
use crate::error::{Error, Result};
use crate::rainfall::convex::barycentric;
use crate::rainfall::group::Progress;
use crate::rainfall::network::{Mesh, Network};
use crate::rainfall::patterns::{Pattern, patterns};
use crate::tessellation::vector::length;

/// Patterns whose errors are summed before they join the rest, in an order that no thread count changes.
const CHUNK: usize = 64;
/// Distances that differ by less than this share are equal but for rounding.
const TIE: f64 = 1e-9;

/// Sites with their parts in a prediction. Empty if there is none.
type Stencil = Vec<(usize, f64)>;

/// By the nearest gauge, and by triangles.
pub(super) fn errors(
    places: &[Coord],
    readings: &[&[f64]],
    steps: usize,
    progress: &Progress<'_>,
) -> Result<[Vec<PointErrors>; 2]> {
    let network = Network::new(places)?;
    let mut full = OpenSites::new(&network, network.full.clone());
    let usual = (0..network.sites.len()).map(|site| Ok([full.nearest(site), full.triangle(site)?]));
    let predictor = Predictor { network: &network, readings, usual: usual.collect::<Result<_>>()? };
    let (patterns, blank) = (patterns(readings, steps, |_| ()), || vec![PointErrors::default(); places.len()]);
    let of_chunk = |chunk: &[Pattern]| {
        progress(chunk.len() as f64 / patterns.len() as f64)?;
        let mut errors = [blank(), blank()];
        chunk.iter().try_for_each(|pattern| predictor.add(pattern, &mut errors)).map(|()| errors)
    };
    let mut all = [blank(), blank()];
    for errors in patterns.par_chunks(CHUNK).map(of_chunk).collect::<Vec<Result<_>>>() {
        all.iter_mut().zip(errors?).for_each(|(all, errors)| super::add_to(all, errors));
    }
    Ok(all)
}

struct Predictor<'a> {
    network: &'a Network,
    readings: &'a [&'a [f64]],
    /// Each site's two stencils in the full network.
    usual: Vec<[Stencil; 2]>,
}

impl Predictor<'_> {
    fn add(&self, pattern: &Pattern, errors: &mut [Vec<PointErrors>; 2]) -> Result<()> {
        let (reporting, members) = (pattern.reporting(), &self.network.members);
        let counts = self.network.counts(&reporting);
        let mut open = OpenSites::new(self.network, self.network.mesh(&counts)?);
        let open_at = |site: usize| members[site].iter().copied().filter(|&gauge| reporting[gauge]);
        let sum_at = |site: usize, step: usize| open_at(site).map(|gauge| self.readings[gauge][step]).sum::<f64>();
        let is_lacking = |stencil: &Stencil| stencil.iter().any(|&(site, _)| counts[site] == 0);
        for (site, [nearest, triangle]) in self.usual.iter().enumerate().filter(|it| counts[it.0] > 0) {
            if counts[site] > 1 {
                for (gauge, &step) in open_at(site).flat_map(|it| pattern.steps.iter().map(move |step| (it, step))) {
                    let reading = self.readings[gauge][step];
                    let error = (sum_at(site, step) - reading) / f64::from(counts[site] - 1) - reading;
                    errors.iter_mut().for_each(|errors| errors[gauge].add(error));
                }
                continue;
            }
            let nearest = if is_lacking(nearest) { &open.nearest(site) } else { nearest };
            let triangle = if is_lacking(triangle) { &open.triangle(site)? } else { triangle };
            let stencils = [nearest, if triangle.is_empty() { nearest } else { triangle }];
            let Some(gauge) = open_at(site).next().filter(|_| !nearest.is_empty()) else { continue };
            for (errors, stencil) in errors.iter_mut().zip(stencils) {
                for &step in &pattern.steps {
                    let parts = stencil.iter().map(|&(site, part)| part * sum_at(site, step) / f64::from(counts[site]));
                    errors[gauge].add(parts.sum::<f64>() - self.readings[gauge][step]);
                }
            }
        }
        Ok(())
    }
}

/// The triangulation of the sites that report.
struct OpenSites<'a> {
    places: &'a [Coord],
    mesh: Mesh,
    /// By site. Meaningless for one that is not in the mesh.
    vertices: Vec<FixedVertexHandle>,
}

impl<'a> OpenSites<'a> {
    fn new(network: &'a Network, mesh: Mesh) -> Self {
        let mut vertices = vec![FixedVertexHandle::from_index(0); network.sites.len()];
        mesh.vertices().for_each(|vertex| vertices[vertex.data().index as usize] = vertex.fix());
        Self { places: &network.sites, mesh, vertices }
    }

    fn neighbours(&self, site: usize) -> impl Iterator<Item = usize> {
        self.mesh.vertex(self.vertices[site]).out_edges().map(|edge| edge.to().data().index as usize)
    }

    /// The nearest sites are always among the neighbours.
    fn nearest(&self, site: usize) -> Stencil {
        let distance = |other: usize| length(self.places[other] - self.places[site]);
        let least = self.neighbours(site).map(distance).fold(f64::INFINITY, f64::min);
        let tied: Vec<usize> = self.neighbours(site).filter(|&other| distance(other) <= least * (1.0 + TIE)).collect();
        tied.iter().map(|&other| (other, 1.0 / tied.len() as f64)).collect()
    }

    /// Takes the site out, finds the triangle that then holds it, and puts it back. Empty beyond the others' hull.
    fn triangle(&mut self, site: usize) -> Result<Stencil> {
        let Some(neighbour) = self.neighbours(site).next() else { return Ok(Stencil::new()) };
        let own = self.vertices[site];
        let taken = self.mesh.remove(own);
        // Removal moves the last vertex into the gap.
        if own.index() < self.mesh.num_vertices() {
            self.vertices[self.mesh.vertex(own).data().index as usize] = own;
        }
        let (at, hint) = (self.places[site], self.vertices[neighbour]);
        let stencil = match self.mesh.locate_with_hint(spade::HasPosition::position(&taken), hint) {
            PositionInTriangulation::OnFace(face) => {
                let corners = self.mesh.face(face).vertices().map(|corner| corner.data().index as usize);
                corners.into_iter().zip(barycentric(corners.map(|corner| self.places[corner]), at)).collect()
            }
            PositionInTriangulation::OnEdge(edge) => {
                let [from, to] = self.mesh.directed_edge(edge).vertices().map(|end| end.data().index as usize);
                let along = length(at - self.places[from]) / length(self.places[to] - self.places[from]);
                vec![(from, 1.0 - along), (to, along)]
            }
            _ => Stencil::new(),
        };
        let inserted = self.mesh.insert_with_hint(taken, hint);
        self.vertices[site] = inserted.map_err(|cause| Error::internal(cause.to_string()))?;
        Ok(stencil)
    }
}
