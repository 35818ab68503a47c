//! Numbers as people write them: decimal points or commas, grouped digits, and marks for "no value".

use crate::error::{Error, Result};
use crate::finding::say;

const MISSING_MARKS: [&str; 29] = [
    "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "(null)", "<null>", "<na>", "none", "nodata", "no data",
    "missing", "ns", "n/s", "-", "--", "---", "\u{2013}", "\u{2014}", ".", "?", "*", "\\n", "#n/a", "#na", "#nv",
    "#null!",
];
/// Spaces of several widths, and the Swiss apostrophe.
const NEUTRAL_GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// A number, and what its spelling says about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spelling {
    /// Reads the same with either mark.
    Neutral(f64),
    /// Makes sense only with this decimal mark.
    Marked(f64, char),
    /// Such as `1,234`: this value if the character is the decimal mark, and a thousand times more if not.
    Either(f64, char),
}

impl Spelling {
    /// The value under a decimal mark. With none known, a point is a decimal point and a comma is in doubt.
    pub fn value(self, decimal_mark: Option<char>) -> Option<f64> {
        match (self, decimal_mark) {
            (Self::Neutral(value) | Self::Marked(value, _), _) | (Self::Either(value, '.'), None) => Some(value),
            (Self::Either(value, used), Some(mark)) => Some(if used == mark { value } else { (value * 1e3).round() }),
            (Self::Either(..), None) => None,
        }
    }
}

/// Whether a cell is empty, or one of the usual ways to write "no value".
pub(crate) fn is_missing_mark(text: &str) -> bool {
    let text = text.trim();
    text.is_empty() || MISSING_MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// A finite number. `decimal_mark` settles spellings such as `1,234`; the error is for the caller to place.
pub(crate) fn parse_number(text: &str, decimal_mark: Option<char>) -> Result<f64> {
    let spelling = spelling(text.trim()).ok_or_else(|| Error::input(format!("{} is not a number", quoted(text))))?;
    spelling.value(decimal_mark).ok_or_else(|| {
        Error::input(format!("the comma in {text:?} may be a decimal mark or may group thousands"))
            .advice(say!("give `decimal=comma` or `decimal=point`"))
    })
}

/// A cell for a message, cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

pub(super) fn spelling(text: &str) -> Option<Spelling> {
    let Ok(value) = fast_float2::parse::<f64, _>(text) else { return local_spelling(text) };
    value
        .is_finite()
        .then(|| if text.as_bytes().contains(&b'.') { marked(text, value, '.') } else { Spelling::Neutral(value) })
}

fn marked(text: &str, value: f64, mark: char) -> Spelling {
    let digits = text.trim_start_matches(['-', '+']).as_bytes();
    match digits {
        [b'1'..=b'9', lead @ .., used, b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']
            if lead.len() < 3 && char::from(*used) == mark =>
        {
            Spelling::Either(value, mark)
        }
        _ => Spelling::Marked(value, mark),
    }
}

fn local_spelling(text: &str) -> Option<Spelling> {
    if let Some(rest) = text.strip_prefix(['\u{2212}', '\u{2013}']) {
        return rest.starts_with(|next: char| next.is_ascii_digit()).then(|| spelling(&format!("-{rest}")))?;
    }
    if !text.starts_with(|first: char| first.is_ascii_digit() || matches!(first, '-' | '+' | ',' | '.')) {
        return None;
    }
    match (with_mark(text, '.'), with_mark(text, ',')) {
        (Some(point), Some(comma)) if point == comma => Some(Spelling::Neutral(point)),
        (Some(_), Some(comma)) if text.contains(',') => Some(Spelling::Either(comma, ',')),
        (Some(point), _) => Some(Spelling::Marked(point, '.')),
        (None, comma) => comma.map(|comma| Spelling::Marked(comma, ',')),
    }
}

/// The value if `mark` is the decimal mark and any other separators group the digits properly.
fn with_mark(text: &str, mark: char) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
    let grouper = whole.chars().find(|letter| !letter.is_ascii_digit());
    if grouper.is_some_and(|grouper| !is_grouped(whole, grouper)) {
        return None;
    }
    let mut plain = [0u8; 64];
    let sign = &text.as_bytes()[..text.len() - unsigned.len()];
    // Fortran writes its exponents with a D.
    let fraction = fraction.bytes().map(|byte| if byte == b'D' { b'e' } else { byte });
    let mut length = 0;
    for byte in sign.iter().copied().chain(whole.bytes().filter(u8::is_ascii_digit)).chain([b'.']).chain(fraction) {
        *plain.get_mut(length)? = byte;
        length += 1;
    }
    fast_float2::parse(&plain[..length]).ok().filter(|value: &f64| value.is_finite())
}

/// Groups of three, or the Indian twos before a last three.
fn is_grouped(whole: &str, grouper: char) -> bool {
    let mut groups = whole.split(grouper);
    let (first, last) = (groups.next().unwrap_or_default(), groups.next_back().unwrap_or_default());
    (matches!(grouper, '.' | ',') || NEUTRAL_GROUPERS.contains(&grouper))
        && whole.chars().all(|letter| letter.is_ascii_digit() || letter == grouper)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && groups.all(|group| group.len() == 3 || (grouper == ',' && group.len() == 2))
}

/// Which decimal marks some numbers can only have been written with.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Evidence {
    pub point: bool,
    pub comma: bool,
}

impl Evidence {
    pub fn note(&mut self, spelling: Spelling) {
        if let Spelling::Marked(_, mark) = spelling {
            self.point |= mark == '.';
            self.comma |= mark == ',';
        }
    }

    pub fn join(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }

    /// The mark shown, `fallback` if none is, and none if both are.
    pub fn mark_or(self, fallback: Option<char>) -> Option<char> {
        match (self.point, self.comma) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            (false, false) => fallback,
            (true, true) => None,
        }
    }
}

/// The decimal mark of a text column: its own cells know best, then the rest of its file.
pub(super) fn column_mark<'a>(cells: impl Iterator<Item = &'a str>, file_mark: Option<char>) -> Option<char> {
    let mut evidence = Evidence::default();
    cells.filter_map(|text| spelling(text.trim_start_matches(['<', '>', '=']).trim())).for_each(|it| evidence.note(it));
    evidence.mark_or(file_mark)
}

/// The decimal that a single stands for, so that -99.9 is still the code that the user knows.
#[cfg(feature = "parquet")]
pub(super) fn as_typed(single: f32) -> f64 {
    fast_float2::parse(zmij::Buffer::new().format(single)).unwrap_or(single.into())
}
