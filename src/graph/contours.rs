//! Isolines of the surface that is flat over each Delaunay triangle.

use geo::{Euclidean, Length};
use geo_types::{Coord, MultiLineString};
use rayon::prelude::*;
use spade::{DelaunayTriangulation, Triangulation};

use super::along;
use super::join::{Node, Segment, clipped, joined};
use super::locations::Locations;
use crate::error::{Error, Result};
use crate::tessellation::{Domain, Site, are_in_line, delaunay};

const MOST_LEVELS: f64 = 10_000.0;
const MOST_SEGMENTS: usize = 100_000_000;

/// Where the surface has one value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contour {
    /// The value.
    pub level: f64,
    /// Lines that end only at the edge of the surface or the domain, or where they fork. Empty if there are none.
    pub lines: MultiLineString,
    /// Their total length.
    pub length: f64,
}

/// The multiples of `interval` from the least value to the greatest. NaN values are passed over.
pub fn levels(values: &[f64], interval: f64) -> Result<Vec<f64>> {
    if !(interval > 0.0 && interval.is_finite()) {
        return Err(Error::usage(format!("the interval must be above zero, not {interval}")));
    }
    let known = values.iter().copied().filter(|value| value.is_finite());
    let (Some(least), Some(greatest)) = (known.clone().reduce(f64::min), known.reduce(f64::max)) else {
        return Ok(Vec::new());
    };
    let (first, last) = ((least / interval).floor(), (greatest / interval).ceil());
    if !(0.0..=MOST_LEVELS).contains(&(last - first)) {
        let message = format!("an interval of {interval} gives over {MOST_LEVELS} levels from {least} to {greatest}");
        return Err(Error::usage(message).advice("give a larger one"));
    }
    // Three times 0.1 is not the 0.3 that a sample may hold, but it is once rounded to 15 digits.
    let decimal = |level: f64| format!("{level:.14e}").parse().unwrap_or(level) + 0.0;
    let multiples = (0..=(last - first) as usize).map(|step| decimal((first + step as f64) * interval));
    Ok(multiples.filter(|level| (least..=greatest).contains(level)).collect())
}

/// One contour for each distinct level, from the lowest up, clipped to the domain if there is one.
///
/// The surface covers the convex hull of the samples that have a value; NaN is none. Samples at one place count as
/// their mean. Ground that lies flat at a level is outlined where it meets ground that does not.
pub fn contours(points: &[Coord], values: &[f64], levels: &[f64], domain: Option<&Domain>) -> Result<Vec<Contour>> {
    if let Some(level) = levels.iter().find(|level| !level.is_finite()) {
        return Err(Error::usage(format!("a level must be a finite number, not {level}")));
    }
    let mut levels = levels.to_vec();
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup();
    let surface = Surface::new(points, values)?;
    let contour = |(&level, segments): (&f64, Vec<Segment>)| {
        let lines = joined(segments, |node| surface.place(node, level));
        let lines: MultiLineString = match domain {
            Some(domain) => lines.iter().flat_map(|line| clipped(line, domain)).collect(),
            None => MultiLineString(lines),
        };
        Contour { level, length: Euclidean.length(&lines) + 0.0, lines }
    };
    Ok(levels.par_iter().zip(surface.segments(&levels)?).map(contour).collect())
}

struct Surface {
    at: Vec<Coord>,
    heights: Vec<f64>,
    mesh: DelaunayTriangulation<Site>,
}

impl Surface {
    fn new(points: &[Coord], values: &[f64]) -> Result<Self> {
        if points.len() != values.len() {
            return Err(Error::usage(format!("there are {} points but {} values", points.len(), values.len())));
        }
        if let Some(row) = values.iter().position(|value| value.abs() > f64::MAX / 1e10) {
            return Err(Error::input(format!("sample {} has a value too large to interpolate", row + 1)));
        }
        let nowhere = Coord { x: f64::NAN, y: f64::NAN };
        let valued: Vec<Coord> =
            points.iter().zip(values).map(|(&at, value)| if value.is_nan() { nowhere } else { at }).collect();
        let places = Locations::of(&valued)?;
        if are_in_line(&places.at) {
            return Err(Error::input("contours need three samples with a value that are not all in line"));
        }
        let mesh = delaunay(&places.at)?;
        // Measured from the first, equal values have exactly that value as their mean.
        let mean = |rows: &[usize]| {
            values[rows[0]] + rows.iter().map(|&row| values[row] - values[rows[0]]).sum::<f64>() / rows.len() as f64
        };
        let heights = (0..places.at.len()).map(|place| mean(places.samples(place))).collect();
        Ok(Self { at: places.at, heights, mesh })
    }

    /// Each triangle's corners from the lowest up, and the levels that it reaches.
    fn triangles(&self, levels: &[f64]) -> impl Iterator<Item = ([u32; 3], std::ops::Range<usize>)> {
        self.mesh.inner_faces().map(|face| {
            let mut corners = face.vertices().map(|corner| corner.data().index);
            corners.sort_unstable_by(|&a, &b| self.heights[a as usize].total_cmp(&self.heights[b as usize]));
            let [low, _, high] = corners.map(|corner| self.heights[corner as usize]);
            (corners, levels.partition_point(|&level| level < low)..levels.partition_point(|&level| level <= high))
        })
    }

    fn segments(&self, levels: &[f64]) -> Result<Vec<Vec<Segment>>> {
        if self.triangles(levels).map(|(_, reached)| reached.len()).sum::<usize>() > MOST_SEGMENTS {
            let message = format!("{} levels would draw over {MOST_SEGMENTS} segments", levels.len());
            return Err(Error::usage(message).advice("ask for fewer levels"));
        }
        let mut segments = vec![Vec::new(); levels.len()];
        for (corners, reached) in self.triangles(levels) {
            reached.for_each(|index| segments[index].extend(self.segment(corners, levels[index])));
        }
        Ok(segments)
    }

    /// A level that a triangle only touches at a corner, or at which it lies flat, has no segment there.
    fn segment(&self, [low, middle, high]: [u32; 3], level: f64) -> Option<Segment> {
        let height = |corner: u32| self.heights[corner as usize];
        let node = |below: u32, above: u32| match [below, above].into_iter().find(|&end| height(end) == level) {
            Some(corner) => [corner, corner],
            None => [below, above],
        };
        let long_side = node(low, high);
        let short_side = match height(middle) {
            split if level < split => node(low, middle),
            split if level > split => node(middle, high),
            _ => [middle, middle],
        };
        (height(low) < height(high) && long_side != short_side)
            .then(|| [long_side.min(short_side), long_side.max(short_side)])
    }

    fn place(&self, node: Node, level: f64) -> Coord {
        let [below, above] = node.map(|end| end as usize);
        if below == above {
            return self.at[below];
        }
        along(
            self.at[below],
            self.at[above],
            (level - self.heights[below]) / (self.heights[above] - self.heights[below]),
        )
    }
}
