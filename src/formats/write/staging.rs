//! A hidden folder in which output is written, beside its destination so that moving it there is atomic.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::inputs::folder_of;
use crate::error::Error;

const PREFIX: &str = ".thiessen-unfinished-";
const LOCK: &str = "lock";

/// Dropping it removes whatever has not been moved out.
pub(super) struct Staging {
    /// Held while the run lives, so that a later run can tell a folder that a killed one left.
    _lock: File,
    folder: TempDir,
    target: PathBuf,
    /// The files changed so far, and whether an earlier version of each was set aside.
    changed: Vec<(PathBuf, bool)>,
}

impl Staging {
    pub fn new(target: &Path) -> io::Result<Self> {
        sweep(folder_of(target));
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(folder_of(target))?;
        let mut lock = File::create(folder.path().join(LOCK))?;
        // The byte shows that the lock was taken. Where the file system has no locks, nothing is ever swept.
        if lock.try_lock().is_ok() {
            lock.write_all(b"\n")?;
        }
        ["new", "old"].iter().try_for_each(|side| fs::create_dir(folder.path().join(side)))?;
        Ok(Self { _lock: lock, folder, target: target.into(), changed: Vec::new() })
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Where to write the main file. Files written beside it are published with it.
    pub fn path(&self) -> PathBuf {
        self.inside("new", &self.target)
    }

    fn inside(&self, side: &str, file: &Path) -> PathBuf {
        self.folder.path().join(side).join(file.file_name().unwrap_or_default())
    }

    /// Moves the files into place, the main one last, and takes the `obsolete` ones away.
    pub fn publish(&mut self, obsolete: &[PathBuf]) -> io::Result<()> {
        let target = self.target.clone();
        let staged = fs::read_dir(self.folder.path().join("new"))?;
        let mut files =
            staged.map(|file| Ok(target.with_file_name(file?.file_name()))).collect::<io::Result<Vec<_>>>()?;
        files.sort_by_key(|file| *file == target);
        if target.exists() {
            files.iter().try_for_each(|file| self.prepare_to_replace(file))?;
        }
        // Files that belong together cannot be swapped in one step. Without the main one, none reads a mixture.
        if obsolete.iter().any(|file| file.exists()) {
            [&target].into_iter().chain(obsolete).try_for_each(|file| self.set_aside(file))?;
        }
        files.iter().try_for_each(|file| self.place(file))
    }

    /// The new file takes the old one's permissions, and reaches the disk before the old one leaves it.
    fn prepare_to_replace(&self, file: &Path) -> io::Result<()> {
        let new = File::options().write(true).open(self.inside("new", file))?;
        if let Ok(old) = fs::metadata(file) {
            // Some file systems have no permissions to set.
            new.set_permissions(old.permissions()).ok();
        }
        new.sync_all()
    }

    fn set_aside(&mut self, file: &Path) -> io::Result<()> {
        if file.is_file() {
            fs::rename(file, self.inside("old", file))?;
            self.changed.push((file.into(), true));
        }
        Ok(())
    }

    fn place(&mut self, file: &Path) -> io::Result<()> {
        let (old, existed) = (self.inside("old", file), file.exists());
        // A second link keeps the old file for `undo` without its name ever being vacant.
        if existed && fs::hard_link(file, &old).is_err() {
            fs::copy(file, &old)?;
        }
        fs::rename(self.inside("new", file), file)?;
        self.changed.push((file.into(), existed));
        Ok(())
    }

    /// Puts back what `publish` changed, as far as the system allows: the first error is the one to report.
    pub fn undo(&mut self) {
        while let Some((file, was_set_aside)) = self.changed.pop() {
            if was_set_aside { fs::rename(self.inside("old", &file), &file) } else { fs::remove_file(&file) }.ok();
        }
    }
}

/// Removes the staging folders of runs that were killed.
fn sweep(folder: &Path) {
    let is_abandoned = |staging: &Path| {
        File::open(staging.join(LOCK))
            .is_ok_and(|lock| lock.metadata().is_ok_and(|file| file.len() > 0) && lock.try_lock_shared().is_ok())
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(PREFIX) && is_abandoned(&entry.path()) {
            fs::remove_dir_all(entry.path()).ok();
        }
    }
}

/// Follows links, so that the file they lead to is replaced and they stay links.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let beside = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(beside).unwrap_or_else(|| path.into())
}

pub(super) fn failure(path: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            Error::io(path, "the disk is full, so nothing was written").advice("free some space or write elsewhere")
        }
        // The cause would name the hidden staging folder.
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
            Error::io(path, "permission to write is denied")
                .advice("close any program that has it open, or write elsewhere")
        }
        _ => Error::io(path, cause),
    }
}
