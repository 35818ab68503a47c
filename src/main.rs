//! The `thiessen` command.

use std::process::ExitCode;

// The library has its own when it is built for Python.
#[cfg(not(feature = "python"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    thiessen::cli::main()
}
