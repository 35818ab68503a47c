//! A job as a command: each option is bound to a field of the job's settings, whose doc comment is its help.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::files::Files;
use super::labels::help_text;
use super::outcome::Done;
use super::values::Field;
use crate::declare::{Choice, Help};
use crate::error::Result;
use crate::finding::Spelling;
use crate::jobs::{Common, Observer, Product, WriteOptions};
use crate::report::{Door, Subject};

type Binding<S> = Box<dyn Fn(&mut S, &ArgMatches)>;

pub(super) struct Form<O: Subject> {
    command: Command,
    options: Vec<Arg>,
    defaults: O::Settings,
    bindings: Vec<Binding<O::Settings>>,
    /// The job's own first, as a name may recur.
    help: Vec<Help>,
    heading: Option<&'static str>,
    /// Suits the settings to the files that are asked for.
    pub prepare: fn(&mut O::Settings, &Files) -> Result<()>,
}

/// A form, whatever its job.
pub(super) trait AnyForm {
    fn name(&self) -> &str;
    fn command(&self) -> Command;
    fn run(&self, matches: &ArgMatches, files: &Files, door: &Door, observer: &dyn Observer) -> Result<Done>;
}

impl<O: Subject> Form<O> {
    /// `example` is the command line after the command's name.
    pub fn new(name: &'static str, about: &'static str, example: &str) -> Self {
        Self {
            command: Command::new(name).about(about).before_help(format!("Example:\n  thiessen {name} {example}")),
            options: Vec::new(),
            defaults: O::Settings::default(),
            bindings: Vec::new(),
            help: vec![O::HELP, Common::HELP, WriteOptions::HELP],
            heading: None,
            prepare: |_, _| Ok(()),
        }
    }

    pub fn heading(&mut self, heading: &'static str) -> &mut Self {
        self.heading = Some(heading);
        self
    }

    /// Adds the help of a group of settings.
    pub fn group(&mut self, help: Help) -> &mut Self {
        self.help.push(help);
        self
    }

    /// Adds the option for the field of this name. A switch has no `value_name`.
    pub fn add<T: Field + 'static>(
        &mut self,
        name: &'static str,
        value_name: &'static str,
        field: fn(&mut O::Settings) -> &mut T,
    ) -> &mut Self {
        self.bindings.push(Box::new(move |settings, matches| field(settings).take(matches, name)));
        let arg = self.plain_option(name, value_name);
        self.options.push(field(&mut self.defaults).declare(arg));
        self
    }

    /// Adds an option that is no setting of the job.
    pub fn unbound(&mut self, name: &'static str, value_name: &'static str) -> &mut Self {
        self.options.push(self.plain_option(name, value_name));
        self
    }

    fn plain_option(&self, name: &'static str, value_name: &'static str) -> Arg {
        let help = self.help.iter().copied().flatten().find(|field| field.0 == name).map(|field| help_text(field.1));
        let arg = Arg::new(name).long(name.replace('_', "-")).help(help.unwrap_or_default()).help_heading(self.heading);
        if value_name.is_empty() { arg } else { arg.value_name(value_name) }
    }

    /// Adds an option that names a file to write.
    pub fn file(&mut self, name: &'static str) -> &mut Self {
        self.unbound(name, "FILE").with(|arg| arg.value_parser(value_parser!(PathBuf)))
    }

    pub fn product(&mut self, product: Product) -> &mut Self {
        let what = Product::ALL.iter().filter(|choice| choice.0 == product).map(|choice| help_text(&[choice.1]));
        let what: String = what.collect();
        self.file(product.name()).with(|arg| arg.help(format!("Write {}{}", what[..1].to_lowercase(), &what[1..])))
    }

    /// Changes the option that was added last.
    pub fn with(&mut self, change: impl FnOnce(Arg) -> Arg) -> &mut Self {
        let last = self.options.pop().map(change);
        self.options.extend(last);
        self
    }

    /// Changes an earlier option.
    pub fn change(&mut self, name: &str, change: impl Fn(Arg) -> Arg) -> &mut Self {
        self.options.iter_mut().filter(|arg| arg.get_id() == name).for_each(|arg| *arg = change(std::mem::take(arg)));
        self
    }

    /// Gives an earlier option other help.
    pub fn help(&mut self, name: &str, help: &'static str) -> &mut Self {
        self.change(name, |arg| arg.help(help))
    }

    /// Lets the option that was added last take a value that starts with a minus sign.
    pub fn signed(&mut self) -> &mut Self {
        self.with(|arg| arg.allow_hyphen_values(true))
    }
}

/// The name and value of each option that is given or has a default.
pub(super) fn in_force(command: &Command, matches: &ArgMatches, spelling: Spelling<'_>) -> Vec<(String, String)> {
    let in_force = command.get_arguments().filter_map(|option| {
        let values = matches.try_get_raw(option.get_id().as_str()).ok()??;
        let value = values.map(|value| value.to_string_lossy()).collect::<Vec<_>>().join(", ");
        let is_off = !option.get_action().takes_values() && value == "false";
        (!is_off).then_some((spelling(&option.get_long()?.replace('-', "_"), None), value))
    });
    in_force.collect()
}

impl<O: Subject + Send + Sync + 'static> AnyForm for Form<O> {
    fn name(&self) -> &str {
        self.command.get_name()
    }

    fn command(&self) -> Command {
        self.command.clone().args(&self.options)
    }

    fn run(&self, matches: &ArgMatches, files: &Files, door: &Door, observer: &dyn Observer) -> Result<Done> {
        let mut settings = O::Settings::default();
        self.bindings.iter().for_each(|bind| bind(&mut settings, matches));
        (self.prepare)(&mut settings, files)?;
        let (outcome, findings) = files.produce::<O>(&settings, door, observer)?;
        Ok(Done { outcome: Box::new(outcome), findings, written: files.paths(&settings, self.name()) })
    }
}
