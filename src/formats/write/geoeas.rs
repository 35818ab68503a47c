//! Geo-EAS tables as GSLIB reads them: a title, the number of columns, their names, then rows of numbers.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::chunks::{push_integer, push_real, write_rows};
use super::sheet::Sheet;
use crate::finding::{Code, Findings, Places};
use crate::layer::{Value, Values};
use crate::wording::{one_line, some_of};

const MISSING: &str = "-999";

pub(super) fn write(path: &Path, title: &str, sheet: &Sheet<'_>, findings: &mut Findings) -> io::Result<()> {
    let named = sheet.names.iter().zip(sheet.columns.iter().map(AsRef::as_ref));
    let (kept, left_out): (Vec<_>, Vec<_>) = named.partition(|(_, values)| is_numeric(values));
    if kept.is_empty() {
        return Err(io::Error::other("Geo-EAS holds only numbers, and this table has none; use .csv"));
    }
    if !left_out.is_empty() {
        let names = some_of(left_out.iter().map(|(name, _)| format!("{name:?}")));
        let text = format!("Geo-EAS holds only numbers, so these columns are left out: {names}");
        findings
            .add(Code::ColumnsLeftOut.case(text).at(left_out.iter().map(|(name, _)| Places::in_column(None, name))));
    }
    let has_gaps = |values: &Values| (0..sheet.rows).any(|row| number(values.get(row)) == Value::Null);
    let gappy: Vec<_> = kept.iter().filter(|(_, values)| has_gaps(values)).map(|(name, _)| name).collect();
    if !gappy.is_empty() {
        let names = some_of(gappy.iter().map(|name| format!("{name:?}")));
        let text = format!("empty cells are written as {MISSING} in {names}; set GSLIB's trimming limits to match");
        findings.add(Code::ValuesChanged.case(text).at(gappy.iter().map(|name| Places::in_column(None, name))));
    }

    let line = |text: &str| one_line(text) + "\n";
    let mut header = line(&format!("{title} (thiessen; {MISSING} is missing)")) + &format!("{}\n", kept.len());
    header.extend(kept.iter().map(|(name, _)| line(name)));
    let mut file = File::create(path)?;
    file.write_all(header.as_bytes())?;
    write_rows(&mut file, sheet.rows, kept.len(), |row, out| {
        for (index, (_, values)) in kept.iter().enumerate() {
            match number(values.get(row)) {
                Value::Integer(number) => push_integer(out, number),
                Value::Real(number) => push_real(out, number),
                _ => out.extend_from_slice(MISSING.as_bytes()),
            }
            out.push(if index + 1 < kept.len() { b' ' } else { b'\n' });
        }
    })
}

/// Text counts if all of it is numbers, as numbered holes are.
fn is_numeric(values: &Values) -> bool {
    match values {
        Values::Integer(_) | Values::Real(_) | Values::Boolean(_) => true,
        Values::Text(cells) => cells.iter().flatten().all(|t| t.is_empty() || number(Value::Text(t)) != Value::Null),
        _ => false,
    }
}

/// The cell as an integer, a finite real, or null.
fn number(cell: Value<'_>) -> Value<'_> {
    match cell {
        Value::Integer(_) => cell,
        Value::Real(real) if real.is_finite() => cell,
        Value::Boolean(flag) => Value::Integer(flag.into()),
        Value::Text(text) => match text.trim().parse() {
            Ok(integer) => Value::Integer(integer),
            Err(_) => text.trim().parse().map_or(Value::Null, |real| number(Value::Real(real))),
        },
        _ => Value::Null,
    }
}
