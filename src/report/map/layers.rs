//! What lies inside a picture's frame.

use geo::Intersects;
use geo_types::{Coord, Rect};
use rustc_hash::FxHashSet;

use super::sheet::{INK, Sheet, label, path, stroke};
use super::{MISSING_COLOUR, Scene};
use crate::layer::{Kind, Shape, Shapes};
use crate::report::text::shortened;

const PLAIN_COLOUR: &str = "#3f7fb0";
const PLAIN_FILL: &str = "#dcebf2";
const HATCH: &str = "<pattern id=\"hatch\" width=\"6\" height=\"6\" patternUnits=\"userSpaceOnUse\" \
    patternTransform=\"rotate(45)\"><rect width=\"6\" height=\"6\" fill=\"#f4f4f2\"/>\
    <rect width=\"1.2\" height=\"6\" fill=\"#a9aeb5\"/></pattern>\n";
/// More marks than this would hide the colours beneath them.
const MOST_MARKS: usize = 12_000;
const MOST_LABELS: usize = 40;
/// Renderers slow down on one path of very many polygons.
const FEATURES_PER_PATH: usize = 500;

/// A row of the legend: strokes and fills for a sample of the kind, from the bottom up.
pub(super) struct KeyEntry {
    pub label: String,
    pub kind: Kind,
    pub styles: Vec<String>,
}

struct Painter<'a> {
    scene: &'a Scene<'a>,
    sheet: &'a Sheet,
    svg: String,
    key: Vec<KeyEntry>,
}

/// The layers as SVG, and the legend's rows for those other than the features.
pub(super) fn layers(scene: &Scene<'_>, sheet: &Sheet) -> (String, Vec<KeyEntry>) {
    let mut painter = Painter { scene, sheet, svg: String::new(), key: Vec::new() };
    painter.layer(&scene.boundary, Kind::Polygon, "", vec!["fill=\"#f7f7f4\"".into()]);
    painter.layer(&scene.unassigned, Kind::Polygon, "Unassigned", vec!["fill=\"url(#hatch)\"".into()]);
    painter.features(&[Kind::Polygon, Kind::Line]);
    painter.layer(&scene.graticule, Kind::Line, "", vec![stroke(INK, 0.5) + " stroke-opacity=\".3\""]);
    if scene.coordinate_scale().is_some() || scene.boundary.coords().len() > 400 {
        let name =
            if scene.map.zones.is_empty() { "Boundary".into() } else { format!("{} boundary", scene.zone_name()) };
        painter.layer(&scene.boundary, Kind::Polygon, &name, vec![stroke(INK, line_width(&scene.boundary, 1.5))]);
    }
    let barrier = line_width(&scene.barriers, 2.2);
    painter.layer(
        &scene.barriers,
        Kind::Line,
        "Barrier",
        vec![stroke("#fff", barrier * 1.7), stroke("#c2182b", barrier)],
    );
    painter.samples();
    painter.features(&[Kind::Point]);
    let taken = painter.zone_names();
    painter.labels(taken);
    let (corner, width, height) = (sheet.frame.min(), sheet.frame.width(), sheet.frame.height());
    let svg = format!(
        "<defs>{HATCH}<clipPath id=\"frame-{width}-{height}\"><rect x=\"{}\" y=\"{}\" width=\"{width}\" \
         height=\"{height}\"/></clipPath></defs>\n<g clip-path=\"url(#frame-{width}-{height})\">\n{}</g>\n",
        corner.x, corner.y, painter.svg
    );
    painter.key.reverse();
    (svg, painter.key)
}

/// Intricate lines are drawn finer.
fn line_width(shapes: &Shapes, widest: f64) -> f64 {
    widest * (1500.0 / shapes.coords().len().max(1) as f64).powf(0.3).clamp(0.45, 1.0)
}

/// How a class of features is drawn, given the room in pixels between one feature and the next.
pub(super) fn feature_styles(kind: Kind, colour: &str, room: f64) -> Vec<String> {
    match kind {
        // Smoothed edges would let the paper show between polygons of a few pixels.
        Kind::Polygon if room < 6.0 => vec![format!("fill=\"{colour}\" shape-rendering=\"crispEdges\"")],
        Kind::Polygon => {
            let width = (room / 50.0).clamp(0.25, 0.8);
            vec![format!("fill=\"{colour}\" stroke=\"{INK}\" stroke-opacity=\".4\" stroke-width=\"{width:.2}\"")]
        }
        Kind::Line => vec![stroke(colour, (room / 16.0).clamp(0.4, 1.7))],
        Kind::Point if room < 8.0 => vec![stroke(colour, 2.4)],
        Kind::Point => {
            let width = (room / 4.5).clamp(3.5, 11.0);
            vec![stroke(INK, width + 1.2), stroke(colour, width)]
        }
    }
}

