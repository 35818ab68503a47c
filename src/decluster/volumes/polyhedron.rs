//! A convex polyhedron that planes cut down.
//!
//! Every vertex has exactly three edges; where more faces meet, several vertices coincide. A cut only splits edges
//! and joins the new vertices, so the surface stays closed whichever way rounding decides a tie.
//!
//! ```text
//!          x   outside
//!         /|\                    1. Put a new vertex n on each edge that crosses the plane.
//!    - - n-n-n - - the plane     2. Join each to the next, across the face that lies between their edges.
//!       /  |  \                  3. Remove the vertices outside.
//!      o   o   o
//! ```

use crate::space::{Plane, Vector, dot, minus, normal};

/// A vertex this far beyond a plane, relative to the plane's offset, is on it: some hundreds of
/// roundings, as a vertex carries those of every cut that made it. Regular grids are full of such ties.
const ON_PLANE: f64 = 1e-13;

/// One of the three edge ends at a vertex.
#[derive(Clone, Copy, Default, PartialEq)]
struct End {
    vertex: u32,
    slot: u32,
}

impl End {
    fn new(vertex: usize, slot: usize) -> Self {
        Self { vertex: vertex as u32, slot: slot as u32 }
    }

    /// The end by which a walk round a face leaves the vertex, having arrived by this one.
    fn turn(self) -> Self {
        Self { vertex: self.vertex, slot: if self.slot == 2 { 0 } else { self.slot + 1 } }
    }
}

#[derive(Default)]
pub(super) struct Polyhedron {
    vertices: Vec<Vector>,
    /// The far end of each vertex's edges.
    links: Vec<[End; 3]>,
    /// For each vertex, one bit per side of the first box that it lies on.
    walls: Vec<u8>,
    /// Of each vertex above the cutting plane. This and the rest are working space.
    heights: Vec<f64>,
    outside: Vec<usize>,
    cut_edges: Vec<End>,
    walked: Vec<[bool; 3]>,
    face: Vec<Vector>,
}

impl Polyhedron {
    /// Starts again as a box. Bits 0, 1 and 2 of a corner's index say whether it is high in x, y and z.
    pub fn reset(&mut self, corners: [Vector; 8]) {
        // Mirroring a corner reverses the order of its edges, so every other corner swaps two.
        let slot = |corner: usize, axis: usize| if corner.count_ones() % 2 == 1 { 2 - axis } else { axis };
        self.vertices.clear();
        self.vertices.extend(corners);
        self.walls.clear();
        self.walls.extend((0..8u8).map(|corner| corner | (!corner & 7) << 3));
        self.links.resize(8, Default::default());
        for corner in 0..8 {
            for axis in 0..3 {
                let other = corner ^ (1 << axis);
                self.links[corner][slot(corner, axis)] = End::new(other, slot(other, axis));
            }
        }
    }

    /// Becomes the same as another, in the memory that it already has.
    pub fn copy(&mut self, other: &Self) {
        self.vertices.clone_from(&other.vertices);
        self.links.clone_from(&other.links);
        self.walls.clone_from(&other.walls);
    }

    pub fn vertices(&self) -> &[Vector] {
        &self.vertices
    }

    pub fn touches_box(&self) -> bool {
        self.walls.iter().any(|&walls| walls != 0)
    }

    pub fn transform(&mut self, map: impl Fn(Vector) -> Vector) {
        self.vertices.iter_mut().for_each(|vertex| *vertex = map(*vertex));
    }

    fn far(&self, end: End) -> End {
        self.links[end.vertex as usize][end.slot as usize]
    }

    fn join(&mut self, a: End, b: End) {
        self.links[a.vertex as usize][a.slot as usize] = b;
        self.links[b.vertex as usize][b.slot as usize] = a;
    }

