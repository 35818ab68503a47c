//! Samples seen from the side.

use super::Theme;
use crate::report::text::is_foot;
use crate::space::corners;
use crate::study::Plane;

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

    /// In feet if the coordinates of the plan are, so that a place can be found on both.
    pub fn in_units_of(mut self, plane: &Plane) -> Self {
        let foot = plane.work_crs().map(|crs| crs.metres_per_unit()).filter(|&it| !plane.is_local() && is_foot(it));
        self.unit = if foot.is_some() { "ft" } else { plane.length_unit() };
        let (places, size) = (self.lines.iter_mut().flat_map(|it| &mut it.1).flatten(), foot.unwrap_or(1.0));
        places.chain(&mut self.points).for_each(|at| *at = (at.0 / size, at.1 / size));
        self
    }

    pub fn project(&self, at: [f64; 3]) -> Place {
        (at[usize::from(self.runs_north)], at[2])
    }
}
