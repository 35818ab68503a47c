//! `thiessen graph`, `contours`, `locate` and `assign`, run as a user would.

#![cfg(feature = "cli")]

pub mod common;

use common::{Scratch, assert_all_close, assert_close};

const SQUARE: &str = "id,x,y,au\nsw,0,0,1\nse,10,0,\nnw,0,10,3\nne,10,10,4\n";
const HALVES: &str = "zone,x,y\nsouth,0,0\nsouth,100,0\nsouth,100,40\nsouth,0,40\n\
                      north,0,40\nnorth,100,40\nnorth,100,100\nnorth,0,100\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.copy_fixtures("pattern").write("square.csv", SQUARE).write("halves.csv", HALVES);
    scratch
}

#[test]
fn graphs_have_the_edges_of_their_definitions() {
    let scratch = scratch();
    let cases = [
        ("delaunay", 166, 2699.580809059),
        ("gabriel", 109, 1471.843811415),
        ("relative", 70, 755.5227135072),
        ("spanning-tree", 59, 567.4531304283),
    ];
    for (kind, edges, length) in cases {
        scratch.run(&format!("graph scatter.csv --kind {kind} --crs local -o {kind}.csv")).succeeds();
        let table = scratch.csv(&format!("{kind}.csv"));
        assert_eq!((table.header.join(","), table.rows.len()), ("from_id,to_id,length".into(), edges));
        assert_close(table.numbers("length").iter().sum(), length, 1e-10);
    }
}

