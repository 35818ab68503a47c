//! What a reviewer needs in order to repeat a run.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::crs::Crs;
use crate::finding::{Findings, Severity, Spelling};
use crate::formats::read::files_of;
use crate::jobs::shared::{Finished, Task};
use crate::report::Provenance;

/// How a run was asked for.
pub(crate) struct Door<'a> {
    pub spelling: Spelling<'a>,
    /// The command line, without the program's name.
    pub arguments: Vec<String>,
    /// Each option in force, and its value.
    pub options: Vec<(String, String)>,
}

pub(super) fn provenance(outcome: &impl Finished, door: &Door, findings: &Findings) -> Provenance {
    let (job, plane) = (outcome.job(), &outcome.job().study.plane);
    let named = |crs: &Crs| match (crs.label(), crs.name()) {
        (label, name) if label == name => name,
        (label, name) => format!("{label}, {name}"),
    };
    let systems = plane.systems().into_iter().map(|(role, crs)| (role.to_owned(), named(crs)));
    let warnings = findings.as_slice().iter().filter(|finding| finding.severity == Severity::Warning);
    let checksum = |path: PathBuf| Some((path.display().to_string(), checksum(&path)?));
    Provenance {
        arguments: door.arguments.clone(),
        inputs: job.inputs.clone(),
        checksums: files_read(outcome).into_iter().filter_map(checksum).collect(),
        coordinate_systems: systems.chain([("Working".to_owned(), plane.description())]).collect(),
        options: door.options.clone(),
        warnings: warnings.map(|finding| (finding.code.into(), finding.spelled(door.spelling))).collect(),
    }
}

pub(super) fn files_read(outcome: &impl Finished) -> Vec<PathBuf> {
    // A folder that was given has its files only among the origins.
    let found = outcome.job().origins.iter().flat_map(|origin| files_of(Path::new(&origin.file)));
    let mut files: Vec<PathBuf> = outcome.settings().all_files().into_iter().chain(found).collect();
    // SQLite rewrites the index of a database's log on reading.
    files.retain(|path| !path.to_string_lossy().ends_with("-shm"));
    files.sort();
    files.dedup();
    files
}

/// None for what is no file with contents, such as a pipe, which cannot be read twice.
fn checksum(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() > 0)?;
    let digest = || {
        let (mut file, mut hasher, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
        while let count @ 1.. = file.read(&mut buffer)? {
            hasher.update(&buffer[..count]);
        }
        std::io::Result::Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
    };
    Some(digest().unwrap_or_else(|error| format!("could not be read: {error}")))
}
