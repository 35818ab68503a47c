//! `thiessen qgis install`, and two hidden commands that the plugin calls.

mod forms;

use std::fs;
use std::path::{Path, PathBuf};

use super::{Console, definition};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::formats::write::{Outputs, tidy};
use crate::jobs::shared::{Row, Summary};
use crate::qgis::{COMMANDS_FILE, FOLDER, Plugin, described, find_profile};

/// Set up the QGIS Processing plugin
#[derive(clap::Args)]
#[command(before_help = "Example:\n  thiessen qgis install", arg_required_else_help = true)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Put the plugin in your QGIS profile, or write it as a zip
    Install(Install),
    /// Print the version and the commands, by which the plugin knows whether the program suits it
    #[command(hide = true)]
    Describe,
    /// Clear away what a cancelled run has left at these destinations
    #[command(hide = true)]
    Tidy { files: Vec<PathBuf> },
}

#[derive(clap::Args)]
#[command(before_help = "Examples:\n  thiessen qgis install\n  thiessen qgis install --zip thiessen.zip")]
struct Install {
    /// The QGIS profile to use [default: the one that QGIS starts with]
    #[arg(long, value_name = "NAME", group = "place")]
    profile: Option<String>,
    /// The profile's folder, as under Settings, User Profiles, Open Active Profile Folder
    #[arg(long, value_name = "FOLDER", group = "place")]
    profile_folder: Option<PathBuf>,
    /// Write an archive for QGIS's "Install from ZIP" instead
    #[arg(long, value_name = "FILE", group = "place")]
    zip: Option<PathBuf>,
    /// Replace an existing archive, or another plugin of the same name
    #[arg(long)]
    overwrite: bool,
}

pub(super) fn run(args: &Args, program: Option<&Path>, console: &Console) -> Result<()> {
    match &args.action {
        Action::Install(install) => put_in_place(install, program, console),
        Action::Describe => console.print(&described(&forms::describe(definition()))?),
        Action::Tidy { files } => {
            files.iter().for_each(|file| tidy(file));
            Ok(())
        }
    }
}

fn put_in_place(install: &Install, program: Option<&Path>, console: &Console) -> Result<()> {
    let plugin = Plugin::new(&forms::describe(definition()))?;
    let (path, next_step) = match &install.zip {
        Some(path) => {
            let archive = plugin.zipped().map_err(|error| Error::io(path, error))?;
            let mut outputs = Outputs::new(install.overwrite, []);
            outputs.bytes(path, &archive)?;
            outputs.commit()?;
            (path.clone(), "In QGIS, choose Plugins, Manage and Install Plugins, Install from ZIP.")
        }
        None => (
            install.copy_to_profile(plugin, program)?,
            "Restart QGIS, and tick Thiessen under Plugins, Manage and Install Plugins.",
        ),
    };
    let mut summary = Summary::default();
    summary.results.push(Row::new().with("plugin", path.to_string_lossy()).with("version", env!("CARGO_PKG_VERSION")));
    let mut findings = Findings::default();
    findings.add(Code::NextStep.case(next_step));
    console.finish(&summary, &findings, &[])
}

impl Install {
    fn copy_to_profile(&self, mut plugin: Plugin, program: Option<&Path>) -> Result<PathBuf> {
        let folder = self.profile()?.join("python").join("plugins").join(FOLDER);
        if is_another_plugin(&folder) && !self.overwrite {
            let error = Error::input("another plugin of this name is installed").at(folder.display());
            return Err(error.advice("uninstall it, or give --overwrite"));
        }
        if let Some(program) = program {
            plugin.remember_program(program);
        }
        fs::create_dir_all(&folder).map_err(|error| Error::io(&folder, error))?;
        let mut outputs = Outputs::new(true, []);
        for (name, text) in &plugin.files {
            outputs.bytes(&folder.join(name), text.as_bytes())?;
        }
        outputs.commit()?;
        Ok(folder)
    }

    fn profile(&self) -> Result<PathBuf> {
        match &self.profile_folder {
            Some(folder) if folder.is_dir() => Ok(folder.clone()),
            Some(folder) => Err(Error::io(folder, "there is no such folder")),
            None => find_profile(self.profile.as_deref()),
        }
    }
}

fn is_another_plugin(folder: &Path) -> bool {
    folder.join("__init__.py").exists() && !folder.join(COMMANDS_FILE).exists()
}
