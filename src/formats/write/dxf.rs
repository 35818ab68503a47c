//! A DXF of release 12, which needs no tables or handles: closed polylines, and their ids as text.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use geo::InteriorPoint;
use geo_types::Coord;

use super::OutputLayer;
use super::chunks::{push_real, write_rows};
use super::classes::Classes;
use super::geometry::{Shells, paths};
use crate::finding::{Code, Findings, say};
use crate::layer::{Kind, Part, Shape};
use crate::wording::one_line;

/// The entries of AutoCAD's palette that follow the ramp of the QGIS style.
const RAMP: [u8; 7] = [51, 71, 101, 123, 142, 152, 174];
/// The colour that is black on white, and white on black.
const PLAIN: u8 = 7;
/// What the layer of ids adds to the name of the other, within the 31 characters that a name may have.
const IDS: &str = "_ID";
const LONGEST_TEXT: usize = 255;

/// The groups of one feature.
struct Groups<'a> {
    out: &'a mut Vec<u8>,
    height: f64,
}

pub(super) fn write(path: &Path, title: &str, layer: &OutputLayer<'_>, findings: &mut Findings) -> io::Result<()> {
    warn_of_losses(layer, findings);
    let (name, classes, is_3d) = (layer_name(title), Classes::of(layer), layer.is_3d());
    let (low, high) = layer.shapes.bounds().map(|all| (all.min(), all.max())).unwrap_or_default();
    let spacing = (high.x - low.x).hypot(high.y - low.y) / (layer.shapes.len() as f64).sqrt();
    let text_height = if spacing.is_normal() { spacing / 25.0 } else { 1.0 };

    let mut header = Groups { out: &mut Vec::new(), height: 0.0 };
    header.texts(&[(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009")]);
    header.texts(&[(9, "$EXTMIN")]).point(10, low).texts(&[(9, "$EXTMAX")]).point(10, high);
    header.texts(&[(0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")]);
    let mut file = File::create(path)?;
    file.write_all(header.out)?;
    write_rows(&mut file, layer.shapes.len(), 32, |row, out| {
        let class = classes.as_ref().and_then(|classes| Some((classes, classes.of_row(row)?)));
        let position = class.map(|(classes, class)| classes.position(class));
        let colour = position.map_or(PLAIN, |position| RAMP[(position * (RAMP.len() - 1) as f64).round() as usize]);
        let mut groups = Groups { out, height: if is_3d { layer.heights[row] } else { 0.0 } };
        let shape = layer.shapes.get(row);
        // A named class is known by its layer. Its number keeps it apart even if its letters are not ASCII.
        let own = class.and_then(|(classes, at)| Some(layer_name(&format!("{}_{}", at + 1, classes.names.get(at)?))));
        shape.parts().for_each(|part| groups.part(part, own.as_ref().unwrap_or(&name), &colour.to_string()));
        if let Some(at) = label_place(shape) {
            groups.texts(&[(0, "TEXT"), (8, &format!("{name}{IDS}"))]).point(10, at).real(40, text_height);
            // Centred on the second point.
            groups.texts(&[(1, &as_text(&layer.label(row))), (72, "1")]).point(11, at);
        }
    })?;
    file.write_all(b"  0\r\nENDSEC\r\n  0\r\nEOF\r\n")
}

fn warn_of_losses(layer: &OutputLayer<'_>, findings: &mut Findings) {
    if layer.table.columns.len() > usize::from(layer.id.is_some()) {
        let text = "a DXF holds no columns, only each feature's id as text; write a .csv or .gpkg for the rest";
        findings.add(Code::ColumnsLeftOut.case(text));
    }
    if layer.crs.is_some_and(|crs| crs.is_geographic()) {
        findings.add(Code::OutputCrs.case(say!("the drawing is in degrees; give `output_crs` for a map grid")));
    }
}

fn layer_name(title: &str) -> String {
    let allowed = |letter: char| if letter.is_ascii_alphanumeric() || letter == '-' { letter } else { '_' };
    title.chars().map(allowed).take(31 - IDS.len()).collect::<String>().to_uppercase()
}

/// In ASCII, with nothing that a CAD program takes for a command: `%%d` would be a degree sign, and `^J` a new line.
fn as_text(label: &str) -> String {
    let mut text = String::new();
    for letter in one_line(label).chars() {
        let escaped = match letter {
            '%' if label.contains("%%") => "%%%".into(),
            '^' => "^ ".into(),
            ' '..='~' if letter != '\\' => letter.into(),
            _ => letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\U+{unit:04X}")).collect::<String>(),
        };
        if text.len() + escaped.len() > LONGEST_TEXT {
            break;
        }
        text += &escaped;
    }
    text
}

fn label_place(shape: Shape<'_>) -> Option<Coord> {
    let inside = shape.to_polygons().interior_point().map(Coord::from);
    inside.or_else(|| shape.coords().get(shape.coords().len() / 2).copied())
}

impl Groups<'_> {
    fn texts(&mut self, groups: &[(u8, &str)]) -> &mut Self {
        groups.iter().for_each(|(code, text)| _ = write!(self.out, "{code:3}\r\n{text}\r\n"));
        self
    }

    fn real(&mut self, code: u8, number: f64) -> &mut Self {
        _ = write!(self.out, "{code:3}\r\n");
        push_real(self.out, number);
        self.out.extend_from_slice(b"\r\n");
        self
    }

    fn point(&mut self, code: u8, at: Coord) -> &mut Self {
        let height = self.height;
        self.real(code, at.x).real(code + 10, at.y).real(code + 20, height)
    }

    fn part(&mut self, part: Part<'_>, layer: &str, colour: &str) {
        let is_ring = part.kind() == Kind::Polygon;
        for path in paths(part, Shells::Clockwise) {
            if part.kind() == Kind::Point {
                path.for_each(|at| _ = self.texts(&[(0, "POINT"), (8, layer), (62, colour)]).point(10, at));
                continue;
            }
            self.texts(&[(0, "POLYLINE"), (8, layer), (62, colour), (66, "1")]).point(10, Coord::zero());
            self.texts(&[(70, if is_ring { "1" } else { "0" })]);
            let count = path.len().saturating_sub(is_ring.into());
            path.take(count).for_each(|at| _ = self.texts(&[(0, "VERTEX"), (8, layer)]).point(10, at));
            self.texts(&[(0, "SEQEND"), (8, layer)]);
        }
    }
}
