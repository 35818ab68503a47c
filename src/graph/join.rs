//! Joins a contour's segments into lines, and clips them.

use geo_types::{Coord, LineString};

use super::along;
use crate::tessellation::Domain;

/// The lower and the higher end of the triangle side that a contour crosses; or one corner twice. Joining by these and
/// not by coordinates leaves nothing to rounding.
pub(super) type Node = [u32; 2];

/// Two nodes, the lesser first.
pub(super) type Segment = [Node; 2];

/// Lines that run on through every node with exactly two segments.
pub(super) fn joined(mut segments: Vec<Segment>, place: impl Fn(Node) -> Coord) -> Vec<LineString> {
    // A side that lies along the level comes from both its triangles.
    segments.sort_unstable();
    segments.dedup();
    // Segment `s` has the ends `2 s` and `2 s + 1`.
    let nodes = segments.as_flattened();
    let mut ends: Vec<(Node, u32)> = nodes.iter().copied().zip(0..).collect();
    ends.sort_unstable();
    let mut onward = vec![None; nodes.len()];
    for meeting in ends.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, a), (_, b)] = meeting {
            (onward[a as usize], onward[b as usize]) = (Some(b), Some(a));
        }
    }

    let mut is_drawn = vec![false; segments.len()];
    let mut lines = Vec::new();
    // What is left after the lines with loose ends is closed rings, which may start anywhere.
    for start in (0..nodes.len()).filter(|&end| onward[end].is_none()).chain(0..nodes.len()) {
        let mut line = Vec::new();
        let mut next = Some(start);
        while let Some(end) = next.filter(|end| !is_drawn[end / 2]) {
            is_drawn[end / 2] = true;
            if line.is_empty() {
                line.push(place(nodes[end]));
            }
            line.push(place(nodes[end ^ 1]));
            next = onward[end ^ 1].map(|end| end as usize);
        }
        line.dedup();
        if line.len() > 1 {
            lines.push(LineString(line));
        }
    }
    lines
}

/// The stretches of a line that lie in the domain.
pub(super) fn clipped(line: &LineString, domain: &Domain) -> Vec<LineString> {
    let mut pieces: Vec<Vec<Coord>> = Vec::new();
    for step in line.lines() {
        for (enters, leaves) in domain.inside_spans(step.start, step.end) {
            let [from, to] = [enters, leaves].map(|share| along(step.start, step.end, share));
            match pieces.last_mut() {
                _ if from == to => {}
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
    }
    // A ring that was cut open still has a seam where it happened to start.
    if let [first, .., last] = pieces.as_mut_slice()
        && last.last() == first.first()
    {
        last.extend(&first[1..]);
        pieces.remove(0);
    }
    pieces.into_iter().map(LineString).collect()
}
