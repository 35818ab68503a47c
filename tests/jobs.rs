//! The jobs as a Rust program uses them. The command, whose results other tests check, is the oracle.

#![cfg(feature = "cli")]

pub mod common;

use std::sync::Mutex;

use common::{Scratch, assert_close, fixture};
use thiessen::geo_types::{Geometry, LineString, Point, Rect};
use thiessen::jobs::{self, Condition, Layer, Observer, Product, WriteOptions};
use thiessen::jobs::{assign, composite, decluster, pattern, polygons, rainfall};
use thiessen::{ErrorKind, Severity};

fn demo() -> polygons::Settings {
    let mut settings = polygons::Settings::new(fixture("demo/drillholes.csv"));
    settings.boundary = Some(fixture("demo/lease.geojson").into());
    settings.value = Some("au".into());
    settings
}

fn pair() -> Layer {
    Layer::new("pair").with_geometry([Point::new(10.0, 50.0), Point::new(50.0, 50.0)]).with_numbers("au", [1.0, 2.0])
}

#[test]
fn a_job_writes_what_the_command_writes() {
    let scratch = Scratch::new();
    let summary = scratch.copy_fixtures("demo").summary("polygons drillholes.csv -b lease.geojson --value au -o a.shp");
    let outcome = polygons::run(&demo(), &()).unwrap();
    assert_eq!(outcome.zones[0].mean, summary["results"][0]["mean"].as_f64());
    assert_eq!(outcome.work_crs(), summary["work_crs"]);
    outcome.write(scratch.path("b.shp"), &WriteOptions::default()).unwrap();
    assert_eq!(scratch.bytes("a.shp"), scratch.bytes("b.shp"));
    outcome.report(scratch.path("map.svg"), &WriteOptions::default()).unwrap();
    assert!(scratch.text("map.svg").contains("Thiessen polygons"));
}

#[test]
fn products_that_were_not_foreseen_equal_the_commands() {
    let scratch = Scratch::new();
    scratch.copy_fixtures("demo").copy_fixtures("rainfall");
    scratch
        .run("decluster drillholes.csv -b lease.geojson --value au --sensitivity s.csv --variogram v.csv")
        .succeeds();
    let mut settings = decluster::Settings::new("", "au");
    settings.common = demo().common;
    let outcome = decluster::run(&settings, &()).unwrap();
    let before = format!("{:?}", outcome.results);
    let products = [(Product::Sensitivity, scratch.path("s2.csv")), (Product::Variogram, scratch.path("v2.csv"))];
    outcome.write_all(&products, &WriteOptions::default()).unwrap();
    outcome.report(scratch.path("r.html"), &WriteOptions::default()).unwrap();
    assert!(scratch.text("r.html").contains("Cell weight") && format!("{:?}", outcome.results) == before);

    scratch.run("rainfall gauges.csv --series rain.csv -b catchments.geojson --zone name --coverage c.csv").succeeds();
    let mut settings = rainfall::Settings::new(scratch.path("gauges.csv"));
    (settings.boundary, settings.zone) = (Some(scratch.path("catchments.geojson").into()), Some("name".into()));
    settings.records.series.push(scratch.path("rain.csv").into());
    let outcome = rainfall::run(&settings, &()).unwrap();
    outcome.write_all(&[(Product::Coverage, scratch.path("c2.csv"))], &WriteOptions::default()).unwrap();
    assert_eq!(
        (outcome.times()[0].as_str(), outcome.times().len()),
        ("2024-01-01", outcome.zones[1].series.means.len())
    );
    for name in ["s", "v", "c"] {
        assert_eq!(scratch.bytes(&format!("{name}.csv")), scratch.bytes(&format!("{name}2.csv")));
    }
}

#[test]
fn one_jobs_layer_is_the_input_of_the_next() {
    let scratch = Scratch::new();
    scratch.copy_fixtures("drillholes");
    scratch.run("composite collars.csv --assays assays.csv --value ni --crs EPSG:28351 -o holes.gpkg").succeeds();
    let summary = scratch.summary("decluster holes.gpkg -b lease.geojson --value ni --thickness length");

    let mut settings = composite::Settings::new(scratch.path("collars.csv"), scratch.path("assays.csv"), "ni");
    settings.crs = Some("EPSG:28351".into());
    let mut settings = decluster::Settings::new(composite::run(&settings, &()).unwrap().layer().unwrap(), "ni");
    (settings.boundary, settings.thickness) = (Some(scratch.path("lease.geojson").into()), Some("length".into()));
    let outcome = decluster::run(&settings, &()).unwrap();
    assert_eq!(outcome.results[0].mean, summary["results"][0]["mean"].as_f64());
    assert_eq!(outcome.work_crs(), "EPSG:28351");
}

#[test]
fn every_input_can_be_in_memory() {
    let gauges =
        Layer::new("gauges").with_texts("id", ["A", "B"]).with_numbers("x", [10.0, 50.0]).with_numbers("y", [5.0; 2]);
    let days = Layer::new("rain").with_texts("date", ["2024-01-01", "2024-01-02"]);
    let mut settings = rainfall::Settings::new(gauges);
    settings.records.series = vec![days.with_numbers("A", [10.0, 4.0]).with_numbers("B", [20.0, f64::NAN]).into()];
    settings.boundary = Some(Layer::new("basin").with_geometry([Rect::new((0.0, 0.0), (100.0, 100.0))]).into());
    settings.crs = Some("local".into());
    assert_eq!(rainfall::run(&settings, &()).unwrap().layer().unwrap().numbers("mean"), Some(vec![17.0, 4.0]));

    let mut walled = polygons::Settings::new(pair());
    (walled.boundary, walled.crs) = (settings.boundary.clone(), settings.crs.clone());
    walled.barriers =
        Some(Layer::new("fault").with_geometry([LineString::from(vec![(40.0, -1.0), (40.0, 101.0)])]).into());
    let layer = polygons::run(&walled, &()).unwrap().layer().unwrap();
    assert_close(layer.numbers("weight").unwrap()[0], 0.4, 1e-9);
    assert!(matches!(layer.geometry(1), Some(Geometry::MultiPolygon(_))) && layer.geometry(2).is_none());
}

