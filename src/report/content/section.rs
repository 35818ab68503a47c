//! Samples seen from the side.

use super::Theme;
use crate::space::corners;

/// Along the section, and up.
type Place = (f64, f64);

#[derive(Clone, Debug, Default)]
pub(crate) struct Section {
    /// Whether it runs from south to north, and so looks west. Otherwise it looks north.
    pub runs_north: bool,
    /// That of both axes.
    pub unit: &'static str,
    /// Such as "Elevation".
    pub height_name: &'static str,
    pub points: Vec<Place>,
    /// Each gives a figure.
    pub themes: Vec<Theme>,
    /// The lines of each kind, such as "Hole".
    pub lines: Vec<(&'static str, Vec<Vec<Place>>)>,
    /// For the caption.
    pub note: String,
}

impl Section {
    /// Along the longer side of the box round these places.
    pub fn through(places: &[[f64; 3]]) -> Self {
        let (low, high) = corners(places.iter().copied());
        let runs_north = high[1] - low[1] > high[0] - low[0];
        let section = Self { runs_north, height_name: "Elevation", ..Self::default() };
        Self { points: places.iter().map(|&at| section.project(at)).collect(), ..section }
    }

    pub fn project(&self, at: [f64; 3]) -> Place {
        (at[usize::from(self.runs_north)], at[2])
    }
}
