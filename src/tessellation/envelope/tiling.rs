//! Triangles small enough that few sources can be lowest in each.

use geo_types::Coord;
use rayon::prelude::*;

use super::tile::Tile;
use super::trace::{Arc, Tracer};
use super::{Source, Stage};
use crate::tessellation::Domain;
use crate::tessellation::box_tree::{Bounds, BoxTree, Boxed};
use crate::tessellation::carve::UNASSIGNED;

const FEW: usize = 7;
/// Up to this many rivals are each tested against all the others.
const SEVERAL: usize = 16;
const PARALLEL_RIVALS: usize = 200;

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
        stage: &Stage,
        sources: Vec<S>,
        roots: Vec<Tile>,
        rank: usize,
        held: Option<&Domain>,
    ) -> (Self, Vec<Arc>) {
        let splitter = Splitter { stage, sources: &sources, rank, held };
        let split = |mut found: Found, root: Tile| {
            splitter.split(root, 0, &mut found);
            found
        };
        let found = roots.into_par_iter().fold(Found::default, split).reduce(Found::default, Found::and);
        (Self { sources, rank, tiles: BoxTree::new(found.tiles) }, found.arcs)
    }

    /// The owners of the lowest sources, ascending, with all that tie for it if `ties` is set.
    pub fn owners_at(&self, stage: &Stage, at: Coord, ties: bool) -> Vec<u32> {
        let near = Bounds::between(at, at).grown(stage.weld);
        let (mut depth, mut home) = (-stage.weld, None);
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
        let rivals = tile.rivals.iter().map(|&rival| &self.sources[rival as usize]);
        let seen = rivals.filter(|source| source.sight().iter().flatten().all(|half| half.depth(at) >= -stage.weld));
        let mut heights: Vec<(f64, u32)> = seen.map(|source| (source.height(at), source.owner())).collect();
        heights.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let tied = heights.iter().take_while(|entry| ties && entry.0 <= heights[0].0 + stage.tie).count();
        let lowest = heights.iter().take(tied.max(self.rank - tile.certain.len())).map(|entry| entry.1);
        let certain = tile.certain.iter().map(|&source| self.sources[source as usize].owner());
        let mut owners: Vec<u32> = lowest.chain(certain).filter(|&owner| owner != UNASSIGNED).collect();
        owners.sort_unstable();
        owners.dedup();
        owners
    }
}

struct Splitter<'a, S> {
    stage: &'a Stage,
    sources: &'a [S],
    rank: usize,
    held: Option<&'a Domain>,
}

