//! The command line: one module per command, and the parts that they share.

mod assign;
mod completions;
mod composite;
mod console;
mod contours;
mod decluster;
mod graph;
mod locate;
mod manual;
mod pattern;
mod polygons;
mod qgis;
mod rainfall;
mod shared;
mod simulate;
mod triangulate;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::error::{Error, ErrorKind, Result};
use console::{Console, ConsoleArgs};

/// Thiessen (Voronoi) polygons and area weights from samples and a boundary
#[derive(Parser)]
#[command(name = "thiessen", version, arg_required_else_help = true, max_term_width = 110)]
#[command(before_help = "Example:\n  thiessen polygons holes.csv --boundary lease.shp --value au -o weights.gpkg")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: ConsoleArgs,
    /// How many threads to use [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    #[arg(help_heading = "Running", display_order = 910)]
    threads: Option<u16>,
}

// A variant's comment is its line in the list of commands. Its example is `before_help` on its `Args`.
#[derive(Subcommand)]
enum Command {
    /// Clipped Thiessen polygons with area weights
    Polygons(Box<polygons::Args>),
    /// Declustering weights and statistics
    Decluster(Box<decluster::Args>),
    /// Samples from drillhole collar, survey and assay tables
    Composite(Box<composite::Args>),
    /// Areal rainfall per catchment and time step
    Rainfall(Box<rainfall::Args>),
    /// Constrained Delaunay triangles
    Triangulate(Box<triangulate::Args>),
    /// Tests of complete spatial randomness
    Pattern(Box<pattern::Args>),
    /// Random point patterns in a domain
    Simulate(Box<simulate::Args>),
    /// Neighbour graphs, the spanning tree and the hull
    Graph(Box<graph::Args>),
    /// Contour lines of a value
    Contours(Box<contours::Args>),
    /// The widest gaps between samples, or their centre
    Locate(Box<locate::Args>),
    /// The nearest sample to each of a set of places
    Assign(Box<assign::Args>),
    /// Set up the QGIS Processing plugin
    Qgis(Box<qgis::Args>),
    /// Print a completion script for a shell
    Completions(Box<completions::Args>),
    /// Write the manual pages
    Manual(Box<manual::Args>),
}

impl Command {
    fn run(&self, console: &mut Console) -> Result<()> {
        match self {
            Self::Polygons(args) => polygons::run(args, console),
            Self::Decluster(args) => decluster::run(args, console),
            Self::Composite(args) => composite::run(args, console),
            Self::Rainfall(args) => rainfall::run(args, console),
            Self::Triangulate(args) => triangulate::run(args, console),
            Self::Pattern(args) => pattern::run(args, console),
            Self::Simulate(args) => simulate::run(args, console),
            Self::Graph(args) => graph::run(args, console),
            Self::Contours(args) => contours::run(args, console),
            Self::Locate(args) => locate::run(args, console),
            Self::Assign(args) => assign::run(args, console),
            Self::Qgis(args) => qgis::run(args, console),
            Self::Completions(args) => completions::run(args, console),
            Self::Manual(args) => manual::run(args, console),
        }
    }
}

impl Cli {
    fn run(&self, console: &mut Console) -> Result<()> {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
            pool.map_err(|error| Error::input(format!("{threads} threads cannot be started: {error}")))?;
        }
        self.command.run(console)
    }
}

/// The flag and value of each of the command's own options that is given or has a default.
fn options_in_force(definition: &clap::Command, matches: &ArgMatches) -> Option<Vec<(String, String)>> {
    let (name, matches) = matches.subcommand()?;
    let own = definition.find_subcommand(name)?.get_arguments().filter(|option| !option.is_global_set());
    let in_force = own.filter_map(|option| {
        let values = matches.try_get_raw(option.get_id().as_str()).ok()??;
        let value = values.map(|value| value.to_string_lossy()).collect::<Vec<_>>().join(", ");
        let is_off = !option.get_action().takes_values() && value == "false";
        (!is_off).then_some((format!("--{}", option.get_long()?), value))
    });
    Some(in_force.collect())
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let mut definition = Cli::command();
    let matches = definition.get_matches_mut();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut console = Console::new(cli.console.clone(), options_in_force(&definition, &matches).unwrap_or_default());
    match cli.run(&mut console) {
        Ok(()) => {
            console.settle();
            ExitCode::SUCCESS
        }
        Err(error) => {
            console.fail(&error);
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
    }
}
