//! Carries edges from one coordinate system to another, with vertices added until they keep their course.

use geo_types::{Coord, Rect};

use super::antimeridian::wrapped;
use super::mapping::Mapping;
use crate::layer::{Kind, Shapes};
use crate::tessellation::Coverage;

const MOST_HALVINGS: u32 = 18;
/// Degrees. Longer edges are always halved, so that going the short way stays right.
const LONGEST_ARC: f64 = 45.0;
/// Beyond this latitude even a short edge may span many meridians.
const NEAR_POLE: f64 = 89.9;
/// With fewer vertices, trying every edge is quicker than finding out which are safe.
const MANY_VERTICES: usize = 10_000;
/// A ration allows this many new vertices, about 4 MB, and two more for each old one.
const FREE_VERTICES: usize = 250_000;
/// A piece that strays by this share of its length, as beside a pole, is halved whatever the ration.
const SHARP_BEND: f64 = 0.02;

/// A limit on the vertices added to shared edges. Thousands of triangles may fan out from one sample to a curved
/// boundary, and each side would take a thousand.
///
/// The sides all stop at the same number of halvings, so that those of a thin triangle keep in step and do not cross.
pub(super) struct Ration {
    vertices: usize,
    /// The vertices that leave along an exempt edge, ascending.
    exempt: Vec<usize>,
}

impl Ration {
    pub fn sparing_outlines(coverage: Coverage<'_>) -> Self {
        let mut exempt: Vec<usize> = coverage.outlines().iter().flatten().map(|edge| edge[0] as usize).collect();
        exempt.sort_unstable();
        Self { vertices: FREE_VERTICES + 2 * coverage.shapes.coords().len(), exempt }
    }

    /// What is left for a second step, given the result of the first.
    pub fn left_for(&self, shapes: &Shapes) -> Self {
        let vertices = self.vertices.saturating_sub(shapes.coords().len());
        Self { vertices, ..Self::sparing_outlines(Coverage { shapes, zone_of: &[] }) }
    }
}

/// A stretch of an edge that may need halving.
struct Piece {
    /// The vertex that the edge leaves.
    edge: usize,
    /// Where along the edge its middle lies, in units of the shortest piece.
    middle_at: u32,
    source: [Coord; 2],
    /// The images of its start, middle and end.
    image: [Coord; 3],
}

pub(super) struct Densified {
    pub shapes: Shapes,
    /// Whether an edge leaves the map at one side and comes back at the other.
    pub torn: bool,
    /// The most that the ration left an edge off its course, in the unit of the tolerance.
    pub stray: f64,
}

/// Every step treats an edge's two ends alike, so neighbours that share it get the same vertices.
pub(super) fn densify(mut shapes: Shapes, mapping: &Mapping, ration: Option<&Ration>) -> Densified {
    let mut images = shapes.coords().to_vec();
    mapping.apply(&mut images);
    let mut pieces = long_edges(&shapes, &images, mapping);
    let mut added: Vec<(usize, u32, Coord)> = Vec::new();
    let (mut spent, mut stray) = (None, 0.0_f64);
    for level in (0..MOST_HALVINGS).rev() {
        spent = spent.or(ration.filter(|ration| added.len() + pieces.len() > ration.vertices));
        if let Some(ration) = spent {
            pieces.retain(|piece| {
                let spared = piece.spared(mapping).filter(|_| ration.exempt.binary_search(&piece.edge).is_err());
                stray = spared.filter(|&off| off > mapping.tolerance).map_or(stray, |off| stray.max(off));
                spared.is_none()
            });
        }
        pieces = halve(&pieces, 1 << level, mapping, &mut added);
    }
    let torn = pieces.iter().any(|piece| length(piece.image[2] - piece.image[0]) > 1e6 * mapping.tolerance);
    shapes.coords_mut().copy_from_slice(&images);
    added.sort_unstable_by_key(|&(edge, along, _)| (edge, along));
    let shapes = if added.is_empty() { shapes } else { interleave(&shapes, &added) };
    Densified { shapes, torn: torn && !mapping.to_degrees, stray }
}

impl Piece {
    fn is_too_long(&self, mapping: &Mapping) -> bool {
        let Self { source: [a, b], image: [start, _, end], .. } = *self;
        let is_wide = wrapped(end.x - start.x).abs() > LONGEST_ARC && start.y.abs().max(end.y.abs()) < NEAR_POLE;
        let is_long = (a.x - b.x).abs().max((a.y - b.y).abs()) > LONGEST_ARC;
        (mapping.from_degrees && is_long) || (mapping.to_degrees && is_wide)
    }

    /// How far it strays, if it can be left as it is: it bends gently, and crosses no tear in the map.
    fn spared(&self, mapping: &Mapping) -> Option<f64> {
        let [start, centre, end] = self.image;
        let between = |a, b| straying(a, a, b, mapping.to_degrees).max(straying(b, b, a, mapping.to_degrees));
        let (stray, chord) = (straying(start, end, centre, mapping.to_degrees), between(start, end));
        let is_even = between(start, centre).min(between(centre, end)) > 0.25 * chord;
        (is_even && stray < SHARP_BEND * chord && !self.is_too_long(mapping)).then_some(stray)
    }
}

fn length(step: Coord) -> f64 {
    (step.x * step.x + step.y * step.y).sqrt()
}

fn middle(a: Coord, b: Coord) -> Coord {
    (a + b) / 2.0
}

