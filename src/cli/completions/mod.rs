//! `thiessen completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Console};
use crate::error::Result;

#[derive(clap::Args)]
#[command(before_help = "Example:\n  thiessen completions bash > ~/.local/share/bash-completion/completions/thiessen")]
pub(super) struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "thiessen", &mut script);
    console.print(&String::from_utf8_lossy(&script))
}
