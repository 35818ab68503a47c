//! Rational arithmetic, as the oracle for tests of the exact predicates.

use geo_types::Coord;
use num_rational::BigRational;
use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::planar::Node;

pub(super) type Exact = [BigRational; 2];

pub(super) fn number(value: i64) -> BigRational {
    BigRational::from_integer(value.into())
}

pub(super) fn of_node(node: Node) -> Exact {
    [number(node.x), number(node.y)]
}

pub(super) fn of_coord(at: Coord) -> Exact {
    [at.x, at.y].map(|value| BigRational::from_float(value).unwrap())
}

/// Twice the signed area of the triangle.
pub(super) fn determinant([ax, ay]: &Exact, [bx, by]: &Exact, [cx, cy]: &Exact) -> BigRational {
    ax * (by - cy) + bx * (cy - ay) + cx * (ay - by)
}

pub(super) fn floor(value: &BigRational) -> i64 {
    value.floor().to_integer().try_into().unwrap()
}

pub(super) fn seeded(count: u64) -> impl Iterator<Item = Pcg64> {
    (0..count).map(Pcg64::seed_from_u64)
}
