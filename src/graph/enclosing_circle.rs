//! The smallest circle round the samples, by Welzl's incremental method.

use geo_types::Coord;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::locations::Locations;
use super::{Circle, centre_offset, distance, on_bisector};
use crate::error::Result;

/// The smallest circle that holds every sample. Its centre is the place whose farthest sample is nearest.
pub fn enclosing_circle(points: &[Coord]) -> Result<Circle> {
    let mut places = Locations::of(points)?.at;
    let origin = places[0];
    places.iter_mut().for_each(|at| *at = *at - origin);
    // Any order gives the same circle, but only a shuffled one takes linear time.
    places.shuffle(&mut Pcg64::seed_from_u64(0));

    let mut circle = Circle { centre: places[0], radius: 0.0 };
    for (seen, &a) in places.iter().enumerate() {
        if !holds(circle, a) {
            circle = through_one(a, &places[..seen]);
        }
    }
    let radius = places.iter().map(|&at| distance(circle.centre, at)).fold(0.0, f64::max);
    Ok(Circle { centre: circle.centre + origin, radius })
}

/// The slack keeps samples that lie on the circle from restarting the search over a rounding error.
fn holds(circle: Circle, at: Coord) -> bool {
    distance(circle.centre, at) <= circle.radius * (1.0 + 1e-13)
}

fn through_one(a: Coord, others: &[Coord]) -> Circle {
    let mut circle = Circle { centre: a, radius: 0.0 };
    for (seen, &b) in others.iter().enumerate() {
        if !holds(circle, b) {
            circle = through_two(a, b, &others[..seen]);
        }
    }
    circle
}

fn through_two(a: Coord, b: Coord, others: &[Coord]) -> Circle {
    let at_offset = |offset: f64| {
        let centre = on_bisector(a, b, offset);
        Circle { centre, radius: distance(centre, a) }
    };
    others
        .iter()
        .fold(at_offset(0.0), |circle, &c| if holds(circle, c) { circle } else { at_offset(centre_offset(a, b, c)) })
}
