//! How settings are spelled in messages: as flags, or as the labels of a dialog that runs the command.

use std::collections::BTreeMap;
use std::io::Write;

use clap::error::{ContextKind, ContextValue};

use crate::finding::{Spelling, marked, spell};

/// A JSON object that gives the label of each setting, or of `setting=value`. The QGIS plugin sets it.
const VARIABLE: &str = "THIESSEN_LABELS";

pub(super) fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = format!("--{}", name.replace('_', "-"));
    match value {
        // Apart, it would be taken for another flag.
        Some(value) if value.starts_with('-') => format!("{flag}={value}"),
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}

/// The lines of a doc comment, as one line of help.
pub(super) fn help_text(lines: &[&str]) -> String {
    let text = lines.concat();
    spell(&marked(&text, &text), &as_flag).trim().trim_end_matches('.').into()
}

#[derive(Default)]
pub(super) struct Labels(BTreeMap<String, String>);

impl Labels {
    pub fn from_environment() -> Self {
        Self(std::env::var(VARIABLE).ok().and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default())
    }

    pub fn spell(&self, name: &str, value: Option<&str>) -> String {
        let whole = value.and_then(|value| self.0.get(&format!("{name}={value}")));
        match (whole, self.0.get(name), value) {
            (Some(label), ..) | (_, Some(label), None) => label.clone(),
            (_, Some(label), Some(value)) => format!("{label} = {value}"),
            _ => as_flag(name, value),
        }
    }

    /// Ends on one of clap's own errors, or on its help.
    pub fn exit(&self, error: &clap::Error) -> ! {
        match reworded(error, &|name, value| self.spell(name, value)).filter(|_| !self.0.is_empty()) {
            Some(message) => _ = writeln!(std::io::stderr(), "{message}"),
            None => error.exit(),
        }
        std::process::exit(error.exit_code())
    }
}

/// One of clap's errors about arguments, with those spelled otherwise.
pub(super) fn reworded(error: &clap::Error, spelling: Spelling<'_>) -> Option<String> {
    let arguments = match error.get(ContextKind::InvalidArg)? {
        ContextValue::String(argument) => std::slice::from_ref(argument),
        ContextValue::Strings(arguments) => arguments,
        _ => return None,
    };
    // The usage and the hint that follow are about the command line.
    let mut message = error.render().to_string().split("\n\n").next().unwrap_or_default().to_owned();
    for argument in arguments {
        let name = argument.split(' ').next().unwrap_or_default().trim_start_matches('-').replace('-', "_");
        // The samples are given by position, as in <GAUGES>.
        let label = spelling(if argument.starts_with('-') { &name } else { "input" }, None);
        message = message.replace(&format!("'{argument}'"), &label).replace(argument, &label);
    }
    Some(message)
}
