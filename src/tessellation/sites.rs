//! The distinct places among the samples.

use std::hash::BuildHasher;

use geo_types::Coord;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spade::{HasPosition, Point2};

use super::Domain;
use super::box_tree::BoxTree;
use super::planar::Lattice;
use super::union_find::UnionFind;
use super::vector::length;
use crate::error::{Error, Result};

/// Beyond this, `f64` no longer resolves whole units.
const LARGEST_COORDINATE: f64 = 1e15;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub at: Coord,
    pub index: u32,
}

impl Site {
    pub fn new(at: Coord, index: u32) -> Self {
        // spade refuses magnitudes that are nearly zero, and adding zero turns -0 into 0.
        let at = spade::mitigate_underflow(Point2::new(at.x + 0.0, at.y + 0.0));
        Self { at: Coord { x: at.x + 0.0, y: at.y + 0.0 }, index }
    }
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.at.x, self.at.y)
    }
}

/// The samples that stand at the same place as an earlier one, by that one's row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Twins(FxHashMap<u32, Vec<u32>>);

impl Twins {
    pub fn add(&mut self, first: u32, twin: u32) {
        let its_own = self.0.remove(&twin).unwrap_or_default();
        self.0.entry(first).or_default().extend([twin].into_iter().chain(its_own));
    }

    pub fn of(&self, first: u32) -> &[u32] {
        self.0.get(&first).map_or(&[], Vec::as_slice)
    }
}

pub(crate) struct Sites {
    /// Ascending by x and then y, each with the row of its first sample.
    pub distinct: Vec<Site>,
    pub twins: Twins,
}

impl Sites {
    /// Points with a NaN take no part.
    pub fn new(points: &[Coord]) -> Result<Self> {
        check_coordinates(points.iter().copied().filter(is_located), "a sample")?;
        Ok(Self::group(points))
    }

    fn group(points: &[Coord]) -> Self {
        let mut distinct = Vec::with_capacity(points.len());
        distinct.extend(located_sites(points));
        Self::without_repeats(distinct, Twins::default())
    }

    /// Sites a rounding apart may fall together when they are moved, and are then twins.
    pub fn moved(&self, to: impl Fn(Coord) -> Coord) -> Self {
        let moved = self.distinct.iter().map(|site| Site::new(to(site.at), site.index));
        Self::without_repeats(moved.collect(), self.twins.clone())
    }

    /// Those inside the domain, or no farther from it than the rounding of a place on a slanting edge.
    pub fn inside(&self, domain: &Domain, lattice: Lattice) -> Self {
        let contact = domain.contact_distance(lattice);
        let bounds = domain.extent().grown(contact);
        let start = self.distinct.partition_point(|site| site.at.x < bounds.low.x);
        let end = self.distinct.partition_point(|site| site.at.x <= bounds.high.x);
        let is_inside = |site: &Site| {
            bounds.holds(site.at) && (domain.contains(site.at) || domain.edge_within(site.at, 0.5 * contact))
        };
        let distinct: Vec<Site> =
            self.distinct[start..end].par_iter().with_min_len(4096).copied().filter(is_inside).collect();
        let mut twins = Twins::default();
        for site in &distinct {
            self.twins.of(site.index).iter().for_each(|&twin| twins.add(site.index, twin));
        }
        Self { distinct, twins }
    }

    pub fn on_lattice_in(&self, domain: &Domain, lattice: Lattice) -> Self {
        self.inside(domain, lattice).moved(|at| lattice.coord(lattice.node(at)))
    }

    fn without_repeats(mut distinct: Vec<Site>, mut twins: Twins) -> Self {
        distinct.par_sort_unstable_by(|a, b| {
            a.at.x.total_cmp(&b.at.x).then_with(|| a.at.y.total_cmp(&b.at.y).then(a.index.cmp(&b.index)))
        });
        distinct.dedup_by(|later, first| {
            if later.at == first.at {
                twins.add(first.index, later.index);
            }
            later.at == first.at
        });
        Self { distinct, twins }
    }
}

pub(crate) fn is_located(at: &Coord) -> bool {
    !at.x.is_nan() && !at.y.is_nan()
}

fn located_sites(points: &[Coord]) -> impl Iterator<Item = Site> {
    points.iter().zip(0..).filter(|(at, _)| is_located(at)).map(|(&at, row)| Site::new(at, row))
}

/// Every site that repeats a place, and a few that do not. Hashes sort several times as fast as places.
fn possible_repeats(points: &[Coord]) -> Vec<Site> {
    let hash = |at: Coord| FxBuildHasher.hash_one((at.x.to_bits(), at.y.to_bits()));
    let mut keys: Vec<u64> = located_sites(points).map(|site| hash(site.at) << 32 | u64::from(site.index)).collect();
    keys.sort_unstable();
    let alike = keys.chunk_by(|a, b| a >> 32 == b >> 32).filter(|alike| alike.len() > 1);
    alike.flatten().map(|&key| key as u32).map(|row| Site::new(points[row as usize], row)).collect()
}

pub(crate) fn check_coordinates(coords: impl IntoIterator<Item = Coord>, whose: &str) -> Result<()> {
    let usable = |at: &Coord| at.x.abs() <= LARGEST_COORDINATE && at.y.abs() <= LARGEST_COORDINATE;
    match coords.into_iter().find(|at| !usable(at)) {
        None => Ok(()),
        Some(at) => {
            Err(Error::input(format!("{whose} has the coordinates ({:e}, {:e}), which are no place", at.x, at.y))
                .advice("correct or remove them"))
        }
    }
}

/// Groups of two or more points that are linked by steps of at most `snap`, in order of their first row.
pub(crate) fn coincident_groups(points: &[Coord], snap: f64) -> Vec<Vec<usize>> {
    let Sites { distinct, twins } = if snap > 0.0 {
        Sites::group(points)
    } else {
        Sites::without_repeats(possible_repeats(points), Twins::default())
    };
    let mut sets = UnionFind::new(points.len());
    let mut members = Vec::new();
    let mut link = |first: u32, other: u32| {
        if sets.find(first) != sets.find(other) {
            sets.unite(first, other);
            members.extend([first, other]);
        }
    };
    twins.0.iter().for_each(|(&first, rest)| rest.iter().for_each(|&twin| link(first, twin)));
    if snap > 0.0 {
        let tree = BoxTree::new(distinct.iter().map(|site| (site.at, site.index)).collect());
        for &(at, row) in tree.items() {
            tree.search(|bounds| length(bounds.nearest(at) - at) <= snap, |&(_, other)| link(row, other));
        }
    }
    let mut members: Vec<(u32, usize)> = members.into_iter().map(|row| (sets.find(row), row as usize)).collect();
    members.sort_unstable();
    members.dedup();
    members.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|member| member.1).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_equal_places_are_grouped_among_enough_for_hashes_to_collide() {
        let place = |row: u32| Coord { x: f64::from(row).sqrt(), y: f64::from(row).sin() };
        let mut points: Vec<Coord> = (0..300_000).map(place).collect();
        assert!(!possible_repeats(&points).is_empty());
        let nowhere = Coord { x: f64::NAN, y: f64::NAN };
        points.extend([place(7), Coord { x: -0.0, y: 0.0 }, nowhere, nowhere, place(7)]);
        assert_eq!(coincident_groups(&points, 0.0), [vec![0, 300_001], vec![7, 300_000, 300_004]]);
    }
}
