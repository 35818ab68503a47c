//! Findings as the body of a page words them: with no flag and no folder, and in the reader's own terms.

use std::path::Path;
use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::record::{Door, files_read};
use crate::finding::{Code, Finding, Findings, Severity};
use crate::jobs::shared::Finished;
use crate::report::figures::{Terms, bulk};
use crate::report::text::file_name;

/// What the findings that all jobs share say, and what a hydrologist does.
const OF_GAUGES: [(&str, &str); 3] =
    [(" sample", " gauge"), ("the domain", "the catchment"), ("zone \"", "catchment \"")];

static UNASSIGNED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(\d[\d.e-]*) (m²|m³|\w+ grid units)( \([^()]*%\) is unassigned)").expect("the pattern is valid")
});

/// A page has no next command to type, and gives a verdict itself. What befell another file does not change it.
const UNTOLD: [Code; 10] = [
    Code::NextStep,
    Code::Verdict,
    Code::OutputCrs,
    Code::ThinPolygons,
    Code::StrayingSides,
    Code::ColumnsLeftOut,
    Code::ValuesChanged,
    Code::ColumnsRenamed,
    Code::GalNumbered,
    Code::StyleNotWritten,
];

pub(super) struct PlainWords {
    terms: Terms,
    /// The longest first, as one may hold another.
    paths: Vec<String>,
    /// Only those that are in none of the user's own names.
    swaps: Vec<(&'static str, &'static str)>,
}

impl PlainWords {
    pub fn new(outcome: &impl Finished, door: &Door, findings: &Findings, terms: &Terms) -> Self {
        let places = || findings.as_slice().iter().flat_map(Finding::places);
        let mut placed: Vec<&str> = places().filter_map(|place| place.file).collect();
        placed.dedup();
        let read = files_read(outcome).into_iter().map(|path| path.display().to_string());
        let is_path = |text: &&String| Path::new(text).parent().is_some_and(Path::is_dir);
        let given = door.options.iter().map(|(_, value)| value).filter(is_path).cloned();
        let mut paths: Vec<String> = read.chain(placed.into_iter().map(String::from)).chain(given).collect();
        paths.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        paths.dedup();

        let job = outcome.job();
        let is_users = |words: &str| {
            let placed = places().flat_map(|place| [place.item, place.column]).flatten();
            let zones = job.study.zones.iter().filter_map(|zone| zone.name.as_deref());
            let columns = job.samples.table.columns.iter().map(|column| column.name.as_str());
            let mut names = placed.chain(zones).chain(columns).chain(paths.iter().map(|path| file_name(path)));
            names.any(|name| name.contains(words))
                || (0..job.samples.len()).any(|row| job.samples.id(row).contains(words))
        };
        let swaps = OF_GAUGES.into_iter().filter(|swap| terms.sample == "gauge" && !is_users(swap.0.trim())).collect();
        Self { terms: terms.clone(), paths, swaps }
    }

    pub fn lines(&self, findings: &Findings, severity: Severity) -> Vec<String> {
        let is_told = |it: &&Finding| !UNTOLD.map(Code::name).contains(&it.code);
        let told = findings.as_slice().iter().filter(|finding| finding.severity == severity).filter(is_told);
        told.map(|finding| self.line(finding).replace(" | ", "\n")).collect()
    }

    fn line(&self, finding: &Finding) -> String {
        let text = self.paths.iter().fold(finding.spelled(&in_words), |text, path| text.replace(path, file_name(path)));
        let mut text = self.swaps.iter().fold(text, |text, (ours, theirs)| text.replace(ours, theirs));
        if [Code::Unassigned, Code::UnassignedVolume].map(Code::name).contains(&finding.code) {
            text = UNASSIGNED.replace_all(&text, |found: &Captures| self.size(found)).into_owned();
        }
        // A subject is the name of the user's own file or column, and keeps its case.
        if let Some(first) = text.get_mut(..1).filter(|_| finding.cases.iter().all(|case| case.subject.is_empty())) {
            first.make_ascii_uppercase();
        }
        text
    }

    /// An area or a volume with the page's units and digits.
    fn size(&self, found: &Captures) -> String {
        let size = found[1].parse().unwrap_or(f64::NAN);
        let size = if &found[2] == "m²" { self.terms.area(size) } else { format!("{} {}", bulk(size), &found[2]) };
        size + &found[3]
    }
}

fn in_words(name: &str, value: Option<&str>) -> String {
    let name = name.replace('_', " ").replace("crs", "CRS");
    value.map_or_else(|| format!("“{name}”"), |value| format!("“{name}: {value}”"))
}
