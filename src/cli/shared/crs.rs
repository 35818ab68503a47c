//! The options that name coordinate systems.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::study::{System, Systems};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Coordinate systems")]
pub(in crate::cli) struct CrsArgs {
    /// The samples' CRS: a code such as EPSG:28351, a .prj file, or "local" for a mine grid
    #[arg(long, value_name = "CRS")]
    pub crs: Option<String>,
    /// The boundary's CRS, in place of what its file says
    #[arg(long, value_name = "CRS")]
    pub boundary_crs: Option<String>,
    /// The plane to measure in [default: one that is true to area]
    #[arg(long, value_name = "CRS")]
    pub work_crs: Option<String>,
    /// The CRS of the output [default: the samples']
    #[arg(long, value_name = "CRS")]
    pub output_crs: Option<String>,
    /// Go on even if every sample is far from the domain
    #[arg(long)]
    pub allow_distant: bool,
}

impl CrsArgs {
    /// The files that hold definitions.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let given = [&self.crs, &self.boundary_crs, &self.work_crs, &self.output_crs].into_iter().flatten();
        given.map(PathBuf::from).filter(|path| path.is_file())
    }

    pub fn systems(&self) -> Result<Systems> {
        Ok(Systems {
            samples: system(self.crs.as_deref(), "--crs")?,
            boundary: system(self.boundary_crs.as_deref(), "--boundary-crs")?,
            barriers: None,
            work: system(self.work_crs.as_deref(), "--work-crs")?,
            output: system(self.output_crs.as_deref(), "--output-crs")?,
        })
    }
}

/// The value of a CRS option: "local", a file that holds a definition, or a definition.
pub(in crate::cli) fn system(text: Option<&str>, flag: &str) -> Result<Option<System>> {
    let Some(text) = text.map(str::trim) else { return Ok(None) };
    if text.eq_ignore_ascii_case("local") {
        return Ok(Some(System::Local));
    }
    let path = Path::new(text);
    let is_file = path.is_file() || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("prj"));
    let crs = if is_file { Crs::parse(&definition_in(path)?) } else { Crs::parse(text) };
    Ok(Some(System::Known(crs.map_err(|error| error.at(if is_file { text } else { flag }))?)))
}

fn definition_in(path: &Path) -> Result<String> {
    const LONGEST: u64 = 1 << 16;
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LONGEST).read_to_end(&mut bytes));
    read.map_err(|error| Error::io(path, error))?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}
