//! The attributes in a dBASE file, read column by column with every digit kept.

use std::ops::Range;

use chrono::NaiveDate;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::formats::read::cells::Cells;
use crate::formats::read::encoding::{Charset, undecodable};
use crate::formats::read::number::is_missing_mark;
use crate::layer::{Column, Table, Texts, Value, Values};
use crate::wording::counted;

const BLOCK_BYTES: usize = 32;
/// Wider whole-number fields may hold more than 64 bits do.
const WIDEST_INTEGER: usize = 18;

pub(super) struct Dbf {
    bytes: Vec<u8>,
    fields: Vec<Field>,
    data: Range<usize>,
    record_bytes: usize,
}

struct Field {
    name: Vec<u8>,
    kind: u8,
    /// Its place within a record.
    span: Range<usize>,
    decimals: u8,
}

fn damaged(what: &str) -> Error {
    Error::input(format!("the .dbf file {what}")).advice("it is damaged or was not copied completely")
}

/// Up to the first zero byte, without the padding.
fn unpadded(mut cell: &[u8]) -> &[u8] {
    // Text fields are mostly padding.
    while let Some((start, b"        ")) = cell.split_last_chunk() {
        cell = start;
    }
    let cell = cell.trim_ascii();
    if cell.contains(&0) { cell.split(|&byte| byte == 0).next().unwrap_or(cell).trim_ascii() } else { cell }
}

impl Dbf {
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        let header: &[u8; BLOCK_BYTES] = bytes.first_chunk().ok_or_else(|| damaged("ends too soon"))?;
        let rows = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let [start, record_bytes] = [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let descriptors = bytes.get(BLOCK_BYTES..start).ok_or_else(|| damaged("has a header of an impossible size"))?;
        let mut end = 1;
        let field = |block: &[u8; BLOCK_BYTES]| {
            let span = end..end + usize::from(block[16]);
            end = span.end;
            Field {
                name: unpadded(&block[..11]).to_vec(),
                kind: block[11].to_ascii_uppercase(),
                span,
                decimals: block[17],
            }
        };
        let fields: Vec<Field> =
            descriptors.as_chunks().0.iter().take_while(|block| block[0] != b'\r').map(field).collect();
        if end > record_bytes || fields.iter().filter(|field| field.span.is_empty()).count() > record_bytes {
            return Err(damaged("has fields that do not fit in its rows"));
        }
        let data = start..start + rows * record_bytes;
        if data.end > bytes.len() {
            return Err(damaged("ends too soon"));
        }
        Ok(Self { bytes, fields, data, record_bytes })
    }

    pub fn rows(&self) -> usize {
        self.data.len() / self.record_bytes
    }

    pub fn has_fields(&self) -> bool {
        !self.fields.is_empty()
    }

    pub fn is_deleted(&self, row: usize) -> bool {
        self.bytes[self.data.clone()].get(row * self.record_bytes) == Some(&b'*')
    }

    /// The byte that names the code page.
    pub fn language_driver(&self) -> u8 {
        self.bytes[29]
    }

    /// Every field name and text cell that is not plain ASCII.
    pub fn foreign_texts(&self) -> impl Iterator<Item = &[u8]> {
        let may_have_any = !self.bytes[self.data.clone()].is_ascii();
        let text_fields = self.fields.iter().filter(move |field| may_have_any && field.kind == b'C');
        let names = self.fields.iter().map(|field| field.name.as_slice());
        names.chain(text_fields.flat_map(|field| self.cells(field).map(unpadded))).filter(|text| !text.is_ascii())
    }

