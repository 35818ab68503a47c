//! Where to write each zone's name.

use geo::{Contains, Distance, Euclidean, Intersects};
use geo_types::{Coord, LineString, Point, Polygon, Rect};
use rayon::prelude::*;

use super::drawable_paths;
use crate::layer::{Shape, Shapes};
use crate::study::NOWHERE;

const MOST_ZONES: usize = 500;
/// Along each side of a zone's box.
const CANDIDATES: u8 = 18;
/// With more samples than this, a name cannot avoid them.
const MOST_AVOIDED: usize = 100;

struct Outline {
    bounds: Rect,
    rings: Vec<Polygon>,
}

impl Outline {
    fn of(zone: Shape<'_>) -> Option<Self> {
        let bounds = zone.bounds()?;
        let paths = zone.parts().flat_map(|part| drawable_paths(part, bounds.width().max(bounds.height()) / 60.0));
        let rings = paths.filter(|path| path.len() > 2).map(|path| Polygon::new(LineString(path), Vec::new()));
        Some(Self { bounds, rings: rings.collect() })
    }

    fn holds(&self, at: Point) -> bool {
        self.rings.iter().filter(|ring| ring.contains(&at)).count() % 2 == 1
    }
}

/// The most open place in each zone, off any smaller zone if it can be. NaN for one that has none.
pub(super) fn zone_labels(zones: &Shapes, samples: &[Coord]) -> Vec<Coord> {
    let outlines: Vec<_> =
        zones.iter().take(if zones.len() <= MOST_ZONES { MOST_ZONES } else { 0 }).map(Outline::of).collect();
    let samples = if samples.len() <= MOST_AVOIDED { samples } else { &[] };
    let place = |own: &Outline| {
        let size = |bounds: Rect| bounds.width() * bounds.height();
        let near: Vec<&Outline> = outlines.iter().flatten().filter(|it| it.bounds.intersects(&own.bounds)).collect();
        let score = |at: Point| {
            let is_clear = !near.iter().any(|other| size(other.bounds) < size(own.bounds) && other.holds(at));
            let edges = near.iter().flat_map(|it| &it.rings).map(|ring| Euclidean.distance(&at, ring.exterior()));
            // A name is far wider than it is high.
            let marks = samples.iter().map(|&sample| ((sample.x - at.x()) / 2.0).hypot(2.0 * (sample.y - at.y())));
            (is_clear, edges.chain(marks).fold(f64::INFINITY, f64::min), at)
        };
        let shares = || (0..CANDIDATES).map(|step| (f64::from(step) + 0.5) / f64::from(CANDIDATES));
        let (corner, width, height) = (own.bounds.min(), own.bounds.width(), own.bounds.height());
        let places =
            shares().flat_map(|x| shares().map(move |y| Point::new(corner.x + x * width, corner.y + y * height)));
        places
            .filter(|&at| own.holds(at))
            .map(score)
            .max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .map(|it| it.2.0)
    };
    outlines.par_iter().map(|outline| outline.as_ref().and_then(place).unwrap_or(NOWHERE)).collect()
}
