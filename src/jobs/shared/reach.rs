//! The settings that say which sample a place belongs to.

use super::{Common, Job, Needs, positive, refuse};
use crate::declare::{choice, settings};
use crate::error::{Error, Result};
use crate::finding::say;
use crate::study::Length;
use crate::tessellation::{Anisotropy, Distance, Options, Outside};

choice!(impl Outside {
    /// They count.
    Keep = "keep",
    /// They are left out.
    Drop = "drop",
});

choice!(impl Distance {
    /// As the crow flies.
    Straight = "straight",
    /// The shortest path inside the domain that crosses no barrier.
    Constrained = "constrained",
    /// The difference in x plus that in y.
    Manhattan = "manhattan",
    /// Distance divided by strength.
    Multiplicative = "multiplicative",
    /// Distance less strength.
    Additive = "additive",
    /// Squared distance less strength.
    Power = "power",
});

settings! {
    /// How far samples reach, for the jobs that draw polygons.
    pub struct Reach {
        /// Whether samples outside a zone compete for it.
        pub outside: Outside,
        /// The farthest that a sample reaches; ground beyond is unassigned.
        pub radius: Option<Length>,
        /// What "nearest" means [default: straight, or constrained with `barriers`].
        pub distance: Option<Distance>,
        /// Reach RATIO times as far along AZIMUTH, in degrees clockwise from grid north.
        pub anisotropy: Option<Anisotropy>,
        /// How far a drawn border may stray from a curved one [default: enough for areas to 1e-4].
        pub tolerance: Option<Length>,
    }
}

impl Reach {
    pub(crate) fn distance(&self, common: &Common) -> Distance {
        self.distance.unwrap_or(if common.barriers.is_some() { Distance::Constrained } else { Distance::Straight })
    }

    pub(crate) fn suits_globe(&self, common: &Common) -> bool {
        self.distance(common) == Distance::Straight && self.anisotropy.is_none()
    }

    /// Whether borders are curved, or anything else cuts a sample's reach short.
    pub(crate) fn is_limited(&self, common: &Common) -> bool {
        self.radius.is_some() || self.distance(common) != Distance::Straight
    }

    /// Checks these settings, and says what loading has to know of them.
    pub(crate) fn needs(&self, common: &Common) -> Result<Needs> {
        positive!(self: radius, tolerance)?;
        let is_unsound = |it: Anisotropy| !(it.ratio > 0.0 && it.ratio.is_finite() && it.azimuth.is_finite());
        refuse([
            (self.anisotropy.is_some_and(is_unsound), say!("the ratio in `anisotropy` must be above 0")),
            (
                common.barriers.is_some() && self.distance(common) != Distance::Constrained,
                say!("`barriers` is not supported with any `distance` but constrained"),
            ),
        ])?;
        Ok(Needs { barriers: true, traced: self.is_limited(common), ..Needs::default() })
    }

    /// For a job that has no strengths to give.
    pub(crate) fn options(&self, job: &Job) -> Result<Options> {
        if self.distance(&job.common).takes_strengths() {
            return Err(Error::usage("multiplicative, additive and power distance are not supported by this command")
                .advice(say!("use them in polygons, with `strength`")));
        }
        self.options_before_strengths(job)
    }

    pub(crate) fn options_before_strengths(&self, job: &Job) -> Result<Options> {
        let plane = &job.study.plane;
        Ok(Options {
            distance: self.distance(&job.common),
            outside: self.outside,
            radius: job.measure(self.radius)?,
            tolerance: job.measure(self.tolerance)?,
            anisotropy: self.anisotropy.map(|given| Anisotropy::new(plane.azimuth_on_axes(given.azimuth), given.ratio)),
            barriers: job.study.barriers.clone(),
            ..Options::default()
        })
    }
}
