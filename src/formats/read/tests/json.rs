use super::{Reading, file, fixture_bytes};
use crate::layer::{DeclaredCrs, Values};

const POINT: &str = r#"{"type":"Point","coordinates":[1,2]}"#;

fn json(text: impl AsRef<[u8]>) -> Reading {
    file("a.geojson", text).samples("a.geojson")
}

fn feature(properties: &str, geometry: &str) -> String {
    format!(r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#)
}

fn collection(features: &[String]) -> String {
    format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(","))
}

#[test]
fn every_top_level_form_is_read() {
    let one = feature("null", POINT);
    let forms = [
        POINT.into(),
        one.clone(),
        feature("[]", POINT),
        collection(std::slice::from_ref(&one)),
        format!("[{one}]"),
        format!("\u{1e}{one}\n"),
        format!(r#"{{"geometries":[{POINT}],"type":"GeometryCollection"}}"#),
        format!(r#"{{ "count" : 1 , "features" : [ {one} ] , "a\"]" : ["}}\\"], "ok": true }}"#),
    ];
    for form in forms {
        assert_eq!(json(&form).is_quiet().points(), [(1.0, 2.0)], "{form}");
    }
    assert_eq!(json(format!("{one}\n{one}\n")).points().len(), 2);
}

#[test]
fn any_encoding_is_read() {
    let text = String::from_utf8(fixture_bytes("projected.geojson")).unwrap();
    let marked = format!("\u{feff}{text}");
    json(&marked).has_the_holes().is_quiet();
    json(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).has_the_holes().is_quiet();
    json(encoding_rs::WINDOWS_1252.encode(&text).0).has_the_holes().warns("Windows-1252");
    file("a.txt", text).samples("a.txt").has_the_holes();
}

#[test]
fn the_crs_member_counts_wherever_it_stands() {
    let forms = [
        r#"{"type":"name","properties":{"name":"EPSG:28351"}}"#,
        r#"{"type":"EPSG","properties":{"code":28351}}"#,
        r#"{"type":"link","properties":{"href":"http://example.org/ref/epsg/28351/proj4/"}}"#,
        r#""EPSG:28351""#,
    ];
    for crs in forms {
        let reading = json(format!(r#"{{"features":[{POINT}],"crs":{crs}}}"#));
        assert_eq!(reading.layer().crs, DeclaredCrs::Definition("EPSG:28351".into()));
    }
    assert_eq!(json(POINT).layer().crs, DeclaredCrs::AssumedLonLat);
}

#[test]
fn empty_geometry_is_null() {
    let empty =
        ["null", "{}", r#"{"type":"Point","coordinates":[]}"#, r#"{"type":"Point","coordinates":[NaN,NaN]}"#, POINT];
    let reading = json(collection(&empty.map(|geometry| feature("{}", geometry))));
    assert_eq!(reading.warns("4 rows without coordinates").layer().len(), 5);
}

#[test]
fn properties_keep_their_order_and_widen_their_types() {
    let rows = [
        r#"{"z":1,"mixed":1.5,"nested":"a","day":"2024-01-31","big":9007199254740993,"note":"NaN"}"#,
        r#"{"late":true,"nested":{"b": [1, 2]},"mixed":"<0.01","z":2.5,"big":NaN,"note":"NaN"}"#,
    ];
    let reading = json(collection(&rows.map(|row| feature(row, POINT))));
    assert_eq!(reading.names(), ["z", "mixed", "nested", "day", "big", "note", "late"]);
    assert_eq!(reading.values("z"), &Values::Real(vec![1.0, 2.5]));
    assert_eq!(reading.values("big"), &Values::Integer(vec![Some(9007199254740993), None]));
    assert_eq!(reading.values("late"), &Values::Boolean(vec![None, Some(true)]));
    assert_eq!([reading.cells("mixed"), reading.cells("note")], [["1.5", "<0.01"], ["NaN", "NaN"]]);
    assert_eq!(reading.cells("nested"), [r#""a""#, r#"{"b":[1,2]}"#]);
    assert!(matches!((reading.values("nested"), reading.values("day")), (Values::Json(_), Values::Date(_))));
    assert_eq!(json(format!(r#"{{"type":"Feature","id":"G7","geometry":{POINT}}}"#)).layer().id(0), "G7");
}

#[test]
fn many_batches_keep_their_order() {
    let padding = "\\\\".repeat(500);
    let row = |row| feature(&format!(r#"{{"row":{row},"pad":"{padding}","k{}":1}}"#, row / 5000), POINT);
    let reading = json(collection(&(0..10_000).map(row).collect::<Vec<_>>()));
    assert_eq!(reading.values("row"), &Values::Integer((0..10_000).map(Some).collect()));
    assert_eq!(reading.cells("k1")[4999..5001], ["", "1"]);
}

#[test]
fn faults_are_refused_with_their_place() {
    let whole = collection(&[feature("{}", POINT), feature("{}", POINT)]);
    for end in 1..whole.len() {
        json(&whole[..end]).fails("ends too soon");
    }
    json(collection(&[feature("{}", POINT), feature("{}", r#"{"type":"Point","coordinates":[1]}"#)]))
        .fails("feature 2");
    json(feature(r#"{"a":1,"a":2}"#, POINT)).fails("twice");
    json(feature(&"[".repeat(100_000), POINT)).fails("nesting");
    json(r#"{"type":"Topology","objects":{}}"#).fails("not valid GeoJSON");
    json(collection(&[])).fails("no rows or features");
}

#[test]
fn features_that_share_no_properties_do_not_fill_the_memory() {
    let features: Vec<String> = (0..8000).map(|row| feature(&format!(r#"{{"k{row}":"a"}}"#), "null")).collect();
    json(collection(&features)).fails("number of cells");
}

#[test]
fn letters_that_end_in_a_backslash_need_their_encoding() {
    for (label, name) in [("cp932", "地表"), ("cp932", "表層"), ("big5", "成功"), ("gbk", "運")] {
        let text = collection(&[feature(&format!(r#"{{"name":"{name}"}}"#), POINT)]);
        let encoding = encoding_rs::Encoding::for_label(label.replace("cp932", "shift_jis").as_bytes()).unwrap();
        let bytes = encoding.encode(&text).0;
        assert!(bytes.contains(&b'\\'), "{name}");
        json(&bytes).fails("`encoding`");
        for contents in [&bytes[..], text.as_bytes()] {
            let folder = file("a.geojson", contents).with(|it| it.encoding = Some(label.into()));
            assert_eq!(folder.samples("a.geojson").is_quiet().cells("name"), [name]);
        }
    }
}