#[test]
fn neighbours_have_borders_and_half_neighbours_are_marked() {
    let scratch = scratch();
    let line = "graph square.csv --kind neighbours --extent 0,0,10,20 --crs local";
    scratch.run(&format!("{line} -o links.geojson --gal rook.gal")).succeeds();
    let layer = scratch.json("links.geojson");
    let fields = |feature: &serde_json::Value| {
        ["from_id", "to_id", "border", "half"].map(|key| feature["properties"][key].to_string())
    };
    let links: Vec<String> = layer["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|feature| fields(feature).join(" ").replace('"', ""))
        .collect();
    let want = [
        "sw se 5.0 false",
        "sw nw 5.0 false",
        "sw ne 0.0 true",
        "se nw 0.0 true",
        "se ne 5.0 false",
        "nw ne 15.0 false",
    ];
    assert_eq!(links, want);
    assert_eq!(scratch.text("rook.gal"), "0 4 square id\nsw 2\nse nw\nse 2\nsw ne\nnw 2\nsw ne\nne 2\nse nw\n");
    scratch.run(&format!("{line} --contiguity queen -o queen.gal")).succeeds();
    assert!(scratch.text("queen.gal").contains("sw 3\nse nw ne\n"));
    assert_eq!(scratch.summary(&format!("{line} --radius 4"))["results"][0]["edges"], 0);
    scratch.run("graph square.csv --crs local --radius 4").is_misuse("--kind neighbours");
}

#[test]
fn a_gal_file_lists_every_row() {
    let scratch = scratch();
    scratch.write("twins.csv", "id,x,y\nhole 1,0,0\nb,5,0\nc,0,0\nd,,\n");
    scratch.run("graph twins.csv --crs local -o shared.gal").warns("numbers rows from 1").says("stands for");
    assert_eq!(scratch.text("shared.gal"), "4\n1 2\n2 3\n2 2\n1 3\n3 2\n1 2\n4 0\n\n");
    scratch.run("graph twins.csv --crs local --duplicates first -o first.gal").succeeds();
    assert_eq!(scratch.text("first.gal"), "4\n1 1\n2\n2 1\n1\n3 0\n\n4 0\n\n");
}

#[test]
fn a_domain_picks_the_samples_of_a_graph() {
    let scratch = scratch();
    scratch.run("graph slope.csv --kind spanning-tree -b halves.csv --zone zone --crs local -o tree.csv").succeeds();
    assert_eq!(
        scratch.csv("tree.csv").rows.iter().map(|row| row[..3].join(" ")).collect::<Vec<_>>(),
        ["south 1 2", "north 3 5", "north 4 5"]
    );
    scratch.run("graph square.csv --extent 0,0,10,5 --crs local").warns("outside the domain: nw, ne");
    scratch.run("graph square.csv --extent 20,20,30,30 --crs local").fails("no sample lies inside the domain");
}

#[test]
fn contours_are_clipped_to_each_zone() {
    let scratch = scratch();
    scratch.run("contours slope.csv --value rain --levels 50,-5,25 --crs local -o plain.csv").warns("no contour at -5");
    assert_eq!(scratch.csv("plain.csv").numbers("level"), [-5.0, 25.0, 50.0]);
    assert_eq!(scratch.csv("plain.csv").numbers("length"), [0.0, 100.0, 100.0]);
    scratch
        .run("contours slope.csv --value rain --interval 60 -b halves.csv --zone zone --crs local -o zoned.csv")
        .succeeds();
    assert_eq!(scratch.csv("zoned.csv").numbers("level"), [0.0, 60.0, 0.0, 60.0]);
    assert_all_close(&scratch.csv("zoned.csv").numbers("length"), &[40.0, 40.0, 60.0, 60.0], 1e-12);
    scratch.run("contours slope.csv --value rain --interval 0.0001 --crs local").is_misuse("larger");
    scratch.run("contours slope.csv --value rain --crs local").is_misuse("--levels");
}

#[test]
fn gaps_are_filled_in_turn() {
    let scratch = scratch();
    scratch.run("locate three.csv --count 2 --extent 0,0,100,100 --crs local -o next.csv").succeeds();
    let table = scratch.csv("next.csv");
    assert_eq!(
        [table.numbers("x"), table.numbers("y"), table.numbers("rank")],
        [[100.0, 50.0], [100.0, 50.0], [1.0, 2.0]]
    );
    assert_all_close(&table.numbers("radius"), &[100.0, 5000.0_f64.sqrt()], 1e-12);

    let radius = |options: &str| {
        scratch.summary(&format!("locate three.csv --crs local {options}"))["results"][0]["radius"].as_f64()
    };
    assert_close(radius("--extent 0,0,90,10").unwrap(), 2600.0_f64.sqrt(), 1e-12);
    assert_close(radius("--extent 0,0,90,10 --outside drop").unwrap(), 8200.0_f64.sqrt(), 1e-12);
}

#[test]
fn the_centre_is_given_in_the_samples_own_coordinates() {
    let scratch = scratch();
    let centre = &scratch.summary("locate scatter.csv --kind centre --crs local")["results"][0];
    assert_close(centre["radius"].as_f64().unwrap(), 60.50737418954, 1e-10);
    scratch.write("equator.csv", "longitude,latitude\n30,0\n30.2,0\n");
    let centre = &scratch.summary("locate equator.csv --kind centre")["results"][0];
    assert_all_close(&["x", "y", "radius"].map(|key| centre[key].as_f64().unwrap()), &[30.1, 0.0, 11_131.949], 1e-5);
    scratch.run("locate equator.csv --kind centre --count 2").is_misuse("one centre");
}

#[test]
fn every_target_keeps_a_row() {
    let scratch = scratch();
    scratch.write("blocks.csv", "block,x,y,au\nnear,7,0,9\nlost,,,9\nfar,50,50,9\n");
    scratch.run("assign blocks.csv --to square.csv --crs local -o one.csv").succeeds();
    assert_eq!(scratch.csv("one.csv").texts("to_id"), ["se", "", "ne"]);

    scratch
        .run("assign blocks.csv --to square.csv --crs local --value au -k 2 --radius 20 -o two.csv")
        .warns("--radius of 1 target");
    let table = scratch.csv("two.csv");
    assert_eq!(table.texts("block"), ["near", "near", "lost", "far"]);
    assert_eq!([table.texts("sample"), table.texts("rank")], [["1", "4", "", ""], ["1", "2", "", ""]]);
    assert_all_close(&table.numbers("distance"), &[7.0, 109.0_f64.sqrt(), f64::NAN, f64::NAN], 1e-12);
    assert_all_close(&table.numbers("au"), &[1.0, 4.0, f64::NAN, f64::NAN], 0.0);
    assert_eq!(table.numbers("src_au"), [9.0; 4]);
}

#[test]
fn targets_and_samples_may_be_in_different_systems() {
    let scratch = scratch();
    scratch.write("town.csv", "longitude,latitude\n3,0\n").write("utm.csv", "a,b\n500000,1000\n503000,0\n");
    scratch.run("assign town.csv --to utm.csv").fails("--to-x");
    scratch.run("assign town.csv --to utm.csv --to-x a --to-y b --to-crs EPSG:32631 -o out.csv").succeeds();
    assert_all_close(&scratch.csv("out.csv").numbers("distance"), &[1000.0 / 0.9996], 1e-6);
    scratch.run("assign utm.csv --x a --y b --crs EPSG:32631 --to town.csv -o back.csv").succeeds();
    assert_all_close(&scratch.csv("back.csv").numbers("distance"), &[1000.0, 3000.0], 1e-6);
    scratch.run("assign utm.csv --x a --y b --crs EPSG:32633 --to town.csv").fails("--allow-distant");
    scratch.run("assign utm.csv --x a --y b --crs local --to utm.csv").succeeds();
    scratch.run("assign square.csv --to three.csv --crs local -o three.csv --overwrite").fails("input");
}
