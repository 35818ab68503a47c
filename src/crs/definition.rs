//! From what a user or a file wrote to a two-dimensional CRS.

use proj_sys as sys;

use super::context::complaint;
use super::object::Object;
use crate::error::{Error, Result};

const ADVICE: &str = "give a code such as EPSG:28351, WKT or a PROJ string";

pub(super) fn parse(written: &str) -> Result<Object> {
    let written = written.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\0');
    let refusal = |reason: &str| Error::input(format!("{} is not a usable CRS{reason}", excerpt(written)));
    // An earlier call's complaint is not about this definition.
    complaint();
    let Some(object) = Object::parse(&spelled_out(written)) else {
        let reason = complaint();
        let reason = reason.lines().next().map(|line| format!(" ({line})")).unwrap_or_default();
        return Err(refusal(&reason).advice(ADVICE));
    };
    // PROJ takes any word as part of a name: "foo" is Amersfoort.
    if is_name(written) && letters(written) != letters(&object.name()) {
        let code = object.id().map(|(authority, code)| format!(", {authority}:{code}")).unwrap_or_default();
        return Err(refusal(&format!(" (the nearest name is {:?}{code})", object.name())).advice(ADVICE));
    }
    horizontal(object).ok_or_else(|| refusal(": it does not describe positions on a map").advice(ADVICE))
}

/// The metres in a unit of height, if a definition has a vertical part.
pub(crate) fn height_unit(written: &str) -> Option<f64> {
    let whole = Object::parse(&spelled_out(written.trim()))?;
    let part = (whole.kind() == sys::PJ_TYPE_PJ_TYPE_COMPOUND_CRS).then(|| whole.component(1))??;
    let part = if part.kind() == sys::PJ_TYPE_PJ_TYPE_BOUND_CRS { part.base()? } else { part };
    Some(part.axes().first()?.unit).filter(|&unit| unit > 0.0)
}

fn spelled_out(written: &str) -> String {
    let is_proj_string = !written.contains(['[', '{']) && (written.contains("proj=") || written.contains("init="));
    let is_crs84 = ["CRS84", "CRS:84"].iter().any(|name| written.to_uppercase().ends_with(name));
    if is_number(written) {
        format!("EPSG:{written}")
    } else if is_crs84 {
        // The two differ only in axis order, which is fixed here.
        "EPSG:4326".into()
    } else if is_proj_string && !written.contains("type=crs") {
        format!("{written} +type=crs")
    } else {
        written.into()
    }
}

fn is_number(written: &str) -> bool {
    !written.is_empty() && written.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_name(written: &str) -> bool {
    !is_number(written) && !written.contains([':', '[', '{', '=', '@']) && !written.eq_ignore_ascii_case("CRS84")
}

pub(super) fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn excerpt(written: &str) -> String {
    const SHOWN: usize = 60;
    let start: String = written.chars().take(SHOWN).collect();
    format!("{:?}", if start.len() < written.len() { start + "..." } else { start })
}

/// Drops heights and epochs. `None` for a geocentric or vertical CRS, or something that is no CRS at all.
fn horizontal(object: Object) -> Option<Object> {
    match object.kind() {
        sys::PJ_TYPE_PJ_TYPE_COMPOUND_CRS => horizontal(object.component(0)?),
        sys::PJ_TYPE_PJ_TYPE_COORDINATE_METADATA => horizontal(object.base()?),
        sys::PJ_TYPE_PJ_TYPE_BOUND_CRS => horizontal(object.base()?)?.bound_like(&object),
        sys::PJ_TYPE_PJ_TYPE_ENGINEERING_CRS => Some(object),
        sys::PJ_TYPE_PJ_TYPE_GEOGRAPHIC_2D_CRS
        | sys::PJ_TYPE_PJ_TYPE_GEOGRAPHIC_3D_CRS
        | sys::PJ_TYPE_PJ_TYPE_PROJECTED_CRS
        | sys::PJ_TYPE_PJ_TYPE_DERIVED_PROJECTED_CRS => {
            if object.axes().len() > 2 {
                object.flattened()
            } else {
                Some(object)
            }
        }
        _ => None,
    }
}
