//! The unclipped cell of every site, from Delaunay triangulations of tiles that fit the processor's cache.
//!
//! A triangle is Delaunay if its circumcircle holds no site. So a triangle of one tile whose circle stays inside that
//! tile is a triangle of the whole, whatever lies in other tiles. It is *final*, and so is a cell with only such
//! triangles round it.
//!
//! ```text
//!                       seam
//!      tile 1            |          tile 2
//!       .---.          .-+-.
//!      a     b        d  |  \          The circle through a, b and c stays in tile 1, so their triangle is final.
//!      \     /        \  | x /         That through d, e and f crosses the seam, where x may lie in it. So the
//!       `-c-'          e-f--'          cells of d, e and f stay open.
//! ```
//!
//! 1. Cut the sites into tiles of about equal count, and have spade triangulate each on its own.
//! 2. Keep each final cell. Note the sites of the open ones, and their neighbours in the tile: the *border* sites.
//! 3. Triangulate all border sites together, and take the open cells from that.
//!
//! Step 3 has every site that it needs. A true neighbour of an open site is either in the same tile, and then was its
//! neighbour there too, or in another tile, and then is open itself.
//!
//! Invariants: each site gets one cell, and neighbours agree on their corners though different triangulations made
//! them. Four sites on a circle can be triangulated in two ways, but both have the same
//! [circumcentre](super::circumcentre). The tiles depend on the sites alone, so the number of threads changes nothing.
//!
//! The test for a final triangle is that of Isenburg and Liu's streaming triangulator (`spdelaunay2d.h`), which builds
//! one triangulation as the points arrive. Triangulating the border again is Funke and Sanders's merge, as
//! "Load-Balancing for Parallel Delaunay Triangulations" (arXiv:1902.07554) describes it. We merge all tiles in one
//! step, and never join the triangulations, since only the cells are wanted.

use geo_types::Coord;
use rayon::prelude::*;
use spade::{DelaunayTriangulation, Triangulation};

use crate::error::Result;
use crate::interrupt::checkpoint;
use crate::tessellation::Site;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::delaunay::load;
use crate::tessellation::planar::{Lattice, NOBODY, Node};
use crate::tessellation::vector::length;

/// A triangulation of this many takes about 4 MB.
const TILE_SITES: usize = 25_000;
/// Covers the rounding of a centre, which the greatest anisotropy stretches ten thousand times.
const CENTRE_STEPS: f64 = 1e5;
/// Covers the rounding of a radius many times over. A circle taken too large only sends a cell to the second round.
const RADIUS_ROUNDING: f64 = 1e-9;

const EVERYWHERE: Bounds = Bounds { low: Bounds::EMPTY.high, high: Bounds::EMPTY.low };

/// A cell's corner, and the site beyond the edge that starts there.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Corner {
    pub node: Node,
    pub across: u32,
}

/// The cells of some sites, each anticlockwise. Where sites share a circle, corners repeat.
#[derive(Default)]
pub(super) struct CellBatch {
    pub corners: Vec<Corner>,
    /// A site and the end of its corners.
    pub ends: Vec<(u32, u32)>,
}

pub(super) struct TiledDelaunay<'a> {
    pub lattice: Lattice,
    /// Four far sites that close the outermost cells.
    pub frame: [Site; 4],
    /// The circumcentre of three sites, on the ground.
    pub centre: &'a (dyn Fn([Coord; 3]) -> Node + Sync),
    /// From the ground to the plane that the sites are in.
    pub plane: &'a (dyn Fn(Coord) -> Coord + Sync),
}

/// A run of sites, and an open box that holds none of the others.
struct Tile {
    sites: std::ops::Range<usize>,
    clear: Bounds,
}

