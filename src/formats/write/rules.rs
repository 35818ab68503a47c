//! What a run may replace.

use std::fs;
use std::path::{Path, PathBuf};

use super::format::Format;
use super::geopackage::{self, Occupant, Package};
use super::inputs::{Inputs, folder_of};
use super::staging::{failure, resolved};
use super::{shapefile, style};
use crate::error::{Error, Result};
use crate::finding::say;

pub(super) struct Rules {
    pub overwrite: bool,
    pub inputs: Inputs,
}

impl Rules {
    pub fn check_destination(&self, path: &Path, format: Option<Format>, name: Option<&str>) -> Result<()> {
        if !folder_of(path).is_dir() {
            let error = Error::io(path, format!("there is no folder {}", folder_of(path).display()));
            return Err(error.advice("create it first"));
        }
        if format == Some(Format::GeoPackage) {
            let layer = geopackage::layer_name(path, name)?;
            if geopackage::is_database(path) {
                check_writable(path)?;
                return self.check_layer(&open(path)?, path, &layer);
            }
        }
        self.check_files(path, format)
    }

    /// For an output that takes the place of whole files.
    pub fn check_files(&self, path: &Path, format: Option<Format>) -> Result<()> {
        let main = if path.is_symlink() { resolved(path) } else { path.into() };
        let sidecars = if format == Some(Format::Shapefile) { shapefile::sidecars(&main) } else { Vec::new() };
        let files = || [path].into_iter().chain(sidecars.iter().map(PathBuf::as_path));
        // An input is named first, so that nobody is told to try `overwrite` in vain.
        files().try_for_each(|file| self.inputs.refuse_file(file))?;
        files().try_for_each(|file| self.check_replaceable(file))
    }

    pub fn check_replaceable(&self, path: &Path) -> Result<()> {
        let Ok(existing) = fs::metadata(path) else { return Ok(()) };
        if !existing.is_file() {
            Err(Error::io(path, "this is not an ordinary file").advice("choose another name for the output"))
        } else if !self.overwrite {
            Err(Error::io(path, "the file already exists").advice(say!("add `overwrite` to replace it")))
        } else {
            check_writable(path).and_then(|()| check_not_held(path))
        }
    }

    /// For an output that becomes a layer of the GeoPackage at `path`.
    pub fn check_layer(&self, package: &Package, path: &Path, layer: &str) -> Result<()> {
        let refusal =
            |problem: &str, advice: String| Err(Error::io(path, format!("{layer:?} {problem}")).advice(advice));
        let (occupant, inputs) = (occupant(package, path, layer)?, self.inputs.layers_of(path));
        if occupant == Occupant::Nothing {
            return Ok(());
        }
        if inputs.iter().any(|input| input.eq_ignore_ascii_case(layer)) {
            return Err(is_input(path, layer));
        }
        for view in inputs {
            if package.is_behind(layer, view).map_err(|cause| failure(path, cause))? {
                let problem = format!("holds the rows of the input layer {view:?}, and an input is never overwritten");
                return refusal(&problem, say!("name another with `output_layer`"));
            }
        }
        match occupant {
            Occupant::Other => refusal("is there and is not a vector layer", say!("name another with `output_layer`")),
            _ if self.overwrite => Ok(()),
            _ => refusal(
                "already exists as a layer",
                say!("add `overwrite` to replace it, or name another with `output_layer`"),
            ),
        }
    }

    /// Once the inputs are read: in an input of which no layer was recorded, any layer may be the one that was read.
    pub fn check_not_read(&self, path: &Path, layer: &str) -> Result<()> {
        let is_unknown = self.inputs.has_file(path) && self.inputs.layers_of(path).is_empty();
        if is_unknown && occupant(&open(path)?, path, layer)? != Occupant::Nothing {
            return Err(is_input(path, layer));
        }
        Ok(())
    }

    pub fn is_our_style(&self, path: &Path) -> bool {
        !self.inputs.has_namesake(path) && fs::read_to_string(path).is_ok_and(|text| text.contains(style::MARK))
    }
}

fn check_writable(path: &Path) -> Result<()> {
    if fs::metadata(path).is_ok_and(|file| file.permissions().readonly()) {
        return Err(Error::io(path, "the file is read-only").advice("choose another name for the output"));
    }
    Ok(())
}

/// Asking for the right to delete a file shows, before any work, whether Windows would let it be replaced.
#[cfg(windows)]
fn check_not_held(path: &Path) -> Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE: u32 = 0x0001_0000;
    match fs::File::options().access_mode(DELETE).open(path) {
        Err(cause) if super::staging::is_in_use(&cause) => Err(failure(path, cause)),
        _ => Ok(()),
    }
}

#[cfg(not(windows))]
fn check_not_held(_: &Path) -> Result<()> {
    Ok(())
}

fn open(path: &Path) -> Result<Package> {
    Package::open(path).map_err(|cause| failure(path, cause))
}

fn occupant(package: &Package, path: &Path, layer: &str) -> Result<Occupant> {
    package.occupant(layer).map_err(|cause| failure(path, cause))
}

fn is_input(path: &Path, layer: &str) -> Error {
    Error::io(path, format!("writing {layer:?} would overwrite an input layer"))
        .advice(say!("name another with `output_layer`"))
}
