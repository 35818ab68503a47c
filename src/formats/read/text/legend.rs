//! The lines above and below the table in a text file.

use super::layout::Layout;
use super::records::Records;
use crate::finding::Case;
use crate::formats::read::notes;
use crate::formats::read::row::Row;

/// How many bytes at the end of a file may be notes.
const TAIL: usize = 8 << 10;

#[derive(Default)]
pub(super) struct Legend {
    above: Vec<String>,
    below: Vec<Row>,
}

impl Legend {
    /// The rows of data alone, and what stands round them.
    pub fn part<'a>(text: &'a str, layout: &Layout) -> (&'a str, Self) {
        let (heading, data) = text.split_at(layout.start.0);
        let is_legend = |(line, number): &(&str, u32)| Some(*number) != layout.header.line && !line.trim().is_empty();
        let above = heading.lines().zip(1..).filter(is_legend).map(|(line, _)| line.to_owned()).collect();
        let from = data.len().saturating_sub(TAIL);
        let from = memchr::memrchr(b'\n', &data.as_bytes()[..from]).map_or(0, |at| at + 1);
        let (offsets, mut last): (Vec<usize>, Vec<Row>) = rows(&data[from..], layout).unzip();
        let first = rows(data, layout).find(|(_, row)| !row.is_comment());
        match first.and_then(|(_, first)| notes::start(&first, &last)) {
            Some(start) => (&data[..from + offsets[start]], Self { above, below: last.split_off(start) }),
            None => (data, Self { above, below: Vec::new() }),
        }
    }

    pub fn finding(&self, file: &str) -> Option<Case> {
        (!self.below.is_empty()).then(|| notes::passed_over(&self.below, file))
    }

    pub fn lines(self) -> Vec<String> {
        self.above.into_iter().chain(self.below.iter().map(|row| row.cells.join("\t"))).collect()
    }
}

/// The rows that hold anything, with their offsets. A line that cannot be split is one cell.
fn rows<'a>(text: &'a str, layout: &'a Layout) -> impl Iterator<Item = (usize, Row)> {
    let (mut records, mut cells) = (Records::new(text, layout.separator, 1), Vec::new());
    let next = move || {
        let (at, line) = (!records.is_done()).then_some((records.at, records.line))?;
        if layout.read(&mut records, &mut cells).is_err() {
            (records.at, records.line) = (at, line);
            cells = vec![records.take_line().trim().into()];
        }
        Some((at, Row { line, cells: cells.iter().map(|cell| cell.to_string()).collect() }))
    };
    std::iter::from_fn(next).filter(|(_, row)| row.width() > 0)
}
