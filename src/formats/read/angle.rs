//! Angles in degrees, minutes and seconds.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    X,
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Angle {
    pub degrees: f64,
    /// The axis that its compass letter belongs to, if it has one.
    pub axis: Option<Axis>,
}

const SEPARATORS: [char; 17] =
    ['°', 'º', '˚', 'd', 'D', 'm', '\'', '′', '’', '‘', '´', '"', '″', '”', ':', ' ', '\u{a0}'];

/// Reads `121°57′23.5″E`, `S 30 43 40,1`, `-30:43.5`, `30d43m40s`, `30-43-40S`, `30.7°S` and the like.
pub(super) fn parse_angle(text: &str) -> Option<Angle> {
    let (text, compass) = split_compass(text.trim());
    let unsigned = text.trim_start_matches(['-', '\u{2212}', '\u{2013}']);
    let has_minus = unsigned.len() < text.len();
    // "-30 N" contradicts itself, whereas "-30 S" only says the same thing twice.
    if has_minus && matches!(compass, Some('N' | 'E')) {
        return None;
    }
    let separates = |letter| SEPARATORS.contains(&letter) || letter == 's' || (letter == '-' && compass.is_some());
    let fields: Vec<&str> = unsigned.trim_start_matches('+').split(separates).filter(|it| !it.is_empty()).collect();
    if !(1..=3).contains(&fields.len()) {
        return None;
    }
    let mut degrees = 0.0;
    for (place, (field, per_degree)) in fields.iter().zip([1.0, 60.0, 3600.0]).enumerate() {
        let is_last = place + 1 == fields.len();
        if !field.bytes().all(|byte| byte.is_ascii_digit() || (is_last && matches!(byte, b'.' | b','))) {
            return None;
        }
        // Rounded seconds may reach 60.
        let most = if place == 0 { 360.0 } else { 60.0 };
        degrees += field.replace(',', ".").parse::<f64>().ok().filter(|value| *value <= most)? / per_degree;
    }
    let sign = if has_minus || matches!(compass, Some('S' | 'W')) { -1.0 } else { 1.0 };
    let axis = compass.map(|letter| if matches!(letter, 'N' | 'S') { Axis::Y } else { Axis::X });
    Some(Angle { degrees: sign * degrees, axis })
}

/// A latitude or longitude in any notation.
pub(crate) fn degrees_in(text: &str) -> Option<f64> {
    parse_angle(text).map(|angle| angle.degrees)
}

fn split_compass(text: &str) -> (&str, Option<char>) {
    let compass = |letter: Option<char>| letter.map(|it| it.to_ascii_uppercase()).filter(|it| "NSEW".contains(*it));
    if let Some(letter) = compass(text.chars().next()) {
        return (text[1..].trim(), Some(letter));
    }
    let ends_in_seconds = text.contains('m') && text.strip_suffix('s').is_some_and(|it| it.ends_with(char::is_numeric));
    match compass(text.chars().next_back()) {
        Some(letter) if !ends_in_seconds => (text[..text.len() - 1].trim(), Some(letter)),
        _ => (text, None),
    }
}
