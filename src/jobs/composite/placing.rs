//! How to step away from a collar, in the collars' own coordinates.

use geo_types::Coord;

use crate::drillhole::Offset;
use crate::jobs::shared::Job;
use crate::study::{NOWHERE, Plane, places_of};

#[derive(Debug)]
pub(super) struct Placing {
    /// What turns a depth into the working plane's unit.
    pub depth_unit: f64,
    places: Vec<Coord>,
    /// The change in each collar's coordinates for a metre east and a metre north.
    steps: Vec<[Coord; 2]>,
}

impl Placing {
    pub fn new(job: &Job, depth_unit: f64) -> Self {
        let places = places_of(&job.samples.shapes).0;
        Self { depth_unit, steps: steps(&places, &job.study.plane), places }
    }

    /// NaN for a collar without coordinates.
    pub fn place(&self, row: usize, offset: Offset) -> Coord {
        let [east, north] = self.steps[row];
        self.places[row] + east * (offset.east * self.depth_unit) + north * (offset.north * self.depth_unit)
    }

    pub fn is_located(&self, row: usize) -> bool {
        !self.places[row].x.is_nan() && self.steps[row].iter().all(|step| step.x.is_finite())
    }
}

/// Degrees and Web Mercator are not lengths, so their scale is measured at each collar. North is the way their y grows.
fn steps(places: &[Coord], plane: &Plane) -> Vec<[Coord; 2]> {
    let axes = [Coord { x: 1.0, y: 0.0 }, Coord { x: 0.0, y: 1.0 }];
    let Some((own, _)) = plane.samples_crs().zip(plane.work_crs()).filter(|(own, work)| !own.same_as(work)) else {
        return vec![axes.map(|axis| axis / plane.sample_unit()); places.len()];
    };
    let probe = if own.is_geographic() { 1e-4 } else { 10.0 };
    let mut probes: Vec<Coord> =
        places.iter().flat_map(|&at| [at, at + axes[0] * probe, at + axes[1] * probe]).collect();
    plane.import(&mut probes);
    let at_collar = |probes: &[Coord]| {
        let (along_x, along_y) = ((probes[1] - probes[0]) / probe, (probes[2] - probes[0]) / probe);
        let north = along_y / along_y.x.hypot(along_y.y);
        let determinant = along_x.x * along_y.y - along_x.y * along_y.x;
        let solve = |way: Coord| {
            Coord { x: way.x * along_y.y - way.y * along_y.x, y: along_x.x * way.y - along_x.y * way.x } / determinant
        };
        if determinant.is_normal() { [Coord { x: north.y, y: -north.x }, north].map(solve) } else { [NOWHERE; 2] }
    };
    probes.chunks(3).map(at_collar).collect()
}
