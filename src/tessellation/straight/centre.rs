//! The centre of the circle through three sites, as a lattice node.
//!
//! The node depends on the circle alone, not on which three of its sites are given or in what order. That is what
//! lets tiles be triangulated apart and still share their vertices.

use std::ops::{Add, Mul, Neg, Sub};

use geo_types::Coord;

use crate::tessellation::planar::{Lattice, Node};
use crate::tessellation::vector::dot;

/// Rounding turns here and not at one half, where the centres of regular grids fall exactly.
const TURNING_POINT: f64 = 0.487_654_321_098_765_4;

pub(super) fn centre_node(lattice: Lattice, [a, b, c]: [Coord; 3]) -> Node {
    let (u, v) = (b - a, c - a);
    let (uu, vv) = (dot(u, u), dot(v, v));
    let scale = 0.5 / (u.x * v.y - u.y * v.x);
    let cancelled = 2.0 * ((u.x * v.y).abs() + (u.y * v.x).abs());
    let axis = |base: f64, first: f64, second: f64, step: f64| {
        let offset = (first - second) * scale;
        let error = 8.0 * f64::EPSILON * (first.abs() + second.abs() + offset.abs() * cancelled) * scale.abs();
        round_if_clear(base / step, offset / step, error / step)
    };
    let x = axis(a.x, v.y * uu, u.y * vv, lattice.step.x);
    let y = axis(a.y, u.x * vv, v.x * uu, lattice.step.y);
    x.zip(y).map_or_else(|| precise_centre_node(lattice, [a, b, c]), |(x, y)| Node { x, y })
}

/// Faster than `floor`, which is a library call on processors of unknown age.
fn floor(value: f64) -> i64 {
    let truncated = value as i64;
    truncated - i64::from(truncated as f64 > value)
}

fn round_if_clear(base: f64, offset: f64, error: f64) -> Option<i64> {
    let error = error + 4.0 * f64::EPSILON * (offset.abs() + 2.0);
    (error < 0.5).then_some(()).and_then(|()| {
        let rest = (base - floor(base) as f64) + offset + TURNING_POINT;
        let fraction = rest - floor(rest) as f64;
        (error < fraction && fraction < 1.0 - error).then_some(floor(base) + floor(rest))
    })
}

fn precise_centre_node(lattice: Lattice, [a, b, c]: [Coord; 3]) -> Node {
    let (ux, uy) = (Wide::sum(b.x, -a.x), Wide::sum(b.y, -a.y));
    let (vx, vy) = (Wide::sum(c.x, -a.x), Wide::sum(c.y, -a.y));
    let (uu, vv) = (ux * ux + uy * uy, vx * vx + vy * vy);
    let twice_area = ux * vy - uy * vx;
    let axis = |base: f64, numerator: Wide, step: f64| {
        let offset = numerator.over(twice_area) * Wide(0.5 / step, 0.0);
        let Wide(high, low) = offset + Wide::sum(base / step, TURNING_POINT);
        high.floor() as i64 + ((high - high.floor()) + low).floor() as i64
    };
    Node { x: axis(a.x, vy * uu - uy * vv, lattice.step.x), y: axis(a.y, ux * vv - vx * uu, lattice.step.y) }
}

/// A number as the unrounded sum of two `f64`, good to about 32 digits.
#[derive(Clone, Copy)]
struct Wide(f64, f64);

impl Wide {
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self(high, (a - (high - from_b)) + (b - from_b))
    }

    fn over(self, divisor: Self) -> Self {
        let first = self.0 / divisor.0;
        Self::sum(first, (self - divisor * Self(first, 0.0)).0 / divisor.0)
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (high, low) = (Self::sum(self.0, other.0), Self::sum(self.1, other.1));
        let partial = Self::sum(high.0, high.1 + low.0);
        Self::sum(partial.0, partial.1 + low.1)
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let high = self.0 * other.0;
        Self::sum(high, self.0.mul_add(other.0, -high) + (self.0 * other.1 + self.1 * other.0))
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use rand::RngExt;

    use super::*;
    use crate::tessellation::box_tree::Bounds;
    use crate::tessellation::rational::{determinant, floor, number, of_coord, seeded};

    #[test]
    fn a_centre_is_the_rational_one_rounded_in_any_order() {
        let mut compared = 0;
        for mut random in seeded(1500) {
            let origin = Coord::from([(0.0, 0.0), (412_345.678, 6_612_345.678)][random.random_range(0..2)]);
            let frame = Bounds::between(origin, origin).grown(1e4);
            // A grid's corners, a scatter, or a thin triangle.
            let (blur, squash) = [(0.0, 1.0), (1.0, 1.0), (1.0, 0.01)][random.random_range(0..3)];
            let mut along = || 12.5 * (f64::from(random.random_range(0..6)) + blur * random.random::<f64>());
            let mut sites = [(); 3].map(|()| origin + Coord { x: along(), y: squash * along() });
            let exact = sites.map(of_coord);
            let twice_area = determinant(&exact[0], &exact[1], &exact[2]);
            if twice_area == number(0) {
                continue;
            }
            // By Cramer's rule, with one coordinate replaced by the squared distance from the origin.
            let centre = [0, 1].map(|axis| {
                let [a, b, c] = exact.clone().map(|mut site| {
                    site[axis] = &site[0] * &site[0] + &site[1] * &site[1];
                    site
                });
                determinant(&a, &b, &c) / (number(2) * &twice_area)
            });
            if [origin.x, origin.y].iter().zip(&centre).any(|(&from, to)| (floor(to) as f64 - from).abs() > 9e3) {
                continue;
            }
            let lattice = Lattice::covering(frame);
            let (step, turning) = (of_coord(lattice.step), BigRational::from_float(TURNING_POINT).unwrap());
            let [x, y] = [0, 1].map(|axis| floor(&(&centre[axis] / &step[axis] + &turning)));
            for swap in [0, 1, 0, 1, 0, 1] {
                sites.swap(swap, swap + 1);
                assert_eq!(centre_node(lattice, sites), Node { x, y }, "{sites:?}");
            }
            compared += 1;
        }
        assert!(compared > 1000);
    }
}
