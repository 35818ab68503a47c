//! Distance along the shortest path that stays in the domain and crosses no barrier.
//!
//! Such a path bends only at corners, so each corner that a path rounds is a new source with a head start. Beams
//! spread from all sources over the constrained triangulation, and the envelope is traced among each triangle's beams.

mod sectors;
mod wavefront;

use geo_types::Coord;
use rustc_hash::FxHashMap;

use super::envelope::{Envelope, HalfPlane, Patch, Rules, Source, Stage, Surface};
use super::mesh::Mesh;
use super::walls::{Walls, barrier_segments, close_joints};
use super::{Domain, Options, Partition, Sites};
use crate::error::Result;

/// The light of one source within one triangle.
struct Beam {
    owner: u32,
    key: u32,
    cone: Surface,
    sight: [Option<HalfPlane>; 2],
}

impl Source for Beam {
    fn owner(&self) -> u32 {
        self.owner
    }

    fn height(&self, at: Coord) -> f64 {
        self.cone.height(at)
    }

    fn slope(&self, at: Coord) -> Coord {
        self.cone.slope(at)
    }

    fn patch(&self, number: u8) -> Option<Patch> {
        (number == 0).then_some(Patch { surface: self.cone, window: [self.sight[0], self.sight[1], None] })
    }

    fn key(&self) -> u32 {
        self.key
    }

    fn sight(&self) -> [Option<HalfPlane>; 2] {
        self.sight
    }
}

/// The sites lie in the domain, on the stage's lattice.
pub(super) fn partition(stage: &Stage, sites: &Sites, domain: &Domain, options: &Options) -> Result<Partition> {
    let mut barriers = barrier_segments(&options.barriers, domain)?;
    close_joints(&mut barriers, domain, stage.lattice);
    let mut mesh = Mesh::new(&sites.distinct, &Walls::new(domain, &barriers, &sites.distinct, stage.lattice))?;
    mesh.vertices.iter_mut().for_each(|vertex| *vertex = stage.place(*vertex));
    let (beams, lit) = wavefront::spread(stage, &mesh, &sites.distinct);
    let corners = |triangle: u32| [0, 1, 2].map(|corner| mesh.at(3 * triangle + corner));
    let triangles = lit.into_iter().zip(0..).map(|(beams, triangle)| (corners(triangle), beams)).collect();
    let places: FxHashMap<u32, Coord> = sites.distinct.iter().map(|site| (site.index, site.at)).collect();
    let anchor = |owner: u32| places[&owner];
    let rules = Rules { anchors: Some(&anchor), fences: &barriers, ..Rules::default() };
    let outcome = Envelope::in_triangles(stage, beams, triangles, rules).carve(domain)?;
    Partition::from_carving(domain, outcome.carving, &sites.twins)
}
