//! Triangles in space that share their vertices.

/// A solid or a surface, as mining packages store one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wireframe {
    /// Each place once.
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Wireframe {
    pub fn corners(&self, triangle: [u32; 3]) -> [[f64; 3]; 3] {
        triangle.map(|vertex| self.vertices[vertex as usize])
    }

    /// The corners of each triangle.
    pub fn faces(&self) -> impl Iterator<Item = [[f64; 3]; 3]> {
        self.triangles.iter().map(|&triangle| self.corners(triangle))
    }
}
