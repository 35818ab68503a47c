//! How spreadsheets name their columns.

/// A, B, ... Z, AA, from 0.
pub(super) fn column_letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { column_letters(index / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}
