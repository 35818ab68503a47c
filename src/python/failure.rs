//! An error on its way to Python, where it becomes an `InputError` or an `InternalError`.

use pyo3::PyErr;
use pyo3::exceptions::PyException;

use crate::cli::findings_json;
use crate::error::{Error, ErrorKind};
use crate::finding::Spelling;

pyo3::create_exception!(thiessen._native, Failure, PyException, "Whose fault, the message, a keyword, the findings.");

pub(super) fn failure(error: &Error, spelling: Spelling<'_>) -> PyErr {
    let keyword = error.setting().map(|name| spelling(name, None));
    let findings = findings_json(error.all_findings(), spelling).to_string();
    Failure::new_err((error.kind() == ErrorKind::Internal, error.spelled(spelling), keyword, findings))
}
