use super::*;

#[test]
fn every_option_has_help() {
    definition().debug_assert();
    for command in commands::all().iter().map(|form| form.command()) {
        let bare = command.get_arguments().find(|arg| arg.get_help().is_none_or(|help| help.to_string().is_empty()));
        assert_eq!(bare, None, "in {}", command.get_name());
    }
}
