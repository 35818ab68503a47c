use std::path::Path;

use geo_types::Coord;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rusqlite::Connection;
use rusqlite::types::FromSql;

use super::{Features, Folder, assert_says};
use crate::crs::Crs;
use crate::error::{Result, assert_refused};
use crate::finding::Findings;
use crate::formats::write::Outputs;
use crate::layer::{Column, Origin, Shapes, Values};

pub(super) fn one<T: FromSql>(db: &Connection, query: &str) -> T {
    db.query_row(query, [], |row| row.get(0)).unwrap()
}

fn all<T: FromSql>(db: &Connection, query: &str) -> Vec<T> {
    db.prepare(query).unwrap().query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

/// Opens a file once SQLite has checked every page and spatial index in it.
pub(super) fn checked(path: &Path) -> Connection {
    let db = Connection::open(path).unwrap();
    assert_eq!(one::<String>(&db, "PRAGMA integrity_check"), "ok");
    assert!(all::<String>(&db, "PRAGMA foreign_key_check").is_empty());
    for index in all::<String>(&db, "SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL%'") {
        assert_eq!(db.query_row("SELECT rtreecheck(?)", [index], |row| row.get::<_, String>(0)).unwrap(), "ok");
    }
    db
}

#[test]
fn every_type_comes_back() {
    let folder = Folder::new();
    Features::varied().save(&folder.path("cells.gpkg"));
    let db = checked(&folder.path("cells.gpkg"));
    assert_eq!(
        all::<String>(&db, "SELECT type FROM pragma_table_info('cells')").join(" "),
        "INTEGER MULTIPOLYGON TEXT INTEGER REAL BOOLEAN DATE DATETIME TEXT BLOB"
    );
    assert_eq!(all::<Option<i64>>(&db, "SELECT count FROM cells"), [Some(-7), Some(9_007_199_254_740_993), None]);
    assert_eq!(one::<f64>(&db, "SELECT weight FROM cells"), 0.1 + 0.2);
    assert_eq!(all::<Option<bool>>(&db, "SELECT on_edge FROM cells"), [Some(true), Some(false), None]);
    assert_eq!(all::<String>(&db, "SELECT quote(photo) FROM cells"), ["X'00FF'", "X''", "NULL"]);
    assert_eq!(all::<bool>(&db, "SELECT geom IS NULL FROM cells"), [false, false, true]);
    assert_eq!(all::<f64>(&db, "SELECT maxx FROM rtree_cells_geom ORDER BY id"), [9.0, 21.0]);
    assert_eq!(one::<i64>(&db, "SELECT srs_id FROM gpkg_geometry_columns"), 28351);
    assert_says(&one::<String>(&db, "SELECT styleQML FROM layer_styles WHERE useAsDefault"), r#"attr="weight""#);
    assert_eq!(folder.listing(), ["cells.gpkg"]);
}

#[test]
fn a_point_with_a_height_is_iso_wkb() {
    let folder = Folder::new();
    let features = Features { heights: vec![-2.0], ..Features::new(&["POINT(1 2)"], Vec::new()) };
    features.save(&folder.path("holes.gpkg"));
    let blob: String = one(&checked(&folder.path("holes.gpkg")), "SELECT hex(geom) FROM holes");
    assert_eq!(
        blob,
        ["47500001BF6E0000", "01E9030000", "000000000000F03F", "0000000000000040", "00000000000000C0"].concat()
    );
}

#[test]
fn rows_of_every_length_survive_overflow_pages() {
    let lengths = (0..300).chain(3950..4200).chain(4400..4650).chain(8050..8250).chain([16_400, 1_000_000]);
    let blobs: Vec<Vec<u8>> = lengths.map(|length| (0..length).map(|at| (at % 251) as u8).collect()).collect();
    let column = Column::new("photo", Values::Binary(blobs.iter().cloned().map(Some).collect()));
    let folder = Folder::new();
    Features::in_a_row(blobs.len(), vec![column]).save(&folder.path("big.gpkg"));
    assert!(all::<Vec<u8>>(&checked(&folder.path("big.gpkg")), "SELECT photo FROM big") == blobs);
}

#[test]
fn trees_of_every_depth_are_sound() {
    // Each row fills a page, so these counts lie either side of one, two and three levels.
    for rows in [1, 2, 51, 52, 272, 273, 274, 545] {
        let (folder, text) = (Folder::new(), "x".repeat(3000));
        Features::in_a_row(rows, vec![Column::texts("note", vec![&text; rows])]).save(&folder.path("t.gpkg"));
        let db = checked(&folder.path("t.gpkg"));
        assert_eq!(one::<usize>(&db, "SELECT count(*) FROM t JOIN rtree_t_geom ON id = fid"), rows);
    }
}

#[test]
fn wide_tables_have_long_record_headers() {
    for columns in [123, 124, 125, 126, 127, 1998] {
        let folder = Folder::new();
        let table = (1..=columns).map(|column| Column::counts(format!("c{column}"), [column])).collect();
        Features::in_a_row(1, table).save(&folder.path("t.gpkg"));
        assert_eq!(one::<usize>(&checked(&folder.path("t.gpkg")), &format!("SELECT c{columns} FROM t")), columns);
    }
}

#[test]
fn the_index_finds_what_a_scan_finds() {
    let mut random = Pcg64::seed_from_u64(1);
    let mut place = |row: usize| match row % 97 {
        0 => Coord { x: f64::NAN, y: f64::NAN },
        _ => Coord { x: random.random_range(-500.0..500.0), y: 6.6e6 + random.random_range(0.0..1000.0) },
    };
    let points: Vec<Coord> = (0..40_000).map(&mut place).collect();
    let folder = Folder::new();
    Features::of(Shapes::from_points(points.iter().copied()), Vec::new()).save(&folder.path("t.gpkg"));
    let db = checked(&folder.path("t.gpkg"));
    for corner in points.iter().skip(1).take(20) {
        let (x, y) = corner.x_y();
        let window = format!("maxx >= {x} AND minx <= {x} + 30 AND maxy >= {y} AND miny <= {y} + 30");
        let found: Vec<usize> = all(&db, &format!("SELECT id - 1 FROM rtree_t_geom WHERE {window}"));
        let within = |at: Coord, slack: f64| [at.x - x, at.y - y].iter().all(|d| (-slack..=30.0 + slack).contains(d));
        assert!((0..points.len()).filter(|&row| within(points[row], 0.0)).all(|row| found.contains(&row)));
        assert!(found.iter().all(|&row| within(points[row], 0.5)));
    }
    db.execute_batch("DELETE FROM rtree_t_geom WHERE id % 3 = 0; INSERT INTO rtree_t_geom VALUES (3, 0, 1, 0, 1)")
        .unwrap();
    checked(&folder.path("t.gpkg"));
}

#[test]
fn awkward_names_are_quoted_or_changed() {
    let names = ["fid", "GEOM", "a\"); DROP TABLE x; --", "Au", "au", ""];
    let (folder, features) = (Folder::new(), Features::in_a_row(1, names.map(|name| Column::counts(name, [7])).into()));
    let path = folder.path("gpkg \"it's\".gpkg");
    assert_says(&features.save(&path), r#""fid" as "src_fid""#);
    features.save(&path);
    assert_eq!(
        all::<String>(&checked(&path), "SELECT name FROM pragma_table_info('thiessen_gpkg \"it''s\"')")[2..],
        ["src_fid", "src_GEOM", names[2], "Au", "au_1", "field_6"]
    );
    assert_refused(features.save_with(Outputs::new(true, []), &path, Some("gpkg_contents")), "cannot be called");
}

#[test]
fn only_our_layer_of_an_existing_file_changes() {
    let (folder, features) = (Folder::new(), Features::varied());
    let path = folder.path("mine.gpkg");
    features.save_with(Outputs::new(false, []), &path, Some("lease")).unwrap();
    features.save_with(Outputs::new(false, []), &path, Some("Mine")).unwrap();
    let edits = "CREATE TABLE notes (cell REFERENCES Mine (fid) ON DELETE CASCADE); INSERT INTO notes VALUES (1);
        INSERT INTO layer_styles (f_table_name, f_geometry_column, styleName, useAsDefault) VALUES ('mine', 'geom', 'own', 1)";
    checked(&path).execute_batch(edits).unwrap();
    assert_says(&features.refusal(Outputs::new(false, []), &path), "`overwrite`");
    assert_says(
        &features.save_with(Outputs::new(true, []), &path, Some("notes")).unwrap_err().to_string(),
        "not a vector",
    );

    Features::in_a_row(3000, vec![Column::reals("weight", vec![1.0; 3000])]).save(&path);
    let db = checked(&path);
    let counts = ["lease", "rtree_lease_geom", "notes", "mine", "rtree_mine_geom"];
    assert_eq!(counts.map(|table| one::<i64>(&db, &format!("SELECT count(*) FROM {table}"))), [3, 2, 1, 3000, 3000]);
    let styles = "SELECT f_table_name || ' ' || styleName || ' ' || useAsDefault FROM layer_styles";
    assert_eq!(all::<String>(&db, styles), ["lease thiessen 1", "mine own 1", "mine thiessen 0"]);
    assert_eq!(one::<i64>(&db, "SELECT seq FROM sqlite_sequence WHERE name = 'mine'"), 3000);
    assert_eq!(folder.listing(), ["mine.gpkg"]);
}

#[test]
fn a_failed_edit_leaves_the_old_layer() {
    let folder = Folder::new();
    let path = folder.path("t.gpkg");
    Features::varied().save(&path);
    let trap = "CREATE TRIGGER trap BEFORE INSERT ON gpkg_extensions BEGIN SELECT RAISE(ABORT, 'refused'); END";
    checked(&path).execute_batch(trap).unwrap();
    let mut outputs = Outputs::new(true, []);
    outputs.layer(&path, Features::in_a_row(9, Vec::new()).layer(), &mut Findings::default()).unwrap();
    outputs.bytes(&folder.put("report.html", "old"), b"new").unwrap();
    assert_says(&outputs.commit().unwrap_err().to_string(), "refused");
    assert_eq!(one::<i64>(&checked(&path), "SELECT count(*) FROM t"), 3);
    assert_eq!(folder.text("report.html"), "old");
}

#[test]
fn a_layer_that_was_read_is_never_replaced() {
    let (folder, features) = (Folder::new(), Features::varied());
    let path = folder.path("holes.gpkg");
    features.save(&path);
    assert_says(&features.refusal(Outputs::new(true, [path.clone()]), &path), "input layer");
    let reading_holes = || {
        let origin = Origin { file: path.display().to_string(), layer: Some("HOLES".into()), ..Origin::default() };
        let mut outputs = Outputs::new(true, [path.clone()]);
        outputs.protect(&origin);
        outputs
    };
    assert_says(&features.refusal(reading_holes(), &path), "input layer");
    for _ in 0..2 {
        features.save_with(reading_holes(), &path, Some("cells")).unwrap();
    }
    let layers: Vec<String> = all(&checked(&path), "SELECT table_name FROM gpkg_geometry_columns ORDER BY 1");
    assert_eq!(layers, ["cells", "holes"]);
}

#[test]
fn systems_keep_their_own_ids_in_a_shared_file() {
    let (folder, mut features) = (Folder::new(), Features::varied());
    let path = folder.path("t.gpkg");
    features.save(&path);
    let taken = "INSERT INTO gpkg_spatial_ref_sys VALUES ('Other', 28350, 'MINE', 1, 'undefined', '');
        ALTER TABLE gpkg_spatial_ref_sys ADD definition_12_063 TEXT NOT NULL DEFAULT ''";
    checked(&path).execute_batch(taken).unwrap();
    for (name, crs) in
        [("a", "+proj=laea +lat_0=1"), ("b", "+proj=laea +lat_0=2"), ("c", "+proj=laea +lat_0=1"), ("d", "28350")]
    {
        features.crs = Some(Crs::parse(crs).unwrap());
        features.save_with(Outputs::new(false, []), &path, Some(name)).unwrap();
    }
    let db = checked(&path);
    let ids: Vec<i32> = all(&db, "SELECT srs_id FROM gpkg_geometry_columns ORDER BY table_name");
    assert_eq!(ids, [100_000, 100_001, 100_000, 100_002, 28351]);
    assert_eq!(one::<Vec<u8>>(&db, "SELECT geom FROM d")[4..8], 100_002_i32.to_le_bytes());
}

#[test]
fn one_run_can_put_a_layer_and_a_table_in_a_new_file() {
    let (folder, features, mut warnings) = (Folder::new(), Features::varied(), Findings::default());
    let (path, mut outputs) = (folder.path("t.gpkg"), Outputs::new(false, []));
    outputs.table(&path, Some("series"), &features.table, &mut warnings).unwrap();
    outputs.layer(&path, features.layer(), &mut warnings).unwrap();
    outputs.commit().unwrap();
    assert_eq!(one::<i64>(&checked(&path), "SELECT count(*) FROM t, series"), 9);
}

#[test]
fn only_a_file_that_is_no_database_is_replaced_whole() {
    let (folder, features) = (Folder::new(), Features::varied());
    let path = folder.put("t.gpkg", "");
    folder.put("t.gpkg-wal", "stale");
    assert_says(&features.refusal(Outputs::new(false, []), &path), "`overwrite`");
    features.save(&path);
    assert_eq!(folder.listing(), ["t.gpkg"]);
    Connection::open(folder.path("other.gpkg")).unwrap().execute_batch("CREATE TABLE assays (au)").unwrap();
    assert_says(&features.refusal(Outputs::new(true, []), &folder.path("other.gpkg")), "not a GeoPackage");
}

#[cfg(unix)]
#[test]
fn a_large_file_is_swapped_only_while_it_holds_nothing_of_the_users() {
    use std::os::unix::fs::MetadataExt;
    let photo = Column::new("photo", Values::Binary(vec![Some(vec![1; 17 << 20])]));
    let large = Features::in_a_row(1, vec![photo, Column::reals("weight", [1.0])]);
    let small = Features::in_a_row(2, vec![Column::reals("weight", [0.5, 0.5])]);
    for edit in [
        "",
        "CREATE TABLE notes (a)",
        "INSERT INTO layer_styles (f_table_name) VALUES ('t')",
        "PRAGMA journal_mode = WAL",
    ] {
        let folder = Folder::new();
        let path = folder.path("t.gpkg");
        large.save(&path);
        checked(&path).execute_batch(edit).unwrap();
        let before = path.metadata().unwrap().ino();
        small.save(&path);
        assert_eq!(path.metadata().unwrap().ino() != before, edit.is_empty(), "{edit}");
        assert_eq!(one::<i64>(&checked(&path), "SELECT count(*) FROM t"), 2);
    }
}

#[test]
fn times_have_the_standards_form_or_stay_text() {
    for (given, stored, sql_type, warning) in [
        ("2024-01-01T09:00:00Z", "2024-01-01T09:00:00.000Z", "DATETIME", ""),
        ("2024-01-01T09:00:00.25", "2024-01-01T09:00:00.250Z", "DATETIME", "marked as UTC"),
        ("2024-01-01T09:00:00+10:30", "2023-12-31T22:30:00.000Z", "DATETIME", "converted"),
        ("2024-01-01T09:00:00-03", "2024-01-01T12:00:00.000Z", "DATETIME", "converted"),
        ("2024-01-01T09:00:00.000001Z", "2024-01-01T09:00:00.000001Z", "TEXT", "written as text"),
        ("2024-01-01T25:00:00", "2024-01-01T25:00:00", "TEXT", "written as text"),
    ] {
        let (folder, times) = (Folder::new(), Values::DateTime([Some(given), None].into_iter().collect()));
        let warnings = Features::in_a_row(2, vec![Column::new("time", times)]).save(&folder.path("t.gpkg"));
        assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{given}: {warnings}");
        let db = checked(&folder.path("t.gpkg"));
        assert_eq!(all::<Option<String>>(&db, "SELECT time FROM t"), [Some(stored.into()), None]);
        assert_eq!(one::<String>(&db, "SELECT type FROM pragma_table_info('t') WHERE name = 'time'"), sql_type);
    }
}

#[test]
fn the_triggers_are_those_of_the_packages_version() {
    for (version, updates) in [(10200, "1234"), (10300, "1234"), (10400, "24567"), (10401, "24567")] {
        let folder = Folder::new();
        let path = folder.path("t.gpkg");
        Features::varied().save(&path);
        checked(&path).pragma_update(None, "user_version", version).unwrap();
        Features::varied().save(&path);
        let query = "SELECT substr(name, -1) FROM sqlite_master WHERE name LIKE 'rtree_t_geom_update_' ORDER BY 1";
        assert_eq!(all::<String>(&checked(&path), query).concat(), updates);
    }
}
