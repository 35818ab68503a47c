//! Runs the real binary in a scratch folder and reads back what it wrote.
//!
//! Declare it as `pub mod common;`, so that the parts a test crate leaves unused do not count as dead code.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The full path of a file under `fixtures/`.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

/// Asserts that two numbers agree within `tolerance`, taken as relative above 1 and absolute below.
#[track_caller]
pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!(is_close(got, want, tolerance), "got {got}, expected {want} within {tolerance}");
}

/// [`assert_close`] for whole columns, in which NaN matches NaN.
#[track_caller]
pub fn assert_all_close(got: &[f64], want: &[f64], tolerance: f64) {
    let agree = |(&got, &want): (&f64, &f64)| is_close(got, want, tolerance) || (got.is_nan() && want.is_nan());
    assert!(got.len() == want.len() && got.iter().zip(want).all(agree), "got {got:?}, expected {want:?}");
}

fn is_close(got: f64, want: f64, tolerance: f64) -> bool {
    (got - want).abs() <= tolerance * want.abs().max(1.0)
}

/// An empty folder that is the working directory of each run, and is removed when dropped.
pub struct Scratch(TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch {
    /// Makes the folder.
    pub fn new() -> Self {
        Self(TempDir::new().expect("a scratch folder"))
    }

    /// The full path of a file in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes an input, with any folders that lead to it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// Copies in the files of one folder of `fixtures/`.
    pub fn copy_fixtures(&self, topic: &str) -> &Self {
        for entry in fs::read_dir(fixture(topic)).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                fs::copy(entry.path(), self.0.path().join(entry.file_name())).unwrap();
            }
        }
        self
    }

    /// The binary, ready to start in the folder, for tests that set its environment or stop it.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_thiessen"));
        command.current_dir(self.0.path());
        command
    }

    /// Runs the binary with the arguments of one line, split at white space.
    pub fn run(&self, line: &str) -> Run {
        self.run_args(line.split_whitespace())
    }

    /// Runs the binary with arguments that may hold spaces.
    pub fn run_args(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        Run::of(self.command().args(args))
    }

    /// Runs a line with `--json` added, asserts that it succeeds and returns the summary.
    #[track_caller]
    pub fn summary(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).succeeds().json()
    }

    /// The names of everything in the folder, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A file's bytes.
    #[track_caller]
    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}; found {:?}", self.files()))
    }

    /// A file's text.
    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).expect("UTF-8")
    }

    /// A JSON or GeoJSON file.
    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.bytes(name)).expect("JSON")
    }

    /// A CSV file.
    #[track_caller]
    pub fn csv(&self, name: &str) -> Csv {
        let bytes = self.bytes(name);
        let (mut reader, mut rest, mut field) = (csv_core::Reader::new(), bytes.as_slice(), vec![0; bytes.len() + 1]);
        let (mut rows, mut row) = (Vec::new(), Vec::new());
        while let (csv_core::ReadFieldResult::Field { record_end }, read, written) = reader.read_field(rest, &mut field)
        {
            rest = &rest[read..];
            row.push(String::from_utf8(field[..written].to_vec()).unwrap());
            rows.extend(record_end.then(|| std::mem::take(&mut row)));
        }
        assert!(rest.is_empty() && rows.iter().all(|row| row.len() == rows[0].len()), "{name} is ragged");
        Csv { header: rows.remove(0), rows }
    }
}

/// What one run printed, and how it ended.
#[derive(Clone, Debug)]
pub struct Run {
    /// The exit status, or none after a signal.
    pub status: Option<i32>,
    /// The summary.
    pub stdout: String,
    /// Warnings and errors.
    pub stderr: String,
}

impl Run {
    /// Runs a command to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the binary starts");
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Asserts exit status 0.
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits_with(0)
    }

    /// Asserts exit status 1, which blames the input, and these words on standard error.
    #[track_caller]
    pub fn fails(self, words: &str) -> Self {
        self.exits_with(1).says(words)
    }

    /// Asserts exit status 2, which blames the options, and these words on standard error.
    #[track_caller]
    pub fn is_misuse(self, words: &str) -> Self {
        self.exits_with(2).says(words)
    }

    /// Asserts success with these words on standard error.
    #[track_caller]
    pub fn warns(self, words: &str) -> Self {
        self.succeeds().says(words)
    }

    /// Asserts these words on standard error.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "standard error lacks {words:?}:\n{}", self.stderr);
        self
    }

    /// Asserts these words on standard output.
    #[track_caller]
    pub fn prints(self, words: &str) -> Self {
        assert!(self.stdout.contains(words), "standard output lacks {words:?}:\n{}", self.stdout);
        self
    }

    /// Standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in:\n{}", self.stdout))
    }

    #[track_caller]
    fn exits_with(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "standard error:\n{}", self.stderr);
        self
    }
}

/// A CSV file's cells, as text.
#[derive(Clone, Debug, PartialEq)]
pub struct Csv {
    /// The column names.
    pub header: Vec<String>,
    /// The rows under them.
    pub rows: Vec<Vec<String>>,
}

impl Csv {
    /// One column's cells.
    #[track_caller]
    pub fn texts(&self, column: &str) -> Vec<&str> {
        let Some(index) = self.header.iter().position(|name| name == column) else {
            panic!("no column {column:?} among {:?}", self.header)
        };
        self.rows.iter().map(|row| row[index].as_str()).collect()
    }

    /// One column's numbers, with NaN for an empty cell.
    #[track_caller]
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        let number = |cell: &str| if cell.is_empty() { f64::NAN } else { cell.parse().expect("a number") };
        self.texts(column).into_iter().map(number).collect()
    }
}
