//! Gauge areas under straight distance on a plane, reusing every piece that has been measured before.
//!
//! A cell depends only on its site and that site's neighbours, and a triangle only on its corners. So when a gauge
//! falls silent just the pieces beside it are new, and most of those were met at some earlier step.

use std::sync::{Mutex, PoisonError};

use geo_types::{Coord, Rect};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashMap;
use spade::Triangulation;
use spade::handles::VertexHandle;

use super::convex;
use super::extras::{MeanHeight, Outline};
use super::network::{Mesh, Network};
use super::share::Share;
use crate::error::Result;
use crate::layer::bounds;
use crate::tessellation::overlap::{HalfPlane, Moments, Overlap};
use crate::tessellation::{Domain, Site};

/// The most pieces remembered over all sites, which bounds the memory at roughly 150 MB.
const REMEMBERED: usize = 600_000;

/// A share smaller than this part of its catchment is rounding error along a common border.
const NEGLIGIBLE: f64 = 1e-13;

/// The first word of a piece's key.
#[repr(u32)]
enum Piece {
    Cell,
    Triangle,
    BeyondHull,
}

/// The measured pieces of one site. Here a share's `gauge` is a site.
type Memory = Mutex<FxHashMap<Box<[u32]>, Box<[Share]>>>;

pub(super) struct Planar<'a> {
    network: Network,
    catchments: Vec<(Overlap, f64)>,
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    /// The box round all catchments.
    frame: Rect,
    radius: Option<f64>,
    /// Each gauge's least and greatest distance to the frame.
    ranges: Vec<(f64, f64)>,
    memories: Vec<Memory>,
    mean_height: Option<&'a MeanHeight<'a>>,
}

impl<'a> Planar<'a> {
    pub fn new(
        gauges: &[Coord],
        catchments: &[&Domain],
        radius: Option<f64>,
        mean_height: Option<&'a MeanHeight<'a>>,
    ) -> Result<Self> {
        let network = Network::new(gauges)?;
        let extents = catchments.iter().map(|catchment| catchment.bounds());
        let frame = bounds(extents.clone().flat_map(|extent| [extent.min(), extent.max()]));
        let frame = frame.unwrap_or_else(|| Rect::new(Coord::zero(), Coord::zero()));
        let boxes = extents.enumerate().map(|(index, extent)| {
            GeomWithData::new(Rectangle::from_corners(extent.min().into(), extent.max().into()), index)
        });
        Ok(Self {
            catchments: catchments.par_iter().map(|catchment| (Overlap::new(catchment), catchment.area())).collect(),
            boxes: RTree::bulk_load(boxes.collect()),
            frame,
            radius,
            ranges: gauges.iter().map(|&gauge| range_to(frame, gauge)).collect(),
            memories: network.sites.iter().map(|_| Memory::default()).collect(),
            network,
            mean_height,
        })
    }

    /// Clears the gauges whose cells cannot reach a catchment, because some other gauge is nearer to all of the frame.
    pub fn narrow(&self, reporting: &mut [bool]) {
        let open = self.ranges.iter().zip(&*reporting).filter(|(_, reports)| **reports);
        let reach = open.fold(self.radius.unwrap_or(f64::INFINITY), |reach, (range, _)| reach.min(range.1));
        reporting.iter_mut().zip(&self.ranges).for_each(|(reports, range)| *reports &= range.0 <= reach);
    }

    /// The area of each gauge's cell in each catchment.
    pub fn cells(&self, reporting: &[bool]) -> Result<Vec<Share>> {
        let counts = self.network.counts(reporting);
        let (mut shares, mut key) = (Vec::with_capacity(4 * counts.len()), Vec::new());
        for vertex in self.network.mesh(&counts)?.vertices() {
            let site = cell_key(vertex, &mut key);
            self.recall(site, &key, &mut shares, || self.measure(site, &self.cell(site, &key)));
        }
        Ok(self.among_gauges(shares, &counts, reporting))
    }

    /// The integral over each catchment of each gauge's part in the interpolation.
    pub fn triangles(&self, reporting: &[bool]) -> Result<Vec<Share>> {
        let counts = self.network.counts(reporting);
        let mesh = self.network.mesh(&counts)?;
        if mesh.num_inner_faces() == 0 {
            return self.cells(reporting);
        }
        let mut shares = Vec::new();
        for face in mesh.inner_faces() {
            let mut sites = face.vertices().map(|vertex| vertex.data().index);
            let least = (0..3).min_by_key(|&corner| sites[corner]).unwrap_or(0);
            sites.rotate_left(least);
            let key = [Piece::Triangle as u32, sites[1], sites[2]];
            self.recall(sites[0], &key, &mut shares, || self.interpolate(sites));
        }
        self.add_beyond_hull(&mesh, &mut shares);
        shares.sort_by_key(|share| (share.gauge, share.catchment));
        let alike = shares.chunk_by(|a, b| (a.gauge, a.catchment) == (b.gauge, b.catchment));
        let merged = alike.map(|run| Share { area: run.iter().map(|share| share.area).sum(), ..run[0] });
        Ok(self.among_gauges(merged.collect(), &counts, reporting))
    }

