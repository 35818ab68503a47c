//! The exact area of a polygon within a disc, and the exact volume of a polyhedron within a ball.
//!
//! Both are sums over edges. An edge is cut where it crosses the circle. A stretch inside adds its triangle with the
//! centre, and a stretch outside the sector that it spans. For a ball, the circle is its section by the face's plane.

use geo_types::Coord;

use crate::space::{self, Plane, Vector, minus, normal};
use crate::tessellation::vector::{cross, dot, ring_edges};

/// The stretches of an edge, each with whether it is inside the circle round the origin.
fn stretches([from, to]: [Coord; 2], squared_radius: f64) -> impl Iterator<Item = (Coord, Coord, bool)> {
    let along = to - from;
    let (squared, middle) = (dot(along, along), -dot(from, along) / dot(along, along));
    let half = ((squared_radius - cross(from, along).powi(2) / squared) / squared).sqrt();
    let at = |share: f64| if share >= 1.0 { to } else { from + along * share.max(0.0) };
    let (enters, leaves) = if half > 0.0 { (at(middle - half), at(middle + half)) } else { (to, to) };
    [(from, enters, false), (enters, leaves, true), (leaves, to, false)].into_iter().filter(|(from, to, _)| from != to)
}

fn angle(from: Coord, to: Coord) -> f64 {
    libm::atan2(cross(from, to), dot(from, to))
}

/// The area that an edge of an anticlockwise ring adds within `radius` of the origin.
pub(super) fn area_within(edge: [Coord; 2], radius: f64) -> f64 {
    let doubled = |(from, to, is_inside)| if is_inside { cross(from, to) } else { radius * radius * angle(from, to) };
    stretches(edge, radius * radius).map(doubled).sum::<f64>() / 2.0
}

/// The volume that a face of a polyhedron adds within `radius` of the origin. It is anticlockwise from outside.
pub(super) fn volume_within(face: &[Vector], radius: f64) -> f64 {
    let Some(Plane { normal, offset }) = Plane::through(face[0], normal(face)) else { return 0.0 };
    let flattest = (0..3).min_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(0);
    let Some(east) = space::unit(space::cross(normal, Plane::across(flattest, 0.0).normal)) else { return 0.0 };
    let (north, foot) = (space::cross(normal, east), space::times(normal, offset));
    let flat = |at: Vector| Coord { x: space::dot(minus(at, foot), east), y: space::dot(minus(at, foot), north) };
    let (height, squared_radius) = (offset.abs(), (radius * radius - offset * offset).max(0.0));
    let tripled = |(from, to, is_inside): (Coord, Coord, bool)| {
        if is_inside {
            return height * cross(from, to) / 2.0;
        }
        // The solid angle of the triangle between the foot and the stretch, by Van Oosterom and Strackee's formula.
        let [a, b] = [from, to].map(|at| (dot(at, at) + height * height).sqrt());
        let solid_angle = 2.0 * libm::atan2(cross(from, to), a * b + dot(from, to) + height * (height + a + b));
        let (sector, cap) = (angle(from, to), (1.0 - height / radius).max(0.0));
        height * squared_radius * sector / 2.0 + radius.powi(3) * (solid_angle - sector * cap)
    };
    let edges = ring_edges(face).flat_map(|edge| stretches(edge.map(flat), squared_radius));
    offset.signum() * edges.map(tripled).sum::<f64>() / 3.0
}
