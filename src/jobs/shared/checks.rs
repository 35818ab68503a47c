//! Checks on how the samples meet the domain. Jobs share them, so that one cause gives one finding everywhere.

use geo_types::Coord;
use rayon::prelude::*;

use super::{Job, located};
use crate::error::Result;
use crate::finding::{Case, Code, Findings, Places, say};
use crate::tessellation::vector::length;
use crate::tessellation::{Checks, Distance, Options, Order, Partition, Retry};
use crate::wording::{counted, six_digits, some_of};

/// One sample carries much of the weight if it has this share, and this many times the average.
const HEAVY: (f64, f64) = (0.1, 3.0);
/// A sample that has this share of the weight is heavy even among a handful.
const DOMINANT: f64 = 0.5;

/// How one zone was shared out.
#[derive(Default)]
pub(crate) struct Share<'a> {
    /// The rows that have any of it, each once.
    pub rows: Vec<usize>,
    /// That of the whole zone.
    pub area: f64,
    pub unassigned_area: f64,
    pub across_gaps: &'a [usize],
}

impl<'a> From<&'a Partition> for Share<'a> {
    fn from(partition: &'a Partition) -> Self {
        let mut rows = partition.members.concat();
        rows.sort_unstable();
        rows.dedup();
        if rows.is_empty() {
            rows.extend(partition.cells.iter().map(|cell| cell.sample));
        }
        Self {
            rows,
            area: partition.domain_area,
            unassigned_area: partition.unassigned_area,
            across_gaps: &partition.across_gaps,
        }
    }
}

impl Job {
    fn is_outside(&self, at: Coord) -> bool {
        let zones = &self.study.zones;
        !at.x.is_nan() && !zones.is_empty() && !zones.iter().any(|zone| zone.domain.holds_sample(at))
    }

    pub(super) fn none_inside(&self, points: &[Coord]) -> Option<Case> {
        if self.study.features.is_some() || points.iter().any(|&at| !at.x.is_nan() && !self.is_outside(at)) {
            return None;
        }
        let text = "no sample lies inside the domain; if some should, check the coordinate systems";
        let count = located(points);
        (count > 0).then(|| Code::NoneInside.case(text).counting(count))
    }

    fn outsiders(&self, rows: &[usize]) -> Option<Case> {
        (!rows.is_empty()).then(|| self.samples.left_out(Code::OutsideDomain, "outside the domain", rows))
    }

    /// For a job that uses only the samples in the domain. Fails if there are none.
    pub fn leave_out_outsiders(&self, points: &[Coord], findings: &mut Findings) -> Result<()> {
        if let Some(case) = self.none_inside(points) {
            return Err(case.file(self.file()).into_error());
        }
        let outside: Vec<usize> =
            (0..points.len()).into_par_iter().filter(|&row| self.is_outside(points[row])).collect();
        findings.extend(self.outsiders(&outside));
        Ok(())
    }

