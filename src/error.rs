//! What can go wrong, and what the user should hear about when nothing does.

use std::fmt;
use std::path::Path;

use geo_types::Coord;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Who has to act on an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data cannot be used as it is.
    Input,
    /// The options contradict each other or are out of range.
    Usage,
    /// A file could not be read or written.
    Io,
    /// One of our own checks failed, so the result was withheld.
    Internal,
}

/// A failure that says where, what, and what to do.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    place: Option<String>,
    location: Option<Coord>,
    advice: Option<String>,
}

impl Error {
    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), place: None, location: None, advice: None }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn io(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Io, cause.to_string()).at(path.display())
    }

    pub(crate) fn internal(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Internal, message).advice("this is a fault in thiessen: please report it with the input")
    }

    /// Names the file, line or column. The first place given is the most exact, so it stays.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn near(mut self, location: Coord) -> Self {
        self.location = Some(location);
        self
    }

    pub(crate) fn advice(mut self, advice: impl Into<String>) -> Self {
        self.advice = Some(advice.into());
        self
    }

    /// Who has to act.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The place on the ground that the error is about, if there is one.
    pub fn location(&self) -> Option<Coord> {
        self.location
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(at) = self.location {
            write!(f, " near ({}, {})", at.x, at.y)?;
        }
        match &self.advice {
            Some(advice) => write!(f, "; {advice}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// Everything that was dropped, repaired or assumed during a run, each said once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warnings(Vec<String>);

impl Warnings {
    pub fn add(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    pub fn append(&mut self, other: Warnings) {
        other.0.into_iter().for_each(|warning| self.add(warning));
    }

    pub fn as_slice(&self) -> &[String] {
        &self.0
    }
}

/// The first few items and a count of the rest, to keep a message on one line.
pub(crate) fn some_of<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 10;
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(SHOWN).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A count with its noun: "1 sample", "3 samples".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Asserts an error that says these words, so that a test cannot pass on some other failure.
#[cfg(test)]
#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, impl fmt::Display>, words: &str) {
    let message = result.err().map(|error| error.to_string());
    assert!(message.as_ref().is_some_and(|message| message.contains(words)), "{message:?} does not say {words:?}");
}
