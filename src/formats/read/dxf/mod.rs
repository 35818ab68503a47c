//! DXF drawings, as text or binary, seen from above or as a wireframe. Each layer of the drawing is a layer.
//!
//! The `dxf` crate (0.6) reads the geometry of entities. It is not given the whole file, since it has no hatches, drops
//! what it does not know without a word, and takes a file that is cut short for a whole one.

mod curve;
mod drawing;
mod features;
mod figure;
mod hatch;
mod inserts;
mod meshes;
mod records;
mod space;
mod survey;
mod wireframe;

use std::collections::BTreeMap;

use super::options::{Request, Role};
use super::source::Source;
use super::{limits, mixed, names};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::layer::Layer;
use crate::wording::some_of;
use drawing::Drawing;
use features::Features;
use survey::Survey;
pub(super) use wireframe::read_faces;

/// Parts of the names of layers that hold a sheet's frame.
const FRAMES: [&str; 8] = ["frame", "title", "sheet", "legend", "rahmen", "cartouche", "cajetin", "carimbo"];

pub(super) fn read(source: &Source, request: &Request<'_>, findings: &mut Findings) -> Result<Layer> {
    let (file, drawing) = (&source.name, Drawing::parse(source, request.options, false, findings)?);
    let wants_points = matches!(request.role, Role::Samples | Role::Table);
    let (most_entities, most_vertices) = limits::drawn(source.size);
    let mut surveys = vec![Survey::default(); drawing.layers.len()];
    drawing.walk(file, wants_points, most_entities, |placed| {
        surveys[placed.layer].add(&placed, wants_points);
        Ok(())
    })?;
    let chosen = choose(&drawing, &surveys, request, file, findings)?;
    let is_chosen = |layer: usize| chosen.is_none_or(|chosen| chosen == layer);
    if (0..surveys.len()).filter(|&it| is_chosen(it)).map(|it| surveys[it].vertices).sum::<u64>() > most_vertices {
        return Err(limits::exceeded("the number of its vertices, with its arcs traced,", most_vertices));
    }
    let mut features = Features::new(wants_points, source.size);
    drawing.walk(file, wants_points, most_entities, |placed| match is_chosen(placed.layer) {
        true => features.add(&placed, &drawing.layers[placed.layer], &surveys[placed.layer]),
        false => Ok(()),
    })?;
    // Unless the user chose the layer, what is unread on the others might have changed the choice.
    let concerned = (0..surveys.len()).filter(|&layer| request.layer.is_none() || is_chosen(layer));
    let unread = unread(concerned.map(|layer| &surveys[layer]));
    if !unread.is_empty() {
        if features.is_empty() {
            return Err(nothing_to_read(&unread));
        }
        let text = format!("left out entities that cannot be read: {}", listing(&unread));
        findings.add(Code::UnreadEntities.case(text).file(file).items(unread.keys()).counting(unread.values().sum()));
    }
    features.into_layer(source, request.options, findings)
}

/// The number of the layer that is meant, or `None` for all.
fn choose(
    drawing: &Drawing,
    surveys: &[Survey],
    request: &Request<'_>,
    file: &str,
    findings: &mut Findings,
) -> Result<Option<usize>> {
    let offered = |(layer, survey): (usize, &Survey)| Some((layer, survey.contents(&drawing.layers[layer])?));
    let (numbers, contents): (Vec<usize>, Vec<_>) = surveys.iter().enumerate().filter_map(offered).unzip();
    if contents.is_empty() {
        return Err(nothing_to_read(&unread(surveys.iter())));
    }
    let chosen = mixed::choose(&contents, request, ("layer", |_| true), file, findings)?.map(|it| numbers[it]);
    let is_frame = |name: &&String| FRAMES.iter().any(|word| names::bare(name).contains(word));
    match chosen.map(|layer| &drawing.layers[layer]).filter(is_frame) {
        Some(frame) if request.layer.is_none() && request.role == Role::Boundary => {
            Err(Error::input(format!("the only layer with an outline is {frame:?}, which by its name is a frame"))
                .advice(say!("draw the boundary as a polyline, or name that layer with `boundary_layer`")))
        }
        _ => Ok(chosen),
    }
}

fn unread<'a>(surveys: impl Iterator<Item = &'a Survey>) -> BTreeMap<&'a str, usize> {
    let mut all = BTreeMap::new();
    surveys.flat_map(|survey| &survey.unread).for_each(|(kind, count)| *all.entry(kind.as_str()).or_default() += count);
    all
}

fn listing(unread: &BTreeMap<&str, usize>) -> String {
    some_of(unread.iter().map(|(kind, count)| format!("{count} {kind}")))
}

fn nothing_to_read(unread: &BTreeMap<&str, usize>) -> Error {
    match unread.is_empty() {
        true => Error::input("nothing is drawn in its model space"),
        false => Error::input(format!("it holds only entities that cannot be read: {}", listing(unread))),
    }
    .advice("draw or export what is wanted as points or polylines")
}
