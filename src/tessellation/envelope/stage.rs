//! The plane in which an envelope is traced, and how near counts as touching there.

use geo_types::Coord;

use crate::error::{Error, Result};
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::planar::Lattice;
use crate::tessellation::skew::Skew;
use crate::tessellation::{Domain, Options};

/// By default a border strays by at most this share of its own length, or of the width of the smallest domain.
pub(super) const DEFAULT_STRAY: f64 = 2.5e-4;
/// The finest tolerance, as a share of the stage's size.
const FINEST_STRAY: f64 = 1e-8;

/// Centred on the domains, so that large coordinates cost no digits.
pub(crate) struct Stage {
    pub lattice: Lattice,
    /// A little more than the domains, in the stage's plane.
    pub bounds: Bounds,
    pub size: f64,
    pub radius: Option<f64>,
    /// Heights this close are equal.
    pub tie: f64,
    /// Places this close on the ground are one.
    pub weld: f64,
    /// The most that any border strays, on the ground.
    pub tolerance: f64,
    /// The most that a border strays, as a share of its length.
    pub stray: f64,
    origin: Coord,
    skew: Option<Skew>,
}

fn lattice_of(frame: Bounds) -> Lattice {
    Lattice::reaching(frame, frame.grown(frame.diagonal()))
}

/// The least distance that is told from none, on ground that is `wanted` of a frame.
pub(crate) fn resolution_in(wanted: Bounds, frame: Bounds) -> f64 {
    (1e-9 * wanted.diagonal()).max(256.0 * lattice_of(frame).coarsest_step())
}

impl Stage {
    pub fn new(domains: &[&Domain], frame: Bounds, options: &Options) -> Result<Self> {
        let lattice = lattice_of(frame);
        let origin = lattice.coord(lattice.node(frame.centre()));
        let skew = options.anisotropy.map(|anisotropy| Skew::new(anisotropy, Coord::zero()));
        let wanted = domains.iter().fold(Bounds::EMPTY, |wanted, domain| wanted.union(domain.extent()));
        let corners = wanted.grown(0.003 * wanted.diagonal()).corners();
        let bounds = Bounds::around(corners.map(|at| skew.map_or(at - origin, |skew| skew.apply(at - origin))));
        let finest = FINEST_STRAY * wanted.diagonal();
        if let Some(tolerance) = options.tolerance.filter(|&tolerance| tolerance < finest) {
            return Err(Error::usage(format!("a tolerance of {tolerance} is too fine for a domain of this size"))
                .advice(format!("give {:.1e} or more", 1.05 * finest)));
        }
        let narrowest = domains.iter().map(|domain| domain.area().sqrt()).fold(f64::INFINITY, f64::min);
        let (size, step) = (bounds.diagonal(), lattice.coarsest_step());
        Ok(Self {
            lattice,
            bounds,
            size,
            radius: options.radius,
            tie: (1e-12 * size).max(8.0 * step),
            weld: resolution_in(wanted, frame),
            tolerance: options.tolerance.unwrap_or((DEFAULT_STRAY * narrowest).max(10.0 * finest)),
            stray: if options.tolerance.is_some() { 10.0 * DEFAULT_STRAY } else { DEFAULT_STRAY },
            origin,
            skew,
        })
    }

    pub fn place(&self, ground: Coord) -> Coord {
        self.skew.map_or(ground - self.origin, |skew| skew.apply(ground - self.origin))
    }

    pub fn ground(&self, place: Coord) -> Coord {
        self.skew.map_or(place, |skew| skew.undo(place)) + self.origin
    }

    /// How far outside a window or tile still counts as in it.
    pub fn margin(&self) -> f64 {
        4.0 * self.tie
    }

    /// How far from a ray the curve that it stands in for may get: a parabola whose focus is one `tie` from its
    /// directrix is this wide at the far side of the stage. So a ray counts this far outside a window.
    pub fn ray_width(&self) -> f64 {
        2.0 * (self.tie * self.size).sqrt()
    }

    /// More than the distance from `at` to any place on the stage.
    pub fn reach_from(&self, at: Coord) -> f64 {
        crate::tessellation::vector::length(at - self.bounds.centre()) + self.size
    }
}
