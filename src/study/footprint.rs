//! Where on Earth a job lies, from a few places spread over it.

use geo_types::{Coord, Rect};

use super::antimeridian::wrapped;
use crate::layer::bounds;
use crate::tessellation::Domain;
use crate::tessellation::sphere::Vector;

const CELLS: usize = 12;
const EARTH_RADIUS: f64 = 6_371_000.0;

/// The outermost points of each cell of a coarse grid, whatever order the points come in.
pub(super) fn thinned(points: impl Iterator<Item = Coord> + Clone) -> Vec<Coord> {
    let Some(all) = bounds(points.clone()) else { return Vec::new() };
    let (across, up) = (CELLS as f64 / all.width(), CELLS as f64 / all.height());
    let mut cells: Vec<Option<[Coord; 4]>> = vec![None; CELLS * CELLS];
    for at in points.filter(|at| at.x.is_finite() && at.y.is_finite()) {
        let column = (((at.x - all.min().x) * across) as usize).min(CELLS - 1);
        let row = (((at.y - all.min().y) * up) as usize).min(CELLS - 1);
        let [west, east, south, north] = cells[row * CELLS + column].get_or_insert([at; 4]);
        if (at.x, at.y) < (west.x, west.y) {
            *west = at;
        } else if (at.x, at.y) > (east.x, east.y) {
            *east = at;
        }
        if (at.y, at.x) < (south.y, south.x) {
            *south = at;
        } else if (at.y, at.x) > (north.y, north.x) {
            *north = at;
        }
    }
    cells.into_iter().flatten().flatten().collect()
}

/// Places along the edges of the domains and inside them.
pub(super) fn spread_over(domains: &[&Domain]) -> Vec<Coord> {
    let corners = domains.iter().flat_map(|domain| [domain.bounds().min(), domain.bounds().max()]);
    let Some(all) = bounds(corners) else { return Vec::new() };
    let spacing = all.width().max(all.height()) / CELLS as f64;
    let mut places = Vec::new();
    for [from, to] in domains.iter().flat_map(|domain| domain.edges()) {
        let steps = ((to.x - from.x).abs().max((to.y - from.y).abs()) / spacing) as u32 + 1;
        places.extend((0..steps).map(|step| from + (to - from) * (f64::from(step) / f64::from(steps))));
    }
    let share = |step: usize| (step as f64 + 0.5) / CELLS as f64;
    let node = |index| Coord { x: share(index % CELLS) * all.width(), y: share(index / CELLS) * all.height() };
    let grid = (0..CELLS * CELLS).map(|index| all.min() + node(index));
    places.extend(grid.filter(|&at| domains.iter().any(|domain| domain.contains(at))));
    thinned(places.iter().copied())
}

/// In longitude and latitude.
pub(super) struct Footprint {
    pub places: Vec<Coord>,
    pub centre: Coord,
    /// The angle from the centre to the farthest place, in radians.
    pub radius: f64,
}

impl Footprint {
    /// None without a finite place.
    pub fn new(mut places: Vec<Coord>) -> Option<Self> {
        places.retain(|at| at.x.is_finite() && at.y.is_finite());
        let vectors: Vec<Vector> = places.iter().map(|&at| Vector::from_lonlat(at)).collect();
        let centre = centre_of_smallest_cap(&vectors)?;
        let radius = vectors.iter().map(|&vector| centre.angle_to(vector)).fold(0.0, f64::max);
        let tidy = |degrees: f64| (degrees * 1e4).round() / 1e4 + 0.0;
        let centre = centre.to_lonlat();
        Some(Self { places, centre: Coord { x: tidy(centre.x), y: tidy(centre.y) }, radius })
    }

    /// Longitudes may run past 180 degrees.
    pub fn area(&self) -> Option<Rect> {
        bounds(self.places.iter().map(|at| Coord { x: self.centre.x + wrapped(at.x - self.centre.x), y: at.y }))
    }

    /// Metres by which a transformed edge may stray. The floor stays above the noise of a projection.
    pub fn tolerance(&self) -> f64 {
        (1e-7 * 2.0 * self.radius * EARTH_RADIUS).max(1e-5)
    }

    /// How far from 1 the scale of an equal-area plane at the centre gets.
    pub fn azimuthal_error(&self) -> f64 {
        1.0 / (self.radius / 2.0).cos() - 1.0
    }
}

/// Roughly: starts at the middle of the box, and takes ever shorter steps towards the farthest place for as long as
/// that finds a clearly smaller cap.
fn centre_of_smallest_cap(places: &[Vector]) -> Option<Vector> {
    const STEPS: u32 = 100;
    let middle = |axis: fn(&Vector) -> f64| {
        let along = places.iter().map(axis);
        Some((along.clone().reduce(f64::min)? + along.reduce(f64::max)?) / 2.0)
    };
    let mut inner = Vector::new(middle(|at| at.x)?, middle(|at| at.y)?, middle(|at| at.z)?);
    let (mut best, mut least) = (places[0], f64::INFINITY);
    for step in 0..STEPS {
        let centre = inner.unit();
        let farthest =
            places.iter().copied().max_by(|&a, &b| (a - centre).length().total_cmp(&(b - centre).length()))?;
        let radius = centre.angle_to(farthest);
        if radius < 0.99 * least {
            (best, least) = (centre, radius);
        }
        inner = inner + (farthest - inner) * (1.0 / f64::from(step + 3));
    }
    Some(best)
}
