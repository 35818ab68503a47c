//! Bytes into text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::ReadOptions;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, say, setting};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Charset {
    Web(&'static Encoding),
    /// A DOS code page, by number.
    Dos(u16),
}

impl Charset {
    pub const UTF_8: Self = Self::Web(UTF_8);
    pub const WESTERN: Self = Self::Web(WINDOWS_1252);

    /// Takes the labels of the web, of Windows and of .cpg files: `latin1`, `cp850`, `ANSI 1251`, `88592`.
    pub fn from_label(label: &str) -> Option<Self> {
        let label = label.trim().to_lowercase();
        let web = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web);
        let bare: String = label.chars().filter(char::is_ascii_alphanumeric).collect();
        let number = ["windows", "ansi", "oem", "cp", "ibm", "dos", "iso"]
            .iter()
            .fold(bare.as_str(), |rest, prefix| rest.strip_prefix(prefix).unwrap_or(rest));
        web(&label).or_else(|| web(&bare)).or_else(|| match (bare.as_str(), number.strip_prefix("8859")) {
            ("utf8sig" | "utf8bom", _) => Some(Self::UTF_8),
            ("ansi", _) => Some(Self::WESTERN),
            ("macroman", _) => web("macintosh"),
            ("utf16" | "utf16le", _) => Some(Self::Web(UTF_16LE)),
            (_, Some(part)) => web(&format!("iso-8859-{part}")),
            _ => Self::from_code_page(number.parse().ok()?),
        })
    }

    pub fn from_code_page(page: u16) -> Option<Self> {
        let label = match page {
            65001 => "utf-8".into(),
            932 => "shift_jis".into(),
            936 => "gbk".into(),
            949 => "euc-kr".into(),
            950 => "big5".into(),
            10000 => "macintosh".into(),
            10007 => "x-mac-cyrillic".into(),
            20866 => "koi8-r".into(),
            874 | 1250..=1258 => format!("windows-{page}"),
            28591..=28606 => format!("iso-8859-{}", page - 28590),
            _ => return DECODING_TABLE_CP_MAP.contains_key(&page).then_some(Self::Dos(page)),
        };
        Encoding::for_label(label.as_bytes()).map(Self::Web)
    }

    /// The encoding given with `encoding`, if any.
    pub fn chosen(options: &ReadOptions) -> Result<Option<Self>> {
        let known = |label: &String| {
            Self::from_label(label).ok_or_else(|| {
                Error::usage(format!("{label:?} is not a known encoding"))
                    .at(setting("encoding"))
                    .advice("use a name such as utf-8, windows-1252, cp850 or gbk")
            })
        };
        options.encoding.as_ref().map(known).transpose()
    }

    /// Bytes that mean nothing in this encoding become U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(page) => Cow::Owned(DECODING_TABLE_CP_MAP[&page].decode_string_lossy(bytes)),
        }
    }

    /// Whether a letter of several bytes may end in an ASCII one, such as a backslash.
    pub fn hides_ascii(self) -> bool {
        matches!(self, Self::Web(encoding) if encoding != UTF_8 && !encoding.is_single_byte())
    }

    pub fn name(self) -> String {
        match self {
            Self::Web(encoding) => encoding.name().into(),
            Self::Dos(page) => format!("code page {page}"),
        }
    }
}

pub(super) fn assumed_western(file: &str) -> Case {
    let text = say!("its text is not UTF-8 and was read as Windows-1252; if names look wrong, give `encoding`");
    Code::Encoding.case(text).file(file)
}

pub(super) fn undecodable(file: &str, charset: Charset) -> Case {
    let text = say!("some text is not valid {} and is shown as \u{FFFD}; give `encoding`", charset.name());
    Code::Encoding.case(text).file(file)
}

/// UTF-16 by its byte-order mark, or by the zero bytes of its Latin letters and digits.
pub(super) fn utf16(bytes: &[u8]) -> Option<Charset> {
    let start = &bytes[..bytes.len().min(512)];
    let mostly_zero = |from| 4 * start.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count() > start.len();
    match (start, mostly_zero(0), mostly_zero(1)) {
        ([0xFF, 0xFE, ..], ..) | (_, false, true) => Some(Charset::Web(UTF_16LE)),
        ([0xFE, 0xFF, ..], ..) | (_, true, false) => Some(Charset::Web(UTF_16BE)),
        _ => None,
    }
}

/// A whole text file. What the bytes show beats `encoding`, which applies to every input of a run.
pub(super) fn decode_file(
    bytes: Vec<u8>,
    file: &str,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<String> {
    let chosen = Charset::chosen(options)?;
    let mut decode = |charset: Charset, bytes: &[u8]| {
        let text = charset.decode(bytes).into_owned();
        if text.contains('\u{FFFD}') {
            findings.add(undecodable(file, charset));
        }
        text
    };
    let mut text = match utf16(&bytes) {
        Some(charset) => decode(charset, &bytes),
        None => match (String::from_utf8(bytes), chosen) {
            (Ok(text), _) => text,
            (Err(other), _) if other.as_bytes().starts_with("\u{FEFF}".as_bytes()) => {
                decode(Charset::UTF_8, other.as_bytes())
            }
            (Err(other), Some(charset)) => decode(charset, other.as_bytes()),
            (Err(other), None) => {
                findings.add(assumed_western(file));
                Charset::WESTERN.decode(other.as_bytes()).into_owned()
            }
        },
    };
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    Ok(text)
}

/// A short text, such as a .prj file, in which only the ASCII matters.
pub(super) fn decode_note(bytes: Vec<u8>) -> String {
    let text = utf16(&bytes).unwrap_or(Charset::UTF_8).decode(&bytes);
    text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{FEFF}' | '\0' | '\u{1a}')).into()
}

/// Part of a file whose format calls for UTF-8, which not every writer heeds.
pub(super) fn decode_piece<'a>(
    bytes: &'a [u8],
    chosen: Option<Charset>,
    file: &str,
    findings: &mut Findings,
) -> Cow<'a, str> {
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let text = chosen.unwrap_or(Charset::WESTERN).decode(bytes);
        match chosen {
            None => findings.add(assumed_western(file)),
            Some(charset) if text.contains('\u{FFFD}') => findings.add(undecodable(file, charset)),
            Some(_) => {}
        }
        text
    })
}
