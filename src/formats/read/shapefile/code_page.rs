//! Which encoding a dBASE file's text is in.

use super::dbf::Dbf;
use crate::error::Result;
use crate::finding::{Code, Findings, say};
use crate::formats::read::ReadOptions;
use crate::formats::read::encoding::{Charset, assumed_western};
use crate::formats::read::number::quoted;
use crate::formats::read::source::Source;

/// Code pages, and the language driver bytes that name them.
const LANGUAGE_DRIVERS: [(u16, &[u8]); 22] = [
    (437, &[0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B]),
    (737, &[0x6A, 0x86]),
    (850, &[0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37]),
    (852, &[0x1F, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6B, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1C, 0x6C]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7C]),
    (932, &[0x13, 0x7B]),
    (936, &[0x4D, 0x7A]),
    (949, &[0x4E, 0x79]),
    (950, &[0x4F, 0x78]),
    (1250, &[0xC8]),
    (1251, &[0xC9]),
    (1252, &[0x03, 0x57, 0x58, 0x59]),
    (1253, &[0xCB]),
    (1254, &[0xCA]),
    (1257, &[0xCC]),
    (10000, &[0x04]),
];

fn of_driver(driver: u8) -> Option<Charset> {
    Charset::from_code_page(LANGUAGE_DRIVERS.iter().find(|(_, drivers)| drivers.contains(&driver))?.0)
}

/// `encoding`, then the .cpg file, then the language driver byte.
pub(super) fn charset(dbf: &Dbf, source: &Source, options: &ReadOptions, findings: &mut Findings) -> Result<Charset> {
    let chosen = Charset::chosen(options)?;
    if dbf.foreign_texts().next().is_none() {
        return Ok(Charset::UTF_8);
    }
    // Writers cut text to the field's width, even in the middle of a character.
    let is_utf8 = dbf.foreign_texts().all(|text| str::from_utf8(text).err().is_none_or(|it| it.error_len().is_none()))
        && dbf.foreign_texts().any(|text| str::from_utf8(text).is_ok());
    let label = source.sidecar_text("cpg")?;
    let labelled = label.as_deref().and_then(|label| match label.strip_prefix("LDID/") {
        Some(driver) => of_driver(driver.parse().ok()?),
        None => Charset::from_label(label),
    });
    if let (Some(label), None, None) = (&label, labelled, chosen) {
        let (file, label) = (&source.name, quoted(label));
        let text = say!("its .cpg file names the unknown encoding {label}; if names look wrong, give `encoding`");
        findings.add(Code::Encoding.case(text).file(file));
    }
    // Many programs write the Western driver byte whatever their text is.
    let driver = of_driver(dbf.language_driver()).filter(|&driver| !(is_utf8 && driver == Charset::WESTERN));
    Ok(match chosen.or(labelled).or(driver) {
        _ if is_utf8 && labelled == Some(Charset::UTF_8) => Charset::UTF_8,
        Some(charset) => charset,
        None if is_utf8 => Charset::UTF_8,
        None => {
            findings.add(assumed_western(&source.name));
            Charset::WESTERN
        }
    })
}
