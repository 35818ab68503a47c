//! The native half of the Python package. The other half, in `thiessen`, turns Python's values into words and its data
//! frames into Arrow's arrays, and back.

mod failure;
mod frames;
mod outcome;
mod spelling;
mod worker;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::cli::{self, embedded};
use failure::Failure;
use frames::Frame;
use outcome::{Outcome, product_named};
use worker::Worker;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The commands and their keywords, as JSON.
#[pyfunction]
fn describe() -> String {
    embedded::describe().to_string()
}

/// `kept` names the products that will be asked for in memory.
#[pyfunction]
fn run(
    py: Python<'_>,
    command: String,
    keywords: Vec<(String, Vec<OsString>)>,
    frames: Vec<Frame>,
    kept: Vec<String>,
    threads: Option<usize>,
    progress: Option<Bound<'_, PyAny>>,
) -> PyResult<Outcome> {
    let worker = Worker { threads, spelling: spelling::Keywords::of(&command) };
    let called = worker.run(py, progress.as_ref(), move |spelling, observer| {
        let layers = frames.into_iter().map(Frame::into_layer).collect::<Result<_, _>>()?;
        let kept = kept.iter().map(|name| product_named(name)).collect::<Result<_, _>>()?;
        embedded::Call { command, keywords, layers, kept }.run(spelling, observer)
    })?;
    Ok(Outcome::new(called, worker))
}

/// The command, where `program` is the script that starts it. Gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, program: Option<PathBuf>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cli::main_of(program, arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<Failure>())?;
    module.add_class::<Outcome>()?;
    module.add_function(wrap_pyfunction!(describe, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
