//! How far a projection is from true, by finite differences against the ellipsoid.

use geo_types::Coord;

use super::mapping::Mapping;

/// The largest share by which a plane may misstate the ground.
pub(super) const ALLOWED: f64 = 0.01;

/// The largest relative errors over some places.
#[derive(Clone, Copy, Debug)]
pub(super) struct Distortion {
    pub area: f64,
    pub length: f64,
}

impl Distortion {
    /// `projection` takes longitude and latitude to metres. A place that it cannot take is infinitely distorted.
    pub fn of(projection: &Mapping, places: &[Coord]) -> Self {
        const STEP: f64 = 1e-4;
        // Steps lead away from the poles and the antimeridian.
        let probe = |at: &Coord| {
            let at = Coord { x: at.x, y: at.y.clamp(-89.9, 89.9) };
            [at, Coord { x: at.x - STEP.copysign(at.x), ..at }, Coord { y: at.y - STEP.copysign(at.y), ..at }]
        };
        let probes: Vec<Coord> = places.iter().flat_map(probe).collect();
        let mut images = probes.clone();
        projection.apply(&mut images);
        let (major, flattening) = projection.from.crs.ellipsoid();
        let eccentricity_squared = flattening * (2.0 - flattening);
        let worse = |so_far: f64, error: f64| if error.is_nan() { f64::INFINITY } else { so_far.max(error.abs()) };
        let mut worst = Self { area: 0.0, length: 0.0 };
        for (probe, image) in probes.chunks(3).zip(images.chunks(3)) {
            let (sin, cos) = probe[0].y.to_radians().sin_cos();
            let bulge = 1.0 - eccentricity_squared * sin * sin;
            let along_parallel = STEP.to_radians() * major * cos / bulge.sqrt();
            let along_meridian = STEP.to_radians() * major * (1.0 - eccentricity_squared) / bulge.powf(1.5);
            let (u, v) = ((image[1] - image[0]) / along_parallel, (image[2] - image[0]) / along_meridian);
            // The axes of Tissot's ellipse are the singular values of the matrix of u and v.
            let (rotation, reflection) = ((u.x + v.y).hypot(u.y - v.x), (u.x - v.y).hypot(u.y + v.x));
            let (longest, shortest) = ((rotation + reflection) / 2.0, (rotation - reflection).abs() / 2.0);
            worst.area = worse(worst.area, longest * shortest - 1.0);
            worst.length = worse(worse(worst.length, longest - 1.0), shortest - 1.0);
        }
        worst
    }
}
