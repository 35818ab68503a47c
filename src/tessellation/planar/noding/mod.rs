//! Snap rounding: segments cut where they cross, with every vertex on the lattice, and no new crossings made.
//!
//! Merely rounding a crossing moves both segments, which may then cross something else. So each lattice node is taken
//! as the centre of a square *pixel*, and whatever passes through a pixel that holds a vertex is bent to its centre.
//!
//! ```text
//!    +-----+-----+-----+-----+          +-----+-----+-----+-----+
//!    |     |     |  c  |     |          |     |     |  c  |     |      c's end makes its pixel hot. The segment
//!    +-----+-----+--|--+-----+          +-----+-----+--|--+-----+      from a to b passes through a corner of
//!    |     |     |  * _|--b  |          |     |   _.|--*--|--b  |      that pixel, so it is bent to the centre.
//!    +-----+---_.+--'--+-----+    =>    +-----+_.'--+-----+-----+
//!    |  a--|--'  |     |     |          |  a-'|     |     |     |
//!    +-----+-----+-----+-----+          +-----+-----+-----+-----+
//! ```
//!
//! 1. Every end and every crossing makes its pixel *hot*.
//! 2. Each segment becomes the path through the centres of the hot pixels that it meets, in order.
//!
//! Invariants: a path starts and ends where its segment did, and stays within half a step of it on each axis. Two
//! pieces are the same or meet only at their ends, which [`Arrangement`](super::Arrangement) asserts by Euler's
//! formula.
//!
//! This is snap rounding as CGAL's manual "2D Snap Rounding" gives it, with the pixel of JTS's `HotPixel`, which owns
//! its left and lower sides. We do not iterate as CGAL can, so a vertex may end up very near another piece; exact tests
//! do not mind. Unlike both, we skip the search for crossings between segments that the caller vouches for.

use geo_types::Coord;
use rayon::prelude::*;

use super::{NOBODY, Node, turn};
use crate::interrupt::checkpoint;
use crate::tessellation::box_tree::{Bounds, BoxTree, Boxed, Swath};

/// In steps. The search runs in `f64`, which holds the largest nodes to 16 steps, and a few operations add to that.
/// The tests that decide are exact.
const SEARCH_SLACK: f64 = 512.0;
const BATCH: usize = 2048;

/// What is known of a segment beforehand. Two walls never cross, nor do two borders, so those pairs are not searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trust {
    /// It may cross anything.
    None,
    /// An edge of a valid domain.
    Wall,
    /// An edge of a valid cell.
    Border,
    /// A border that may cross others of its own kind.
    Suspect,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub from: Node,
    pub to: Node,
    /// The labels of the rings that it bounds on either side, or [`NOBODY`].
    pub left: u32,
    pub right: u32,
    pub trust: Trust,
}

impl Segment {
    /// An edge of an anticlockwise ring.
    pub fn bounding(from: Node, to: Node, label: u32, trust: Trust) -> Self {
        Self { from, to, left: label, right: NOBODY, trust }
    }

    fn swath(&self) -> Swath {
        Swath::new(self.from.approx(), self.to.approx(), SEARCH_SLACK)
    }
}

impl Boxed for [Node; 2] {
    fn bounds(&self) -> Bounds {
        Bounds::between(self[0].approx(), self[1].approx())
    }
}

impl Boxed for (Coord, u32) {
    fn bounds(&self) -> Bounds {
        Bounds { low: self.0, high: self.0 }
    }
}

/// Part of a segment, between two indices into the nodes.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub from: u32,
    pub to: u32,
    pub segment: u32,
}

/// The hot nodes in ascending order, and the segments cut at them.
pub(super) fn snap_round(segments: &[Segment]) -> (Vec<Node>, Vec<Piece>) {
    let mut nodes = crossings(segments);
    let mut last = None;
    for segment in segments {
        nodes.extend((last != Some(segment.from)).then_some(segment.from));
        nodes.push(segment.to);
        last = Some(segment.to);
    }
    nodes.par_sort_unstable();
    nodes.dedup();
    let hot = BoxTree::new(nodes.iter().zip(0..).map(|(node, index)| (node.approx(), index)).collect());
    let cut_batch = |(batch, segments): (usize, &[Segment])| {
        checkpoint();
        let (mut pieces, mut route) = (Vec::with_capacity(segments.len()), Vec::new());
        for (segment, index) in segments.iter().zip((batch * BATCH) as u32..) {
            route_through(segment, &nodes, &hot, &mut route);
            pieces.extend(route.windows(2).map(|pair| Piece { from: pair[0], to: pair[1], segment: index }));
        }
        pieces
    };
    let pieces = segments.par_chunks(BATCH).enumerate().flat_map_iter(cut_batch).collect();
    (nodes, pieces)
}

