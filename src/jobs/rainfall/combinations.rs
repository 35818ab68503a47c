//! Which methods, corrections and tables go together.

use super::Settings;
use crate::declare::Choice;
use crate::error::{Error, Result};
use crate::finding::{say, setting};
use crate::jobs::shared::{Job, needs, refuse};
use crate::rainfall::{Decay, Method};
use crate::records::rain::Duration;

impl Settings {
    /// Refuses settings that would be ignored, or that mean nothing together.
    pub(super) fn check_methods(&self) -> Result<()> {
        let (heights, reach, method) = (&self.heights, &self.reach, self.method.name());
        needs!(heights: gradient, z, dem_unit, dem_crs, dem_layer => dem)?;
        needs!(heights: z_unit => z)?;
        needs!(self: validate_all => validate)?;
        Decay::new(self.power)?;
        Duration::parse_all(&self.durations)?;
        let correction = [(!self.index.is_empty(), "index"), (heights.gradient.is_some(), "gradient")];
        let correction = correction.iter().find(|it| it.0).map(|it| setting(it.1));
        let (is_corrected, correction) = (correction.is_some(), correction.unwrap_or_default());
        let is_plain = reach.suits_globe(self) && reach.radius.is_none();
        refuse([
            (!self.index.is_empty() && self.index().is_none(), say!("`index` takes two names, as GAUGE_COL,ZONE_COL")),
            (heights.gradient.is_some_and(|it| !it.is_finite()), say!("`gradient` must be a number")),
            (
                self.power.is_some() && self.method != Method::Idw && !self.validate,
                say!("`power` needs `method=idw` or `validate`"),
            ),
            (!self.durations.is_empty() && !self.has_series(), say!("`durations` needs `series`")),
            (self.validate && !self.has_readings(), say!("`validate` needs `series` or `value`")),
            (
                heights.gradient.is_some() && matches!(self.method, Method::Idw | Method::Triangles),
                say!("`gradient` cannot be used with `method={method}`, which gives no gauge a polygon"),
            ),
            (
                is_corrected && self.records.allow_negative,
                say!("{correction} cannot be used with `allow_negative`: it scales depths of rain"),
            ),
            (
                self.validate && !is_plain,
                say!(
                    "`validate` cannot be used with `radius`, `barriers`, `anisotropy` or any `distance` but straight"
                ),
            ),
        ])
    }

    /// Refuses on the globe what needs a plane.
    pub(super) fn check_plane(&self, job: &Job) -> Result<()> {
        let in_plane = [
            (self.method == Method::Idw, "method=idw"),
            (self.validate, "validate"),
            (self.heights.dem.is_some(), "dem"),
        ];
        if let Some((_, name)) = in_plane.iter().find(|it| it.0 && job.study.plane.is_globe()) {
            return Err(Error::usage(format!(
                "{} is not supported for a network too wide for one plane",
                setting(name)
            ))
            .advice(say!("give `work_crs`, or take the catchments a region at a time")));
        }
        Ok(())
    }
}
