//! Cuts a stream of JSON into whole values without parsing them, so that features can be parsed in parallel.

use std::io::{BufRead, BufReader, Read};

use crate::error::{Error, Result};
use crate::formats::read::limits;

pub(super) struct Scanner {
    reader: BufReader<Box<dyn Read + Send>>,
    /// Bytes consumed so far.
    pub offset: u64,
}

/// How far into a value the scan has got.
#[derive(Default)]
struct Progress {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
}

impl Scanner {
    pub fn new(reader: Box<dyn Read + Send>) -> Self {
        Self { reader: BufReader::with_capacity(1 << 16, reader), offset: 0 }
    }

    fn consume(&mut self, bytes: usize) {
        self.reader.consume(bytes);
        self.offset += bytes as u64;
    }

    /// The next byte that is not white space or the record separator of a GeoJSON sequence.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.reader.fill_buf().map_err(|cause| Error::input(cause.to_string()))?.first() {
                Some(b' ' | b'\t' | b'\r' | b'\n' | 0x1a | 0x1e) => self.consume(1),
                next => return Ok(next.copied()),
            }
        }
    }

    /// Steps over this byte if it comes next.
    pub fn eat(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.consume(usize::from(is_next));
        Ok(is_next)
    }

    pub fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(byte)? { Ok(()) } else { Err(self.unexpected(&format!("{:?}", char::from(byte)))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        match self.peek() {
            Ok(Some(_)) => Error::input(format!("it is not valid JSON: expected {wanted} at byte {}", self.offset + 1)),
            Ok(None) => cut_short(),
            Err(error) => error,
        }
    }

    /// Appends the text of the next value.
    pub fn copy_value(&mut self, to: &mut Vec<u8>) -> Result<()> {
        if matches!(self.peek()?, None | Some(b',' | b':' | b']' | b'}')) {
            return Err(self.unexpected("a value"));
        }
        let (start, mut progress) = (to.len(), Progress::default());
        loop {
            let bytes = self.reader.fill_buf().map_err(|cause| Error::input(cause.to_string()))?;
            let end = if bytes.is_empty() { Err(cut_short()) } else { progress.find_end(bytes) }?;
            let taken = end.unwrap_or(bytes.len());
            to.extend_from_slice(&bytes[..taken]);
            self.consume(taken);
            if to.len() - start > limits::FEATURE_BYTES {
                return Err(limits::exceeded(
                    "the size of one feature",
                    format_args!("{} GiB", limits::FEATURE_BYTES >> 30),
                ));
            }
            if end.is_some() {
                return Ok(());
            }
        }
    }
}

fn cut_short() -> Error {
    Error::input("its JSON ends too soon").advice("the file is damaged or was not copied completely")
}

impl Progress {
    /// The length of the rest of the value, if it ends within these bytes.
    fn find_end(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        let mut at = 0;
        while at < bytes.len() {
            if self.is_escaped {
                (self.is_escaped, at) = (false, at + 1);
            } else if self.in_string {
                let Some(skipped) = bytes[at..].iter().position(|&byte| byte == b'"' || byte == b'\\') else { break };
                at += skipped + 1;
                self.is_escaped = bytes[at - 1] == b'\\';
                self.in_string = self.is_escaped;
                if !self.in_string && self.depth == 0 {
                    return Ok(Some(at));
                }
            } else {
                // Setting one bit folds square brackets onto curly ones.
                let is_bare = self.depth == 0;
                let matters =
                    |&byte: &u8| byte == b'"' || matches!(byte | 0x20, b'{' | b'}') || (is_bare && byte == b',');
                let Some(skipped) = bytes[at..].iter().position(matters) else { break };
                at += skipped + 1;
                match (bytes[at - 1], self.depth) {
                    (b'"', _) => self.in_string = true,
                    (b'{' | b'[', limits::NESTING) => return Err(limits::exceeded("its nesting", limits::NESTING)),
                    (b'{' | b'[', _) => self.depth += 1,
                    (_, 0) => return Ok(Some(at - 1)),
                    (_, 1) => return Ok(Some(at)),
                    _ => self.depth -= 1,
                }
            }
        }
        Ok(None)
    }
}
