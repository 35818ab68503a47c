//! KML and KMZ, with the colours of the QGIS style and a balloon for each feature.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;

use super::chunks::{push_real, write_rows};
use super::classes::Classes;
use super::geometry::{Shells, paths};
use super::xml::escape;
use super::{OutputLayer, names};
use crate::finding::Findings;
use crate::formats::BALLOON;
use crate::layer::{Kind, Part, Value, Values};

/// Of a polygon's fill, so that the ground shows through.
const OPACITY: u8 = 0xBF;
/// A white dot that Google Earth has built in. Its usual pin is yellow, and would change every colour.
const ICON: &str = "http://maps.google.com/mapfiles/kml/shapes/placemark_circle.png";

struct Writer<'a> {
    layer: &'a OutputLayer<'a>,
    names: Vec<String>,
    classes: Option<Classes<'a>>,
    is_3d: bool,
}

/// The layer must be in WGS 84.
pub(super) fn write(
    path: &Path,
    is_zipped: bool,
    title: &str,
    layer: &OutputLayer<'_>,
    findings: &mut Findings,
) -> io::Result<()> {
    // Programs that read KML keep that name for the balloon.
    let names = names::fit(&layer.table.columns, &["description"], usize::MAX, findings);
    layer.warn_of_infinities(findings);
    let writer = Writer { layer, names, classes: Classes::of(layer), is_3d: layer.is_3d() };
    let mut file = BufWriter::new(File::create(path)?);
    if is_zipped {
        let mut archive = zip::ZipWriter::new(&mut file);
        // Google Earth does not read the 64-bit form of an archive.
        archive.start_file("doc.kml", SimpleFileOptions::default())?;
        writer.document(&mut archive, title)?;
        archive.finish()?;
    } else {
        writer.document(&mut file, title)?;
    }
    file.flush()
}

/// For a balloon, which is HTML inside the XML, and in which `$[name]` is a template.
fn as_html(text: &str) -> String {
    escape(text).replace('$', "&#36;")
}

fn colour([red, green, blue]: [u8; 3], opacity: u8) -> String {
    format!("<color>{opacity:02x}{blue:02x}{green:02x}{red:02x}</color>")
}

