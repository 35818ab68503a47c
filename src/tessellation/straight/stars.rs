//! The unclipped cell of every site, from triangulations of tiles that fit the processor's cache.
//!
//! A cell is settled if all its empty circles lie within its tile, since no foreign site can then intrude. The rest
//! are settled together, by triangulating them with their neighbours.

use geo_types::Coord;
use rayon::prelude::*;
use spade::{DelaunayTriangulation, Triangulation};

use crate::error::Result;
use crate::tessellation::Site;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::delaunay::load;
use crate::tessellation::planar::{Lattice, NOBODY, Node};
use crate::tessellation::vector::length;

const TILE_SITES: usize = 25_000;
/// Covers the rounding of a centre, which the greatest anisotropy stretches ten thousand times.
const CENTRE_STEPS: f64 = 1e5;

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
pub(super) struct Stars {
    pub corners: Vec<Corner>,
    /// A site and the end of its corners.
    pub ends: Vec<(u32, u32)>,
}

pub(super) struct StarFinder<'a> {
    pub lattice: Lattice,
    /// Four far sites that close the outermost cells.
    pub frame: [Site; 4],
    pub centre: &'a (dyn Fn([Coord; 3]) -> Node + Sync),
    /// From the ground to the plane that the sites are in.
    pub plane: &'a (dyn Fn(Coord) -> Coord + Sync),
}

/// A run of sites, and an open box that holds none of the others.
struct Tile {
    sites: std::ops::Range<usize>,
    clear: Bounds,
}

impl StarFinder<'_> {
    /// Reorders the sites, which come ascending by x. Cells and neighbours are named by position in the new order.
    pub fn find(&self, sites: &mut [Site]) -> Result<Vec<Stars>> {
        let tiles = cut_into_tiles(sites);
        let numbered = |id: usize| Site { at: sites[id].at, index: id as u32 };
        let settle = |tile: &Tile| self.settle(tile.sites.clone().map(numbered).collect(), tile.clear, |_| true);
        let (mut stars, doubts): (Vec<Stars>, Vec<Vec<(u32, bool)>>) =
            tiles.par_iter().with_max_len(1).map(settle).collect::<Result<_>>()?;
        let mut doubts = doubts.concat();
        doubts.par_sort_unstable_by_key(|&(id, unsettled)| (id, !unsettled));
        doubts.dedup_by_key(|doubt| doubt.0);
        if !doubts.is_empty() {
            let mut unsettled = vec![false; sites.len()];
            doubts.iter().for_each(|&(id, is_unsettled)| unsettled[id as usize] = is_unsettled);
            let along_seams = doubts.iter().map(|doubt| numbered(doubt.0 as usize)).collect();
            stars.push(self.settle(along_seams, EVERYWHERE, |id| unsettled[id as usize])?.0);
        }
        Ok(stars)
    }

    /// The settled cells among those wanted. Beside them, the unsettled sites (true) and their neighbours (false).
    fn settle(
        &self,
        sites: Vec<Site>,
        clear: Bounds,
        wanted: impl Fn(u32) -> bool,
    ) -> Result<(Stars, Vec<(u32, bool)>)> {
        let triangulation: DelaunayTriangulation<Site> = load(sites, &self.frame)?;
        let mut circles = vec![None; triangulation.num_all_faces()];
        for face in triangulation.inner_faces() {
            let corners = face.vertices().map(|vertex| *vertex.data());
            if corners.iter().any(|site| site.index != NOBODY && wanted(site.index)) {
                let node = (self.centre)(corners.map(|site| site.at));
                circles[face.index()] = self.is_clear(node, corners[0].at, clear).then_some(node);
            }
        }
        let (mut stars, mut doubts) = (Stars::default(), Vec::new());
        stars.corners.reserve(6 * triangulation.num_vertices());
        for vertex in triangulation.vertices() {
            let (id, start) = (vertex.data().index, stars.corners.len());
            if id == NOBODY || !wanted(id) {
                continue;
            }
            let settled = vertex.out_edges().all(|edge| {
                let corner =
                    circles[edge.rev().face().index()].map(|node| Corner { node, across: edge.to().data().index });
                stars.corners.extend(corner);
                corner.is_some()
            });
            if settled {
                stars.ends.push((id, stars.corners.len() as u32));
            } else {
                stars.corners.truncate(start);
                doubts.push((id, true));
                let neighbours = vertex.out_edges().map(|edge| edge.to().data().index);
                doubts.extend(neighbours.filter(|&other| other != NOBODY).map(|other| (other, false)));
            }
        }
        Ok((stars, doubts))
    }

    fn is_clear(&self, centre: Node, on_circle: Coord, clear: Bounds) -> bool {
        let centre = (self.plane)(self.lattice.coord(centre));
        let radius = length(on_circle - centre) * (1.0 + 1e-9) + CENTRE_STEPS * self.lattice.coarsest_step();
        let circle = Bounds { low: centre, high: centre }.grown(radius);
        clear.holds(circle.low) && clear.holds(circle.high)
    }
}

/// Upright strips of equal count, each cut into tiles of equal count.
fn cut_into_tiles(sites: &mut [Site]) -> Vec<Tile> {
    let wanted = sites.len().div_ceil(TILE_SITES);
    let size = Bounds::around(sites.iter().map(|site| site.at)).size();
    let strips = ((wanted as f64 * size.x / size.y).sqrt().round() as usize).clamp(1, wanted);
    let strip_sites = sites.len().div_ceil(strips);
    let tile_sites = strip_sites.div_ceil(wanted.div_ceil(strips));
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
