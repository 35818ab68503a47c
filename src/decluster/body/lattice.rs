//! A surface from the pixels of an elevation grid.
//!
//! Heights stand at the pixels' centres, and each square between four centres is two triangles. Two further rings of
//! nodes repeat the outermost heights: one on the grid's own edge, and one far beyond it.

use geo_types::Coord;
use spade::{DelaunayTriangulation, FloatTriangulation, Point2};

use super::surface::Surface;
use crate::error::Result;
use crate::space::raised;
use crate::tessellation::vector::unit;
use crate::tessellation::{Site, delaunay};

/// Heights row by row, NaN where there is none.
pub(crate) struct Lattice {
    pub columns: usize,
    pub heights: Vec<f64>,
}

impl Lattice {
    fn rows(&self) -> usize {
        self.heights.len() / self.columns
    }

    /// In pixels from the grid's first corner.
    fn centre(&self, pixel: usize) -> Coord {
        Coord { x: (pixel % self.columns) as f64 + 0.5, y: (pixel / self.columns) as f64 + 0.5 }
    }

    /// Fills gaps linearly between the pixels round them, or else from the nearest one. Gives the pixels that it fills.
    pub fn fill(&mut self) -> Result<Vec<usize>> {
        let gaps: Vec<usize> = (0..self.heights.len()).filter(|&pixel| self.heights[pixel].is_nan()).collect();
        let near = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
        let around = |&gap: &usize| {
            let (columns, across) = (self.columns, near(gap % self.columns, self.columns));
            near(gap / columns, self.rows()).flat_map(move |row| across.clone().map(move |at| row * columns + at))
        };
        let mut rim: Vec<usize> = gaps.iter().flat_map(around).filter(|&pixel| !self.heights[pixel].is_nan()).collect();
        rim.sort_unstable();
        rim.dedup();
        let mesh: DelaunayTriangulation<Site> = delaunay(&rim.iter().map(|&it| self.centre(it)).collect::<Vec<_>>())?;
        let linear = mesh.barycentric();
        for &gap in &gaps {
            let (at, height) =
                (Point2::from(self.centre(gap).x_y()), |site: &Site| self.heights[rim[site.index as usize]]);
            let between = linear.interpolate(|vertex| height(vertex.data()), at);
            self.heights[gap] = between.or_else(|| Some(height(mesh.nearest_neighbor(at)?.data()))).unwrap_or(f64::NAN);
        }
        Ok(gaps)
    }

    /// The centres, inside a ring of places on the grid's edge: row by row, in pixels from its first corner.
    pub fn nodes(&self) -> Vec<Coord> {
        let steps = |count: usize| (0..count + 2).map(move |step| (step as f64 - 0.5).clamp(0.0, count as f64));
        steps(self.rows()).flat_map(|y| steps(self.columns).map(move |x| Coord { x, y })).collect()
    }

    /// A pixel's centre among the [nodes](Self::nodes), wherever they have been moved to.
    pub fn placed(&self, pixel: usize, nodes: &[Coord]) -> Coord {
        nodes[(pixel / self.columns + 1) * (self.columns + 2) + pixel % self.columns + 1]
    }

    /// `placed` are the [nodes](Self::nodes) in the working plane. The surface runs on for `reach` beyond them.
    pub fn surface(&self, placed: &[Coord], reach: f64) -> Surface {
        let (columns, rows) = (self.columns, self.rows());
        let [across, down] = [columns + 1, (rows + 1) * (columns + 2)].map(|end| unit(placed[end] - placed[0]) * reach);
        let beyond = |step: usize, count: usize| f64::from(step == count + 3) - f64::from(step == 0);
        let node = |column: usize, row: usize| {
            let at = placed[(row.clamp(1, rows + 2) - 1) * (columns + 2) + column.clamp(1, columns + 2) - 1];
            let height = self.heights[(row.clamp(2, rows + 1) - 2) * columns + column.clamp(2, columns + 1) - 2];
            raised(at + across * beyond(column, columns) + down * beyond(row, rows), height)
        };
        let mut surface = Surface::default();
        for (column, row) in (0..rows + 3).flat_map(|row| (0..columns + 3).map(move |column| (column, row))) {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(right, below)| node(column + right, row + below));
            let is_known = (1..columns + 2).contains(&column) && (1..rows + 2).contains(&row);
            if is_known { &mut surface.known } else { &mut surface.assumed }.extend([[a, b, c], [a, c, d]]);
        }
        surface
    }
}
