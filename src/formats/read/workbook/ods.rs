//! Closes the gaps in an OpenDocument workbook before the workbook library reads it.
//!
//! The library lays out every sheet as a full grid, so one note a million rows down takes gigabytes. It is given the
//! filled cells side by side instead, and we keep where each belongs.

use std::io::{self, BufRead, BufReader, Cursor, Write};
use std::ops::Range;

use quick_xml::events::{BytesEnd, BytesStart, Event};
use quick_xml::{Reader, Writer};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::formats::read::archive::Archive;

/// Cells to a row of the copy.
const WIDTH: usize = 1024;
/// Where a sheet ends, whatever its repeats claim.
const ROWS: u32 = 1 << 20;
const COLUMNS: u32 = 1 << 14;

const CONTENT: &str = "content.xml";
const SHEET: &str = "table:table";
const ROW: &str = "table:table-row";
const CELLS: [&str; 2] = ["table:table-cell", "table:covered-table-cell"];
const ROW_REPEATS: &str = "table:number-rows-repeated";
const CELL_REPEATS: &str = "table:number-columns-repeated";

/// The places that one stored cell fills.
#[derive(Clone)]
pub(super) struct Block {
    pub rows: Range<u32>,
    pub columns: Range<u32>,
}

pub(super) struct Packed {
    pub file: Vec<u8>,
    /// For each sheet in order, a block for each cell of the copy.
    pub sheets: Vec<Vec<Block>>,
}

/// Where the nth cell of a sheet lies in the copy.
pub(super) fn packed_place(nth: usize) -> (u32, u32) {
    ((nth / WIDTH) as u32, (nth % WIDTH) as u32)
}

pub(super) fn pack(mut original: Archive) -> io::Result<Packed> {
    let (mut copy, mut sheets) = (ZipWriter::new(Cursor::new(Vec::new())), Vec::new());
    for name in ["mimetype", "META-INF/manifest.xml", CONTENT] {
        let Some(index) = original.index_for_name(name) else { continue };
        let member = original.by_index(index)?;
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored).large_file(true);
        copy.start_file(name, options)?;
        // An encrypted workbook has no XML to parse, and the library says so from its manifest.
        let mut member = BufReader::new(member);
        if name == CONTENT && member.fill_buf()?.iter().take(8).any(|&byte| byte == b'<') {
            sheets = pack_content(member, &mut copy)?;
        } else {
            io::copy(&mut member, &mut copy)?;
        }
    }
    Ok(Packed { file: copy.finish()?.into_inner(), sheets })
}

fn pack_content(xml: impl BufRead, out: impl Write) -> io::Result<Vec<Vec<Block>>> {
    let (mut reader, mut writer) = (Reader::from_reader(xml), Writer::new(io::BufWriter::new(out)));
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    let (mut sheets, mut buffer) = (Vec::new(), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(io::Error::other)? {
            Event::Eof => return writer.get_mut().flush().map(|()| sheets),
            Event::Start(tag) if tag.name().as_ref() == SHEET && attribute(&tag, "table:name").is_some() => {
                writer.write_event(Event::Start(tag))?;
                sheets.push(pack_sheet(&mut reader, &mut writer)?);
            }
            event => writer.write_event(event)?,
        }
    }
}

/// From after a sheet's opening tag to its closing one.
fn pack_sheet(reader: &mut Reader<impl BufRead>, writer: &mut Writer<impl Write>) -> io::Result<Vec<Block>> {
    let (mut blocks, mut buffer) = (Vec::new(), Vec::new());
    let mut place = Block { rows: 0..0, columns: 0..0 };
    // Inside a cell: how many tags are open, and whether it is copied.
    let (mut depth, mut is_filled) = (0_usize, false);
    writer.write_event(Event::Start(BytesStart::new(ROW)))?;
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(io::Error::other)?;
        match event {
            Event::Eof => return Err(io::Error::other("a sheet is cut short")),
            _ if depth > 0 => {
                depth =
                    depth + usize::from(matches!(event, Event::Start(_))) - usize::from(matches!(event, Event::End(_)));
                if is_filled {
                    writer.write_event(event)?;
                }
            }
            Event::Start(tag) if tag.name().as_ref() == ROW => {
                place = Block { rows: next(&place.rows, &tag, ROW_REPEATS, ROWS)?, columns: 0..0 };
            }
            Event::Start(tag) if CELLS.contains(&tag.name().as_ref()) => {
                place.columns = next(&place.columns, &tag, CELL_REPEATS, COLUMNS)?;
                let kept = || tag.attributes().flatten().filter(|it| it.key.as_ref() != CELL_REPEATS);
                (depth, is_filled) =
                    (1, kept().any(|it| it.key.as_ref().contains("value") || it.key.as_ref() == "table:formula"));
                if is_filled {
                    if blocks.len().is_multiple_of(WIDTH) && !blocks.is_empty() {
                        writer.write_event(Event::End(BytesEnd::new(ROW)))?;
                        writer.write_event(Event::Start(BytesStart::new(ROW)))?;
                    }
                    writer.write_event(Event::Start(BytesStart::new(tag.name().as_ref()).with_attributes(kept())))?;
                    blocks.push(place.clone());
                }
            }
            Event::End(tag) if tag.name().as_ref() == SHEET => {
                writer.write_event(Event::End(BytesEnd::new(ROW)))?;
                return writer.write_event(Event::End(tag)).map(|()| blocks);
            }
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into_owned())
}

/// The rows or columns that follow `before`, as many as the tag repeats.
fn next(before: &Range<u32>, tag: &BytesStart<'_>, repeats: &str, limit: u32) -> io::Result<Range<u32>> {
    let count: u64 = attribute(tag, repeats).map_or(Ok(1), |text| text.parse()).map_err(io::Error::other)?;
    Ok(before.end..count.saturating_add(before.end.into()).min(limit.into()) as u32)
}
