//! The commands that set thiessen up: the QGIS plugin, shell completions, manual pages and help.

#![cfg(feature = "cli")]

pub mod common;

use std::fs;
use std::process::Command;

use common::{Run, Scratch};

const PROFILES: &str = "settings/profiles";

fn install(scratch: &Scratch, args: &[&str]) -> Run {
    let mut command = scratch.command();
    Run::of(command.env("QGIS_CUSTOM_CONFIG_PATH", scratch.path("settings")).args(["qgis", "install"]).args(args))
}

fn plugin_file(profile: &str, name: &str) -> String {
    format!("{PROFILES}/{profile}/python/plugins/thiessen/{name}")
}

fn with_profiles(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for name in names {
        fs::create_dir_all(scratch.path(&format!("{PROFILES}/{name}"))).unwrap();
    }
    scratch
}

fn commands(scratch: &Scratch) -> Vec<String> {
    let help = scratch.run("--help").succeeds().stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<String> = listed.map(|line| line.split_whitespace().next().unwrap().to_owned()).collect();
    assert!(names.iter().any(|name| name == "polygons"), "{help}");
    names.into_iter().filter(|name| name != "help").collect()
}

#[test]
fn the_plugin_goes_to_the_profile_that_qgis_starts_with() {
    let scratch = with_profiles(&["default", "field work"]);
    scratch.write(&format!("{PROFILES}/profiles.ini"), "[core]\r\ndefaultProfile=field work\r\n");
    install(&scratch, &[]).succeeds().prints("tick Thiessen");

    let metadata = scratch.text(&plugin_file("field work", "metadata.txt"));
    assert!(metadata.contains(concat!("version=", env!("CARGO_PKG_VERSION"))));
    let program = scratch.text(&plugin_file("field work", "installed_by.txt"));
    assert_eq!(fs::canonicalize(program).unwrap(), fs::canonicalize(env!("CARGO_BIN_EXE_thiessen")).unwrap());
    assert!(!scratch.path(&plugin_file("default", "")).exists());
}

#[test]
fn from_qgis_3_32_the_policy_picks_the_profile() {
    for (settings, expected) in [
        ("defaultProfile=default\nlastProfile=work\nselectionPolicy=0", "work"),
        ("lastProfile=work", "work"),
        ("lastProfile=Ca\\xf1\\x61\\x64\\x61", "Cañada"),
        ("defaultProfile=work\nlastProfile=removed", "work"),
        ("lastProfile=work\nselectionPolicy=1", "default"),
        ("lastProfile=work\nselectionPolicy=2", "work"),
    ] {
        let scratch = with_profiles(&["default", "work", "Cañada"]);
        scratch.write(&format!("{PROFILES}/profiles.ini"), format!("[core]\n{settings}\n"));
        install(&scratch, &[]).succeeds();
        assert!(scratch.path(&plugin_file(expected, "metadata.txt")).exists(), "{settings}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_newest_qgis_in_the_home_folder_is_chosen() {
    let scratch = Scratch::new();
    let profile = |version: &str| scratch.path(&format!(".local/share/QGIS/{version}/profiles/default"));
    for version in ["QGIS3", "QGIS4"] {
        fs::create_dir_all(profile(version)).unwrap();
        Run::of(scratch.command().env_clear().env("HOME", scratch.path("")).args(["qgis", "install"])).succeeds();
        assert!(profile(version).join("python/plugins/thiessen/__init__.py").exists());
    }
}

#[test]
fn a_profile_that_does_not_exist_is_not_made() {
    install(&Scratch::new(), &[]).fails("start QGIS once");
    let scratch = with_profiles(&["default"]);
    install(&scratch, &["--profile", "defualt"]).fails("one of: default");
    install(&scratch, &["--profile-folder", "nowhere"]).fails("no such folder");
    assert_eq!(scratch.files(), ["settings"]);
}

#[test]
fn our_plugin_is_upgraded_but_another_of_the_same_name_is_kept() {
    let scratch = with_profiles(&["default"]);
    let entry = plugin_file("default", "__init__.py");
    scratch.write(&entry, "theirs");
    install(&scratch, &[]).fails("--overwrite");
    assert_eq!(scratch.text(&entry), "theirs");

    install(&scratch, &["--overwrite"]).succeeds();
    scratch.write(&entry, "an older version");
    install(&scratch, &[]).succeeds();
    assert!(scratch.text(&entry).contains("classFactory"));
}

#[test]
fn the_zip_holds_every_source_file_and_no_local_path() {
    let scratch = Scratch::new();
    install(&scratch, &["--zip", "plugin.zip"]).succeeds();
    let archive = zip::ZipArchive::new(fs::File::open(scratch.path("plugin.zip")).unwrap()).unwrap();
    let holds = |name: &str| archive.index_for_name(&format!("thiessen/{name}")).is_some();
    for source in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/qgis/plugin")).unwrap().map(Result::unwrap) {
        assert!(source.path().is_dir() || holds(source.file_name().to_str().unwrap()), "{source:?}");
    }
    assert!(holds("commands.json") && !holds("installed_by.txt"));
    install(&scratch, &["--zip", "plugin.zip"]).fails("--overwrite");
}

#[cfg(unix)]
#[test]
fn bash_completes_an_option_and_its_choices() {
    let scratch = Scratch::new();
    scratch.write("script", scratch.run("completions bash").succeeds().stdout);
    let complete = |words: &str| {
        let call = r#"COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _thiessen thiessen "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}""#;
        let line = format!("source ./script; COMP_WORDS=({words}); {call}; echo ${{COMPREPLY[@]}}");
        Run::of(Command::new("bash").current_dir(scratch.path("")).args(["-c", &line])).succeeds().stdout
    };
    assert_eq!(complete("thiessen polygons --dupl"), "--duplicates\n");
    assert_eq!(complete("thiessen polygons --distance m"), "manhattan multiplicative\n");
}

#[test]
fn other_shells_get_a_script_too() {
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        Scratch::new().run(&format!("completions {shell}")).succeeds().prints("boundary-crs");
    }
}

#[test]
fn every_command_opens_its_help_with_an_example_and_has_a_manual_page() {
    let scratch = Scratch::new();
    scratch.run("manual -o man1").succeeds();
    for name in commands(&scratch) {
        let help = scratch.run(&format!("{name} --help")).succeeds().stdout;
        let example = help.lines().nth(1).unwrap();
        assert!(help.starts_with("Example") && example.contains(&format!("thiessen {name}")), "{help}");

        let page = scratch.text(&format!("man1/thiessen-{name}.1"));
        assert_eq!(page, scratch.run(&format!("manual {name}")).succeeds().stdout);
        assert!(page.split_once(".SH EXAMPLES").unwrap().1.contains(&format!("thiessen {name}")), "{page}");
    }
    assert_eq!(scratch.text("man1/thiessen.1"), scratch.run("manual").succeeds().stdout);
    scratch.run("manual -o man1").fails("--overwrite");
    scratch.run("manual voronoi").is_misuse("no command");
}
