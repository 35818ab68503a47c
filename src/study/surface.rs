//! The choice of what to work on: a plane of the inputs, an equal-area plane of our own, or the globe.

use super::distortion::{ALLOWED, Distortion};
use super::footprint::Footprint;
use super::mapping::{Mapping, Space};
use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};

/// Lengths this far out make a plane worth a warning even where it is true to area.
const BADLY_SHEARED: f64 = 0.05;

/// The inputs' systems, and where the job lies.
pub(super) struct Candidates<'a> {
    pub samples: &'a Crs,
    pub boundary: &'a Crs,
    /// From the boundary's system to its longitude and latitude.
    pub unproject: &'a Mapping,
    pub footprint: &'a Footprint,
    /// Whether the command and its options can work on the globe.
    pub globe: bool,
}

/// The working space, and why it was chosen. The globe is a space in degrees.
pub(super) type Choice = (Space, &'static str);

impl Candidates<'_> {
    pub fn choose(&self, findings: &mut Findings) -> Result<Choice> {
        let stretch = self.footprint.azimuthal_error();
        let needs_globe = self.globe && stretch > ALLOWED;
        for (crs, reason) in [(self.samples, "the samples' own"), (self.boundary, "the boundary's")] {
            // Even on the equator, Web Mercator stretches north and south by 0.7%, as it takes the Earth for a sphere.
            let is_true = |distortion: &Distortion| distortion.area <= ALLOWED && !crs.is_web_mercator();
            let Some(distortion) = self.distortion(crs).filter(is_true) else {
                continue;
            };
            if needs_globe && distortion.length > ALLOWED {
                continue;
            }
            warn_of_shear(crs, distortion, findings);
            return Ok((Space::of(crs), reason));
        }
        if needs_globe {
            return Ok((Space::of(&self.samples.geographic()?), "any plane would distort by more than 1%"));
        }
        if self.footprint.radius > std::f64::consts::FRAC_PI_2 + 1e-3 {
            return Err(no_globe("the domain covers more than a hemisphere"));
        }
        if stretch > ALLOWED {
            let text = format!(
                "the domain is too wide for one plane, and this command or these options cannot work on the globe: \
                 areas are true, but distances are out by up to {:.1}%",
                100.0 * stretch
            );
            findings.add(Code::DistortedPlane.case(text));
        }
        let centre = self.footprint.centre;
        let reason = if self.samples.is_geographic() {
            "degrees are not a plane"
        } else {
            "the input's is not true to area here"
        };
        Ok((Space::azimuthal(&self.samples.equal_area_at(centre.x, centre.y)?), reason))
    }

    /// Takes the system that `work_crs` gives.
    pub fn accept(&self, crs: &Crs, findings: &mut Findings) -> Result<Choice> {
        if crs.is_geographic() && !self.globe {
            return Err(no_globe(&say!("`work_crs` is in degrees, which asks for the globe")));
        }
        match self.distortion(crs) {
            Some(distortion) if distortion.area > ALLOWED || crs.is_web_mercator() => {
                let text = say!(
                    "{} misstates areas here by up to {:.1}%; without `work_crs` they are true",
                    crs.label(),
                    100.0 * distortion.area
                );
                findings.add(Code::DistortedPlane.case(text));
            }
            Some(distortion) => warn_of_shear(crs, distortion, findings),
            None => {}
        }
        Ok((Space::of(crs), "as asked"))
    }

    /// None for degrees. Datums differ too little to matter here.
    fn distortion(&self, crs: &Crs) -> Option<Distortion> {
        if crs.is_geographic() {
            return None;
        }
        let projection = if crs.same_as(self.boundary) {
            self.unproject.reversed()
        } else {
            Mapping::new(&Space::of(&crs.geographic().ok()?), &Space::of(crs), None, 0.0).ok()?
        };
        Some(Distortion::of(&projection, &self.footprint.places))
    }
}

fn warn_of_shear(crs: &Crs, distortion: Distortion, findings: &mut Findings) {
    if distortion.length > BADLY_SHEARED {
        let text = say!(
            "{} keeps areas but misstates distances here by up to {:.0}%, which moves the borders between samples; \
             `work_crs` names another plane",
            crs.label(),
            100.0 * distortion.length
        );
        findings.add(Code::DistortedPlane.case(text));
    }
}

fn no_globe(cause: &str) -> Error {
    Error::usage(format!("{cause}, and this command or these options are not supported on the globe")).advice(say!(
        "only polygons and rainfall work there, with point samples, straight distance and no buffer; \
         use a smaller domain, or name a plane with `work_crs`"
    ))
}
