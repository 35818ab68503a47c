//! A hidden folder in which output is written, beside its destination so that moving it there is atomic.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{TempDir, TempPath};

use super::inputs::folder_of;
use crate::error::Error;

const PREFIX: &str = ".thiessen-unfinished-";
const LOCK: &str = "lock";
/// Folders for the files to publish, for those that they replace, and for an empty namesake of each that is moving.
const NEW: &str = "new";
const OLD: &str = "old";
const MOVING: &str = "moving";

/// Dropping it removes whatever has not been moved out.
pub(super) struct Staging {
    /// Held while the run lives, so that a later run can tell a folder that a killed one left.
    lock: File,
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
        [NEW, OLD, MOVING].iter().try_for_each(|side| fs::create_dir(folder.path().join(side)))?;
        Ok(Self { lock, folder, target: target.into(), changed: Vec::new() })
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Where to write the main file. Files written beside it are published with it.
    pub fn path(&self) -> PathBuf {
        self.inside(NEW, &self.target)
    }

    fn inside(&self, side: &str, file: &Path) -> PathBuf {
        self.folder.path().join(side).join(file.file_name().unwrap_or_default())
    }

    /// Moves the files into place, the main one last, and takes the `obsolete` ones away.
    pub fn publish(&mut self, obsolete: &[PathBuf]) -> io::Result<()> {
        let target = self.target.clone();
        let staged = fs::read_dir(self.folder.path().join(NEW))?;
        let mut files =
            staged.map(|file| Ok(target.with_file_name(file?.file_name()))).collect::<io::Result<Vec<_>>>()?;
        files.sort_by_key(|file| *file == target);
        if target.exists() {
            files.iter().try_for_each(|file| self.prepare_to_replace(file))?;
        }
        // Files that belong together cannot be swapped in one step. Without the main one, none reads a mixture.
        if obsolete.iter().any(|file| file.exists()) {
            files.iter().try_for_each(|file| File::create(self.inside(MOVING, file)).map(drop))?;
            [&target].into_iter().chain(obsolete).try_for_each(|file| self.set_aside(file))?;
        }
        files.iter().try_for_each(|file| self.place(file))
    }

    /// The new file takes the old one's permissions, and reaches the disk before the old one leaves it.
    fn prepare_to_replace(&self, file: &Path) -> io::Result<()> {
        let new = File::options().write(true).open(self.inside(NEW, file))?;
        if let Ok(old) = fs::metadata(file) {
            // Some file systems have no permissions to set.
            new.set_permissions(old.permissions()).ok();
        }
        new.sync_all()
    }

    fn set_aside(&mut self, file: &Path) -> io::Result<()> {
        if file.is_file() {
            fs::rename(file, self.inside(OLD, file))?;
            self.changed.push((file.into(), true));
        }
        Ok(())
    }

    fn place(&mut self, file: &Path) -> io::Result<()> {
        let (old, existed) = (self.inside(OLD, file), file.exists());
        // A second link keeps the old file for `undo` without its name ever being vacant.
        if existed && fs::hard_link(file, &old).is_err() {
            fs::copy(file, &old)?;
        }
        let new = self.inside(NEW, file);
        if existed { fs::rename(new, file) } else { rename_if_vacant(&new, file) }?;
        self.changed.push((file.into(), existed));
        Ok(())
    }

    /// Puts back what `publish` changed. If the system does not allow that, the folder of old files is kept for
    /// good, and returned.
    pub fn undo(&mut self) -> Option<PathBuf> {
        let mut is_whole = true;
        while let Some((file, was_set_aside)) = self.changed.pop() {
            let undone =
                if was_set_aside { fs::rename(self.inside(OLD, &file), &file) } else { fs::remove_file(&file) };
            is_whole &= undone.is_ok();
        }
        if is_whole {
            return None;
        }
        self.folder.disable_cleanup(true);
        self.lock.set_len(0).ok();
        Some(self.folder.path().join(OLD))
    }
}

/// Fails if a file has taken the name since it was checked.
fn rename_if_vacant(from: &Path, to: &Path) -> io::Result<()> {
    let mut file = TempPath::try_from_path(from)?;
    file.disable_cleanup(true);
    match file.persist_noclobber(to) {
        // Some file systems have no such move.
        Err(refusal) if refusal.error.kind() != io::ErrorKind::AlreadyExists => fs::rename(from, to),
        moved => Ok(moved?),
    }
}

/// Brings back the old shapefile if a run was killed while neither it nor the new one was in place.
fn restore(staging: &Path, folder: &Path) -> io::Result<()> {
    let names_in = |side: &str| -> Vec<_> {
        fs::read_dir(staging.join(side)).into_iter().flatten().flatten().map(|file| file.file_name()).collect()
    };
    let (new, old) = (names_in(NEW), names_in(OLD));
    let mut vacated = old.iter().filter(|name| new.contains(name)).peekable();
    if vacated.peek().is_none() || vacated.any(|name| folder.join(name).exists()) {
        return Ok(());
    }
    for placed in names_in(MOVING).iter().filter(|name| !new.contains(name)) {
        fs::rename(folder.join(placed), staging.join(NEW).join(placed)).ok();
    }
    old.iter().try_for_each(|name| fs::rename(staging.join(OLD).join(name), folder.join(name)))
}

/// Removes the staging folders of runs that were killed.
pub(super) fn sweep(folder: &Path) {
    let is_abandoned = |staging: &Path| {
        File::open(staging.join(LOCK))
            .is_ok_and(|lock| lock.metadata().is_ok_and(|file| file.len() > 0) && lock.try_lock_shared().is_ok())
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(PREFIX)
            && is_abandoned(&entry.path())
            && restore(&entry.path(), folder).is_ok()
        {
            fs::remove_dir_all(entry.path()).ok();
        }
    }
}

/// Follows links, so that the file they lead to is replaced and they stay links.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let beside = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(beside).unwrap_or_else(|| path.into())
}

/// Windows does not replace a file that is open, unless the program that opened it allows that.
pub(super) fn is_in_use(cause: &io::Error) -> bool {
    const SHARING_AND_LOCK_VIOLATIONS: [i32; 2] = [32, 33];
    cfg!(windows) && cause.raw_os_error().is_some_and(|code| SHARING_AND_LOCK_VIOLATIONS.contains(&code))
}

pub(super) fn failure(path: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        _ if is_in_use(&cause) => Error::io(path, "another program has this file open")
            .advice("close it there (in QGIS, remove its layer), or choose another name for the output"),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            Error::io(path, "the disk is full").advice("free some space or write elsewhere")
        }
        // The cause would name the hidden staging folder.
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
            Error::io(path, "permission to write is denied")
                .advice("close any program that has it open, or write elsewhere")
        }
        io::ErrorKind::AlreadyExists => Error::io(path, "another program has just created it").advice("run again"),
        _ => Error::io(path, cause),
    }
}
