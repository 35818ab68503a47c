//! Voronoi volumes inside an ore body, and within given distances of their samples.

use super::cells::{Metric, measure_cells};
use super::pieces::Pieces;
use super::polyhedron::Polyhedron;
use super::{CLOSURE, SLIVER, Solid, VolumeOptions, check_closure};
use crate::decluster::body::Region;
use crate::decluster::within::volume_within;
use crate::decluster::{Progress, Samples};
use crate::error::Result;
use crate::space::{Plane, Vector, corners, dot, length, minus, plus, times};

/// The cells start this share larger than the regions, so that every side of those cuts them.
const MARGIN: f64 = 0.01;
/// The share of the work that is the check, roughly.
const CHECKING: f64 = 0.25;

/// One region divided among the samples.
pub(crate) struct Divided {
    /// One for each sample.
    pub solids: Vec<Solid>,
    /// For each distance, each sample's volume within it.
    pub within: Vec<Vec<f64>>,
    /// The volume beyond the reach of every sample.
    pub unassigned: f64,
}

/// What one cell has of one region.
struct Part {
    volume: f64,
    /// Within each distance, and last within reach.
    within: Vec<f64>,
    unassigned: f64,
    on_edge: bool,
}

/// As [`volumes`](super::volumes), for regions of any shape. No sample reaches beyond `radius`, which may be infinite.
pub(crate) fn volumes_in(
    samples: &Samples,
    regions: &[Region<'_>],
    options: &VolumeOptions,
    (radius, distances): (f64, &[f64]),
    progress: Progress<'_>,
) -> Result<Vec<Divided>> {
    let metric = Metric::new(options.anisotropy, options.z_ratio)?;
    let radii: Vec<f64> = distances.iter().chain([&radius]).map(|distance| distance.min(radius)).collect();
    let extents: Vec<_> = regions.iter().map(Region::extent).collect();
    let measure = |cell: &mut Polyhedron, origin: Vector, pieces: &mut Pieces| {
        let (low, high) = corners(cell.vertices().iter().map(|&vertex| plus(origin, vertex)));
        let meets = |(least, most): (Vector, Vector)| (0..3).all(|it| low[it] <= most[it] && least[it] <= high[it]);
        let met = (0..regions.len()).filter(|&index| extents[index].is_some_and(meets));
        met.map(|index| (index, part(cell, origin, &regions[index], &metric, &radii, pieces))).collect::<Vec<_>>()
    };
    let (low, high) = corners(extents.iter().flatten().flat_map(|&(low, high)| [low, high]));
    let margin = times(minus(high, low), MARGIN);
    let (ends, of_cells) = ([minus(low, margin), plus(high, margin)], |share| progress(share * (1.0 - CHECKING)));
    let cells = if low[0] < high[0] { measure_cells(&samples.at, ends, &metric, &of_cells, measure)? } else { vec![] };

    let blank = |_| Divided {
        solids: vec![Solid::default(); samples.len()],
        within: vec![vec![0.0; samples.len()]; distances.len()],
        unassigned: 0.0,
    };
    let mut divided: Vec<Divided> = regions.iter().map(blank).collect();
    let mut totals = vec![0.0; regions.len()];
    for (rows, parts) in cells {
        for (region, Part { volume, within, unassigned, on_edge }) in parts {
            let (divided, reached, count) = (&mut divided[region], within[distances.len()], rows.len() as f64);
            totals[region] += volume;
            divided.unassigned += unassigned;
            for &row in &rows {
                divided.solids[row] = Solid { volume: reached / count, on_edge };
                divided.within.iter_mut().zip(&within).for_each(|(all, within)| all[row] = within / count);
            }
        }
    }
    for (region, total) in regions.iter().zip(totals) {
        let expected = region.volume(&|share| progress(share * CHECKING / regions.len() as f64))?;
        check_closure(region.domain, &region.heights, total, expected)?;
    }
    Ok(divided)
}

fn part(
    cell: &mut Polyhedron,
    origin: Vector,
    region: &Region<'_>,
    metric: &Metric,
    radii: &[f64],
    pieces: &mut Pieces,
) -> Part {
    let (mut volume, mut within, mut face) = (0.0, vec![0.0; radii.len()], Vec::new());
    pieces.visit_inside(cell, origin, region, |piece| {
        let whole = piece.volume().max(0.0);
        volume += whole;
        within
            .iter_mut()
            .zip(radii)
            .for_each(|(sum, &radius)| *sum += in_ball(piece, whole, metric, radius, &mut face));
    });
    let (whole, reached) = (cell.volume().max(0.0), within[radii.len() - 1]);
    let uncut = in_ball(cell, whole, metric, radii[radii.len() - 1], &mut face);
    // A face that lies in a bisector leaves the cell beyond it a film of rounding.
    within.iter_mut().filter(|it| **it <= SLIVER * uncut).for_each(|it| *it = 0.0);
    let unassigned = Some(volume - reached).filter(|&beyond| beyond > SLIVER * whole).unwrap_or(0.0);
    Part { volume, within, unassigned, on_edge: reached < uncut * (1.0 - CLOSURE) }
}

/// The volume of a convex piece within a distance of the origin. `face` is working space.
fn in_ball(piece: &mut Polyhedron, whole: f64, metric: &Metric, radius: f64, face: &mut Vec<Vector>) -> f64 {
    if radius.is_infinite() {
        return whole;
    }
    face.clear();
    face.extend(piece.vertices().iter().map(|&vertex| metric.forward(vertex)));
    if face.iter().all(|&vertex| dot(vertex, vertex) <= radius * radius) {
        return whole;
    }
    let nearest = face.iter().copied().min_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or_default();
    if Plane::through([0.0; 3], nearest).is_some_and(|facing| facing.span(face).0 >= radius) {
        return 0.0;
    }
    let volume = piece.sum_faces(|corners| {
        face.clear();
        face.extend(corners.iter().map(|&corner| metric.forward(corner)));
        volume_within(face, radius)
    });
    (volume / metric.stretch).clamp(0.0, whole)
}
