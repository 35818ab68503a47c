//! Column names that a format accepts: distinct without regard to case, and short enough.

use rustc_hash::FxHashSet;

use crate::finding::{Code, Findings};
use crate::layer::Column;
use crate::wording::{one_line, some_of};

/// One name per column. A name in `reserved` gets `src_` in front, and none exceeds `max_bytes`.
pub(super) fn fit(columns: &[Column], reserved: &[&str], max_bytes: usize, findings: &mut Findings) -> Vec<String> {
    let mut taken: FxHashSet<String> = reserved.iter().map(|name| name.to_lowercase()).collect();
    // Names that are fine claim their place first, so that no shortened name displaces them.
    let is_fine = |name: &str| !name.trim().is_empty() && name.len() <= max_bytes && !name.contains(char::is_control);
    let keeps: Vec<bool> = columns.iter().map(|c| is_fine(&c.name) && taken.insert(c.name.to_lowercase())).collect();
    let mut changes = Vec::new();
    let mut rename = |index: usize, old: &str| {
        let stem = match one_line(old).trim() {
            "" => format!("field_{}", index + 1),
            name if reserved.iter().any(|key| key.eq_ignore_ascii_case(name)) => format!("src_{name}"),
            name => name.to_owned(),
        };
        let mut name = cut(&stem, max_bytes).trim_end().to_owned();
        let mut copy = 0;
        while !taken.insert(name.to_lowercase()) {
            copy += 1;
            let suffix = format!("_{copy}");
            name = format!("{}{suffix}", cut(&stem, max_bytes - suffix.len()));
        }
        changes.push(format!("{old:?} as {name:?}"));
        name
    };
    let named = columns.iter().zip(keeps).enumerate();
    let names = named.map(|(at, (c, keep))| if keep { c.name.clone() } else { rename(at, &c.name) }).collect();
    if !changes.is_empty() {
        let text = format!("columns are renamed to suit the format: {}", some_of(&changes));
        findings.add(Code::ColumnsRenamed.case(text).items(changes));
    }
    names
}

/// The longest start of `text` that fits, ending on a whole character.
pub(super) fn cut(text: &str, max_bytes: usize) -> &str {
    let end = (0..=max_bytes.min(text.len())).rev().find(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or_default()]
}
