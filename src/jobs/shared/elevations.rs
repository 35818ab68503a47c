//! What jobs that read elevations have in common.

use geo_types::{Coord, Rect};

use crate::error::Result;
use crate::finding::{Case, Code, Findings};
use crate::formats::read::{Grid, NumberOptions, numbers};
use crate::layer::{Layer, bounds};
use crate::study::Entrance;
use crate::tessellation::box_tree::Bounds;
use crate::wording::{counted, six_digits};

/// Heights that may be real, and may stand for none.
const MARKS: [f64; 5] = [0.0, -1.0, -99.0, -999.0, 9999.0];

/// A column of heights. If there is none called "z", that name finds those in the geometry.
pub(crate) fn elevations(
    layer: &Layer,
    name: &str,
    options: &NumberOptions,
    findings: &mut Findings,
) -> Result<Vec<f64>> {
    if layer.table.find(name).is_none() && name.trim().eq_ignore_ascii_case("z") && !layer.heights.is_empty() {
        return Ok(layer.heights.clone());
    }
    numbers(&layer.table, layer.table.require(name)?, &options.sparing_zero(), findings)
}

/// The box round a grid, in its own coordinates.
pub(crate) fn extent_of(grid: &Grid) -> Option<Rect> {
    let whole = Bounds::between(Coord::zero(), Coord { x: grid.columns as f64, y: grid.rows as f64 });
    bounds(whole.corners().map(|corner| grid.on_map(corner)))
}

/// Takes places from the working plane to a grid's pixels. Those that cannot be transformed become NaN.
pub(crate) fn into_pixels(grid: &Grid, entrance: &Entrance, places: &mut [Coord]) {
    entrance.take_out(places);
    // A grid's longitudes may run past 180.
    let middle = grid.on_map(Coord { x: grid.columns as f64, y: grid.rows as f64 } / 2.0).x;
    let turns = |at: &Coord| if entrance.is_in_degrees() { ((middle - at.x) / 360.0).round() } else { 0.0 };
    places.iter_mut().for_each(|at| *at = grid.in_pixels(Coord { x: at.x + 360.0 * turns(at), y: at.y }));
}

/// Heights as a file has them: how often each usual mark is among them, and the range of the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeightRange {
    marks: [usize; MARKS.len()],
    low: f64,
    high: f64,
}

impl Default for HeightRange {
    fn default() -> Self {
        Self { marks: [0; MARKS.len()], low: f64::INFINITY, high: f64::NEG_INFINITY }
    }
}

impl HeightRange {
    pub fn add(&mut self, height: f64) {
        match MARKS.iter().position(|&mark| mark == height) {
            Some(mark) => self.marks[mark] += 1,
            None => (self.low, self.high) = (self.low.min(height), self.high.max(height)),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.marks.iter_mut().zip(other.marks).for_each(|(count, more)| *count += more);
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
    }

    /// The least and the greatest, with every mark but `without`. The least is the greater if there are none.
    pub fn ends(&self, without: Option<f64>) -> (f64, f64) {
        let marks = MARKS.into_iter().zip(self.marks).filter(|&(mark, count)| count > 0 && Some(mark) != without);
        marks.fold((self.low, self.high), |(low, high), (mark, _)| (low.min(mark), high.max(mark)))
    }

    /// A warning for each mark that is farther from all other heights than their range is wide, or than `widest_gap`.
    pub fn doubts(&self, widest_gap: f64) -> impl Iterator<Item = Case> {
        MARKS.into_iter().zip(self.marks).filter_map(move |(mark, count)| {
            let (low, high) = self.ends(Some(mark));
            let is_apart = count > 0 && low <= high && (low - mark).max(mark - high) > (high - low).min(widest_gap);
            let (heights, low, high) = (counted(count, "height"), six_digits(low), six_digits(high));
            let text = format!(
                "{heights} of {mark} taken as measured, where the others are {low} to {high}; \
                 if that stands for no value, blank it or declare it as no data"
            );
            is_apart.then(|| Code::PossibleNodata.case(text).counting(count))
        })
    }
}
