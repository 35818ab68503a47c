//! GeoPackages that other programs, and the run's own inputs, have a claim on.

use std::path::Path;
use std::time::Duration;

use rusqlite::Connection;

use super::geopackage::{checked, one};
use super::{Features, Folder};
use crate::crs::Crs;
use crate::error::assert_refused;
use crate::finding::Findings;
use crate::formats::write::{OutputLayer, Outputs};
use crate::layer::Origin;

fn staged(overwrite: bool, features: &Features, destinations: &[(&Path, &str)]) -> Outputs {
    let mut outputs = Outputs::new(overwrite, []);
    for &(path, name) in destinations {
        outputs.layer(path, OutputLayer { name: Some(name), ..features.layer() }, &mut Findings::default()).unwrap();
    }
    outputs
}

fn count(path: &Path, table: &str) -> i64 {
    one(&checked(path), &format!("SELECT count(*) FROM {table}"))
}

#[test]
fn a_table_behind_the_view_that_was_read_is_never_replaced() {
    for view in [
        "SELECT fid, geom FROM HOLES WHERE weight > 0",
        "SELECT * FROM inner_view",
        "SELECT * FROM lease WHERE EXISTS (SELECT 1 FROM holes)",
        "SELECT lease.* FROM lease JOIN holes USING (fid)",
        "WITH kept AS (SELECT fid FROM holes) SELECT * FROM lease WHERE fid IN kept",
        "SELECT * FROM lease WHERE fid IN (SELECT id FROM rtree_holes_geom)",
    ] {
        let folder = Folder::new();
        let path = folder.path("t.gpkg");
        staged(false, &Features::varied(), &[(&path, "holes"), (&path, "lease"), (&path, "cells")]).commit().unwrap();
        let views = format!("CREATE VIEW inner_view AS SELECT * FROM holes; CREATE VIEW rich AS {view}");
        checked(&path).execute_batch(&views).unwrap();
        let replace = |name| {
            let origin = Origin { file: path.display().to_string(), layer: Some("rich".into()), ..Origin::default() };
            let mut outputs = Outputs::new(true, [path.clone()]);
            outputs.protect(&origin);
            Features::in_a_row(9, Vec::new()).save_with(outputs, &path, Some(name))
        };
        assert_refused(replace("Holes"), "holds the rows of the input layer \"rich\"");
        replace("cells").unwrap();
        assert_eq!([count(&path, "holes"), count(&path, "cells")], [3, 9], "{view}");
    }
}

/// Runs the commit while another program is in the middle of an edit, which it then saves.
fn commit_during(outputs: Outputs, path: &Path, edit: &str) -> crate::Result<()> {
    let other = Connection::open(path).unwrap();
    other.execute_batch(&format!("BEGIN IMMEDIATE; {edit}")).unwrap();
    let waiting = std::thread::spawn(|| outputs.commit());
    // The result is the same if the edit is saved first, but then the wait is not what is tested.
    std::thread::sleep(Duration::from_millis(300));
    other.execute_batch("COMMIT").unwrap();
    waiting.join().unwrap()
}

#[test]
fn a_layer_that_is_saved_while_we_wait_for_the_lock_needs_overwrite() {
    for mode in ["DELETE", "WAL"] {
        let folder = Folder::new();
        let path = folder.path("t.gpkg");
        Features::varied().save(&path);
        checked(&path).execute_batch(&format!("PRAGMA journal_mode = {mode}")).unwrap();
        let theirs = "CREATE TABLE cells (mine); INSERT INTO cells VALUES ('precious');
            INSERT INTO gpkg_contents (table_name, data_type) VALUES ('cells', 'attributes')";
        let outputs = staged(false, &Features::varied(), &[(&path, "cells")]);
        assert_refused(commit_during(outputs, &path, theirs), "already exists as a layer");
        assert_eq!(one::<String>(&checked(&path), "SELECT mine FROM cells"), "precious");
    }
}

#[test]
fn an_id_that_is_taken_while_we_wait_is_left_to_its_system() {
    let (folder, mut features) = (Folder::new(), Features::varied());
    let path = folder.path("t.gpkg");
    features.save(&path);
    features.crs = Some(Crs::parse("+proj=laea +lat_0=1").unwrap());
    let theirs = "INSERT INTO gpkg_spatial_ref_sys VALUES ('Theirs', 100000, 'NONE', 100000, 'undefined', '')";
    commit_during(staged(false, &features, &[(&path, "cells")]), &path, theirs).unwrap();
    let db = checked(&path);
    let [mut expected, blob] = ["t", "cells"].map(|table| one::<Vec<u8>>(&db, &format!("SELECT geom FROM {table}")));
    expected[4..8].copy_from_slice(&100_001_i32.to_le_bytes());
    assert_eq!(blob, expected);
    assert_eq!(one::<i32>(&db, "SELECT srs_id FROM gpkg_contents WHERE table_name = 'cells'"), 100_001);
    assert_eq!(one::<i32>(&db, "SELECT count(*) FROM cells WHERE geom IS NULL"), 1);
}

fn nothing_changes_while_the_second_is_held_by(statements: &str) {
    let folder = Folder::new();
    let [first, second] = ["a.gpkg", "b.gpkg"].map(|name| folder.path(name));
    let destinations = [(first.as_path(), "t"), (&second, "t")];
    staged(false, &Features::varied(), &destinations).commit().unwrap();
    let mut outputs = staged(true, &Features::in_a_row(9, Vec::new()), &destinations);
    outputs.bytes(&folder.put("a.html", "old"), b"new").unwrap();
    let other = Connection::open(&second).unwrap();
    other.execute_batch(statements).unwrap();
    assert_refused(outputs.commit(), "b.gpkg: another program is using it");
    drop(other);
    assert_eq!((count(&first, "t"), count(&second, "t"), folder.text("a.html")), (3, 3, "old".into()));
    assert_eq!(folder.listing(), ["a.gpkg", "a.html", "b.gpkg"]);
}

#[test]
fn a_writer_of_the_second_package_spares_the_first() {
    nothing_changes_while_the_second_is_held_by("BEGIN IMMEDIATE");
}

#[test]
fn a_reader_of_the_second_package_spares_the_first() {
    nothing_changes_while_the_second_is_held_by("BEGIN; SELECT count(*) FROM t");
}

#[test]
fn two_layers_go_into_one_package_together_or_not_at_all() {
    let folder = Folder::new();
    let (path, linked) = (folder.path("t.gpkg"), folder.path("linked.gpkg"));
    Features::varied().save(&path);
    std::fs::hard_link(&path, &linked).unwrap();
    let both = || staged(true, &Features::in_a_row(9, Vec::new()), &[(&path, "t"), (&linked, "u")]);
    let outputs = both();
    checked(&path).execute_batch("CREATE VIEW u AS SELECT 1").unwrap();
    assert_refused(outputs.commit(), "not a vector layer");
    assert_eq!(count(&path, "t"), 3);
    checked(&path).execute_batch("DROP VIEW u").unwrap();
    both().commit().unwrap();
    assert_eq!([count(&path, "t"), count(&path, "u")], [9, 9]);
}
