//! What stands for "no value": the user's own marks, and the codes that programs and laboratories write.

use std::ops::Range;

use super::number::{is_missing_mark, spelling};
use super::options::same_name;
use crate::finding::{Case, Code, say};
use crate::layer::Table;

/// The marks of `nodata` that hold for one column.
pub(super) struct Marks<'a> {
    words: Vec<&'a str>,
    numbers: Vec<f64>,
}

/// The two parts of `COL=MARK`. A mark such as `<=0` names no column.
fn for_one_column(mark: &str) -> Option<(&str, &str)> {
    mark.split_once('=').filter(|(column, _)| column.contains(char::is_alphanumeric))
}

impl<'a> Marks<'a> {
    /// A mark that names no column is passed over if it lies in `real`, where it could have been measured.
    pub fn of(column: &str, nodata: &'a [String], real: Option<&Range<f64>>) -> Self {
        let number = |mark: &str| spelling(mark)?.value(None);
        let own = nodata.iter().filter_map(|mark| for_one_column(mark)).filter(|(name, _)| same_name(name, column));
        let is_real = |mark: &str| number(mark).zip(real).is_some_and(|(number, real)| real.contains(&number));
        let bare = nodata.iter().map(|mark| mark.trim()).filter(|mark| !is_real(mark));
        let words: Vec<&str> = bare.chain(own.map(|(_, mark)| mark.trim())).collect();
        Self { numbers: words.iter().filter_map(|mark| number(mark)).collect(), words }
    }

    /// Whether the text is one of these marks, or of the usual ones.
    pub fn has_word(&self, text: &str) -> bool {
        is_missing_mark(text) || self.words.iter().any(|mark| mark.eq_ignore_ascii_case(text))
    }

    pub fn has_number(&self, value: f64) -> bool {
        self.numbers.iter().any(|&mark| is_same(value, mark))
    }

    /// Whether codes are looked for, as they are unless the mark `none` is given.
    pub fn screens_codes(&self) -> bool {
        !self.words.iter().any(|mark| mark.eq_ignore_ascii_case("none"))
    }
}

/// As [`Marks::screens_codes`], for a caller that looks for codes of its own.
pub(crate) fn screens_codes(nodata: &[String]) -> bool {
    Marks::of("", nodata, None).screens_codes()
}

/// A finding for each mark whose column is in none of the tables.
pub(crate) fn idle_marks(nodata: &[String], tables: &[&Table]) -> Vec<Case> {
    let is_idle = |(column, _): &(&str, &str)| tables.iter().all(|table| table.find(column).is_none());
    let case = |(column, mark): (&str, &str)| {
        let text = say!("`nodata={column}={mark}` marks nothing, as there is no column {column:?}");
        Code::IdleSetting.case(text).settled_by("nodata")
    };
    nodata.iter().filter_map(|mark| for_one_column(mark)).filter(is_idle).map(case).collect()
}

/// Equal, or equal but for having been stored in single precision.
fn is_same(value: f64, code: f64) -> bool {
    value == code || value == f64::from(code as f32)
}

/// Whether a number is one that programs write for "no value": -99, -999.25, -666, 9999, -32768, 1e30 and the like.
pub(super) fn is_code(value: f64) -> bool {
    const NINES: [f64; 9] = [99.0, 999.0, 9999.0, 99999.0, 999999.0, 9999999.0, 99999999.0, 999999999.0, 9999999999.0];
    const OTHERS: [f64; 6] = [-999.25, -998.0, -9998.0, -32767.0, -32768.0, -2147483648.0];
    if value > -99.0 && value < 999.0 {
        return false;
    }
    let (size, whole) = (value.abs(), value.abs().trunc());
    let is_sixes_to_eights = |nines: &f64| [6.0, 7.0, 8.0].iter().any(|digit| -value == nines / 9.0 * digit);
    size >= 1e20
        || OTHERS.contains(&value)
        || NINES.iter().any(is_sixes_to_eights)
        || (NINES.contains(&whole) && [0.0, 0.9, 0.99, 0.999].iter().any(|tail| is_same(size, whole + tail)))
}