impl Painter<'_> {
    fn layer(&mut self, shapes: &Shapes, kind: Kind, name: &str, styles: Vec<String>) {
        let data = self.sheet.path_data(shapes.iter(), kind);
        self.svg.extend(styles.iter().map(|style| path(&data, style)));
        if !name.is_empty() && !data.is_empty() && self.key.iter().all(|entry| entry.label != name) {
            self.key.push(KeyEntry { label: name.into(), kind, styles });
        }
    }

    fn room(&self, count: usize) -> f64 {
        (self.sheet.frame.width() * self.sheet.frame.height() / count.max(1) as f64).sqrt()
    }

    fn features(&mut self, kinds: &[Kind]) {
        let scene = self.scene;
        let mut depth_of = vec![0; scene.zone_order().len()];
        scene.zone_order().into_iter().enumerate().for_each(|(depth, zone)| depth_of[zone] = depth);
        let class_of = |feature| scene.classes.first().and_then(|classes| classes.class_of(scene.value(0, feature)));
        let mut order: Vec<_> = (0..scene.rows.len())
            .map(|feature| ((depth_of[scene.zone(feature)], class_of(feature)), feature))
            .collect();
        order.sort_unstable();
        let room = self.room(order.len());
        let batches = order.chunk_by(|one, other| one.0 == other.0).flat_map(|class| class.chunks(FEATURES_PER_PATH));
        for batch in batches {
            for &kind in kinds.iter().filter(|&&kind| scene.features.has(kind)) {
                let colour = match (scene.classes.first(), batch[0].0.1) {
                    (Some(classes), Some(class)) => &classes.colours[class],
                    (Some(_), None) => MISSING_COLOUR,
                    (None, _) if kind == Kind::Polygon => PLAIN_FILL,
                    (None, _) => PLAIN_COLOUR,
                };
                let data = self.sheet.path_data(batch.iter().map(|&(_, feature)| scene.features.get(feature)), kind);
                self.svg.extend(feature_styles(kind, colour, room).iter().map(|style| path(&data, style)));
            }
        }
    }

    fn samples(&mut self) {
        let ground = self.sheet.ground();
        let mut shown = Shapes::default();
        let in_frame = |sample: &Shape<'_>| sample.bounds().is_some_and(|bounds| bounds.intersects(&ground));
        self.scene.samples.iter().filter(in_frame).for_each(|sample| shown.push(sample));
        if shown.len() > MOST_MARKS {
            self.key.push(KeyEntry { label: "Samples are too many to mark".into(), kind: Kind::Point, styles: vec![] });
            return;
        }
        let (name, width) = (self.scene.sample_name(), (self.room(shown.len()) / 11.0).clamp(1.2, 6.5));
        self.layer(&shown, Kind::Polygon, name, vec![stroke(INK, 0.8).replace("none", "#1d273366")]);
        self.layer(&shown, Kind::Line, name, vec![stroke(INK, width.min(2.0))]);
        let halo = stroke("#fff", width * 1.45) + " stroke-opacity=\".8\"";
        self.layer(&shown, Kind::Point, name, vec![halo, stroke(INK, width)]);
    }

    /// Names the zones that have room for it, and gives the space that they take.
    fn zone_names(&mut self) -> Vec<Rect> {
        let mut taken: Vec<Rect> = Vec::new();
        for (name, &middle) in self.scene.map.zones.iter().zip(&self.scene.zone_labels).filter(|it| !it.1.x.is_nan()) {
            let name = shortened(name, 26);
            let width = 8.4 * name.chars().count() as f64;
            let at = self.sheet.place(middle) + Coord { x: -width / 2.0, y: 5.0 };
            self.name(&mut taken, (at, width), &name, (15.0, "font-weight=\"bold\" font-style=\"italic\""));
        }
        taken
    }

    /// Writes it with a halo, unless it would cover another name.
    fn name(&mut self, taken: &mut Vec<Rect>, (at, width): (Coord, f64), name: &str, (size, style): (f64, &str)) {
        let space = Rect::new(at, at + Coord { x: width, y: -size });
        if !taken.iter().any(|other| other.intersects(&space)) {
            taken.push(space);
            let halo = format!("stroke=\"#fff\" stroke-width=\"3\" stroke-opacity=\".85\" {style}");
            self.svg += &label(at, name, size, "none", halo.trim_end());
            self.svg += &label(at, name, size, INK, style);
        }
    }

    /// Names the samples, if they are few.
    fn labels(&mut self, mut taken: Vec<Rect>) {
        let mut seen = FxHashSet::default();
        let sites = self.scene.sites.iter().enumerate();
        let sites = sites.filter(|(_, site)| seen.insert((site.x.to_bits(), site.y.to_bits())));
        let sites: Vec<_> = sites.take(MOST_LABELS + 1).collect();
        if sites.len() > MOST_LABELS {
            return;
        }
        for (feature, &site) in sites.into_iter().filter(|(_, site)| self.sheet.ground().intersects(*site)) {
            let name = shortened(&self.scene.id(feature), 22);
            let width = 6.4 * name.chars().count() as f64;
            let mut at = self.sheet.place(site) + Coord { x: 7.0, y: -5.0 };
            if at.x + width > self.sheet.frame.max().x {
                at.x -= width + 14.0;
            }
            self.name(&mut taken, (at, width), &name, (12.0, ""));
        }
    }
}
