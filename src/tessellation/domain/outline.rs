//! Domains drawn round samples or round another domain.

use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, ConcaveHull, ConvexHull, MapCoords};
use geo_types::{Coord, MultiPoint, Polygon};

use super::Domain;
use crate::error::{Error, Result};
use crate::finding::say;
use crate::tessellation::Sites;

/// In radians, the finest that geo's buffer offers.
const ARC_STEP: f64 = 0.01 * std::f64::consts::PI;

impl Domain {
    /// The smallest convex region that holds the points.
    pub fn convex_hull(points: &[Coord]) -> Result<Self> {
        Self::hull(points, |points| points.convex_hull())
    }

    /// A hull that follows the points into their bays, by geo's algorithm with a concavity of 2.
    pub fn concave_hull(points: &[Coord]) -> Result<Self> {
        Self::hull(points, |points| points.concave_hull())
    }

    fn hull(points: &[Coord], draw: impl Fn(&MultiPoint) -> Polygon) -> Result<Self> {
        let points: MultiPoint = Sites::new(points)?.distinct.iter().map(|site| site.at).collect();
        let no_area = || {
            Error::input("the samples lie on one line or at one place, so their hull has no area")
                .advice(say!("give a boundary with `boundary` or `extent`"))
        };
        if points.len() < 3 || points.convex_hull().exterior().0.len() < 4 {
            return Err(no_area());
        }
        Self::new(&draw(&points).into()).map_err(|_| no_area())
    }

    /// Grown by `distance` with round corners, or shrunk if that is negative.
    /// Arcs are drawn within 0.013% of the distance.
    pub fn buffered(&self, distance: f64) -> Result<Self> {
        if distance == 0.0 {
            return Ok(self.clone());
        }
        if distance.is_nan() || distance.abs() > 1e12 {
            return Err(Error::usage(format!("{distance} is not a usable buffer distance")));
        }
        let style = BufferStyle::new(distance).line_join(LineJoin::Round(ARC_STEP));
        let centre = self.extent().centre();
        let grown = self.to_polygons().map_coords(|at| at - centre).buffer_with_style(style);
        Self::new(&grown.map_coords(|at| at + centre))
            .map_err(|_| Error::input(format!("a buffer of {distance} leaves nothing of the domain")))
    }
}
