//! The parts of a boundary that lie in some piece of space, as convex polygons.

use crate::space::{Plane, Vector, corners, minus};

/// Up to this many, splitting along the fragments themselves makes fewer pieces than halving does.
const FEW: usize = 24;
/// Halving has to leave at most this share on each side, or it might never end.
const MOST_LEFT: f64 = 0.85;

#[derive(Default)]
pub(in crate::decluster) struct Fragments {
    corners: Vec<Vector>,
    /// Each one's plane, which is that of its whole face, and the start of its corners.
    starts: Vec<(Plane, usize)>,
}

impl Fragments {
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn push(&mut self, plane: Plane, polygon: &[Vector]) {
        self.starts.push((plane, self.corners.len()));
        self.corners.extend_from_slice(polygon);
    }

    /// Takes one away, and gives its plane.
    pub fn pop(&mut self) -> Option<Plane> {
        let (plane, start) = self.starts.pop()?;
        self.corners.truncate(start);
        Some(plane)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Plane, &[Vector])> + Clone {
        let ends = self.starts.iter().skip(1).map(|next| next.1).chain([self.corners.len()]);
        self.starts.iter().zip(ends).map(|(&(plane, start), end)| (plane, &self.corners[start..end]))
    }

    /// What lies below a plane, and what above. Those that lie in it are on neither side.
    pub fn split(&self, by: Plane, tolerance: f64) -> [Self; 2] {
        let room =
            || Self { corners: Vec::with_capacity(self.corners.len()), starts: Vec::with_capacity(self.starts.len()) };
        let [mut below, mut above] = [room(), room()];
        for (plane, polygon) in self.iter() {
            let (low, high) = by.span(polygon);
            match (low < -tolerance, high > tolerance) {
                (false, false) => {}
                (true, false) => below.push(plane, polygon),
                (false, true) => above.push(plane, polygon),
                (true, true) => {
                    for (side, by) in [(&mut below, by), (&mut above, by.flipped())] {
                        side.starts.push((plane, side.corners.len()));
                        by.clip(polygon, &mut side.corners);
                    }
                }
            }
        }
        [below, above]
    }

    /// An axis and a value on it that part them about evenly, if they are many.
    pub fn halving(&self) -> Option<(usize, f64)> {
        let count = self.starts.len();
        if count <= FEW {
            return None;
        }
        let (low, high) = corners(self.corners.iter().copied());
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| minus(high, low)[b].total_cmp(&minus(high, low)[a]));
        axes.into_iter().find_map(|axis| {
            let mut spans: Vec<_> = self.iter().map(|(_, polygon)| Plane::across(axis, 0.0).span(polygon)).collect();
            let (_, &mut (start, end), _) =
                spans.select_nth_unstable_by(count / 2, |a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1)));
            let middle = start.midpoint(end);
            let (below, above) =
                (spans.iter().filter(|it| it.0 < middle).count(), spans.iter().filter(|it| it.1 > middle).count());
            (below.max(above) as f64 <= MOST_LEFT * count as f64).then_some((axis, middle))
        })
    }
}
