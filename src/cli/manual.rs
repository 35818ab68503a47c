//! `thiessen manual`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Console, definition};
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::formats::write::Outputs;
use crate::jobs::shared::{Row, Summary};

const EXIT_STATUS: &str = "0 when done, 1 when the input or the environment is at fault, and 2 for wrong usage.";

/// Write the manual pages
#[derive(clap::Args)]
#[command(
    before_help = "Examples:\n  thiessen manual polygons | man -l -\n  thiessen manual -o ~/.local/share/man/man1"
)]
pub(super) struct Args {
    /// The command whose page to print [default: the main page]
    #[arg(value_name = "COMMAND", conflicts_with = "output")]
    words: Vec<String>,
    /// Write every page into this folder instead
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// Replace pages that are already there
    #[arg(long, requires = "output")]
    overwrite: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let mut cli = definition().disable_help_subcommand(true);
    cli.build();
    if let Some(folder) = &args.output {
        return write_pages(&cli, folder, args.overwrite, console);
    }
    let command = args.words.iter().try_fold(&cli, |command, word| {
        let unknown = || Error::usage(format!("there is no command {word:?}")).advice("thiessen --help lists them");
        command.find_subcommand(word).ok_or_else(unknown)
    })?;
    console.print(&page(command)?)
}

fn write_pages(cli: &Command, folder: &Path, overwrite: bool, console: &Console) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
    let mut outputs = Outputs::new(overwrite, []);
    let mut summary = Summary::default();
    for command in with_subcommands(cli) {
        let path = folder.join(Man::new(command.clone()).get_filename());
        outputs.bytes(&path, page(command)?.as_bytes())?;
        summary.results.push(Row::new().with("page", path.to_string_lossy()));
    }
    outputs.commit()?;
    console.finish(&summary, &Findings::default(), &[])
}

fn with_subcommands(command: &Command) -> Vec<&Command> {
    std::iter::once(command)
        .chain(command.get_subcommands().filter(|it| !it.is_hide_set()).flat_map(with_subcommands))
        .collect()
}

fn page(command: &Command) -> Result<String> {
    let mut text = Vec::new();
    let man = Man::new(command.clone()).source(concat!("thiessen ", env!("CARGO_PKG_VERSION")));
    man.render(&mut text).map_err(|error| Error::internal(error.to_string()))?;

    // clap_mangen leaves out the examples that open --help.
    let examples = command.get_before_help().map(ToString::to_string).unwrap_or_default();
    let mut closing = Roff::new();
    closing.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in examples.lines().skip(1) {
        closing.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
    }
    closing.control("fi", []).control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]);
    Ok(String::from_utf8_lossy(&text).into_owned() + &closing.render())
}
