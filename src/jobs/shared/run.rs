//! A job while it runs: what it has found, and who is watching.

use std::sync::{Mutex, PoisonError};

use super::gazetteer::Gazetteer;
use crate::error::{Error, Result};
use crate::finding::Findings;

/// Follows a job, and may stop it. It can be called from any thread. `&()` is one that does neither.
pub trait Observer: Sync {
    /// The job has reached a stage, with roughly this much of its work done. The percentage never falls.
    fn progress(&self, _stage: &str, _percent: u8) {}

    /// Asked between stages, zones, simulations and sets of gauges; a single tessellation runs to its end. If true, the
    /// job fails with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

pub(crate) struct Run<'a> {
    observer: &'a dyn Observer,
    pub findings: Findings,
    pub gazetteer: Gazetteer,
}

impl<'a> Run<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, findings: Findings::default(), gazetteer: Gazetteer::default() }
    }

    pub fn go_on(&self) -> Result<()> {
        if self.observer.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Announces what the job does next, and roughly how much of it is done.
    pub fn stage(&self, name: &str, percent: u8) -> Result<()> {
        self.observer.progress(name, percent);
        self.go_on()
    }

    /// A stage that spans some percentages. Tell the result of each share of it, from 0 to 1, as it is done.
    pub fn long_stage(&self, name: &'a str, from: u8, to: u8) -> impl Fn(f64) -> Result<()> + Sync + use<'a> {
        let (observer, reached) = (self.observer, Mutex::new(f64::from(from)));
        move |share| {
            let mut reached = reached.lock().unwrap_or_else(PoisonError::into_inner);
            let before = *reached as u8;
            *reached = (*reached + f64::from(to - from) * share).min(to.into());
            let run = Run::new(observer);
            if *reached as u8 > before { run.stage(name, *reached as u8) } else { run.go_on() }
        }
    }
}
