//! The attributes of a shapefile, as a dBASE III table in UTF-8.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use chrono::{DateTime, Datelike};

use super::{beyond_format, check_size};
use crate::finding::{Code, Findings};
use crate::formats::write::chunks::write_rows;
use crate::formats::write::{OutputLayer, names};
use crate::layer::{Column, Value, Values};
use crate::wording::counted;

const MAX_FIELDS: usize = 255;
const MAX_NAME_BYTES: usize = 10;
const MAX_TEXT_BYTES: usize = 254;
/// GDAL takes a wider field for a real, which would round it.
const MAX_INTEGER_WIDTH: usize = 18;
/// The longest that a double's shortest exact form gets, as in -1.2345678901234567e-308.
const REAL_WIDTH: usize = 24;

struct Field<'a> {
    values: &'a Values,
    code: u8,
    width: usize,
    decimals: u8,
}

/// Returns the columns' names in the file.
pub(super) fn write(path: &Path, layer: &OutputLayer<'_>, findings: &mut Findings) -> io::Result<Vec<String>> {
    let rows = layer.shapes.len();
    // A table must have a field.
    let row_numbers = layer.table.columns.is_empty().then(|| [Column::counts("id", 1..=rows)]);
    let columns = row_numbers.as_ref().map_or(layer.table.columns.as_slice(), |columns| columns);
    if columns.len() > MAX_FIELDS {
        return Err(beyond_format(format!("a shapefile holds {MAX_FIELDS} columns, not {}", columns.len())));
    }
    let names = names::fit(columns, &[], MAX_NAME_BYTES, findings);
    layer.warn_of_infinities(findings);
    let fields: Vec<Field<'_>> = columns.iter().map(|column| Field::new(column, findings)).collect();
    let record_bytes = 1 + fields.iter().map(|field| field.width).sum::<usize>();
    let header = header(&fields, &names, rows, record_bytes);
    check_size(header.len() + rows * record_bytes + 1)?;

    let mut file = File::create(path)?;
    file.write_all(&header)?;
    write_rows(&mut file, rows, fields.len(), |row, out| {
        let mut start = out.len() + 1;
        out.resize(out.len() + record_bytes, b' ');
        for field in &fields {
            field.fill(&mut out[start..start + field.width], row);
            start += field.width;
        }
    })?;
    file.write_all(b"\x1a")?;
    Ok(names)
}

fn header(fields: &[Field<'_>], names: &[String], rows: usize, record_bytes: usize) -> Vec<u8> {
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    let today = DateTime::from_timestamp(seconds as i64, 0).unwrap_or_default();
    let mut header = vec![3, (today.year() - 1900) as u8, today.month() as u8, today.day() as u8];
    header.extend((rows as u32).to_le_bytes());
    header.extend((32 * fields.len() as u16 + 33).to_le_bytes());
    header.extend((record_bytes as u16).to_le_bytes());
    header.resize(32, 0);
    for (field, name) in fields.iter().zip(names) {
        let mut descriptor = [0; 32];
        descriptor[..name.len()].copy_from_slice(name.as_bytes());
        (descriptor[11], descriptor[16], descriptor[17]) = (field.code, field.width as u8, field.decimals);
        header.extend(descriptor);
    }
    header.push(b'\r');
    header
}

impl<'a> Field<'a> {
    fn new(Column { name, values }: &'a Column, findings: &mut Findings) -> Self {
        let field = |code, width| Self { values, code, width, decimals: 0 };
        let mut text = |lengths: &mut dyn Iterator<Item = usize>| {
            let (longest, cut) =
                lengths.fold((1, 0), |(most, cut), n| (n.max(most), cut + usize::from(n > MAX_TEXT_BYTES)));
            if cut > 0 {
                let cut = counted(cut, "value");
                let text = format!("{name:?} has {cut} cut to a shapefile's {MAX_TEXT_BYTES} bytes; .gpkg keeps all");
                findings.add(Code::ValuesChanged.case(text).column(name));
            }
            field(b'C', longest.min(MAX_TEXT_BYTES))
        };
        match values {
            Values::Integer(cells) => {
                let extremes = [cells.iter().flatten().min(), cells.iter().flatten().max()];
                let width = extremes.iter().flatten().map(|number| number.to_string().len()).fold(9, usize::max);
                if width > MAX_INTEGER_WIDTH {
                    let text = format!("{name:?} is written as text: its integers are too long for a shapefile");
                    findings.add(Code::ValuesChanged.case(text).column(name));
                }
                field(if width > MAX_INTEGER_WIDTH { b'C' } else { b'N' }, width)
            }
            // Readers parse the digits that are there, whatever number of decimals is declared.
            Values::Real(_) => Self { decimals: 15, ..field(b'N', REAL_WIDTH) },
            Values::Boolean(_) => field(b'L', 1),
            Values::Date(cells) if cells.iter().flatten().all(is_plain_date) => field(b'D', 8),
            Values::Text(cells) | Values::Date(cells) | Values::DateTime(cells) | Values::Json(cells) => {
                text(&mut cells.iter().flatten().map(str::len))
            }
            Values::Binary(cells) => text(&mut cells.iter().flatten().map(|bytes| 2 * bytes.len())),
        }
    }

    /// `slot` comes filled with spaces, which is an empty cell.
    fn fill(&self, slot: &mut [u8], row: usize) {
        let mut put = |text: &str| {
            let text = names::cut(text, self.width);
            let start = if self.code == b'N' { self.width - text.len() } else { 0 };
            slot[start..start + text.len()].copy_from_slice(text.as_bytes());
        };
        match self.values.get(row) {
            Value::Null if self.code == b'L' => put("?"),
            Value::Null if self.code == b'D' => put("00000000"),
            Value::Integer(number) => put(itoa::Buffer::new().format(number)),
            Value::Real(number) if number.is_finite() => put(zmij::Buffer::new().format_finite(number)),
            Value::Null | Value::Real(_) => {}
            Value::Boolean(flag) => put(if flag { "T" } else { "F" }),
            Value::Text(date) if self.code == b'D' => put(&date.replace('-', "")),
            Value::Text(text) => put(text),
            bytes @ Value::Binary(_) => put(&bytes.to_string()),
        }
    }
}

fn is_plain_date(text: &str) -> bool {
    let fits = |(at, byte): (usize, u8)| if at == 4 || at == 7 { byte == b'-' } else { byte.is_ascii_digit() };
    text.len() == 10 && text.bytes().enumerate().all(fits)
}
