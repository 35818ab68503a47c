//! The command line: it turns arguments into a job's settings, and shows the outcome.

mod commands;
mod completions;
mod console;
mod files;
mod form;
mod groups;
mod host;
mod labels;
mod manual;
mod qgis;
mod summary;
#[cfg(test)]
mod tests;
mod text_table;
mod values;

use std::process::ExitCode;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::error::{Error, ErrorKind, Result};
use console::{Console, ConsoleArgs};
use form::AnyForm;
use labels::Labels;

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

fn run(forms: &[Box<dyn AnyForm>], matches: &ArgMatches, console: &Console) -> Result<()> {
    if let Some(&threads) = matches.get_one::<u16>("threads") {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Error::input(format!("{threads} threads cannot be started: {error}")))?;
    }
    match matches.subcommand() {
        Some(("qgis", matches)) => qgis::run(&parsed(matches), console),
        Some(("completions", matches)) => completions::run(&parsed(matches), console),
        Some(("manual", matches)) => manual::run(&parsed(matches), console),
        Some((name, matches)) => {
            forms.iter().filter(|form| form.name() == name).try_for_each(|form| form.run(matches, console))
        }
        None => Ok(()),
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    crate::panics::hush_contained_panics();
    let (labels, forms) = (Labels::from_environment(), commands::all());
    let matches = definition_with(&forms).try_get_matches().unwrap_or_else(|error| labels.exit(&error));
    let console = Console::new(parsed(&matches), labels);
    if host::is_present() {
        host::stop_when_cancelled();
    }
    match run(&forms, &matches, &console) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console.fail(&error);
            if host::is_present() {
                console.list_findings(&error);
            }
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
    }
}
