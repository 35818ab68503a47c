//! A column as measured values: missing-value marks and codes, and results outside a laboratory's range.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rayon::prelude::*;

use super::Negatives;
use super::nodata::{Marks, is_code};
use super::number::{column_mark, parse_number, quoted, spelling};
use crate::declare::choice;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, Places, say};
use crate::layer::{Table, Texts, Value, Values};
use crate::wording::{counted, some_of};

/// Results below detection that do not say what the limit was.
const UNDETECTED: [&str; 12] = ["x", "bdl", "bld", "b.d.", "bd", "nd", "n.d.", "<dl", "<lod", "<loq", "<lor", "<mdl"];
/// Insufficient sample, listed but not received, and the like.
const NO_RESULT: [&str; 13] = [
    "is",
    "i.s.",
    "i/s",
    "ins",
    "insufficient",
    "lnr",
    "l.n.r.",
    "snr",
    "nss",
    "nr",
    "n.s.",
    "not assayed",
    "not sampled",
];

choice! {
    /// What a result such as `<0.01` counts as.
    #[derive(Default)]
    pub enum BelowDetection {
        /// Half the limit.
        #[default]
        Half = "half",
        /// The limit.
        Limit = "limit",
        /// Zero.
        Zero = "zero",
        /// No value.
        Missing = "missing",
    }
}

impl BelowDetection {
    pub(super) fn of_limit(self, limit: f64) -> f64 {
        match self {
            Self::Half => limit / 2.0,
            Self::Limit => limit,
            Self::Zero => 0.0,
            Self::Missing => f64::NAN,
        }
    }

