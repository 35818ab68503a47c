//! Every sample's Voronoi cell within a box, built and measured one at a time.

use std::array::from_fn;

use geo_types::Coord;
use rayon::prelude::*;

use super::polyhedron::Polyhedron;
use super::tree::{Search, Site, Tree};
use crate::decluster::Progress;
use crate::error::{Error, Result};
use crate::space::{Vector, minus};
use crate::tessellation::{Anisotropy, Skew};

/// The cells are done in about this many batches, between which progress is told.
const BATCHES: usize = 512;

/// The linear map under which anisotropic distance is plain distance.
pub(super) struct Metric {
    plan: Skew,
    z_ratio: f64,
    /// By how much it multiplies volumes.
    pub stretch: f64,
}

impl Metric {
    pub fn new(anisotropy: Option<Anisotropy>, z_ratio: f64) -> Result<Self> {
        let anisotropy = anisotropy.unwrap_or(Anisotropy::new(0.0, 1.0));
        let is_ratio = |ratio: f64| (1e-4..=1e4).contains(&ratio);
        if !(anisotropy.azimuth.is_finite() && is_ratio(anisotropy.ratio) && is_ratio(z_ratio)) {
            return Err(Error::usage("an anisotropy ratio must be from 0.0001 to 10000"));
        }
        Ok(Self { plan: Skew::new(anisotropy, Coord::zero()), z_ratio, stretch: anisotropy.ratio / z_ratio })
    }

    pub fn forward(&self, [x, y, z]: Vector) -> Vector {
        let Coord { x, y } = self.plan.apply(Coord { x, y });
        [x, y, z / self.z_ratio]
    }

    fn back(&self, [x, y, z]: Vector) -> Vector {
        let Coord { x, y } = self.plan.undo(Coord { x, y });
        [x, y, z * self.z_ratio]
    }
}

/// For each distinct place, its samples and what `measure` makes of its cell. That is given the cell, relative to the
/// place; the place itself; and working space. `ends` are the lowest and highest corner of the box.
pub(super) fn measure_cells<Space: Default, T: Send>(
    samples: &[Vector],
    ends: [Vector; 2],
    metric: &Metric,
    progress: Progress<'_>,
    measure: impl Fn(&mut Polyhedron, Vector, &mut Space) -> T + Sync,
) -> Result<Vec<(Vec<usize>, T)>> {
    let places: Vec<Vector> = samples.iter().map(|&at| metric.forward(minus(at, ends[0]))).collect();
    let corners: [Vector; 8] =
        from_fn(|corner| metric.forward(minus(from_fn(|axis| ends[corner >> axis & 1][axis]), ends[0])));
    let mut groups = coincident(&places);
    let tree = Tree::new(groups.iter().enumerate().map(|(index, rows)| Site { at: places[rows[0]], index }).collect());
    let batch = |sites: &[Site]| {
        let (mut cell, mut search, mut space) = (Polyhedron::default(), Search::default(), Space::default());
        let carve = |site: &Site| {
            cell.reset(corners.map(|corner| minus(corner, site.at)));
            tree.carve(site.at, &mut cell, &mut search);
            cell.transform(|vertex| metric.back(vertex));
            (site.index, measure(&mut cell, samples[groups[site.index][0]], &mut space))
        };
        let measured: Vec<(usize, T)> = sites.iter().map(carve).collect();
        progress(sites.len() as f64 / groups.len() as f64).map(|()| measured)
    };
    let batches = tree.sites().par_chunks(groups.len().div_ceil(BATCHES).max(1)).with_max_len(1);
    let measured = batches.map(batch).collect::<Result<Vec<_>>>()?;
    Ok(measured.into_iter().flatten().map(|(group, found)| (std::mem::take(&mut groups[group]), found)).collect())
}

/// The samples at each distinct place.
fn coincident(places: &[Vector]) -> Vec<Vec<usize>> {
    // Adding zero makes the two zeros one.
    let key = |row: usize| places[row].map(|number| (number + 0.0).to_bits());
    let mut rows: Vec<usize> = (0..places.len()).collect();
    rows.par_sort_unstable_by_key(|&row| (key(row), row));
    rows.chunk_by(|&a, &b| key(a) == key(b)).map(<[usize]>::to_vec).collect()
}
