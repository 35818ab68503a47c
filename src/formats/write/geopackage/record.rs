//! One row in SQLite's record format (<https://sqlite.org/fileformat2.html#record_format>).

use crate::layer::Value;

/// A row of a table whose first column is its integer key.
#[derive(Default)]
pub(super) struct Record {
    /// The serial type of each value.
    types: Vec<u8>,
    body: Vec<u8>,
}

impl Record {
    /// Starts a row. The key is stored beside the record, and as a null within it.
    pub fn restart(&mut self) {
        self.types.clear();
        self.body.clear();
        self.types.push(0);
    }

    #[inline]
    pub fn push(&mut self, value: Value<'_>) {
        match value {
            Value::Null => self.types.push(0),
            Value::Boolean(flag) => self.push_integer(flag.into()),
            Value::Integer(number) => self.push_integer(number),
            Value::Real(number) => self.push_typed(7, &number.to_be_bytes()),
            Value::Text(text) => self.push_typed(13 + 2 * text.len() as u64, text.as_bytes()),
            Value::Binary(bytes) => self.push_blob(|out| out.extend_from_slice(bytes)),
        }
    }

    /// Adds the bytes that `append` appends.
    pub fn push_blob(&mut self, append: impl FnOnce(&mut Vec<u8>)) {
        let start = self.body.len();
        append(&mut self.body);
        push_varint(&mut self.types, 12 + 2 * (self.body.len() - start) as u64);
    }

    fn push_integer(&mut self, number: i64) {
        if number == 0 || number == 1 {
            self.types.push(8 + number as u8);
        } else if let Ok(short) = i16::try_from(number) {
            self.push_typed(2, &short.to_be_bytes());
        } else if let Ok(medium) = i32::try_from(number) {
            self.push_typed(4, &medium.to_be_bytes());
        } else {
            self.push_typed(6, &number.to_be_bytes());
        }
    }

    #[inline]
    fn push_typed(&mut self, serial_type: u64, bytes: &[u8]) {
        push_varint(&mut self.types, serial_type);
        self.body.extend_from_slice(bytes);
    }

    /// The header's length counts the bytes that state it.
    fn header_len(&self) -> usize {
        let guess = self.types.len() + varint_len(self.types.len() as u64);
        self.types.len() + varint_len(guess as u64)
    }

    pub fn len(&self) -> usize {
        self.header_len() + self.body.len()
    }

    pub fn append_to(&self, out: &mut Vec<u8>) {
        push_varint(out, self.header_len() as u64);
        out.extend_from_slice(&self.types);
        out.extend_from_slice(&self.body);
    }
}

fn varint_len(number: u64) -> usize {
    (number | 1).ilog2() as usize / 7 + 1
}

/// Seven bits to a byte, high bits first. Lengths and keys are far below 2^56, where the encoding changes.
#[inline]
pub(super) fn push_varint(out: &mut Vec<u8>, number: u64) {
    for group in (1..varint_len(number)).rev() {
        out.push((number >> (7 * group)) as u8 | 0x80);
    }
    out.push(number as u8 & 0x7f);
}