impl<S: Source> Splitter<'_, S> {
    /// `stalls` counts the halvings in a row that have ruled nothing out.
    fn split(&self, mut tile: Tile, stalls: u32, found: &mut Found) {
        let before = tile.rivals.len();
        if self.rank == 1 {
            self.rule_out_the_overshadowed(&mut tile);
        } else {
            self.rule_out_by_rank(&mut tile);
        }
        let stalls = if tile.rivals.len() < before { 0 } else { stalls + 1 };
        let owner = |&rival: &u32| self.sources[rival as usize].owner();
        let contested = tile.rivals.iter().any(|rival| owner(rival) != owner(&tile.rivals[0]))
            && !self.held.is_some_and(|held| held.holds_triangle(tile.corners.map(|at| self.stage.ground(at))));
        if !contested || tile.rivals.len() <= FEW || (stalls >= 4 && self.is_stuck(&tile, stalls)) {
            if contested {
                found.tracer.trace(self.stage, self.sources, &tile, self.rank - tile.certain.len(), &mut found.arcs);
            }
            tile.rivals.shrink_to_fit();
            found.tiles.push(tile);
        } else if tile.bounds().diagonal() < 0.25 * self.stage.weld {
            // Many borders meet in this speck, and their ends are welded across it.
        } else if tile.rivals.len() > PARALLEL_RIVALS {
            let ([first, second], mut other) = (tile.halves(), Found::default());
            rayon::join(|| self.split(first, stalls, found), || self.split(second, stalls, &mut other));
            *found = std::mem::take(found).and(other);
        } else {
            tile.halves().into_iter().for_each(|half| self.split(half, stalls, found));
        }
    }

    /// Halving never separates sources that are equally high over an area, or all along a line.
    fn is_stuck(&self, tile: &Tile, stalls: u32) -> bool {
        let mut heights: Vec<f64> =
            tile.rivals.iter().map(|&rival| self.sources[rival as usize].height(tile.middle())).collect();
        heights.sort_unstable_by(f64::total_cmp);
        heights.dedup_by(|later, first| *later - *first <= self.stage.tie);
        heights.len() <= if stalls >= 8 { 4 * FEW } else { FEW }
    }

    /// A convex height that is under a plane at the corners is under it all over the tile.
    fn rule_out_the_overshadowed(&self, tile: &mut Tile) {
        let margin = self.stage.margin();
        let source = |rival: u32| &self.sources[rival as usize];
        let depths =
            |rival: u32| source(rival).sight().into_iter().flatten().map(|half| tile.corners.map(|at| half.depth(at)));
        let is_hidden = |rival: u32| depths(rival).any(|depths| depths.iter().all(|&depth| depth < -margin));
        let sees_all = |&rival: &u32| depths(rival).flatten().all(|depth| depth >= -margin);
        let roof = |rival: u32| tile.corners.map(|at| source(rival).height(at) + 2.0 * margin);
        let mut rivals = std::mem::take(&mut tile.rivals);
        let prune = |rivals: &mut Vec<u32>, roofs: &[[f64; 3]]| {
            rivals.retain(|&rival| {
                let floor = tile.floor_under(source(rival));
                !roofs.iter().any(|roof| (0..3).all(|corner| roof[corner] < floor[corner])) && !is_hidden(rival)
            });
        };
        if rivals.len() > SEVERAL {
            let middle = tile.middle();
            let heights = rivals.iter().copied().filter(sees_all).map(|rival| (source(rival).height(middle), rival));
            let lowest = heights.min_by(|a, b| a.0.total_cmp(&b.0)).map(|lowest| roof(lowest.1));
            prune(&mut rivals, lowest.as_slice());
        }
        if rivals.len() <= SEVERAL {
            let mut roofs = [[f64::INFINITY; 3]; SEVERAL];
            roofs.iter_mut().zip(rivals.iter().copied().filter(sees_all)).for_each(|(slot, rival)| *slot = roof(rival));
            let count = rivals.len();
            prune(&mut rivals, &roofs[..count]);
        }
        tile.rivals = rivals;
    }

    /// Bounds each height against the plane under the source of middling rank, which takes out their common tilt.
    fn rule_out_by_rank(&self, tile: &mut Tile) {
        let wanted = self.rank - tile.certain.len();
        if wanted == 0 || tile.rivals.len() <= wanted {
            let rivals = std::mem::take(&mut tile.rivals);
            return tile.certain.extend(rivals.into_iter().take(wanted));
        }
        let source = |rival: u32| &self.sources[rival as usize];
        let (middle, margin) = (tile.middle(), self.stage.margin());
        let mut rivals = std::mem::take(&mut tile.rivals);
        let lower = |&a: &u32, &b: &u32| source(a).height(middle).total_cmp(&source(b).height(middle));
        let datum = tile.floor_under(source(*rivals.select_nth_unstable_by(wanted - 1, lower).1));
        let span = |&rival: &u32| {
            let floor = tile.floor_under(source(rival));
            let low = (0..3).map(|corner| floor[corner] - datum[corner]).fold(f64::INFINITY, f64::min);
            let high =
                (0..3).map(|corner| source(rival).height(tile.corners[corner]) - datum[corner]).fold(low, f64::max);
            (low - margin, high + margin)
        };
        let spans: Vec<(f64, f64)> = rivals.iter().map(span).collect();
        let (mut lows, mut highs): (Vec<f64>, Vec<f64>) = spans.iter().copied().unzip();
        let first_out = *lows.select_nth_unstable_by(wanted, f64::total_cmp).1;
        let last_in = *highs.select_nth_unstable_by(wanted - 1, f64::total_cmp).1;
        for (rival, (low, high)) in rivals.into_iter().zip(spans) {
            if high < first_out {
                tile.certain.push(rival);
            } else if low <= last_in {
                tile.rivals.push(rival);
            }
        }
    }
}
