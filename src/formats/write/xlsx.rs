//! An Excel workbook of one sheet, packed as it is made so that a million rows need little memory.

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::Path;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::chunks::{push_integer, push_real, write_rows};
use super::sheet::Sheet;
use super::xml;
use crate::formats::cell_name::column_letters;
use crate::layer::{Value, Values};

const MAX_ROWS: usize = 1_048_575;
const MAX_COLUMNS: usize = 16_384;
const MAX_CHARACTERS: usize = 32_767;
/// Excel keeps 15 digits, so a longer integer is written as text.
const MAX_INTEGER: u64 = 999_999_999_999_999;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
const SCHEMAS: &str = "http://schemas.openxmlformats.org";

/// Positions in the `cellXfs` of [`STYLES`].
const HEADER_STYLE: &str = r#" s="1""#;
const DATE_STYLE: &str = r#" s="2""#;
const TIME_STYLE: &str = r#" s="3""#;
const STYLES: &str = r#"<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd"/>
<numFmt numFmtId="165" formatCode="yyyy\-mm\-dd\ hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#;

pub(super) fn write(path: &Path, name: &str, sheet: &Sheet<'_>) -> io::Result<()> {
    check_limits(sheet)?;
    // On a file that fails, the library prints a complaint of its own as it is dropped.
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_level(Some(1));
    for (part, content) in fixed_parts(name) {
        archive.start_file(part, options)?;
        write!(archive, "{DECLARATION}{content}")?;
    }
    archive.start_file("xl/worksheets/sheet1.xml", options)?;
    let letters: Vec<String> = (0..sheet.columns.len()).map(column_letters).collect();
    archive.write_all(&opening(sheet, &letters))?;
    write_rows(&mut archive, sheet.rows, letters.len(), |row, out| {
        let cells = sheet.columns.iter().map(|values| styled(values, row));
        push_row(out, row + 2, &letters, cells);
    })?;
    archive.write_all(b"</sheetData></worksheet>")?;
    fs::write(path, archive.finish()?.into_inner())
}

fn check_limits(sheet: &Sheet<'_>) -> io::Result<()> {
    let refuse = |what: String| Err(io::Error::other(format!("{what}; use .csv or .gpkg")));
    if sheet.rows > MAX_ROWS || sheet.columns.len() > MAX_COLUMNS {
        let size = format!("{} rows of {} columns", sheet.rows, sheet.columns.len());
        return refuse(format!("a sheet holds {MAX_ROWS} rows of {MAX_COLUMNS} columns, and this is {size}"));
    }
    let is_long = |cell: Value<'_>| match cell {
        Value::Text(text) => text.len() > MAX_CHARACTERS && text.encode_utf16().count() > MAX_CHARACTERS,
        Value::Binary(bytes) => 2 * bytes.len() > MAX_CHARACTERS,
        _ => false,
    };
    for (name, values) in sheet.names.iter().zip(&sheet.columns) {
        if let Some(row) = (0..sheet.rows).find(|&row| is_long(values.get(row))) {
            return refuse(format!("row {} of {name:?} exceeds the {MAX_CHARACTERS} characters of a cell", row + 1));
        }
    }
    Ok(())
}

