//! Finding the gauge that a column, cell or file is named after.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::layer::Layer;
use crate::wording::some_of;

/// Every gauge in the gauges' file, and the rows of those that are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Network<'a> {
    pub layer: &'a Layer,
    pub kept: &'a [usize],
    /// Whether the gauges were found in the readings themselves.
    pub is_from_readings: bool,
}

impl Network<'_> {
    pub(super) fn has(self, gauge: usize) -> bool {
        self.kept.binary_search(&gauge).is_ok()
    }
}

pub(super) struct Gauges<'a> {
    pub ids: &'a [String],
    exact: FxHashMap<&'a str, usize>,
    /// `None` where several ids are alike.
    loose: FxHashMap<String, Option<usize>>,
    /// As `loose`, for what follows the prefix of an id that has one.
    unprefixed: FxHashMap<String, Option<usize>>,
}

/// The prefix and the rest of a name such as `station_301`, `X301` or `GHCND:USW00094728`.
fn split_prefix(name: &str) -> Option<(&str, &str)> {
    let name = name.trim();
    let (prefix, rest) = name.split_at(name.len() - name.trim_start_matches(char::is_alphabetic).len());
    let rest = rest.trim_start_matches(['_', ':', '-', '.', ' ', '#']);
    (!prefix.is_empty() && !rest.is_empty()).then_some((prefix, rest))
}

/// Without what spreadsheets and file systems tend to change: case, leading zeros, and spaces or underscores.
fn loosened(name: &str) -> String {
    name.trim().trim_start_matches('0').replace('_', " ").to_lowercase()
}

/// An id within a file's name, by the separated parts that it spans.
#[derive(Clone, Copy)]
struct Mention {
    gauge: usize,
    first: usize,
    last: usize,
}

impl<'a> Gauges<'a> {
    /// No name matches the `former` rows of gauges that moved.
    pub fn new(ids: &'a [String], former: &[usize]) -> Self {
        let (mut exact, mut loose, mut unprefixed) = (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
        for (gauge, id) in ids.iter().enumerate().filter(|(row, _)| former.binary_search(row).is_err()) {
            if let Some((_, rest)) = split_prefix(id) {
                unprefixed.entry(loosened(rest)).and_modify(|found| *found = None).or_insert(Some(gauge));
            }
            exact.entry(id.trim()).or_insert(gauge);
            loose.entry(loosened(id)).and_modify(|found| *found = None).or_insert(Some(gauge));
        }
        loose.remove("");
        unprefixed.remove("");
        Self { ids, exact, loose, unprefixed }
    }

    pub fn exactly(&self, name: &str) -> Option<usize> {
        self.exact.get(name.trim()).copied()
    }

    fn loosely(&self, name: &str) -> Option<usize> {
        *self.loose.get(&loosened(name))?
    }

    pub fn knows(&self, name: &str) -> bool {
        self.exactly(name).or_else(|| self.loosely(name)).is_some()
    }

    /// The gauge whose id is the name but for a prefix on either, and the name's prefix.
    fn but_for_prefix<'n>(&self, name: &'n str) -> Option<(usize, &'n str)> {
        let own =
            split_prefix(name).and_then(|(prefix, rest)| Some((self.exactly(rest).or(self.loosely(rest))?, prefix)));
        own.or_else(|| Some(((*self.unprefixed.get(&loosened(name))?)?, "")))
    }

    pub fn knows_in_any_form(&self, name: &str) -> bool {
        self.knows(name) || self.but_for_prefix(name).is_some()
    }

    /// The gauge of each name, if all that match have the same prefix: `rain_301` and `temp_301` are not one series.
    pub fn behind_prefix(&self, names: &[&str]) -> Vec<Option<usize>> {
        let found: Vec<Option<(usize, &str)>> = names.iter().map(|name| self.but_for_prefix(name)).collect();
        let prefixes: FxHashSet<&str> = found.iter().flatten().map(|(_, prefix)| *prefix).collect();
        found.iter().map(|found| found.filter(|_| prefixes.len() == 1).map(|(gauge, _)| gauge)).collect()
    }

    /// The gauge of each name. A near match counts only for a gauge that no name matches exactly.
    pub fn named(&self, names: &[&str], findings: &mut Findings) -> Vec<Option<usize>> {
        let mut found: Vec<Option<usize>> = names.iter().map(|name| self.exactly(name)).collect();
        let taken: FxHashSet<usize> = found.iter().flatten().copied().collect();
        let near = names.iter().map(|name| self.loosely(name).filter(|gauge| !taken.contains(gauge)));
        let mut near: Vec<Option<usize>> = near.collect();
        if taken.is_empty() && near.iter().all(Option::is_none) {
            near = self.behind_prefix(names);
        }
        self.add_near_matches(&mut found, near, names, findings);
        found
    }

