//! Everything that a run says: the summary on standard output, warnings and progress on standard error.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Labels;
use super::summary::{to_json, to_text};
use crate::error::{Error, Result};
use crate::finding::{Findings, Severity, Spelling};
use crate::jobs::Observer;
use crate::jobs::shared::Summary;
use crate::report::figures::Digest;
use crate::wording::one_line;

/// A run that ends sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Progress {
    /// A bar during long runs, on a terminal
    #[default]
    Auto,
    /// A line "progress: PERCENT STAGE" for each stage, for other programs
    Lines,
    /// None
    Off,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Running", next_display_order = 900)]
pub(super) struct ConsoleArgs {
    /// Print the summary as one JSON object
    #[arg(long, global = true)]
    json: bool,
    /// Print only warnings and errors
    #[arg(short, long, global = true)]
    quiet: bool,
    /// How to show progress on standard error
    #[arg(long, global = true, value_enum, value_name = "HOW", default_value_t)]
    progress: Progress,
}

pub(super) struct Console {
    args: ConsoleArgs,
    pub labels: Labels,
    bar: OnceLock<ProgressBar>,
    percent: AtomicU8,
}

/// With standard error closed there is nobody left to tell.
fn tell(label: &str, text: &str) {
    _ = writeln!(io::stderr(), "{label}: {}", one_line(text));
}

impl Observer for Console {
    fn progress(&self, stage: &str, percent: u8) {
        let percent = self.percent.fetch_max(percent, Ordering::Relaxed).max(percent);
        match self.args.progress {
            Progress::Lines => tell("progress", &format!("{percent} {stage}")),
            Progress::Auto if !self.args.quiet && io::stderr().is_terminal() => {
                let bar = self.bar.get_or_init(patient_bar);
                bar.set_message(stage.to_owned());
                bar.set_position(percent.into());
            }
            _ => {}
        }
    }
}

impl Console {
    pub fn new(args: ConsoleArgs, labels: Labels) -> Self {
        Self { args, labels, bar: OnceLock::new(), percent: AtomicU8::new(0) }
    }

    /// Takes the progress bar away, and shows the warnings. They wait until now so that the gravest can come first.
    fn warn(&self, findings: &Findings) {
        self.bar.get().into_iter().for_each(ProgressBar::finish_and_clear);
        let warnings = findings.lines(Severity::Warning, &|name, value| self.labels.spell(name, value));
        warnings.iter().for_each(|warning| tell("warning", warning));
    }

    /// Writes to standard output. A reader that has left, as `head` does, is no error.
    pub fn print(&self, text: &str) -> Result<()> {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io(Path::new("standard output"), error))
            }
            _ => Ok(()),
        }
    }

    /// Prints the warnings, and the summary in the form that was asked for.
    pub fn finish(&self, summary: &Summary, findings: &Findings, written: &[PathBuf]) -> Result<()> {
        self.finish_with(summary, || Digest { summary: summary.clone(), ..Digest::default() }, findings, written)
    }

    /// As [`Console::finish`], where people are told more than the summary.
    pub fn finish_with(
        &self,
        summary: &Summary,
        digest: impl FnOnce() -> Digest,
        findings: &Findings,
        written: &[PathBuf],
    ) -> Result<()> {
        self.progress("Done", 100);
        self.warn(findings);
        let spelling: Spelling = &|name, value| self.labels.spell(name, value);
        if self.args.json {
            self.print(&format!("{:#}\n", to_json(summary, findings, written, spelling)))
        } else if self.args.quiet {
            Ok(())
        } else {
            self.print(&to_text(digest(), findings.lines(Severity::Note, spelling), written))
        }
    }

    pub fn fail(&self, error: &Error) {
        self.warn(error.all_findings());
        tell("error", &error.spelled(&|name, value| self.labels.spell(name, value)));
    }

    /// Prints the JSON of a run that failed, which holds only its findings.
    pub fn list_findings(&self, error: &Error) {
        let spelling: Spelling = &|name, value| self.labels.spell(name, value);
        _ = self.print(&to_json(&Summary::default(), error.all_findings(), &[], spelling).to_string());
    }
}

fn patient_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} [{bar:24}] {elapsed} {msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    let bar = ProgressBar::with_draw_target(Some(100), ProgressDrawTarget::hidden()).with_style(style);
    let waiting = bar.clone();
    std::thread::spawn(move || {
        std::thread::sleep(PATIENCE);
        if !waiting.is_finished() {
            waiting.set_draw_target(ProgressDrawTarget::stderr());
            waiting.enable_steady_tick(Duration::from_millis(120));
        }
    });
    bar
}