fn fixed_parts(name: &str) -> [(&'static str, String); 5] {
    let (main, office) = (format!("{SCHEMAS}/spreadsheetml/2006/main"), format!("{SCHEMAS}/officeDocument/2006"));
    let link = |kind: &str, to: &str| {
        format!(r#"<Relationship Id="{kind}" Type="{office}/relationships/{kind}" Target="{to}"/>"#)
    };
    let links = |links: String| {
        format!(r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}</Relationships>"#)
    };
    let typed = |part: &str, kind: &str| {
        let family = "application/vnd.openxmlformats-officedocument.spreadsheetml";
        format!(r#"<Override PartName="/xl/{part}.xml" ContentType="{family}.{kind}+xml"/>"#)
    };
    let types = [
        format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types">"#),
        r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>"#.into(),
        r#"<Default Extension="xml" ContentType="application/xml"/>"#.into(),
        typed("workbook", "sheet.main"),
        typed("worksheets/sheet1", "worksheet"),
        typed("styles", "styles"),
        "</Types>".into(),
    ];
    let sheets = format!(r#"<sheets><sheet name="{}" sheetId="1" r:id="worksheet"/></sheets>"#, sheet_name(name));
    [
        ("[Content_Types].xml", types.concat()),
        ("_rels/.rels", links(link("officeDocument", "xl/workbook.xml"))),
        (
            "xl/_rels/workbook.xml.rels",
            links(link("worksheet", "worksheets/sheet1.xml") + &link("styles", "styles.xml")),
        ),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns="{main}" xmlns:r="{office}/relationships">{sheets}</workbook>"#),
        ),
        ("xl/styles.xml", format!(r#"<styleSheet xmlns="{main}">{STYLES}</styleSheet>"#)),
    ]
}

/// Excel takes 31 UTF-16 units, and not these marks.
fn sheet_name(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || c.len_utf16() > 1 || r"[]:*?/\'".contains(c), "_");
    xml::escape(&name.chars().take(31).collect::<String>())
}

/// The sheet up to the end of its header row, which stays in view.
fn opening(sheet: &Sheet<'_>, letters: &[String]) -> Vec<u8> {
    let mut text = format!(r#"{DECLARATION}<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main">"#);
    text += &format!(r#"<dimension ref="A1:{}{}"/>"#, letters.last().map_or("A", String::as_str), sheet.rows + 1);
    text += r#"<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" "#;
    text += r#"activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>"#;
    // A date shows as #### in a column that is too narrow.
    let has_times = sheet.columns.iter().any(|values| matches!(**values, Values::DateTime(_)));
    let width = if has_times { 20 } else { 14 };
    text += &format!(r#"<cols><col min="1" max="{}" width="{width}" customWidth="1"/></cols>"#, letters.len().max(1));
    let mut bytes = (text + "<sheetData>").into_bytes();
    push_row(&mut bytes, 1, letters, sheet.names.iter().map(|name| (Value::Text(name), HEADER_STYLE)));
    bytes
}

/// Dates become Excel's day counts. Those with a time zone or before its calendar is right stay text.
fn styled(values: &Values, row: usize) -> (Value<'_>, &'static str) {
    let cell = values.get(row);
    let dated = match (values, cell) {
        (Values::Date(_), Value::Text(text)) => {
            text.parse::<NaiveDate>().ok().and_then(|day| day_count(day.and_time(NaiveTime::MIN))).zip(Some(DATE_STYLE))
        }
        (Values::DateTime(_), Value::Text(text)) => text.parse().ok().and_then(day_count).zip(Some(TIME_STYLE)),
        _ => None,
    };
    dated.map_or((cell, ""), |(days, style)| (Value::Real(days), style))
}

fn day_count(time: NaiveDateTime) -> Option<f64> {
    const DAYS_TO_1970: f64 = 25_569.0;
    const FIRST_OF_MARCH_1900: f64 = 61.0;
    Some(DAYS_TO_1970 + time.and_utc().timestamp_millis() as f64 / 86_400_000.0).filter(|&d| d >= FIRST_OF_MARCH_1900)
}

fn push_row<'a>(out: &mut Vec<u8>, line: usize, letters: &[String], cells: impl Iterator<Item = (Value<'a>, &'a str)>) {
    let mut digits = itoa::Buffer::new();
    let line = digits.format(line);
    let push = |out: &mut Vec<u8>, pieces: &[&str]| pieces.iter().for_each(|p| out.extend_from_slice(p.as_bytes()));
    push(out, &["<row r=\"", line, "\">"]);
    for (letters, (cell, style)) in letters.iter().zip(cells).filter(|(_, (cell, _))| *cell != Value::Null) {
        push(out, &["<c r=\"", letters, line, "\"", style]);
        match cell {
            Value::Integer(number) if number.unsigned_abs() <= MAX_INTEGER => {
                push(out, &["><v>"]);
                push_integer(out, number);
                push(out, &["</v></c>"]);
            }
            Value::Real(number) if number.is_finite() => {
                push(out, &["><v>"]);
                push_real(out, number);
                push(out, &["</v></c>"]);
            }
            Value::Boolean(flag) => push(out, &[" t=\"b\"><v>", if flag { "1" } else { "0" }, "</v></c>"]),
            _ => {
                let text = cell_text(&cell.to_string());
                let space = if text.trim().len() < text.len() { r#" xml:space="preserve""# } else { "" };
                push(out, &[" t=\"inlineStr\"><is><t", space, ">", &xml::escape(&text), "</t></is></c>"]);
            }
        }
    }
    push(out, &["</row>"]);
}

/// Excel spells characters that XML forbids as `_x0001_`, so text that looks like that needs escaping too.
fn cell_text(text: &str) -> String {
    let mut spelled = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let looks_spelled = match &text.as_bytes()[at..] {
            [b'_', b'x', rest @ ..] => rest.get(4) == Some(&b'_') && rest[..4].iter().all(u8::is_ascii_hexdigit),
            _ => false,
        };
        if looks_spelled || xml::is_forbidden(character) {
            spelled += &format!("_x{:04X}_", u32::from(character));
        } else {
            spelled.push(character);
        }
    }
    spelled
}
