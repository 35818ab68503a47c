//! Prints the seconds that spade takes to triangulate a file of little-endian `f64` pairs, and nothing else.

use std::error::Error;
use std::time::Instant;

use spade::{DelaunayTriangulation, Point2, Triangulation};

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::fs::read(std::env::args_os().nth(1).ok_or("usage: bulk_load FILE")?)?;
    let numbers: Vec<f64> = bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let points = numbers.as_chunks().0.iter().map(|&[x, y]| Point2::new(x, y)).collect();

    let start = Instant::now();
    let triangulation = DelaunayTriangulation::<Point2<f64>>::bulk_load(points)?;
    println!("{}", start.elapsed().as_secs_f64());
    std::hint::black_box(triangulation);
    Ok(())
}
