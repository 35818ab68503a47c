//! Samples and zones brought into one working plane, and results back out of it.

mod antimeridian;
mod assemble;
mod barriers;
mod carry;
mod checks;
mod densify;
mod distortion;
mod duplicates;
mod entrance;
mod export;
mod footprint;
mod length;
mod mapping;
mod plane;
mod shift;
mod surface;
mod systems;
mod zones;

#[cfg(test)]
mod tests;

use geo_types::{Coord, LineString};

pub(crate) use assemble::{Setup, places_of};
pub(crate) use duplicates::Competitors;
pub use duplicates::Duplicates;
pub(crate) use entrance::Entrance;
pub(crate) use export::Export;
pub use length::Length;
pub(crate) use length::{is_other_unit, unit_in};
pub(crate) use plane::Plane;
pub(crate) use systems::{Source, System, Systems, overridden};
pub use zones::Hull;
pub(crate) use zones::{Outline, rows_by_zone};

use crate::error::Result;
use crate::layer::Shapes;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::{self, Domain, Options, Partition, sphere};

/// A region whose weights sum to 1.
pub(crate) struct Zone {
    /// None where the whole domain is one zone.
    pub name: Option<String>,
    pub domain: Domain,
}

/// The geometry of a job: in metres, in the units of a local grid, or in degrees on the globe.
pub(crate) struct Study {
    /// One per input row, NaN where it has no location. For a line or polygon, the mean of its vertices.
    pub points: Vec<Coord>,
    /// The samples' shapes, unless all are single points.
    pub features: Option<Shapes>,
    pub zones: Vec<Zone>,
    /// The zones before a guard zone was added. Empty without one, or if they had no area.
    pub unguarded: Vec<Domain>,
    pub barriers: Vec<LineString>,
    pub plane: Plane,
}

impl Study {
    pub fn domains(&self) -> Vec<&Domain> {
        self.zones.iter().map(|zone| &zone.domain).collect()
    }

    /// The box round all the zones.
    pub fn extent(&self) -> Bounds {
        self.zones.iter().fold(Bounds::EMPTY, |frame, zone| frame.union(zone.domain.extent()))
    }

    /// Divides each zone among the rows whose point is not NaN, on the plane or on the globe.
    pub fn partition(&self, points: &[Coord], options: &Options) -> Result<Vec<Partition>> {
        let domains = self.domains();
        let partitions = match (&self.features, self.plane.globe()) {
            (_, Some(ellipsoid)) => sphere::partition(points, &domains, options, ellipsoid),
            (Some(features), _) => tessellation::partition_features(&taking_part(features, points), &domains, options),
            _ => tessellation::partition_with_gaps(points, &domains, options),
        };
        partitions.map_err(|error| self.plane.relocate(error))
    }
}

fn taking_part(features: &Shapes, points: &[Coord]) -> Shapes {
    let mut kept = Shapes::default();
    for (shape, point) in features.iter().zip(points) {
        if !point.x.is_nan() {
            kept.add_shape(shape);
        }
        kept.end_shape();
    }
    kept
}

/// The location of a row that takes no part.
pub(crate) const NOWHERE: Coord = Coord { x: f64::NAN, y: f64::NAN };
