//! Estimates for the gaps in each gauge's series.

use geo_types::Coord;
use rayon::prelude::*;
use spade::Triangulation;

use super::areal_means::active_gauges;
use super::network::{Mesh, Network};
use super::patterns::{Pattern, patterns};
use crate::error::{Error, Result};
use crate::tessellation::Site;

/// The readings with their gaps filled from each gauge's Thiessen neighbours.
///
/// The neighbours are the reporting gauges whose polygons would border the silent gauge's, had it reported too. They are
/// weighted by inverse squared distance, and those beyond `radius` are left out. A gauge that reports from the very same
/// place is used alone. A gap with no neighbour stays NaN, and so does a gauge with no reading at all.
///
/// # Errors
///
/// If the readings do not match the gauges, or a number is infinite.
pub fn fill_gaps(gauges: &[Coord], readings: &[Vec<f64>], radius: Option<f64>) -> Result<Vec<Vec<f64>>> {
    let distance = |a: usize, b: usize| (gauges[a].x - gauges[b].x).hypot(gauges[a].y - gauges[b].y);
    fill_gaps_by(gauges, readings, radius, &distance)
}

/// [`fill_gaps`], where the places settle only who neighbours whom. An infinite distance rules a neighbour out.
pub(crate) fn fill_gaps_by(
    gauges: &[Coord],
    readings: &[Vec<f64>],
    radius: Option<f64>,
    distance: &(dyn Fn(usize, usize) -> f64 + Sync),
) -> Result<Vec<Vec<f64>>> {
    let (active, steps) = active_gauges(gauges, readings)?;
    let filler = Filler {
        network: Network::new(&active.iter().map(|&gauge| gauges[gauge]).collect::<Vec<_>>())?,
        readings: active.iter().map(|&gauge| readings[gauge].as_slice()).collect(),
        distance: &|a, b| distance(active[a], active[b]),
        radius: radius.unwrap_or(f64::MAX),
    };
    let patterns = patterns(&filler.readings, steps, |_| ());
    let estimates: Vec<Result<Vec<Estimate>>> = patterns.par_iter().map(|pattern| filler.estimates(pattern)).collect();
    let mut filled = readings.to_vec();
    for (pattern, estimates) in patterns.iter().zip(estimates) {
        for Estimate { gauge, values } in estimates? {
            pattern.steps.iter().zip(values).for_each(|(&step, value)| filled[active[gauge]][step] = value);
        }
    }
    Ok(filled)
}

struct Filler<'a> {
    network: Network,
    readings: Vec<&'a [f64]>,
    distance: &'a (dyn Fn(usize, usize) -> f64 + Sync),
    radius: f64,
}

/// A silent gauge's value at each step of a pattern.
struct Estimate {
    gauge: usize,
    values: Vec<f64>,
}

impl Filler<'_> {
    fn estimates(&self, pattern: &Pattern) -> Result<Vec<Estimate>> {
        let reporting = pattern.reporting();
        let counts = self.network.counts(&reporting);
        let mut mesh = self.network.mesh(&counts)?;
        let mut estimates = Vec::new();
        for vertex in self.network.full.vertices() {
            let site = vertex.data().index as usize;
            let silent: Vec<usize> = self.network.members[site].iter().copied().filter(|&it| !reporting[it]).collect();
            if silent.is_empty() {
                continue;
            }
            let sources =
                if counts[site] > 0 { vec![(site, 1.0)] } else { self.neighbours(&mut mesh, *vertex.data())? };
            let mut weights = Vec::new();
            for (source, weight) in sources {
                let open = self.network.members[source].iter().filter(|&&gauge| reporting[gauge]);
                weights.extend(open.map(|&gauge| (gauge, weight / f64::from(counts[source]))));
            }
            if !weights.is_empty() {
                let values: Vec<f64> = pattern.steps.iter().map(|&step| self.mean(&weights, step)).collect();
                estimates.extend(silent.into_iter().map(|gauge| Estimate { gauge, values: values.clone() }));
            }
        }
        Ok(estimates)
    }

    /// The sites round one that the mesh lacks, with their weights.
    fn neighbours(&self, mesh: &mut Mesh, silent: Site) -> Result<Vec<(usize, f64)>> {
        let vertex = mesh.insert(silent).map_err(|cause| Error::internal(cause.to_string()))?;
        let mut sites: Vec<usize> = mesh.vertex(vertex).out_edges().map(|it| it.to().data().index as usize).collect();
        mesh.remove(vertex);
        sites.sort_unstable();
        let gauge = |site: usize| self.network.members[site][0];
        let distances =
            sites.into_iter().map(|site| (site, (self.distance)(gauge(silent.index as usize), gauge(site))));
        let near = distances.filter(|&(_, distance)| distance <= self.radius);
        Ok(near.map(|(site, distance)| (site, 1.0 / (distance * distance).max(1e-100))).collect())
    }

    fn mean(&self, weights: &[(usize, f64)], step: usize) -> f64 {
        let sum: f64 = weights.iter().map(|&(gauge, weight)| weight * self.readings[gauge][step]).sum();
        sum / weights.iter().map(|(_, weight)| weight).sum::<f64>()
    }
}
