//! Splits text into records and cells without copying it.
//!
//! The `csv` crate cannot serve: it takes an unclosed quote for one cell that runs to the end of the file, and knows
//! neither spaces before a quote nor columns aligned with spaces.

use std::borrow::Cow;

/// The separator that stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

/// A quote opened on this line is never closed.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnclosedQuote(pub u32);

pub(super) struct Records<'a> {
    text: &'a str,
    separator: u8,
    /// The offset of the next record.
    pub at: usize,
    /// The line of the next record.
    pub line: u32,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: u8, line: u32) -> Self {
        Self { text, separator, at: 0, line }
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.text.len()
    }

    /// Replaces `cells` by those of the next record, trimmed.
    pub fn read(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result<(), UnclosedQuote> {
        cells.clear();
        loop {
            self.skip_blanks();
            if self.separator == BLANKS && self.is_line_end(self.at) {
                break;
            }
            cells.push(if self.byte(self.at) == Some(b'"') { self.quoted()? } else { self.plain() });
            if self.is_line_end(self.at) {
                break;
            }
            self.at += usize::from(self.separator != BLANKS);
        }
        self.end_line();
        Ok(())
    }

    /// The rest of the current line, whatever it holds.
    pub fn take_line(&mut self) -> &'a str {
        let start = self.at;
        let rest = &self.text.as_bytes()[start..];
        self.at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        let line = &self.text[start..self.at];
        self.end_line();
        line
    }

    fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }

    fn is_line_end(&self, at: usize) -> bool {
        matches!(self.byte(at), None | Some(b'\n' | b'\r'))
    }

    fn end_line(&mut self) {
        // Python on Windows doubles the carriage return.
        let rest = &self.text.as_bytes()[self.at..];
        self.at += match rest {
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => rest.len().min(1),
        };
        self.line = self.line.saturating_add(1);
    }

    fn is_blank(&self, at: usize) -> bool {
        self.byte(at).is_some_and(|byte| byte == b' ' || (byte == b'\t' && self.separator != b'\t'))
    }

    fn skip_blanks(&mut self) {
        while self.is_blank(self.at) {
            self.at += 1;
        }
    }

    fn plain(&mut self) -> Cow<'a, str> {
        let (start, separator) = (self.at, self.separator);
        let other = if separator == BLANKS { b'\t' } else { separator };
        let rest = &self.text.as_bytes()[start..];
        let ends = |&byte: &u8| byte == separator || byte == other || byte == b'\n' || byte == b'\r';
        self.at += rest.iter().position(ends).unwrap_or(rest.len());
        let cell = trimmed(&self.text[start..self.at]);
        // ="007" is how exports keep Excel from dropping zeros.
        let literal = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        Cow::Borrowed(literal.filter(|inside| !inside.contains('"')).unwrap_or(cell))
    }

    fn quoted(&mut self) -> Result<Cow<'a, str>, UnclosedQuote> {
        let (opening, bytes) = (self.at, self.text.as_bytes());
        let (mut closing, mut has_escapes) = (opening + 1, false);
        loop {
            closing += memchr::memchr(b'"', &bytes[closing..]).ok_or(UnclosedQuote(self.line))?;
            if self.byte(closing + 1) != Some(b'"') {
                break;
            }
            (closing, has_escapes) = (closing + 2, true);
        }
        let inside = &self.text[opening + 1..closing];
        let breaks = line_breaks(inside);
        self.at = closing + 1;
        self.skip_blanks();
        let is_separated =
            self.byte(self.at) == Some(self.separator) || (self.separator == BLANKS && self.at > closing + 1);
        if !is_separated && !self.is_line_end(self.at) {
            // In `"Big" Creek` the quotes are part of the text. Across lines, they are two stray ones.
            self.at = opening;
            return if breaks == 0 { Ok(self.plain()) } else { Err(UnclosedQuote(self.line)) };
        }
        self.line = self.line.saturating_add(breaks);
        let inside = trimmed(inside);
        Ok(if has_escapes { Cow::Owned(inside.replace("\"\"", "\"")) } else { Cow::Borrowed(inside) })
    }
}

fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [] => cell,
        _ => cell.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{feff}')),
    }
}

fn line_breaks(text: &str) -> u32 {
    let bytes = text.as_bytes();
    let is_break = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(is_break).count() as u32
}
