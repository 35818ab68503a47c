//! Voronoi volumes inside a prism, which is the domain in plan between two heights, or inside an ore body.
//!
//! Each cell is built on its own, so there is no three-dimensional triangulation to keep sound, and all cores can work.
//!
//! 1. Start with the box round the prisms, as a [`polyhedron`].
//! 2. Cut it by the plane halfway to each other site, from near to far. The [`tree`] stops when none can cut any more.
//! 3. Measure the part that lies over the domain, in [`prism`]. That part need not be convex, and is never built. In an
//!    ore body, or under a radius, the cell is cut into convex [`pieces`] instead.
//!
//! ```text
//!     +-------------+        +-------+            +-------+
//!     |    s     a  |        |    s  |  a         |    s  |  a       seen from above
//!     |             |   =>   |       |       =>   '-.     |
//!     | b           |        | b     |              b `-. |
//!     +-------------+        +-------+                   `+
//! ```
//!
//! Invariants: a cell is closed and convex, and holds every place that is nearest to its site. The volumes must add up
//! to the domain's, or the run fails.
//!
//! Steps 1 and 2 are the method of Voro++, as its reference manual gives it. Voro++ lets a vertex on a cutting plane
//! gain edges, having found three edges to a vertex fragile. We keep three, and let such vertices coincide, since only
//! volumes are wanted. Step 3 is our own.

mod cells;
mod in_regions;
mod pieces;
mod polyhedron;
mod prism;
mod tree;

#[cfg(test)]
mod tests;

use std::ops::Range;

use geo_types::Coord;
use rayon::prelude::*;

use self::cells::{Metric, measure_cells};
pub(crate) use self::in_regions::{Divided, volumes_in};
use self::polyhedron::Polyhedron;
use self::prism::Prism;
use super::{Progress, Samples};
use crate::error::{Error, Result};
use crate::layer::bounds;
use crate::space::{in_plan, raised};
use crate::tessellation::{Anisotropy, Domain};

/// The volumes must add up to the domain's within this share of it. It is looser than for areas, since neighbours work
/// out their shared face apart.
const CLOSURE: f64 = 1e-7;
/// A part of a cell smaller than this share of it is what rounding leaves when its roof and floor cancel.
const SLIVER: f64 = 1e-9;

/// Settings for [`volumes`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VolumeOptions {
    /// A direction in plan along which samples reach farther.
    pub anisotropy: Option<Anisotropy>,
    /// How far samples reach along z, over how far they reach in plan (along the azimuth, if any). Default 1.
    pub z_ratio: f64,
}

impl Default for VolumeOptions {
    fn default() -> Self {
        Self { anisotropy: None, z_ratio: 1.0 }
    }
}

/// One sample's part of a prism.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// The volume nearer to this sample than to any other. Samples at one place share it equally.
    pub volume: f64,
    /// Whether the prism's sides, top or bottom cut the cell.
    pub on_edge: bool,
}

/// Divides the prism over each domain, between two heights, among the samples: one [`Solid`] per domain and sample.
///
/// Samples outside a prism compete for it too. Fails rather than return volumes that do not add up.
pub fn volumes(
    samples: &Samples,
    domains: &[&Domain],
    heights: Range<f64>,
    options: &VolumeOptions,
) -> Result<Vec<Vec<Solid>>> {
    volumes_in_prisms(samples, domains, heights, options, &|_| Ok(()))
}

pub(crate) fn volumes_in_prisms(
    samples: &Samples,
    domains: &[&Domain],
    heights: Range<f64>,
    options: &VolumeOptions,
    progress: Progress<'_>,
) -> Result<Vec<Vec<Solid>>> {
    if !(heights.start < heights.end && (heights.end - heights.start).is_finite()) {
        return Err(Error::usage("the bottom of the prism must be below its top"));
    }
    let metric = Metric::new(options.anisotropy, options.z_ratio)?;
    let Some(plan) = bounds(domains.iter().flat_map(|domain| [domain.bounds().min(), domain.bounds().max()])) else {
        return Ok(Vec::new());
    };
    let ends = [raised(plan.min(), heights.start), raised(plan.max(), heights.end)];
    let prisms: Vec<Prism<'_>> = domains.par_iter().map(|domain| Prism::new(domain)).collect();
    let cells = measure_cells(&samples.at, ends, &metric, progress, |cell, at, ()| parts(cell, in_plan(at), &prisms))?;

    let mut solids = vec![vec![Solid::default(); samples.len()]; domains.len()];
    for (rows, parts) in cells {
        for (domain, solid) in parts {
            let share = Solid { volume: solid.volume / rows.len() as f64, ..solid };
            rows.iter().for_each(|&row| solids[domain][row] = share);
        }
    }
    for (domain, solids) in domains.iter().zip(&solids) {
        let total = solids.iter().map(|solid| solid.volume).sum();
        check_closure(domain, &heights, total, domain.area() * (heights.end - heights.start))?;
    }
    Ok(solids)
}

/// The cell's part of each prism that it reaches.
fn parts(cell: &mut Polyhedron, origin: Coord, prisms: &[Prism<'_>]) -> Vec<(usize, Solid)> {
    let whole = cell.volume();
    let part = |(index, prism): (usize, &Prism<'_>)| {
        let volume = prism.volume_of(cell, origin, whole.max(0.0));
        let on_edge = cell.touches_box() || volume < whole * (1.0 - CLOSURE);
        (volume > whole.abs() * SLIVER).then_some((index, Solid { volume, on_edge }))
    };
    prisms.iter().enumerate().filter_map(part).collect()
}

/// A body may be a film in its prism, or nothing at all, so slivers of the prism are allowed for too.
fn check_closure(domain: &Domain, heights: &Range<f64>, total: f64, expected: f64) -> Result<()> {
    let prism = domain.area() * (heights.end - heights.start);
    if (total - expected).abs() <= CLOSURE * expected.max(SLIVER.sqrt() * prism) {
        return Ok(());
    }
    Err(Error::internal(format!("the cells add up to a volume of {total} where the domain has {expected}"))
        .near(domain.bounds().center()))
}