#[test]
fn faulty_layers_and_settings_are_refused_in_the_words_of_the_library() {
    type Change = fn(&mut polygons::Settings);
    let refusal = |change: Change| {
        let mut settings = polygons::Settings::new(pair());
        (settings.extent, settings.crs) = (Some([0.0, 0.0, 100.0, 100.0]), Some("local".into()));
        change(&mut settings);
        polygons::run(&settings, &()).unwrap_err()
    };
    let cases: [(Change, &str); 9] = [
        (|it| it.samples = pair().with_numbers("cu", [1.0]).into(), "pair: it has 2 rows, but column \"cu\" has 1"),
        (|it| it.samples = pair().with_geometry([Point::new(1.0, f64::INFINITY); 2]).into(), "pair, feature 1"),
        (|it| it.samples = Layer::new("empty").into(), "empty: found no coordinates"),
        (|it| it.reach.radius = Some(f64::NAN.into()), "`radius` must be above 0"),
        (|it| it.buffer = Some(f64::NAN.into()), "is not a distance"),
        (|it| it.extent = Some([0.0, f64::NAN, 1.0, 1.0]), "`extent` has no area"),
        (|it| it.hull = Some(jobs::Hull::Convex), "`hull` cannot be used with `extent`"),
        (|it| it.zone = Some("name".into()), "`zone` needs `boundary`"),
        (|it| it.conditions = vec![Condition::new("au", "3")], "holds 1, 2"),
    ];
    for (change, words) in cases {
        assert!(refusal(change).to_string().contains(words), "{}", refusal(change));
    }
    assert_eq!(refusal(|it| it.order = Some(0)).setting(), Some("order"));
    let error = refusal(|it| (it.snap, it.duplicates) = (Some(50.0.into()), jobs::Duplicates::Error));
    let finding = &error.findings()[0];
    assert_eq!(
        (finding.code, finding.severity, error.setting()),
        ("coincident_samples", Severity::Error, Some("duplicates"))
    );
    assert_eq!(finding.places().map(|place| place.feature).collect::<Vec<_>>(), [Some(1), Some(2)]);

    let mut settings = assign::Settings::new(pair(), pair());
    settings.extent = Some([0.0, 0.0, 1.0, 1.0]);
    assert!(assign::run(&settings, &()).unwrap_err().to_string().contains("no use for a domain"));
}

#[test]
fn writing_spares_inputs_and_is_all_or_nothing() {
    let scratch = Scratch::new();
    scratch.write("in.csv", "x,y\n0,0\n9,0\n0,9\n").write("old.csv", "old");
    let outcome = polygons::run(&polygons::Settings::new(scratch.path("in.csv")), &()).unwrap();
    let mut options = WriteOptions::default();
    let both = [(Product::Main, scratch.path("new.csv")), (Product::Findings, scratch.path("old.csv"))];
    assert_eq!(outcome.write_all(&both, &options).unwrap_err().setting(), Some("overwrite"));
    options.overwrite = true;
    assert!(outcome.write(scratch.path("in.csv"), &options).unwrap_err().to_string().contains("input"));
    assert!(outcome.report(scratch.path("in.csv"), &options).unwrap_err().to_string().contains("input"));
    assert_eq!(
        outcome.write_all(&[(Product::Sweep, scratch.path("s.csv"))], &options).unwrap_err().kind(),
        ErrorKind::Usage
    );
    assert_eq!(scratch.files(), ["in.csv", "old.csv"]);
    let written = outcome.write(scratch.path("new.geojson"), &options).unwrap();
    assert_eq!(written[0].code, "output_crs");
}

/// Cancels once this much is done.
struct Watcher(u8, Mutex<Vec<u8>>);

impl Observer for Watcher {
    fn progress(&self, _: &str, percent: u8) {
        self.1.lock().unwrap().push(percent);
    }

    fn is_cancelled(&self) -> bool {
        self.1.lock().unwrap().last() >= Some(&self.0)
    }
}

#[test]
fn an_observer_follows_a_job_and_can_stop_it() {
    let mut settings = pattern::Settings::default();
    (settings.common, settings.simulations) = (demo().common, 99);
    let watch = |limit| {
        let watcher = Watcher(limit, Mutex::default());
        // An outcome can be handed to another thread.
        let result = std::thread::scope(|scope| scope.spawn(|| pattern::run(&settings, &watcher)).join().unwrap());
        (result.err().map(|error| error.kind()), watcher.1.into_inner().unwrap())
    };
    let (error, seen) = watch(101);
    assert!(error.is_none() && seen.is_sorted() && seen.len() > 50, "{seen:?}");
    assert_eq!(watch(0), (Some(ErrorKind::Cancelled), vec![0]));
    let (error, seen) = watch(30);
    assert!(error == Some(ErrorKind::Cancelled) && seen.last() < Some(&90), "{seen:?}");
}
