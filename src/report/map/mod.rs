//! Maps: what is drawn and in which colours, and the picture of a map alone.

mod classes;
mod globe;
mod layers;
mod margins;
mod png;
mod scene;
mod sheet;
mod thinning;

pub(super) use classes::{Classes, MISSING_COLOUR};
pub(super) use png::png;
pub(super) use scene::{MOST_FEATURES, Scene};
pub(super) use thinning::drawable_paths;

use sheet::Sheet;

/// The map with its title, legend and scale bar, as an SVG element.
pub(super) fn svg(scene: &Scene<'_>) -> String {
    let sheet = Sheet::new(scene);
    let (width, height) = (sheet.size.x, sheet.size.y);
    let (layers, key) = layers::layers(scene, &sheet);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" \
         stroke-linejoin=\"round\" stroke-linecap=\"round\">\n<title>{}</title>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{layers}{}</svg>\n",
        super::text::escaped(&scene.map.title),
        margins::margins(scene, &sheet, &key),
    )
}
