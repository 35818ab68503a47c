//! The areas that a set of reporting gauges stand for.

use geo_types::Coord;

use super::Method;
use super::extras::{MeanHeight, Outline};
use super::planar::Planar;
use super::share::Share;
use crate::error::Result;
use crate::tessellation::Partition;

/// Partitions each catchment among the gauges whose places are not NaN.
pub(crate) type Tessellate<'a> = dyn Fn(&[Coord]) -> Result<Vec<Partition>> + Sync + 'a;

pub(super) enum Weigher<'a> {
    Planar(&'a Planar<'a>),
    /// Polygons that are drawn anew for each pattern. The list holds the input position of each of the group's gauges.
    Drawn {
        tessellate: &'a Tessellate<'a>,
        gauges: &'a [usize],
        places: &'a [Coord],
        mean_height: Option<&'a MeanHeight<'a>>,
    },
}

impl Weigher<'_> {
    /// Clears gauges that cannot change the result.
    pub fn narrow(&self, reporting: &mut [bool], method: Method) {
        // However far away a gauge is, it can be the corner of a triangle.
        if let (Self::Planar(planar), Method::Thiessen | Method::Mean) = (self, method) {
            planar.narrow(reporting);
        }
    }

    /// Each pair of catchment and gauge appears at most once. Only proportions within a catchment matter for the mean.
    pub fn shares(&self, reporting: &[bool], method: Method) -> Result<Vec<Share>> {
        if !reporting.contains(&true) {
            return Ok(Vec::new());
        }
        let mut shares = match *self {
            Self::Planar(planar) if method == Method::Triangles => planar.triangles(reporting)?,
            Self::Planar(planar) => planar.cells(reporting)?,
            Self::Drawn { tessellate, gauges, places, mean_height } => {
                let mut marked = vec![Coord { x: f64::NAN, y: f64::NAN }; places.len()];
                gauges.iter().zip(reporting).filter(|it| *it.1).for_each(|(&gauge, _)| marked[gauge] = places[gauge]);
                shares_of(&tessellate(&marked)?, gauges, mean_height)
            }
        };
        if method == Method::Mean {
            shares.iter_mut().for_each(|share| share.area = 1.0);
        }
        Ok(shares)
    }
}

fn shares_of(partitions: &[Partition], gauges: &[usize], mean_height: Option<&MeanHeight<'_>>) -> Vec<Share> {
    let mut shares = Vec::new();
    for (catchment, partition) in partitions.iter().enumerate() {
        for (index, cell) in partition.cells.iter().enumerate() {
            let Ok(gauge) = gauges.binary_search(&cell.sample) else { continue };
            let height =
                mean_height.map_or(f64::NAN, |of| of(catchment, Outline::Clipped(partition.shapes.get(index))));
            shares.push(Share { catchment: catchment as u32, gauge: gauge as u32, area: cell.area, height });
        }
    }
    shares
}
