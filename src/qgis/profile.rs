//! Where QGIS keeps a user's profiles.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::error::{Error, Result};
use crate::finding::say;
use crate::wording::some_of;

/// The folder of the named profile, or of the one that QGIS starts with, in the newest QGIS that has been run.
pub(crate) fn find_profile(name: Option<&str>) -> Result<PathBuf> {
    let candidates: Vec<PathBuf> = configuration_folders().iter().map(|folder| folder.join("profiles")).collect();
    let Some(profiles) = candidates.iter().find(|folder| folder.is_dir()) else {
        let looked = some_of(candidates.iter().map(|folder| folder.display()));
        return Err(Error::input(format!("no QGIS profile was found (looked in: {looked})"))
            .advice(say!("start QGIS once, or give `profile_folder` or `zip`")));
    };
    let known = profile_names(profiles);
    let name = name.map_or_else(|| starting_profile(profiles, &known), String::from);
    if !known.contains(&name) {
        return Err(Error::input(format!("there is no profile named {name:?}"))
            .at(profiles.display())
            .advice(say!("give `profile` with one of: {}", some_of(known))));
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

/// From 3.32, QGIS starts with the profile that was last closed, unless it is set to use the default or to ask.
/// Where it asks, the last one is the likeliest answer. Earlier versions record the default alone.
fn starting_profile(profiles: &Path, known: &[String]) -> String {
    const USE_DEFAULT: &str = "1";
    const ASK: &str = "2";
    let settings = fs::read(profiles.join("profiles.ini")).unwrap_or_default();
    let settings = String::from_utf8_lossy(&settings);
    let setting = |key: &str| {
        let mut pairs = settings.lines().filter_map(|line| line.split_once('='));
        pairs.find(|(name, _)| name.trim() == key).map(|(_, value)| unescaped(value.trim().trim_matches('"')))
    };
    let last = setting("lastProfile").filter(|last| known.contains(last));
    match (setting("selectionPolicy").as_deref(), last, known) {
        (Some(ASK), _, [only]) => only.clone(),
        (Some(USE_DEFAULT), ..) | (_, None, _) => setting("defaultProfile").unwrap_or_else(|| "default".into()),
        (_, Some(last), _) => last,
    }
}

/// Qt 5 writes each UTF-16 unit beyond ASCII as `\x` and hex digits, and so any hex digit that follows one.
fn unescaped(value: &str) -> String {
    let mut pieces = value.split("\\x");
    let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
    for piece in pieces {
        let (digits, rest) = piece.split_at(piece.bytes().take(4).take_while(u8::is_ascii_hexdigit).count());
        units.extend(u16::from_str_radix(digits, 16).into_iter().chain(rest.encode_utf16()));
    }
    String::from_utf16_lossy(&units)
}

fn profile_names(profiles: &Path) -> Vec<String> {
    let folders = fs::read_dir(profiles).into_iter().flatten().flatten().filter(|entry| entry.path().is_dir());
    let mut names: Vec<String> = folders.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}
