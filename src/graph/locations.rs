//! The distinct places among the samples.

use geo_types::Coord;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::tessellation::coincident_groups;

/// A place and its position in [`Locations::at`].
pub(super) type Entry = GeomWithData<[f64; 2], u32>;

/// Two places, the earlier first.
pub(super) type Pair = [u32; 2];

/// Places in the order of their first samples.
pub(super) struct Locations {
    pub at: Vec<Coord>,
    first_samples: Vec<usize>,
    /// The samples of each place that has several, by the first of them.
    groups: FxHashMap<usize, Vec<usize>>,
}

pub(super) fn is_located(at: Coord) -> bool {
    !at.x.is_nan() && !at.y.is_nan()
}

/// Refuses coordinates whose squares and cubes would overflow.
pub(super) fn check_range(points: &[Coord], noun: &str) -> Result<()> {
    match points.iter().position(|&at| is_located(at) && at.x.abs().max(at.y.abs()) > 1e50) {
        Some(row) => Err(Error::input(format!("{noun} {} has a coordinate too large to be a place", row + 1))),
        None => Ok(()),
    }
}

impl Locations {
    pub fn of(points: &[Coord]) -> Result<Self> {
        check_range(points, "sample")?;
        let groups: FxHashMap<_, _> = coincident_groups(points, 0.0).into_iter().map(|rows| (rows[0], rows)).collect();
        let mut is_first: Vec<bool> = points.iter().map(|&at| is_located(at)).collect();
        groups.values().flat_map(|rows| &rows[1..]).for_each(|&row| is_first[row] = false);
        let first_samples: Vec<usize> = (0..points.len()).filter(|&row| is_first[row]).collect();
        if first_samples.is_empty() {
            return Err(Error::input("there are no samples with a location"));
        }
        Ok(Self { at: first_samples.iter().map(|&row| points[row]).collect(), first_samples, groups })
    }

    /// The samples at a place, in order.
    pub fn samples(&self, place: usize) -> &[usize] {
        let first = &self.first_samples[place];
        self.groups.get(first).map_or(std::slice::from_ref(first), Vec::as_slice)
    }

    pub fn tree(&self) -> RTree<Entry> {
        RTree::bulk_load(self.at.iter().zip(0..).map(|(&at, place)| Entry::new(at.into(), place)).collect())
    }
}
