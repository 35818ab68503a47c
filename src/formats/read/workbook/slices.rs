//! Cuts a large .xlsx workbook into smaller ones, which the workbook library can then parse in parallel.

use std::io::{Cursor, Write};
use std::ops::{Range, RangeInclusive};

use memchr::memmem::find;
use rayon::prelude::*;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// Unpacked sizes worth cutting. Slices are held in memory, so a still larger workbook is streamed.
const WORTHWHILE_BYTES: RangeInclusive<u64> = 4 << 20..=512 << 20;
/// Every slice parses the shared strings again, so more would gain little.
const MOST_SLICES: usize = 4;

const ROWS_START: &[u8] = b"<sheetData>";
const ROWS_END: &[u8] = b"</sheetData>";
/// A row that gives its own number, and so means the same without those above it.
const NUMBERED_ROW: &[u8] = b"<row r=\"";

pub(super) fn count_for(unpacked_bytes: u64) -> usize {
    if WORTHWHILE_BYTES.contains(&unpacked_bytes) { rayon::current_num_threads().min(MOST_SLICES) } else { 1 }
}

/// Workbooks that each hold one run of every sheet's rows, in order. None if a sheet cannot be cut safely.
pub(super) fn cut(members: &[(String, Vec<u8>)], count: usize) -> Option<Vec<Vec<u8>>> {
    let rows: Vec<Range<usize>> = members.par_iter().map(|(_, xml)| rows_in(xml)).collect::<Option<_>>()?;
    // Growing a slice would copy it, so each has room to spare.
    let share = |((_, xml), rows): (&(String, Vec<u8>), &Range<usize>)| xml.len() - rows.len() + rows.len() / count;
    let capacity = members.iter().zip(&rows).map(share).sum::<usize>() + (1 << 20);
    let slice = |index: usize| {
        let mut archive = ZipWriter::new(Cursor::new(Vec::with_capacity(capacity)));
        for ((name, xml), rows) in members.iter().zip(&rows) {
            archive
                .start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
                .ok()?;
            for piece in [&xml[..rows.start], run(&xml[rows.clone()], index, count), &xml[rows.end..]] {
                archive.write_all(piece).ok()?;
            }
        }
        archive.finish().ok().map(Cursor::into_inner)
    };
    (0..count).into_par_iter().map(slice).collect()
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
