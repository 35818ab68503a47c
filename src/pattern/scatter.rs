//! Points spread uniformly over a domain.

use geo_types::Coord;
use rand::{RngExt, SeedableRng};
use rand_distr::weighted::WeightedAliasIndex;
use rand_pcg::Pcg64;

use crate::error::{Error, Result};
use crate::tessellation::vector::side;
use crate::tessellation::{Domain, triangles};

/// Numbers for one pattern alone, so that patterns can be drawn in any order. Stream 0 is that of `simulate`, so a
/// test never meets its own input among its random patterns.
pub(super) fn generator(seed: u64, stream: usize) -> Pcg64 {
    let mut mixer = Pcg64::seed_from_u64(seed);
    mixer.advance(4 * stream as u128);
    Pcg64::from_rng(&mut mixer)
}

/// Picks a triangle of the domain and then a point in it, which costs the same in a river corridor or an archipelago
/// as in a square.
pub(super) struct Scatter {
    triangles: Vec<[Coord; 3]>,
    by_area: WeightedAliasIndex<f64>,
}

impl Scatter {
    pub fn new(domain: &Domain) -> Result<Self> {
        let mesh = triangles(domain.shape().coords(), Some(domain), &[])?;
        let triangles: Vec<[Coord; 3]> = mesh.into_iter().map(|triangle| triangle.corners).collect();
        let by_area = WeightedAliasIndex::new(triangles.iter().map(|&[a, b, c]| side(a, b, c).abs()).collect())
            .map_err(|cause| Error::internal(format!("points cannot be drawn in the boundary: {cause}")))?;
        Ok(Self { triangles, by_area })
    }

    pub fn draw(&self, random: &mut Pcg64) -> Coord {
        let [a, b, c] = self.triangles[random.sample(&self.by_area)];
        let (u, v): (f64, f64) = random.random();
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        a + ((b - a) * u + (c - a) * v)
    }
}
