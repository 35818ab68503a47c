//! Layers in which points, lines and outlines lie together, as in a drawing or a folder of Google Earth.

use super::choice::Offer;
use super::options::{Request, Role};
use crate::error::Result;
use crate::finding::{Code, Findings, setting};
use crate::layer::{Kind, Layer};
use crate::wording::{counted, some_of};

/// In place of a layer's name.
pub(super) const EVERY_LAYER: &str = "*";

/// What one layer holds.
#[derive(Default)]
pub(super) struct Contents {
    pub name: String,
    pub has_points: bool,
    pub has_lines: bool,
    /// Whether anything on it may enclose ground.
    pub has_outlines: bool,
}

impl Contents {
    /// The kind that the role asks for, if the layer has it.
    fn kind_for(&self, role: Role) -> Option<Kind> {
        match role {
            Role::Table if self.has_points => None,
            Role::Samples if self.has_points => Some(Kind::Point),
            Role::Lines if self.has_lines => Some(Kind::Line),
            _ if self.has_outlines => Some(Kind::Polygon),
            _ if self.has_lines => Some(Kind::Line),
            _ => Some(Kind::Point),
        }
    }
}

/// The one layer that is meant, or `None` for all of them. The user hears of a choice that passes over a rival.
pub(super) fn choose(
    layers: &[Contents],
    request: &Request<'_>,
    (noun, is_rival): (&str, impl Fn(&Contents) -> bool),
    file: &str,
    findings: &mut Findings,
) -> Result<Option<usize>> {
    if request.layer == Some(EVERY_LAYER) {
        return Ok(None);
    }
    let offer = |it: &Contents| Offer { name: it.name.clone(), kind: it.kind_for(request.role), top: Vec::new() };
    let chosen = request.choose(&layers.iter().map(offer).collect::<Vec<_>>(), noun).map_err(|error| {
        match request.layer.is_none() && !layers.is_empty() {
            true => error.advice(format!("choose one with {}, or all as \"*\"", setting(request.layer_setting()))),
            false => error,
        }
    })?;
    let others: Vec<&Contents> = layers.iter().filter(|other| !std::ptr::eq(*other, &layers[chosen])).collect();
    if request.layer.is_none() && others.iter().any(|other| is_rival(other)) {
        let (name, others) = (&layers[chosen].name, some_of(others.iter().map(|other| format!("{:?}", other.name))));
        let wanted = match request.role {
            Role::Boundary => "an outline",
            Role::Lines => "lines",
            Role::Samples | Role::Table => "points",
        };
        let text = format!("read {noun} {name:?}, the only one with {wanted}, and not {others}");
        findings.add(Code::ChosenSheet.case(text).settled_by(request.layer_setting()).file(file));
    }
    Ok(Some(chosen))
}

/// Beside points, lines and outlines are no samples. Heights that are all 0 are no heights.
pub(super) fn as_samples(mut layer: Layer, findings: &mut Findings) -> Layer {
    let is_drawn = |&row: &usize| layer.shapes.get(row).parts().any(|part| part.kind() != Kind::Point);
    let (drawn, others): (Vec<usize>, Vec<usize>) = (0..layer.len()).partition(is_drawn);
    if !drawn.is_empty() && others.iter().any(|&row| !layer.shapes.get(row).is_null()) {
        let text =
            format!("read the points as samples, and left out {} drawn with lines", counted(drawn.len(), "feature"));
        findings.add(Code::UnusableShapes.case(text).at([layer.places(&drawn)]).file(&layer.table.origin.file));
        layer = layer.take(&others);
    }
    if layer.heights.iter().all(|height| *height == 0.0 || height.is_nan()) {
        layer.heights.clear();
    }
    layer
}
