//! What a row or a cell near the top of a table looks like: names, units or data.

use super::angle::parse_angle;
use super::names;
use super::number::{is_missing_mark, spelling};
use super::well_known_text::is_wkt;

const UNITS: [&str; 30] = [
    "m", "ft", "cm", "mm", "km", "in", "inch", "inches", "feet", "metres", "meters", "masl", "dd", "dms", "°", "%",
    "pct", "wt%", "ppm", "ppb", "g/t", "gpt", "oz/t", "mg/kg", "mg/l", "t/m3", "g/cm3", "mm/h", "mm/d", "mm/day",
];
const OTHER_NAMES: [&str; 8] = ["date", "time", "datetime", "timestamp", "from", "to", "wkt", "geometry"];

/// A row near the top of a file that has something in it.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub line: u32,
    pub cells: Vec<String>,
}

impl Row {
    /// Up to its last cell that holds anything.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#') || self.cell(0).starts_with("//")
    }

    pub fn is_units(&self) -> bool {
        let is_rule = |cell: &String| cell.len() > 2 && cell.bytes().all(|byte| b"-=_+".contains(&byte));
        let units = self.cells.iter().filter(|cell| is_unit(cell)).count();
        let is_label = |cell: &String| ["unit", "units"].contains(&names::bare(cell).as_str());
        let is_labelled = self.cells.first().is_some_and(is_label);
        let has_units = (2 * units > self.filled() || is_labelled) && !self.cells.iter().any(|cell| is_datum(cell));
        (has_units && self.usual_names() == 0) || self.cells.iter().all(is_rule) || are_field_formats(&self.cells)
    }

    /// A unit where a coordinate belongs settles it, however many of the other units are unknown.
    pub fn is_units_under(&self, header: &Row) -> bool {
        let is_coordinate_unit = |(name, cell): (&String, &String)| is_unit(cell) && names::coordinate(name).is_some();
        let has_data = self.cells.iter().any(|cell| is_datum(cell));
        self.is_units() || (!has_data && header.cells.iter().zip(&self.cells).any(is_coordinate_unit))
    }

    pub fn usual_names(&self) -> usize {
        let is_usual = |name: &&String| {
            names::coordinate(name).is_some_and(|it| it.doubt < 2)
                || names::is_id(name)
                || OTHER_NAMES.contains(&names::bare(name).as_str())
        };
        self.cells.iter().take(100).filter(is_usual).count()
    }
}

/// The row of widths and types under the names of an RDB file, such as `15s 20d 14n`.
pub(super) fn are_field_formats(cells: &[impl AsRef<str>]) -> bool {
    let is_format = |cell: &str| cell.strip_suffix(['s', 'd', 'n', 'S', 'D', 'N']).is_some_and(is_width);
    // Two such cells could be a latitude and a longitude.
    cells.len() > 2 && cells.iter().all(|cell| is_format(cell.as_ref()))
}

fn is_width(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_unit(cell: &str) -> bool {
    let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    // As in "decimal degrees" and the "degrees_east" of climate data.
    let is_degrees =
        cell.to_ascii_lowercase().split([' ', '_']).any(|word| ["deg", "degree", "degrees"].contains(&word));
    is_bracketed || is_degrees || UNITS.iter().any(|unit| unit.eq_ignore_ascii_case(cell))
}

/// Whether a cell looks like a number, date, angle or geometry rather than a name.
pub(super) fn is_datum(cell: &str) -> bool {
    let is_date = || {
        cell.starts_with(|first: char| first.is_ascii_digit())
            && cell.contains(['-', '/', ':', '.'])
            && 2 * cell.bytes().filter(u8::is_ascii_digit).count() > cell.len()
    };
    spelling(cell.trim_start_matches(['<', '>'])).is_some() || is_date() || is_wkt(cell) || parse_angle(cell).is_some()
}

pub(super) fn is_word(cell: &str) -> bool {
    !is_missing_mark(cell) && !is_datum(cell)
}
