//! A QGIS style that colours features by a column, in classes of about equal count.

use super::{OutputLayer, xml};
use crate::layer::{Kind, Value, Values};

/// Tells our styles from those that users saved.
pub(super) const MARK: &str = "<!-- Written by thiessen -->";

const CLASSES: usize = 7;
/// Pale yellow through green to dark blue, so that the order survives greyscale and colour blindness.
const RAMP: [[f64; 3]; 4] = [[252.0, 246.0, 190.0], [140.0, 205.0, 165.0], [45.0, 140.0, 180.0], [35.0, 50.0, 125.0]];
/// With more polygons than this, outlines hide the colours.
const MAX_OUTLINED: usize = 20_000;

/// The text of a .qml file. `names` are the columns' names in the output. `None` with nothing to colour by.
pub(super) fn graduated(layer: &OutputLayer<'_>, names: &[String]) -> Option<String> {
    let column = layer.table.find(layer.style?)?;
    let kind = layer.geometry_type()?.kind()?;
    let breaks = breaks(&layer.table.columns[column].values)?;
    let classes = breaks.len() - 1;
    let (mut ranges, mut symbols) = (String::new(), String::new());
    for (class, pair) in breaks.windows(2).enumerate() {
        let (low, high) = (pair[0], pair[1]);
        let label = if low == high { label(low) } else { format!("{} – {}", label(low), label(high)) };
        ranges +=
            &format!(r#"<range symbol="{class}" lower="{low:e}" upper="{high:e}" label="{label}" render="true"/>"#);
        ranges.push('\n');
        let position = if classes == 1 { 0.5 } else { class as f64 / (classes - 1) as f64 };
        symbols += &symbol(kind, class, &colour(position), layer.shapes.len() <= MAX_OUTLINED);
    }
    Some(format!(
        r#"<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
{MARK}
<qgis version="3.22.0" styleCategories="Symbology">
<renderer-v2 type="graduatedSymbol" attr="{attribute}" graduatedMethod="GraduatedColor">
<ranges>
{ranges}</ranges>
<symbols>
{symbols}</symbols>
<source-symbol>
{source}</source-symbol>
<colorramp type="gradient" name="[source]">{ramp}</colorramp>
<classificationMethod id="Quantile"><labelFormat format="%1 – %2" labelprecision="6" trimtrailingzeroes="1"/></classificationMethod>
</renderer-v2>
</qgis>
"#,
        attribute = xml::escape(&names[column]),
        source = symbol(kind, 0, &colour(0.5), true),
        ramp = ramp(),
    ))
}

/// At least two limits in rising order, rounded to three digits, with every finite value between the ends.
fn breaks(values: &Values) -> Option<Vec<f64>> {
    const MAX_SORTED: usize = 20_000;
    let numbers = (0..values.len()).filter_map(|row| match values.get(row) {
        Value::Real(number) if number.is_finite() => Some(number),
        Value::Integer(number) => Some(number as f64),
        _ => None,
    });
    let (least, most) = (numbers.clone().reduce(f64::min)?, numbers.clone().reduce(f64::max)?);
    let mut sample: Vec<f64> = numbers.step_by(values.len().div_ceil(MAX_SORTED)).collect();
    sample.sort_by(f64::total_cmp);
    // Values that vary little, such as levels far above the sea, need more digits to tell apart.
    let alike = (least.abs().max(most.abs()) / (most - least)).log10();
    let digits = if alike < 9.0 { 3 + alike.max(0.0) as i32 } else { 3 };
    let (low, high) = (rounded(least, digits, f64::floor).min(least), rounded(most, digits, f64::ceil).max(most));
    let mut inner = Vec::new();
    if alike < 9.0 {
        let quantiles = (1..CLASSES).map(|class| rounded(sample[class * sample.len() / CLASSES], digits, f64::round));
        inner.extend(quantiles.filter(|&limit| least <= limit && limit < most));
        inner.dedup();
    }
    // A class includes its upper limit, so the first may hold just the least value, such as a weight of 0.
    Some([vec![low], inner, vec![high]].concat())
}

fn rounded(number: f64, digits: i32, round: fn(f64) -> f64) -> f64 {
    if !number.is_normal() {
        return number;
    }
    let exponent = number.abs().log10().floor() as i32 + 1 - digits;
    // Parsing gives the double nearest to the decimal, which multiplying does not.
    let parsed = format!("{}e{exponent}", round(number / 10_f64.powi(exponent))).parse().ok();
    parsed.filter(|limit: &f64| limit.is_finite()).unwrap_or(number)
}

fn label(limit: f64) -> String {
    if limit == 0.0 || (1e-6..1e15).contains(&limit.abs()) { format!("{limit}") } else { format!("{limit:e}") }
}

/// `position` runs from 0 to 1 along the ramp.
fn colour(position: f64) -> String {
    let scaled = position * (RAMP.len() - 1) as f64;
    let stop = (scaled as usize).min(RAMP.len() - 2);
    let blend =
        |channel: usize| RAMP[stop][channel] + (RAMP[stop + 1][channel] - RAMP[stop][channel]) * (scaled - stop as f64);
    format!("{:.0},{:.0},{:.0},255", blend(0), blend(1), blend(2))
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
