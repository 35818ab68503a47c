//! Each place to its farthest sample.

use super::Job;
use super::power::squared_distance;
use crate::error::Result;
use crate::tessellation::envelope::Rules;
use crate::tessellation::{Partition, Site};

pub(super) fn partition(job: &Job<'_>, sites: &[Site]) -> Result<Vec<Partition>> {
    job.share_out(job.surfaces(sites, |site| squared_distance(job.stage, site, -1.0, 0.0)), Rules::default())
}