    /// The gauge whose id is each file's name, or a separated part of it.
    pub fn of_files(&self, files: &[&Path], findings: &mut Findings) -> Vec<Result<Option<usize>>> {
        let stems: Vec<_> = files.iter().map(|file| file.file_stem().unwrap_or_default().to_string_lossy()).collect();
        let stems: Vec<&str> = stems.iter().map(AsRef::as_ref).collect();
        let exact: Vec<Vec<Mention>> = stems.iter().map(|stem| mentions(stem, |it| self.exactly(it))).collect();
        let exact = self.choose(files, &exact);
        let plain = |all: &[Result<Option<usize>>]| all.iter().map(|it| it.clone().ok()?).collect::<Vec<_>>();
        let mut found = plain(&exact);
        let taken: FxHashSet<usize> = found.iter().flatten().copied().collect();
        let near = stems.iter().zip(&found).map(|(stem, found)| {
            mentions(stem, |it| self.loosely(it).filter(|gauge| found.is_none() && !taken.contains(gauge)))
        });
        let near = self.choose(files, &near.collect::<Vec<_>>());
        self.add_near_matches(&mut found, plain(&near), &stems, findings);
        exact.into_iter().zip(near).zip(found).map(|((exact, near), found)| exact.and(near).and(Ok(found))).collect()
    }

    /// The gauge whose id is in a file's name, if there is just one.
    pub fn plainly_of(&self, file: &Path) -> Option<usize> {
        let found = mentions(&file.file_stem()?.to_string_lossy(), |it| self.exactly(it));
        (found.len() == 1).then(|| found[0].gauge)
    }

    /// Where a name holds several ids, as `7_2024_10` may, the files that hold just one show which part is the id.
    fn choose(&self, files: &[&Path], mentions: &[Vec<Mention>]) -> Vec<Result<Option<usize>>> {
        // In `77_2024_2` among files that start with their ids, the 2 is a month and 77 is a gauge that is not listed.
        let earliest = mentions.iter().flatten().map(|mention| mention.first).min().unwrap_or(0);
        let is_strangers = |file: &Path, all: &[Mention]| {
            let stem = file.file_stem().unwrap_or_default().to_string_lossy();
            let parts: Vec<&str> = stem.split(|letter: char| !letter.is_alphanumeric()).collect();
            let is_number = |part: usize| parts.get(part).is_some_and(|part| part.parse::<u64>().is_ok());
            is_number(earliest) && all.iter().all(|mention| mention.first != earliest && is_number(mention.first))
        };
        let kept =
            |(file, all): (&&Path, &Vec<Mention>)| if is_strangers(file, all) { Vec::new() } else { all.clone() };
        let mentions: &Vec<Vec<Mention>> = &files.iter().zip(mentions).map(kept).collect();
        let usual: FxHashSet<usize> = mentions.iter().filter(|all| all.len() == 1).map(|all| all[0].first).collect();
        let choose = |(file, all): (&&Path, &Vec<Mention>)| {
            if all.iter().all(|mention| mention.gauge == all[0].gauge) {
                return Ok(all.first().map(|mention| mention.gauge));
            }
            let in_place = all.iter().find(|mention| usual.len() == 1 && usual.contains(&mention.first));
            in_place.map(|mention| Some(mention.gauge)).ok_or_else(|| {
                let ids = some_of(all.iter().map(|mention| &self.ids[mention.gauge]));
                Error::input(format!("its name holds the ids of several gauges: {ids}"))
                    .at(file.display())
                    .advice("rename it after one")
            })
        };
        files.iter().zip(mentions).map(choose).collect()
    }

    fn add_near_matches(
        &self,
        found: &mut [Option<usize>],
        near: Vec<Option<usize>>,
        names: &[&str],
        findings: &mut Findings,
    ) {
        let mut taken = Vec::new();
        for ((found, near), name) in found.iter_mut().zip(near).zip(names) {
            if let (None, Some(gauge)) = (*found, near) {
                *found = Some(gauge);
                taken.push(format!("{name:?} as {:?}", self.ids[gauge]));
            }
        }
        if !taken.is_empty() {
            let text =
                format!("matched gauges in spite of case, spaces, leading zeros or a prefix: {}", some_of(&taken));
            findings.add(Code::LooseIds.case(text).items(taken));
        }
    }
}

/// The ids in a name, less those that are part of a longer one.
fn mentions(name: &str, gauge_of: impl Fn(&str) -> Option<usize>) -> Vec<Mention> {
    let separators = name.match_indices(|letter: char| !letter.is_alphanumeric());
    let starts: Vec<usize> = [0].into_iter().chain(separators.clone().map(|(at, it)| at + it.len())).collect();
    let ends: Vec<usize> = separators.map(|(at, _)| at).chain([name.len()]).collect();
    let mut found: Vec<Mention> = Vec::new();
    for (first, &start) in starts.iter().enumerate() {
        let shortest = found.last().map_or(first, |before| first.max(before.last + 1));
        let mention = |last: usize| Some(Mention { gauge: gauge_of(&name[start..ends[last]])?, first, last });
        found.extend((shortest..ends.len()).rev().find_map(mention));
    }
    found
}
