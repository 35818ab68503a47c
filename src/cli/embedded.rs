//! The commands as another program calls them in its own process: by keyword, with layers in memory.
//!
//! Values go through the command's own parsers, so the two cannot come to differ.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};
use serde_json::{Value, json};

use super::files::Files;
use super::labels::reworded;
use super::outcome::Done;
use super::{commands, form};
use crate::declare::Choice;
use crate::error::{Error, Result};
use crate::finding::{Findings, Spelling, setting};
use crate::jobs::{Input, Layer, Length, Observer, Product, WriteOptions};
use crate::report::Door;
use crate::tessellation::Anisotropy;

pub(crate) struct Call {
    pub command: String,
    /// Each keyword with its words, of which a switch has none. A word may be the name of one of `layers`.
    pub keywords: Vec<(String, Vec<OsString>)>,
    pub layers: Vec<Layer>,
    /// The products that will be taken from the outcome, and need no file.
    pub kept: Vec<Product>,
}

/// A finished run, with the options that were in force.
pub(crate) struct Called {
    pub done: Done,
    options: Vec<(String, String)>,
}

/// The samples have no flag, and messages call them the input.
fn keyword(arg: &Arg) -> String {
    arg.get_long().unwrap_or("input").replace('-', "_")
}

/// Each command with its keywords.
pub(crate) fn describe() -> Value {
    let describe = |mut command: Command| {
        command.build();
        let offered = command.get_arguments().filter(|arg| !arg.is_hide_set() && arg.get_id() != "help");
        json!({
            "name": command.get_name(),
            "about": command.get_about().map(ToString::to_string),
            "options": offered.map(describe_option).collect::<Value>(),
        })
    };
    commands::all().iter().map(|form| describe(form.command())).collect()
}

fn describe_option(arg: &Arg) -> Value {
    let choices = arg.get_possible_values();
    let choices = choices.iter().map(|it| json!([it.get_name(), it.get_help().map(ToString::to_string)]));
    let aliases = arg.get_all_aliases().unwrap_or_default().into_iter().map(|alias| alias.replace('-', "_"));
    json!({
        "name": keyword(arg),
        "aliases": aliases.collect::<Value>(),
        "help": arg.get_help().map(ToString::to_string),
        "form": arg.get_value_names().unwrap_or_default().join(" "),
        "kind": kind_of(arg),
        "choices": choices.filter(|_| arg.get_action().takes_values()).collect::<Value>(),
        "default": arg.get_default_values().first().map(|value| value.to_string_lossy()),
        "is_required": arg.is_required_set(),
        "repeats": matches!(arg.get_action(), ArgAction::Append),
        "splits": arg.get_value_delimiter().is_some(),
    })
}

fn kind_of(arg: &Arg) -> &'static str {
    let is_among = |types: &[TypeId]| types.iter().any(|it| arg.get_value_parser().type_id() == *it);
    // Those that can be had as tables.
    let is_product =
        |name| Product::ALL.iter().any(|it| ![Product::Main, Product::Gal].contains(&it.0) && it.0.name() == name);
    match () {
        () if !arg.get_action().takes_values() => "switch",
        () if is_among(&[TypeId::of::<u32>(), TypeId::of::<u64>(), TypeId::of::<usize>()]) => "integer",
        () if is_among(&[TypeId::of::<f64>()]) => "number",
        () if is_among(&[TypeId::of::<Length>()]) => "length",
        () if is_among(&[TypeId::of::<[f64; 2]>(), TypeId::of::<[f64; 4]>(), TypeId::of::<Anisotropy>()]) => "numbers",
        () if is_among(&[TypeId::of::<(Length, Length, usize)>()]) => "steps",
        () if is_among(&[TypeId::of::<Input>()]) => "input",
        () if is_among(&[TypeId::of::<PathBuf>()]) && is_product(arg.get_id().as_str()) => "product",
        () if is_among(&[TypeId::of::<PathBuf>()]) => "path",
        () => "text",
    }
}

impl Call {
    pub fn run(mut self, spelling: Spelling<'_>, observer: &dyn Observer) -> Result<Called> {
        let form = commands::all().into_iter().find(|form| form.name() == self.command);
        let form = form.ok_or_else(|| Error::usage(format!("there is no command {:?}", self.command)))?;
        let matches = self.parse(form.command())?;
        let options = form::in_force(&form.command(), &matches, spelling);
        let files = Files::of(&matches).keeping(self.kept);
        let door = Door { spelling, arguments: Vec::new(), options: options.clone() };
        Ok(Called { done: form.run(&matches, &files, &door, observer)?, options })
    }

    fn parse(&mut self, command: Command) -> Result<ArgMatches> {
        let layers: Vec<(PathBuf, Input)> =
            self.layers.drain(..).map(|layer| (layer.table.origin.file.clone().into(), layer.into())).collect();
        let command = command.no_binary_name(true).mut_args(|arg| {
            // A file may have the name that another keyword's layer has.
            let words = self.keywords.iter().filter(|given| given.0 == keyword(&arg)).flat_map(|given| &given.1);
            let words: Vec<&OsString> = words.collect();
            let own: Vec<_> = layers.iter().filter(|it| words.iter().any(|word| it.0 == **word)).cloned().collect();
            let input = move |path| own.iter().find(|it| it.0 == path).map_or(Input::Path(path), |it| it.1.clone());
            match kind_of(&arg) {
                "input" => arg.value_parser(PathBufValueParser::new().map(input)),
                // The caller has lists, so a comma in one of their items is part of it.
                _ => arg.value_delimiter(None),
            }
        });
        let (mut line, mut last) = (Vec::<OsString>::new(), vec![OsString::from("--")]);
        for (name, words) in &self.keywords {
            let flag = format!("--{}", name.replace('_', "-"));
            match (name.as_str(), &words[..]) {
                ("input", _) => last.extend_from_slice(words),
                (_, []) => line.push(flag.into()),
                _ => line.extend(words.iter().map(|word| [flag.as_ref(), "=".as_ref(), &**word].into_iter().collect())),
            }
        }
        command.try_get_matches_from(line.into_iter().chain(last)).map_err(|error| {
            let message = reworded(&error, &|name, _| setting(name)).unwrap_or_else(|| error.kind().to_string());
            Error::usage(message.trim_start_matches("error: ").split_whitespace().collect::<Vec<_>>().join(" "))
        })
    }
}

impl Called {
    /// Writes a product, or with none the report. Gives all the findings, with those of this writing.
    pub fn write(
        &self,
        (product, path): (Option<Product>, PathBuf),
        options: WriteOptions,
        spelling: Spelling<'_>,
    ) -> Result<Findings> {
        let (products, report) = match product {
            Some(product) => (vec![(product, path)], None),
            None => (Vec::new(), Some(path)),
        };
        let door = Door { spelling, arguments: Vec::new(), options: self.options.clone() };
        let mut findings = self.done.findings.clone();
        self.done.outcome.write(&Files::new(products, report, options), &door, &mut findings)?;
        Ok(findings)
    }
}
