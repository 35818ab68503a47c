//! Whether a job's map can offer a trial, and the ground on which it would run.

use geo_types::Coord;

use super::sentences::{is_hull, several};
use crate::jobs::Reach;
use crate::jobs::shared::Job;
use crate::layer::Shapes;
use crate::report::figures::Terms;
use crate::report::text::{count, round_step};
use crate::report::{Guard, Offer, Trial};
use crate::tessellation::{Distance, Domain, Outside, Partition};

/// A browser redraws this many polygons as fast as a hand moves.
const MOST_SAMPLES: usize = 5000;
const MOST_ZONES: usize = 100;
const MOST_VERTICES: usize = 100_000;
/// Widening a more intricate boundary would take longer than the run.
const MOST_TO_WIDEN: usize = 20_000;

fn shapes<'a>(domains: impl IntoIterator<Item = &'a Domain>) -> Shapes {
    let mut shapes = Shapes::default();
    domains.into_iter().for_each(|domain| shapes.push(domain.shape()));
    shapes
}

/// A trial on all the job's zones that has no samples yet, if `samples` of them allow one.
pub(super) fn ground(job: &Job, reach: &Reach, samples: usize, terms: &Terms) -> Offer {
    let study = &job.study;
    let vertices: usize = study.domains().iter().map(|domain| domain.shape().coords().len()).sum();
    let refusal = match () {
        () if reach.distance(&job.common) != Distance::Straight => "distance is not measured in a straight line".into(),
        () if study.plane.is_globe() => "the polygons are drawn on the globe".into(),
        () if study.features.is_some() => "the samples are lines or polygons".into(),
        () if samples > MOST_SAMPLES => format!("there are over {}", several(MOST_SAMPLES, terms.sample)),
        () if study.zones.len() > MOST_ZONES => format!("there are over {}", several(MOST_ZONES, terms.zone)),
        () if vertices > MOST_VERTICES => format!("the boundary has over {} vertices", count(MOST_VERTICES)),
        () => String::new(),
    };
    if !refusal.is_empty() {
        return Err(refusal);
    }
    let options = reach.options(job).map_err(|error| error.to_string())?;
    let guard = guard(job, samples, vertices, terms);
    let caveats = [
        (is_hull(job), "The boundary stays put, where a new run would draw a new hull."),
        (guard.is_none(), "No guard zone can be tried on this boundary."),
    ];
    Ok(Trial {
        zones: shapes(study.domains()),
        guard,
        radius: options.radius,
        anisotropy: options.anisotropy,
        drops_outsiders: reach.outside == Outside::Drop,
        caveats: caveats.into_iter().filter(|caveat| caveat.0).map(|caveat| caveat.1.into()).collect(),
        ..Trial::default()
    })
}

/// The run's own, or else one of about half the spacing of the samples.
fn guard(job: &Job, samples: usize, vertices: usize, terms: &Terms) -> Option<Guard> {
    let domains = job.study.domains();
    let label = |width: f64| match width < 0.0 {
        true => format!("Boundary drawn in by {}", terms.length(-width)),
        false => format!("Guard zone of {}", terms.length(width)),
    };
    if let Some(width) = job.measure(job.common.buffer).ok()?.filter(|&width| width != 0.0) {
        let zones = shapes(&job.study.unguarded);
        let is_usable = zones.len() == domains.len() && zones.coords().len() <= MOST_VERTICES;
        return is_usable.then(|| Guard { label: label(width), is_on: true, zones });
    }
    let area: f64 = domains.iter().map(|domain| domain.area()).sum();
    let width = round_step((area / samples.max(1) as f64).sqrt() / 3.0);
    let widened = |domain: &&Domain| (vertices <= MOST_TO_WIDEN).then(|| domain.buffered(width).ok())?;
    let zones = shapes(&domains.iter().map(widened).collect::<Option<Vec<_>>>()?);
    Some(Guard { label: label(width), is_on: false, zones })
}

/// The rows that compete.
pub(super) fn rows_of(points: &[Coord]) -> Vec<usize> {
    (0..points.len()).filter(|&row| !points[row].x.is_nan()).collect()
}

/// For a job whose weights are its polygons' areas. `rows` are those of [`rows_of`].
pub(super) fn by_area(ground: Trial, job: &Job, (points, rows): (&[Coord], &[usize]), zones: &[Partition]) -> Trial {
    let weights = |partition: &Partition| {
        partition.cells.iter().filter_map(|cell| Some((rows.binary_search(&cell.sample).ok()?, cell.weight))).collect()
    };
    Trial {
        ids: rows.iter().map(|&row| job.samples.id(row)).collect(),
        points: rows.iter().map(|&row| points[row]).collect(),
        weights: zones.iter().map(weights).collect(),
        ..ground
    }
}
