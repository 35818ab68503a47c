//! Geometry and numbers as compact text. `assets/layer.js` unpacks them.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use geo_types::{Coord, Rect};

use crate::layer::{Kind, Shapes};
use crate::report::map::drawable_paths;

/// Steps across the longer side of a map: 2 cm on a map of 100 km.
const STEPS: f64 = (1 << 22) as f64;

/// Whole numbers in as few bytes as they need: seven bits to a byte, with the sign in the lowest bit.
#[derive(Default)]
struct Integers(Vec<u8>);

impl Integers {
    fn push(&mut self, integer: i64) {
        let mut rest = ((integer << 1) ^ (integer >> 63)) as u64;
        while rest >= 0x80 {
            self.0.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.0.push(rest as u8);
    }
}

pub(super) fn integers(values: impl IntoIterator<Item = i64>) -> String {
    let mut packed = Integers::default();
    values.into_iter().for_each(|value| packed.push(value));
    STANDARD.encode(packed.0)
}

/// In single precision, which holds more digits than a page shows.
pub(super) fn reals(values: impl IntoIterator<Item = f64>) -> String {
    let single = |value: f64| if value.is_finite() { value as f32 } else { f32::NAN };
    STANDARD.encode(values.into_iter().flat_map(|value| single(value).to_le_bytes()).collect::<Vec<u8>>())
}

pub(super) fn doubles(values: impl IntoIterator<Item = f64>) -> String {
    // The sign of a NaN depends on the processor.
    let plain = |value: f64| if value.is_nan() { f64::NAN } else { value };
    STANDARD.encode(values.into_iter().flat_map(|value| plain(value).to_le_bytes()).collect::<Vec<u8>>())
}

/// The whole-number grid on which a page holds its coordinates.
pub(super) struct Lattice {
    pub origin: Coord,
    pub step: f64,
}

impl Lattice {
    pub fn over(ground: Rect) -> Self {
        Self { origin: ground.min(), step: ground.width().max(ground.height()) / STEPS }
    }

    /// For each shape its number of paths; for each path its kind, its length, and each vertex less the one before.
    pub fn shapes(&self, shapes: &Shapes, tolerance: f64) -> String {
        let mut packed = Integers::default();
        let mut before = [0, 0];
        let mut paths = Vec::new();
        for shape in shapes.iter() {
            for part in shape.parts() {
                paths.extend(
                    drawable_paths(part, tolerance).filter(|path| !path.is_empty()).map(|path| (part.kind(), path)),
                );
            }
            packed.push(paths.len() as i64);
            for (kind, path) in paths.drain(..) {
                packed.push(match kind {
                    Kind::Point => 0,
                    Kind::Line => 1,
                    Kind::Polygon => 2,
                });
                packed.push(path.len() as i64);
                for at in path.into_iter().map(|at| (at - self.origin) / self.step) {
                    for (before, along) in before.iter_mut().zip([at.x, at.y]) {
                        let along = along.round().clamp(-1e14, 1e14) as i64;
                        packed.push(along - std::mem::replace(before, along));
                    }
                }
            }
        }
        STANDARD.encode(packed.0)
    }
}
