//! Grades: their units, top-cuts, and those that are too high to pass without a word.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::finding::{Case, Code, Places, say, setting};
use crate::formats::read::same_name;
use crate::wording::{counted, first_of, percent, six_digits};

/// No rock has more tonnes to the cubic metre.
pub(crate) const DENSEST: f64 = 23.0;
const GRAMS_PER_TROY_OUNCE: f64 = 31.103_476_8;
/// A wild assay has this share of the metal, and this many times the mean grade of the others.
const WILD: (f64, f64) = (0.1, 10.0);
/// Among fewer assays than this, any rich one holds much of the metal.
const FEWEST_FOR_WILD: usize = 10;

/// A setting for one value's column, or for all of them. It parses from `3.5` or `au=3.5`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PerValue<T> {
    /// None for every value that has no setting of its own.
    pub column: Option<String>,
    /// The setting.
    pub setting: T,
    /// What it was parsed from, as a report says ppm to those who do and g/t to the others.
    typed: String,
}

impl<T: PartialEq> PartialEq for PerValue<T> {
    fn eq(&self, other: &Self) -> bool {
        (&self.column, &self.setting) == (&other.column, &other.setting)
    }
}

impl<T> From<T> for PerValue<T> {
    fn from(setting: T) -> Self {
        Self { column: None, setting, typed: String::new() }
    }
}

impl<T: Copy> PerValue<T> {
    /// For this column alone.
    pub fn new(column: &str, setting: T) -> Self {
        Self { column: Some(column.trim().into()), ..setting.into() }
    }

    fn parse(text: &str, setting: impl Fn(&str) -> Result<T>) -> Result<Self> {
        let (column, typed) = text.rsplit_once('=').map_or((None, text), |(column, typed)| (Some(column), typed));
        let (column, typed) = (column.map(|column| column.trim().into()), typed.trim());
        Ok(Self { column, setting: setting(typed)?, typed: typed.into() })
    }

    fn is_for(&self, value: &str) -> bool {
        self.column.as_ref().is_some_and(|column| same_name(column, value))
    }

    fn of<'a>(all: &'a [Self], value: &str) -> Option<&'a Self> {
        all.iter().find(|it| it.is_for(value)).or(all.iter().find(|it| it.column.is_none()))
    }

    pub(crate) fn find(all: &[Self], value: &str) -> Option<T> {
        Self::of(all, value).map(|it| it.setting)
    }

    /// Refuses any that would be ignored. `name` is their setting.
    pub(crate) fn check(all: &[Self], values: &[String], name: &str) -> Result<()> {
        for (index, each) in all.iter().enumerate() {
            let is_same = |other: &Self| each.column.as_ref().map_or(other.column.is_none(), |it| other.is_for(it));
            if all[..index].iter().any(is_same) {
                return Err(Error::usage(format!(
                    "{} is given twice for one value; use COL= to part them",
                    setting(name)
                )));
            }
            if let Some(column) = each.column.as_ref().filter(|_| !values.iter().any(|value| each.is_for(value))) {
                return Err(Error::usage(say!("{} names {column:?}, which is no `value`", setting(name))));
            }
        }
        Ok(())
    }
}

impl FromStr for PerValue<f64> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, |limit| limit.parse().or(Err(Error::usage("expected a number, or COL=NUMBER"))))
    }
}

impl FromStr for PerValue<GradeUnit> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let expected = || Error::usage("expected g/t, ppm, ppb or %, or one of them after COL=");
        Self::parse(text, |unit| GradeUnit::named(unit).ok_or_else(expected))
    }
}

/// The unit of a grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GradeUnit {
    /// Grams per tonne, which are parts per million.
    GramsPerTonne,
    /// Parts per billion.
    PartsPerBillion,
    /// Percent.
    Percent,
}

impl GradeUnit {
    const NAMES: [(Self, &[&str]); 3] = [
        (Self::GramsPerTonne, &["g/t", "ppm", "gpt", "g_t", "mg/kg"]),
        (Self::PartsPerBillion, &["ppb"]),
        (Self::Percent, &["%", "pct", "percent", "perc"]),
    ];

    fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|it| it.1.iter().any(|known| known.eq_ignore_ascii_case(name))).map(|it| it.0)
    }

    /// That of a heading such as `Cu_pct` or `Au (g/t)`.
    pub(crate) fn in_heading(heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase();
        let names_unit = |name: &&str| {
            heading.match_indices(name).any(|(at, _)| !heading[at + name.len()..].starts_with(char::is_alphabetic))
        };
        Self::NAMES.iter().find(|it| it.1.iter().any(names_unit)).map(|it| it.0)
    }

    /// What to write after a grade in a column with this heading. A given unit prevails over the heading's.
    pub(crate) fn symbol(given: &[PerValue<Self>], value: &str, heading: &str) -> Option<&'static str> {
        let given = PerValue::of(given, value);
        let heading = given.map(|it| it.typed.as_str()).filter(|it| !it.is_empty()).unwrap_or(heading).to_lowercase();
        // Unlike a check, a label must not find a unit inside a word, as in `mag_t`.
        let is_named = |name: &&str| {
            heading.match_indices(name).any(|(at, _)| {
                let (before, after) = (&heading[..at], &heading[at + name.len()..]);
                !(after.starts_with(char::is_alphabetic) || (*name == "g_t" && before.ends_with(char::is_alphabetic)))
            })
        };
        let named = Self::NAMES.iter().find(|it| it.1.iter().any(is_named)).map(|it| it.0);
        Some(match given.map(|it| it.setting).or(named)? {
            Self::GramsPerTonne => ["ppm", "mg/kg"].into_iter().find(is_named).unwrap_or("g/t"),
            Self::PartsPerBillion => "ppb",
            Self::Percent => "%",
        })
    }

    /// The grade of pure metal.
    fn whole(self) -> f64 {
        match self {
            Self::GramsPerTonne => 1e6,
            Self::PartsPerBillion => 1e9,
            Self::Percent => 100.0,
        }
    }

    /// `metal` is tonnes times grade.
    pub(crate) fn tonnes(self, metal: f64) -> f64 {
        metal / self.whole()
    }

    /// None for percent, whose metals are not sold by the ounce.
    pub(crate) fn ounces(self, metal: f64) -> Option<f64> {
        (self != Self::Percent).then(|| metal * (1e6 / self.whole()) / GRAMS_PER_TROY_OUNCE)
    }
}

