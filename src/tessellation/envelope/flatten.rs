//! Arcs joined across tiles and drawn as lines that keep the area on both sides.

use geo_types::Coord;
use rayon::prelude::*;

use super::bisector::bisector;
use super::conic::Conic;
use super::trace::Arc;
use super::{Source, Stage};
use crate::tessellation::box_tree::{Bounds, Boxed};
use crate::tessellation::vector::{cross, length, nearest_on_segment};

/// How far an arc's weight may be from a parabola's, which is 1, for its area to be taken as a parabola's.
const NEAR_PARABOLA: f64 = 0.005;
const DEEPEST: u32 = 40;

/// A line on the ground between two owners.
#[derive(Clone)]
pub(super) struct Border {
    pub line: Vec<Coord>,
    pub owners: [u32; 2],
    /// How far the line may be from the true curve.
    pub stray: f64,
}

impl Border {
    /// Whether a place is within twice the stray.
    pub fn passes_near(&self, at: Coord) -> bool {
        self.line.windows(2).any(|ends| length(nearest_on_segment(at, ends[0], ends[1]) - at) <= 2.0 * self.stray)
    }
}

impl Boxed for Border {
    fn bounds(&self) -> Bounds {
        Bounds::around(self.line.iter().copied())
    }
}

pub(super) fn borders(stage: &Stage, sources: &[impl Source], mut arcs: Vec<Arc>) -> Vec<Border> {
    let curve = |arc: &Arc| (arc.sides.map(|side| (side.key, side.patch)), arc.half);
    arcs.par_sort_unstable_by(|a, b| {
        curve(a).cmp(&curve(b)).then_with(|| a.span.0.total_cmp(&b.span.0).then(a.sides.cmp(&b.sides)))
    });
    let join_and_draw =
        |arcs: &[Arc]| {
            let [first, second] = arcs[0].sides.map(|side| sources[side.source as usize].patch(side.patch));
            let conic = bisector(stage, &first?.surface, &second?.surface)[usize::from(arcs[0].half)]?;
            let mut joined: Vec<Arc> = Vec::new();
            for arc in arcs {
                match joined.last_mut() {
                    Some(last)
                        if arc.span.0 <= last.span.1
                            || length(conic.at(arc.span.0) - conic.at(last.span.1)) < stage.weld =>
                    {
                        last.span.1 = last.span.1.max(arc.span.1);
                    }
                    _ => joined.push(*arc),
                }
            }
            Some(joined.into_iter().map(move |arc| {
                draw(stage, &conic, arc.span, arc.sides.map(|side| sources[side.source as usize].owner()))
            }))
        };
    arcs.par_chunk_by(|a, b| curve(a) == curve(b)).filter_map(join_and_draw).flatten_iter().collect()
}

fn draw(stage: &Stage, conic: &Conic, span: (f64, f64), owners: [u32; 2]) -> Border {
    let mut pen = Pen { stage, conic, tolerance: stage.tolerance, line: Vec::with_capacity(2) };
    let [start, middle, end] = [span.0, pen.shoulder(span), span.1].map(|t| pen.at(t));
    pen.tolerance = pen.tolerance.min(stage.stray * (length(middle - start) + length(end - middle))).max(stage.weld);
    pen.line.push(start);
    pen.draw(span, 0);
    Border { stray: if pen.line.len() > 2 { pen.tolerance } else { 0.0 }, line: pen.line, owners }
}

struct Pen<'a> {
    stage: &'a Stage,
    conic: &'a Conic,
    tolerance: f64,
    line: Vec<Coord>,
}

impl Pen<'_> {
    fn at(&self, t: f64) -> Coord {
        self.stage.ground(self.conic.at(t))
    }

    /// Where the arc is farthest from its chord.
    fn shoulder(&self, (from, to): (f64, f64)) -> f64 {
        let [first, second] = [from, to].map(|t| self.conic.divisor.at(t).sqrt());
        (from * second + to * first) / (first + second)
    }

    /// A parabola's segment has the area of a triangle a third higher, so that triangle stands in for it.
    fn draw(&mut self, (from, to): (f64, f64), depth: u32) {
        let shoulder = self.shoulder((from, to));
        let [start, top, end] = [from, shoulder, to].map(|t| self.at(t));
        let bulge = top - (start + end) * 0.5;
        let chord = length(end - start);
        let height = if chord > self.stage.weld { cross(bulge, end - start).abs() / chord } else { length(bulge) };
        // A thin arc can be close to its chord and yet run out past its end.
        if height <= 0.1 * self.stage.weld && length(bulge) <= 0.5 * chord + self.stage.weld {
            return self.line.push(end);
        }
        let [c, b, a] = self.conic.divisor.0;
        let weight = (c + 0.5 * b * (from + to) + a * from * to)
            / (self.conic.divisor.at(from) * self.conic.divisor.at(to)).sqrt();
        let flat = height <= 3.0 * self.tolerance && length(bulge) <= 0.1 * chord + self.tolerance;
        if depth == DEEPEST || (flat && (weight - 1.0).abs() * height <= NEAR_PARABOLA * height.max(self.tolerance)) {
            self.line.extend([top + bulge / 3.0, end]);
        } else {
            self.draw((from, shoulder), depth + 1);
            self.draw((shoulder, to), depth + 1);
        }
    }
}
