//! The map that zooms, and the chart of weights that is linked to it.

use serde_json::{Value, json};

use super::Page;
use super::packing::{Lattice, integers, reals};
use super::template::{Block, StandIn};
use crate::layer::{Kind, Shapes};
use crate::report::map::{self, Classes, MISSING_COLOUR, Scene};
use crate::report::text::{number, sorted};
use crate::report::{Frame, Map, ThemeKind};

/// Up to this many vertices, a picture stands in for the map where scripts do not run.
const MOST_IN_STAND_IN: usize = 30_000;
/// Beyond this many vertices in a layer, those that crowd together are left out.
const MOST_VERTICES: usize = 1_500_000;
/// The ranks at which the weights of a thinned map are charted.
const PROFILE_RANKS: usize = 2000;

impl Page<'_> {
    pub fn map(&mut self, map: &Map, most_features: usize) {
        let mut scene = Scene::new(map, most_features);
        let mut data = map_data(&mut scene);
        data["themes"] = (0..map.themes.len()).map(|theme| theme_data(&scene, theme)).collect();
        let vertices = [&scene.features, &scene.boundary, &scene.barriers].map(|layer| layer.coords().len());
        let stand_in = if vertices.iter().sum::<usize>() <= MOST_IN_STAND_IN {
            StandIn::Picture(map::svg(&scene))
        } else {
            StandIn::Advice
        };
        self.group("map-view", |page| {
            page.map_figure(&scene, data, &map.title, stand_in);
            if !map.is_split && map.themes.iter().any(|theme| theme.kind == ThemeKind::Weight) {
                let text = "Those of the map above, from the heaviest to the lightest, in its colours.";
                let caption = page.caption("Weights in order", text);
                page.blocks.push(Block::Weights(caption));
            }
        });
    }

    pub(super) fn map_figure(&mut self, scene: &Scene<'_>, mut data: Value, title: &str, stand_in: StandIn) {
        let mut text = vec![format!("{}.", scene.crs())];
        if scene.map.zones.len() > 1 && scene.map.themes.iter().any(|theme| theme.kind == ThemeKind::Weight) {
            text.push(format!(
                "Weights are within each {}. Where two overlap, the smaller lies on top.",
                self.run.terms.zone
            ));
        }
        text.extend(scene.notes.iter().cloned());
        let caption = self.caption(title, &text.join(" "));
        let trial = self.trial(scene.map, &Lattice::over(scene.bounds));
        let no_trial = trial.and_then(|trial| trial.map(|trial| data["trial"] = trial).err());
        self.blocks.push(Block::Map { data, stand_in, caption, no_trial });
    }
}

/// Everything that the script needs but the themes. Adds a note if it simplifies outlines.
pub(super) fn map_data(scene: &mut Scene<'_>) -> Value {
    let lattice = Lattice::over(scene.bounds);
    let coarse = scene.bounds.width().max(scene.bounds.height()) / 5000.0;
    let is_intricate = |layer: &Shapes| layer.coords().len() > MOST_VERTICES;
    if [&scene.features, &scene.samples, &scene.boundary, &scene.barriers].iter().any(|layer| is_intricate(layer)) {
        let unit = if matches!(scene.map.frame, Frame::Projected { .. }) { "m" } else { "map units" };
        scene.notes.push(format!("Thinned: outlines are drawn to within {} {unit}.", number(coarse, 2)));
    }
    let pack = |layer: &Shapes| lattice.shapes(layer, if is_intricate(layer) { coarse } else { lattice.step });
    let features = 0..scene.rows.len();
    let is_site_marked = scene.samples.has(Kind::Point) || scene.samples.len() == 0;
    json!({
        "origin": [lattice.origin.x, lattice.origin.y],
        "step": lattice.step,
        "size": [scene.bounds.width() / lattice.step, scene.bounds.height() / lattice.step],
        "coordinateScale": scene.coordinate_scale(),
        "inMetres": matches!(scene.map.frame, Frame::Projected { .. }),
        "features": pack(&scene.features),
        "sites": if is_site_marked { pack(&Shapes::from_points(scene.sites.iter().copied())) } else { String::new() },
        "samples": pack(&scene.samples),
        "boundary": pack(&scene.boundary),
        "barriers": pack(&scene.barriers),
        "unassigned": pack(&scene.unassigned),
        "graticule": pack(&scene.graticule),
        "ids": features.clone().map(|feature| scene.id(feature)).collect::<Vec<_>>(),
        "total": scene.map.features.len(),
        "zones": scene.map.zones,
        "zoneLabels": pack(&Shapes::from_points(scene.zone_labels.iter().copied())),
        "zoneName": scene.zone_name(),
        "sampleName": scene.sample_name(),
        "zoneOrder": scene.zone_order(),
        "zoneOf": integers(features.map(|feature| scene.zone(feature) as i64)),
        "missingColour": MISSING_COLOUR,
    })
}

pub(super) fn classes_data(name: &str, classes: &Classes) -> Value {
    json!({ "name": name, "breaks": classes.breaks, "labels": classes.labels, "colours": classes.colours })
}

fn theme_data(scene: &Scene<'_>, index: usize) -> Value {
    let theme = &scene.map.themes[index];
    let mut data = classes_data(&theme.name, &scene.classes[index]);
    data["isWeight"] = (theme.kind == ThemeKind::Weight).into();
    if !theme.names.is_empty() {
        data["names"] = theme.names.clone().into();
    }
    data["values"] = reals((0..scene.rows.len()).map(|feature| scene.value(index, feature))).into();
    if theme.kind == ThemeKind::Weight && scene.rows.len() < theme.values.len() {
        let all = sorted(&theme.values);
        let ranks = (0..PROFILE_RANKS).rev().map(|rank| rank * all.len().saturating_sub(1) / (PROFILE_RANKS - 1));
        data["profile"] = reals(ranks.filter_map(|rank| all.get(rank).copied())).into();
    }
    data
}