    /// The rows that take part and are not among those that count.
    pub fn idle_rows<'a>(&self, points: &[Coord], counting: impl IntoIterator<Item = &'a usize>) -> Vec<usize> {
        let mut counts = vec![false; points.len()];
        counting.into_iter().for_each(|&row| counts[row] = true);
        (0..points.len()).filter(|&row| !counts[row] && !points[row].x.is_nan()).collect()
    }

    /// What to say of rows that count for nothing.
    pub fn idle(&self, rows: &[usize], points: &[Coord]) -> Vec<Case> {
        self.idle_in_space(rows, points, |_| true)
    }

    /// As [`Job::idle`], where a row over the domain is inside it only if it passes a further test.
    pub fn idle_in_space(&self, rows: &[usize], points: &[Coord], holds: impl Fn(usize) -> bool + Sync) -> Vec<Case> {
        let (outside, inside): (Vec<usize>, Vec<usize>) =
            rows.par_iter().partition(|&&row| self.is_outside(points[row]) || !holds(row));
        let why = "with no share of the domain";
        let others = (!inside.is_empty()).then(|| self.samples.left_out(Code::NoArea, why, &inside));
        self.outsiders(&outside).into_iter().chain(others).collect()
    }

    /// What to say of polygons, given a share for each zone.
    pub fn about_polygons(&self, shares: &[Share], points: &[Coord], options: &Options) -> Vec<Case> {
        let (study, mut cases) = (&self.study, Vec::new());
        let (mut empty, mut cut_off, mut longest) = (Vec::new(), Vec::new(), 0.0_f64);
        for (zone, share) in study.zones.iter().zip(shares) {
            let (name, extent) = (zone.name.as_deref(), zone.domain.extent());
            longest =
                share.rows.iter().map(|&row| length(extent.nearest(points[row]) - points[row])).fold(longest, f64::max);
            // Samples outside a zone are meant to reach into it.
            cut_off.extend(share.across_gaps.iter().filter(|&&row| zone.domain.holds_sample(points[row])));
            if share.rows.is_empty() {
                empty.extend(name);
            }
            if share.unassigned_area > 0.0 {
                let percent = 100.0 * share.unassigned_area / share.area;
                let text = format!(
                    "{} {} ({percent:.1}%) is unassigned, as no sample reaches it; weights and means describe the rest",
                    six_digits(share.unassigned_area),
                    study.plane.area_unit()
                );
                let setting = if options.radius.is_some() { "radius" } else { "distance" };
                cases.push(Code::Unassigned.case(text).zone(name).sized(percent).settled_by(setting));
            }
        }
        cases.extend(study.long_reach(longest));
        if !empty.is_empty() {
            let text = format!("no sample has area in {}: {}", counted(empty.len(), "zone"), some_of(&empty));
            cases.push(Code::NoResult.case(text).at(empty.into_iter().map(Places::in_zone)));
        }
        cut_off.sort_unstable();
        cut_off.dedup();
        let is_ordinary = options.distance == Distance::Straight && options.order == Order::Nearest;
        if is_ordinary && !cut_off.is_empty() && study.features.is_none() && !study.plane.is_globe() {
            let text = say!(
                "Polygons reach across a gap in the domain for {}: {}. `distance=constrained` prevents that.",
                counted(cut_off.len(), "sample"),
                self.samples.listed(&cut_off)
            );
            cases.push(Code::AcrossGaps.case(text).at([self.samples.places(&cut_off)]));
        }
        cases
    }

    /// What to say of how one zone's polygons came through their checks.
    pub fn about_checks(&self, checks: &Checks, zone: usize) -> impl Iterator<Item = Case> + use<> {
        let places: Vec<Coord> = checks.disputed.iter().map(|&at| self.study.plane.in_samples_crs(at)).collect();
        let disputed = places.first().map(|first| {
            let text = format!(
                "geo's boolean operations gave another area for {}, the first for the sample at ({}, {}). \
                 A third computation confirmed the exact clip, which is used.",
                counted(places.len(), "polygon"),
                first.x,
                first.y
            );
            Code::DisputedClip.case(text).locations(&places).zone(self.zone_name(zone))
        });
        disputed.into_iter().chain(self.about_retry(checks.retry, zone))
    }

    pub fn about_retry(&self, retry: Option<Retry>, zone: usize) -> Option<Case> {
        let (plane, Retry { snap_distance, near }) = (&self.study.plane, retry?);
        let (at, unit) = (plane.in_samples_crs(near), plane.length_unit());
        let text = format!(
            "a border closed only when places within about {snap_distance:.1e} {unit} were taken as one; the polygons \
             then passed their checks, but look at those round ({}, {}), where the first attempt failed",
            at.x, at.y
        );
        Some(Code::LooserTolerance.case(text).locations(&[at]).zone(self.zone_name(zone)).sized(snap_distance))
    }

    /// What to say of the heaviest of `count` samples. `method` names the weights.
    pub fn about_heaviest(&self, row: usize, weight: f64, value: f64, count: usize, method: &str) -> Option<Case> {
        let is_heavy = (weight >= HEAVY.0 && weight * count as f64 >= HEAVY.1) || (weight > DOMINANT && count > 1);
        is_heavy.then(|| {
            let text = format!(
                "sample {} alone carries {:.0}% of the {method} weight, so the mean leans on its value of {}",
                self.samples.id(row),
                100.0 * weight,
                six_digits(value)
            );
            Code::HeavySample.case(text).at([self.samples.places(&[row])]).sized(weight)
        })
    }
}
