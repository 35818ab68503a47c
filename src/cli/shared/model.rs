//! The options that say which sample a place belongs to.

use std::path::PathBuf;

use super::{Length, Needs, number_list};
use crate::error::{Error, Result};
use crate::study::Study;
use crate::tessellation::{self, Anisotropy, Options};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::cli) enum Outside {
    #[default]
    Keep,
    Drop,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Distance {
    /// As the crow flies
    Straight,
    /// The shortest path inside the domain that crosses no barrier
    Constrained,
    /// The difference in x plus that in y
    Manhattan,
    /// Distance divided by strength
    Multiplicative,
    /// Distance less strength
    Additive,
    /// Squared distance less strength
    Power,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Barriers")]
pub(in crate::cli) struct BarrierArgs {
    /// Lines that nothing reaches across, such as faults
    #[arg(long = "barriers", id = "barriers", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// The barriers' layer or sheet
    #[arg(long, value_name = "NAME", requires = "barriers")]
    pub barriers_layer: Option<String>,
    /// The barriers' CRS, in place of what their file says
    #[arg(long, value_name = "CRS", requires = "barriers")]
    pub barriers_crs: Option<String>,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reach")]
pub(in crate::cli) struct ModelArgs {
    /// Whether samples outside a zone compete for it
    #[arg(long, value_enum, value_name = "RULE", default_value_t)]
    pub outside: Outside,
    /// The farthest that a sample reaches; ground beyond is unassigned
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    pub radius: Option<Length>,
    /// What "nearest" means [default: straight, or constrained with --barriers]
    #[arg(long, value_enum, value_name = "KIND")]
    distance: Option<Distance>,
    /// Reach RATIO times as far along AZIMUTH, in degrees clockwise from grid north
    #[arg(long, value_name = "AZIMUTH,RATIO", value_parser = anisotropy, allow_hyphen_values = true)]
    pub anisotropy: Option<Anisotropy>,
    /// How far a drawn border may stray from a curved one [default: enough for areas to 1e-4]
    #[arg(long, value_name = "DIST", value_parser = Length::positive)]
    pub tolerance: Option<Length>,
    #[command(flatten)]
    pub barriers: BarrierArgs,
}

fn anisotropy(text: &str) -> Result<Anisotropy, String> {
    let [azimuth, ratio] = number_list(text, "AZIMUTH,RATIO")?;
    if ratio > 0.0 { Ok(Anisotropy::new(azimuth, ratio)) } else { Err("the ratio must be above 0".into()) }
}

impl ModelArgs {
    pub fn distance(&self) -> tessellation::Distance {
        use tessellation::Distance as Kind;
        match self.distance {
            None if self.barriers.path.is_some() => Kind::Constrained,
            None | Some(Distance::Straight) => Kind::Straight,
            Some(Distance::Constrained) => Kind::Constrained,
            Some(Distance::Manhattan) => Kind::Manhattan,
            Some(Distance::Multiplicative) => Kind::Multiplicative,
            Some(Distance::Additive) => Kind::Additive,
            Some(Distance::Power) => Kind::Power,
        }
    }

    pub fn suits_globe(&self) -> bool {
        self.distance() == tessellation::Distance::Straight && self.anisotropy.is_none()
    }

    /// Whether these are ordinary polygons of unlimited reach.
    pub fn is_plain(&self) -> bool {
        self.suits_globe() && self.radius.is_none()
    }

    /// What loading has to know of these options, for a command that stays in a plane.
    pub fn needs(&self) -> Needs<'_> {
        let traced = self.radius.is_some() || self.distance() != tessellation::Distance::Straight;
        Needs { barriers: Some(&self.barriers), traced, ..Needs::default() }
    }

    /// For a command that has no strengths to give.
    pub fn options(&self, study: &Study) -> Result<Options> {
        if self.distance().takes_strengths() {
            return Err(Error::usage("multiplicative, additive and power distance are not supported by this command")
                .advice("use them with thiessen polygons and --strength"));
        }
        self.options_before_strengths(study)
    }

    pub fn options_before_strengths(&self, study: &Study) -> Result<Options> {
        let measured = |length: Option<Length>| length.map(|length| length.on(&study.plane)).transpose();
        if self.barriers.path.is_some() && self.distance() != tessellation::Distance::Constrained {
            return Err(Error::usage("--barriers is not supported with any --distance but constrained"));
        }
        Ok(Options {
            distance: self.distance(),
            outside: if self.outside == Outside::Drop {
                tessellation::Outside::Drop
            } else {
                tessellation::Outside::Keep
            },
            radius: measured(self.radius)?,
            tolerance: measured(self.tolerance)?,
            anisotropy: self
                .anisotropy
                .map(|given| Anisotropy::new(study.plane.azimuth_on_axes(given.azimuth), given.ratio)),
            barriers: study.barriers.clone(),
            ..Options::default()
        })
    }
}