fn long_edges(shapes: &Shapes, images: &[Coord], mapping: &Mapping) -> Vec<Piece> {
    let coords = shapes.coords();
    let safe = shapes.bounds().filter(|_| coords.len() > MANY_VERTICES).map_or(0.0, |all| safe_length(all, mapping));
    let mut edges = Vec::new();
    let mut start = 0;
    for part in shapes.iter().flat_map(|shape| shape.parts()) {
        for path in part.paths().filter(|path| !path.is_empty()) {
            let last = start + path.len() - 1;
            let closing = (part.kind() == Kind::Polygon).then_some((last, start));
            let all = (start..last).map(|from| (from, from + 1)).chain(closing);
            edges.extend(all.filter(|&(from, to)| length(coords[to] - coords[from]) > safe));
            start = last + 1;
        }
    }
    let mut middles: Vec<Coord> = edges.iter().map(|&(from, to)| middle(coords[from], coords[to])).collect();
    mapping.apply(&mut middles);
    let piece = |((from, to), centre): ((usize, usize), Coord)| Piece {
        edge: from,
        middle_at: 1 << MOST_HALVINGS,
        source: [coords[from], coords[to]],
        image: [images[from], centre, images[to]],
    };
    edges.into_iter().zip(middles).map(piece).collect()
}

/// A length below which no edge in the box strays, from the bend of trial edges: straying goes as length squared.
fn safe_length(bounds: Rect, mapping: &Mapping) -> f64 {
    const STEPS: u32 = 16;
    const MARGIN: f64 = 2.0;
    let reach = bounds.width().max(bounds.height()) / f64::from(STEPS);
    let along = |step: u32, size: f64| size * f64::from(step) / f64::from(STEPS);
    let mut trials = Vec::new();
    for (column, row) in (0..=STEPS).flat_map(|column| (0..=STEPS).map(move |row| (column, row))) {
        let centre = bounds.min() + Coord { x: along(column, bounds.width()), y: along(row, bounds.height()) };
        for (x, y) in [(1.0, 0.0), (0.0, 1.0), (0.71, 0.71), (0.71, -0.71)] {
            let half = Coord { x, y } * (reach / 2.0);
            trials.extend([centre - half, centre, centre + half]);
        }
    }
    mapping.apply(&mut trials);
    let strays = trials.chunks(3).map(|trial| straying(trial[0], trial[2], trial[1], mapping.to_degrees));
    let worst = strays.fold(0.0, f64::max);
    reach * (mapping.tolerance / (MARGIN * worst)).sqrt().min(1.0)
}

/// Splits the pieces that stray, and returns their halves. The quarter points catch a bend shaped like an S.
fn halve(pieces: &[Piece], quarter: u32, mapping: &Mapping, added: &mut Vec<(usize, u32, Coord)>) -> Vec<Piece> {
    let quarters_of = |&Piece { source: [a, b], .. }: &Piece| [middle(a, middle(a, b)), middle(middle(a, b), b)];
    let mut quarters: Vec<Coord> = pieces.iter().flat_map(quarters_of).collect();
    mapping.apply(&mut quarters);
    let mut halves = Vec::new();
    for (piece, quarters) in pieces.iter().zip(quarters.chunks(2)) {
        let Piece { edge, middle_at, source: [a, b], image: [start, centre, end] } = *piece;
        let strays = |at: Coord| straying(start, end, at, mapping.to_degrees) > mapping.tolerance;
        if piece.is_too_long(mapping) || strays(centre) || quarters.iter().any(|&at| strays(at)) {
            added.push((edge, middle_at, centre));
            let between = middle(a, b);
            halves.extend([
                Piece {
                    edge,
                    middle_at: middle_at - quarter,
                    source: [a, between],
                    image: [start, quarters[0], centre],
                },
                Piece { edge, middle_at: middle_at + quarter, source: [between, b], image: [centre, quarters[1], end] },
            ]);
        }
    }
    halves
}

/// The distance from a place to a chord. In degrees, longitudes go the short way and shrink towards the poles.
fn straying(a: Coord, b: Coord, at: Coord, in_degrees: bool) -> f64 {
    let (mut a, mut b) = if a.x_y() <= b.x_y() { (a, b) } else { (b, a) };
    let (chord, offset) = if in_degrees {
        if a.y.abs() == 90.0 {
            a.x = b.x;
        } else if b.y.abs() == 90.0 {
            b.x = a.x;
        }
        let shrink = at.y.to_radians().cos();
        let from_a = |to: Coord| Coord { x: wrapped(to.x - a.x) * shrink, y: to.y - a.y };
        (from_a(b), from_a(at))
    } else {
        (b - a, at - a)
    };
    let along = (offset.x * chord.x + offset.y * chord.y) / (chord.x * chord.x + chord.y * chord.y);
    let aside = length(offset - chord * if along.is_nan() { 0.0 } else { along.clamp(0.0, 1.0) });
    // Across a tear in a map the image keeps to the chord's line, but stays at one end of it.
    if !in_degrees && (along - 0.5).abs() > 0.45 { aside.max(length(chord) / 1e3) } else { aside }
}

fn interleave(shapes: &Shapes, mut added: &[(usize, u32, Coord)]) -> Shapes {
    let mut dense = Shapes::default();
    let mut vertex = 0;
    let mut densified = |path: &[Coord]| {
        let mut coords = Vec::with_capacity(path.len());
        for &at in path {
            let (here, later) = added.split_at(added.iter().take_while(|entry| entry.0 == vertex).count());
            coords.push(at);
            coords.extend(here.iter().map(|entry| entry.2));
            (added, vertex) = (later, vertex + 1);
        }
        coords
    };
    for shape in shapes.iter() {
        shape.parts().for_each(|part| dense.add_part(part.kind(), part.paths().map(&mut densified)));
        dense.end_shape();
    }
    dense
}
