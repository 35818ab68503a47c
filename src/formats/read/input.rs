//! What a job reads: a file, or a layer in memory.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::geometries::is_usable;
use crate::error::{Error, Result};
use crate::layer::{Layer, Shape};
use crate::wording::counted;

/// A path, or a [`Layer`] in memory. Make one with `into()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A file in any format that the command reads.
    Path(PathBuf),
    /// A layer, which is read as a file with the same contents would be.
    Layer(Arc<Layer>),
}

impl Input {
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }
}

/// An empty layer.
impl Default for Input {
    fn default() -> Self {
        Layer::new("the input").into()
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::Path(path.as_ref().into())
    }
}

impl From<Layer> for Input {
    fn from(layer: Layer) -> Self {
        Self::Layer(Arc::new(layer))
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::Layer(layer) => layer.table.origin.file.fmt(f),
        }
    }
}

/// Refuses what no reader of files would have let through.
pub(super) fn check(layer: &Layer) -> Result<()> {
    let columns = layer.table.columns.iter().map(|it| (format!("column {:?}", it.name), it.values.len()));
    let mut lengths = columns.chain((layer.len() > 0).then(|| ("the geometry".into(), layer.len())));
    if let Some((what, length)) = lengths.find(|(_, length)| *length != layer.rows()) {
        return Err(Error::input(format!("it has {}, but {what} has {length}", counted(layer.rows(), "row"))));
    }
    let is_faulty = |shape: Shape<'_>| shape.paths().any(|path| path.is_empty() || !path.iter().all(is_usable));
    layer
        .shapes
        .iter()
        .position(is_faulty)
        .map_or(Ok(()), |row| Err(Error::input("a vertex has no usable coordinates").at(layer.table.row_place(row))))
}
