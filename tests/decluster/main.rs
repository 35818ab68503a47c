//! `thiessen decluster`.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
pub mod common;

mod cells;
mod classes;
mod codes;
mod down_hole;
mod known_mean;
mod polygons;
mod solids;
mod surfaces;
mod tables;

use common::Scratch;
use serde_json::Value;

/// Declusters `au` of `holes.csv` on a local grid.
const RUN: &str = "decluster holes.csv --crs local --value au";

fn holes(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("holes.csv", text);
    scratch
}

/// A box as OBJ, whose faces number their corners from the end.
fn block([x, y, z]: [f64; 3], [east, north, top]: [f64; 3]) -> String {
    let corners =
        [z, top].map(|z| format!("v {x} {y} {z}\nv {east} {y} {z}\nv {east} {north} {z}\nv {x} {north} {z}\n"));
    corners.concat() + "f -8 -7 -6 -5\nf -8 -7 -3 -4\nf -7 -6 -2 -3\nf -6 -5 -1 -2\nf -5 -8 -4 -1\nf -4 -3 -2 -1\n"
}

/// The codes of a summary's findings.
fn codes(summary: &Value) -> Vec<&str> {
    summary["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

/// One number from each entry of a table in the summary.
#[track_caller]
fn figures(table: &Value, key: &str) -> Vec<f64> {
    table.as_array().unwrap().iter().map(|entry| entry[key].as_f64().unwrap_or(f64::NAN)).collect()
}
