//! A QGIS style that colours features by a column: graduated for numbers, and categorised for texts.

use super::classes::{Classes, colour_at};
use super::{OutputLayer, xml};
use crate::layer::Kind;

/// Tells our styles from those that users saved.
pub(super) const MARK: &str = "<!-- Written by thiessen -->";

/// With more polygons than this, outlines hide the colours.
const MAX_OUTLINED: usize = 20_000;

/// The text of a .qml file. `names` are the columns' names in the output. `None` with nothing to colour by.
pub(super) fn qml(layer: &OutputLayer<'_>, names: &[String]) -> Option<String> {
    let (classes, kind) = (Classes::of(layer)?, layer.geometry_type()?.kind()?);
    let is_graduated = classes.names.is_empty();
    let (renderer, list) =
        if is_graduated { ("graduatedSymbol", "ranges") } else { ("categorizedSymbol", "categories") };
    let (mut entries, mut symbols) = (String::new(), String::new());
    for class in 0..classes.len() {
        let label = xml::escape(&classes.label(class)).to_string();
        entries += &if is_graduated {
            let (low, high) = classes.limits(class);
            format!(r#"<range symbol="{class}" lower="{low:e}" upper="{high:e}" label="{label}" render="true"/>"#)
        } else {
            format!(r#"<category symbol="{class}" value="{label}" label="{label}" render="true"/>"#)
        };
        entries.push('\n');
        symbols += &symbol(kind, class, &colour(classes.position(class)), layer.shapes.len() <= MAX_OUTLINED);
    }
    Some(format!(
        r#"<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
{MARK}
<qgis version="3.22.0" styleCategories="Symbology">
<renderer-v2 type="{renderer}" attr="{attribute}" graduatedMethod="GraduatedColor">
<{list}>
{entries}</{list}>
<symbols>
{symbols}</symbols>
<source-symbol>
{source}</source-symbol>
<colorramp type="gradient" name="[source]">{ramp}</colorramp>
<classificationMethod id="Quantile"><labelFormat format="%1 – %2" labelprecision="6" trimtrailingzeroes="1"/></classificationMethod>
</renderer-v2>
</qgis>
"#,
        attribute = xml::escape(&names[classes.column]),
        source = symbol(kind, 0, &colour(0.5), true),
        ramp = ramp(),
    ))
}

/// `position` runs from 0 to 1 along the ramp.
fn colour(position: f64) -> String {
    let [red, green, blue] = colour_at(position);
    format!("{red},{green},{blue},255")
}

/// The ramp that QGIS uses when the user classifies again.
fn ramp() -> String {
    let stops = format!("0.333;{}:0.667;{}", colour(1.0 / 3.0), colour(2.0 / 3.0));
    options(&[("color1", &colour(0.0)), ("color2", &colour(1.0)), ("stops", &stops), ("rampType", "gradient")])
}

fn symbol(kind: Kind, name: usize, colour: &str, outlined: bool) -> String {
    let outline = [("color", colour), ("outline_color", "60,60,60,200"), ("outline_width", "0.1")];
    let (family, class, properties) = match kind {
        Kind::Point => ("marker", "SimpleMarker", [&outline[..], &[("name", "circle"), ("size", "2.4")]].concat()),
        Kind::Line => ("line", "SimpleLine", vec![("line_color", colour), ("line_width", "0.5")]),
        Kind::Polygon if outlined => ("fill", "SimpleFill", outline.to_vec()),
        // An outline in the fill's colour hides the seams that smoothing leaves between neighbours.
        Kind::Polygon => {
            ("fill", "SimpleFill", vec![("color", colour), ("outline_color", colour), ("outline_width", "0")])
        }
    };
    let layer = format!(r#"<layer class="{class}" enabled="1">{}</layer>"#, options(&properties));
    format!("<symbol type=\"{family}\" name=\"{name}\" alpha=\"1\">{layer}</symbol>\n")
}

fn options(pairs: &[(&str, &str)]) -> String {
    let option = |(name, value): &(&str, &str)| format!(r#"<Option type="QString" name="{name}" value="{value}"/>"#);
    format!(r#"<Option type="Map">{}</Option>"#, pairs.iter().map(option).collect::<String>())
}
