//! Tables whose columns stand at fixed places, so that cells may be empty or hold spaces.

use std::borrow::Cow;
use std::ops::Range;

use super::records::{BLANKS, Records};
use crate::formats::read::header::SAMPLE_ROWS;
use crate::formats::read::row::is_datum;

/// Where each column after the first starts, in letters from the start of the line.
#[derive(Clone, Debug)]
pub(super) struct Cuts {
    pub at: Vec<usize>,
    /// Whether the places are known for sure, so that cells may touch.
    pub are_known: bool,
}

pub(super) struct Fixed {
    pub cuts: Cuts,
    pub names: Vec<String>,
    pub header_line: u32,
    /// The offset and line at which the data starts.
    pub start: (usize, u32),
}

impl Cuts {
    /// Replaces `cells` by those of the line. False if that would cut a word in two.
    pub fn split<'a>(&self, line: &'a str, cells: &mut Vec<Cow<'a, str>>) -> bool {
        cells.clear();
        let (mut rest, mut done, is_ascii) = (line, 0, line.is_ascii());
        for &cut in &self.at {
            let width = cut - std::mem::replace(&mut done, cut);
            let end = if is_ascii { Some(width) } else { rest.char_indices().nth(width).map(|(at, _)| at) };
            let cell;
            (cell, rest) = rest.split_at(end.map_or(rest.len(), |end| end.min(rest.len())));
            if !self.are_known && !rest.is_empty() && !cell.ends_with(' ') && !rest.starts_with(' ') {
                return false;
            }
            cells.push(cell.trim().into());
        }
        cells.push(rest.trim().into());
        true
    }
}

fn is_ruler(line: &str) -> bool {
    line.len() > 5 && line.contains(['-', '=']) && line.bytes().all(|byte| b"-= ".contains(&byte))
}

/// The table under a ruler of dashes, or with `without_ruler` under any row of names that lines up with it.
pub(super) fn find(text: &str, header_line: Option<u32>, without_ruler: bool) -> Option<Fixed> {
    let mut records = Records::new(text, BLANKS, 1);
    let lines = std::iter::from_fn(|| (!records.is_done()).then(|| ((records.at, records.line), records.take_line())));
    let top: Vec<_> = lines.filter(|(_, line)| !line.trim().is_empty()).take(SAMPLE_ROWS).collect();
    let data_in = |line: &str| line.split_whitespace().filter(|word| is_datum(word)).count();
    let is_heading = |&index: &usize| match header_line {
        Some(line) => top[index].0.1 == line,
        None => data_in(top[index].1) == 0 && !is_ruler(top[index].1),
    };
    let with_ruler = |index: usize| {
        let ruler = Some(top.get(index + 1)?.1).filter(|line| is_ruler(line));
        let &(start, first) = top.get(index + 1 + usize::from(ruler.is_some()))?;
        let is_padded = without_ruler && top[index].1.trim().contains("  ");
        (data_in(first) > usize::from(ruler.is_none()) && !first.contains('\t') && (ruler.is_some() || is_padded))
            .then_some((index, ruler, start))
    };
    let (index, ruler, start) = (0..top.len()).filter(is_heading).find_map(with_ruler)?;
    let ((_, header_line), heading) = top[index];
    (records.at, records.line) = start;
    let rows: Vec<&str> =
        std::iter::repeat_with(|| records.take_line()).take_while(|line| !line.trim().is_empty()).collect();
    let body = Body { rows: &rows, filled: filled(&rows) };
    let (at, names) = (ruler.and_then(|ruler| body.by_ruler(heading, ruler)))
        .or_else(|| body.by_heading(heading))
        .or_else(|| ruler.and_then(|_| body.by_order(heading)))?;
    (!at.is_empty()).then_some(Fixed { cuts: Cuts { at, are_known: false }, names, header_line, start })
}