    fn add_beyond_hull(&self, mesh: &Mesh, shares: &mut Vec<Share>) {
        // The hull runs clockwise, so the outside is on each edge's left.
        let ends = mesh.convex_hull().map(|edge| edge.vertices().map(|end| self.place(end.data().index)));
        let outside: Vec<HalfPlane> = ends.map(|[from, to]| HalfPlane { through: from, along: to - from }).collect();
        let mut key = Vec::new();
        for vertex in mesh.vertices() {
            let site = cell_key(vertex, &mut key);
            for piece in convex::pieces_within(self.cell(site, &key), &outside) {
                let bits = piece.iter().flat_map(|corner| [corner.x.to_bits(), corner.y.to_bits()]);
                key.clear();
                key.push(Piece::BeyondHull as u32);
                key.extend(bits.flat_map(|bits| [bits as u32, (bits >> 32) as u32]));
                self.recall(site, &key, shares, || self.measure(site, &piece));
            }
        }
    }

    /// Adds a piece's shares, which must follow from the site and key alone: then what is remembered changes nothing.
    fn recall(&self, site: u32, key: &[u32], shares: &mut Vec<Share>, measure: impl FnOnce() -> Box<[Share]>) {
        let memory = || self.memories[site as usize].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = memory().get(key) {
            return shares.extend_from_slice(known);
        }
        let measured = measure();
        shares.extend_from_slice(&measured);
        let mut memory = memory();
        if memory.len() > (REMEMBERED / self.memories.len()).max(16) {
            memory.clear();
        }
        memory.insert(key.into(), measured);
    }

    fn place(&self, site: u32) -> Coord {
        self.network.sites[site as usize]
    }

    fn cell(&self, site: u32, key: &[u32]) -> Vec<Coord> {
        let mut cell = convex::cell(self.place(site), key[1..].iter().map(|&other| self.place(other)), self.frame);
        if let Some(radius) = self.radius {
            convex::limit(&mut cell, self.place(site), radius);
        }
        cell
    }

    fn overlaps(&self, piece: &[Coord]) -> impl Iterator<Item = (u32, Moments)> {
        let envelope = bounds(piece.iter().copied()).map(|it| AABB::from_corners(it.min().into(), it.max().into()));
        let near = envelope.into_iter().flat_map(|envelope| self.boxes.locate_in_envelope_intersecting(envelope));
        near.filter_map(|entry| {
            let (overlap, area) = &self.catchments[entry.data];
            let moments = overlap.moments(piece);
            (moments.area > NEGLIGIBLE * area).then_some((entry.data as u32, moments))
        })
    }

    fn measure(&self, site: u32, piece: &[Coord]) -> Box<[Share]> {
        let share = |(catchment, part): (u32, Moments)| {
            let height = self.mean_height.map_or(f64::NAN, |of| of(catchment as usize, Outline::Cell(piece)));
            Share { catchment, gauge: site, area: part.area, height }
        };
        self.overlaps(piece).map(share).collect()
    }

    /// A linear function's mean over a region is its value at the centroid.
    fn interpolate(&self, sites: [u32; 3]) -> Box<[Share]> {
        let corners = sites.map(|site| self.place(site));
        let shares = self.overlaps(&corners).flat_map(|(catchment, part)| {
            let parts = sites.into_iter().zip(convex::barycentric(corners, part.centroid));
            parts.map(move |(gauge, fraction)| Share { catchment, gauge, area: part.area * fraction, height: f64::NAN })
        });
        shares.collect()
    }

    /// Divides each site's shares equally among its gauges that report.
    fn among_gauges(&self, shares: Vec<Share>, counts: &[u32], reporting: &[bool]) -> Vec<Share> {
        // Sites are numbered as gauges are, unless some coincide.
        if counts.len() == reporting.len() {
            return shares;
        }
        let divided = shares.into_iter().flat_map(|share| {
            let area = share.area / f64::from(counts[share.gauge as usize]);
            let open = self.network.members[share.gauge as usize].iter().filter(|&&gauge| reporting[gauge]);
            open.map(move |&gauge| Share { gauge: gauge as u32, area, ..share })
        });
        divided.collect()
    }
}

/// Writes the key of a vertex's cell, which lists its neighbours, and returns its site.
fn cell_key(vertex: VertexHandle<'_, Site>, key: &mut Vec<u32>) -> u32 {
    key.clear();
    key.push(Piece::Cell as u32);
    key.extend(vertex.out_edges().map(|edge| edge.to().data().index));
    key[1..].sort_unstable();
    vertex.data().index
}

fn range_to(frame: Rect, at: Coord) -> (f64, f64) {
    let (below, above) = (frame.min() - at, at - frame.max());
    (
        below.x.max(above.x).max(0.0).hypot(below.y.max(above.y).max(0.0)),
        below.x.min(above.x).hypot(below.y.min(above.y)),
    )
}
