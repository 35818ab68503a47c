//! The mean height of each polygon that a gauge ever has.
//!
//! The grid may be far too large to hold, so a first run over the record only notes the polygons that it asks for.
//! They are then all measured in one reading of the grid.

use std::hash::{DefaultHasher, Hasher};
use std::sync::{Mutex, PoisonError};

use geo_types::Coord;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::dem::Dem;
use super::pixels::{Rings, Sums};
use crate::error::Result;
use crate::rainfall::Outline;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::overlap::Overlap;
use crate::tessellation::vector::{bits, ring_area};
use crate::tessellation::{Domain, Partition};

/// Polygons beyond this many vertices wait for a further run, which bounds the memory at roughly 200 MB.
const MOST_VERTICES: usize = 8_000_000;
/// A polygon with data in less than this share of it has none, but for rounding.
const LEAST_DATA: f64 = 1e-6;

/// A hash of a polygon and its catchment, wide enough that no two meet.
type Key = (u64, u64);

#[derive(Default)]
pub(in crate::jobs::rainfall) struct PolygonHeights {
    /// In metres.
    known: FxHashMap<Key, f64>,
    wanted: Mutex<Wanted>,
}

#[derive(Default)]
struct Wanted {
    polygons: FxHashMap<Key, Polygon>,
    vertices: usize,
}

enum Polygon {
    /// With the catchment that it is to be clipped to.
    Cell(usize, Box<[Coord]>),
    Clipped(Vec<Vec<Coord>>),
}

impl PolygonHeights {
    /// In metres. NaN where the grid has no data, and until the polygon is measured.
    pub fn of(&self, catchment: usize, outline: Outline<'_>) -> f64 {
        let vertices = match outline {
            Outline::Cell(corners) => corners,
            Outline::Clipped(shape) => shape.coords(),
        };
        let key = key(catchment, vertices);
        if let Some(&height) = self.known.get(&key) {
            return height;
        }
        let mut wanted = self.wanted.lock().unwrap_or_else(PoisonError::into_inner);
        if wanted.vertices < MOST_VERTICES && !wanted.polygons.contains_key(&key) {
            let polygon = match outline {
                Outline::Cell(corners) => Polygon::Cell(catchment, corners.into()),
                Outline::Clipped(shape) => Polygon::Clipped(shape.paths().map(<[Coord]>::to_vec).collect()),
            };
            wanted.polygons.insert(key, polygon);
            wanted.vertices += vertices.len();
        }
        f64::NAN
    }

    /// By catchment, and then by cell.
    pub fn of_partitions(&self, partitions: &[Partition]) -> Vec<Vec<f64>> {
        let of_cells = |(zone, partition): (usize, &Partition)| {
            partition.shapes.iter().map(|shape| self.of(zone, Outline::Clipped(shape))).collect()
        };
        partitions.iter().enumerate().map(of_cells).collect()
    }

    pub fn is_lacking(&self) -> bool {
        !self.wanted.lock().unwrap_or_else(PoisonError::into_inner).polygons.is_empty()
    }

    /// Measures the polygons that were asked for in vain.
    pub fn measure(&mut self, dem: &Dem, catchments: &[&Domain], progress: &dyn Fn(f64) -> Result<()>) -> Result<()> {
        let wanted = std::mem::take(self.wanted.get_mut().unwrap_or_else(PoisonError::into_inner)).polygons;
        let overlaps: Vec<Overlap> = catchments.par_iter().map(|catchment| Overlap::new(catchment)).collect();
        // The rings are made again for each band, as all of them would take more room than the grid.
        let clipped = |polygon: &Polygon| match polygon {
            Polygon::Cell(catchment, corners) => overlaps[*catchment].clipped(corners),
            Polygon::Clipped(rings) => rings.clone(),
        };
        let in_pixels = |rings: Vec<Vec<Coord>>| -> Rings { dem.warp.rings(rings.iter().map(Vec::as_slice)) };
        let begin = |(key, polygon): (Key, Polygon)| {
            let rings = clipped(&polygon);
            let area: f64 = rings.iter().map(|ring| ring_area(ring)).sum();
            let extent = Bounds::around(in_pixels(rings).into_iter().flatten());
            Measuring { key, polygon, area, extent, sums: Sums::default() }
        };
        let mut all: Vec<Measuring> = wanted.into_iter().collect::<Vec<_>>().into_par_iter().map(begin).collect();
        // Polygons that follow each other then cross much the same pixels.
        all.par_sort_unstable_by(|a, b| a.extent.low.x.total_cmp(&b.extent.low.x));
        dem.bands(|band, share| {
            let crossed = all.par_iter_mut().filter(|it| band.meets(&it.extent));
            crossed.for_each(|it| band.add_to(&mut it.sums, &in_pixels(clipped(&it.polygon))));
            progress(share)
        })?;
        self.known.extend(all.into_iter().map(|Measuring { key, area, sums, .. }| {
            (key, if sums.area.abs() > LEAST_DATA * area { dem.unit * sums.moment / sums.area } else { f64::NAN })
        }));
        Ok(())
    }
}

struct Measuring {
    key: Key,
    polygon: Polygon,
    area: f64,
    /// In pixels.
    extent: Bounds,
    sums: Sums,
}

fn key(catchment: usize, vertices: &[Coord]) -> Key {
    let mut hasher = DefaultHasher::new();
    vertices.iter().flat_map(|&at| bits(at)).for_each(|word| hasher.write_u64(word));
    let first = hasher.finish();
    hasher.write_usize(catchment);
    (first, hasher.finish())
}
