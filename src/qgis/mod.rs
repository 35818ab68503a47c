//! The QGIS Processing plugin, which the binary carries so that the two always match.
//!
//! The plugin builds its forms from `commands.json`, a description of the command line that is written with it.

mod profile;

use std::io::{Cursor, Write};
use std::path::Path;

use serde::Serialize;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::error::{Error, Result};
pub(crate) use profile::find_profile;

/// The plugin's folder, and so its Python package.
pub(crate) const FOLDER: &str = "thiessen";
/// A file that no other plugin of that name would have.
pub(crate) const COMMANDS_FILE: &str = "commands.json";

macro_rules! embed {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("plugin/", $name)))),*] };
}

const SOURCES: [(&str, &str); 22] = embed!(
    "__init__.py",
    "algorithm.py",
    "arguments.py",
    "commands.py",
    "destinations.py",
    "dialog.py",
    "icon.svg",
    "inputs.py",
    "installation.py",
    "labels.py",
    "layers.py",
    "loading.py",
    "outcome.py",
    "package.py",
    "parameters.py",
    "program.py",
    "provider.py",
    "rasters.py",
    "roles.py",
    "summary.py",
    "tasks.py",
    "widgets.py"
);

/// A command, as the plugin needs to know it.
#[derive(Serialize)]
pub(crate) struct CommandForm {
    pub name: String,
    pub about: String,
    pub options: Vec<OptionForm>,
}

/// An option or a positional argument.
#[derive(Serialize)]
pub(crate) struct OptionForm {
    /// The long flag without its dashes, or `input` for the positional argument.
    pub name: String,
    pub help: String,
    pub value_name: String,
    pub kind: OptionKind,
    pub choices: Vec<String>,
    pub choice_help: Vec<String>,
    pub default: Option<String>,
    pub required: bool,
    pub repeatable: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OptionKind {
    Switch,
    Integer,
    Number,
    Path,
    Text,
}

/// The text of `commands.json`.
pub(crate) fn described(commands: &[CommandForm]) -> Result<String> {
    let described = serde_json::json!({ "version": env!("CARGO_PKG_VERSION"), "commands": commands });
    serde_json::to_string_pretty(&described).map_err(|error| Error::internal(error.to_string()))
}

/// The plugin's files, by name.
pub(crate) struct Plugin {
    pub files: Vec<(&'static str, String)>,
}

impl Plugin {
    pub fn new(commands: &[CommandForm]) -> Result<Self> {
        let metadata = concat!(include_str!("plugin/metadata.txt"), "version=", env!("CARGO_PKG_VERSION"), "\n");
        let mut files: Vec<_> = SOURCES.iter().map(|&(name, text)| (name, text.to_owned())).collect();
        files.extend([
            (COMMANDS_FILE, described(commands)?),
            ("metadata.txt", metadata.to_owned()),
            ("LICENSE", include_str!("../../LICENSE-MIT").to_owned()),
        ]);
        Ok(Self { files })
    }

    /// Records where the program is, since QGIS started from a desktop seldom has the shell's PATH.
    pub fn remember_program(&mut self, program: &Path) {
        self.files.push(("installed_by.txt", program.to_string_lossy().into_owned()));
    }

    /// The archive that QGIS's "Install from ZIP" takes.
    pub fn zipped(&self) -> zip::result::ZipResult<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in &self.files {
            archive.start_file(format!("{FOLDER}/{name}"), SimpleFileOptions::default())?;
            archive.write_all(text.as_bytes())?;
        }
        Ok(archive.finish()?.into_inner())
    }
}
