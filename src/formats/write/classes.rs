//! The classes by which features are coloured in every format: of about equal count for numbers, and one for each text.

use rustc_hash::FxHashSet;

use super::OutputLayer;
use crate::layer::{Value, Values};

const CLASSES: usize = 7;
/// Pale yellow through green to dark blue, so that the order survives greyscale and colour blindness.
const RAMP: [[f64; 3]; 4] = [[252.0, 246.0, 190.0], [140.0, 205.0, 165.0], [45.0, 140.0, 180.0], [35.0, 50.0, 125.0]];

pub(super) struct Classes<'a> {
    pub column: usize,
    values: &'a Values,
    /// For numbers.
    breaks: Vec<f64>,
    /// For texts, in the order that they are first met. The first is drawn darkest.
    pub names: Vec<&'a str>,
}

impl<'a> Classes<'a> {
    /// `None` with nothing to colour by.
    pub fn of(layer: &OutputLayer<'a>) -> Option<Self> {
        let column = layer.table.find(layer.style?)?;
        let values = &layer.table.columns[column].values;
        let Values::Text(texts) = values else {
            return Some(Self { column, values, breaks: breaks(values)?, names: Vec::new() });
        };
        let mut met = FxHashSet::default();
        let names: Vec<&str> = texts.iter().flatten().filter(|&text| met.insert(text)).collect();
        (!names.is_empty()).then_some(Self { column, values, breaks: Vec::new(), names })
    }

    pub fn len(&self) -> usize {
        self.names.len() + self.breaks.len().saturating_sub(1)
    }

    pub fn limits(&self, class: usize) -> (f64, f64) {
        (self.breaks[class], self.breaks[class + 1])
    }

    /// The first class that includes the row's value, as in QGIS.
    pub fn of_row(&self, row: usize) -> Option<usize> {
        if let Value::Text(text) = self.values.get(row) {
            return self.names.iter().position(|&name| name == text);
        }
        let number = number(self.values, row)?;
        self.breaks[1..].iter().position(|&high| number <= high)
    }

    pub fn label(&self, class: usize) -> String {
        if let Some(&name) = self.names.get(class) {
            return name.into();
        }
        let (low, high) = self.limits(class);
        if low == high { label(low) } else { format!("{} – {}", label(low), label(high)) }
    }

    /// From 0 to 1 along the ramp.
    pub fn position(&self, class: usize) -> f64 {
        let rank = if self.names.is_empty() { class } else { self.len() - 1 - class };
        if self.len() == 1 { 0.5 } else { rank as f64 / (self.len() - 1) as f64 }
    }

    pub fn colour(&self, class: usize) -> [u8; 3] {
        colour_at(self.position(class))
    }
}

/// Red, green and blue, for a position from 0 to 1 along the ramp.
pub(super) fn colour_at(position: f64) -> [u8; 3] {
    let scaled = position * (RAMP.len() - 1) as f64;
    let stop = (scaled as usize).min(RAMP.len() - 2);
    let blend =
        |channel: usize| RAMP[stop][channel] + (RAMP[stop + 1][channel] - RAMP[stop][channel]) * (scaled - stop as f64);
    [0, 1, 2].map(|channel| blend(channel).round_ties_even() as u8)
}

fn number(values: &Values, row: usize) -> Option<f64> {
    match values.get(row) {
        Value::Real(number) if number.is_finite() => Some(number),
        Value::Integer(number) => Some(number as f64),
        _ => None,
    }
}

/// At least two limits in rising order, rounded to three digits, with every finite value between the ends.
fn breaks(values: &Values) -> Option<Vec<f64>> {
    const MAX_SORTED: usize = 20_000;
    let numbers = (0..values.len()).filter_map(|row| number(values, row));
    let (least, most) = (numbers.clone().reduce(f64::min)?, numbers.clone().reduce(f64::max)?);
    let mut sample: Vec<f64> = numbers.step_by(values.len().div_ceil(MAX_SORTED)).collect();
    sample.sort_by(f64::total_cmp);
    // Values that vary little, such as levels far above the sea, need more digits to tell apart.
    let alike = (least.abs().max(most.abs()) / (most - least)).log10();
    let digits = if alike < 9.0 { 3 + alike.max(0.0) as i32 } else { 3 };
    let (low, high) = (rounded(least, digits, f64::floor).min(least), rounded(most, digits, f64::ceil).max(most));
    let mut inner = Vec::new();
    if alike < 9.0 {
        let quantiles = (1..CLASSES).map(|class| rounded(sample[class * sample.len() / CLASSES], digits, f64::round));
        inner.extend(quantiles.filter(|&limit| least <= limit && limit < most));
        inner.dedup();
    }
    // A class includes its upper limit, so the first may hold just the least value, such as a weight of 0.
    Some([vec![low], inner, vec![high]].concat())
}

fn rounded(number: f64, digits: i32, round: fn(f64) -> f64) -> f64 {
    if !number.is_normal() {
        return number;
    }
    let exponent = number.abs().log10().floor() as i32 + 1 - digits;
    // Parsing gives the double nearest to the decimal, which multiplying does not.
    let parsed = format!("{}e{exponent}", round(number / 10_f64.powi(exponent))).parse().ok();
    parsed.filter(|limit: &f64| limit.is_finite()).unwrap_or(number)
}

fn label(limit: f64) -> String {
    if limit == 0.0 || (1e-6..1e15).contains(&limit.abs()) { format!("{limit}") } else { format!("{limit:e}") }
}
