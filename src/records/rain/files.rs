//! The files that hold readings.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::formats::read::{Input, is_table_file};

/// A table of readings, and whether it was found in a folder.
#[derive(Clone)]
pub(crate) struct File {
    pub input: Input,
    pub(super) in_folder: bool,
}

/// The input itself, or a folder's tables in order of name.
pub(crate) fn files(input: &Input) -> Result<Vec<File>> {
    let Some(folder) = input.path().filter(|path| path.is_dir()) else {
        return Ok(vec![File { input: input.clone(), in_folder: false }]);
    };
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut tables: Vec<PathBuf> = entries.map_err(|cause| Error::io(folder, cause))?;
    tables.retain(|path| is_table(path));
    if tables.is_empty() {
        return Err(Error::input("the folder holds no CSV, text or Excel file").at(folder.display()));
    }
    tables.sort();
    Ok(tables.into_iter().map(|path| File { input: path.into(), in_folder: true }).collect())
}

fn is_table(path: &Path) -> bool {
    // These are the hidden copies that macOS and Excel leave beside a file.
    let is_hidden = path.file_name().unwrap_or_default().to_string_lossy().starts_with(['.', '~']);
    !is_hidden && is_table_file(path) && path.is_file()
}
