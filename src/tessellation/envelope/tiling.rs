//! Triangles small enough that few sources can be lowest in each.
//!
//! A source's height is convex. So over a triangle it lies above any tangent plane, and below the plane through its
//! heights at the three corners. If one source's upper plane is under another's lower plane at all three corners, it is
//! lower all over the triangle, and the other is no longer a *candidate* there. Halving tightens both planes.
//!
//! ```text
//!     \                     /
//!      *- - - - - - - - - -*      upper bound: through the heights at the corners
//!       `.               .'
//!         `-.._______..-'         the source's height
//!      - - - - - - - - - - -      lower bound: the tangent at the middle
//!      |<------ tile ----->|
//! ```

use geo_types::Coord;
use rayon::prelude::*;

use super::tile::Tile;
use super::trace::{Arc, Tracer};
use super::{LocalFrame, Source};
use crate::interrupt::checkpoint;
use crate::tessellation::Domain;
use crate::tessellation::box_tree::{Bounds, BoxTree, Boxed};
use crate::tessellation::carve::UNASSIGNED;

/// A tile with this many candidates is traced, which takes time in proportion to their cube.
const FEW: usize = 7;
/// Up to this many candidates are each tested against all the others.
const SEVERAL: usize = 16;
const PARALLEL_CANDIDATES: usize = 200;
/// After this many halvings in a row that prune nothing, the candidates may be tied. After twice as many, more are let
/// through to be traced.
const MOST_STALLS: u32 = 4;
/// How many different heights are let through then.
const MOST_TIED: usize = 4 * FEW;
/// A tile of this many snap distances across is left out, and the borders that meet in it are welded across it.
const SPECK: f64 = 0.25;

pub(super) struct Tiling<S> {
    pub sources: Vec<S>,
    rank: usize,
    tiles: BoxTree<Tile>,
}

#[derive(Default)]
struct Found {
    tracer: Tracer,
    tiles: Vec<Tile>,
    arcs: Vec<Arc>,
}

impl Found {
    fn and(mut self, mut other: Self) -> Self {
        self.tiles.append(&mut other.tiles);
        self.arcs.append(&mut other.arcs);
        self
    }
}

impl<S: Source> Tiling<S> {
    pub fn new(
        local: &LocalFrame,
        sources: Vec<S>,
        roots: Vec<Tile>,
        rank: usize,
        held: Option<&Domain>,
    ) -> (Self, Vec<Arc>) {
        let splitter = Splitter { local, sources: &sources, rank, held };
        let split = |mut found: Found, root: Tile| {
            splitter.split(root, 0, &mut found);
            found
        };
        let found = roots.into_par_iter().fold(Found::default, split).reduce(Found::default, Found::and);
        (Self { sources, rank, tiles: BoxTree::new(found.tiles) }, found.arcs)
    }

    /// The owners of the lowest sources, ascending, with all that tie for it if `ties` is set.
    pub fn owners_at(&self, local: &LocalFrame, at: Coord, ties: bool) -> Vec<u32> {
        let near = Bounds::between(at, at).grown(local.snap_distance);
        let (mut depth, mut home) = (-local.snap_distance, None);
        self.tiles.any(
            |bounds| bounds.meets(&near),
            |tile| {
                let inside = tile.sides().iter().map(|side| side.depth(at)).fold(f64::INFINITY, f64::min);
                if inside > depth {
                    (depth, home) = (inside, Some(tile));
                }
                depth > 0.0
            },
        );
        let Some(tile) = home else { return Vec::new() };
        let candidates = tile.candidates.iter().map(|&candidate| &self.sources[candidate as usize]);
        let seen = candidates
            .filter(|source| source.sight().iter().flatten().all(|half| half.depth(at) >= -local.snap_distance));
        let mut heights: Vec<(f64, u32)> = seen.map(|source| (source.height(at), source.owner())).collect();
        heights.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let tied = heights.iter().take_while(|entry| ties && entry.0 <= heights[0].0 + local.height_tolerance).count();
        let lowest = heights.iter().take(tied.max(self.rank - tile.certain.len())).map(|entry| entry.1);
        let certain = tile.certain.iter().map(|&source| self.sources[source as usize].owner());
        let mut owners: Vec<u32> = lowest.chain(certain).filter(|&owner| owner != UNASSIGNED).collect();
        owners.sort_unstable();
        owners.dedup();
        owners
    }
}

