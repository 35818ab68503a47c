//! One file for each kind of distance that the [envelope](super::envelope) traces.

mod additive;
mod farthest;
pub(super) mod features;
mod manhattan;
mod multiplicative;
mod order;
mod power;
pub(super) mod strengths;

use super::envelope::{Envelope, Rules, Simple, Source, Stage, Surface};
use super::sites::Twins;
use super::{Distance, Domain, Options, Order, Partition, Site, Sites};
use crate::error::Result;

/// What every model starts from.
pub(super) struct Job<'a> {
    pub stage: &'a Stage,
    pub domains: &'a [&'a Domain],
    pub twins: &'a Twins,
}

pub(super) fn partition(job: &Job<'_>, sites: &Sites, options: &Options) -> Result<Vec<Partition>> {
    let (sites, strengths) = (sites.distinct.as_slice(), options.strengths.as_slice());
    match (options.order, options.distance) {
        (Order::Set(count), _) => order::partition(job, sites, count),
        (Order::Farthest, _) => farthest::partition(job, sites),
        (_, Distance::Manhattan) => manhattan::partition(job, sites),
        (_, Distance::Multiplicative) => multiplicative::partition(job, sites, strengths),
        (_, Distance::Power) => power::partition(job, sites, strengths),
        _ => additive::partition(job, sites, strengths),
    }
}

impl Job<'_> {
    /// One surface per site, given the site on the stage.
    fn surfaces(&self, sites: &[Site], surface: impl Fn(Site) -> Surface) -> Vec<Simple> {
        let staged = |site: &Site| Site { at: self.stage.place(site.at), index: site.index };
        sites.iter().map(|site| Simple { owner: site.index, surface: surface(staged(site)) }).collect()
    }

    fn share_out(&self, sources: Vec<impl Source>, rules: Rules<'_>) -> Result<Vec<Partition>> {
        let outcomes = Envelope::everywhere(self.stage, sources, rules).carve_each(self.domains)?;
        let paired = outcomes.into_iter().zip(self.domains);
        paired.map(|(outcome, domain)| Partition::from_carving(domain, outcome.carving, self.twins)).collect()
    }
}
