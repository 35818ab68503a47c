//! Comma- and tab-separated text in UTF-8.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::chunks::{push_integer, push_real, write_rows};
use super::sheet::Sheet;
use crate::layer::Value;

pub(super) fn write(path: &Path, sheet: &Sheet<'_>, separator: u8) -> io::Result<()> {
    let mut file = File::create(path)?;
    let mut header = Vec::new();
    push_line(&mut header, sheet.names.iter().map(|name| Value::Text(name)), separator);
    file.write_all(&header)?;
    write_rows(&mut file, sheet.rows, sheet.columns.len(), |row, out| {
        push_line(out, sheet.columns.iter().map(|column| column.get(row)), separator);
    })
}

fn push_line<'a>(out: &mut Vec<u8>, cells: impl Iterator<Item = Value<'a>>, separator: u8) {
    let start = out.len();
    for (index, cell) in cells.enumerate() {
        if index > 0 {
            out.push(separator);
        }
        match cell {
            Value::Null => {}
            Value::Integer(number) => push_integer(out, number),
            Value::Real(number) => push_real(out, number),
            Value::Boolean(flag) => out.extend_from_slice(if flag { b"true" } else { b"false" }),
            Value::Text(text) => push_text(out, text),
            Value::Binary(_) => push_text(out, &cell.to_string()),
        }
    }
    // Readers skip a blank line, which would lose the row.
    if out.len() == start {
        out.extend_from_slice(b"\"\"");
    }
    out.push(b'\n');
}

fn push_text(out: &mut Vec<u8>, text: &str) {
    // A spreadsheet may split on any of the usual separators, whichever one the file uses.
    let quoted = text.bytes().any(|byte| matches!(byte, b',' | b';' | b'\t' | b'"' | b'\n' | b'\r'));
    out.extend(quoted.then_some(b'"'));
    out.extend(is_formula(text).then_some(b'\''));
    if quoted {
        out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}

/// Whether a spreadsheet would run the text. A signed number or a lone dash is harmless.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start();
    text.len() > 1 && text.starts_with(['=', '+', '-', '@']) && !text.parse().is_ok_and(f64::is_finite)
}