fn route_through(segment: &Segment, nodes: &[Node], hot: &BoxTree<(Coord, u32)>, route: &mut Vec<u32>) {
    route.clear();
    let swath = segment.swath();
    hot.search(
        |bounds| swath.meets(bounds),
        |&(_, index)| route.extend(passes(segment.from, segment.to, nodes[index as usize]).then_some(index)),
    );
    // A straight line meets pixels in order of both coordinates at once.
    let (east, north) = ((segment.to.x - segment.from.x).signum(), (segment.to.y - segment.from.y).signum());
    route.sort_unstable_by_key(|&index| nodes[index as usize].x * east + nodes[index as usize].y * north);
    let ends = [route.first(), route.last()].map(|end| end.map(|&index| nodes[index as usize]));
    debug_assert_eq!(ends, [Some(segment.from), Some(segment.to)], "a path keeps the ends of its segment");
}

/// Whether the segment meets the pixel round `node`, which includes its left and lower sides only.
fn passes(a: Node, b: Node, node: Node) -> bool {
    if node.x < a.x.min(b.x) || node.x > a.x.max(b.x) || node.y < a.y.min(b.y) || node.y > a.y.max(b.y) {
        return false;
    }
    let (a, b) = if a.x <= b.x { (a, b) } else { (b, a) };
    // Twice the centre's distance from the line, and the pixel's width across it, both times the segment's length.
    let (offset, reach) = (2 * turn(a, b, node), i128::from(b.x - a.x) + i128::from((b.y - a.y).abs()));
    // Of the four corners only the lower left is the pixel's own, and only a falling line can graze that.
    offset.abs() < reach || (offset == reach && b.y < a.y)
}

fn crossings(segments: &[Segment]) -> Vec<Node> {
    if segments.iter().all(|segment| segment.trust == Trust::Wall) {
        return Vec::new();
    }
    let tree_of = |kinds: &[Trust]| {
        let chosen = segments.iter().filter(|segment| kinds.contains(&segment.trust));
        BoxTree::new(chosen.map(|segment| [segment.from, segment.to]).collect())
    };
    // Every segment but a wall looks in the first tree, and suspects in the second too.
    let trees = [tree_of(&[Trust::None, Trust::Wall]), tree_of(&[Trust::Suspect])];
    let search_batch = |segments: &[Segment]| {
        checkpoint();
        let mut found = Vec::new();
        for segment in segments.iter().filter(|segment| segment.trust != Trust::Wall) {
            let swath = segment.swath();
            for tree in &trees[..1 + usize::from(segment.trust == Trust::Suspect)] {
                let cross = |&[c, d]: &[Node; 2]| found.extend(crossing(segment.from, segment.to, c, d));
                tree.search(|bounds| swath.meets(bounds), cross);
            }
        }
        found
    };
    segments.par_chunks(BATCH).flat_map_iter(search_batch).collect()
}

/// The pixel in which two segments cross, if each has the other's ends strictly on opposite sides.
fn crossing(a: Node, b: Node, c: Node, d: Node) -> Option<Node> {
    let (before, after) = (turn(c, d, a), turn(c, d, b));
    if before.signum() * after.signum() >= 0 || turn(a, b, c).signum() * turn(a, b, d).signum() >= 0 {
        return None;
    }
    let (part, whole) = (before.abs(), before.abs() + after.abs());
    Some(Node { x: a.x + rounded_share(b.x - a.x, part, whole), y: a.y + rounded_share(b.y - a.y, part, whole) })
}

/// `span * part / whole`, rounded half up. The product overflows, but its distance from a good estimate does not.
fn rounded_share(span: i64, part: i128, whole: i128) -> i64 {
    let estimate = (span as f64 * (part as f64 / whole as f64)) as i64;
    let remainder = i128::from(span).wrapping_mul(part).wrapping_sub(i128::from(estimate).wrapping_mul(whole));
    estimate + (remainder + whole / 2).div_euclid(whole) as i64
}

#[cfg(test)]
mod tests;
