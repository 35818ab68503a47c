//! How high each catchment lies beside its gauges.

use rayon::prelude::*;

use super::dem::Dem;
use super::pixels::Rings;
use crate::error::Result;
use crate::jobs::shared::HeightRange;
use crate::tessellation::Domain;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::vector::ring_area;

/// Heights are in metres, and NaN where they are not known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ground {
    pub mean: f64,
    pub top: f64,
    /// The highest gauge whose polygon reaches the catchment, and its height.
    pub highest_gauge: Option<(usize, f64)>,
    /// Of the ground that the grid has data for.
    pub share_above: f64,
    pub share_without_data: f64,
    /// In the grid's own unit.
    pub(super) range: HeightRange,
}

struct Survey {
    rings: Rings,
    extent: Bounds,
    /// That of the highest gauge, in the grid's unit.
    level: f64,
    pixels: f64,
    area: f64,
    moment: f64,
    above: f64,
    range: HeightRange,
}

pub(super) fn survey(
    dem: &Dem,
    catchments: &[&Domain],
    highest_gauges: &[Option<(usize, f64)>],
    progress: &dyn Fn(f64) -> Result<()>,
) -> Result<Vec<Ground>> {
    let begin = |(catchment, highest): (&&Domain, &Option<(usize, f64)>)| {
        let rings = dem.warp.rings(catchment.rings());
        let extent = Bounds::around(rings.iter().flatten().copied());
        // A gauge's own pixel is not above it, whatever the change of unit has rounded.
        let level = highest.map_or(f64::NAN, |it| it.1 / dem.unit + 1e-9);
        Survey { rings, extent, level, pixels: 0.0, area: 0.0, moment: 0.0, above: 0.0, range: HeightRange::default() }
    };
    let mut surveys: Vec<Survey> = catchments.iter().zip(highest_gauges).map(begin).collect();
    dem.bands(|band, share| {
        surveys.par_iter_mut().filter(|it| band.meets(&it.extent)).for_each(|it| {
            band.visit(&it.rings, |height, share, area| {
                it.pixels += share;
                it.area += share * area;
                it.moment += share * area * height;
                it.above += if height > it.level { share * area } else { 0.0 };
                it.range.add(height);
            });
        });
        progress(share)
    })?;
    let ground = |(it, &highest_gauge): (Survey, &Option<(usize, f64)>)| {
        let all: f64 = it.rings.iter().map(|ring| ring_area(ring)).sum();
        Ground {
            mean: dem.unit * it.moment / it.area,
            top: if it.area > 0.0 { dem.unit * it.range.ends(None).1 } else { f64::NAN },
            highest_gauge,
            share_above: highest_gauge.map_or(f64::NAN, |_| it.above / it.area),
            share_without_data: (1.0 - it.pixels / all.abs()).max(0.0),
            range: it.range,
        }
    };
    Ok(surveys.into_iter().zip(highest_gauges).map(ground).collect())
}
