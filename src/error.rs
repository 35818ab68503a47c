//! What can go wrong.

use std::fmt;
use std::path::Path;

use geo_types::Coord;

use crate::finding::{Case, Code, Finding, Findings, Severity, Spelling, first_setting, in_rust, spell};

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
    /// The job's observer asked it to stop.
    Cancelled,
}

/// A failure that says where, what, and what to do.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    place: Option<String>,
    location: Option<Coord>,
    advice: Option<String>,
    findings: Box<Findings>,
}

impl Error {
    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), place: None, location: None, advice: None, findings: Box::default() }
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

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the run was cancelled")
    }

    /// Names the file, line or column. The first place given is the most exact, so it stays.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        // The message of a finding opens with its place.
        if self.findings().iter().all(|finding| finding.cases[0].subject.is_empty()) {
            self.place.get_or_insert_with(|| place.to_string());
        }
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

    /// Adds to what is wrong.
    pub(crate) fn also(mut self, more: impl fmt::Display) -> Self {
        self.message += &format!(" ({more})");
        self
    }

    /// Records what the run stops on, with its places.
    pub(crate) fn on(mut self, cases: impl IntoIterator<Item = Case>) -> Self {
        for mut case in cases {
            case.severity = Severity::Error;
            self.findings.add(case);
        }
        self
    }

    /// Adds what the run had found before it stopped.
    pub(crate) fn after(mut self, earlier: Findings) -> Self {
        if self.findings().is_empty() {
            self.findings.add(Code::Stopped.case(self.marked()).locations(self.location.as_slice()));
        }
        // What stopped the run may first have been a warning.
        let stopped_on = self.findings()[0].code;
        self.findings.crs.clone_from(&earlier.crs);
        self.findings.extend(earlier.into_cases().filter(|case| case.code.name() != stopped_on));
        self
    }

    pub(crate) fn all_findings(&self) -> &Findings {
        &self.findings
    }

    pub(crate) fn findings_mut(&mut self) -> &mut Findings {
        &mut self.findings
    }

    /// For an error from a job: what it stopped on, and then all else that it had found.
    pub fn findings(&self) -> &[Finding] {
        self.findings.as_slice()
    }

    /// The setting that the error points to, such as `crs`, if there is one.
    pub fn setting(&self) -> Option<&str> {
        let texts = [self.place.as_ref(), self.advice.as_ref(), Some(&self.message)];
        let stopped_on = self.findings().first().filter(|finding| finding.severity == Severity::Error);
        stopped_on.and_then(|finding| finding.setting).or_else(|| texts.into_iter().find_map(|it| first_setting(it?)))
    }

    /// Who has to act.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The place on the ground that the error is about, if there is one.
    pub fn location(&self) -> Option<Coord> {
        self.location
    }

    /// The whole message, with its settings still to be spelled.
    pub(crate) fn marked(&self) -> String {
        let place = self.place.as_ref().map(|place| format!("{place}: "));
        let near = self.location.map(|at| format!(" near ({}, {})", at.x, at.y));
        let advice = self.advice.as_ref().map(|advice| format!("; {advice}"));
        [place, Some(self.message.clone()), near, advice].into_iter().flatten().collect()
    }

    pub(crate) fn spelled(&self, spelling: Spelling<'_>) -> String {
        spell(&self.marked(), spelling)
    }
}

impl Case {
    /// Stops the run on this.
    pub fn into_error(self) -> Error {
        Error::input(self.message()).on([self])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(&in_rust))
    }
}

impl std::error::Error for Error {}

/// Asserts an error that says these words, so that a test cannot pass on some other failure.
#[cfg(test)]
#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, impl fmt::Display>, words: &str) {
    let message = result.err().map(|error| error.to_string());
    assert!(message.as_ref().is_some_and(|message| message.contains(words)), "{message:?} does not say {words:?}");
}
