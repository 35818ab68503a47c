//! The unit that each table states, and one unit for them all.

use super::services::{Depth, Service, are_whole};
use super::{DepthUnit, Options, Publisher};
use crate::declare::Choice;
use crate::finding::{Code, Findings, say};
use crate::formats::read::Pattern;
use crate::layer::Table;

pub(super) const MILLIMETRES_PER_INCH: f64 = 25.4;

const TENTHS: Pattern = Pattern(concat!(
    r"(^|[^\d.,])(0[.,]1|1/10) ?(mm|millimet)|mm ?[/x*] ?10\b",
    r"|(tenths?( of)?( an?)?|tiende|zehntel|dixi[eè]mes? de|d[eé]cimas de)[ -]?(mm|mill?[ií]m)",
));
/// 0.1 mm as a limit or a precision, and not as the unit.
const LIMIT: Pattern = Pattern(concat!(
    r"[<>≤≥]=? *0[.,]1",
    r"|(less than|under|below|least|resolution|precision|accura|nearest|tip|bucket|trace)[^;.]{0,25}(0[.,]1|tenth)",
));
const MILLIMETRES: Pattern = Pattern(r"(^|[^a-z])(mm|millimet(re|er)s?)($|[^a-z/])");
const INCHES: Pattern = Pattern(r"[(\[_]in[)\]]?$|(^|[^a-z])inch(es)?($|[^a-z/])");

/// What a table says about the unit of its readings.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Stated {
    #[default]
    Nothing,
    /// In the heading of the readings. They stay in it unless other tables differ.
    Heading(DepthUnit),
    /// By the publisher's layout. They come out in millimetres.
    Published(Depth),
    /// A legend gives tenths of a millimetre for this very column.
    Tenths,
    /// A legend speaks of tenths, or the publisher has used them, and every reading is a whole number.
    PerhapsTenths,
}

impl Stated {
    pub fn of(table: &Table, columns: &[usize], service: Option<&Service>, options: &Options) -> Self {
        let is_whole = || columns.iter().all(|&column| are_whole(&table.columns[column].values));
        match service.map(|service| service.depth) {
            Some(Depth::AsOrdered) => return if is_whole() { Self::PerhapsTenths } else { Self::Nothing },
            Some(depth) => return Self::Published(depth),
            None => {}
        }
        let name = if let [only] = columns { table.columns[*only].name.to_lowercase() } else { String::new() };
        let legend = table.origin.legend.iter().map(|line| line.to_lowercase());
        let gives_tenths = |line: &String| {
            let line = line.replace('_', " ");
            TENTHS.find(&line).is_some() && LIMIT.find(&line).is_none()
        };
        let tenths: Vec<String> = legend.chain([name.clone()]).filter(gives_tenths).collect();
        let words = |line: &'_ str| -> Vec<String> {
            line.split(|it: char| !it.is_alphanumeric() && it != '_').map(String::from).collect()
        };
        let names_column = |line: &String| *line == name || (!name.is_empty() && words(line).contains(&name));
        let explains_another = |line: &String| {
            let label = line.split_once([':', '=']).and_then(|(label, _)| label.split_whitespace().last());
            label.and_then(|label| table.find(label)).is_some_and(|other| !columns.contains(&other))
        };
        let own: Vec<&String> = tenths.iter().filter(|line| !explains_another(line)).collect();
        if !own.is_empty() && is_whole() {
            let is_sure = own.into_iter().any(names_column) && options.records.source != Some(Publisher::None);
            return if is_sure { Self::Tenths } else { Self::PerhapsTenths };
        }
        match (MILLIMETRES.find(&name), INCHES.find(&name)) {
            (Some(_), None) => Self::Heading(DepthUnit::Millimetres),
            (None, Some(_)) => Self::Heading(DepthUnit::Inches),
            _ => Self::Nothing,
        }
    }

    /// How many millimetres one of its numbers is, where a publisher or a legend settles that.
    fn millimetres(self) -> Option<f64> {
        match self {
            Self::Published(Depth::Tenths) | Self::Tenths => Some(0.1),
            Self::Published(Depth::Inches) => Some(MILLIMETRES_PER_INCH),
            Self::Published(_) => Some(1.0),
            _ => None,
        }
    }
}

