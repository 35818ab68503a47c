//! Puts the places of findings on one map, that of the samples.

use geo_types::Coord;
use rustc_hash::FxHashMap;

use crate::crs::Wkt;
use crate::finding::{Findings, Places};
use crate::layer::Layer;
use crate::study::{NOWHERE, Plane};

/// What a job has learnt of where its inputs lie. It outlives a job that fails, whose faults most need finding.
#[derive(Default)]
pub(crate) struct Gazetteer {
    pub plane: Plane,
    /// The files of inputs that may have a system of their own.
    pub boundary: Option<String>,
    pub second_layer: Option<String>,
    /// By id, the line or feature of each row that has it, with its position.
    sites: FxHashMap<String, Vec<(u32, Coord)>>,
}

impl Gazetteer {
    /// For collars and gauges, which the rows of other tables name.
    pub fn learn(&mut self, sites: &Layer) {
        let all = sites.places(&(0..sites.len()).collect::<Vec<_>>());
        for (index, (id, &at)) in all.items.iter().zip(&all.locations).enumerate() {
            self.sites.entry(id.clone()).or_default().push((all.number(index).unwrap_or_default(), at));
        }
    }

    pub fn pin(&self, findings: &mut Findings) {
        let mut is_any_located = false;
        for places in findings.places_mut() {
            if places.items_are_sites && !self.sites.is_empty() {
                places.locations = (0..places.items.len()).map(|index| self.site(places, index)).collect();
            } else if let Some(role) = self.role(places) {
                places.on_map = self.plane.in_samples_crs_from(role, &places.locations);
            }
            is_any_located |= !places.locations.is_empty();
        }
        findings.crs = self.plane.samples_crs().filter(|_| is_any_located).and_then(|crs| crs.wkt(Wkt::Iso));
    }

    /// Where an id has several rows, the one that the finding is about, or else the first.
    fn site(&self, places: &Places, index: usize) -> Coord {
        let rows = self.sites.get(&places.items[index]).map_or(&[][..], Vec::as_slice);
        let own = rows.iter().find(|row| Some(row.0) == places.number(index));
        own.or(rows.first()).map_or(NOWHERE, |row| row.1)
    }

    /// One file can hold both the samples and the boundary, but only samples have ids.
    fn role(&self, places: &Places) -> Option<&'static str> {
        let (role, file) =
            if places.items.is_empty() { ("Boundary", &self.boundary) } else { ("Second layer", &self.second_layer) };
        (file.is_some() && *file == places.file && !places.locations.is_empty()).then_some(role)
    }
}