    fn cells(&self, field: &Field) -> impl Iterator<Item = &[u8]> + Clone + use<'_> {
        let span = field.span.clone();
        let records = self.bytes[self.data.clone()].chunks_exact(self.record_bytes);
        records.filter(|record| record[0] != b'*').map(move |record| &record[span.clone()])
    }

    /// The rows that are not marked as deleted.
    pub fn table(&self, charset: Charset, file: &str, findings: &mut Findings) -> Table {
        let deleted = (0..self.rows()).filter(|&row| self.is_deleted(row)).count();
        if deleted > 0 {
            let text = format!("left out {} marked as deleted", counted(deleted, "row"));
            findings.add(Code::DeletedRows.case(text).file(file).counting(deleted));
        }
        if self.foreign_texts().any(|text| charset.decode(text).contains('\u{FFFD}')) {
            findings.add(undecodable(file, charset));
        }
        let (memos, fields): (Vec<&Field>, _) = self.fields.iter().partition(|field| b"MGP".contains(&field.kind));
        for memo in memos {
            let text = format!("left out the memo field {:?}", charset.decode(&memo.name));
            findings.add(Code::NoAttributes.case(text).file(file).column(&charset.decode(&memo.name)));
        }
        let column = |field: &&Field| Column::new(charset.decode(&field.name), self.values(field, charset));
        Table::new(fields.par_iter().map(column).collect())
    }

    fn values(&self, field: &Field, charset: Charset) -> Values {
        let (raw, cells) = (self.cells(field), self.cells(field).map(unpadded));
        let typed = match (field.kind, field.span.len()) {
            (b'N' | b'F', _) => Some(numbers(cells.clone(), field, charset)),
            (b'L', _) => Some(Values::Boolean(cells.clone().map(truth).collect())),
            (b'D', _) => cells.clone().map(date).collect::<Option<Texts>>().map(Values::Date),
            (b'I', 4) => {
                Some(Values::Integer(raw.map(|it| Some(i32::from_le_bytes(*it.first_chunk()?).into())).collect()))
            }
            (b'B', 8) => {
                Some(Values::Real(raw.filter_map(|it| Some(f64::from_le_bytes(*it.first_chunk()?))).collect()))
            }
            _ => None,
        };
        let text = |cell| Some(charset.decode(cell)).filter(|text| !text.is_empty());
        typed.unwrap_or_else(|| Values::Text(cells.map(text).collect()))
    }
}

/// A cell that is no number turns the column into text, so that using it gives an error which shows the cell.
fn numbers<'a>(cells: impl Iterator<Item = &'a [u8]>, field: &Field, charset: Charset) -> Values {
    let is_whole = field.decimals == 0 && field.span.len() <= WIDEST_INTEGER + 2;
    let mut column = Cells::declared(if is_whole { Values::Integer(Vec::new()) } else { Values::Real(Vec::new()) });
    for cell in cells {
        let whole = || str::from_utf8(cell).ok()?.parse().ok().map(Value::Integer);
        let real = |cell: &[u8]| fast_float2::parse(cell).ok().map(Value::Real);
        match is_whole.then(whole).flatten().or_else(|| real(cell)) {
            Some(number) => column.push(number),
            None if cell.iter().all(|&byte| byte == b'*') => column.push(Value::Null),
            None => match charset.decode(cell) {
                text if is_missing_mark(&text) || text.contains('#') => column.push(Value::Null),
                text => column.push(real(text.replace(',', ".").as_bytes()).unwrap_or(Value::Text(&text))),
            },
        }
    }
    column.finish()
}

fn truth(cell: &[u8]) -> Option<bool> {
    match cell.first()?.to_ascii_uppercase() {
        b'T' | b'Y' | b'1' => Some(true),
        b'F' | b'N' | b'0' => Some(false),
        _ => None,
    }
}

/// `None` if it is neither a date nor blank.
fn date(cell: &[u8]) -> Option<Option<String>> {
    if cell.iter().all(|byte| b"0 *".contains(byte)) {
        return Some(None);
    }
    let number: u32 = str::from_utf8(cell).ok().filter(|digits| digits.len() == 8)?.parse().ok()?;
    NaiveDate::from_ymd_opt((number / 10_000) as i32, number / 100 % 100, number % 100).map(|it| Some(it.to_string()))
}