impl Writer<'_> {
    fn document(&self, out: &mut (impl Write + Send), title: &str) -> io::Result<()> {
        let title = escape(title);
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, "<kml xmlns=\"http://www.opengis.net/kml/2.2\">\n<Document>\n<name>{title}</name>")?;
        if let Some(classes) = &self.classes {
            writeln!(out, "<description>{}</description>", escape(&self.legend(classes)))?;
            (0..classes.len())
                .try_for_each(|class| self.style(out, &format!("class{class}"), Some(classes.colour(class))))?;
        }
        self.style(out, "plain", None)?;
        writeln!(out, r#"<Schema name="{title}" id="columns">"#)?;
        for (name, column) in self.names.iter().zip(&self.layer.table.columns) {
            writeln!(out, r#"<SimpleField type="{}" name="{}"/>"#, type_of(&column.values), escape(name))?;
        }
        // In a KMZ, GDAL finds the schema only of placemarks that are in no folder.
        writeln!(out, "</Schema>")?;
        write_rows(out, self.layer.shapes.len(), 4 * self.names.len() + 8, |row, out| self.push_placemark(out, row))?;
        writeln!(out, "</Document>\n</kml>")
    }

    fn legend(&self, classes: &Classes<'_>) -> String {
        let row = |class| {
            let ([red, green, blue], label) = (classes.colour(class), as_html(&classes.label(class)));
            format!(r##"<tr><td bgcolor="#{red:02x}{green:02x}{blue:02x}" width="24"></td><td>{label}</td></tr>"##)
        };
        format!(
            "{}<table>{}</table>",
            as_html(&self.names[classes.column]),
            (0..classes.len()).map(row).collect::<String>()
        )
    }

    /// Google Earth's own balloon would show the name and the data as HTML, so ours shows the description alone.
    fn style(&self, out: &mut impl Write, id: &str, fill: Option<[u8; 3]>) -> io::Result<()> {
        const OUTLINE: [u8; 3] = [60; 3];
        let solid = colour(fill.unwrap_or([255; 3]), 0xFF);
        let is_line = self.layer.shapes.has(Kind::Line);
        let line = if is_line || fill.is_none() { solid.clone() } else { colour(OUTLINE, 0xFF) };
        let inside = fill.map_or("<fill>0</fill>".into(), |fill| colour(fill, OPACITY));
        writeln!(
            out,
            "<Style id=\"{id}\"><IconStyle>{solid}<Icon><href>{ICON}</href></Icon></IconStyle>\
             <LineStyle>{line}<width>{}</width></LineStyle><PolyStyle>{inside}</PolyStyle>\
             <BalloonStyle><text>$[description]</text></BalloonStyle></Style>",
            if is_line { 2 } else { 1 }
        )
    }

    fn push_placemark(&self, out: &mut Vec<u8>, row: usize) {
        let (mut balloon, mut data) = (String::from(BALLOON), String::new());
        for (name, column) in self.names.iter().zip(&self.layer.table.columns) {
            let text = match column.values.get(row) {
                Value::Null => continue,
                Value::Real(number) if number.is_infinite() => continue,
                Value::Real(number) => zmij::Buffer::new().format(number).into(),
                value => value.to_string(),
            };
            balloon += &format!("<tr><td>{}</td><td>{}</td></tr>", as_html(name), as_html(&text));
            data += &format!(r#"<SimpleData name="{}">{}</SimpleData>"#, escape(name), escape(&text));
        }
        let class = self.classes.as_ref().and_then(|classes| classes.of_row(row));
        // Escaped HTML has no "]]>" to end the section early.
        let start = format!(
            "<Placemark><name>{}</name><Snippet maxLines=\"0\"/><description><![CDATA[{balloon}</table>]]></description>\
             <styleUrl>#{}</styleUrl><ExtendedData><SchemaData schemaUrl=\"#columns\">{data}</SchemaData></ExtendedData>",
            escape(&self.layer.label(row)),
            class.map_or("plain".into(), |class| format!("class{class}")),
        );
        out.extend_from_slice(start.as_bytes());
        let mut parts = self.layer.shapes.get(row).parts();
        let height = self.is_3d.then(|| self.layer.heights[row]);
        match parts.len() {
            0 | 1 => parts.for_each(|part| push_part(out, part, height)),
            _ => element(out, "MultiGeometry", |out| parts.by_ref().for_each(|part| push_part(out, part, height))),
        }
        out.extend_from_slice(b"</Placemark>\n");
    }
}

/// KML's integers have 32 bits, and a double would lose the digits of a longer one.
fn type_of(values: &Values) -> &'static str {
    match values {
        Values::Integer(cells) if cells.iter().flatten().all(|&cell| i32::try_from(cell).is_ok()) => "int",
        Values::Real(_) => "double",
        Values::Boolean(_) => "bool",
        _ => "string",
    }
}

fn element(out: &mut Vec<u8>, name: &str, contents: impl FnOnce(&mut Vec<u8>)) {
    out.extend(["<", name, ">"].iter().flat_map(|piece| piece.bytes()));
    contents(out);
    out.extend(["</", name, ">"].iter().flat_map(|piece| piece.bytes()));
}

fn push_part(out: &mut Vec<u8>, part: Part<'_>, height: Option<f64>) {
    let push_paths = |out: &mut Vec<u8>| {
        for (index, path) in paths(part, Shells::Anticlockwise).enumerate() {
            let coordinates = |out: &mut Vec<u8>| {
                element(out, "coordinates", |out| {
                    for at in path {
                        for number in [at.x, at.y].into_iter().chain(height) {
                            push_real(out, number);
                            out.push(b',');
                        }
                        out.last_mut().into_iter().for_each(|comma| *comma = b' ');
                    }
                });
            };
            let side = if index == 0 { "outerBoundaryIs" } else { "innerBoundaryIs" };
            match part.kind() {
                Kind::Polygon => element(out, side, |out| element(out, "LinearRing", coordinates)),
                Kind::Point | Kind::Line => coordinates(out),
            }
        }
    };
    let name = match part.kind() {
        Kind::Point => "Point",
        Kind::Line => "LineString",
        Kind::Polygon => "Polygon",
    };
    element(out, name, |out| {
        // Without it, a long edge cuts through the hills.
        out.extend_from_slice(if part.kind() == Kind::Point { b"" } else { b"<tessellate>1</tessellate>" });
        push_paths(out);
    });
}
