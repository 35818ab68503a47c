//! How each type of setting is typed. Whether a value makes sense is for its job to say.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, PossibleValue, PossibleValuesParser, TypedValueParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};

use super::labels::help_text;
use crate::declare::Choice;
use crate::error::{Error, Result};
use crate::jobs::{Class, Condition, GradeUnit, Input, Length, PerValue};
use crate::tessellation::Anisotropy;

/// What one word of the command line stands for.
pub(super) trait Value: Clone + Send + Sync + 'static {
    fn parse_with(arg: Arg) -> Arg;

    /// As a default in the help.
    fn shown(&self) -> Option<String> {
        None
    }
}

/// A field of a job's settings.
pub(super) trait Field {
    /// `self` is the default.
    fn declare(&self, arg: Arg) -> Arg;
    fn take(&mut self, matches: &ArgMatches, id: &str);
}

impl<T: Value> Field for T {
    fn declare(&self, arg: Arg) -> Arg {
        let arg = T::parse_with(arg);
        match self.shown() {
            Some(default) => arg.default_value(default),
            None => arg.required(true),
        }
    }

    fn take(&mut self, matches: &ArgMatches, id: &str) {
        matches.get_one(id).into_iter().for_each(|value| self.clone_from(value));
    }
}

impl<T: Value> Field for Option<T> {
    fn declare(&self, arg: Arg) -> Arg {
        T::parse_with(arg)
    }

    fn take(&mut self, matches: &ArgMatches, id: &str) {
        *self = matches.get_one(id).cloned();
    }
}

impl<T: Value> Field for Vec<T> {
    fn declare(&self, arg: Arg) -> Arg {
        T::parse_with(arg).action(ArgAction::Append)
    }

    fn take(&mut self, matches: &ArgMatches, id: &str) {
        self.extend(matches.get_many(id).into_iter().flatten().cloned());
    }
}

impl Field for bool {
    fn declare(&self, arg: Arg) -> Arg {
        arg.action(ArgAction::SetTrue)
    }

    fn take(&mut self, matches: &ArgMatches, id: &str) {
        *self = matches.get_flag(id);
    }
}

impl<T: Choice + Send + Sync> Value for T {
    fn parse_with(arg: Arg) -> Arg {
        let each = T::ALL
            .iter()
            .map(|(_, help, names)| PossibleValue::new(names[0]).aliases(&names[1..]).help(help_text(&[help])));
        let named = |name: String| {
            T::ALL.iter().find(|choice| choice.2.contains(&name.as_str())).map(|it| it.0).ok_or("unknown")
        };
        arg.value_parser(PossibleValuesParser::new(each).try_map(named))
    }

    fn shown(&self) -> Option<String> {
        Some(self.name().into())
    }
}

/// A folder.
impl Value for PathBuf {
    fn parse_with(arg: Arg) -> Arg {
        arg.value_parser(PathBufValueParser::new()).value_hint(ValueHint::DirPath)
    }
}

impl Value for Input {
    fn parse_with(arg: Arg) -> Arg {
        arg.value_parser(PathBufValueParser::new().map(Self::Path)).value_hint(ValueHint::AnyPath)
    }
}

macro_rules! values {
    ($($type:ty => $parser:expr $(, shown by $show:ident)?;)*) => {
        $(impl Value for $type {
            fn parse_with(arg: Arg) -> Arg {
                arg.value_parser(ValueParser::from($parser))
            }

            $(fn shown(&self) -> Option<String> {
                Some(self.$show())
            })?
        })*
    };
}

values! {
    String => value_parser!(String);
    u32 => value_parser!(u32), shown by to_string;
    u64 => value_parser!(u64), shown by to_string;
    usize => value_parser!(usize), shown by to_string;
    f64 => |text: &str| text.trim().parse::<f64>().or(Err("expected a number"));
    Length => value_parser!(Length);
    Class => value_parser!(Class);
    Condition => value_parser!(Condition);
    PerValue<f64> => value_parser!(PerValue<f64>);
    PerValue<GradeUnit> => value_parser!(PerValue<GradeUnit>);
    [f64; 2] => |text: &str| number_list::<2>(&text.replace(':', ","), "MIN,MAX");
    [f64; 4] => |text: &str| number_list::<4>(text, "XMIN,YMIN,XMAX,YMAX");
    Anisotropy => |text: &str| number_list(text, "AZIMUTH,RATIO").map(|[azimuth, ratio]| Anisotropy::new(azimuth, ratio));
    (Length, Length, usize) => steps;
}

/// A fixed count of numbers with commas between them. `form` shows the user what is expected.
fn number_list<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let finite = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let numbers: Option<Vec<f64>> = text.split(',').map(finite).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| format!("expected {N} numbers, as {form}"))
}

fn steps(text: &str) -> Result<(Length, Length, usize)> {
    let [min, max, steps] = text.split(':').collect::<Vec<_>>()[..] else {
        return Err(Error::usage("expected MIN:MAX:STEPS, such as 10:200:19"));
    };
    let steps = steps.trim().parse().map_err(|_| Error::usage("STEPS must be a whole number"))?;
    Ok((min.parse()?, max.parse()?, steps))
}

/// Two ratios, or one and then 1.
pub(super) fn ratios(text: &str) -> Result<[f64; 2], String> {
    number_list(text, "Y or Y,Z").or_else(|error| number_list(text, "Y").map(|[y]| [y, 1.0]).or(Err(error)))
}

pub(super) fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    number.trim().parse().map(|number: f64| number / whole).or(Err("expected a share from 0 to 1, or from 0% to 100%"))
}

/// As 5 or 5%.
pub(super) fn percentage(text: &str) -> Result<f64, &'static str> {
    text.trim().trim_end_matches('%').trim().parse().or(Err("expected a percentage, such as 5"))
}
