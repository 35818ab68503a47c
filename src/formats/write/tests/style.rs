use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Features, Folder, assert_says};
use crate::formats::write::{Outputs, style};
use crate::layer::Column;

fn classes(values: &[f64]) -> Vec<(f64, f64)> {
    let features = Features::in_a_row(values.len(), vec![Column::reals("weight", values.iter().copied())]);
    let text = style::qml(&features.layer(), &["weight".into()]).unwrap_or_default();
    let limits = |name: &str| -> Vec<f64> {
        text.split(name).skip(1).map(|rest| rest.split('"').nth(1).unwrap().parse().unwrap()).collect()
    };
    limits(" lower=").into_iter().zip(limits(" upper=")).collect()
}

#[test]
fn every_value_falls_in_a_class() {
    let mut random = Pcg64::seed_from_u64(3);
    for round in 0..300 {
        let (scale, offset) = (10_f64.powi(random.random_range(-12..12)), [0.0, -0.5, 1e4][round % 3]);
        let draw =
            |_| scale * (offset + if round % 2 == 0 { random.random() } else { f64::from(random.random_range(0..3)) });
        let values: Vec<f64> = (0..=round / 4).map(draw).collect();
        let classes = classes(&values);
        assert!(classes.windows(2).all(|pair| pair[0].0 <= pair[0].1 && pair[0].1 == pair[1].0), "{classes:?}");
        assert!(values.iter().all(|value| classes.iter().any(|class| (class.0..=class.1).contains(value))));
    }
}

#[test]
fn classes_hold_equal_counts_and_ignore_rounding_noise() {
    let squares: Vec<f64> = (0..70).map(|at| f64::from(at * at)).collect();
    let uppers: Vec<f64> = classes(&squares).iter().map(|class| class.1).collect();
    assert_eq!(uppers, [100.0, 400.0, 900.0, 1600.0, 2500.0, 3600.0, 4770.0]);
    assert_eq!(classes(&[0.25, 0.25 + 1e-16, 0.25 - 1e-16]).len(), 1);
    assert!(classes(&[f64::NAN]).is_empty());
}

#[test]
fn few_distinct_values_get_a_class_each() {
    assert_eq!(classes(&[0.0, 0.0, 0.0, 1.0, 1.0]), [(0.0, 0.0), (0.0, 1.0)]);
    assert_eq!(classes(&[0.4, 0.6]).len(), 2);
}

#[test]
fn a_style_never_replaces_or_restyles_the_users_own() {
    let (folder, features) = (Folder::new(), Features::varied());
    let reading = Outputs::new(true, [folder.put("holes.shp", "input")]);
    assert_says(&features.save_with(reading, &folder.path("holes.geojson"), None).unwrap(), "holes.qml is not written");
    assert_eq!(folder.listing(), ["holes.geojson", "holes.shp"]);
    folder.put("cells.qml", "<qgis/>");
    assert_says(&features.save(&folder.path("cells.geojson")), "style of your own");
    assert_eq!(folder.text("cells.qml"), "<qgis/>");
}

#[test]
fn our_earlier_style_goes_when_it_no_longer_applies() {
    let folder = Folder::new();
    Features::varied().save(&folder.path("t.geojson"));
    Features::in_a_row(1, Vec::new()).save(&folder.path("t.geojson"));
    assert_eq!(folder.listing(), ["t.geojson"]);
}
