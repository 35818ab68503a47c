//! What a run dropped, repaired, assumed or doubts, as data.

mod case;
mod code;
mod spelling;
#[cfg(test)]
mod tests;

use std::fmt;

use geo_types::Coord;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use case::{Case, Places};
pub(crate) use code::Code;
pub(crate) use spelling::{Spelling, first_setting, in_rust, marked, say, setting, spell};

use crate::wording::first_of;

/// A line gives each of its messages if there are this few, or if together they are this short.
const FEW_MESSAGES: usize = 3;
const SHORT_LINE: usize = 400;

/// How much a [`Finding`] matters. The gravest is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The run stopped on it.
    Error,
    /// It changes a number, leaves data out, or is a reason to doubt the result.
    Warning,
    /// It says how the run was done.
    Note,
}

/// All the occurrences of one kind of trouble in a run. It displays as one line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind, such as `coincident_samples`. Codes never change, and docs/findings.md lists them.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// How many samples, values, zones or files it is about.
    pub count: usize,
    /// The setting that settles it, such as `duplicates`.
    pub setting: Option<&'static str>,
    /// Never empty.
    pub(crate) cases: Vec<Case>,
}

/// One instance of a [`Finding`], with whatever is known of where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Place<'a> {
    /// The file, as it was given.
    pub file: Option<&'a str>,
    /// The line of a text file or the row of a sheet, from 1.
    pub line: Option<u32>,
    /// The feature of a layer, from 1.
    pub feature: Option<u32>,
    /// The column's name.
    pub column: Option<&'a str>,
    /// The zone's name.
    pub zone: Option<&'a str>,
    /// The sample, hole, gauge or other thing, by name.
    pub item: Option<&'a str>,
    /// Its position, in the coordinates of its own file. A row of assays or readings has that of its collar or gauge.
    pub location: Option<Coord>,
    /// What is wrong there, such as "1 to 3 overlaps 0 to 2".
    pub detail: Option<&'a str>,
}

impl Finding {
    /// Every instance that has a place, where the message shows only the first few.
    pub fn places(&self) -> impl Iterator<Item = Place<'_>> {
        self.cases.iter().flat_map(Case::places).filter(|place| *place != Place::default())
    }

    pub(crate) fn spelled(&self, spelling: Spelling<'_>) -> String {
        let mut cases: Vec<&Case> = self.cases.iter().collect();
        cases.sort_by(|a, b| b.size.total_cmp(&a.size));
        let (mut groups, mut by_text) = (Vec::<Vec<&Case>>::new(), FxHashMap::default());
        for case in cases {
            let index = *by_text.entry((&case.text, &case.advice)).or_insert(groups.len());
            groups.resize_with(groups.len().max(index + 1), Vec::new);
            groups[index].push(case);
        }
        let messages: Vec<String> = groups.iter().map(|group| group[0].message_about(&subjects(group))).collect();
        let whole = messages.join(if self.severity == Severity::Note { " " } else { " | " });
        // The user has to check every column that was chosen.
        if self.cases[0].code == Code::ColumnsUsed || messages.len() <= FEW_MESSAGES || whole.len() <= SHORT_LINE {
            return spell(&whole, spelling);
        }
        let others = groups[1..].concat();
        let others = match subjects(&others) {
            none if none.is_empty() => others.len().to_string(),
            subjects => subjects,
        };
        spell(&format!("{} {}", messages[0], say!("(more of this kind: {others}; see `findings`)")), spelling)
    }
}

fn subjects(cases: &[&Case]) -> String {
    let mut seen = FxHashSet::default();
    first_of(3, cases.iter().map(|case| &case.subject).filter(|subject| !subject.is_empty() && seen.insert(*subject)))
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(&in_rust))
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["error", "warning", "note"][*self as usize])
    }
}

/// The findings so far: one for each code, the gravest first, with each case once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    list: Vec<Finding>,
    seen: FxHashSet<(Code, String)>,
    /// The samples' system as WKT, if it is known and any place has a position.
    pub crs: Option<String>,
}

impl Findings {
    pub fn add(&mut self, case: Case) {
        if !self.seen.insert((case.code, case.message())) {
            return;
        }
        let rank = |case: &Case| (case.severity, case.code);
        let index =
            self.list.binary_search_by_key(&rank(&case), |finding| rank(&finding.cases[0])).unwrap_or_else(|at| {
                let (code, severity) = (case.code.name(), case.severity);
                self.list.insert(at, Finding { code, severity, count: 0, setting: None, cases: Vec::new() });
                at
            });
        let finding = &mut self.list[index];
        finding.count += case.count();
        finding.setting = finding.setting.or(case.setting);
        finding.cases.push(case);
    }

    pub fn append(&mut self, other: Self) {
        self.extend(other.into_cases());
    }

    pub fn into_cases(self) -> impl Iterator<Item = Case> {
        self.list.into_iter().flat_map(|finding| finding.cases)
    }

    pub fn as_slice(&self) -> &[Finding] {
        &self.list
    }

    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Places> {
        self.list.iter_mut().flat_map(|finding| &mut finding.cases).flat_map(Case::places_mut)
    }

    /// The lines of one severity.
    pub fn lines(&self, severity: Severity, spelling: Spelling<'_>) -> Vec<String> {
        self.list.iter().filter(|it| it.severity == severity).map(|it| it.spelled(spelling)).collect()
    }

    /// Each message on a line of its own.
    #[cfg(test)]
    pub fn text(&self) -> String {
        let cases = self.list.iter().flat_map(|finding| &finding.cases);
        cases.map(|case| spell(&case.message(), &in_rust)).collect::<Vec<_>>().join("\n")
    }
}

impl Extend<Case> for Findings {
    fn extend<I: IntoIterator<Item = Case>>(&mut self, cases: I) {
        cases.into_iter().for_each(|case| self.add(case));
    }
}
