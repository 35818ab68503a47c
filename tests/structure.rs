//! The rules of docs/architecture.md, checked on the source.

#![cfg(feature = "cli")]

pub mod common;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use common::Scratch;

/// Imports point to a later entry, or within one.
const LAYERS: [&[&str]; 10] = [
    &["python", "main", "lib"],
    &["cli"],
    &["qgis", "report"],
    &["jobs"],
    &["records"],
    &["decluster", "drillhole", "rainfall", "pattern", "graph"],
    &["study", "formats"],
    &["crs", "tessellation"],
    &["layer", "declare"],
    &["error", "finding", "interrupt", "panics", "space", "wording"],
];

/// Each file of the product by its path from `src`, without its comments.
fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut folders, mut files) = (vec![root.clone()], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.file_stem().is_some_and(|name| name == "tests") {
                continue;
            } else if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = fs::read_to_string(&path).unwrap();
                let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
                files.push((path.strip_prefix(&root).unwrap().with_extension(""), code.join("\n")));
            }
        }
    }
    assert!(files.len() > 100);
    files
}

/// The names that follow each `prefix`.
fn names_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let rests = code.split(prefix).skip(1);
    let names =
        rests.filter_map(|rest| rest.split(|letter: char| !letter.is_ascii_lowercase() && letter != '_').next());
    names.filter(|name| !name.is_empty())
}

#[test]
fn imports_point_down() {
    let level = |folder: &str| LAYERS.iter().position(|layer| layer.contains(&folder)).expect(folder);
    for (path, code) in sources() {
        let own = path.iter().next().unwrap().to_str().unwrap();
        for other in names_after(&code, "crate::") {
            assert!(level(other) >= level(own), "{} imports {other}", path.display());
        }
    }
}

#[test]
fn no_two_files_import_each_other() {
    let mut imports = BTreeSet::new();
    for (path, code) in sources() {
        imports.extend(names_after(&code, "use super::").map(|name| (path.clone(), path.with_file_name(name))));
    }
    let mutual: Vec<_> = imports.iter().filter(|(a, b)| a < b && imports.contains(&(b.clone(), a.clone()))).collect();
    assert!(mutual.is_empty(), "{mutual:?}");
}

#[test]
fn only_the_command_knows_clap_the_console_and_flags() {
    for (path, code) in sources().into_iter().filter(|(path, _)| !path.starts_with("cli")) {
        for word in ["clap", "indicatif", "println!", "stdout", "stderr", "env::args"] {
            assert!(!code.contains(word), "{} has {word}", path.display());
        }
        let code = code.replace("var(--", "");
        assert_eq!(names_after(&code, "--").next(), None, "in {}", path.display());
    }
}

#[test]
fn every_setting_that_a_message_names_is_an_option() {
    let commands = "polygons decluster composite rainfall simulate graph pattern contours assign manual";
    let mut help: String = commands.split(' ').map(|name| Scratch::new().run(&format!("{name} -h")).stdout).collect();
    help += &Scratch::new().run("qgis install -h").stdout;
    let mut named = 0;
    for (path, code) in sources() {
        let templates = code.split("say!(").skip(1).filter_map(|rest| rest.trim_start().strip_prefix('"'));
        let templates = templates.map(|rest| rest.replace("\\\"", "").split('"').next().unwrap().to_owned());
        let mut names: Vec<String> = names_after(&code, "settled_by(\"").map(String::from).collect();
        for template in templates {
            names.extend(template.split('`').skip(1).step_by(2).map(|it| it.split('=').next().unwrap().to_owned()));
        }
        for name in names {
            assert!(help.contains(&format!("--{} ", name.replace('_', "-"))), "{} names {name}", path.display());
            named += 1;
        }
    }
    assert!(named > 150);
}
