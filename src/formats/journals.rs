//! The files that SQLite keeps beside a database.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

fn beside(path: &Path, suffix: &str) -> PathBuf {
    [path.as_os_str(), suffix.as_ref()].into_iter().collect::<OsString>().into()
}

/// Every name that they may have. SQLite would replay these into a new file of the same name.
pub(super) fn journals(path: &Path) -> Vec<PathBuf> {
    ["-journal", "-wal", "-shm"].map(|suffix| beside(path, suffix)).into()
}

/// Those that are there and hold its latest edits, or the means to undo an unfinished one.
pub(super) fn database_logs(path: &Path) -> Vec<PathBuf> {
    ["-wal", "-journal"].into_iter().map(|suffix| beside(path, suffix)).filter(|log| log.exists()).collect()
}
