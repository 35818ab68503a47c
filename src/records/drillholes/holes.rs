//! The holes of all the tables, and the rows that each table has for them.

use rustc_hash::FxHashMap;

use super::key::{Key, loosened};
use crate::finding::{Case, Code, Findings, Places, say};
use crate::layer::Table;
use crate::wording::{counted, first_of, some_of};

/// A row, and what is wrong with it.
pub(super) type Flaw = (usize, String);

/// Every hole, by number: first those of the collars, in their order, and then the strays that other tables name.
pub(crate) struct Register<'a> {
    pub names: Vec<String>,
    pub collars: Holes<'a>,
    strays: FxHashMap<String, usize>,
    /// For each stray, the collar whose id is the same but for case, spacing or zero padding.
    pub look_alikes: FxHashMap<usize, usize>,
    joins_loosely: bool,
}

/// A table's rows by hole.
pub(crate) struct Holes<'a> {
    pub table: &'a Table,
    column: usize,
    rows: Vec<Vec<usize>>,
}

impl<'a> Register<'a> {
    pub(super) fn new(collars: &'a Table, column: usize, joins_loosely: bool, findings: &mut Findings) -> Self {
        let (mut names, mut numbers) = (Vec::new(), FxHashMap::default());
        let number = |name: &str, _| {
            *numbers.entry(name.to_owned()).or_insert_with(|| {
                names.push(name.to_owned());
                names.len() - 1
            })
        };
        let collars = Holes::new(collars, column, number, findings);
        Self { names, collars, strays: FxHashMap::default(), look_alikes: FxHashMap::default(), joins_loosely }
    }

    /// How many holes have a collar.
    pub fn collared(&self) -> usize {
        self.collars.rows.len()
    }

    pub(super) fn join(&mut self, table: &'a Table, key: Key, findings: &mut Findings) -> Holes<'a> {
        let (mut exact, mut loose) = (FxHashMap::default(), FxHashMap::default());
        for (hole, rows) in self.collars.rows.iter().enumerate() {
            let id = self.collars.table.text(key.collar, rows[0]);
            // An id that two collars are like belongs to neither.
            loose.entry(loosened(&id)).and_modify(|only| *only = None).or_insert(Some(hole));
            exact.entry(id.into_owned()).or_insert(hole);
        }
        let mut joined: Vec<Flaw> = Vec::new();
        let number = |name: &str, row: usize| {
            if let Some(&hole) = exact.get(name) {
                return hole;
            }
            let like = loose.get(&loosened(name)).copied().flatten();
            let hole = match like.filter(|_| self.joins_loosely) {
                Some(hole) => {
                    joined.push((row, format!("joined to {}", self.names[hole])));
                    hole
                }
                None => {
                    let stray = *self.strays.entry(name.into()).or_insert(self.names.len());
                    self.names.extend((stray == self.names.len()).then(|| name.into()));
                    self.look_alikes.extend(like.map(|like| (stray, like)));
                    stray
                }
            };
            exact.insert(name.into(), hole);
            hole
        };
        let holes = Holes::new(table, key.own, number, findings);
        let what = say!("`loose_ids` joins {} in spite of case, spacing or zeros", counted(joined.len(), "hole"));
        findings.extend(holes.case(Code::LooseIds, &what, joined));
        holes
    }
}

impl<'a> Holes<'a> {
    /// `number` gives the hole of an id, and is told of a row that has it.
    fn new(
        table: &'a Table,
        column: usize,
        mut number: impl FnMut(&str, usize) -> usize,
        findings: &mut Findings,
    ) -> Self {
        let (mut rows, mut nameless, mut last) = (Vec::<Vec<usize>>::new(), Vec::new(), None);
        for row in 0..table.rows() {
            // A hole's rows mostly stand together, so most need no looking up.
            let cell = table.columns[column].values.get(row);
            if last.is_none_or(|(before, _)| before != cell) {
                let name = table.text(column, row);
                last = Some((cell, (!name.is_empty()).then(|| number(&name, row))));
            }
            match last.and_then(|(_, hole)| hole) {
                Some(hole) => {
                    rows.resize_with(rows.len().max(hole + 1), Vec::new);
                    rows[hole].push(row);
                }
                None => nameless.push(row),
            }
        }
        let places = table.origin.places(None, &nameless);
        let numbers = if places.lines.is_empty() { &places.features } else { &places.lines };
        let text = format!(
            "left out {} that name no hole, at {} {}",
            counted(nameless.len(), "row"),
            noun(&places),
            some_of(numbers)
        );
        findings.extend(
            (!nameless.is_empty()).then(|| Code::UnusableRows.case(text).at([places]).file(&table.origin.file)),
        );
        Self { table, column, rows }
    }

    pub fn rows(&self, hole: usize) -> &[usize] {
        self.rows.get(hole).map_or(&[], Vec::as_slice)
    }

    /// The rows, each with its hole.
    pub fn places(&self, rows: &[usize]) -> Places {
        let items = rows.iter().map(|&row| self.table.text(self.column, row).into()).collect();
        Places { items, items_are_sites: true, ..self.table.origin.places(None, rows) }
    }

    /// A finding that says `what`, and then gives the first few flaws. None if there are none.
    pub(super) fn case(&self, code: Code, what: &str, mut flaws: Vec<Flaw>) -> Option<Case> {
        flaws.sort_by_key(|flaw| flaw.0);
        let (rows, details): (Vec<usize>, Vec<String>) = flaws.into_iter().unzip();
        let places = Places { details, ..self.places(&rows) };
        let each = places.lines.iter().chain(&places.features).zip(&places.items).zip(&places.details);
        let each = each.map(|((number, hole), detail)| Described(noun(&places), *number, hole, detail));
        // Those that can stop a run have to be put right, so more of them are shown.
        let can_stop = matches!(code, Code::Overlaps | Code::BadIntervals | Code::BadSurveys | Code::DuplicateCollars);
        let shown = if can_stop { 10 } else { 3 };
        let text = format!("{what}: {}", first_of(shown, each));
        (!rows.is_empty()).then(|| code.case(text).at([places]).file(&self.table.origin.file))
    }
}

fn noun(places: &Places) -> &'static str {
    if places.lines.is_empty() { "feature" } else { "line" }
}

/// Put into words only if it is shown, as there may be a million.
struct Described<'a>(&'a str, u32, &'a str, &'a str);

impl std::fmt::Display for Described<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self(noun, number, hole, detail) = self;
        write!(f, "{noun} {number}, hole {hole} ({detail})")
    }
}
