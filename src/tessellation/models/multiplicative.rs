//! Distance divided by a strength.

use super::Job;
use crate::error::Result;
use crate::tessellation::envelope::{Rules, Surface};
use crate::tessellation::{Partition, Site};

pub(super) fn partition(job: &Job<'_>, sites: &[Site], strengths: &[f64]) -> Result<Vec<Partition>> {
    let strength = |site: &Site| strengths[site.index as usize];
    let strongest = sites.iter().map(strength).fold(0.0, f64::max);
    // A region round a sample this weak is smaller than the rounding of its coordinates.
    let sites: Vec<Site> = sites.iter().copied().filter(|site| strength(site) > 1e-15 * strongest).collect();
    job.share_out(
        job.surfaces(&sites, |site| Surface::Scaled { apex: site.at, rate: strongest / strength(&site) }),
        Rules::default(),
    )
}