    /// Keeps the part that is nearer to the origin than to `neighbour`, and says whether anything went.
    pub fn cut(&mut self, neighbour: Vector) -> bool {
        let offset = dot(neighbour, neighbour) / 2.0;
        self.keep_below(Plane { normal: neighbour, offset }, offset * ON_PLANE)
    }

    /// Cuts off what is more than `limit` above the plane, and says whether anything went.
    pub fn keep_below(&mut self, plane: Plane, limit: f64) -> bool {
        if !self.vertices.iter().any(|&vertex| plane.height(vertex) > limit) {
            return false;
        }
        self.heights.clear();
        self.heights.extend(self.vertices.iter().map(|&vertex| plane.height(vertex)));
        self.outside.clear();
        self.outside.extend((0..self.heights.len()).filter(|&vertex| self.heights[vertex] > limit));
        self.split_edges(limit);
        self.close_faces(limit);
        self.remove_outside();
        debug_assert!(self.is_closed());
        true
    }

    /// Whether each edge leads back to where it came from.
    fn is_closed(&self) -> bool {
        (0..3 * self.vertices.len()).map(|at| End::new(at / 3, at % 3)).all(|end| self.far(self.far(end)) == end)
    }

    /// Puts a new vertex on each edge that crosses the plane. The outside end keeps a one-way link to it.
    fn split_edges(&mut self, limit: f64) {
        self.cut_edges.clear();
        for index in 0..self.outside.len() {
            let outer = self.outside[index];
            for slot in 0..3 {
                let kept = self.links[outer][slot];
                let inner = kept.vertex as usize;
                if self.heights[inner] > limit {
                    continue;
                }
                let along = (self.heights[inner] / (self.heights[inner] - self.heights[outer])).max(0.0);
                let (from, to) = (self.vertices[inner], self.vertices[outer]);
                let new = End::new(self.vertices.len(), 0);
                self.vertices.push(std::array::from_fn(|axis| from[axis] + along * (to[axis] - from[axis])));
                self.walls.push(self.walls[inner] & self.walls[outer]);
                self.links.push(Default::default());
                self.join(new, kept);
                self.links[outer][slot] = new;
                self.cut_edges.push(End::new(outer, slot));
            }
        }
    }

    /// Follows each cut face through its outside vertices, and bridges the gap that they leave.
    fn close_faces(&mut self, limit: f64) {
        for index in 0..self.cut_edges.len() {
            let entry = self.cut_edges[index];
            let mut end = self.far(entry.turn());
            while self.heights.get(end.vertex as usize).is_some_and(|&height| height > limit) {
                end = self.far(end.turn());
            }
            self.join(self.far(entry).turn(), end.turn().turn());
        }
    }

    fn remove_outside(&mut self) {
        while let Some(hole) = self.outside.pop() {
            let last = self.vertices.len() - 1;
            if hole != last {
                (0..3).for_each(|slot| self.join(End::new(hole, slot), self.links[last][slot]));
            }
            self.vertices.swap_remove(hole);
            self.walls.swap_remove(hole);
            self.links.pop();
        }
    }

    /// Adds up a measure of each face, whose vertices run anticlockwise as seen from outside.
    pub fn sum_faces(&mut self, mut measure: impl FnMut(&[Vector]) -> f64) -> f64 {
        self.walked.clear();
        self.walked.resize(self.vertices.len(), [false; 3]);
        let mut sum = 0.0;
        for start in 0..3 * self.vertices.len() {
            let mut end = End::new(start / 3, start % 3);
            self.face.clear();
            while !std::mem::replace(&mut self.walked[end.vertex as usize][end.slot as usize], true) {
                self.face.push(self.vertices[end.vertex as usize]);
                end = self.far(end).turn();
            }
            if self.face.len() > 2 {
                sum += measure(&self.face);
            }
        }
        sum
    }

    pub fn volume(&mut self) -> f64 {
        let Some(&apex) = self.vertices.first() else { return 0.0 };
        self.sum_faces(|face| dot(normal(face), minus(face[0], apex))) / 6.0
    }
}
