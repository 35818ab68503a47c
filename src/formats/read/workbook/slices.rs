//! Cuts a large .xlsx workbook into smaller ones, which the workbook library can then parse in parallel.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{Cursor, Write};
use std::ops::{Range, RangeInclusive};

use calamine::{DataType, Reader, Xlsx};
use memchr::memmem::find;
use rayon::prelude::*;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::numbers::{self, Number};

/// Unpacked sizes worth cutting. Slices are held in memory, so a still larger workbook is streamed.
const WORTHWHILE_BYTES: RangeInclusive<u64> = 4 << 20..=512 << 20;
/// Every slice parses the shared strings again, so more would gain little.
const MOST_SLICES: usize = 4;
/// Numbers in a later style are left to the library.
const PROBED_STYLES: usize = 256;

const ROWS_START: &[u8] = b"<sheetData>";
const ROWS_END: &[u8] = b"</sheetData>";
/// A row that gives its own number, and so means the same without those above it.
const NUMBERED_ROW: &[u8] = b"<row r=\"";

/// An archive member's name and contents.
type Member = (String, Vec<u8>);
/// A member, where its rows lie, and the rows to put there instead.
type Part<'a> = (&'a Member, &'a Range<usize>, Cow<'a, [u8]>);

pub(super) struct Slice {
    pub file: Vec<u8>,
    /// By sheet, the cells that were taken out of `file`.
    pub numbers: Vec<(String, Vec<Number>)>,
}

struct Sheet {
    name: String,
    member: usize,
    /// By cell style, whether a number stays a number.
    is_plain: Vec<bool>,
}

pub(super) fn count_for(unpacked_bytes: u64) -> usize {
    if WORTHWHILE_BYTES.contains(&unpacked_bytes) { rayon::current_num_threads().min(MOST_SLICES) } else { 1 }
}

/// Workbooks that each hold one run of every sheet's rows, in order. None if a sheet cannot be cut safely.
pub(super) fn cut(members: &[Member], count: usize) -> Option<Vec<Slice>> {
    let rows: Vec<Range<usize>> = members.par_iter().map(|(_, xml)| rows_in(xml)).collect::<Option<_>>()?;
    let sheets = probe(members, &rows)?;
    let slice = |index: usize| {
        let mut numbers = Vec::new();
        let parts = members.iter().zip(&rows).enumerate().map(|(position, (member, rows))| {
            let run = run(&member.1[rows.clone()], index, count);
            let sheet = sheets.iter().find(|sheet| sheet.member == position);
            let lifted = sheet.and_then(|sheet| Some((sheet, numbers::lift(run, &sheet.is_plain)?)));
            let Some((sheet, (lifted, others))) = lifted else { return (member, rows, Cow::from(run)) };
            numbers.push((sheet.name.clone(), lifted));
            (member, rows, Cow::from(others))
        });
        let file = pack(&parts.collect::<Vec<_>>())?;
        Some(Slice { file, numbers })
    };
    (0..count).into_par_iter().map(slice).collect()
}

fn pack(parts: &[Part<'_>]) -> Option<Vec<u8>> {
    // Growing the archive would copy it, so it has room to spare.
    let size: usize = parts.iter().map(|((_, xml), rows, new_rows)| xml.len() - rows.len() + new_rows.len()).sum();
    let mut archive = ZipWriter::new(Cursor::new(Vec::with_capacity(size + (1 << 20))));
    for ((name, xml), rows, new_rows) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).ok()?;
        for piece in [&xml[..rows.start], new_rows, &xml[rows.end..]] {
            archive.write_all(piece).ok()?;
        }
    }
    archive.finish().ok().map(Cursor::into_inner)
}

