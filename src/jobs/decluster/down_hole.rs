//! Samples down holes: as sites in plan, and as a guide to where the ground is in 3D.

use std::ops::Range;

use geo_types::Coord;

use super::{DownHole, Settings};
use crate::decluster::{Sites, Variable};
use crate::error::Result;
use crate::finding::{Case, Code, Findings, say};
use crate::jobs::shared::Job;
use crate::records::drillholes::{DownHoleSamples, SampleTable};
use crate::study::Duplicates;
use crate::wording::{counted, percent, six_digits};

/// The share of a prism above the collars that is worth a warning; and above the highest samples, if collars are not
/// known.
const AIR: (f64, f64) = (0.01, 0.05);

pub(super) struct Holes<'a> {
    settings: &'a Settings,
    table: SampleTable<'a>,
    found: DownHoleSamples,
}

impl<'a> Holes<'a> {
    pub fn find(settings: &'a Settings, job: &'a Job, z_scale: f64, findings: &mut Findings) -> Result<Self> {
        let table = job.sample_table(settings.hole.as_deref(), &settings.value, z_scale);
        let found =
            if settings.down_hole == Some(DownHole::Apart) { DownHoleSamples::default() } else { table.holes()? };
        if found.doubtful > 0 && settings.z.is_none() {
            let text = say!(
                "{} in {} recur at places nearby, but with no depths they are taken as unrelated points; \
                 if they are holes, name that column with `hole`",
                counted(found.doubtful, "id"),
                found.basis
            );
            findings.add(Code::HoleEnds.case(text).settled_by("hole").counting(found.doubtful));
        }
        Ok(Self { settings, table, found })
    }

    /// Makes each hole one site, unless the job is in 3D. `points` are NaN for rows that take no part.
    pub fn gather(&self, name: &str, variable: &mut Variable, points: &mut [Coord], findings: &mut Findings) {
        let (settings, holes) = (self.settings, &self.found.holes);
        // The samples of vertical holes are coincident, and these rules say what is to become of such samples.
        let has_rule = settings.down_hole.is_none()
            && settings.by.is_none()
            && matches!(settings.duplicates, Duplicates::First | Duplicates::Merge);
        if holes.is_empty()
            || settings.z.is_some()
            || (has_rule && holes.iter().all(|rows| self.table.is_vertical(rows)))
        {
            return;
        }
        let given = settings
            .support
            .as_ref()
            .zip(variable.amounts.clone())
            .map(|(name, amounts)| (format!("{name:?}"), amounts));
        let (heading, lengths) = given.or_else(|| self.found.lengths_of(name, &self.table)).unzip();
        variable.sites = Sites::gather(holes, lengths.as_deref(), points, variable.thickness.as_deref_mut());
        let Some(sites) = &variable.sites else { return };
        if variable.thickness.is_some() && variable.amounts.take().is_some() {
            let text =
                say!("`support` is not used, as `thickness` already weighs the samples of a hole by their length");
            findings.add(Code::IdleSetting.case(text).settled_by("support"));
        }
        let (holes, samples) = sites.counts();
        let sharing = match (&variable.thickness, heading) {
            (Some(thickness), _) => {
                let leaders = (0..points.len()).filter(|&row| sites.is_shared(row) && sites.leader(row) == row);
                let mean = leaders.map(|row| thickness[row]).sum::<f64>() / holes as f64 / self.table.z_scale;
                say!("as thick as the sum of their `thickness`, which is {} on average", six_digits(mean))
            }
            (_, Some(heading)) => format!("whose ground they divide by their lengths in {heading}"),
            _ => "whose ground they divide equally, as no column gives their lengths".into(),
        };
        let text = say!(
            "{samples} samples lie down {} (by {}), so in plan each hole is one site, {sharing}; \
             give `z` to weigh them in 3D, or `down_hole=apart`",
            counted(holes, "hole"),
            self.found.basis
        );
        findings.add(Code::DownHole.case(text).about(name).counting(samples));
    }

    /// `elevations` are in the file's own unit.
    pub fn ground(&self, elevations: &[f64]) -> Ground {
        let (collars, are_known) = self.found.collars(elevations);
        Ground { collars: collars.iter().map(|z| z * self.table.z_scale).collect(), are_known }
    }
}

/// Where the holes start, in the working plane's unit.
#[derive(Debug, Default)]
pub(super) struct Ground {
    collars: Vec<f64>,
    are_known: bool,
}

impl Ground {
    pub fn air_in(&self, prism: &Range<f64>) -> Option<Case> {
        let above = |collar: &f64| ((prism.end - collar) / (prism.end - prism.start)).clamp(0.0, 1.0);
        let share = self.collars.iter().map(above).sum::<f64>() / self.collars.len() as f64;
        let (least, level) = if self.are_known { (AIR.0, "collars") } else { (AIR.1, "highest samples") };
        let text = say!(
            "about {} of the prism lies above the holes' {level}; if they start at the surface, that air counts as \
             rock in the volume and the weights: give the collar table or another ground surface as `top`",
            percent(share)
        );
        (share >= least).then(|| Code::AirAsRock.case(text))
    }
}