/// The share of the metal that a top-cut removes, from the means with it and without.
pub(crate) fn metal_cut(capped: f64, uncapped: f64) -> f64 {
    if capped == uncapped { 0.0 } else { 1.0 - capped / uncapped }
}

/// Refuses top-cuts and units that are out of range, or that would be ignored.
pub(crate) fn check_settings(caps: &[PerValue<f64>], units: &[PerValue<GradeUnit>], values: &[String]) -> Result<()> {
    if caps.iter().any(|cap| !(cap.setting > 0.0 && cap.setting.is_finite())) {
        return Err(Error::usage(say!("`cap` must be above 0")));
    }
    PerValue::check(caps, values, "cap").and_then(|()| PerValue::check(units, values, "grade_unit"))
}

/// The grades in one column, for checking. NaN takes no part.
pub(crate) struct Checked<'a> {
    /// The column's name, and its unit if the file gives that apart.
    pub heading: String,
    pub grades: &'a [f64],
    /// Rows as places, each with its hole or sample as the item.
    pub places: &'a dyn Fn(&[usize]) -> Places,
}

impl Checked<'_> {
    /// `text` is given the first few of the rows, in words.
    fn case(&self, code: Code, rows: &[usize], text: impl Fn(String) -> String) -> Option<Case> {
        let details = rows.iter().map(|&row| six_digits(self.grades[row])).collect();
        let places = Places { details, ..(self.places)(rows) };
        let each = places.details.iter().zip(&places.items).enumerate().map(|(index, (grade, item))| {
            let line = places.lines.get(index).map(|line| format!(", line {line}"));
            format!("{grade} ({item}{})", line.unwrap_or_default())
        });
        let text = text(first_of(5, each));
        (!rows.is_empty()).then(|| code.case(text).at([places]))
    }

    fn rows_above(&self, limit: f64) -> Vec<usize> {
        (0..self.grades.len()).filter(|&row| self.grades[row] > limit).collect()
    }

    /// Grades over 100%, in the unit that is given or that the heading names; and a heading that names another.
    pub fn against_unit(&self, given: Option<GradeUnit>) -> impl Iterator<Item = Case> + use<> {
        let named = GradeUnit::in_heading(&self.heading);
        let other = given.zip(named).filter(|(given, named)| given != named).map(|_| {
            let text = say!("the unit in {:?} is not that of `grade_unit`; COL=UNIT gives each its own", self.heading);
            Code::UnitMismatch.case(text).settled_by("grade_unit")
        });
        let rows = self.rows_above(given.or(named).map_or(f64::INFINITY, GradeUnit::whole));
        let text = |listed| {
            let grades = counted(rows.len(), "grade");
            say!("took {grades} of over 100% as measured: {listed}; check the unit, or name a code with `nodata`")
        };
        other.into_iter().chain(self.case(Code::ImpossibleGrades, &rows, text))
    }

    /// Assays that each carry much of the metal. `weight` is a row's length, or whatever else it stands for.
    pub fn wild(&self, weight: impl Fn(usize) -> f64) -> Option<Case> {
        let rows = || (0..self.grades.len()).filter(|&row| self.grades[row] >= 0.0 && weight(row) > 0.0);
        let metal = |row: usize| weight(row) * self.grades[row];
        let (count, total, all) =
            rows().fold((0, 0.0, 0.0), |sums, row| (sums.0 + 1, sums.1 + weight(row), sums.2 + metal(row)));
        let is_wild = |&row: &usize| {
            let others = (all - metal(row)) / (total - weight(row));
            count >= FEWEST_FOR_WILD && metal(row) >= WILD.0 * all && self.grades[row] > WILD.1 * others
        };
        let wild: Vec<usize> = rows().filter(is_wild).collect();
        let (assays, share) =
            (counted(wild.len(), "assay"), percent(wild.iter().map(|&row| metal(row)).sum::<f64>() / all));
        let text =
            |listed| say!("{share} of the metal is in {assays}: {listed}; check that, or give a top-cut with `cap`");
        self.case(Code::WildAssay, &wild, text)
    }

    /// The grades under a top-cut, and the finding that lists those that it lowers.
    pub fn capped(&self, cap: f64) -> (Vec<f64>, Option<Case>) {
        let rows = self.rows_above(cap);
        let text = |listed| say!("`cap` lowers {} to {cap}: {listed}", counted(rows.len(), "grade"));
        let grades = self.grades.iter().map(|&grade| if grade > cap { cap } else { grade }).collect();
        (grades, self.case(Code::Capped, &rows, text))
    }
}
