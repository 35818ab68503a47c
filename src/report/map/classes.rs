//! The colour classes of a theme.

use crate::layer::{Kind, Shapes};
use crate::report::text::{number, percent, rounded, sorted};
use crate::report::{Theme, ThemeKind};

const QUANTILES: usize = 7;
/// Up to this many different values each get a class of their own.
const DISTINCT: usize = 10;
pub(in crate::report) const MISSING_COLOUR: &str = "#c9ccd1";

/// Each ramp darkens steadily, so that it survives a grey print and colour blindness.
type Ramp = [[f64; 3]; 5];
const BLUES: Ramp = [[252., 249., 222.], [206., 233., 198.], [138., 204., 196.], [86., 162., 198.], [66., 108., 176.]];
const REDS: Ramp = [[255., 247., 214.], [251., 215., 142.], [243., 161., 98.], [218., 98., 80.], [156., 50., 86.]];
const GREENS: Ramp = [[249., 247., 224.], [212., 230., 174.], [150., 202., 146.], [84., 166., 134.], [46., 120., 124.]];
const LINES: Ramp = [[232., 176., 62.], [222., 116., 66.], [184., 64., 104.], [112., 48., 134.], [36., 36., 100.]];

pub(in crate::report) struct Classes {
    /// The least value of each class but the first.
    pub breaks: Vec<f64>,
    pub labels: Vec<String>,
    pub colours: Vec<String>,
}

impl Classes {
    /// Quantile classes with round limits.
    pub fn of(theme: &Theme, features: &Shapes) -> Self {
        let values = sorted(&theme.values);
        let label = |value, digits| match theme.kind {
            ThemeKind::Weight => percent(value, digits),
            _ => number(value, digits),
        };
        let (breaks, labels) = match distinct(&values) {
            _ if !theme.names.is_empty() => {
                ((1..theme.names.len()).map(|rank| rank as f64).collect(), theme.names.clone())
            }
            Some(levels) => {
                let digits = digits_to_tell_apart(&levels, if theme.kind == ThemeKind::Weight { 3 } else { 5 });
                let breaks = levels.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
                (breaks, levels.iter().map(|&level| label(level, digits)).collect::<Vec<_>>())
            }
            None => {
                let limits = quantile_limits(&by_prominence(theme, features).unwrap_or(values));
                let digits = digits_to_tell_apart(&limits, 3);
                let span = |pair: &[f64]| format!("{} – {}", label(pair[0], digits), label(pair[1], digits));
                (limits[1..limits.len() - 1].to_vec(), limits.windows(2).map(span).collect())
            }
        };
        let ramp = match theme.kind {
            // Thin lines need stronger colours than areas do.
            _ if features.has(Kind::Line) && !features.has(Kind::Polygon) => &LINES,
            ThemeKind::Weight => &BLUES,
            ThemeKind::Value => &REDS,
            ThemeKind::Measure => &GREENS,
        };
        Self { breaks, colours: colours(ramp, labels.len()), labels }
    }

    /// In colours that show as small dots on white.
    pub fn for_dots(theme: &Theme) -> Self {
        let classes = Self::of(theme, &Shapes::default());
        Self { colours: colours(&LINES, classes.labels.len()), ..classes }
    }

    /// Fixed classes for weights that are scaled to a mean of 1, so that several sets can be compared.
    pub fn about_one() -> Self {
        let labels = ["under 0.25", "0.25 – 0.5", "0.5 – 0.8", "0.8 – 1.25", "1.25 – 2", "2 – 4", "4 and over"];
        let colours = ["#9c3a1a", "#dd7f3e", "#f6c690", "#f1f0ea", "#a5cfe0", "#5498c6", "#28508f"];
        Self {
            breaks: vec![0.25, 0.5, 0.8, 1.25, 2.0, 4.0],
            labels: labels.map(String::from).into(),
            colours: colours.map(String::from).into(),
        }
    }

    pub fn class_of(&self, value: f64) -> Option<usize> {
        value.is_finite().then(|| self.breaks.partition_point(|&least| least <= value))
    }
}

/// The different values, if they are few. Rounding noise does not make values different.
fn distinct(sorted: &[f64]) -> Option<Vec<f64>> {
    let mut levels: Vec<f64> = Vec::new();
    for &value in sorted {
        if levels.last().is_none_or(|&last| value - last > 1e-9 * last.abs()) {
            if levels.len() == DISTINCT {
                return None;
            }
            levels.push(value);
        }
    }
    Some(levels)
}

/// The weights or areas of polygons in rising order, each repeated in proportion to its square root.
///
/// With classes of equal counts, the few largest polygons would paint nearly the whole map in one colour.
fn by_prominence(theme: &Theme, features: &Shapes) -> Option<Vec<f64>> {
    const DRAWS: f64 = 2000.0;
    if theme.kind == ThemeKind::Value || !features.has(Kind::Polygon) {
        return None;
    }
    let values = sorted(&theme.values);
    let total: f64 = values.iter().map(|value| value.sqrt()).sum();
    let (mut drawn, mut reached) = (vec![*values.first()?], 0.0);
    for &value in &values {
        reached += value.sqrt() / total * DRAWS;
        drawn.resize(drawn.len().max(reached as usize), value);
    }
    drawn.extend(values.last());
    total.is_finite().then_some(drawn)
}

/// The least value, the rounded quantiles and the greatest value.
fn quantile_limits(sorted: &[f64]) -> Vec<f64> {
    let (least, greatest) = (sorted[0], sorted[sorted.len() - 1]);
    // Where most values equal the least, as at a detection limit, the classes are spent on the others.
    let ties = sorted.partition_point(|&value| value <= least);
    let (rest, first) = if ties * QUANTILES > sorted.len() { (&sorted[ties..], 0) } else { (sorted, 1) };
    let steps = QUANTILES - 1 + first;
    let mut limits = vec![least];
    limits.extend((first..steps).map(|step| rest[step * rest.len() / steps]));
    limits.push(greatest);
    limits.dedup();
    let digits = digits_to_tell_apart(&limits, 2);
    let last = limits.len() - 1;
    limits[1..last].iter_mut().for_each(|limit| *limit = rounded(*limit, digits));
    limits
}

fn digits_to_tell_apart(rising: &[f64], fewest: usize) -> usize {
    let apart = |digits| rising.windows(2).all(|pair| rounded(pair[0], digits) < rounded(pair[1], digits));
    (fewest..15).find(|&digits| apart(digits)).unwrap_or(15)
}

fn colours(ramp: &Ramp, count: usize) -> Vec<String> {
    // A few classes keep off the ramp's extremes.
    let inset = if count < 5 { 0.6 } else { 0.0 };
    let colour = |class: usize| {
        let along = (class as f64 + inset) / (count as f64 - 1.0 + 2.0 * inset) * (ramp.len() - 1) as f64;
        let stop = (along as usize).min(ramp.len() - 2);
        let mix = |band: usize| ramp[stop][band] + (ramp[stop + 1][band] - ramp[stop][band]) * (along - stop as f64);
        let [red, green, blue] = [0, 1, 2].map(|band| mix(band).round() as u8);
        format!("#{red:02x}{green:02x}{blue:02x}")
    };
    (0..count).map(colour).collect()
}
