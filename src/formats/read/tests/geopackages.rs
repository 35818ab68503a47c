use std::f64::consts::PI;

use rusqlite::Connection;

use super::{Folder, Reading, file, fixture_bytes, zipped};
use crate::crs::{Crs, Wkt};
use crate::layer::{DeclaredCrs, Values};

/// A GeoPackage whose layer "t" has these further columns, after running this SQL.
fn package(columns: &str, sql: &str) -> Folder {
    let folder = file("a.gpkg", "");
    let schema = format!(
        "CREATE TABLE gpkg_contents (table_name, data_type);
         CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
         CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
         INSERT INTO gpkg_contents VALUES ('t', 'features');
         INSERT INTO gpkg_geometry_columns VALUES ('t', 'g', 'GEOMETRY', 9);
         CREATE TABLE t (fid INTEGER PRIMARY KEY, g {columns}); {sql}"
    );
    Connection::open(folder.path("a.gpkg")).unwrap().execute_batch(&schema).unwrap();
    folder
}

/// Big-endian well-known binary, in hexadecimal.
fn wkb(code: u32, counts: &[u32], reals: &[f64]) -> String {
    let counts = counts.iter().map(|count| format!("{count:08X}"));
    format!(
        "00{code:08X}{}",
        counts.chain(reals.iter().map(|real| format!("{:016X}", real.to_bits()))).collect::<String>()
    )
}

fn insert(wkb: &str) -> String {
    format!("INSERT INTO t (g) VALUES (x'4750000000000009{wkb}');")
}

#[test]
fn the_only_layer_of_the_right_kind_is_taken() {
    Reading::samples_fixture("project.gpkg").has_the_holes().is_quiet();
    let folder = file("a #1?.gpkg", fixture_bytes("project.gpkg"));
    assert_eq!(folder.boundary("a #1?.gpkg").areas(), [510_000.0]);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    folder.with(|it| it.layer = Some("roads".into())).samples("a #1?.gpkg").fails("there is no layer \"roads\"");
}

#[test]
fn two_layers_of_one_kind_need_a_choice() {
    let view = "CREATE VIEW \"u\"\"\" AS SELECT * FROM t; INSERT INTO gpkg_contents VALUES ('u\"', 'features');
                INSERT INTO gpkg_geometry_columns VALUES ('u\"', 'g', 'POINT', 0);";
    let folder = package("", &(insert(&wkb(1, &[], &[1.0, 2.0])) + view));
    folder.samples("a.gpkg").fails("`layer`");
    folder.boundary("a.gpkg").fails("`boundary_layer`");
    assert_eq!(folder.with(|it| it.layer = Some("U\"".into())).samples("a.gpkg").points(), [(1.0, 2.0)]);
}

#[test]
fn custom_and_undefined_systems() {
    let crs = |row: &str| {
        let sql = insert(&wkb(1, &[], &[1.0, 2.0])) + &format!("INSERT INTO gpkg_spatial_ref_sys VALUES (9, {row})");
        package("", &sql).samples("a.gpkg").layer().crs.clone()
    };
    assert_eq!(crs("'epsg', 28351, 'PROJCS[]'"), DeclaredCrs::Definition("EPSG:28351".into()));
    assert_eq!(crs("'NONE', 100000, 'PROJCS[]'"), DeclaredCrs::Definition("PROJCS[]".into()));
    assert_eq!(crs("'NONE', 9, 'undefined'"), DeclaredCrs::Unknown);
    assert_eq!(crs("'GDAL', 99999, 'LOCAL_CS[\"Undefined SRS\"]'"), DeclaredCrs::Unknown);
}

#[test]
fn types_and_dimensions() {
    let points = [wkb(3001, &[], &[1.0, 2.0, 3.0, 4.0]), wkb(2001, &[], &[5.0, 6.0, 7.0]), wkb(1, &[], &[f64::NAN; 2])];
    let sql =
        points.map(|it| insert(&it)).concat() + "UPDATE t SET ok = 1, day = '2024-01-31', n = '<0.01' WHERE fid = 2";
    let reading = package(", ok BOOLEAN, day DATE, n REAL, empty MEDIUMINT", &sql).samples("a.gpkg");
    assert_eq!(reading.points(), [(1.0, 2.0), (5.0, 6.0)]);
    assert_eq!(format!("{:?}", reading.layer().heights), "[3.0, NaN, NaN]");
    assert_eq!(reading.values("ok"), &Values::Boolean(vec![None, Some(true), None]));
    assert_eq!(reading.values("empty"), &Values::Integer(vec![None; 3]));
    assert!(matches!(reading.values("day"), Values::Date(_)));
    assert_eq!(reading.cells("n"), ["", "<0.01", ""]);
}

