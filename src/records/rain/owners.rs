//! What the names of files say about whose readings they hold.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::File;
use super::gauges::Gauges;
use crate::error::Error;
use crate::finding::Findings;

#[derive(Clone)]
pub(super) enum Owner {
    /// It lies in a folder of files named after their gauges.
    Certain(usize),
    /// Its name counts only if its contents name no gauge.
    Perhaps(Option<usize>),
    /// It is named after no gauge, among files that are. Only a publisher's layout can still name one.
    Stranger,
    /// As [`Owner::Stranger`], but named like the gauges' files and so not worth opening.
    Unlisted,
    /// Its name holds several ids, which is this error unless a publisher's layout names the gauge.
    Unclear(Error),
}

/// With `by_contents`, the gauges were themselves found in these files.
pub(super) fn owners(files: &[File], gauges: &Gauges, by_contents: bool, findings: &mut Findings) -> Vec<Owner> {
    if by_contents {
        return files.iter().map(|file| Owner::Perhaps(gauges.exactly(&file.stem()))).collect();
    }
    let names: Vec<PathBuf> = files.iter().filter(|file| file.in_folder).map(File::name).collect();
    let paths: Vec<&Path> = names.iter().map(PathBuf::as_path).collect();
    let named = gauges.of_files(&paths, findings);
    let form = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().replace(char::is_numeric, "");
    let forms: FxHashSet<String> =
        paths.iter().zip(&named).filter(|(_, named)| matches!(named, Ok(Some(_)))).map(|(it, _)| form(it)).collect();
    let mut in_folders = paths.iter().zip(named).map(|(path, named)| match named {
        Ok(Some(gauge)) => Owner::Certain(gauge),
        Err(error) => Owner::Unclear(error),
        // A folder in which no file is named after a gauge holds wide or long tables, perhaps one for each year.
        Ok(None) if forms.is_empty() => Owner::Perhaps(None),
        Ok(None) if forms.contains(&form(path)) && files.len() > FEW_FILES => Owner::Unlisted,
        Ok(None) => Owner::Stranger,
    });
    let owner = |file: &File| {
        file.in_folder
            .then(|| in_folders.next())
            .flatten()
            .unwrap_or_else(|| Owner::Perhaps(gauges.plainly_of(&file.name())))
    };
    files.iter().map(owner).collect()
}

/// Up to this many are all opened, since a number in a name may be a region's or a copy's and match an id by chance.
const FEW_FILES: usize = 200;
