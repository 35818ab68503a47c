//! The command line: it turns arguments into a job's settings, and shows the outcome.

mod commands;
mod completions;
mod console;
#[cfg(feature = "python")]
pub(crate) mod embedded;
mod files;
mod form;
mod groups;
mod host;
mod labels;
mod manual;
mod outcome;
mod qgis;
mod summary;
#[cfg(test)]
mod tests;
mod text_table;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::error::{Error, ErrorKind, Result};
use crate::report::Door;
use console::{Console, ConsoleArgs};
use files::Files;
use form::AnyForm;
use labels::{Labels, as_flag};
use outcome::Done;
#[cfg(feature = "python")]
pub(crate) use summary::{findings_json, to_json, to_text};

/// How the process was started.
struct Start {
    program: Option<PathBuf>,
    arguments: Vec<OsString>,
}

/// The whole command line.
fn definition() -> Command {
    definition_with(&commands::all())
}

fn definition_with(forms: &[Box<dyn AnyForm>]) -> Command {
    let threads = clap::Arg::new("threads")
        .long("threads")
        .global(true)
        .value_name("N")
        .value_parser(clap::value_parser!(u16).range(1..=1024))
        .help("How many threads to use [default: one per core]")
        .help_heading("Running")
        .display_order(910);
    ConsoleArgs::augment_args(Command::new("thiessen"))
        .about("Thiessen (Voronoi) polygons and area weights from samples and a boundary")
        .before_help("Example:\n  thiessen polygons holes.csv --boundary lease.shp --value au -o weights.gpkg")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .max_term_width(110)
        .arg(threads)
        .next_display_order(0)
        .subcommands(forms.iter().map(|form| form.command()))
        .subcommand(qgis::Args::augment_args(Command::new("qgis")))
        .subcommand(completions::Args::augment_args(Command::new("completions")))
        .subcommand(manual::Args::augment_args(Command::new("manual")))
}

fn parsed<T: FromArgMatches>(matches: &ArgMatches) -> T {
    T::from_arg_matches(matches).unwrap_or_else(|error| error.exit())
}

fn run(forms: &[Box<dyn AnyForm>], matches: &ArgMatches, start: &Start, console: &Console) -> Result<()> {
    if let Some(&threads) = matches.get_one::<u16>("threads") {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Error::input(format!("{threads} threads cannot be started: {error}")))?;
    }
    match matches.subcommand() {
        Some(("qgis", matches)) => qgis::run(&parsed(matches), start.program.as_deref(), console),
        Some(("completions", matches)) => completions::run(&parsed(matches), console),
        Some(("manual", matches)) => manual::run(&parsed(matches), console),
        Some((name, matches)) => forms
            .iter()
            .filter(|form| form.name() == name)
            .try_for_each(|form| run_job(&**form, matches, start, console)),
        None => Ok(()),
    }
}

fn run_job(form: &dyn AnyForm, matches: &ArgMatches, start: &Start, console: &Console) -> Result<()> {
    let door = Door {
        spelling: &|name, value| console.labels.spell(name, value),
        arguments: start.arguments.iter().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect(),
        options: form::in_force(&form.command(), matches, &as_flag),
    };
    let Done { outcome, findings, written } = form.run(matches, &Files::of(matches), &door, console)?;
    console.finish_with(&outcome.summary(), || outcome.digest(), &findings, &written)
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    main_of(std::env::current_exe().ok(), std::env::args_os().collect()).into()
}

/// As [`main`], where the process may be an interpreter's. The first argument is the program's name.
pub(crate) fn main_of(program: Option<PathBuf>, arguments: Vec<OsString>) -> u8 {
    crate::panics::hush_contained_panics();
    let (labels, forms) = (Labels::from_environment(), commands::all());
    let matches = definition_with(&forms).try_get_matches_from(&arguments).unwrap_or_else(|error| labels.exit(&error));
    let console = Console::new(parsed(&matches), labels);
    if host::is_present() {
        host::stop_when_cancelled();
    }
    match run(&forms, &matches, &Start { program, arguments }, &console) {
        Ok(()) => 0,
        Err(error) => {
            console.fail(&error);
            if host::is_present() {
                console.list_findings(&error);
            }
            if error.kind() == ErrorKind::Usage { 2 } else { 1 }
        }
    }
}
