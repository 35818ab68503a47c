//! Everything that a run says: the summary on standard output, warnings and progress on standard error.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::shared::Summary;
use crate::error::{Error, Result, Warnings};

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

#[derive(Default)]
pub(super) struct Console {
    pub warnings: Warnings,
    /// The flag and value of every option in force, for reports.
    pub options: Vec<(String, String)>,
    /// The files that have been written.
    pub written: Vec<PathBuf>,
    args: ConsoleArgs,
    warnings_shown: usize,
    bar: Option<ProgressBar>,
}

/// Text from a file must not start a new line or steer the terminal.
pub(super) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// With standard error closed there is nobody left to tell.
fn say(label: &str, text: &str) {
    _ = writeln!(io::stderr(), "{label}: {}", one_line(text));
}

impl Console {
    pub fn new(args: ConsoleArgs, options: Vec<(String, String)>) -> Self {
        Self { args, options, ..Self::default() }
    }

    /// Announces what the run does next, and roughly how much of it is done.
    pub fn stage(&mut self, name: &str, percent: u64) {
        self.show_warnings();
        match self.args.progress {
            Progress::Lines => say("progress", &format!("{percent} {name}")),
            Progress::Auto if !self.args.quiet && io::stderr().is_terminal() => {
                let bar = self.bar.get_or_insert_with(patient_bar);
                bar.set_message(name.to_owned());
                bar.set_position(percent);
            }
            _ => {}
        }
    }

    fn show_warnings(&mut self) {
        let fresh = &self.warnings.as_slice()[self.warnings_shown..];
        let show = || fresh.iter().for_each(|warning| say("warning", warning));
        match &self.bar {
            Some(bar) if !fresh.is_empty() => bar.suspend(show),
            _ => show(),
        }
        self.warnings_shown += fresh.len();
    }

    /// Takes the progress bar away, and shows the warnings that are still due.
    pub fn settle(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
        self.show_warnings();
    }

    /// Writes to standard output. A reader that has left, as `head` does, is no error.
    pub fn print(&mut self, text: &str) -> Result<()> {
        self.settle();
        let mut stdout = io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io(Path::new("standard output"), error))
            }
            _ => Ok(()),
        }
    }

    /// Prints the summary in the form that was asked for.
    pub fn finish(&mut self, summary: &Summary) -> Result<()> {
        self.stage("Done", 100);
        if self.args.json {
            self.print(&format!("{:#}\n", summary.to_json(self.warnings.as_slice(), &self.written)))
        } else if self.args.quiet {
            Ok(())
        } else {
            self.print(&summary.to_text(&self.written))
        }
    }

    pub fn fail(&mut self, error: &Error) {
        self.settle();
        say("error", &error.to_string());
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
