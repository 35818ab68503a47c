//! spade's Delaunay triangulation, loaded in the way that suits the points.

use geo_types::Coord;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, DelaunayTriangulation, Triangulation};

use super::Site;
use super::box_tree::Bounds;
use super::sites::check_coordinates;
use super::vector::side;
use crate::error::{Error, Result};

/// Of finite, distinct points. Each vertex carries the index of its point.
pub(crate) fn delaunay(points: &[Coord]) -> Result<DelaunayTriangulation<Site>> {
    check_coordinates(points.iter().copied(), "a sample")?;
    load(points.iter().zip(0..).map(|(&at, index)| Site::new(at, index)).collect(), &[])
}

/// As [`delaunay`], with no constraints yet, and with the vertex of each point by which to add them.
pub(crate) fn constrained_delaunay(
    points: &[Coord],
) -> Result<(ConstrainedDelaunayTriangulation<Site>, Vec<FixedVertexHandle>)> {
    let numbered = points.iter().zip(0..).map(|(&at, index)| Site::new(at, index)).collect();
    let triangulation: ConstrainedDelaunayTriangulation<Site> = load(numbered, &[])?;
    let mut handles = vec![FixedVertexHandle::from_index(0); points.len()];
    triangulation.vertices().for_each(|vertex| handles[vertex.data().index as usize] = vertex.fix());
    Ok((triangulation, handles))
}

/// Whether distinct points have no triangle. spade takes quadratic time over such points, so callers see to them first.
pub(crate) fn are_in_line(points: &[Coord]) -> bool {
    points.iter().skip(2).all(|&at| side(points[0], points[1], at) == 0.0)
}

/// `frame` holds a few sites far round the others, which say nothing of how those are spread.
pub(super) fn load<T: Triangulation<Vertex = Site>>(mut sites: Vec<Site>, frame: &[Site]) -> Result<T> {
    let refused = |cause| Error::input(format!("the coordinates cannot be triangulated: {cause}"));
    if !lies_along_curves(&sites) {
        sites.extend(frame);
        return T::bulk_load(sites).map_err(refused);
    }
    let off_the_line = sites.iter().position(|site| side(sites[0].at, sites[1].at, site.at) != 0.0);
    let mut first = frame.to_vec();
    match off_the_line {
        // Until there is a triangle, each insertion searches all the vertices.
        Some(third) if frame.is_empty() => first.extend([sites[0], sites[1], sites[third]]),
        None if frame.is_empty() => return load_line(sites).map_err(refused),
        _ => {}
    }
    sort_for_insertion(&mut sites);
    let mut triangulation = T::default();
    first.into_iter().chain(sites).try_for_each(|site| triangulation.insert(site).map(drop)).map_err(refused)?;
    Ok(triangulation)
}

fn load_line<T: Triangulation<Vertex = Site>>(mut sites: Vec<Site>) -> Result<T, spade::InsertionError> {
    sites.sort_unstable_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y)));
    T::bulk_load(sites)
}

/// `bulk_load` takes quadratic time on lines and circles, which fill few squares of a grid over them.
fn lies_along_curves(sites: &[Site]) -> bool {
    if sites.len() < 1000 {
        return false;
    }
    let side = (sites.len() as f64 / 2.0).sqrt() as usize;
    let square = square_finder(sites, side as f64 - 1.0);
    let mut filled = vec![false; side * side];
    sites.iter().map(square).for_each(|(column, row)| filled[row as usize * side + column as usize] = true);
    filled.iter().filter(|&&filled| filled).count() < 10 * side
}

fn square_finder(sites: &[Site], last: f64) -> impl Fn(&Site) -> (u32, u32) + use<> {
    let bounds = Bounds::around(sites.iter().map(|site| site.at));
    let scale = last / bounds.size().x.max(bounds.size().y);
    move |site| (((site.at.x - bounds.low.x) * scale) as u32, ((site.at.y - bounds.low.y) * scale) as u32)
}

/// Rounds of doubling size, scattered by a hash so that few edges flip, each in Z order so that walks are short.
fn sort_for_insertion(sites: &mut [Site]) {
    let square = square_finder(sites, f64::from(u32::MAX));
    let spread = |bits: u32| (0..32).fold(0_u64, |spread, bit| spread | u64::from(bits >> bit & 1) << (2 * bit));
    sites.sort_by_cached_key(|site| {
        let (column, row) = square(site);
        let place = spread(column) | spread(row) << 1;
        let mixed = (place ^ place >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        (std::cmp::Reverse(hash.leading_zeros()), place)
    });
}
