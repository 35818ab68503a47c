//! What surrounds a picture's frame: title, coordinates, legend, scale bar and north arrow.

use geo_types::Coord;

use super::layers::{KeyEntry, feature_styles};
use super::sheet::{FAINT_INK, INK, Sheet, label, path, stroke};
use super::{MISSING_COLOUR, Scene};
use crate::layer::Kind;
use crate::report::Frame;
use crate::report::text::{count, number, round_step, round_ticks, shortened};

const ROW: f64 = 22.0;
const LEGEND_WIDTH: f64 = 216.0;
const CENTRED: &str = "text-anchor=\"middle\"";
const BOLD: &str = "font-weight=\"bold\"";

pub(super) fn margins(scene: &Scene<'_>, sheet: &Sheet, key: &[KeyEntry]) -> String {
    let (left, bottom) = (sheet.frame.min().x, sheet.frame.max().y);
    let line = |y: f64, text: &str, size: f64, colour, style| {
        let most = (sheet.size.x - 2.0 * left) / (0.55 * size);
        label(Coord { x: left, y }, &shortened(text, most as usize), size, colour, style)
    };
    let mut svg = line(42.0, &scene.map.title, 24.0, INK, BOLD) + &line(66.0, &scene.map.subtitle, 14.0, FAINT_INK, "");
    for (row, note) in [scene.crs()].into_iter().chain(scene.notes.iter().map(String::as_str)).enumerate() {
        svg += &line(bottom + 44.0 + 17.0 * row as f64, note, 12.0, FAINT_INK, "");
    }
    let column = sheet.frame.max().x + 26.0;
    svg += &legend(scene, key, Coord { x: column, y: sheet.frame.min().y + 12.0 });
    if let Some(scale) = scene.coordinate_scale() {
        svg += &coordinates(sheet, scale);
        svg += &scale_bar(sheet, scene.map.frame, Coord { x: column, y: bottom - 6.0 });
        svg += &north_arrow(Coord { x: column + LEGEND_WIDTH - 8.0, y: bottom });
    }
    svg
}

fn coordinates(sheet: &Sheet, scale: f64) -> String {
    let (ground, low, high) = (sheet.ground(), sheet.frame.min(), sheet.frame.max());
    let mut lines = format!("M{},{}H{}V{}H{}z", low.x, low.y, high.x, high.y, low.x);
    let mut svg = String::new();
    // One step serves both axes, so the ticks of the longer side are found for each.
    let span = ground.width().max(ground.height()) * scale;
    for (east, text) in round_ticks(ground.min().x * scale, ground.min().x * scale + span, 8) {
        let x = sheet.place(Coord { x: east / scale, y: 0.0 }).x;
        if x <= high.x {
            lines += &format!("M{x:.1},{}v5", high.y);
            svg += &label(Coord { x, y: high.y + 18.0 }, &text, 11.0, FAINT_INK, CENTRED);
        }
    }
    for (north, text) in round_ticks(ground.min().y * scale, ground.min().y * scale + span, 8) {
        let at = Coord { x: low.x - 9.0, y: sheet.place(Coord { x: 0.0, y: north / scale }).y };
        if at.y >= low.y {
            lines += &format!("M{},{:.1}h-5", low.x, at.y);
            let turned = format!("{CENTRED} transform=\"rotate(-90 {:.1} {:.1})\"", at.x, at.y);
            svg += &label(at, &text, 11.0, FAINT_INK, &turned);
        }
    }
    svg + &path(&lines, &stroke(FAINT_INK, 0.8))
}

fn legend(scene: &Scene<'_>, key: &[KeyEntry], mut at: Coord) -> String {
    let mut svg = String::new();
    if let Some(theme) = scene.map.themes.first() {
        svg += &label(at, &shortened(&theme.name, 24), 14.0, INK, BOLD);
        let tally = |at: Coord, text: &str| {
            label(Coord { x: at.x + LEGEND_WIDTH, ..at }, text, 11.0, FAINT_INK, "text-anchor=\"end\"")
        };
        svg += &tally(at, "count");
        at.y += 3.0;
        for (entry, features) in class_entries(scene) {
            at.y += ROW;
            svg += &(legend_row(&entry, at) + &tally(at, &count(features)));
        }
        at.y += 1.6 * ROW;
    }
    for entry in key {
        svg += &legend_row(entry, at);
        at.y += ROW;
    }
    svg
}

/// The first theme's classes from the highest down, each with its number of features.
fn class_entries(scene: &Scene<'_>) -> Vec<(KeyEntry, usize)> {
    let classes = &scene.classes[0];
    let kind = [Kind::Polygon, Kind::Line].into_iter().find(|&kind| scene.features.has(kind)).unwrap_or(Kind::Point);
    let (mut counts, mut missing) = (vec![0; classes.labels.len()], 0);
    for &value in &scene.map.themes[0].values {
        *classes.class_of(value).map_or(&mut missing, |class| &mut counts[class]) += 1;
    }
    let entry = |text: &str, colour| KeyEntry { label: text.into(), kind, styles: feature_styles(kind, colour, 45.0) };
    let rows =
        (0..counts.len()).rev().map(|class| (entry(&classes.labels[class], &classes.colours[class]), counts[class]));
    rows.chain((missing > 0).then(|| (entry("No value", MISSING_COLOUR), missing))).collect()
}

fn legend_row(entry: &KeyEntry, at: Coord) -> String {
    let swatch = match entry.kind {
        Kind::Polygon => format!("M{},{:.1}h22v15h-22z", at.x, at.y - 12.0),
        Kind::Line => format!("M{},{:.1}h22", at.x, at.y - 4.5),
        Kind::Point => format!("M{},{:.1}h.01", at.x + 11.0, at.y - 4.5),
    };
    let indent = if entry.styles.is_empty() { 0.0 } else { 31.0 };
    let swatch: String = entry.styles.iter().map(|style| path(&swatch, style)).collect();
    swatch + &label(Coord { x: at.x + indent, ..at }, &entry.label, 12.5, INK, "")
}

fn scale_bar(sheet: &Sheet, frame: Frame, at: Coord) -> String {
    let length = round_step(62.0 / sheet.scale);
    let width = length * sheet.scale;
    let text = match frame {
        Frame::Projected { .. } if length >= 1000.0 => number(length / 1000.0, 3) + " km",
        Frame::Projected { .. } => number(length, 3) + " m",
        _ => number(length, 3) + " units",
    };
    let bar = |width: f64, fill: &str| {
        let style = format!("fill=\"{fill}\" stroke=\"{INK}\" stroke-width=\".8\"");
        path(&format!("M{},{}h{width:.2}v6H{}z", at.x, at.y, at.x), &style)
    };
    let mark = |along: f64, text: &str| label(at + Coord { x: along, y: -6.0 }, text, 12.0, INK, CENTRED);
    bar(width, "#fff") + &bar(width / 2.0, INK) + &mark(0.0, "0") + &mark(width, &text)
}

fn north_arrow(foot: Coord) -> String {
    path(&format!("M{},{}l7,26l-7,-6l-7,6z", foot.x, foot.y - 26.0), &format!("fill=\"{INK}\""))
        + &label(foot - Coord { x: 0.0, y: 31.0 }, "N", 12.0, INK, CENTRED)
}
