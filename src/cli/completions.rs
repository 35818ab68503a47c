//! `thiessen completions`.

use clap_complete::Shell;

use super::{Console, definition};
use crate::error::Result;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(before_help = "Example:\n  thiessen completions bash > ~/.local/share/bash-completion/completions/thiessen")]
pub(super) struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut definition(), "thiessen", &mut script);
    console.print(&String::from_utf8_lossy(&script))
}