    pub(super) fn wording(self) -> &'static str {
        match self {
            Self::Half => "half the limit",
            Self::Limit => "the limit",
            Self::Zero => "zero",
            Self::Missing => "missing",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NumberOptions {
    /// `nodata`: numbers or words that mean "no value", each for all columns or as `COL=MARK`.
    pub nodata: Vec<String>,
    /// `below_detection`.
    pub below_detection: BelowDetection,
    /// `negatives`.
    pub negatives: Option<Negatives>,
    /// The numbers that a mark erases only if it names the column.
    pub real: Option<Range<f64>>,
    /// An unknown word is missing, with a finding on which the caller can stop later.
    pub defers_words: bool,
    /// Negative codes that may be real are left to [`settle_negatives`](super::settle_negatives).
    pub are_grades: bool,
    /// Positive codes such as 9999 are left to the caller, who knows what is plausible.
    pub are_depths: bool,
}

impl NumberOptions {
    /// For a column that is not needed, and that is not used unless all of it can be read.
    pub fn strict(&self) -> Self {
        Self { defers_words: false, ..self.clone() }
    }

    /// For elevations: a mark of 0 is meant for the grades.
    pub fn sparing_zero(&self) -> Self {
        self.sparing(0.0..f64::MIN_POSITIVE)
    }

    /// For depths, dips and azimuths, which a mark that is meant for the grades must not erase.
    pub fn sparing(&self, real: Range<f64>) -> Self {
        Self { real: Some(real), ..self.clone() }
    }
}

/// The column's values, NaN where missing. Text that is neither a number nor a known mark is an error.
pub(crate) fn numbers(
    table: &Table,
    column: usize,
    options: &NumberOptions,
    findings: &mut Findings,
) -> Result<Vec<f64>> {
    Ok(numbers_of(table, &[column], options, findings)?.swap_remove(0))
}

/// As [`numbers`] for many columns at once, with one warning of each kind for them all.
pub(crate) fn numbers_of(
    table: &Table,
    columns: &[usize],
    options: &NumberOptions,
    findings: &mut Findings,
) -> Result<Vec<Vec<f64>>> {
    let read: Vec<_> = columns.par_iter().map(|&column| read_column(table, column, options)).collect();
    let mut remarks: BTreeMap<Remark, Vec<(&str, Vec<usize>)>> = BTreeMap::new();
    let mut all = Vec::with_capacity(columns.len());
    for (&column, result) in columns.iter().zip(read) {
        let (values, tally) = result?;
        for (remark, rows) in tally {
            remarks.entry(remark).or_default().push((&table.columns[column].name, rows));
        }
        all.push(values);
    }
    for (remark, cells) in remarks {
        let names: Vec<&str> = cells.iter().map(|(name, _)| *name).collect();
        let mut case = remark.describe(cells.iter().map(|(_, rows)| rows.len()).sum(), options);
        let mut places: Vec<Places> = cells.iter().map(|(name, rows)| table.origin.places(Some(name), rows)).collect();
        if remark == Remark::Unreadable {
            for (places, (name, rows)) in places.iter_mut().zip(&cells) {
                let column = table.require(name)?;
                places.details = rows.iter().map(|&row| quoted(&table.text(column, row))).collect();
            }
            let (words, first) = (places.iter().flat_map(|it| &it.details), table.line_name(cells[0].1[0]));
            case.text += &format!(", the first at {first}: {}", some_of(words.collect::<BTreeSet<_>>()));
        }
        findings.add(case.about(table.origin.of_columns(&names)).at(places));
    }
    Ok(all)
}

/// Something done to values that the user should hear of. Codes are held as their bits, to be ordered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remark {
    BelowDetection,
    NoResult,
    Unreadable,
    AboveRange,
    CodeLeftOut(u64),
    CodeKept(u64),
}

/// The rows that each remark is about.
type Tally = BTreeMap<Remark, Vec<usize>>;

impl Remark {
    pub fn describe(self, count: usize, options: &NumberOptions) -> Case {
        let values = counted(count, "value");
        let shown = |bits| format!("{:?}", f64::from_bits(bits)).trim_end_matches(".0").to_owned();
        match self {
            Self::BelowDetection => {
                let taken = options.below_detection.wording();
                Code::BelowDetection
                    .case(say!("{values} below detection taken as {taken}; `below_detection` changes that"))
            }
            Self::NoResult => {
                Code::TakenAsMissing.case(format!("{values} with a laboratory's mark for no result taken as missing"))
            }
            Self::Unreadable => Code::Unreadable.case(format!("{values} cannot be read")),
            Self::AboveRange => Code::AboveRange.case(format!("{values} above the upper limit taken as that limit")),
            Self::CodeLeftOut(code) => {
                let code = shown(code);
                let advice = say!("`nodata={code}` confirms that, `nodata=none` undoes it");
                Code::TakenAsMissing.case(format!("{values} of {code} taken as missing; {advice}"))
            }
            Self::CodeKept(code) => {
                let code = shown(code);
                let advice = say!("if that stands for no value, give `nodata={code}`");
                Code::PossibleNodata.case(format!("{values} of {code} taken as measured; {advice}"))
            }
        }
    }
}

fn read_column(table: &Table, column: usize, options: &NumberOptions) -> Result<(Vec<f64>, Tally)> {
    let mut tally = Tally::new();
    let marks = Marks::of(&table.columns[column].name, &options.nodata, options.real.as_ref());
    let mut values = match &table.columns[column].values {
        Values::Real(cells) => cells.clone(),
        Values::Text(cells) | Values::Json(cells) => read_texts((table, column), cells, &marks, options, &mut tally)?,
        other => {
            let number = |row| match other.get(row) {
                Value::Null => Ok(f64::NAN),
                Value::Integer(number) => Ok(number as f64),
                Value::Boolean(flag) => Ok(f64::from(flag)),
                cell => Err(Error::input(format!("{} is not a number", quoted(&cell.to_string())))
                    .at(table.cell_place(row, column))),
            };
            (0..other.len()).map(number).collect::<Result<_>>()?
        }
    };
    values.iter_mut().filter(|value| marks.has_number(**value)).for_each(|it| *it = f64::NAN);
    if let Some(row) = values.iter().position(|value| value.is_infinite()) {
        return Err(Error::input("the value is infinite").at(table.cell_place(row, column)));
    }
    if marks.screens_codes() {
        screen_codes(&mut values, options, &mut tally);
    }
    Ok((values, tally))
}

fn read_texts(
    (table, column): (&Table, usize),
    cells: &Texts,
    marks: &Marks,
    options: &NumberOptions,
    tally: &mut Tally,
) -> Result<Vec<f64>> {
    let mark = column_mark(cells.iter().flatten(), table.origin.decimal_mark);
    let (mut first_error, mut unknown) = (None, BTreeSet::new());
    let mut read = |(row, text): (usize, Option<&str>)| {
        let text = text.unwrap_or_default().trim();
        let value = match spelling(text).and_then(|spelling| spelling.value(mark)) {
            Some(value) => Ok(value),
            None if marks.has_word(text) => Ok(f64::NAN),
            None => read_word(text, mark, options, |remark| tally.entry(remark).or_default().push(row)),
        };
        value.unwrap_or_else(|error| {
            unknown.insert(quoted(text));
            first_error.get_or_insert_with(|| error.at(table.cell_place(row, column)));
            f64::NAN
        })
    };
    let values = cells.iter().enumerate().map(&mut read).collect();
    match first_error {
        Some(error) if unknown.len() > 1 => {
            Err(error.also(format!("nor can any of these be read: {}", some_of(unknown))))
        }
        Some(error) => Err(error),
        None => Ok(values),
    }
}

fn read_word(text: &str, mark: Option<char>, options: &NumberOptions, remark: impl FnOnce(Remark)) -> Result<f64> {
    if NO_RESULT.iter().any(|word| word.eq_ignore_ascii_case(text)) {
        remark(Remark::NoResult);
        return Ok(f64::NAN);
    }
    let limit_after = |signs: [char; 2]| {
        let limit = text.strip_prefix(signs)?.trim_start_matches('=').trim();
        spelling(limit).map(|_| parse_number(limit, mark))
    };
    if let Some(limit) = limit_after(['>', '\u{2265}']) {
        remark(Remark::AboveRange);
        return limit;
    }
    let limit = limit_after(['<', '\u{2264}']);
    // Among depths of rain, "ND" is no data rather than not detected.
    if limit.is_none() && (options.are_depths || !UNDETECTED.iter().any(|word| word.eq_ignore_ascii_case(text))) {
        let is_word = spelling(text).is_none();
        if is_word && options.defers_words {
            remark(Remark::Unreadable);
            return Ok(f64::NAN);
        }
        let advise =
            |error: Error| if is_word { error.advice(say!("correct it, or name it with `nodata`")) } else { error };
        return parse_number(text, mark).map_err(advise);
    }
    remark(Remark::BelowDetection);
    match (options.below_detection, limit) {
        (rule @ (BelowDetection::Zero | BelowDetection::Missing), _) => Ok(rule.of_limit(f64::NAN)),
        (rule, Some(limit)) => Ok(rule.of_limit(limit?)),
        (_, None) => Err(Error::input(format!("{text:?} does not say what the detection limit is"))
            .advice(say!("give `below_detection=zero` or `below_detection=missing`"))),
    }
}

/// A negative code well below all other values is left out. One that could be real is kept, and pointed out.
fn screen_codes(values: &mut [f64], options: &NumberOptions, tally: &mut Tally) {
    if !values.iter().any(|&value| is_code(value)) {
        return;
    }
    let others = values.iter().filter(|value| !is_code(**value));
    let (low, high) = others.fold((0f64, 0f64), |(low, high), &value| (low.min(value), high.max(value)));
    for (row, value) in values.iter_mut().enumerate().filter(|(_, value)| is_code(**value)) {
        if value.abs() >= 1e20 || *value < 2.0 * low {
            tally.entry(Remark::CodeLeftOut(value.to_bits())).or_default().push(row);
            *value = f64::NAN;
        } else if (*value < 0.0 && !options.are_grades) || (*value > high && !options.are_depths) {
            tally.entry(Remark::CodeKept(value.to_bits())).or_default().push(row);
        }
    }
}
