//! Longitudes made continuous on the way in, and cut at 180 degrees on the way out.

use geo::coordinate_position::{CoordPos, coord_pos_relative_to_ring};
use geo::winding_order::Winding;
use geo_types::{Coord, LineString};

use crate::layer::{Kind, Part, Shape, Shapes, bounds};
use crate::tessellation::vector::ring_edges;

/// Degrees within which a vertex lies on the antimeridian or a pole: a tenth of a millimetre.
const ON_FRAME: f64 = 1e-9;

/// The same angle, from -180 to 180.
pub(super) fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() <= 180.0 { longitude } else { longitude - 360.0 * (longitude / 360.0).round() }
}

/// Whole turns to add to an edge's end so that it goes the short way. An edge from -180 to 180 goes right round.
fn turns(from: Coord, to: Coord) -> f64 {
    let step = to.x - from.x;
    let along_pole = from.y == to.y && from.y.abs() >= 90.0 - ON_FRAME;
    if step.abs() <= 180.0 || (step.abs() - 360.0).abs() < 1e-6 || along_pole { 0.0 } else { -(step / 360.0).round() }
}

/// Whether some edge is taken the short way, across 180 degrees, though its numbers lead the long way round.
pub(super) fn jumps(shapes: &Shapes) -> bool {
    shapes.iter().flat_map(Shape::paths).flat_map(ring_edges).any(|[from, to]| turns(from, to) != 0.0)
}

fn unwrap_path(path: &[Coord], kind: Kind) -> Vec<Coord> {
    let mut turned = 0.0;
    let mut unwrapped = Vec::with_capacity(path.len());
    for (index, &at) in path.iter().enumerate() {
        turned += turns(path[index.saturating_sub(1)], at);
        unwrapped.push(Coord { x: at.x + 360.0 * turned, y: at.y.clamp(-90.0, 90.0) });
    }
    if let (Kind::Polygon, [first, .., last]) = (kind, path) {
        turned += turns(*last, *first);
        if turned != 0.0 {
            close_round_pole(&mut unwrapped, 360.0 * turned);
        }
    }
    unwrapped
}

/// A ring that goes once round the Earth holds the nearer pole. It is opened where it comes nearest to that
/// pole, so that the way there crosses nothing.
fn close_round_pole(ring: &mut Vec<Coord>, turn: f64) {
    let pole = 90_f64.copysign(ring.iter().map(|at| at.y).sum());
    let nearest = (0..ring.len()).max_by(|&a, &b| (ring[a].y * pole).total_cmp(&(ring[b].y * pole))).unwrap_or(0);
    ring[..nearest].iter_mut().for_each(|at| at.x += turn);
    ring.rotate_left(nearest);
    let start = ring[0];
    ring.extend([(start.x + turn, start.y), (start.x + turn, pole), (start.x, pole)].map(Coord::from));
}

fn span(path: &[Coord]) -> (f64, f64) {
    bounds(path.iter().copied()).map_or((0.0, 0.0), |bounds| (bounds.min().x, bounds.max().x))
}

/// Shifts a path by whole turns to put its middle east of `west`, by less than a turn.
fn shift_east_of(path: &mut [Coord], west: f64) {
    let (low, high) = span(path);
    let shift = 360.0 * (((low + high) / 2.0 - west) / 360.0).floor();
    path.iter_mut().for_each(|at| at.x -= shift);
}

/// The middle of the widest range of longitudes that no span covers, from -360 to 0.
fn widest_gap(spans: impl Iterator<Item = (f64, f64)>) -> f64 {
    let turned = |(low, high): (f64, f64)| (low.rem_euclid(360.0), low.rem_euclid(360.0) + high - low);
    let mut spans: Vec<(f64, f64)> = spans.map(turned).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut reach = spans.iter().fold(f64::MIN, |reach, span| reach.max(span.1 - 360.0));
    let (mut widest, mut middle) = (0.0, 180.0_f64);
    for (low, high) in spans {
        if low - reach > widest {
            (widest, middle) = (low - reach, (low + reach) / 2.0);
        }
        reach = reach.max(high);
    }
    middle.rem_euclid(360.0) - 360.0
}