struct Splitter<'a, S> {
    local: &'a LocalFrame,
    sources: &'a [S],
    rank: usize,
    held: Option<&'a Domain>,
}

impl<S: Source> Splitter<'_, S> {
    /// `stalls` counts the halvings in a row that have ruled nothing out.
    fn split(&self, mut tile: Tile, stalls: u32, found: &mut Found) {
        checkpoint();
        let before = tile.candidates.len();
        let lowest = (cfg!(debug_assertions) && self.rank == 1).then(|| self.lowest_at_middle(&tile));
        if self.rank == 1 {
            self.prune_dominated(&mut tile);
        } else {
            self.prune_by_rank(&mut tile);
        }
        debug_assert!(lowest.is_none_or(|lowest| lowest == self.lowest_at_middle(&tile)), "the lowest was pruned");
        debug_assert!(tile.certain.len() <= self.rank);
        let stalls = if tile.candidates.len() < before { 0 } else { stalls + 1 };
        let owner = |&candidate: &u32| self.sources[candidate as usize].owner();
        let contested = tile.candidates.iter().any(|candidate| owner(candidate) != owner(&tile.candidates[0]))
            && !self.held.is_some_and(|held| held.holds_triangle(tile.corners.map(|at| self.local.to_ground(at))));
        if !contested || tile.candidates.len() <= FEW || (stalls >= MOST_STALLS && self.is_stuck(&tile, stalls)) {
            if contested {
                found.tracer.trace(self.local, self.sources, &tile, self.rank - tile.certain.len(), &mut found.arcs);
            }
            tile.candidates.shrink_to_fit();
            found.tiles.push(tile);
        } else if tile.bounds().diagonal() < SPECK * self.local.snap_distance {
            // Many borders meet here, and no halving would part them.
        } else if tile.candidates.len() > PARALLEL_CANDIDATES {
            let ([first, second], mut other) = (tile.halves(), Found::default());
            rayon::join(|| self.split(first, stalls, found), || self.split(second, stalls, &mut other));
            *found = std::mem::take(found).and(other);
        } else {
            tile.halves().into_iter().for_each(|half| self.split(half, stalls, found));
        }
    }

    fn lowest_at_middle(&self, tile: &Tile) -> f64 {
        let (middle, sources) = (tile.middle(), tile.candidates.iter().map(|&each| &self.sources[each as usize]));
        let seen = sources.filter(|source| source.sight().iter().flatten().all(|half| half.depth(middle) >= 0.0));
        seen.map(|source| source.height(middle)).fold(f64::INFINITY, f64::min)
    }

    /// Halving never separates sources that are equally high over an area, or all along a line.
    fn is_stuck(&self, tile: &Tile, stalls: u32) -> bool {
        let mut heights: Vec<f64> =
            tile.candidates.iter().map(|&candidate| self.sources[candidate as usize].height(tile.middle())).collect();
        heights.sort_unstable_by(f64::total_cmp);
        heights.dedup_by(|later, first| *later - *first <= self.local.height_tolerance);
        heights.len() <= if stalls >= 2 * MOST_STALLS { MOST_TIED } else { FEW }
    }

    /// A convex height that is under a plane at the corners is under it all over the tile.
    fn prune_dominated(&self, tile: &mut Tile) {
        let margin = self.local.margin();
        let source = |candidate: u32| &self.sources[candidate as usize];
        let depths = |candidate: u32| {
            source(candidate).sight().into_iter().flatten().map(|half| tile.corners.map(|at| half.depth(at)))
        };
        let is_hidden = |candidate: u32| depths(candidate).any(|depths| depths.iter().all(|&depth| depth < -margin));
        let sees_all = |&candidate: &u32| depths(candidate).flatten().all(|depth| depth >= -margin);
        // A margin for each of the two heights, so that sources which tie both stay.
        let upper_bound = |candidate: u32| tile.corners.map(|at| source(candidate).height(at) + 2.0 * margin);
        let mut candidates = std::mem::take(&mut tile.candidates);
        let prune = |candidates: &mut Vec<u32>, upper_bounds: &[[f64; 3]]| {
            candidates.retain(|&candidate| {
                let lower_bound = tile.tangent_plane(source(candidate));
                !upper_bounds.iter().any(|upper_bound| (0..3).all(|corner| upper_bound[corner] < lower_bound[corner]))
                    && !is_hidden(candidate)
            });
        };
        // Among many, test only against the one that is lowest at the middle.
        if candidates.len() > SEVERAL {
            let middle = tile.middle();
            let heights = candidates
                .iter()
                .copied()
                .filter(sees_all)
                .map(|candidate| (source(candidate).height(middle), candidate));
            let lowest = heights.min_by(|a, b| a.0.total_cmp(&b.0)).map(|lowest| upper_bound(lowest.1));
            prune(&mut candidates, lowest.as_slice());
        }
        if candidates.len() <= SEVERAL {
            let mut upper_bounds = [[f64::INFINITY; 3]; SEVERAL];
            upper_bounds
                .iter_mut()
                .zip(candidates.iter().copied().filter(sees_all))
                .for_each(|(slot, candidate)| *slot = upper_bound(candidate));
            let count = candidates.len();
            prune(&mut candidates, &upper_bounds[..count]);
        }
        tile.candidates = candidates;
    }

    /// Bounds each height against the plane under the source of middling rank, which takes out their common tilt.
    fn prune_by_rank(&self, tile: &mut Tile) {
        let wanted = self.rank - tile.certain.len();
        if wanted == 0 || tile.candidates.len() <= wanted {
            let candidates = std::mem::take(&mut tile.candidates);
            return tile.certain.extend(candidates.into_iter().take(wanted));
        }
        let source = |candidate: u32| &self.sources[candidate as usize];
        let (middle, margin) = (tile.middle(), self.local.margin());
        let mut candidates = std::mem::take(&mut tile.candidates);
        let lower = |&a: &u32, &b: &u32| source(a).height(middle).total_cmp(&source(b).height(middle));
        let datum = tile.tangent_plane(source(*candidates.select_nth_unstable_by(wanted - 1, lower).1));
        let span = |&candidate: &u32| {
            let lower_bound = tile.tangent_plane(source(candidate));
            let low = (0..3).map(|corner| lower_bound[corner] - datum[corner]).fold(f64::INFINITY, f64::min);
            let high =
                (0..3).map(|corner| source(candidate).height(tile.corners[corner]) - datum[corner]).fold(low, f64::max);
            (low - margin, high + margin)
        };
        let spans: Vec<(f64, f64)> = candidates.iter().map(span).collect();
        let (mut lows, mut highs): (Vec<f64>, Vec<f64>) = spans.iter().copied().unzip();
        // One whose highest is under all but `wanted` of the lowest is certain. One that `wanted` others are under is
        // out.
        let first_out = *lows.select_nth_unstable_by(wanted, f64::total_cmp).1;
        let last_in = *highs.select_nth_unstable_by(wanted - 1, f64::total_cmp).1;
        for (candidate, (low, high)) in candidates.into_iter().zip(spans) {
            if high < first_out {
                tile.certain.push(candidate);
            } else if low <= last_in {
                tile.candidates.push(candidate);
            }
        }
    }
}
