//! What the report shows of Thiessen polygons.

use super::maps::polygons_map;
use super::sentences::{across, of_polygons, several, unknown_units};
use super::{Subject, terms_of, trial};
use crate::jobs::polygons::{Colour, Outcome, Zone};
use crate::report::figures::{Terms, amount, figure};
use crate::report::text::percent;
use crate::report::{Map, Measured, Method, Offer, Theme, Trial};
use crate::tessellation::Order;

impl Subject for Outcome {
    fn map(&self) -> Map {
        let mut map = polygons_map(&self.job, self.drawn());
        let value = self.terms().units.into_iter().map(|(name, unit)| Theme::value(name, self.cell_values()).of(unit));
        map.themes.extend(value);
        map.themes.rotate_left(match self.settings.colour_by {
            Colour::Weight => 0,
            Colour::Area => 1,
            Colour::Value => 2,
        });
        if let Some(classed) = &self.classed {
            let place = if self.settings.colour_by == Colour::Weight { 0 } else { map.themes.len() };
            map.themes.insert(place, Theme::classes("class", &classed.classification.names, &classed.classes));
            map.title = "Distance from the nearest sample".into();
            map.is_split = true;
        }
        map
    }

    fn terms(&self) -> Terms {
        terms_of(&self.job, &self.settings.value, self.settings.grade_unit.as_slice())
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let over_zones = |of: fn(&Zone) -> Option<f64>, shown: &dyn Fn(f64) -> String| {
            across(self.zones.iter().map(|zone| (zone.name.clone(), of(zone).unwrap_or(f64::NAN))), "zone", shown)
        };
        let grade = |value| amount(value, terms.unit());
        let mean = self.settings.value.as_ref().and_then(|name| {
            let (weighted, plain) = (over_zones(|it| it.mean, &grade)?, over_zones(|it| it.naive_mean, &grade)?);
            Some(format!("The area-weighted mean of {name} is {weighted}, where the plain mean is {plain}."))
        });
        let ground = match &self.zones[..] {
            [zone] => {
                let (samples, area) = (several(zone.samples, "sample"), terms.area(zone.area - zone.unassigned_area));
                let [least, most] = [zone.min_weight, zone.max_weight].map(|it| percent(it.unwrap_or(f64::NAN), 3));
                format!("The polygons of {samples} cover {area}, with weights from {least} to {most}.")
            }
            _ => {
                let areas = over_zones(|it| Some(it.area - it.unassigned_area), &|area| terms.area(area));
                format!("The area that the polygons cover is {}.", areas.unwrap_or_default())
            }
        };
        let worth = over_zones(|it| it.effective_samples, &figure).filter(|_| mean.is_none());
        let worth = worth.map(|worth| format!("The number of equal samples that they are worth is {worth}."));
        mean.into_iter().chain([ground]).chain(worth).chain(unknown_units(terms)).collect()
    }

    fn method(&self, terms: &Terms) -> Method {
        let mut method = of_polygons(&self.job, &self.settings.reach, terms);
        method.steps.extend(match self.settings.rank() {
            Order::Nearest => None,
            Order::Farthest => Some("This run turns that round, and gives each place to its farthest sample.".into()),
            Order::Set(size) => Some(format!(
                "This run groups the ground by its {size} nearest samples, and gives each region their plain mean."
            )),
        });
        method.steps.push("The weight w of polygon i is its area A within the boundary, as a share of all.".into());
        method.formulas.push("w(i) = A(i) / Σ A");
        if self.settings.value.is_some() {
            method.formulas.push("weighted mean = Σ w(i) × value(i)");
            method.assumptions.insert(0, "A sample's value holds over the whole of its polygon.".into());
        }
        method
    }

    fn trial(&self, terms: &Terms) -> Option<Offer> {
        if self.settings.rank() != Order::Nearest {
            return Some(Err("ground does not go to its one nearest sample".into()));
        }
        let rows = trial::rows_of(&self.points);
        let measured = self.settings.value.as_ref().map(|name| Measured {
            name: name.clone(),
            unit: terms.unit(),
            values: rows.iter().map(|&row| self.values[row]).collect(),
            means: self.zones.iter().map(|zone| zone.mean.unwrap_or(f64::NAN)).collect(),
        });
        let ground = trial::ground(&self.job, &self.settings.reach, rows.len(), terms);
        let by_area = |ground| trial::by_area(ground, &self.job, (&self.points, &rows), &self.partitions);
        Some(ground.map(|ground| Trial { measured, ..by_area(ground) }))
    }
}