/// Asks the library which member holds each sheet, and which styles are dates, since it tells neither directly.
/// It is given a workbook in which every sheet holds its member's position, once in each style.
fn probe(members: &[Member], rows: &[Range<usize>]) -> Option<Vec<Sheet>> {
    let parts = members.iter().zip(rows).enumerate().filter(|(_, ((name, _), _))| !name.ends_with("sharedStrings.xml"));
    let parts = parts.map(|(position, (member, rows))| {
        let cell = |style| format!(r#"<row><c s="{style}"><v>{position}</v></c></row>"#);
        let cells: String = (0..if rows.is_empty() { 0 } else { PROBED_STYLES }).map(cell).collect();
        (member, rows, Cow::from(cells.into_bytes()))
    });
    let mut book = Xlsx::new(Cursor::new(pack(&parts.collect::<Vec<_>>())?)).ok()?;
    let names = book.sheet_names();
    let sheet = |name: String| {
        let mut reader = book.worksheet_cells_reader(&name).ok()?;
        let cells = std::iter::from_fn(|| reader.next_cell().ok()?);
        let numbers: Vec<Option<f64>> = cells.map(|cell| cell.get_value().get_float()).collect();
        let member = *numbers.iter().flatten().next()? as usize;
        Some(Sheet { name, member, is_plain: numbers.iter().map(Option::is_some).collect() })
    };
    let sheets: Vec<Sheet> = names.into_iter().filter_map(sheet).collect();
    // A member's numbers go to one sheet only.
    (sheets.iter().map(|sheet| sheet.member).collect::<HashSet<_>>().len() == sheets.len()).then_some(sheets)
}

/// Where a member's rows lie: an empty range if it has none, and None if finding them would take an XML parser.
fn rows_in(xml: &[u8]) -> Option<Range<usize>> {
    // A tag could be mere text in a comment, CDATA or an instruction. The file's own declaration comes first.
    let has_markup = |xml: &[u8]| find(xml, b"<!").is_some() || find(xml.get(4..).unwrap_or_default(), b"<?").is_some();
    match find(xml, b"sheetData") {
        None => Some(0..0),
        Some(_) if has_markup(xml) => None,
        Some(name) => match &xml[name.checked_sub(1)?..] {
            tag if tag.starts_with(b"<sheetData/>") => Some(0..0),
            tag if tag.starts_with(ROWS_START) => Some(name - 1 + ROWS_START.len()..name - 1 + find(tag, ROWS_END)?),
            _ => None,
        },
    }
}

/// One of `count` runs of whole rows, of about equal length.
fn run(rows: &[u8], index: usize, count: usize) -> &[u8] {
    let start = |index: usize| {
        let share = rows.len() * index / count;
        if index == 0 { 0 } else { find(&rows[share..], NUMBERED_ROW).map_or(rows.len(), |gap| share + gap) }
    };
    &rows[start(index)..start(index + 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_hold_every_row_once_and_start_at_a_numbered_one() {
        let rows = br#"<row/><row r="4"/><row/><row/><row r="9"><c/></row><row r="10"/><row/>"#;
        for count in 1..100 {
            let runs: Vec<&[u8]> = (0..count).map(|index| run(rows, index, count)).collect();
            assert_eq!(runs.concat(), rows);
            assert!(runs[1..].iter().all(|run| run.is_empty() || run.starts_with(NUMBERED_ROW)));
        }
    }

    #[test]
    fn only_plain_sheets_are_cut() {
        for (xml, rows) in [
            ("<?xml?><sheetData><row/></sheetData>", Some("<row/>")),
            ("\u{FEFF}<?xml?><sheetData/>", Some("")),
            ("<sst><!-- no sheet --></sst>", Some("")),
            ("<x:sheetData><x:row/></x:sheetData>", None),
            (r#"<sheetData><![CDATA[<row r="2">]]></sheetData>"#, None),
            (r#"<sheetData><?note <row r="2">?></sheetData>"#, None),
            ("<sheetData><row/>", None),
            ("sheetData", None),
        ] {
            assert_eq!(rows_in(xml.as_bytes()).map(|range| &xml[range]), rows, "{xml}");
        }
    }
}