#[test]
fn arcs_keep_their_area() {
    let circle = wkb(8, &[3], &[0.0, 0.0, 2.0, 0.0, 0.0, 0.0]);
    let half =
        |y| wkb(9, &[2], &[]) + &wkb(8, &[3], &[1.0, 0.0, 0.0, y, -1.0, 0.0]) + &wkb(2, &[2], &[-1.0, 0.0, 1.0, 0.0]);
    for (ring, area) in [(circle, PI), (half(1.0), PI / 2.0), (half(-1.0), PI / 2.0)] {
        let reading = package("", &insert(&(wkb(10, &[1], &[]) + &ring))).boundary("a.gpkg");
        assert!((reading.warns("1 circular arc").areas()[0] / area - 1.0).abs() < 2e-5);
    }
}

#[test]
fn false_counts_and_deep_nesting_are_refused() {
    for geometry in
        [wkb(2, &[u32::MAX], &[1.0]), wkb(3, &[u32::MAX; 2], &[]), wkb(7, &[u32::MAX], &[]), wkb(99, &[], &[])]
    {
        package("", &insert(&geometry)).samples("a.gpkg").fails("feature 1: its geometry is damaged");
    }
    package("", &insert(&wkb(7, &[1], &[]).repeat(10_000))).samples("a.gpkg").fails("nesting");
    file("a.gpkg", &fixture_bytes("project.gpkg")[..5000]).samples("a.gpkg").fails("cannot be read as a GeoPackage");
}

#[test]
fn the_text_beside_an_unknown_code_serves() {
    let text = Crs::parse("EPSG:28351").unwrap().wkt(Wkt::Gdal).unwrap();
    let row = format!("INSERT INTO gpkg_spatial_ref_sys VALUES (9, 'EPSG', 31111, '{text}')");
    let reading = package("", &(insert(&wkb(1, &[], &[1.0, 2.0])) + &row)).samples("a.gpkg");
    assert_eq!(reading.warns("EPSG:31111 is not in PROJ's database").layer().crs, DeclaredCrs::Definition(text));
}

/// A package of one point, and an open editor that has saved a second into its write-ahead log.
fn being_edited() -> (Folder, Connection) {
    let folder = package("", &insert(&wkb(1, &[], &[1.0, 2.0])));
    let editor = Connection::open(folder.path("a.gpkg")).unwrap();
    editor.execute_batch(&format!("PRAGMA journal_mode = WAL; {}", insert(&wkb(1, &[], &[3.0, 4.0])))).unwrap();
    (folder, editor)
}

#[cfg(unix)]
#[test]
fn recent_edits_are_read_however_the_file_is_reached() {
    let (folder, _editor) = being_edited();
    std::os::unix::fs::symlink("a.gpkg", folder.path("link.gpkg")).unwrap();
    for name in ["a.gpkg", "link.gpkg", &format!("/{}", folder.path("a.gpkg").display())] {
        assert_eq!(folder.samples(name).is_quiet().points(), [(1.0, 2.0), (3.0, 4.0)], "{name}");
    }
    std::fs::hard_link(folder.path("a.gpkg"), folder.path("hard.gpkg")).unwrap();
    folder.samples("hard.gpkg").warns("a hard link");
    let settled = file("a.gpkg", fixture_bytes("project.gpkg"));
    settled.samples(&format!("/{}", settled.path("a.gpkg").display())).has_the_holes();
}

#[test]
fn a_package_that_was_zipped_while_open_keeps_its_edits() {
    let (folder, _editor) = being_edited();
    let [main, log] = ["a.gpkg", "a.gpkg-wal"].map(|name| std::fs::read(folder.path(name)).unwrap());
    let archive = file("a.zip", zipped(&[("a.gpkg", &main), ("a.gpkg-wal", &log)]));
    assert_eq!(archive.samples("a.zip").points(), [(1.0, 2.0), (3.0, 4.0)]);
}