/// What to multiply each table's readings by, and the unit that they are then in. Each table comes with its file.
pub(super) fn settle(
    tables: &[(Stated, &str)],
    options: &Options,
    findings: &mut Findings,
) -> (Vec<f64>, Option<DepthUnit>) {
    let (scale, given) = (options.records.scale, options.records.unit);
    let any = |wanted: Stated| tables.iter().any(|(stated, _)| *stated == wanted);
    let has_inches = any(Stated::Heading(DepthUnit::Inches));
    let to_millimetres = tables.iter().any(|(stated, _)| stated.millimetres().is_some())
        || (has_inches && any(Stated::Heading(DepthUnit::Millimetres)));
    let own_factor = |stated: Stated| match stated {
        Stated::Heading(unit) if to_millimetres => {
            Some(if unit == DepthUnit::Inches { MILLIMETRES_PER_INCH } else { 1.0 })
        }
        _ => stated.millimetres(),
    };
    // A scale that repeats a table's own is applied once, and one that is meant for other tables not at all.
    let further =
        scale.filter(|&scale| tables.iter().all(|(stated, _)| own_factor(*stated).is_some_and(|own| own != scale)));
    let mut settle = |&(stated, file): &(Stated, &str)| {
        let mut say = |code: Code, text: String| findings.add(code.case(text).file(file));
        if let Some(own) = own_factor(stated) {
            if own != 1.0 {
                let from = if own < 1.0 { "0.1 mm" } else { "inches" };
                let undo = if stated.millimetres().is_some() {
                    say!("; `source=none` leaves them as they are")
                } else {
                    String::new()
                };
                say(Code::ScaledReadings, format!("its readings are in {from}, and were turned into mm{undo}"));
            }
            match further {
                Some(scale) if own != 1.0 => {
                    say(Code::DoubtfulUnit, say!("`scale={scale}` applies to its readings once they are in mm"))
                }
                None if given == Some(DepthUnit::Inches) => {
                    say(Code::IdleSetting, say!("it states its unit, so depths are in mm in spite of `unit=in`"));
                }
                _ => {}
            }
            return further.map_or((own, Some(DepthUnit::Millimetres)), |scale| (own * scale, given));
        }
        match (stated, scale, given) {
            (Stated::PerhapsTenths, None, None) => {
                let text = say!(
                    "its whole numbers may be in 0.1 mm or 0.01 in, and are not scaled; \
                     give `scale=0.1` for 0.1 mm, or `unit` if they are right"
                );
                say(Code::DoubtfulUnit, text);
            }
            (Stated::Heading(own), None, Some(given)) if own != given => {
                let (own, given) = (own.name(), given.name());
                say(
                    Code::DoubtfulUnit,
                    say!("its heading says {own}, and `unit={given}` converts nothing; give `scale` too"),
                );
            }
            (Stated::Nothing, None, None) if to_millimetres => {
                say(
                    Code::AssumedUnit,
                    say!("It states no unit, and is taken to be in mm like the others; see `unit`."),
                );
            }
            (Stated::Nothing, None, None) if has_inches => {
                say(
                    Code::DoubtfulUnit,
                    say!("it states no unit, and is averaged with inches; `unit=in` confirms that"),
                );
            }
            (_, _, Some(DepthUnit::Inches)) if to_millimetres => {
                say(Code::ScaledReadings, "its readings are in inches, and were turned into mm like the others".into());
                return (scale.unwrap_or(1.0) * MILLIMETRES_PER_INCH, Some(DepthUnit::Millimetres));
            }
            _ => {}
        }
        let named = if let (Stated::Heading(unit), None) = (stated, scale) { Some(unit) } else { None };
        (scale.unwrap_or(1.0), given.or(named))
    };
    let (factors, mut units): (Vec<f64>, Vec<Option<DepthUnit>>) = tables.iter().map(&mut settle).unzip();
    units.dedup();
    (factors, if let [unit] = units[..] { unit } else { None })
}

/// A tenth of 3 is 0.3 by division, but not quite by multiplication.
pub(super) fn scale(values: &mut [f64], factor: f64) {
    let divisor = (1.0 / factor).round();
    if factor != 1.0 && 1.0 / divisor == factor {
        values.iter_mut().for_each(|value| *value /= divisor);
    } else if factor != 1.0 {
        values.iter_mut().for_each(|value| *value *= factor);
    }
}
