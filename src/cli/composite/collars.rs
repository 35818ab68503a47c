//! Where the holes start, and how to step away from there in the collars' own coordinates.

use geo_types::Coord;

use super::Args;
use super::columns::{COLLAR_HOLE, ELEVATION, Holes, choices};
use crate::cli::Console;
use crate::cli::shared::{Job, Summary, number};
use crate::drillhole::Offset;
use crate::error::{Error, Result};
use crate::formats::read::numbers;
use crate::study::{NOWHERE, Plane, places_of};

pub(super) struct Collars {
    pub holes: Holes,
    /// The name of the column that names them.
    pub hole_column: String,
    /// Empty if the collars have none.
    pub elevations: Vec<f64>,
    /// What turns a depth into the working plane's unit.
    pub depth_unit: f64,
    places: Vec<Coord>,
    /// The change in each collar's coordinates for a metre east and a metre north.
    steps: Vec<[Coord; 2]>,
}

impl Collars {
    pub fn read(args: &Args, job: &Job, summary: &mut Summary, console: &mut Console) -> Result<Self> {
        let (layer, table, plane) = (&job.samples, &job.samples.table, &job.study.plane);
        let hole = layer.id_column.map_or_else(|| COLLAR_HOLE.require(table, None), Ok)?;
        let holes = Holes::of(table, hole, console);
        if let Some((name, &[first, again, ..])) =
            holes.names.iter().map(|name| (name, holes.rows(name))).find(|(_, rows)| rows.len() > 1)
        {
            return Err(Error::input(format!("hole {name} already has a collar, at {}", table.row_place(first)))
                .at(table.row_place(again)));
        }
        let z = ELEVATION.find(table, args.columns.z.as_deref())?;
        let chosen: Vec<_> = [(&COLLAR_HOLE, hole)].into_iter().chain(z.map(|z| (&ELEVATION, z))).collect();
        summary.note(choices(table, &chosen));
        let read = |z| numbers(table, z, &args.numbers.options(), &mut console.warnings);
        let elevations = z.map_or_else(|| Ok(layer.heights.clone()), read)?;
        if elevations.is_empty() {
            let file = &table.origin.file;
            console
                .warnings
                .add(format!("{file}: found no elevations, so the samples have no z; --z names the column"));
        }
        let depth_unit = args.depth_unit.map_or(Ok(plane.sample_unit()), |unit| unit.on(plane))?;
        if !plane.is_local() && args.depth_unit.is_none() {
            let unit =
                if depth_unit == 1.0 { "metres".into() } else { format!("the CRS's unit of {} m", number(depth_unit)) };
            summary.note(format!("Depths and elevations are taken in {unit}; --depth-unit changes that."));
        }
        let places = places_of(&layer.shapes).0;
        let steps = steps(&places, plane);
        Ok(Self { holes, hole_column: table.columns[hole].name.clone(), elevations, depth_unit, places, steps })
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
