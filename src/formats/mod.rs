//! One reader and one writer per file format, and the safe replacement of output.

mod cell_name;
mod journals;
pub(crate) mod read;
mod srs_row;
pub(crate) mod write;
