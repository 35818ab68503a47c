//! Squared distance less a strength.

use super::Job;
use crate::error::Result;
use crate::tessellation::envelope::{Rules, Stage, Surface};
use crate::tessellation::vector::dot;
use crate::tessellation::{Partition, Site};

pub(super) fn partition(job: &Job<'_>, sites: &[Site], strengths: &[f64]) -> Result<Vec<Partition>> {
    let strength = |site: &Site| strengths[site.index as usize];
    let strongest = sites.iter().map(strength).fold(f64::NEG_INFINITY, f64::max);
    job.share_out(
        job.surfaces(sites, |site| squared_distance(job.stage, site, 1.0, strongest - strength(&site))),
        Rules::default(),
    )
}

/// Squared distance times `sign`, plus `extra`. Without the term that all sites share it is a plane, here scaled to
/// heights that are lengths.
pub(super) fn squared_distance(stage: &Stage, site: Site, sign: f64, extra: f64) -> Surface {
    let origin = stage.bounds.centre();
    let offset = site.at - origin;
    let head = (sign * dot(offset, offset) + extra) / (2.0 * stage.size);
    Surface::Plane { origin, slope: offset * (-sign / stage.size), head }
}
