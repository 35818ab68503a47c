//! A second opinion on every cell that the boundary cuts, from geo's `BooleanOps`.
//!
//! Areas that add up to the domain's do not show that each went to the right sample. So:
//!
//! 1. geo intersects the unclipped cell with the part of the domain that is near it. Given the whole boundary, each
//!    call would take time in proportion to it, and be rounded on a grid as coarse as it is wide.
//! 2. That area must match the overlay's, within what the two roundings explain.
//! 3. If it does not, a third computation decides. It is slow and has nothing clever in it.
//!
//! ```text
//!    ~~~~~~+~~~~~~~~~~~+~~~~~~ the boundary
//!          |~~+-----+~~|
//!          |  |cell  \ |       geo sees the cell, and the boundary cut down to this box. The edges that the
//!          |  +-------+|       cut leaves along the box may overlap, but the margin keeps them off the cell.
//!          +-----------+
//! ```
//!
//! The check covers the clipping and not the diagram: all three computations start from the same unclipped cell. The
//! second and third share [`HalfPlane::clip`], and the overlay shares nothing with either.

#[cfg(test)]
mod tests;

use geo::{Area, BooleanOps};
use geo_types::{Coord, LineString, MultiPolygon, Polygon};
use rayon::prelude::*;

use super::diagram::Diagram;
use crate::error::{Error, Result};
use crate::interrupt::checkpoint;
use crate::layer::Shapes;
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::overlap::{HalfPlane, Overlap};
use crate::tessellation::partition::area_of;
use crate::tessellation::vector::{dot, left_of, ring_area, ring_edges, ring_length, sum, unit};
use crate::tessellation::{Carving, Domain};

/// geo rounds each call to a grid of at least 2^29 steps across the box that holds both operands.
const GEO_STEP: f64 = 1.0 / (1 << 29) as f64;
/// How many of those steps an outline may move: under one for its corners, and as much again for crossings.
const GEO_STEPS: f64 = 2.0;
/// The same for the overlay, in steps of its lattice. A far corner of a cell loses 4 bits when it becomes an `f64`.
const LATTICE_STEPS: f64 = 32.0;
/// The margin round a cell, as a share of its diagonal: some 500 of geo's steps, so that no rounding bridges it.
const MARGIN: f64 = 1e-6;
/// The most sides of a cell that serve to tell what is near it. Each costs a pass over its corners.
const MOST_SIDES: usize = 12;

/// geo's polygon stands in for ours only if its area is right to this share. On a sliver its grid can be out by half.
const STAND_IN_ERROR: f64 = 1e-5;

/// One cell as geo clips it.
pub(super) struct SecondClip {
    cell: u32,
    /// Unclipped but for what lies beyond the domain's box.
    ring: Vec<Coord>,
    polygons: MultiPolygon,
    /// How far the two roundings together may move an outline.
    rounding: f64,
}

pub(super) fn clip_by_geo(diagram: &Diagram, domain: &Domain, cells: &[u32]) -> Vec<SecondClip> {
    let (overlap, lattice_rounding) = (Overlap::new(domain), LATTICE_STEPS * diagram.lattice.coarsest_step());
    let with_margin = |bounds: Bounds| {
        let margin = MARGIN * bounds.diagonal() + lattice_rounding;
        (bounds.grown(margin), margin)
    };
    let polygon = |ring: Vec<Coord>| Polygon::new(LineString(ring), Vec::new());
    let clip = |&cell: &u32| {
        checkpoint();
        // An outermost cell is many times the domain's size, and would coarsen geo's grid.
        let (mut ring, mut spare) = (diagram.ring(cell).collect(), Vec::new());
        HalfPlane::round(with_margin(domain.extent()).0.into()).for_each(|side| side.clip(&mut ring, &mut spare));
        if ring.len() < 3 {
            return SecondClip { cell, ring, polygons: MultiPolygon::empty(), rounding: lattice_rounding };
        }
        let (bounds, margin) = with_margin(Bounds::around(ring.iter().copied()));
        // geo fills by the even-odd rule, so holes need not be told from shells.
        let nearby = overlap.nearby(bounds.into(), supporting_lines(&ring, margin)).into_iter().map(polygon);
        let polygons = polygon(ring.clone()).intersection(&nearby.collect::<MultiPolygon>());
        let geo_rounding = GEO_STEPS * GEO_STEP * bounds.size().x.max(bounds.size().y);
        SecondClip { cell, ring, polygons, rounding: geo_rounding + lattice_rounding }
    };
    cells.par_iter().map(clip).collect()
}

