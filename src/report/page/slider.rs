//! The search for a cell size: its curve, and a slider that shows the grid and weights at each size.

use serde_json::{Value, json};

use super::Page;
use super::map_view::{classes_data, map_data};
use super::packing::{integers, reals};
use super::template::StandIn;
use crate::error::Result;
use crate::layer::Shapes;
use crate::report::chart::{Axis, Chart, GREY, INK, Mark, ORANGE, faded};
use crate::report::figures::labelled;
use crate::report::map::{Classes, Scene};
use crate::report::text::{count, number};
use crate::report::{CellSize, CellSizes, Declustering, Frame, Map};

/// The weights that a slider may hold for each feature that its map may hold.
const WEIGHTS_PER_FEATURE: usize = 12;
const MOST_STOPS: usize = 101;
const MOST_ORIGINS: usize = 50;

impl Page<'_> {
    pub(super) fn cell_sizes(&mut self, result: &Declustering, search: &CellSizes, most_features: usize) -> Result<()> {
        let unit = if result.map.frame == Frame::Grid { "grid units" } else { "m" };
        let curve = curve(result, search, unit);
        let origins = search.sizes.iter().map(|size| size.origin_means.len()).max().unwrap_or(0);
        let mut text = search.criterion.clone();
        if origins > MOST_ORIGINS {
            text += &format!(" Thinned: {MOST_ORIGINS} of {} origins are drawn.", count(origins));
        }
        self.heading("Cell size");
        self.group("cell-sizes", |page| {
            page.figure(&[&curve], "Declustered mean against cell size", &text)?;
            page.slider(result, search, &curve, unit, most_features);
            Ok(())
        })
    }

    fn slider(&mut self, result: &Declustering, search: &CellSizes, curve: &Chart, unit: &str, most_features: usize) {
        let map = Map {
            crs: result.map.crs.clone(),
            frame: result.map.frame,
            features: Shapes::from_points(result.points.iter().copied()),
            ids: result.ids.clone(),
            boundary: result.map.boundary.clone(),
            ..Map::default()
        };
        let mut scene = Scene::new(&map, most_features);
        let stops = stops(search, (most_features * WEIGHTS_PER_FEATURE / scene.rows.len().max(1)).min(MOST_STOPS));
        if stops.is_empty() {
            return;
        }
        if stops.len() < search.sizes.len() {
            scene.notes.push(format!("Thinned: the slider stops at {} of {} sizes.", stops.len(), search.sizes.len()));
        }
        let mut data = map_data(&mut scene);
        data["themes"] = json!([classes_data("Cell weight (mean 1)", &Classes::about_one())]);
        let values = scene.rows.iter().map(|&row| result.values.get(row).copied().unwrap_or(f64::NAN));
        data["slider"] = json!({
            "value": { "name": result.value, "values": reals(values) },
            "start": stops.iter().position(|&stop| Some(stop) == search.chosen).unwrap_or(stops.len() / 2),
            "stops": stops.iter().map(|&stop| {
                stop_data(&search.sizes[stop], Some(stop) == search.chosen, &scene, curve, unit)
            }).collect::<Vec<_>>(),
        });
        scene.notes.insert(0, "The grid is the first origin's; the weights are the mean over all origins.".into());
        self.map_figure(&scene, data, "Grid and weights at one cell size", StandIn::Nothing);
    }
}

/// The sizes that the slider offers: evenly spread, with the chosen one.
fn stops(search: &CellSizes, most: usize) -> Vec<usize> {
    let weighed: Vec<usize> = (0..search.sizes.len()).filter(|&size| !search.sizes[size].weights.is_empty()).collect();
    let stride = weighed.len().div_ceil(most.max(2));
    let kept = weighed.iter().enumerate().filter(|&(place, &size)| place % stride == 0 || Some(size) == search.chosen);
    kept.map(|(_, &size)| size).collect()
}

fn stop_data(size: &CellSize, is_chosen: bool, scene: &Scene<'_>, curve: &Chart, unit: &str) -> Value {
    let counted = || size.weights.iter().filter(|&&weight| weight > 0.0);
    let mean = counted().sum::<f64>() / counted().count() as f64;
    let thousandths = |row: usize| (size.weights.get(row).map_or(0.0, |weight| weight / mean) * 1000.0).round() as i64;
    let (width, height) = (number(size.size.x, 4), number(size.size.y, 4));
    json!({
        "label": format!("{width} × {height} {unit}: mean {}{}", number(size.mean, 4), if is_chosen { " (chosen)" } else { "" }),
        "size": [size.size.x, size.size.y],
        "origin": [size.origin.x, size.origin.y],
        "azimuth": size.azimuth,
        "across": curve.across(size.size.x),
        "thousandths": integers(scene.rows.iter().map(|&row| thousandths(row))),
    })
}

fn curve(result: &Declustering, search: &CellSizes, unit: &str) -> Chart {
    let naive = result.weightings.first().map_or(f64::NAN, |naive| naive.mean);
    let means = search.sizes.iter().flat_map(|size| size.origin_means.iter().copied().chain([size.mean]));
    let mut chart = Chart::new(
        Axis::from_zero(&format!("Cell size ({unit})"), search.sizes.iter().map(|size| size.size.x)),
        Axis::around(&labelled(&format!("Mean {}", result.value), result.unit), means.chain([naive])),
    );
    chart.size = (960, 280);
    let origins = search.sizes.iter().map(|size| size.origin_means.len()).max().unwrap_or(0);
    for origin in 0..origins.min(MOST_ORIGINS) {
        let mean = |size: &CellSize| (size.size.x, size.origin_means.get(origin).copied().unwrap_or(f64::NAN));
        let means = search.sizes.iter().map(mean).collect();
        let mark = if search.sizes.len() == 1 { Mark::Dots(means) } else { Mark::Hairline(means) };
        chart.add(if origin == 0 { "Each origin" } else { "" }, faded(ORANGE, 0.4), mark);
    }
    let means: Vec<_> = search.sizes.iter().map(|size| (size.size.x, size.mean)).collect();
    chart.add("Mean of the origins", ORANGE, Mark::Line(means.clone()));
    chart.add("Plain mean", GREY, chart.level(naive));
    if let Some(&(size, mean)) = search.chosen.and_then(|chosen| means.get(chosen)) {
        chart.add(&format!("Chosen: {} {unit}", number(size, 4)), INK, Mark::Ring((size, mean)));
    }
    if means.len() <= MOST_STOPS {
        chart.add("", ORANGE, Mark::Dots(means));
    }
    chart
}
