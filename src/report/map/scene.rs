//! A map made ready to draw, for a picture and a page alike.

use std::borrow::Cow;

use geo_types::{Coord, Rect};

use super::thinning::{Thinned, thinned};
use super::zone_labels::zone_labels;
use super::{Classes, globe};
use crate::layer::{Shapes, bounds};
use crate::report::text::count;
use crate::report::{Frame, Map};

/// The most features that are drawn one by one.
pub(in crate::report) const MOST_FEATURES: usize = 200_000;

pub(in crate::report) struct Scene<'a> {
    pub map: &'a Map,
    /// The ground to show. It always has an area.
    pub bounds: Rect,
    pub features: Cow<'a, Shapes>,
    /// Which of the map's features each of `features` is.
    pub rows: Vec<usize>,
    /// One for each of `features`, or none.
    pub sites: Vec<Coord>,
    pub samples: Cow<'a, Shapes>,
    pub boundary: Cow<'a, Shapes>,
    pub barriers: Cow<'a, Shapes>,
    pub unassigned: Cow<'a, Shapes>,
    pub graticule: Shapes,
    /// Where to name each zone. Empty if they have no names or are too many.
    pub zone_labels: Vec<Coord>,
    /// One for each theme, from all the features.
    pub classes: Vec<Classes>,
    /// What was thinned.
    pub notes: Vec<String>,
}

impl<'a> Scene<'a> {
    pub fn new(map: &'a Map, most_features: usize) -> Self {
        let is_globe = map.frame == Frame::Globe;
        let flat = |shapes| if is_globe { Cow::Owned(globe::project_shapes(shapes)) } else { Cow::Borrowed(shapes) };

        let mut scene = Self {
            map,
            bounds: Rect::new((0.0, 0.0), (1.0, 1.0)),
            features: flat(&map.features),
            rows: (0..map.features.len()).collect(),
            sites: map.sites.iter().map(|&site| if is_globe { globe::project(site) } else { site }).collect(),
            samples: flat(&map.samples),
            boundary: flat(&map.boundary),
            barriers: flat(&map.barriers),
            unassigned: flat(&map.unassigned),
            graticule: if is_globe { globe::graticule() } else { Shapes::default() },
            classes: map.themes.iter().map(|theme| Classes::of(theme, &map.features)).collect(),
            zone_labels: Vec::new(),
            notes: Vec::new(),
        };
        scene.bounds = scene.extent().map_or(scene.bounds, with_area);
        if !map.zones.is_empty() {
            scene.zone_labels = zone_labels(&scene.boundary, scene.samples.coords());
        }
        scene.thin(most_features);
        scene
    }

    /// The result and its boundary, and the samples that matter unless they lie far off.
    fn extent(&self) -> Option<Rect> {
        let layers = [&*self.features, &*self.boundary, &self.graticule];
        let main = bounds(layers.into_iter().flat_map(|layer| layer.coords()).copied());
        let samples = if self.sites.is_empty() { self.samples.coords() } else { &self.sites };
        let Some(main) = main.filter(|main| main.width() + main.height() > 0.0) else {
            return bounds(samples.iter().chain(self.features.coords()).copied());
        };
        let reach = main.width().max(main.height()) * 0.8;
        let is_near = |at: &Coord| (at.x - main.center().x).abs().max((at.y - main.center().y).abs()) <= reach;
        bounds(samples.iter().copied().filter(is_near).chain([main.min(), main.max()]))
    }

    fn thin(&mut self, most: usize) {
        if let Some(Thinned { shapes, rows }) = thinned(&self.features, self.bounds, most) {
            self.notes.push(format!(
                "Thinned: {} of {} features are drawn. Where they crowd, one stands for its neighbours.",
                count(rows.len()),
                count(self.rows.len())
            ));
            self.sites = rows.iter().filter_map(|&row| self.sites.get(row).copied()).collect();
            (self.features, self.rows) = (Cow::Owned(shapes), rows);
        }
        if let Some(Thinned { shapes, rows }) = thinned(&self.samples, self.bounds, most) {
            let (kept, all) = (count(rows.len()), count(self.samples.len()));
            self.notes.push(format!("Thinned: {kept} of {all} samples are kept for marking."));
            self.samples = Cow::Owned(shapes);
        }
    }

    pub fn id(&self, feature: usize) -> Cow<'a, str> {
        let row = self.rows[feature];
        self.map.ids.get(row).map_or_else(|| Cow::Owned((row + 1).to_string()), |id| Cow::Borrowed(id.as_str()))
    }

    pub fn sample_name(&self) -> &'static str {
        self.map.sample_name.unwrap_or("Sample")
    }

    pub fn zone_name(&self) -> &'static str {
        self.map.zone_name.unwrap_or("Zone")
    }

    pub fn zone(&self, feature: usize) -> usize {
        self.map.zone_of.get(self.rows[feature]).copied().unwrap_or(0)
    }

    pub fn value(&self, theme: usize, feature: usize) -> f64 {
        self.map.themes[theme].values.get(self.rows[feature]).copied().unwrap_or(f64::NAN)
    }

    /// The zones from largest to smallest, so that a nested one is drawn over its parent.
    pub fn zone_order(&self) -> Vec<usize> {
        let sizes: Vec<f64> =
            self.boundary.iter().map(|zone| zone.bounds().map_or(0.0, |all| all.width() * all.height())).collect();
        let size = |zone: usize| sizes.get(zone).copied().unwrap_or(0.0);
        let mut order: Vec<usize> = (0..=self.map.zone_of.iter().copied().max().unwrap_or(0)).collect();
        order.sort_by(|&one, &other| size(other).total_cmp(&size(one)));
        order
    }

    /// What to multiply by for the coordinates that the user knows. The globe has none to show.
    pub fn coordinate_scale(&self) -> Option<f64> {
        match self.map.frame {
            Frame::Projected { metres_per_unit } => Some(1.0 / metres_per_unit),
            Frame::Grid => Some(1.0),
            Frame::Globe => None,
        }
    }

    /// The coordinate system, as the map's margin names it.
    pub fn crs(&self) -> &str {
        match self.map.frame {
            Frame::Globe => "Equal Earth projection, with a graticule of 30°",
            Frame::Grid if self.map.crs.is_empty() => "Local grid",
            _ => &self.map.crs,
        }
    }
}

/// Widens a box that is a point or a line.
fn with_area(bounds: Rect) -> Rect {
    let longer = bounds.width().max(bounds.height());
    let least = if longer > 0.0 { longer / 50.0 } else { 100.0 };
    let half = Coord { x: bounds.width().max(least), y: bounds.height().max(least) } / 2.0;
    Rect::new(bounds.center() - half, bounds.center() + half)
}
