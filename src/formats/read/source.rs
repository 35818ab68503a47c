//! A file to be read: its format, its bytes and the files that go with it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::format::{Format, extension_of, format_of};
use super::{encoding, limits};
use crate::error::{Error, Result};
use crate::formats::journals::database_logs;
use crate::layer::DeclaredCrs;

pub(super) const SHAPEFILE_PARTS: [&str; 6] = ["shp", "shx", "dbf", "prj", "cpg", "qpj"];

pub(super) struct Source {
    pub path: PathBuf,
    /// What to call it in messages.
    pub name: String,
    pub format: Format,
    pub size: u64,
    /// The most that it may unpack to. An archive in an archive shares the limit of the outer one.
    pub most_unpacked: u64,
    /// Holds what came out of an archive or a pipe until reading is over.
    _scratch: Option<TempDir>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let metadata = fs::metadata(path).map_err(|cause| Error::io(path, cause))?;
        if metadata.is_dir() {
            return Err(Error::input("it is a folder").at(name).advice("name a file in it"));
        }
        if metadata.is_file() {
            return Self::new(main_file(path), name, None);
        }
        // A pipe can be read only once, and finding the format takes a first look.
        let spool = || -> io::Result<(PathBuf, TempDir)> {
            let scratch = TempDir::new()?;
            let copy = scratch.path().join("piped");
            io::copy(&mut File::open(path)?.take(limits::FILE_BYTES + 1), &mut File::create(&copy)?)?;
            Ok((copy, scratch))
        };
        let (copy, scratch) = spool().map_err(|cause| Error::io(path, cause))?;
        Self::new(copy, name, Some(scratch))
    }

    fn new(path: PathBuf, name: String, scratch: Option<TempDir>) -> Result<Self> {
        let mut start = Vec::new();
        let size = File::open(&path)
            .and_then(|file| (&file).take(1024).read_to_end(&mut start).and_then(|_| file.metadata()))
            .map_err(|cause| Error::io(Path::new(&name), cause))?
            .len();
        let format =
            limits::check_size(size).and_then(|()| format_of(&path, &start)).map_err(|error| error.at(&name))?;
        Ok(Self { path, name, format, size, most_unpacked: limits::unpacked_bytes(size), _scratch: scratch })
    }

    /// A file that has been unpacked from this one into `scratch`.
    pub fn unpacked(&self, path: PathBuf, name: String, scratch: TempDir) -> Result<Self> {
        let inner = Self::new(path, name, Some(scratch))?;
        Ok(Self { most_unpacked: inner.most_unpacked.min(self.most_unpacked), ..inner })
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::io(Path::new(&self.name), cause)
    }

    pub fn file(&self) -> Result<File> {
        File::open(&self.path).map_err(|cause| self.failure(cause))
    }

    /// Its first bytes, or all if it has fewer.
    pub fn start(&self, count: usize) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        self.file()?.take(count as u64).read_to_end(&mut start).map_err(|cause| self.failure(cause))?;
        Ok(start)
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        fs::read(&self.path).map_err(|cause| self.failure(cause))
    }

    /// The contents of the file of the same name with this extension, in any case. An empty one counts as absent.
    pub fn sidecar(&self, extension: &str) -> Result<Option<Vec<u8>>> {
        let Some(path) = sidecar_path(&self.path, extension) else { return Ok(None) };
        let failure = |cause| self.failure(format_args!("its .{extension} file cannot be read: {cause}"));
        limits::check_size(fs::metadata(&path).map_err(failure)?.len())?;
        Ok(Some(fs::read(&path).map_err(failure)?).filter(|bytes| !bytes.is_empty()))
    }

    pub fn sidecar_text(&self, extension: &str) -> Result<Option<String>> {
        let text = self.sidecar(extension)?.map(encoding::decode_note);
        Ok(text.filter(|text| !text.is_empty()))
    }

    /// The coordinate system in the .prj file beside this one.
    pub fn projection(&self) -> Result<DeclaredCrs> {
        if self.format != Format::Shapefile && has_shapefile_twin(&self.path) {
            return Ok(DeclaredCrs::Unknown);
        }
        Ok(self.sidecar_text("prj")?.map_or(DeclaredCrs::Unknown, DeclaredCrs::Definition))
    }
}

/// The file and every existing file that is read along with it.
pub(crate) fn files_of(path: &Path) -> Vec<PathBuf> {
    let extensions: &[&str] = match extension_of(path).as_str() {
        extension if SHAPEFILE_PARTS.contains(&extension) => &SHAPEFILE_PARTS,
        "gpkg" => {
            return [path.into()]
                .into_iter()
                .chain(path.canonicalize().iter().flat_map(|file| database_logs(file)))
                .collect();
        }
        "gz" => return [path.into()].into_iter().chain(files_of(&path.with_extension("")).split_off(1)).collect(),
        "geojson" | "json" | "zip" | "kml" | "kmz" => &[],
        "tif" | "tiff" => &["prj", "tfw"],
        _ if has_shapefile_twin(path) => &[],
        _ => &["prj"],
    };
    let sidecars = extensions.iter().filter_map(|extension| sidecar_path(path, extension));
    std::iter::once(path.to_path_buf()).chain(sidecars.filter(|sidecar| sidecar != path)).collect()
}

/// A .prj file beside both a table and a shapefile of its name belongs to the shapefile.
fn has_shapefile_twin(path: &Path) -> bool {
    sidecar_path(path, "shp").is_some()
}

/// Any part of a shapefile stands for the whole.
fn main_file(path: &Path) -> PathBuf {
    let is_part = SHAPEFILE_PARTS[1..].contains(&extension_of(path).as_str());
    is_part.then(|| sidecar_path(path, "shp")).flatten().unwrap_or_else(|| path.to_path_buf())
}

/// Beside the file or, if that is a link, beside the file that it leads to.
fn sidecar_path(path: &Path, extension: &str) -> Option<PathBuf> {
    let linked = || path.is_symlink().then(|| namesake(&path.canonicalize().ok()?, extension))?;
    namesake(path, extension).or_else(linked)
}

fn namesake(path: &Path, extension: &str) -> Option<PathBuf> {
    let usual = [path.with_extension(extension), path.with_extension(extension.to_uppercase())];
    if let Some(found) = usual.iter().find(|candidate| candidate.is_file()) {
        return Some(found.clone());
    }
    // Files from Windows may differ in case anywhere in their names.
    let wanted = usual[0].file_name()?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.file_name());
    let found = names.filter(|name| name.eq_ignore_ascii_case(wanted)).min()?;
    Some(path.with_file_name(found)).filter(|found| found.is_file())
}
