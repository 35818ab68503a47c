//! Maps: what is drawn and in which colours, and the picture of a map alone.

mod classes;
mod globe;
mod layers;
mod margins;
mod png;
mod scene;
mod sheet;
mod thinning;
mod zone_labels;

pub(super) use classes::{Classes, MISSING_COLOUR};
pub(super) use png::png;
pub(super) use scene::{MOST_FEATURES, Scene};
pub(super) use thinning::drawable_paths;

use askama::Template;

use super::text::rendered;
use sheet::Sheet;

#[derive(Template)]
#[template(path = "map.svg")]
struct Drawing<'a> {
    width: f64,
    height: f64,
    title: &'a str,
    layers: String,
    margins: String,
}

/// The map with its title, legend and scale bar, as an SVG element.
pub(super) fn svg(scene: &Scene<'_>) -> String {
    let sheet = Sheet::new(scene);
    let (width, height) = (sheet.size.x, sheet.size.y);
    let (layers, key) = layers::layers(scene, &sheet);
    let margins = margins::margins(scene, &sheet, &key);
    rendered(&Drawing { width, height, title: &scene.map.title, layers, margins })
}
