//! Layouts in which no row names the columns, but which are known by how the file starts.

use crate::formats::read::Pattern;

/// How much of a file's start is looked at. SWAT's heading has lines as long as its rows.
const GLANCE: usize = 1 << 18;

/// A column's name, and its width in letters where no separator parts the cells.
pub(crate) type Field = (&'static str, usize);

#[derive(Debug)]
pub(crate) struct Unheaded {
    /// Matches the start of the file. Its first group is the first row of data.
    pub start: Pattern,
    /// `None` for fixed widths.
    pub separator: Option<u8>,
    pub fields: &'static [Field],
    /// Fields that then recur to the end of the first row. Each time, their names get the next number from 1.
    pub repeated: &'static [Field],
}

/// Where a known layout's data starts, and its fields.
pub(super) struct Match {
    pub offset: usize,
    pub separator: Option<u8>,
    pub fields: Vec<(String, usize)>,
}

pub(super) fn find(text: &str, known: &[Unheaded]) -> Option<Match> {
    let top = text.get(..GLANCE).unwrap_or(text);
    let (layout, row) = known.iter().find_map(|layout| Some((layout, layout.start.find(top)?.get(1)?)))?;
    let width = |fields: &[Field]| fields.iter().map(|field| field.1).sum::<usize>();
    let rest = row.as_str().trim_end().len().saturating_sub(width(layout.fields));
    let count = if layout.repeated.is_empty() { 0 } else { rest.div_ceil(width(layout.repeated)) };
    let numbered = |number| layout.repeated.iter().map(move |(name, width)| (format!("{name}{number}"), *width));
    let fields = layout.fields.iter().map(|&(name, width)| (name.into(), width)).chain((1..=count).flat_map(numbered));
    Some(Match { offset: row.start(), separator: layout.separator, fields: fields.collect() })
}
