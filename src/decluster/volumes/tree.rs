//! A k-d tree that offers a cell only the sites that can still cut it.

use super::polyhedron::Polyhedron;
use crate::space::{Vector, corners, dot, minus};

const LEAF: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub at: Vector,
    pub index: usize,
}

#[derive(Clone, Copy, Default)]
struct Node {
    low: Vector,
    high: Vector,
    start: usize,
    end: usize,
}

impl Node {
    fn squared_distance(&self, from: Vector) -> f64 {
        let gap = std::array::from_fn(|axis| {
            let (below, above) = (self.low[axis] - from[axis], from[axis] - self.high[axis]);
            let gap = if below > above { below } else { above };
            if gap > 0.0 { gap } else { 0.0 }
        });
        dot(gap, gap)
    }

    /// A site cuts a cell only if it is nearer than the cell's own site to some vertex. Unlike a search radius,
    /// this test stays sharp for the long cells round clusters and the flat ones along drillholes.
    fn may_cut(&self, cell: &Polyhedron, site: Vector) -> bool {
        let local = Node { low: minus(self.low, site), high: minus(self.high, site), ..*self };
        cell.vertices().iter().any(|&vertex| local.squared_distance(vertex) < dot(vertex, vertex))
    }
}

/// Node `n` has children `2n` and `2n + 1`; the root is 1.
pub(super) struct Tree {
    sites: Vec<Site>,
    nodes: Vec<Node>,
}

/// Buffers that one thread reuses from cell to cell.
#[derive(Default)]
pub(super) struct Search {
    /// Nodes still to visit, with their squared distances, nearest last.
    pending: Vec<(f64, usize)>,
    neighbours: Vec<(f64, Vector)>,
}

impl Search {
    fn queue(&mut self, distance: f64, node: usize) {
        let place = self.pending.iter().rposition(|&(other, _)| other >= distance).map_or(0, |farther| farther + 1);
        self.pending.insert(place, (distance, node));
    }
}

impl Tree {
    /// The sites must be distinct.
    pub fn new(mut sites: Vec<Site>) -> Self {
        let mut nodes = vec![Node::default(); 2 * sites.len().div_ceil(LEAF).next_power_of_two()];
        split(&mut sites, 0, 1, &mut nodes);
        Self { sites, nodes }
    }

    /// In an order that keeps neighbours together.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// Cuts `cell`, whose origin is `site`, down to the part nearer to it than to any other site.
    pub fn carve(&self, site: Vector, cell: &mut Polyhedron, search: &mut Search) {
        let mut reach = f64::INFINITY;
        search.pending.clear();
        search.pending.push((0.0, 1));
        while let Some((distance, index)) = search.pending.pop().filter(|&(distance, _)| distance < reach) {
            let node = &self.nodes[index];
            if distance > 0.0 && !node.may_cut(cell, site) {
                continue;
            }
            if node.end - node.start <= LEAF {
                reach = self.cut_by_leaf(node, site, reach, cell, &mut search.neighbours);
                continue;
            }
            for child in [2 * index, 2 * index + 1] {
                let distance = self.nodes[child].squared_distance(site);
                if distance < reach {
                    search.queue(distance, child);
                }
            }
        }
    }

    /// Returns the new reach: the squared distance beyond which no site can cut the cell.
    fn cut_by_leaf(
        &self,
        leaf: &Node,
        site: Vector,
        reach: f64,
        cell: &mut Polyhedron,
        neighbours: &mut Vec<(f64, Vector)>,
    ) -> f64 {
        let offsets = self.sites[leaf.start..leaf.end].iter().map(|other| minus(other.at, site));
        neighbours.clear();
        neighbours
            .extend(offsets.map(|to| (dot(to, to), to)).filter(|&(distance, _)| distance > 0.0 && distance < reach));
        // The nearest go first, as they make most of the other cuts needless.
        neighbours.sort_unstable_by_key(|&(distance, _)| distance.to_bits());
        if neighbours.iter().filter(|&&(_, neighbour)| cell.cut(neighbour)).count() == 0 {
            return reach;
        }
        // The plane halfway to a site misses the cell if that site is over twice as far as the farthest vertex.
        4.0 * cell.vertices().iter().map(|&vertex| dot(vertex, vertex)).fold(0.0, f64::max)
    }
}

fn split(sites: &mut [Site], start: usize, index: usize, nodes: &mut [Node]) {
    let (low, high) = corners(sites.iter().map(|site| site.at));
    nodes[index] = Node { low, high, start, end: start + sites.len() };
    if sites.len() > LEAF {
        let range = minus(high, low);
        let axis = (0..3).max_by(|&a, &b| range[a].total_cmp(&range[b])).unwrap_or(0);
        let middle = sites.len() / 2;
        sites.select_nth_unstable_by(middle, |a, b| a.at[axis].total_cmp(&b.at[axis]));
        let (lower, upper) = sites.split_at_mut(middle);
        split(lower, start, 2 * index, nodes);
        split(upper, start + middle, 2 * index + 1, nodes);
    }
}
