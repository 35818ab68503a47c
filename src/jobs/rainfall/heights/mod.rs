//! The heights of gauges, polygons and catchments, from an elevation grid.

mod dem;
pub(super) mod gauges;
mod ground;
mod pixels;
mod polygons;
mod trend;
mod warp;

pub(super) use dem::Dem;
pub(super) use gauges::GaugeHeights;
pub(crate) use ground::Ground;
pub(super) use polygons::PolygonHeights;
pub(crate) use trend::Trend;

use super::moves::Spell;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, say};
use crate::jobs::shared::Job;
use crate::tessellation::Partition;
use crate::wording::{counted, percent};

/// A warning is given where this share of a catchment is above its gauges, unless none of it is higher by `FLAT` m.
const MUCH: f64 = 0.1;
const FLAT: f64 = 50.0;
/// A gradient is refused for a catchment with more than this share of it missing from the grid.
const MOST_WITHOUT_DATA: f64 = 0.5;
/// Less than this share without data is rounding.
const LEAST_WITHOUT_DATA: f64 = 1e-6;
/// In metres. Ground has no cliff this high between its pixels and a flat that is exactly at a usual mark.
const WIDEST_GAP: f64 = 50.0;
/// A gradient that explains less of the spread between gauges than this is no guide.
const WEAK: f64 = 0.3;

/// What the grid says of the full network. Heights are in metres, and NaN where they are not known.
#[derive(Debug)]
pub(crate) struct Heights {
    /// By gauge, at its last place.
    pub gauges: Vec<f64>,
    /// By catchment, and then by cell of its partition.
    pub polygons: Vec<Vec<f64>>,
    pub catchments: Vec<Ground>,
    pub trend: Option<Trend>,
}

/// The grid and the gauges' heights.
pub(super) struct Terrain {
    pub dem: Dem,
    pub gauges: GaugeHeights,
}

impl Terrain {
    /// All but the heights of the polygons, and the trend. `rows` are those of the gauges' last places.
    pub fn survey(
        &self,
        job: &Job,
        rows: &[usize],
        partitions: &[Partition],
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<Heights> {
        let gauges: Vec<f64> = rows.iter().map(|&row| self.gauges.metres[row]).collect();
        let highest = |partition: &Partition| {
            let known =
                partition.cells.iter().map(|cell| (cell.sample, gauges[cell.sample])).filter(|it| !it.1.is_nan());
            known.min_by(|a, b| b.1.total_cmp(&a.1))
        };
        let highest: Vec<_> = partitions.iter().map(highest).collect();
        let catchments = ground::survey(&self.dem, &job.study.domains(), &highest, progress)?;
        if catchments.iter().all(|ground| ground.mean.is_nan()) {
            return Err(Error::input("it has no data over any catchment")
                .at(&self.dem.name)
                .advice(say!("check `dem_crs`, or give a grid that covers them")));
        }
        Ok(Heights { gauges, polygons: Vec::new(), catchments, trend: None })
    }

    pub fn trend(&self, spells: &[Spell], readings: &[Vec<f64>]) -> Option<Trend> {
        trend::fit(spells, readings, &self.gauges.metres)
    }

    /// What is amiss with the grid. A gradient cannot be applied where most of it is missing, or it cannot be right.
    pub fn check(&self, heights: &Heights, has_gradient: bool, job: &Job) -> Result<Vec<Case>> {
        let (mut cases, mut range) = (Vec::new(), self.gauges.range);
        for (zone, ground) in heights.catchments.iter().enumerate() {
            range.merge(&ground.range);
            let (share, name) = (ground.share_without_data, job.zone_name(zone));
            let of = name.map_or("the catchment".into(), |name| format!("catchment {name:?}"));
            let text = format!("it has no data for {} of {of}", percent(share));
            if has_gradient && share > MOST_WITHOUT_DATA {
                let advice = say!("give a grid that covers it, or check `dem_crs`");
                return Err(Error::input(text).at(&self.dem.name).advice(advice));
            }
            let advice = match has_gradient {
                true => "mean heights are of the rest, and a polygon with none is not corrected",
                false => "heights are of the rest",
            };
            let case = self.dem.case(Code::BeyondSurface, text).advising(advice.into()).zone(name).sized(share);
            cases.extend((share > LEAST_WITHOUT_DATA).then_some(case));
        }
        let top = self.dem.unit * range.ends(None).1;
        if top > *gauges::ON_LAND.end() {
            let text = format!("it rises to {top:.0} m, which is higher than any land");
            let advice = say!("name the unit of its heights with `dem_unit`, or declare that value as no data");
            if has_gradient {
                return Err(Error::input(text).at(&self.dem.name).advice(advice));
            }
            cases.push(self.dem.case(Code::HeightUnit, text).advising(advice).settled_by("dem_unit"));
        }
        cases.extend(range.doubts(WIDEST_GAP / self.dem.unit).map(|case| case.file(&self.dem.name).settled_by("dem")));
        Ok(cases)
    }
}

impl Heights {
    /// Whether the gauges stand high enough.
    pub(super) fn cases(&self, has_gradient: bool, ids: &[String], job: &Job) -> Vec<Case> {
        let mut cases = Vec::new();
        for (zone, ground) in self.catchments.iter().enumerate() {
            let case = match ground.highest_gauge {
                Some((gauge, height)) if ground.share_above >= MUCH && ground.top > height + FLAT => {
                    let (share, id, top) = (percent(ground.share_above), &ids[gauge], ground.top);
                    let text = format!(
                        "{share} of the catchment lies above its highest gauge ({id}, at {height:.0} m), \
                         up to {top:.0} m"
                    );
                    Code::AboveGauges.case(text).sites([id]).sized(ground.share_above).advising(match has_gradient {
                        true => "the gradient is carried up to heights where no rain is measured".into(),
                        false => say!("if more rain falls there the mean is too low, which `gradient` corrects"),
                    })
                }
                None if !ground.mean.is_nan() => {
                    let text = say!(
                        "none of the catchment's gauges lies on the grid, so their heights are not known; give `z`"
                    );
                    Code::NoElevation.case(text)
                }
                _ => continue,
            };
            cases.push(case.zone(job.zone_name(zone)));
        }
        cases
    }

    pub fn suggestion(&self) -> String {
        let Some(Trend { percent, explained, gauges, .. }) = &self.trend else {
            return "The gauges suggest no gradient: that takes three with rain, at different heights.".into();
        };
        let (low, high) = gauges.iter().fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it.0), high.max(it.0)));
        let trust = if *explained < WEAK { ", so that is a poor guide" } else { "" };
        format!(
            "The totals of {}, from {low:.0} to {high:.0} m, suggest a gradient of {percent:.1}% for each 100 m. \
             Height explains {:.0}% of their spread{trust}.",
            counted(gauges.len(), "gauge"),
            100.0 * explained
        )
    }
}