impl TiledDelaunay<'_> {
    /// Reorders the sites, which come ascending by x. Cells and neighbours are named by position in the new order.
    pub fn cells(&self, sites: &mut [Site]) -> Result<Vec<CellBatch>> {
        let tiles = cut_into_tiles(sites);
        let numbered = |id: usize| Site { at: sites[id].at, index: id as u32 };
        let finalize = |tile: &Tile| self.finalize(tile.sites.clone().map(numbered).collect(), tile.clear, |_| true);
        let (mut cells, border): (Vec<CellBatch>, Vec<Vec<(u32, bool)>>) =
            tiles.par_iter().with_max_len(1).map(finalize).collect::<Result<_>>()?;
        let mut border = border.concat();
        // A site may be listed both as open and as a neighbour, and the first entry is kept.
        border.par_sort_unstable_by_key(|&(id, open)| (id, !open));
        border.dedup_by_key(|entry| entry.0);
        if !border.is_empty() {
            let mut open = vec![false; sites.len()];
            border.iter().for_each(|&(id, is_open)| open[id as usize] = is_open);
            let along_seams = border.iter().map(|entry| numbered(entry.0 as usize)).collect();
            cells.push(self.finalize(along_seams, EVERYWHERE, |id| open[id as usize])?.0);
        }
        debug_assert_eq!(cells.iter().map(|batch| batch.ends.len()).sum::<usize>(), sites.len(), "one cell per site");
        Ok(cells)
    }

    /// The final cells among those wanted, and the border sites, each with whether its cell is open.
    fn finalize(
        &self,
        sites: Vec<Site>,
        clear: Bounds,
        wanted: impl Fn(u32) -> bool,
    ) -> Result<(CellBatch, Vec<(u32, bool)>)> {
        checkpoint();
        let triangulation: DelaunayTriangulation<Site> = load(sites, &self.frame)?;
        // For each triangle, its circumcentre if it is final.
        let mut circles = vec![None; triangulation.num_all_faces()];
        for face in triangulation.inner_faces() {
            let corners = face.vertices().map(|vertex| *vertex.data());
            if corners.iter().any(|site| site.index != NOBODY && wanted(site.index)) {
                let node = (self.centre)(corners.map(|site| site.at));
                circles[face.index()] = self.is_clear(node, corners[0].at, clear).then_some(node);
            }
        }
        let (mut cells, mut border) = (CellBatch::default(), Vec::new());
        cells.corners.reserve(6 * triangulation.num_vertices());
        for vertex in triangulation.vertices() {
            let (id, start) = (vertex.data().index, cells.corners.len());
            if id == NOBODY || !wanted(id) {
                continue;
            }
            let is_final = vertex.out_edges().all(|edge| {
                let corner =
                    circles[edge.rev().face().index()].map(|node| Corner { node, across: edge.to().data().index });
                cells.corners.extend(corner);
                corner.is_some()
            });
            if is_final {
                cells.ends.push((id, cells.corners.len() as u32));
            } else {
                cells.corners.truncate(start);
                border.push((id, true));
                let neighbours = vertex.out_edges().map(|edge| edge.to().data().index);
                border.extend(neighbours.filter(|&other| other != NOBODY).map(|other| (other, false)));
            }
        }
        Ok((cells, border))
    }

    /// Whether a circumcircle lies in the box.
    fn is_clear(&self, centre: Node, on_circle: Coord, clear: Bounds) -> bool {
        let centre = (self.plane)(self.lattice.coord(centre));
        let radius = length(on_circle - centre) * (1.0 + RADIUS_ROUNDING) + CENTRE_STEPS * self.lattice.coarsest_step();
        let circle = Bounds { low: centre, high: centre }.grown(radius);
        clear.holds(circle.low) && clear.holds(circle.high)
    }
}

/// Upright strips of equal count, each cut into tiles of equal count.
fn cut_into_tiles(sites: &mut [Site]) -> Vec<Tile> {
    let wanted = sites.len().div_ceil(TILE_SITES);
    let size = Bounds::around(sites.iter().map(|site| site.at)).size();
    // As many strips as make the tiles square, which keeps the seams short.
    let strips = ((wanted as f64 * size.x / size.y).sqrt().round() as usize).clamp(1, wanted);
    let strip_sites = sites.len().div_ceil(strips);
    let tile_sites = strip_sites.div_ceil(wanted.div_ceil(strips));
    // The nearest sites on either side of a run, along one axis.
    let gap = |sites: &[Site], start: usize, count: usize, key: fn(&Site) -> f64| {
        let before = start.checked_sub(1).map_or(f64::NEG_INFINITY, |before| key(&sites[before]));
        (before, sites.get(start + count).map_or(f64::INFINITY, key))
    };
    let starts = (0..sites.len()).step_by(strip_sites);
    let widths: Vec<(f64, f64)> = starts.map(|start| gap(sites, start, strip_sites, |site| site.at.x)).collect();
    let cut_strip = |(number, strip): (usize, &mut [Site])| {
        strip.sort_unstable_by(|a, b| a.at.y.total_cmp(&b.at.y).then_with(|| a.at.x.total_cmp(&b.at.x)));
        let tile = |start: usize| {
            let ((west, east), (south, north)) = (widths[number], gap(strip, start, tile_sites, |site| site.at.y));
            let (first, end) =
                (number * strip_sites + start, number * strip_sites + strip.len().min(start + tile_sites));
            Tile { sites: first..end, clear: Bounds { low: (west, south).into(), high: (east, north).into() } }
        };
        (0..strip.len()).step_by(tile_sites).map(tile).collect::<Vec<Tile>>()
    };
    sites.par_chunks_mut(strip_sites).enumerate().flat_map_iter(cut_strip).collect()
}
