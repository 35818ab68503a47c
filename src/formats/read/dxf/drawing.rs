//! The entities and blocks of a drawing.

use rustc_hash::FxHashMap;

use super::figure::{Batch, Figure};
use super::records::{Place, Record, Records, damaged};
use super::space::{Point, UP};
use crate::error::Result;
use crate::finding::Findings;
use crate::formats::read::encoding::{self, Charset, decode_piece};
use crate::formats::read::format::joined_on;
use crate::formats::read::limits;
use crate::formats::read::options::ReadOptions;
use crate::formats::read::source::Source;

/// The flag of a block whose contents are in another file.
const IS_EXTERNAL: i64 = 4;

#[derive(Default)]
pub(super) struct Drawing {
    /// Those of the model, without those of the sheets that it is printed on.
    pub entities: Vec<Entity>,
    /// By their names in lower case.
    pub blocks: FxHashMap<String, Block>,
    pub layers: Vec<String>,
}

#[derive(Default)]
pub(super) struct Block {
    pub base: Point,
    pub entities: Vec<Entity>,
}

pub(super) struct Entity {
    pub kind: String,
    pub place: Place,
    pub layer: usize,
    pub handle: String,
    pub figure: Figure,
    pub extrusion: Point,
    /// For an insert, the name of its block and its attributes.
    pub block: String,
    pub attributes: Vec<(String, String)>,
}

struct Parser<'a> {
    records: Records<'a>,
    /// The record that has been looked at and not yet taken.
    ahead: Option<Record<'a>>,
    /// Where the record that is being worked on starts, until another is read.
    place: Option<Place>,
    drawing: Drawing,
    layer_numbers: FxHashMap<String, usize>,
    charset: Option<Charset>,
    wants_faces: bool,
    file: &'a str,
    findings: &'a mut Findings,
}

impl Drawing {
    /// An encoding in the options outranks the drawing's own code page.
    pub fn parse(source: &Source, options: &ReadOptions, wants_faces: bool, findings: &mut Findings) -> Result<Self> {
        let (file, mut bytes) = (&source.name, source.bytes()?);
        if !bytes.starts_with(b"AutoCAD") && encoding::utf16(&bytes).is_some() {
            bytes = encoding::decode_file(bytes, file, options, findings)?.into_bytes();
        }
        if wants_faces {
            // Of a polyface's VERTEX records, two in three are faces.
            let count = |kind: &[u8]| memchr::memmem::find_iter(&bytes, kind).count();
            limits::check_triangles(count(b"3DFACE") + count(b"VERTEX") * 2 / 3)?;
        }
        let (records, drawing, layer_numbers) = (Records::new(&bytes), Self::default(), FxHashMap::default());
        let (ahead, place, charset) = (None, None, Charset::chosen(options)?);
        let mut parser = Parser { records, ahead, place, drawing, layer_numbers, charset, wants_faces, file, findings };
        parser.sections().map_err(|error| error.at(parser.place.unwrap_or(parser.records.place()).within(file)))?;
        Ok(parser.drawing)
    }
}

