//! Pieces of the sentences in which several jobs give their answer and their method.

use crate::jobs::Reach;
use crate::jobs::shared::Job;
use crate::report::Method;
use crate::report::figures::{Terms, figure};
use crate::report::text::{called, count};
use crate::study::{Duplicates, Hull};
use crate::tessellation::{Distance, Outside};

pub(super) const THIESSEN_1911: &str =
    "Thiessen, A. H. (1911). Precipitation averages for large areas. Monthly Weather Review 39(7), 1082–1084.";
/// A sentence names this many zones. Of more, it gives the range.
const MOST_NAMED: usize = 4;

/// "1 gauge", "2,000 samples".
pub(super) fn several(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// "a, b and c".
pub(super) fn listed(items: &[String]) -> String {
    match items {
        [all @ .., last] if !all.is_empty() => format!("{} and {last}", all.join(", ")),
        _ => items.concat(),
    }
}

/// Follows "is": "4 mm", "4 mm in North and 5 mm in South", or the range over many. None if no figure is known.
/// `group` is what one of the names stands for.
pub(super) fn across(
    figures: impl IntoIterator<Item = (Option<String>, f64)>,
    group: &str,
    shown: impl Fn(f64) -> String,
) -> Option<String> {
    let known: Vec<(Option<String>, f64)> = figures.into_iter().filter(|(_, figure)| !figure.is_nan()).collect();
    let named = |(name, figure): &(Option<String>, f64)| match name {
        Some(name) => format!("{} in {}", shown(*figure), called(group, name)),
        None => shown(*figure),
    };
    let order = |a: &&(Option<String>, f64), b: &&(Option<String>, f64)| a.1.total_cmp(&b.1);
    let (least, greatest) = (known.iter().min_by(order)?, known.iter().max_by(order)?);
    Some(match known.len() {
        ..=MOST_NAMED => listed(&known.iter().map(named).collect::<Vec<_>>()),
        all => format!("between {} and {}, among {}", named(least), named(greatest), several(all, group)),
    })
}

/// Says which units are not known, if any are not.
pub(super) fn unknown_units(terms: &Terms) -> Option<String> {
    let values = terms.units.iter().filter(|(_, unit)| unit.is_none()).map(|(name, _)| name.clone());
    match &values.chain(terms.is_local.then(|| "the grid".into())).collect::<Vec<_>>()[..] {
        [] => None,
        [only] => Some(format!("The unit of {only} is not known.")),
        all => Some(format!("The units of {} are not known.", listed(all))),
    }
}

/// How polygons were drawn, and what that assumes.
pub(super) fn of_polygons(job: &Job, reach: &Reach, terms: &Terms) -> Method {
    let (sample, common) = (terms.sample, &job.common);
    let distance = match reach.distance(common) {
        Distance::Constrained => "along the shortest path that stays inside the boundary and crosses no barrier",
        Distance::Manhattan => "as the difference in x plus that in y",
        Distance::Multiplicative => "as the straight distance divided by the sample's strength",
        Distance::Additive => "as the straight distance less the sample's strength",
        Distance::Power => "as the squared straight distance less the sample's strength",
        Distance::Straight if job.study.plane.is_globe() => "along great circles",
        Distance::Straight => "in a straight line",
    };
    let mut steps = vec![format!(
        "Each {sample} is given the ground that is nearer to it than to any other, with distance measured {distance}."
    )];
    steps.extend(reach.anisotropy.map(|it| {
        let (ratio, azimuth) = (figure(it.ratio), it.azimuth);
        format!("A {sample} reaches {ratio} times as far along azimuth {azimuth}° as across it. Distances are given along it.")
    }));
    steps.extend(job.measure(reach.radius).ok().flatten().map(|radius| match reach.anisotropy {
        Some(it) => {
            let [along, across] = [radius, radius / it.ratio].map(|length| terms.length(length));
            format!("Ground is left out unless it is in some {sample}'s ellipse, of {along} along and {across} across.")
        }
        None => format!("Ground over {} from every {sample} is left out.", terms.length(radius)),
    }));
    let mut assumptions = of_domain(job, terms);
    let are_barred = reach.outside == Outside::Drop || reach.distance(common) == Distance::Constrained;
    assumptions.push(match are_barred {
        true => format!("A {sample} outside the boundary takes no part."),
        false => format!("A {sample} outside the boundary counts for any ground inside that is nearest to it."),
    });
    if common.duplicates == Duplicates::Share {
        assumptions.push(format!("Where {sample}s coincide, they share their ground equally."));
    }
    Method { steps, formulas: Vec::new(), assumptions, sources: vec![THIESSEN_1911] }
}

/// Where the boundary comes from, and in which plane things are measured.
pub(super) fn of_domain(job: &Job, terms: &Terms) -> Vec<String> {
    let (common, plane) = (&job.common, &job.study.plane);
    let mut said = Vec::new();
    if is_hull(job) {
        let kind = if common.hull == Some(Hull::Concave) { "concave" } else { "convex" };
        said.push(format!("No boundary was given, so the {kind} hull of the {}s stands in for one.", terms.sample));
    }
    said.extend(job.measure(common.buffer).ok().flatten().map(|width| match width < 0.0 {
        true => format!("The boundary is drawn in by {}.", terms.length(-width)),
        false => format!("The boundary is widened by a guard zone of {}.", terms.length(width)),
    }));
    said.push(match plane.work_crs() {
        _ if plane.is_globe() => "Areas are measured on the ellipsoid.".into(),
        Some(_) if !plane.is_local() => "Lengths and areas are measured in plan, with no allowance for slope.".into(),
        _ => "The coordinates are those of a flat local grid, and lengths are in its unit.".into(),
    });
    said
}

/// Whether the boundary was drawn round the samples.
pub(super) fn is_hull(job: &Job) -> bool {
    let is_given = job.common.boundary.is_some() || job.common.extent.is_some();
    let is_solids = job.common.hull.is_none() && job.inputs.iter().any(|input| input.role == "Solid");
    !is_given && !is_solids && !job.study.zones.is_empty()
}
