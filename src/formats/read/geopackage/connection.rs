//! Opening a GeoPackage so that it is read as its last editor left it, and left untouched.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rusqlite::{Connection, OpenFlags};

use crate::finding::{Code, Findings};
use crate::formats::journals::database_logs;
use crate::formats::read::source::Source;

pub(super) struct Opened {
    pub database: Connection,
    /// The file and when it was last changed, if it is read without a lock.
    unlocked: Option<(PathBuf, Option<SystemTime>)>,
}

impl Opened {
    pub fn has_changed(&self) -> bool {
        self.unlocked.as_ref().is_some_and(|(path, before)| last_change(path) != *before)
    }
}

pub(super) fn open(source: &Source, findings: &mut Findings) -> rusqlite::Result<Opened> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX | OpenFlags::SQLITE_OPEN_URI;
    // The log lies beside the file itself, not beside a link to it.
    let path = source.path.canonicalize().unwrap_or_else(|_| source.path.clone());
    // Unless QGIS has edits pending beside it, the file is read as it lies: that works in a read-only folder and
    // leaves no -wal or -shm file behind.
    let is_settled = database_logs(&path).is_empty();
    if is_settled && may_have_log_elsewhere(&path) {
        let text = "edits that a program is making under another name of this file (a hard link) are not seen; \
                    close it there first";
        findings.add(Code::UnseenEdits.case(text).file(&source.name));
    }
    let unlocked = is_settled.then(|| (path.clone(), last_change(&path)));
    let database = Connection::open_with_flags(uri(&path) + if is_settled { "?immutable=1" } else { "" }, flags)?;
    database.pragma_update(None, "trusted_schema", false)?;
    // One transaction, so that the catalogue and the rows are of one moment.
    database.execute_batch("BEGIN")?;
    Ok(Opened { database, unlocked })
}

fn last_change(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

/// Every byte is escaped, so that nothing in a path is taken for a host, a query or an escape.
fn uri(path: &Path) -> String {
    path.as_os_str().as_encoded_bytes().iter().fold("file:".into(), |mut uri: String, byte| {
        _ = write!(uri, "%{byte:02X}");
        uri
    })
}

/// Whether the file has several names, and its header says that its edits go to a write-ahead log.
#[cfg(unix)]
fn may_have_log_elsewhere(path: &Path) -> bool {
    use std::os::unix::fs::{FileExt, MetadataExt};
    const WRITE_VERSION: u64 = 18;
    const WITH_LOG: [u8; 1] = [2];
    let mut version = [0];
    path.metadata().is_ok_and(|file| file.nlink() > 1)
        && std::fs::File::open(path).and_then(|file| file.read_exact_at(&mut version, WRITE_VERSION)).is_ok()
        && version == WITH_LOG
}

#[cfg(not(unix))]
fn may_have_log_elsewhere(_: &Path) -> bool {
    false
}
