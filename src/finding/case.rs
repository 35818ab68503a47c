//! One occurrence of a finding, in one file or zone, and the places that it is about.

use std::fmt::Display;

use geo_types::Coord;

use super::code::{CODES, Code};
use super::{Place, Severity};

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub code: Code,
    pub severity: Severity,
    pub setting: Option<&'static str>,
    /// What the message opens with, such as a file or a zone. May be empty.
    pub subject: String,
    pub text: String,
    /// What follows the text, and need be said only once for a subject. May be empty.
    pub advice: String,
    /// Of the cases that share a line, the greatest are shown.
    pub size: f64,
    count: Option<usize>,
    /// Never empty.
    places: Vec<Places>,
}

/// Places with a file, column and zone in common. The lists run in step, or are empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    pub file: Option<String>,
    pub column: Option<String>,
    pub zone: Option<String>,
    pub lines: Vec<u32>,
    pub features: Vec<u32>,
    pub items: Vec<String>,
    pub locations: Vec<Coord>,
    pub details: Vec<String>,
    /// Whether the items are the ids of holes or gauges, whose positions are in another table.
    pub items_are_sites: bool,
    /// The locations in the samples' system, if their file has another.
    pub on_map: Option<Vec<Coord>>,
}

impl Places {
    /// Some holes or gauges, each with a word on what is wrong.
    pub fn at_sites(items: Vec<String>, details: Vec<String>) -> Self {
        Self { items, details, items_are_sites: true, ..Self::default() }
    }

    pub fn in_column(file: Option<&str>, name: &str) -> Self {
        Self { file: file.map(String::from), column: Some(name.into()), ..Self::default() }
    }

    pub fn in_zone(name: &str) -> Self {
        Self { zone: Some(name.into()), ..Self::default() }
    }

    /// The line or feature of one of them.
    pub fn number(&self, index: usize) -> Option<u32> {
        self.lines.get(index).or(self.features.get(index)).copied()
    }

    fn iter(&self) -> impl ExactSizeIterator<Item = Place<'_>> {
        let count = [self.lines.len(), self.features.len(), self.items.len(), self.locations.len()];
        (0..count.into_iter().fold(1, usize::max)).map(|index| Place {
            file: self.file.as_deref(),
            line: self.lines.get(index).copied(),
            feature: self.features.get(index).copied(),
            column: self.column.as_deref(),
            zone: self.zone.as_deref(),
            item: self.items.get(index).map(String::as_str),
            location: self.locations.get(index).copied().filter(|at| !at.x.is_nan()),
            detail: self.details.get(index).map(String::as_str).filter(|detail| !detail.is_empty()),
        })
    }
}

impl Code {
    pub fn name(self) -> &'static str {
        CODES[self as usize].0
    }

    pub fn case(self, text: impl Into<String>) -> Case {
        let (_, severity, setting) = CODES[self as usize];
        Case {
            code: self,
            severity,
            setting: setting.first().copied(),
            subject: String::new(),
            text: text.into(),
            advice: String::new(),
            size: 0.0,
            count: None,
            places: vec![Places::default()],
        }
    }
}

impl Case {
    pub fn about(self, subject: impl Display) -> Self {
        Self { subject: subject.to_string(), ..self }
    }

    pub fn advising(self, advice: String) -> Self {
        Self { advice, ..self }
    }

    /// Names the file, as the place and as the subject.
    pub fn file(self, file: impl Display) -> Self {
        self.about(&file).each(|places| places.file = Some(file.to_string()))
    }

    pub fn column(self, name: &str) -> Self {
        self.each(|places| places.column = Some(name.into()))
    }

    /// Names the zone, which is also the subject unless there is one.
    pub fn zone(self, name: Option<&str>) -> Self {
        let Some(name) = name else { return self };
        let case = if self.subject.is_empty() { self.about(format!("zone {name:?}")) } else { self };
        case.each(|places| places.zone = Some(name.into()))
    }

    pub fn lines(mut self, lines: &[u32]) -> Self {
        self.places[0].lines = lines.into();
        self
    }

    pub fn items<T: Display>(mut self, items: impl IntoIterator<Item = T>) -> Self {
        self.places[0].items = items.into_iter().map(|item| item.to_string()).collect();
        self
    }

    /// As [`Case::items`], for the ids of holes or gauges.
    pub fn sites<T: Display>(self, ids: impl IntoIterator<Item = T>) -> Self {
        self.items(ids).each(|places| places.items_are_sites = true)
    }

    pub fn locations(mut self, locations: &[Coord]) -> Self {
        self.places[0].locations = locations.into();
        self
    }

    /// Replaces the places, unless none is given.
    pub fn at(self, places: impl IntoIterator<Item = Places>) -> Self {
        let places: Vec<Places> = places.into_iter().collect();
        if places.is_empty() { self } else { Self { places, ..self } }
    }

    /// By default, the count is that of the places.
    pub fn counting(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    pub fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }

    /// In place of the code's usual setting.
    pub fn settled_by(self, setting: &'static str) -> Self {
        Self { setting: Some(setting), ..self }
    }

    fn each(mut self, change: impl Fn(&mut Places)) -> Self {
        self.places.iter_mut().for_each(change);
        self
    }

    pub fn count(&self) -> usize {
        self.count.unwrap_or_else(|| self.places.iter().map(|places| places.iter().len()).sum())
    }

    pub fn places(&self) -> impl Iterator<Item = Place<'_>> {
        self.places.iter().flat_map(Places::iter)
    }

    /// The position of each of its places, in the samples' system.
    pub fn on_map(&self) -> impl Iterator<Item = Option<Coord>> {
        self.places.iter().flat_map(|places| {
            let positions = places.on_map.as_ref().unwrap_or(&places.locations);
            (0..places.iter().len()).map(|index| positions.get(index).copied().filter(|at| (at.x + at.y).is_finite()))
        })
    }

    pub(super) fn places_mut(&mut self) -> &mut [Places] {
        &mut self.places
    }

    pub fn message(&self) -> String {
        self.message_about(&self.subject)
    }

    pub(super) fn message_about(&self, subject: &str) -> String {
        let text = if self.advice.is_empty() { self.text.clone() } else { format!("{}; {}", self.text, self.advice) };
        if subject.is_empty() { text } else { format!("{subject}: {text}") }
    }
}
