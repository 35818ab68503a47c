//! The nearest samples of each target.

use geo_types::Coord;
use rayon::prelude::*;
use rstar::RTree;

use super::locations::{Entry, Locations, check_range, is_located};
use crate::error::{Error, Result};

const MOST_RESULTS: usize = 200_000_000;

/// A target and one of the samples nearest to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The target.
    pub target: usize,
    /// The sample.
    pub sample: usize,
    /// 1 for the nearest sample, 2 for the next, and so on.
    pub rank: usize,
    /// The distance between the two.
    pub distance: f64,
}

/// The `count` nearest samples of each target, by target and then by rank. Of samples equally far, the earlier comes
/// first. With fewer samples than `count`, each target gets them all.
pub fn nearest(targets: &[Coord], samples: &[Coord], count: usize) -> Result<Vec<Nearest>> {
    check_range(targets, "target")?;
    let places = Locations::of(samples)?;
    let count = count.min(samples.len());
    if targets.len().saturating_mul(count) > MOST_RESULTS {
        let message = format!("{count} samples for each of {} targets is more than {MOST_RESULTS} rows", targets.len());
        return Err(Error::usage(message).advice("ask for fewer"));
    }
    let tree = places.tree();
    let located = targets.par_iter().enumerate().filter(|&(_, &at)| is_located(at));
    let ranked = located.flat_map_iter(|(target, &at)| {
        let found = search(&tree, &places, at, count).into_iter().zip(1..);
        found.map(move |((squared, sample), rank)| Nearest { target, sample, rank, distance: squared.sqrt() })
    });
    Ok(ranked.collect())
}

/// Squared distances and samples. The search goes on through a tie for last place, so the tree's order never shows.
fn search(tree: &RTree<Entry>, places: &Locations, target: Coord, count: usize) -> Vec<(f64, usize)> {
    let mut found: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
    for (entry, squared) in tree.nearest_neighbor_iter_with_distance_2(target.into()) {
        if found.len() >= count && found.last().is_none_or(|last| squared > last.0) {
            break;
        }
        found.extend(places.samples(entry.data as usize).iter().take(count).map(|&sample| (squared, sample)));
    }
    found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    found.truncate(count);
    found
}