/// The same shapes with no jump in longitude, and with parts that meet at 180 degrees side by side.
pub(super) fn unwrap(shapes: Shapes) -> Shapes {
    if shapes.bounds().is_none_or(|bounds| bounds.width() <= 180.0) {
        return shapes;
    }
    let shells = shapes.iter().flat_map(Shape::parts).filter_map(|part| Some((part.paths().next()?, part.kind())));
    let west = widest_gap(shells.map(|(shell, kind)| span(&unwrap_path(shell, kind))));
    let mut unwrapped = Shapes::default();
    for shape in shapes.iter() {
        for part in shape.parts() {
            let mut paths: Vec<Vec<Coord>> = part.paths().map(|path| unwrap_path(path, part.kind())).collect();
            if let [shell, holes @ ..] = paths.as_mut_slice() {
                shift_east_of(shell, west);
                holes.iter_mut().for_each(|hole| shift_east_of(hole, span(shell).0));
            }
            unwrapped.add_part(part.kind(), paths);
        }
        unwrapped.end_shape();
    }
    unwrapped
}

fn on_cut(at: Coord) -> bool {
    at.x.abs() == 180.0
}

fn on_pole(at: Coord) -> bool {
    at.y.abs() == 90.0
}

fn needs_cutting(coords: &[Coord]) -> bool {
    let (west, east) = span(coords);
    east - west > 180.0 || coords.iter().any(|&at| on_cut(at) || on_pole(at))
}

/// Cuts shapes at 180 degrees. Edges go the short way, and rings have their inside on the left.
pub(super) fn split(mut shapes: Shapes) -> Shapes {
    let snap = |angle: f64, limit: f64| if angle.abs() > limit - ON_FRAME { limit.copysign(angle) } else { angle };
    shapes.coords_mut().iter_mut().for_each(|at| *at = Coord { x: snap(wrapped(at.x), 180.0), y: snap(at.y, 90.0) });
    if !needs_cutting(shapes.coords()) {
        return shapes;
    }
    let mut cut = Shapes::default();
    for shape in shapes.iter() {
        for part in shape.parts() {
            if part.kind() == Kind::Point || !part.paths().any(needs_cutting) {
                cut.add_part(part.kind(), part.paths().map(|path| path.iter().copied()));
            } else if part.kind() == Kind::Line {
                let pieces = part.paths().flat_map(|path| arcs(path, Kind::Line));
                pieces.for_each(|piece| cut.add_part(Kind::Line, [piece]));
            } else {
                split_polygon(part, &mut cut);
            }
        }
        cut.end_shape();
    }
    cut
}

/// The stretches of a path between the places where it meets the frame of the world map.
fn arcs(path: &[Coord], kind: Kind) -> Vec<Vec<Coord>> {
    let is_ring = kind == Kind::Polygon;
    let mut arcs: Vec<Vec<Coord>> = Vec::new();
    let mut add = |from: Coord, to: Coord| match arcs.last_mut() {
        Some(arc) if arc.last() == Some(&from) && !(is_ring && (on_cut(from) || on_pole(from))) => arc.push(to),
        _ => arcs.push(vec![from, to]),
    };
    let ends = path.iter().skip(1).chain(path.first().filter(|_| is_ring));
    for (mut from, mut to) in path.iter().copied().zip(ends.copied()) {
        if on_pole(from) {
            from.x = to.x;
        } else if on_pole(to) {
            to.x = from.x;
        }
        if from == to || (is_ring && on_cut(from) && on_cut(to)) {
            continue;
        }
        if on_cut(from) {
            from.x = from.x.copysign(to.x);
        } else if on_cut(to) {
            to.x = to.x.copysign(from.x);
        }
        if (from.x - to.x).abs() <= 180.0 {
            add(from, to);
        } else {
            let y = crossing(from, to);
            add(from, Coord { x: 180_f64.copysign(from.x), y });
            add(Coord { x: 180_f64.copysign(to.x), y }, to);
        }
    }
    if is_ring && arcs.len() > 1 && !on_cut(arcs[0][0]) && !on_pole(arcs[0][0]) {
        let first = arcs.remove(0);
        arcs.last_mut().into_iter().for_each(|last| last.extend(&first[1..]));
    }
    arcs
}

