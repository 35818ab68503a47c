//! Describes the command line to the plugin, so that its forms offer every option with the same help.

use std::any::TypeId;
use std::path::PathBuf;

use clap::{Arg, ArgAction, Command};

use crate::jobs::Input;
use crate::qgis::{CommandForm, OptionForm, OptionKind};

pub(super) fn describe(mut cli: Command) -> Vec<CommandForm> {
    cli.build();
    cli.get_subcommands().map(describe_command).collect()
}

fn describe_command(command: &Command) -> CommandForm {
    let is_offered = |arg: &&Arg| !arg.is_hide_set() && arg.get_id() != "help";
    CommandForm {
        name: command.get_name().to_owned(),
        about: command.get_about().map(ToString::to_string).unwrap_or_default(),
        options: command.get_arguments().filter(is_offered).map(describe_option).collect(),
    }
}

fn describe_option(arg: &Arg) -> OptionForm {
    let choices = arg.get_possible_values();
    let choices = || choices.iter().filter(|choice| !choice.is_hide_set());
    OptionForm {
        name: arg.get_long().unwrap_or("input").to_owned(),
        help: arg.get_help().map(ToString::to_string).unwrap_or_default(),
        value_name: arg.get_value_names().unwrap_or_default().join(" "),
        kind: kind_of(arg),
        choices: choices().map(|choice| choice.get_name().into()).collect(),
        choice_help: choices().map(|choice| choice.get_help().map(ToString::to_string).unwrap_or_default()).collect(),
        default: arg.get_default_values().first().map(|value| value.to_string_lossy().into_owned()),
        required: arg.is_required_set(),
        repeatable: matches!(arg.get_action(), ArgAction::Append) && !is_list(arg),
    }
}

/// Whether one word holds several values, as in `--levels 10,20`.
fn is_list(arg: &Arg) -> bool {
    arg.get_value_delimiter().is_some()
}

fn kind_of(arg: &Arg) -> OptionKind {
    let integers = [TypeId::of::<u16>(), TypeId::of::<u32>(), TypeId::of::<u64>(), TypeId::of::<usize>()];
    match arg.get_value_parser().type_id() {
        _ if !arg.get_action().takes_values() => OptionKind::Switch,
        _ if is_list(arg) => OptionKind::Text,
        parsed if integers.iter().any(|integer| parsed == *integer) => OptionKind::Integer,
        parsed if parsed == TypeId::of::<f64>() => OptionKind::Number,
        parsed if parsed == TypeId::of::<PathBuf>() || parsed == TypeId::of::<Input>() => OptionKind::Path,
        _ => OptionKind::Text,
    }
}
