//! Reading the solid and the surfaces that bound the ore body.

mod grid;
mod input;
mod solid;
mod surface;

use self::input::BodyInput;
use super::Settings;
use crate::decluster::body::{Body, Facets};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::jobs::decluster::variables::Columns;
use crate::jobs::shared::{Job, Run};
use crate::tessellation::space::{corners, length, minus, raised};
use crate::wording::six_digits;

/// With no other domain, the solid's outline becomes the job's. `z_scale` is that of the samples' elevations.
pub(super) fn read(settings: &Settings, job: &mut Job, z_scale: f64, run: &mut Run) -> Result<Body> {
    let [solid, top, bottom] = BodyInput::all(settings, z_scale);
    let solid = solid.map(|input| solid::read(&input, job, run)).transpose()?;
    let [top, bottom] = [top, bottom].map(|input| input.map(|input| surface::read(&input, job, run)).transpose());
    Ok(Body { solid, top: top?, bottom: bottom? })
}

/// Looks for signs of another datum, unit or order of the axes.
pub(super) fn check_against_samples(settings: &Settings, columns: &Columns, findings: &mut Findings) -> Result<()> {
    let variables = columns.values.iter().filter_map(|it| Some((&it.variable, it.variable.heights.as_ref()?)));
    let (low, high) =
        corners(variables.flat_map(|(it, heights)| it.rows().map(|row| raised(it.points[row], heights[row]))));
    let span = |low: f64, high: f64| [low, high].map(|z| six_digits(z / columns.z_scale)).join(" to ");
    if let Some((input, (least, most))) = settings.solid.as_ref().zip(columns.body.solid.as_ref().map(Facets::extent)) {
        let gap = std::array::from_fn(|axis| (least[axis] - high[axis]).max(low[axis] - most[axis]).max(0.0));
        if length(gap) > 2.0 * length(minus(most, least)).max(length(minus(high, low))) && !settings.allow_distant {
            let (distance, own, theirs) = (six_digits(length(gap)), span(least[2], most[2]), span(low[2], high[2]));
            let text =
                format!("it is {distance} away from the samples, at elevations of {own} where theirs are {theirs}");
            return Err(Error::input(text).at(input).advice(say!(
                "check `solid_crs`, and that it was exported in their coordinates with z up, or pass `allow_distant`"
            )));
        }
    }
    if let Some((least, most)) = columns.body.top.as_ref().map(Facets::extent)
        && least[2] - high[2] > high[2] - low[2]
        && settings.solid.is_none()
        && settings.z_range.is_none()
    {
        let text = say!(
            "`top` is at {}, far above the samples at {}, and all between counts as rock; \
             check that both have the same unit and datum",
            span(least[2], most[2]),
            span(low[2], high[2])
        );
        findings.add(Code::AirAsRock.case(text));
    }
    Ok(())
}
