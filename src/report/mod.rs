//! The HTML report, and pictures of a map alone.
//!
//! `jobs` turns each outcome into the plain data of `content`. A page's charts and tables are drawn here; its maps are
//! drawn in the browser by the scripts in `assets`, from the same scene and colour classes as a picture.

mod chart;
mod content;
pub(crate) mod figures;
mod jobs;
mod map;
mod page;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

pub(crate) use content::*;
pub(crate) use jobs::{Door, Subject};
use page::declustering::declustering_page;
use page::drillholes::drillholes_page;
use page::pattern::pattern_page;
use page::rainfall::rainfall_page;

use crate::error::Result;
use map::{MOST_FEATURES, Scene};
use page::Page;

/// The summary, a map and the run; and the weights in order, if the map has any.
fn map_page(run: &Run, map: &Map) -> Result<String> {
    let mut page = Page::new(run);
    page.section("Map");
    page.map(map, MOST_FEATURES);
    Ok(page.finish())
}

/// A file format for a map alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Picture {
    Svg,
    Png,
}

impl Picture {
    /// The format that a file's extension asks for, if it is a picture.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            _ => None,
        }
    }

    pub fn draw(self, map: &Map) -> Result<Vec<u8>> {
        let svg = map::svg(&Scene::new(map, MOST_FEATURES));
        match self {
            Self::Svg => Ok(svg.into_bytes()),
            // About 300 dots per inch across a page.
            Self::Png => map::png(&svg, 2.0),
        }
    }
}

/// A PNG for a notebook, which is quick to draw and small to keep.
#[cfg(feature = "python")]
pub(crate) fn thumbnail(map: &Map) -> Result<Vec<u8>> {
    map::png(&map::svg(&Scene::new(map, 20_000)), 0.75)
}
