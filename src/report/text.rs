//! Users' words and our numbers, as they appear in a page or a picture.

/// A filled template, without the control characters that its escaping lets through.
pub(super) fn rendered(template: &impl askama::Template) -> String {
    let kept = |letter: char| if matches!(letter, '\n' | '\r' | '\t') { letter } else { printable(letter) };
    template.to_string().chars().map(kept).collect()
}

/// XML has no way to write most control characters.
fn printable(letter: char) -> char {
    if letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}') { char::REPLACEMENT_CHARACTER } else { letter }
}

/// One line of at most this many characters.
pub(super) fn shortened(text: &str, most: usize) -> String {
    let letters = text.chars().map(|letter| if letter.is_whitespace() { ' ' } else { printable(letter) });
    if text.chars().count() <= most { letters.collect() } else { letters.take(most - 1).chain(['…']).collect() }
}

/// A number to a count of significant digits, without trailing zeros. Whole digits are never rounded away.
pub(super) fn number(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    }
    if value == 0.0 {
        return "0".into();
    }
    let magnitude = value.abs().log10().floor() as i32;
    if !(-7..15).contains(&magnitude) {
        return format!("{value:.*e}", digits.min(4) - 1);
    }
    let text = fixed(value, (digits as i32 - 1 - magnitude).max(0) as usize);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// A number to a count of decimals, with its thousands grouped.
pub(super) fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    }
    let plain = format!("{:.decimals$}", value.abs());
    let whole = plain.find('.').unwrap_or(plain.len());
    let is_negative = value < 0.0 && plain.bytes().any(|digit| (b'1'..=b'9').contains(&digit));
    let mut text = String::from(if is_negative { "-" } else { "" });
    for (place, digit) in plain.chars().enumerate() {
        if place > 0 && place < whole && (whole - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// To a tenth of a metre or finer, whether in metres or degrees, and with no commas to remove before typing it.
pub(super) fn coordinate(value: f64) -> String {
    number(value, if value.abs() < 1e3 { 9 } else { 8 }).replace(',', "")
}

/// A name as a sentence has it: "North", but "zone 3".
pub(super) fn called(kind: &str, name: &str) -> String {
    if name.contains(char::is_alphabetic) { name.into() } else { format!("{kind} {name}") }
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or(path)
}

pub(super) fn count(count: usize) -> String {
    fixed(count as f64, 0)
}

pub(super) fn percent(share: f64, digits: usize) -> String {
    if share.is_finite() { number(100.0 * share, digits) + "%" } else { number(share, digits) }
}

/// The nearest number with this many significant digits.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The least of 1, 2 and 5 times a power of ten that is no less than `least`.
pub(super) fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// Round numbers from `low` to `high` with their labels, at most `most` steps apart from first to last.
pub(super) fn round_ticks(low: f64, high: f64, most: usize) -> Vec<(f64, String)> {
    let step = round_step((high - low) / most as f64);
    let first = (low / step - 1e-9).ceil();
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let label = |at: f64| if (1e-7..1e12).contains(&step) { fixed(at, decimals) } else { number(at, 3) };
    let places = (0..=most).map(|index| (first + index as f64) * step);
    places.take_while(|&at| at <= high + step * 1e-9).map(|at| (at, label(at))).collect()
}

/// The least and greatest of the finite numbers.
pub(super) fn range_of(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let ranges = values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value));
    ranges.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// The finite numbers in rising order.
pub(super) fn sorted(values: &[f64]) -> Vec<f64> {
    let mut finite: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
    finite.sort_unstable_by(f64::total_cmp);
    finite
}

/// Whether a unit of this many metres is a foot. The survey foot differs by less than is shown.
pub(super) fn is_foot(metres: f64) -> bool {
    (metres / 0.3048 - 1.0).abs() < 1e-4
}