/// Half-planes along the ring's sides that each hold all of it with a margin, even if rounding has turned a short side.
fn supporting_lines(ring: &[Coord], margin: f64) -> impl Iterator<Item = HalfPlane> {
    let sides = ring_edges(ring).step_by(ring.len().div_ceil(MOST_SIDES)).filter(|[from, to]| from != to);
    sides.map(move |[from, to]| {
        let along = unit(to - from);
        let overhang = ring.iter().map(|&at| dot(from - at, left_of(along))).fold(0.0, f64::max);
        HalfPlane { through: from - left_of(along) * (overhang + margin), along }
    })
}

/// geo's polygons for a cell, where they are good enough to stand in for the overlay's.
pub(super) struct Agreement {
    /// Of the cell in the carving.
    position: usize,
    polygons: MultiPolygon,
    /// How far their area is from the overlay's.
    difference: f64,
}

/// Fails if the overlay has any of these cells wrong, and otherwise records the check in the carving.
pub(super) fn compare(
    diagram: &Diagram,
    domain: &Domain,
    clips: Vec<SecondClip>,
    carving: &mut Carving,
) -> Result<Vec<Agreement>> {
    let mut agreed = Vec::with_capacity(clips.len());
    for clip in clips {
        // A cell that the overlay gave no area is checked too, as it may have been lost.
        let position = carving.owners.binary_search(&clip.cell).ok();
        let ours = position.map(|position| carving.shapes.get(position));
        let (area, outline) = ours.map_or((0.0, 0.0), |shape| (area_of(shape), shape.paths().map(ring_length).sum()));
        let tolerance = clip.rounding * (outline + ring_length(&clip.ring));
        // Some of the cells are only near the boundary.
        let cut = position.filter(|&position| carving.on_edge[position]);
        carving.checks.clipped_twice += usize::from(cut.is_some());
        let difference = (area - clip.polygons.unsigned_area()).abs();
        if difference <= tolerance {
            let replaceable = cut.filter(|_| difference < STAND_IN_ERROR * area);
            agreed.extend(replaceable.map(|position| Agreement { position, polygons: clip.polygons, difference }));
            continue;
        }
        let (expected, site) = (area_by_triangles(&clip.ring, domain), diagram.site_on_ground(clip.cell));
        if (area - expected).abs() > tolerance {
            let message = format!("a clipped polygon has an area of {area} instead of {expected}, for the sample");
            return Err(Error::internal(message).near(site));
        }
        carving.checks.disputed.push(site);
    }
    Ok(agreed)
}

/// The area of the domain within a ring, as a signed sum over a fan of triangles. Every ring of the domain is clipped
/// whole to each triangle, by Sutherland and Hodgman's method; the doubled edges that this leaves enclose nothing.
fn area_by_triangles(ring: &[Coord], domain: &Domain) -> f64 {
    let mut spare = Vec::new();
    sum(ring.windows(2).skip(1).map(|side| {
        let mut corners = [Coord::zero(), side[0] - ring[0], side[1] - ring[0]];
        let signed_area = ring_area(&corners);
        if signed_area == 0.0 {
            return 0.0;
        } else if signed_area < 0.0 {
            corners.reverse();
        }
        let areas = domain.rings().map(|boundary| {
            let mut part = boundary.iter().map(|&at| at - ring[0]).collect();
            ring_edges(&corners).for_each(|[a, b]| HalfPlane { through: a, along: b - a }.clip(&mut part, &mut spare));
            ring_area(&part)
        });
        signed_area.signum() * sum(areas)
    }))
}

/// Puts geo's polygons in place of the overlay's.
pub(super) fn substitute(mut agreed: Vec<Agreement>, domain: &Domain, carving: &mut Carving) {
    // The total is allowed `rounding` for each unit of the domain's perimeter.
    carving.rounding += sum(agreed.iter().map(|each| each.difference)) / domain.perimeter();
    agreed.sort_unstable_by_key(|each| each.position);
    let (mut shapes, mut agreed) = (Shapes::default(), agreed.into_iter().peekable());
    for (position, ours) in carving.shapes.iter().enumerate() {
        match agreed.next_if(|each| each.position == position) {
            Some(theirs) => theirs.polygons.iter().for_each(|polygon| shapes.add_polygon(polygon)),
            None => shapes.add_shape(ours),
        }
        shapes.end_shape();
    }
    carving.shapes = shapes;
}
