//! The constrained Delaunay triangulation of samples and walls, inside the domain only.

use geo_types::Coord;
use rustc_hash::FxHashMap;
use spade::Triangulation;

use super::Site;
use super::delaunay::constrained_delaunay;
use super::planar::NOBODY;
use super::walls::Walls;
use crate::error::{Error, Result};

/// Corner `3t + k` is the `k`th of triangle `t`, anticlockwise, and also names the edge that starts there.
pub(super) struct ConstrainedMesh {
    /// The sites, in their order, and then the walls' other vertices.
    pub vertices: Vec<Coord>,
    /// The vertex at each corner.
    pub corners: Vec<u32>,
    /// The same edge seen from the triangle beyond, or [`NOBODY`] at a wall.
    pub twins: Vec<u32>,
}

pub(super) fn next(corner: u32) -> u32 {
    if corner % 3 == 2 { corner - 2 } else { corner + 1 }
}

pub(super) fn previous(corner: u32) -> u32 {
    next(next(corner))
}

impl ConstrainedMesh {
    /// The sites are distinct and ascending by x and then y.
    pub fn new(sites: &[Site], walls: &Walls) -> Result<Self> {
        let mut vertices: Vec<Coord> = sites.iter().map(|site| site.at).collect();
        let mut added = FxHashMap::default();
        let mut number = |at: Coord| {
            let at = Site::new(at, 0).at;
            sites.binary_search_by(|site| site.at.x.total_cmp(&at.x).then(site.at.y.total_cmp(&at.y))).unwrap_or_else(
                |_| {
                    *added.entry((at.x.to_bits(), at.y.to_bits())).or_insert_with(|| {
                        vertices.push(at);
                        vertices.len() - 1
                    })
                },
            )
        };
        let sides: Vec<[usize; 2]> = walls.sides.iter().map(|side| side.map(&mut number)).collect();
        let (mut triangulation, handles) = constrained_delaunay(&vertices)?;
        let mut open = Vec::new();
        for &[from, to] in &sides {
            let edges = triangulation.try_add_constraint(handles[from], handles[to]);
            if edges.is_empty() {
                return Err(Error::internal("two walls cross after they were split").near(vertices[from]));
            }
            open.extend(edges);
        }

        let mut corner_of = vec![NOBODY; triangulation.num_directed_edges()];
        let mut edges = Vec::new();
        while let Some(edge) = open.pop() {
            let edge = triangulation.directed_edge(edge);
            if corner_of[edge.index()] == NOBODY && !edge.is_outer_edge() {
                for side in [edge, edge.next(), edge.prev()] {
                    corner_of[side.index()] = edges.len() as u32;
                    edges.push(side);
                    open.extend((!side.is_constraint_edge()).then(|| side.rev().fix()));
                }
            }
        }
        let corners = edges.iter().map(|edge| edge.from().data().index).collect();
        let twins =
            edges.iter().map(|edge| if edge.is_constraint_edge() { NOBODY } else { corner_of[edge.rev().index()] });
        Ok(Self { vertices, corners, twins: twins.collect() })
    }

    pub fn at(&self, corner: u32) -> Coord {
        self.vertices[self.corners[corner as usize] as usize]
    }
}
