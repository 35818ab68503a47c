//! Searches the lune of an edge: the places nearer to both its ends than they are to each other.

use geo_types::Coord;
use rayon::prelude::*;
use rstar::{AABB, RTree, SelectionFunction};
use rustc_hash::FxHashMap;

use super::locations::{Entry, Locations, Pair};
use super::{distance, rounding};

/// A place with more edges than this keeps a list of as many of its nearest places.
const HUB: usize = 64;

pub(super) fn is_in_lune(a: Coord, b: Coord, other: Coord) -> bool {
    Lune::of(a, b).holds(other)
}

pub(super) struct Lunes<'a> {
    at: &'a [Coord],
    tree: RTree<Entry>,
    /// Round a place at the centre of a ring of samples, each lune's rim follows a third of the ring, and searching the
    /// tree for every spoke would be quadratic. Nothing beyond the hub's nearest places can be in those lunes.
    hubs: FxHashMap<u32, Vec<Coord>>,
}

impl<'a> Lunes<'a> {
    pub fn new(places: &'a Locations, pairs: &[Pair]) -> Self {
        let tree = places.tree();
        let mut degrees = vec![0; places.at.len()];
        pairs.iter().flatten().for_each(|&end| degrees[end as usize] += 1);
        let nearest =
            |at: Coord| tree.nearest_neighbor_iter(at.into()).take(HUB).map(|entry| Coord::from(*entry.geom()));
        let hubs = (0..places.at.len()).into_par_iter().filter(|&place| degrees[place] > HUB);
        let hubs = hubs.map(|hub| (hub as u32, nearest(places.at[hub]).collect())).collect();
        Self { at: &places.at, tree, hubs }
    }

    pub fn is_empty(&self, pair: Pair) -> bool {
        let lune = Lune::of(self.at[pair[0] as usize], self.at[pair[1] as usize]);
        for hub in pair {
            if let Some(nearest) = self.hubs.get(&hub)
                && nearest.last().is_some_and(|&last| distance(self.at[hub as usize], last) >= lune.reach)
            {
                return !nearest.iter().any(|&other| lune.holds(other));
            }
        }
        self.tree.locate_with_selection_function(lune).next().is_none()
    }
}

struct Lune {
    ends: [Coord; 2],
    reach: f64,
}

impl Lune {
    fn of(a: Coord, b: Coord) -> Self {
        Self { ends: [a, b], reach: distance(a, b) - rounding(&[a, b]) }
    }

    fn holds(&self, other: Coord) -> bool {
        self.ends.iter().all(|&end| distance(end, other) < self.reach)
    }
}

impl SelectionFunction<Entry> for Lune {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        self.ends.iter().all(|&end| envelope.distance_2(&end.into()) <= self.reach * self.reach)
    }

    fn should_unpack_leaf(&self, leaf: &Entry) -> bool {
        self.holds((*leaf.geom()).into())
    }
}