impl<'a> Parser<'a> {
    /// The next record if it passes the test. Every section must have an end.
    fn next_if(&mut self, test: impl Fn(&str) -> bool) -> Result<Option<Record<'a>>> {
        self.place = None;
        if self.ahead.is_none() {
            self.ahead = self.records.next_record()?;
        }
        match &self.ahead {
            Some(record) if record.kind != "EOF" => Ok(self.ahead.take_if(|record| test(&record.kind))),
            _ => Err(damaged("it ends in the middle of a section")),
        }
    }

    fn sections(&mut self) -> Result<()> {
        let mut has_entities = false;
        while let Some(section) = self.records.next_record()?.filter(|record| record.kind != "EOF") {
            match (&*section.kind, section.text(2)) {
                ("SECTION", b"HEADER") => self.charset = self.charset.or_else(|| code_page(&section)),
                ("SECTION", b"BLOCKS") => self.blocks()?,
                ("SECTION", b"ENTITIES") => {
                    let entities = self.entities()?;
                    self.drawing.entities.extend(entities);
                    has_entities = true;
                }
                ("SECTION", _) => {}
                (kind, _) => return Err(damaged(format_args!("{kind:?} lies outside any section"))),
            }
            while let Some(record) = self.next_if(|kind| kind != "ENDSEC")? {
                // Passing over a block that has lost its start would lose what it draws.
                if record.kind == "ENDBLK" || record.kind == "SECTION" {
                    return Err(damaged(format_args!("this {} is out of place", record.kind)));
                }
            }
            self.ahead = None;
        }
        if self.records.next_record().is_ok_and(|after| after.is_some_and(|record| record.kind == "SECTION")) {
            return Err(joined_on());
        }
        if has_entities { Ok(()) } else { Err(damaged("it has no section of entities")) }
    }

    fn blocks(&mut self) -> Result<()> {
        while let Some(start) = self.next_if(|kind| kind == "BLOCK")? {
            let (name, base) = (self.text(start.text(2)), [start.number(10)?, start.number(20)?, start.number(30)?]);
            let block = Block { base, entities: self.entities()? };
            self.next_if(|kind| kind == "ENDBLK")?;
            if start.number(70)? as i64 & IS_EXTERNAL == 0 {
                self.drawing.blocks.insert(name.to_lowercase(), block);
            }
        }
        Ok(())
    }

    /// Up to the end of the block or section.
    fn entities(&mut self) -> Result<Vec<Entity>> {
        let (mut entities, mut batch, mut owed) = (Vec::new(), Batch::default(), Vec::new());
        while let Some(record) = self.next_if(|kind| !matches!(kind, "ENDSEC" | "ENDBLK" | "BLOCK" | "SECTION"))? {
            let mut parts = Vec::new();
            let part = if record.kind == "POLYLINE" { "VERTEX" } else { "ATTRIB" };
            while let Some(next) = self.next_if(|kind| kind == part)? {
                parts.push(next);
            }
            self.place = Some(record.place);
            let (is_on_paper, is_hidden) = (record.number(67)? == 1.0, record.number(60)? == 1.0);
            if is_on_paper || is_hidden || matches!(&*record.kind, "SEQEND" | "ATTDEF" | "VIEWPORT") {
                continue;
            }
            let (vertices, attributes) = parts.split_at(if part == "VERTEX" { parts.len() } else { 0 });
            let mut entity = self.entity(&record, attributes);
            match batch.add(&record, vertices, self.wants_faces)? {
                Some(figure) => (entity.figure, entity.extrusion) = figure,
                None => owed.push(entities.len()),
            }
            entities.push(entity);
            if batch.is_full() {
                settle(std::mem::take(&mut batch), &mut owed, &mut entities)?;
            }
        }
        if !owed.is_empty() {
            settle(batch, &mut owed, &mut entities)?;
        }
        Ok(entities)
    }

    /// All but its figure.
    fn entity(&mut self, record: &Record<'_>, attributes: &[Record<'_>]) -> Entity {
        let name = Some(self.text(record.text(8))).filter(|name| !name.is_empty()).unwrap_or_else(|| "0".into());
        let layers = &mut self.drawing.layers;
        let layer = *self.layer_numbers.entry(name.to_lowercase()).or_insert_with(|| {
            layers.push(name);
            layers.len() - 1
        });
        Entity {
            kind: record.kind.to_string(),
            place: record.place,
            layer,
            handle: self.text(record.text(5)),
            figure: Figure::Unread,
            extrusion: UP,
            block: if record.kind == "INSERT" { self.text(record.text(2)) } else { String::new() },
            attributes: attributes.iter().map(|it| (self.text(it.text(2)), self.text(it.text(1)))).collect(),
        }
    }

    /// A letter that the code page lacks is written as `\U+00E9`.
    fn text(&mut self, bytes: &[u8]) -> String {
        let text = decode_piece(bytes, self.charset, self.file, self.findings);
        let mut pieces = text.split("\\U+");
        let mut plain = String::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            match piece.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
                Some(letter) => plain.extend([letter].into_iter().chain(piece[4..].chars())),
                None => plain.extend(["\\U+", piece]),
            }
        }
        plain
    }
}

fn settle(batch: Batch, owed: &mut Vec<usize>, entities: &mut [Entity]) -> Result<()> {
    for (index, figure) in owed.drain(..).zip(batch.read()?) {
        (entities[index].figure, entities[index].extrusion) = figure;
    }
    Ok(())
}

fn code_page(header: &Record<'_>) -> Option<Charset> {
    let value = header.groups.windows(2).find(|pair| pair[0].bytes() == b"$DWGCODEPAGE")?[1];
    Charset::from_label(&String::from_utf8_lossy(value.bytes()))
}
