//! Sums over the pixels in a polygon, each by the exact share of it that lies inside.
//!
//! By Green's theorem, the sum is the integral round the polygon of each row's running total. So the work grows with
//! the polygon's outline and not with its area, and rings that run to and fro along a line add nothing.

use geo_types::Coord;
use rayon::prelude::*;

use crate::formats::read::Window;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::vector::ring_edges;

/// A polygon in pixels, counted from the outer corner of the grid's first. Its shells may be wound either way.
pub(super) type Rings = Vec<Vec<Coord>>;

/// Over the pixels that have data. All are negative where the shells are clockwise.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub area: f64,
    /// Of height times area.
    pub moment: f64,
}

/// Some rows of a grid.
pub(super) struct Band {
    window: Window,
    /// NaN where there is no data.
    heights: Vec<f64>,
    /// The ground in a pixel of each row, in any unit.
    pixel_areas: Vec<f64>,
    /// For each row, before each pixel and after the last: the count of those with data, and the sum of their heights.
    totals: Vec<[f64; 2]>,
}

/// A part of an edge that lies in one pixel of a band.
#[derive(Clone, Copy)]
struct Crossing {
    row: usize,
    column: usize,
    rise: f64,
    /// How far across the pixel its middle is, from 0 to 1.
    across: f64,
}

impl Band {
    pub fn new(window: Window, heights: Vec<f64>, pixel_areas: Vec<f64>) -> Self {
        let width = window.columns.len();
        let mut totals = vec![[0.0; 2]; (width + 1) * window.rows.len()];
        totals.par_chunks_mut(width + 1).zip(heights.par_chunks(width)).for_each(|(totals, heights)| {
            let mut total = [0.0; 2];
            for (after, &height) in totals[1..].iter_mut().zip(heights) {
                total = if height.is_nan() { total } else { [total[0] + 1.0, total[1] + height] };
                *after = total;
            }
        });
        Self { window, heights, pixel_areas, totals }
    }

    /// Whether a box in pixels reaches into its rows.
    pub fn meets(&self, extent: &Bounds) -> bool {
        extent.high.y > self.window.rows.start as f64 && extent.low.y < self.window.rows.end as f64
    }

    pub fn add_to(&self, sums: &mut Sums, rings: &Rings) {
        let width = self.window.columns.len() + 1;
        self.trace(rings, |Crossing { row, column, rise, across }| {
            let [before, after] = [0, 1].map(|next| self.totals[row * width + column + next]);
            let [count, heights] = [0, 1].map(|it| before[it] + across * (after[it] - before[it]));
            sums.area += rise * self.pixel_areas[row] * count;
            sums.moment += rise * self.pixel_areas[row] * heights;
        });
    }

    /// Visits the pixels with data that the polygon covers: their height, their share inside it, and their area.
    pub fn visit(&self, rings: &Rings, mut visit: impl FnMut(f64, f64, f64)) {
        // Crossings that cancel leave this much.
        const ROUNDING: f64 = 1e-9;
        let (mut crossings, width) = (Vec::new(), self.window.columns.len());
        self.trace(rings, |crossing| crossings.push(crossing));
        crossings.sort_by_key(|crossing| (crossing.row, crossing.column));
        for of_row in crossings.chunk_by(|a, b| a.row == b.row) {
            let row = of_row[0].row;
            let mut cover = |columns: std::ops::Range<usize>, share: f64| {
                let heights = self.heights[row * width..][columns].iter().take_while(|_| share.abs() > ROUNDING);
                heights.filter(|it| !it.is_nan()).for_each(|&height| visit(height, share.abs(), self.pixel_areas[row]));
            };
            // A crossing counts for all the pixels to its left, so the row is swept from the right.
            let (mut share, mut end) = (0.0, width);
            for in_pixel in of_row.chunk_by(|a, b| a.column == b.column).rev() {
                let column = in_pixel[0].column;
                cover(column + 1..end, share);
                cover(column..column + 1, share + in_pixel.iter().map(|it| it.rise * it.across).sum::<f64>());
                (share, end) = (share + in_pixel.iter().map(|it| it.rise).sum::<f64>(), column);
            }
            cover(0..end, share);
        }
    }

