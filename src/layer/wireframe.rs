//! Triangles in space that share their vertices.

use crate::space::{Triangle, Vector};

/// A solid or a surface, as mining packages store one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wireframe {
    /// Each place once.
    pub vertices: Vec<Vector>,
    pub triangles: Vec<[u32; 3]>,
}

impl Wireframe {
    pub fn corners(&self, triangle: [u32; 3]) -> Triangle {
        triangle.map(|vertex| self.vertices[vertex as usize])
    }

    /// The corners of each triangle.
    pub fn faces(&self) -> impl Iterator<Item = Triangle> {
        self.triangles.iter().map(|&triangle| self.corners(triangle))
    }
}