/// Whether any of the lines has a letter at each place.
fn filled(lines: &[&str]) -> Vec<bool> {
    let mut filled = vec![false; lines.iter().map(|line| line.len()).max().unwrap_or(0)];
    for line in lines {
        filled.iter_mut().zip(line.chars()).for_each(|(filled, letter)| *filled |= letter != ' ');
    }
    filled
}

fn runs(filled: &[bool]) -> Vec<Range<usize>> {
    let mut end = 0;
    let runs = filled.chunk_by(|a, b| a == b).filter_map(|run| {
        end += run.len();
        run[0].then(|| end - run.len()..end)
    });
    runs.collect()
}

fn any_in(filled: &[bool], span: Range<usize>) -> bool {
    span.into_iter().any(|at| filled.get(at) == Some(&true))
}

fn starts(fields: &[Range<usize>]) -> Vec<usize> {
    fields.iter().skip(1).map(|field| field.start).collect()
}

/// The cuts and the names of the columns.
type Columns = (Vec<usize>, Vec<String>);

fn named(fields: &[Range<usize>], heading: &str) -> Option<Columns> {
    let (cuts, mut names) = (Cuts { at: starts(fields), are_known: false }, Vec::new());
    cuts.split(heading, &mut names).then(|| (cuts.at, names.iter().map(|name| name.to_string()).collect()))
}

struct Body<'a> {
    rows: &'a [&'a str],
    filled: Vec<bool>,
}

impl Body<'_> {
    fn holds_numbers(&self, field: &Range<usize>) -> bool {
        let cell = |row: &&str| row.chars().skip(field.start).take(field.len()).collect::<String>();
        let cells = self.rows.iter().take(SAMPLE_ROWS).map(cell).filter(|cell| !cell.trim().is_empty());
        cells.map(|cell| if is_datum(cell.trim()) { 1 } else { -1 }).sum::<i32>() > 0
    }

    fn by_ruler(&self, heading: &str, ruler: &str) -> Option<Columns> {
        let fields = runs(&filled(&[ruler]));
        let fits = fields.windows(2).all(|pair| !any_in(&self.filled, pair[0].end..pair[1].start));
        named(&fields, heading).filter(|_| fits && fields.len() > 1)
    }

    /// Each name stands over its own cells.
    fn by_heading(&self, heading: &str) -> Option<Columns> {
        let names = filled(&[heading]);
        let places = 0..names.len().max(self.filled.len());
        let both: Vec<bool> = places.map(|at| any_in(&names, at..at + 1) || any_in(&self.filled, at..at + 1)).collect();
        let (data, mut fields) = (runs(&self.filled), Vec::<Range<usize>>::new());
        for run in runs(&both) {
            let within = data.iter().filter(|field| run.contains(&field.start));
            if within.clone().count() > 1 && within.clone().take(1).all(|field| self.holds_numbers(field)) {
                return None;
            }
            let (has_name, has_data) = (any_in(&names, run.clone()), within.count() > 0);
            match fields.last_mut() {
                Some(last) if !has_name && self.holds_numbers(last) => return None,
                Some(last) if !has_name || (!has_data && run.start == last.end + 1) => last.end = run.end,
                _ => fields.push(run),
            }
        }
        named(&fields, heading)
    }

    /// The names are single words in the right order, but not in the right places, as in the lists of the DWD.
    fn by_order(&self, heading: &str) -> Option<Columns> {
        let mut names: Vec<String> = heading.split_whitespace().map(String::from).collect();
        let mut fields = runs(&self.filled);
        while fields.len() > names.len() {
            let splits_words =
                |pair: &[Range<usize>]| pair[1].start == pair[0].end + 1 && !self.holds_numbers(&pair[0]);
            let first = fields.windows(2).position(splits_words)?;
            fields[first].end = fields.remove(first + 1).end;
        }
        // An empty column can be told to be among the last only if no numbers could belong to it.
        if fields.len() < names.len() && self.holds_numbers(fields.last()?) {
            return None;
        }
        names.truncate(fields.len());
        Some((starts(&fields), names))
    }
}
