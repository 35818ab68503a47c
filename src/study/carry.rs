//! Whole shapes taken through a mapping.

use geo_types::Coord;

use super::antimeridian::{split, wrapped};
use super::densify::{Densified, Ration, densify};
use super::mapping::Mapping;
use crate::crs::METRES_PER_DEGREE;
use crate::layer::{Kind, Shapes};

pub(super) struct Carried {
    pub shapes: Shapes,
    /// Metres by which a ration left an edge off its course, or 0.
    pub stray: f64,
}

impl Mapping {
    /// Edges keep their course and rings their winding. Longitude and latitude come out cut at 180 degrees.
    /// None if a vertex cannot be transformed, or an edge runs off the side of a map.
    pub fn carry(&self, shapes: Shapes) -> Option<Shapes> {
        Some(self.carry_whole(shapes, None)?.shapes)
    }

    /// As [`Mapping::carry`], but what runs off the side of a world map is cut there.
    pub fn carry_cut(&self, shapes: Shapes, ration: Option<&Ration>) -> Option<Carried> {
        if self.to_degrees {
            return self.carry_whole(shapes, ration);
        }
        self.carry_whole(shapes.clone(), ration).or_else(|| {
            let degrees = self.to.unprojected()?;
            let step = |from, to| Self::new(from, to, self.area, self.tolerance_in_metres()).ok();
            let cut = step(&self.from, &degrees)?.carry_whole(shapes, ration)?;
            let ration = ration.map(|ration| ration.left_for(&cut.shapes));
            let drawn = step(&degrees, &self.to)?.carry_whole(cut.shapes, ration.as_ref())?;
            Some(Carried { stray: cut.stray + drawn.stray, ..drawn })
        })
    }

    fn carry_whole(&self, shapes: Shapes, ration: Option<&Ration>) -> Option<Carried> {
        if self.is_identity() {
            return Some(Carried { shapes, stray: 0.0 });
        }
        let mirrored = self.mirrors(shapes.coords());
        let Densified { shapes, torn, stray } = densify(shapes, self, ration);
        if torn || shapes.coords().iter().any(|at| !(at.x.is_finite() && at.y.is_finite())) {
            return None;
        }
        let shapes = if mirrored { rewound(&shapes) } else { shapes };
        let shapes = if self.to_degrees { split(shapes) } else { shapes };
        Some(Carried { shapes, stray: if self.to_degrees { stray * METRES_PER_DEGREE } else { stray } })
    }

    /// Whether left becomes right. Several places vote, as one may be at a pole.
    fn mirrors(&self, coords: &[Coord]) -> bool {
        // Steps lead away from the poles and the antimeridian.
        let size = if self.from_degrees { 1e-5 } else { 1.0 };
        let corner = |&at: &Coord| {
            let (x, y) = (at.x - size * at.x.signum(), at.y - size * at.y.signum());
            let (across, up) = (Coord { x, ..at }, Coord { y, ..at });
            if at.x.signum() == at.y.signum() { [at, across, up] } else { [at, up, across] }
        };
        let mut corners: Vec<Coord> = coords.iter().step_by(coords.len() / 9 + 1).flat_map(corner).collect();
        self.apply(&mut corners);
        let east = |step: Coord| if self.to_degrees { wrapped(step.x) } else { step.x };
        let is_clockwise = |corner: &&[Coord]| {
            let (u, v) = (corner[1] - corner[0], corner[2] - corner[0]);
            east(u) * v.y < east(v) * u.y
        };
        2 * corners.chunks(3).filter(is_clockwise).count() > corners.len() / 3
    }
}

fn rewound(shapes: &Shapes) -> Shapes {
    let mut rewound = Shapes::default();
    for shape in shapes.iter() {
        for part in shape.parts() {
            match part.kind() {
                Kind::Polygon => rewound.add_part(Kind::Polygon, part.paths().map(|ring| ring.iter().rev().copied())),
                kind => rewound.add_part(kind, part.paths().map(|path| path.iter().copied())),
            }
        }
        rewound.end_shape();
    }
    rewound
}
