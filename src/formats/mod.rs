//! One reader and one writer per file format, and the safe replacement of output.

mod cell_name;
pub(crate) mod read;
mod srs_row;
pub(crate) mod write;
