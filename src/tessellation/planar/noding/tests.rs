//! The integer predicates against rational arithmetic, on grids where ties are common and at the lattice's full size.

use num_rational::BigRational;
use rand::RngExt;
use rand_pcg::Pcg64;

use super::*;
use crate::tessellation::rational::{determinant, floor, number, of_node, seeded};

/// Of `f64`, and the lattice's spare bits.
const WIDEST_BITS: u32 = 53 + 4;

fn nodes<const N: usize>(random: &mut Pcg64) -> [Node; N] {
    let reach = 1_i64 << [2, 2, 20, WIDEST_BITS][random.random_range(0..4)];
    std::array::from_fn(|_| Node { x: random.random_range(-reach..=reach), y: random.random_range(-reach..=reach) })
}

fn half() -> BigRational {
    number(1) / number(2)
}

/// A step or less from a place on the segment.
fn beside(random: &mut Pcg64, a: Node, b: Node) -> Node {
    let share = number(random.random_range(0..=16)) / number(16);
    let mut near =
        |from: i64, to: i64| floor(&(number(from) + number(to - from) * &share)) + random.random_range(0..=1);
    Node { x: near(a.x, b.x), y: near(a.y, b.y) }
}

#[test]
fn a_turn_is_the_determinant() {
    for mut random in seeded(2000) {
        let [a, b, far] = nodes(&mut random);
        for c in [far, beside(&mut random, a, b)] {
            let expected = determinant(&of_node(a), &of_node(b), &of_node(c));
            assert_eq!(BigRational::from_integer(turn(a, b, c).into()), expected);
        }
    }
}

#[test]
fn a_crossing_is_the_square_that_holds_the_true_one() {
    let mut found = 0;
    for mut random in seeded(4000) {
        let [a, b, mut c, mut d] = nodes(&mut random);
        if random.random() {
            // All but parallel, where an estimate in floating point is farthest out.
            (c, d) = (beside(&mut random, a, b), beside(&mut random, a, b));
        }
        let [p, q, r, s] = [a, b, c, d].map(of_node);
        let share = |from, to, [first, second]: [_; 2]| {
            let (before, after) = (determinant(first, second, from), determinant(first, second, to));
            (before != after)
                .then(|| &before / (&before - after))
                .filter(|share| number(0) < *share && *share < number(1))
        };
        let expected = share(&p, &q, [&r, &s]).filter(|_| share(&r, &s, [&p, &q]).is_some()).map(|share| {
            let [x, y] = [0, 1].map(|axis| floor(&(&p[axis] + (&q[axis] - &p[axis]) * &share + half())));
            Node { x, y }
        });
        assert_eq!(crossing(a, b, c, d), expected, "{a:?} {b:?} {c:?} {d:?}");
        found += usize::from(expected.is_some());
    }
    assert!(found > 500);
}

#[test]
fn a_segment_passes_the_squares_that_hold_some_of_it() {
    let mut passed = 0;
    for mut random in seeded(4000) {
        let [a, b] = nodes(&mut random);
        if a == b {
            continue;
        }
        let node = beside(&mut random, a, b);
        let [p, q, centre] = [a, b, node].map(of_node);
        // The square that holds a place changes only where the segment meets the lines of this one's sides.
        let meetings = [0, 1].into_iter().filter(|&axis| p[axis] != q[axis]).flat_map(|axis| {
            [-half(), half()].map(|offset| (&centre[axis] + offset - &p[axis]) / (&q[axis] - &p[axis]))
        });
        let mut shares: Vec<_> = meetings.chain([0, 1].map(number)).map(|it| it.clamp(number(0), number(1))).collect();
        shares.sort();
        let between: Vec<_> = shares.windows(2).map(|pair| (&pair[0] + &pair[1]) * half()).collect();
        let expected = shares.iter().chain(&between).any(|share| {
            [0, 1].map(|axis| floor(&(&p[axis] + (&q[axis] - &p[axis]) * share + half()))) == [node.x, node.y]
        });
        assert_eq!(passes(a, b, node), expected, "{a:?} {b:?} {node:?}");
        passed += usize::from(expected);
    }
    assert!((500..3500).contains(&passed), "{passed}");
}
