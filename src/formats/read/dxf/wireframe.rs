//! A drawing as a wireframe: its faces or, failing those, its points and the vertices of its contours.

use std::collections::BTreeMap;

use super::drawing::Drawing;
use super::figure::Figure;
use super::inserts::Placed;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::formats::read::faces::{Faces, choose_part};
use crate::formats::read::limits;
use crate::formats::read::options::Request;
use crate::formats::read::source::Source;
use crate::wording::some_of;

/// Entities that may be part of a wireframe, and whose shape is closed to us.
const OPAQUE: [&str; 7] = ["3DSOLID", "BODY", "REGION", "SURFACE", "ACAD_PROXY", "AECC", "INSERT"];

pub(in crate::formats::read) fn read_faces(
    source: &Source,
    request: &Request<'_>,
    findings: &mut Findings,
) -> Result<Faces> {
    let (file, drawing) = (&source.name, Drawing::parse(source, request.options, true, findings)?);
    let walk = |visit: &mut dyn FnMut(Placed<'_>) -> Result<()>| {
        drawing.walk(file, false, limits::drawn(source.size).0, visit)
    };
    // Faces outrank the points and lines beside them, unless the user names a layer.
    let (mut ranks, mut opaque) = (vec![0; drawing.layers.len()], BTreeMap::<(usize, String), usize>::new());
    walk(&mut |Placed { entity, layer, .. }| {
        match entity.figure {
            Figure::Faces(_) => ranks[layer] = 2,
            Figure::Point(_) | Figure::Curve(_) => ranks[layer] = ranks[layer].max(1),
            _ if OPAQUE.iter().any(|kind| entity.kind.contains(kind)) => {
                *opaque.entry((layer, entity.kind.clone())).or_default() += 1;
            }
            _ => {}
        }
        Ok(())
    })?;
    let listed = |opaque: &BTreeMap<(usize, String), usize>| {
        some_of(opaque.iter().map(|((layer, kind), count)| format!("{count} {kind} on {:?}", drawing.layers[*layer])))
    };
    let best = ranks.iter().copied().max().unwrap_or(0);
    if best < 2 && !opaque.is_empty() && (best == 0 || request.layer.is_none()) {
        return Err(Error::input(format!("it has no faces, but entities that cannot be read: {}", listed(&opaque)))
            .advice("export them as 3D faces or a polyface mesh"));
    }
    let least = if request.layer.is_some() { 1 } else { best.max(1) };
    let offered: Vec<usize> = (0..ranks.len()).filter(|&layer| ranks[layer] >= least).collect();
    let names: Vec<&str> = offered.iter().map(|&layer| drawing.layers[layer].as_str()).collect();
    let chosen = choose_part(&names, request, "layer")?.map(|index| offered[index]);
    let has_faces = chosen.map_or(best, |layer| ranks[layer]) == 2;

    opaque.retain(|&(layer, _), _| request.layer.is_none() || chosen.is_none_or(|chosen| chosen == layer));
    let text = format!("left out entities that cannot be read: {}", listed(&opaque));
    let unread = Code::UnreadEntities.case(text).file(file).counting(opaque.values().sum());
    findings.extend((!opaque.is_empty()).then_some(unread));
    let mut faces = Faces::default();
    walk(&mut |Placed { entity, layer, placing, .. }| {
        let placed = |points: &[_]| points.iter().map(|&point| placing.apply(point)).collect::<Vec<_>>();
        match &entity.figure {
            _ if chosen.is_some_and(|chosen| chosen != layer) => Ok(()),
            Figure::Faces(all) => all.iter().try_for_each(|face| faces.add(&placed(face))),
            Figure::Point(at) if !has_faces => faces.add_points(&placed(&[*at])),
            Figure::Curve(curve) if !has_faces => faces.add_points(&placed(&curve.trace())),
            _ => Ok(()),
        }
    })?;
    Ok(faces)
}
