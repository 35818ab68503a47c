//! A column as measured values: missing-value marks and codes, and results outside a laboratory's range.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::number::{column_mark, is_missing_mark, parse_number, quoted, spelling};
use crate::declare::choice;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, say};
use crate::layer::{Table, Texts, Value, Values};
use crate::wording::{counted, some_of};

/// Results below detection that do not say what the limit was.
const UNDETECTED: [&str; 11] = ["bdl", "bld", "b.d.", "bd", "nd", "n.d.", "<dl", "<lod", "<loq", "<lor", "<mdl"];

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

#[derive(Clone, Debug, Default)]
pub(crate) struct NumberOptions {
    /// `nodata`: numbers or words that mean "no value". The word `none` makes -999 and its kin ordinary numbers.
    pub nodata: Vec<String>,
    /// `below_detection`.
    pub below_detection: BelowDetection,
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
        let case = remark.describe(cells.iter().map(|(_, rows)| rows.len()).sum(), options);
        let places = cells.iter().map(|(name, rows)| table.origin.places(Some(name), rows));
        findings.add(case.about(table.origin.of_columns(&names)).at(places));
    }
    Ok(all)
}

/// Assay tables often use negative numbers as codes. `values` are the column's, and `rows` are negative.
pub(crate) fn negative_values(table: &Table, column: usize, values: &[f64], rows: &[usize]) -> Option<Case> {
    let mut negatives: Vec<f64> = rows.iter().map(|&row| values[row]).collect();
    negatives.sort_by(f64::total_cmp);
    negatives.dedup();
    let name = table.columns[column].name.as_str();
    let text = say!("took {} as measured; if negative numbers are codes, name them with `nodata`", some_of(negatives));
    let case = Code::NegativeValues.case(text).about(table.origin.of_columns(&[name]));
    (!rows.is_empty()).then(|| case.at([table.origin.places(Some(name), rows)]))
}

/// Something done to values that the user should hear of. Codes are held as their bits, to be ordered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Remark {
    BelowDetection,
    AboveRange,
    CodeLeftOut(u64),
    CodeKept(u64),
}

/// The rows that each remark is about.
type Tally = BTreeMap<Remark, Vec<usize>>;

impl Remark {
    fn describe(self, count: usize, options: &NumberOptions) -> Case {
        let values = counted(count, "value");
        let shown = |bits| format!("{:?}", f64::from_bits(bits)).trim_end_matches(".0").to_owned();
        match self {
            Self::BelowDetection => {
                let taken = match options.below_detection {
                    BelowDetection::Half => "half the limit",
                    BelowDetection::Limit => "the limit",
                    BelowDetection::Zero => "zero",
                    BelowDetection::Missing => "missing",
                };
                Code::BelowDetection
                    .case(say!("{values} below detection taken as {taken}; `below_detection` changes that"))
            }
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
    let mut values = match &table.columns[column].values {
        Values::Real(cells) => cells.clone(),
        Values::Text(cells) | Values::Json(cells) => read_texts(table, column, cells, options, &mut tally)?,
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
    let codes = nodata_numbers(&options.nodata);
    values.iter_mut().filter(|value| codes.iter().any(|&code| is_same(**value, code))).for_each(|it| *it = f64::NAN);
    if let Some(row) = values.iter().position(|value| value.is_infinite()) {
        return Err(Error::input("the value is infinite").at(table.cell_place(row, column)));
    }
    if !options.nodata.iter().any(|mark| mark.eq_ignore_ascii_case("none")) {
        screen_codes(&mut values, &mut tally);
    }
    Ok((values, tally))
}

pub(super) fn nodata_numbers(nodata: &[String]) -> Vec<f64> {
    nodata.iter().filter_map(|mark| spelling(mark.trim())?.value(None)).collect()
}

pub(super) fn is_nodata_word(text: &str, nodata: &[String]) -> bool {
    is_missing_mark(text) || nodata.iter().any(|mark| mark.trim().eq_ignore_ascii_case(text))
}

/// Equal, or equal but for having been stored in single precision.
fn is_same(value: f64, code: f64) -> bool {
    value == code || value == f64::from(code as f32)
}

fn read_texts(
    table: &Table,
    column: usize,
    cells: &Texts,
    options: &NumberOptions,
    tally: &mut Tally,
) -> Result<Vec<f64>> {
    let mark = column_mark(cells.iter().flatten(), table.origin.decimal_mark);
    let read = |(row, text): (usize, Option<&str>)| {
        let text = text.unwrap_or_default().trim();
        match spelling(text).and_then(|spelling| spelling.value(mark)) {
            Some(value) => Ok(value),
            None => read_word(text, mark, options, |remark| tally.entry(remark).or_default().push(row))
                .map_err(|error| error.at(table.cell_place(row, column))),
        }
    };
    cells.iter().enumerate().map(read).collect()
}

fn read_word(text: &str, mark: Option<char>, options: &NumberOptions, remark: impl FnOnce(Remark)) -> Result<f64> {
    if is_nodata_word(text, &options.nodata) {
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
    if limit.is_none() && !UNDETECTED.iter().any(|word| word.eq_ignore_ascii_case(text)) {
        let is_word = spelling(text).is_none();
        let advise =
            |error: Error| if is_word { error.advice(say!("correct it, or name it with `nodata`")) } else { error };
        return parse_number(text, mark).map_err(advise);
    }
    remark(Remark::BelowDetection);
    match (options.below_detection, limit) {
        (BelowDetection::Zero, _) => Ok(0.0),
        (BelowDetection::Missing, _) => Ok(f64::NAN),
        (BelowDetection::Half, Some(limit)) => Ok(limit? / 2.0),
        (BelowDetection::Limit, Some(limit)) => limit,
        (_, None) => Err(Error::input(format!("{text:?} does not say what the detection limit is"))
            .advice(say!("give `below_detection=zero` or `below_detection=missing`"))),
    }
}

/// Whether a number is one that programs write for "no value": -99, -999.25, 9999, -32768, 1e30 and the like.
pub(super) fn is_code(value: f64) -> bool {
    const NINES: [f64; 9] = [99.0, 999.0, 9999.0, 99999.0, 999999.0, 9999999.0, 99999999.0, 999999999.0, 9999999999.0];
    const OTHERS: [f64; 8] = [-999.25, -998.0, -9998.0, -8888.0, -7777.0, -32767.0, -32768.0, -2147483648.0];
    if value > -99.0 && value < 999.0 {
        return false;
    }
    let (size, whole) = (value.abs(), value.abs().trunc());
    size >= 1e20
        || OTHERS.contains(&value)
        || (NINES.contains(&whole) && [0.0, 0.9, 0.99, 0.999].iter().any(|tail| is_same(size, whole + tail)))
}

/// A negative code well below all other values is left out. One that could be real is kept, and pointed out.
fn screen_codes(values: &mut [f64], tally: &mut Tally) {
    if !values.iter().any(|&value| is_code(value)) {
        return;
    }
    let others = values.iter().filter(|value| !is_code(**value));
    let (low, high) = others.fold((0f64, 0f64), |(low, high), &value| (low.min(value), high.max(value)));
    for (row, value) in values.iter_mut().enumerate().filter(|(_, value)| is_code(**value)) {
        if value.abs() >= 1e20 || *value < 2.0 * low {
            tally.entry(Remark::CodeLeftOut(value.to_bits())).or_default().push(row);
            *value = f64::NAN;
        } else if *value < 0.0 || *value > high {
            tally.entry(Remark::CodeKept(value.to_bits())).or_default().push(row);
        }
    }
}
