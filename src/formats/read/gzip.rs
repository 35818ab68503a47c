//! Gzipped files, which are unpacked into a scratch folder.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use tempfile::TempDir;

use super::limits;
use super::source::{Source, extension_of};
use crate::error::{Error, Result};

pub(super) fn unpack(source: &Source) -> Result<Source> {
    let scratch = TempDir::new().map_err(|cause| source.failure(cause))?;
    let inner = extension_of(Path::new(Path::new(&source.name).file_stem().unwrap_or_default()));
    let path = scratch.path().join("member").with_extension(inner);
    let mut file = File::create(&path).map_err(|cause| source.failure(cause))?;
    let limit = limits::unpacked_bytes(source.size);
    let size = io::copy(&mut MultiGzDecoder::new(BufReader::new(source.file()?)).take(limit + 1), &mut file)
        .map_err(|cause| Error::input(format!("it cannot be unpacked: {cause}")).advice("download it again"))?;
    if size > limit {
        return Err(limits::unpacks_beyond(limit));
    }
    Source::new(path, source.name.clone(), Some(scratch))
}
