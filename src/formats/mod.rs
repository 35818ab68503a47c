//! One reader and one writer per file format, and the safe replacement of output.

pub(crate) mod read;
pub(crate) mod write;
