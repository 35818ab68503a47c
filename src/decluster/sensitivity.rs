//! How far the polygon mean depends on where the boundary is drawn.

use std::sync::Arc;

use geo_types::Coord;

use super::{Estimate, Model, Progress, Space, Variable};
use crate::error::Result;
use crate::tessellation::{Domain, Retry};

/// The widths of the guard zones, in mean sample spacings.
const GUARD_ZONES: [f64; 3] = [0.5, 1.0, 2.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Boundary {
    Given,
    /// The convex hull of the samples inside the given boundary.
    Hull,
    /// The given boundary, moved outward by this much.
    Guarded(f64),
}

/// The result under one boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alternative {
    pub boundary: Boundary,
    pub area: f64,
    pub mean: f64,
    pub tonnes: Option<f64>,
    pub retry: Option<Retry>,
}

impl Alternative {
    fn new(boundary: Boundary, domain: &Domain, estimate: &Estimate, variable: &Variable) -> Self {
        let retry = estimate.division().and_then(|division| division.checks.retry);
        let area = estimate.area.filter(|_| variable.codes.is_some()).unwrap_or(domain.area());
        Self { boundary, area, mean: estimate.weighted.mean(), tonnes: estimate.tonnes, retry }
    }
}

/// Each zone comes with the polygon estimate of each code. For each of those, gives the results under its own boundary
/// and under others. Samples on one line have no hull. Guard zones are tried only if it `widens`.
pub(crate) fn sensitivity(
    variable: &Variable,
    zones: &[(&Domain, Vec<Option<Arc<Estimate>>>)],
    model: &Model,
    widens: bool,
    progress: Progress<'_>,
) -> Result<Vec<Vec<Vec<Alternative>>>> {
    let mut others = Vec::new();
    for (zone, (domain, estimates)) in zones.iter().enumerate() {
        let rows: Vec<usize> = estimates.iter().flatten().flat_map(|estimate| &estimate.rows).copied().collect();
        if rows.is_empty() {
            continue;
        }
        let inside: Vec<Coord> =
            rows.iter().map(|&row| variable.points[row]).filter(|&at| domain.contains(at)).collect();
        others.extend(Domain::convex_hull(&inside).ok().map(|hull| (zone, Boundary::Hull, hull)));
        let spacing = spacing(domain, estimates, variable.count_sites(&rows), model);
        for width in GUARD_ZONES.into_iter().filter(|_| widens).map(|spacings| spacings * spacing) {
            others.push((zone, Boundary::Guarded(width), domain.buffered(width)?));
        }
    }
    let model = Model { distances: Vec::new(), ..model.clone() };
    let divisions = model.divide(variable, &others.iter().map(|(.., domain)| domain).collect::<Vec<_>>(), progress)?;
    let given = |(domain, estimates): &(&Domain, Vec<Option<Arc<Estimate>>>)| {
        let first = |estimate: &Estimate| Alternative::new(Boundary::Given, domain, estimate, variable);
        estimates.iter().map(|estimate| estimate.as_deref().map(first).into_iter().collect()).collect()
    };
    let mut alternatives: Vec<Vec<Vec<Alternative>>> = zones.iter().map(given).collect();
    for ((zone, boundary, domain), division) in others.iter().zip(divisions) {
        for (known, part) in
            alternatives[*zone].iter_mut().zip(division.by_code(variable)).filter(|it| !it.0.is_empty())
        {
            let estimate = Estimate::by_polygons(variable, part)?;
            known.extend(estimate.map(|estimate| Alternative::new(*boundary, domain, &estimate, variable)));
        }
    }
    Ok(alternatives)
}

/// The side of the square or cube that each sample has on average, to two digits.
fn spacing(domain: &Domain, estimates: &[Option<Arc<Estimate>>], samples: usize, model: &Model) -> f64 {
    let area = domain.area() / samples as f64;
    let side = match &model.space {
        None => area.sqrt(),
        Some(Space { heights, body, .. }) if body.is_everywhere() => (area * (heights.end - heights.start)).cbrt(),
        Some(_) => (estimates.iter().flatten().filter_map(|it| it.volume).sum::<f64>() / samples as f64).cbrt(),
    };
    format!("{side:.1e}").parse().unwrap_or(side)
}