    /// What lies to the left of the band has nothing before it, and what lies to the right has the whole row.
    fn trace(&self, rings: &Rings, mut visit: impl FnMut(Crossing)) {
        let origin = Coord { x: self.window.columns.start as f64, y: self.window.rows.start as f64 };
        let (width, height) = (self.window.columns.len(), self.window.rows.len());
        for [from, to] in rings.iter().flat_map(|ring| ring_edges(ring)).map(|edge| edge.map(|end| end - origin)) {
            let (low, high, sign) = if from.y < to.y { (from, to, 1.0) } else { (to, from, -1.0) };
            let (mut y, end) = (low.y.max(0.0), high.y.min(height as f64));
            let slope = (high.x - low.x) / (high.y - low.y);
            while y < end {
                let row = y as usize;
                let next = end.min((row + 1) as f64);
                let [a, b] = [y, next].map(|y| low.x + (y - low.y) * slope);
                let (left, right, rise) = (a.min(b), a.max(b), sign * (next - y));
                let share = |from: f64, to: f64| if left < right { (to - from) / (right - left) } else { 1.0 };
                if right >= width as f64 {
                    let rise = rise * share(left.max(width as f64), right);
                    visit(Crossing { row, column: width - 1, rise, across: 1.0 });
                }
                for column in left as usize..(right + 1.0).min(width as f64) as usize {
                    let (from, to) = (left.max(column as f64), right.min((column + 1) as f64));
                    let across = (from + to) / 2.0 - column as f64;
                    visit(Crossing { row, column, rise: rise * share(from, to), across });
                }
                y = next;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use geo::{Area, BooleanOps};
    use geo_types::{LineString, Polygon, Rect};
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn each_pixel_counts_by_the_area_that_clipping_gives_it() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(20);
        for round in 0..200 {
            let heights: Vec<f64> = (0..30)
                .map(|_| if random.random_bool(0.1) { f64::NAN } else { random.random_range(1.0..9.0) })
                .collect();
            let band = Band::new(Window { columns: 2..8, rows: 3..8 }, heights.clone(), vec![1.0, 2.0, 3.0, 4.0, 5.0]);
            // Half the triangles have their corners on those of pixels.
            let mut ordinate =
                || if round % 2 == 0 { random.random_range(0.0..10.0) } else { f64::from(random.random_range(0..10)) };
            let ring: Vec<Coord> = (0..3).map(|_| Coord { x: ordinate(), y: ordinate() }).collect();
            let polygon = Polygon::new(LineString(ring.clone()), Vec::new());
            let (mut expected, mut traced, mut visited) = <(Sums, Sums, Sums)>::default();
            for (index, height) in heights.iter().enumerate().filter(|it| !it.1.is_nan()) {
                let corner = Coord { x: (2 + index % 6) as f64, y: (3 + index / 6) as f64 };
                let pixel = Rect::new(corner, corner + Coord { x: 1.0, y: 1.0 }).to_polygon();
                let area = pixel.intersection(&polygon).unsigned_area() * (1 + index / 6) as f64;
                expected = Sums { area: expected.area + area, moment: expected.moment + area * height };
            }
            band.add_to(&mut traced, &vec![ring.clone()]);
            band.visit(&vec![ring], |height, share, area| {
                visited = Sums { area: visited.area + share * area, moment: visited.moment + share * area * height };
            });
            for found in [traced, visited] {
                let errors = [found.area.abs() - expected.area, found.moment.abs() - expected.moment];
                assert!(errors.iter().all(|error| error.abs() < 1e-5), "round {round}: {found:?}, {expected:?}");
            }
        }
    }
}
