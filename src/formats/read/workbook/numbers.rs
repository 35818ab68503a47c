//! Takes the plain numbers out of a sheet's XML. They are most of a large table, and need no XML parser.

use memchr::memchr;
use memchr::memmem::Finder;

const SHEET_ROWS: u32 = 1 << 20;
const SHEET_COLUMNS: u32 = 1 << 14;

#[derive(Debug, PartialEq)]
pub(super) struct Number {
    /// Row and column, from zero.
    pub place: (u32, u32),
    pub value: f64,
}

/// The numbers in a run of rows, and the XML of its other cells, both in order of place.
///
/// `is_plain` says for each cell style whether it leaves a number a number, not a date. None unless the rows are
/// written as spreadsheet programs write them: in order, with no space between tags and every cell giving its place.
pub(super) fn lift(mut rows: &[u8], is_plain: &[bool]) -> Option<(Vec<Number>, Vec<u8>)> {
    let cell_end = Finder::new(b"</c>");
    let (mut numbers, mut others) = (Vec::new(), b"<row>".to_vec());
    let mut last_place = None;
    while !rows.is_empty() {
        let start = rows;
        if skip(&mut rows, b"<c r=\"") {
            let place = place(&mut rows).filter(|&place| last_place < Some(place))?;
            last_place = Some(place);
            if let Some((value, after)) = plain_number(rows, is_plain) {
                numbers.push(Number { place, value });
                rows = after;
                continue;
            }
            let tag = take_past(&mut rows, b'>')?;
            if !tag.ends_with(b"/") {
                rows = &rows[cell_end.find(rows)? + cell_end.needle().len()..];
            }
            others.extend_from_slice(&start[..start.len() - rows.len()]);
        } else if skip(&mut rows, b"<row r=\"") {
            row(&mut rows)?;
            take_past(&mut rows, b'>')?;
        } else if !skip(&mut rows, b"</row>") {
            return None;
        }
    }
    others.extend_from_slice(b"</row>");
    Some((numbers, others))
}

/// The rest of a cell such as `<c r="B2" s="1" t="n"><v>7.5</v></c>`: its value, and the XML that follows it.
fn plain_number<'a>(mut xml: &'a [u8], is_plain: &[bool]) -> Option<(f64, &'a [u8])> {
    if skip(&mut xml, b" s=\"") && is_plain.get(whole_number(&mut xml)? as usize) != Some(&true) {
        return None;
    }
    skip(&mut xml, b" t=\"n\"");
    let text = xml.strip_prefix(b"><v>")?;
    let (value, length) = fast_float2::parse_partial(text).ok()?;
    Some((value, text[length..].strip_prefix(b"</v></c>")?))
}

/// Reads `B2"`.
fn place(xml: &mut &[u8]) -> Option<(u32, u32)> {
    let (letters, rest) = xml.split_at(xml.iter().take(3).take_while(|byte| byte.is_ascii_uppercase()).count());
    *xml = rest;
    let column = letters.iter().fold(0, |column, letter| column * 26 + u32::from(letter - b'A') + 1);
    Some((row(xml)?, column.checked_sub(1).filter(|&column| column < SHEET_COLUMNS)?))
}

fn row(xml: &mut &[u8]) -> Option<u32> {
    whole_number(xml)?.checked_sub(1).filter(|&row| row < SHEET_ROWS)
}

/// Reads up to seven digits and the quote that closes them.
fn whole_number(xml: &mut &[u8]) -> Option<u32> {
    let (digits, rest) = xml.split_at(xml.iter().take(7).take_while(|byte| byte.is_ascii_digit()).count());
    *xml = rest.strip_prefix(b"\"").filter(|_| !digits.is_empty())?;
    Some(digits.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
}

fn skip<const N: usize>(xml: &mut &[u8], prefix: &[u8; N]) -> bool {
    xml.strip_prefix(prefix).map(|rest| *xml = rest).is_some()
}

/// What comes before the next `byte`.
fn take_past<'a>(xml: &mut &'a [u8], byte: u8) -> Option<&'a [u8]> {
    let (before, rest) = xml.split_at(memchr(byte, xml)?);
    *xml = &rest[1..];
    Some(before)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_numbers_are_lifted() {
        let plain = r#"<c r="A2"><v>1.5</v></c><c r="AB2" s="0" t="n"><v>-2E-3</v></c>"#;
        let others = concat!(
            r#"<c r="A3" s="1"><v>45292</v></c><c r="B3" s="2"><v>1</v></c><c r="C3" t="s"><v>0</v></c>"#,
            r#"<c r="D3"><f>A2</f><v>1.5</v></c><c r="E3" s="0"/><c r="F3"><v>1,5</v></c><c r="G3"><v></v></c>"#
        );
        let rows = format!(r#"<row r="1"/><row r="2" spans="1:28">{plain}</row><row r="3">{others}</row>"#);
        let numbers = vec![Number { place: (1, 0), value: 1.5 }, Number { place: (1, 27), value: -0.002 }];
        assert_eq!(lift(rows.as_bytes(), &[true, false]), Some((numbers, format!("<row>{others}</row>").into())));
    }

    #[test]
    fn unusual_rows_are_left_whole() {
        for rows in [
            r#"<row><c r="A1"><v>1</v></c></row>"#,
            r#"<row r="1"><c r="B1"><v>1</v></c><c><v>2</v></c></row>"#,
            r#"<row r="1"><c r="B1"><v>1</v></c><c r="A1"><v>2</v></c></row>"#,
            r#"<row r="1"><c r="A1"><v>1</v></c><c r="A1"><v>2</v></c></row>"#,
            r#"<row r="1"> <c r="A1"><v>1</v></c></row>"#,
            r#"<row r="1"><c r="A0"><v>1</v></c></row>"#,
            r#"<row r="1"><c r="XFE1"><v>1</v></c></row>"#,
            r#"<row r="1"><c r="A99999999999"><v>1</v></c></row>"#,
            r#"<row r="1"><c r="A1"><v>1</v>"#,
        ] {
            assert_eq!(lift(rows.as_bytes(), &[true]), None, "{rows}");
        }
    }
}
