//! Reading the solid and the surfaces that bound the ore body.

mod grid;
mod input;
mod solid;
mod surface;

use self::input::BodyInput;
use super::Settings;
use crate::decluster::body::{Body, Facets};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say, setting};
use crate::jobs::decluster::variables::Columns;
use crate::jobs::shared::{Job, Run};
use crate::space::{Vector, corners, length, minus, raised};
use crate::wording::six_digits;

/// Metres, or grid units. A top may be this far above the samples for cover that was not assayed.
const FAR_ABOVE: f64 = 50.0;

/// With no other domain, the solid's outline becomes the job's. `z_scale` is that of the samples' elevations.
pub(super) fn read(settings: &Settings, job: &mut Job, z_scale: f64, run: &mut Run) -> Result<Body> {
    let [solid, top, bottom] = BodyInput::all(settings, z_scale);
    let solid = solid.map(|input| solid::read(&input, job, run)).transpose()?;
    let [top, bottom] = [top, bottom].map(|input| input.map(|input| surface::read(&input, job, run)).transpose());
    Ok(Body { solid, top: top?, bottom: bottom? })
}

/// The box round the samples that take part.
fn sampled(columns: &Columns) -> (Vector, Vector) {
    let variables = columns.values.iter().filter_map(|it| Some((&it.variable, it.variable.heights.as_ref()?)));
    corners(variables.flat_map(|(it, heights)| it.rows().map(|row| raised(it.points[row], heights[row]))))
}

/// The heights of a box, in the unit of the samples' elevations.
fn levels((low, high): (Vector, Vector), columns: &Columns) -> String {
    [low[2], high[2]].map(|z| six_digits(z / columns.z_scale)).join(" to ")
}

/// For when no sample gets any of the body.
pub(super) fn empty(columns: &Columns) -> Error {
    let Body { solid, top, bottom } = &*columns.body;
    let at = |(name, facets): (&str, &Option<Facets>)| {
        Some(format!(", {} at {}", setting(name), levels(facets.as_ref()?.extent(), columns)))
    };
    let others: String = [("solid", solid), ("top", top), ("bottom", bottom)].into_iter().filter_map(at).collect();
    Error::input(format!(
        "no sample has any weight: they are at elevations of {}{others}",
        levels(sampled(columns), columns)
    ))
    .advice(say!("check that these, the domain and any `z_range` have some part in common, within reach of a sample"))
}

/// Looks for signs of another datum, unit or order of the axes.
pub(super) fn check_against_samples(settings: &Settings, columns: &Columns, findings: &mut Findings) -> Result<()> {
    if columns.body.is_everywhere() {
        return Ok(());
    }
    let (low, high) = sampled(columns);
    let span = |low: Vector, high: Vector| levels((low, high), columns);
    if let Some((input, (least, most))) = settings.solid.as_ref().zip(columns.body.solid.as_ref().map(Facets::extent)) {
        let gap = std::array::from_fn(|axis| (least[axis] - high[axis]).max(low[axis] - most[axis]).max(0.0));
        if length(gap) > 2.0 * length(minus(most, least)).max(length(minus(high, low))) && !settings.allow_distant {
            let (distance, own, theirs) = (six_digits(length(gap)), span(least, most), span(low, high));
            let text =
                format!("it is {distance} away from the samples, at elevations of {own} where theirs are {theirs}");
            return Err(Error::input(text).at(input).advice(say!(
                "check `solid_crs`, and that it was exported in their coordinates with z up, or pass `allow_distant`"
            )));
        }
    }
    if let Some((least, most)) = columns.body.top.as_ref().map(Facets::extent)
        && settings.z_range.map_or(least[2], |[_, top]| least[2].min(top * columns.z_scale)) - high[2]
            > high[2] - low[2]
        && settings.solid.is_none()
        && least[2] - high[2] > FAR_ABOVE
    {
        let text = say!(
            "`top` is at {}, far above the samples at {}, and all between counts as rock; \
             check that both have the same unit and datum",
            span(least, most),
            span(low, high)
        );
        findings.add(Code::AirAsRock.case(text));
    }
    Ok(())
}
