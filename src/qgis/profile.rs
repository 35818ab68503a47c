//! Where QGIS keeps a user's profiles.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::error::{Error, Result, some_of};

/// The folder of the named profile, or of the one that QGIS starts with, in the newest QGIS that has been run.
pub(crate) fn find_profile(name: Option<&str>) -> Result<PathBuf> {
    let candidates: Vec<PathBuf> = configuration_folders().iter().map(|folder| folder.join("profiles")).collect();
    let Some(profiles) = candidates.iter().find(|folder| folder.is_dir()) else {
        let looked = some_of(candidates.iter().map(|folder| folder.display()));
        return Err(Error::input(format!("no QGIS profile was found (looked in: {looked})"))
            .advice("start QGIS once, or give --profile-folder or --zip"));
    };
    let name = name.map_or_else(|| default_profile(profiles), String::from);
    let known = profile_names(profiles);
    if !known.contains(&name) {
        return Err(Error::input(format!("there is no profile named {name:?}"))
            .at(profiles.display())
            .advice(format!("give --profile with one of: {}", some_of(known))));
    }
    Ok(profiles.join(name))
}

fn configuration_folders() -> Vec<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if let Some(custom) = variable("QGIS_CUSTOM_CONFIG_PATH") {
        return vec![custom];
    }
    let in_home = |path| variable("HOME").map(|home| home.join(path));
    let data_folders = if cfg!(windows) {
        vec![variable("APPDATA")]
    } else if cfg!(target_os = "macos") {
        vec![in_home("Library/Application Support")]
    } else {
        vec![variable("XDG_DATA_HOME").or_else(|| in_home(".local/share")), in_home(".var/app/org.qgis.qgis/data")]
    };
    let versions = |data: PathBuf| ["QGIS4", "QGIS3"].map(|version| data.join("QGIS").join(version));
    data_folders.into_iter().flatten().flat_map(versions).collect()
}

fn default_profile(profiles: &Path) -> String {
    let settings = fs::read_to_string(profiles.join("profiles.ini")).unwrap_or_default();
    let chosen = settings.lines().find_map(|line| line.strip_prefix("defaultProfile="));
    chosen.map_or("default", |name| name.trim().trim_matches('"')).to_owned()
}

fn profile_names(profiles: &Path) -> Vec<String> {
    let folders = fs::read_dir(profiles).into_iter().flatten().flatten().filter(|entry| entry.path().is_dir());
    let mut names: Vec<String> = folders.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}
