//! The data of a map's trial, which `assets/trial` runs.

use geo::orient::{Direction, Orient};
use geo_types::Coord;
use serde_json::{Value, json};

use super::Page;
use super::packing::{Lattice, doubles};
use crate::layer::{Shape, Shapes};
use crate::report::{Guard, Map, Trial};

/// The samples and vertices of all a page's trials. Each takes about 30 bytes.
pub(super) const ALLOWANCE: usize = 250_000;

impl Page<'_> {
    /// The data, or a sentence on why there is none.
    pub(super) fn trial(&mut self, map: &Map, lattice: &Lattice) -> Option<Result<Value, String>> {
        let refusal = |reason: &str| format!("Changes cannot be tried on this map, as {reason}.");
        let trial = match map.trial.as_ref()? {
            Ok(trial) => trial,
            Err(reason) => return Some(Err(refusal(reason))),
        };
        let guard = trial.guard.as_ref().map_or(0, |guard| guard.zones.coords().len());
        let weights: usize = trial.weights.iter().map(Vec::len).sum();
        let size = trial.points.len() + weights + trial.zones.coords().len() + guard;
        let Some(left) = self.trial_allowance.checked_sub(size) else {
            return Some(Err(refusal("the page would grow too large")));
        };
        self.trial_allowance = left;
        Some(Ok(data(trial, lattice, self.run.terms.sample)))
    }
}

/// Lengths are in the lattice's steps, but are not rounded to them.
fn data(trial: &Trial, lattice: &Lattice, noun: &str) -> Value {
    let path = |points: &[Coord]| {
        doubles(points.iter().flat_map(|&at| <[f64; 2]>::from((at - lattice.origin) / lattice.step)))
    };
    let zones = |zones: &Shapes| -> Value {
        // Outer rings run anticlockwise and holes clockwise, so that signed areas add up.
        let rings = |zone: Shape<'_>| -> Value {
            let polygons = zone.to_polygons().orient(Direction::Default);
            polygons
                .iter()
                .flat_map(|it| [it.exterior()].into_iter().chain(it.interiors()))
                .map(|it| path(&it.0))
                .collect()
        };
        zones.iter().map(rings).collect()
    };
    let weights = |zone: &Vec<(usize, f64)>| doubles(zone.iter().flat_map(|&(sample, weight)| [sample as f64, weight]));
    let guard = |it: &Guard| json!({ "label": it.label, "isOn": it.is_on, "zones": zones(&it.zones) });
    json!({
        "noun": noun,
        "ids": trial.ids,
        "points": path(&trial.points),
        "supports": doubles(trial.supports.iter().copied()),
        "measured": trial.measured.as_ref().map(|it| json!({
            "name": it.name,
            "unit": it.unit,
            "values": doubles(it.values.iter().copied()),
            "means": doubles(it.means.iter().copied()),
        })),
        "weights": trial.weights.iter().map(weights).collect::<Value>(),
        "zones": zones(&trial.zones),
        "guard": trial.guard.as_ref().map(guard),
        "radius": trial.radius.map(|radius| radius / lattice.step),
        "anisotropy": trial.anisotropy.map(|it| [it.azimuth, it.ratio]),
        "dropsOutsiders": trial.drops_outsiders,
        "caveats": trial.caveats,
    })
}
