//! The files and layers that a run reads, and so must never write over.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

#[derive(Default)]
pub(super) struct Inputs {
    /// With their sidecars.
    pub files: Vec<PathBuf>,
    pub layers: Vec<(PathBuf, String)>,
}

impl Inputs {
    pub fn refuse_file(&self, path: &Path) -> Result<()> {
        // Everything in a folder that is given as input is input.
        let holds = |input: &PathBuf| same_file(input, path) || (path.exists() && same_file(input, folder_of(path)));
        match self.files.iter().find(|input| holds(input)) {
            Some(input) => {
                let error = Error::input(format!("writing here would overwrite the input {}", input.display()));
                Err(error.at(path.display()).advice("choose another name for the output"))
            }
            None => Ok(()),
        }
    }

    pub fn has_file(&self, path: &Path) -> bool {
        self.files.iter().any(|input| same_file(input, path))
    }

    /// The layers known to have been read from `path`.
    pub fn layers_of(&self, path: &Path) -> Vec<&str> {
        self.layers.iter().filter(|(input, _)| same_file(input, path)).map(|(_, layer)| layer.as_str()).collect()
    }

    /// Whether an input has the name of `path` but for its extension, so that they would share a .qml or .prj.
    pub fn has_namesake(&self, path: &Path) -> bool {
        let folded = |path: &Path| path.file_name().map(|name| name.to_string_lossy().to_lowercase());
        self.files.iter().map(|input| input.with_extension(path.extension().unwrap_or_default())).any(|twin| {
            same_file(&twin, path) || (folded(&twin) == folded(path) && same_file(folder_of(&twin), folder_of(path)))
        })
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether both exist and are one file, by any spelling or link.
///
/// Neither is opened: that would wait on a pipe, and closing a file gives up every lock that the process has on it.
#[cfg(unix)]
pub(crate) fn same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// Whether both exist and are one file, by any spelling or link. Paths decide for one that cannot be opened.
#[cfg(not(unix))]
pub(crate) fn same_file(a: &Path, b: &Path) -> bool {
    same_file::is_same_file(a, b).unwrap_or_else(|_| a.canonicalize().is_ok_and(|a| Some(a) == b.canonicalize().ok()))
}