/// Both neighbours work from east to west, so they get the same latitude.
fn crossing(a: Coord, b: Coord) -> f64 {
    let (east, west) = if a.x > b.x { (a, b) } else { (b, a) };
    east.y + (west.y - east.y) * (180.0 - east.x) / (west.x + 360.0 - east.x)
}

const PERIMETER: f64 = 1080.0;
const CORNERS: [Coord; 4] = [
    Coord { x: -180.0, y: -90.0 },
    Coord { x: 180.0, y: -90.0 },
    Coord { x: 180.0, y: 90.0 },
    Coord { x: -180.0, y: 90.0 },
];

/// Degrees anticlockwise along the frame from one place on it to another.
fn walk(from: Coord, to: Coord) -> f64 {
    let position = |at: Coord| match at.x_y() {
        (x, -90.0) => 180.0 + x,
        (180.0, y) => 450.0 + y,
        (x, 90.0) => 720.0 - x,
        (_, y) => 990.0 - y,
    };
    (position(to) - position(from)).rem_euclid(PERIMETER)
}

/// Which of the starts follows an end along the frame, and how far on.
fn next_start(end: Coord, starts: &[Coord]) -> (usize, f64) {
    let ahead = starts.iter().map(|&start| walk(end, start)).enumerate();
    let nearest = ahead.clone().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    // The two sides of a sliver can arrive in the wrong order, which must not send its ring round the world.
    let just_behind = ahead.filter(|&(_, far)| far > PERIMETER - 1e-4).max_by(|a, b| a.1.total_cmp(&b.1));
    match just_behind {
        Some((index, _)) if nearest.1 > PERIMETER - 180.0 => (index, 0.0),
        _ => nearest,
    }
}

/// Joins arcs into rings by following the frame anticlockwise from each end to the next start.
fn join_along_frame(mut arcs: Vec<Vec<Coord>>) -> Vec<LineString> {
    let mut rings = Vec::new();
    while let Some(mut ring) = arcs.pop() {
        loop {
            let end = ring[ring.len() - 1];
            let starts: Vec<Coord> = arcs.iter().chain([&ring]).map(|arc| arc[0]).collect();
            let (next, distance) = next_start(end, &starts);
            let mut corners: Vec<Coord> = CORNERS.into_iter().filter(|&corner| walk(end, corner) < distance).collect();
            corners.sort_by(|&a, &b| walk(end, a).total_cmp(&walk(end, b)));
            ring.extend(corners);
            if next == arcs.len() {
                break;
            }
            ring.extend(arcs.swap_remove(next));
        }
        ring.push(ring[0]);
        ring.dedup();
        rings.push(LineString(ring));
    }
    rings
}

/// A world that is opened along another meridian, as from 0 to 360, has a slit from pole to pole, which bounds nothing.
fn ring_arcs(ring: &[Coord]) -> Vec<Vec<Coord>> {
    let arcs = arcs(ring, Kind::Polygon);
    match arcs.as_slice() {
        [there, back] if there.iter().eq(back.iter().rev()) => Vec::new(),
        _ => arcs,
    }
}

fn split_polygon(part: Part<'_>, cut: &mut Shapes) {
    let shell_is_frame = part.paths().next().is_some_and(|shell| ring_arcs(shell).is_empty());
    let (closed, open): (Vec<_>, Vec<_>) = part.paths().flat_map(ring_arcs).partition(|arc| arc.first() == arc.last());
    let rings = closed.into_iter().map(LineString).chain(join_along_frame(open));
    let (mut shells, mut holes): (Vec<_>, Vec<_>) = rings.filter(|ring| ring.0.len() > 3).partition(Winding::is_ccw);
    if shells.is_empty() && shell_is_frame {
        shells.push(CORNERS.into_iter().cycle().take(5).collect());
    }
    for shell in shells {
        let is_inside = |hole: &mut LineString| {
            let mut sides = hole.coords().map(|&at| coord_pos_relative_to_ring(at, &shell));
            sides.find(|side| *side != CoordPos::OnBoundary) == Some(CoordPos::Inside)
        };
        let inside: Vec<LineString> = holes.extract_if(.., is_inside).collect();
        cut.add_part(Kind::Polygon, [shell].into_iter().chain(inside).map(|ring| ring.0));
    }
}
