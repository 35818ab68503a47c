//! A layer that is written and read back lies where it did.

use geo_types::Coord;

use super::{Features, Folder, assert_says};
use crate::crs::{Crs, Transform, Wkt};
use crate::error::assert_refused;
use crate::finding::Findings;
use crate::formats::read::{ReadOptions, read_samples};
use crate::formats::write::Outputs;
use crate::layer::{DeclaredCrs, Shapes};

const MINE: Coord = Coord { x: 400_000.0, y: 6_500_000.0 };

/// AGD84 / AMG zone 51, with all its codes and this shift to WGS 84.
fn amg51(shift: &str) -> Crs {
    let plain = Crs::parse("EPSG:20351").unwrap().wkt(Wkt::Gdal).unwrap();
    let datum = r#"AUTHORITY["EPSG","6203"]"#;
    Crs::parse(&plain.replace(datum, &format!("TOWGS84[{shift}],{datum}"))).unwrap()
}

fn at_the_mine(crs: &Crs) -> Features {
    Features { crs: Some(crs.clone()), ..Features::of(Shapes::from_points([MINE]), Vec::new()) }
}

fn on_earth(crs: &Crs) -> Coord {
    let mut at = [MINE];
    Transform::new(crs, &Crs::wgs84(), None).unwrap().forward(&mut at);
    at[0]
}

fn read_back(folder: &Folder, name: &str, layer: Option<&str>) -> Crs {
    let options = ReadOptions { layer: layer.map(String::from), ..ReadOptions::default() };
    match read_samples(&folder.path(name).into(), &options, &mut Findings::default()).unwrap().crs {
        DeclaredCrs::Definition(text) => Crs::parse(&text).unwrap(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_systems_own_shift_goes_with_it() {
    let unlisted = "+proj=utm +zone=51 +south +ellps=aust_SA +towgs84=-134,-48,149";
    for (crs, is_known) in [(amg51("-100,-10,100,0,0,0,0"), true), (Crs::parse(unlisted).unwrap(), false)] {
        let folder = Folder::new();
        assert_eq!(at_the_mine(&crs).save(&folder.path("t.gpkg")).contains("GDAL and QGIS use their own"), is_known);
        assert!(at_the_mine(&crs).save(&folder.path("t.shp")).contains("cannot describe the datum shift"));
        for name in ["t.gpkg", "t.shp"] {
            let gap = on_earth(&read_back(&folder, name, None)) - on_earth(&crs);
            assert!(gap.x.hypot(gap.y) < 1e-9, "{name}: {gap:?}");
        }
    }
}

#[test]
fn layers_with_and_without_a_shift_keep_apart_in_one_package() {
    let (folder, plain, shifted) = (Folder::new(), Crs::parse("EPSG:20351").unwrap(), amg51("-100,-10,100,0,0,0,0"));
    let path = folder.path("t.gpkg");
    at_the_mine(&shifted).save(&path);
    // As other programs store it: under the code, with the shift in the text alone.
    let relabel =
        "UPDATE gpkg_spatial_ref_sys SET organization = 'EPSG', organization_coordsys_id = 20351 WHERE srs_id = 100000";
    super::geopackage::checked(&path).execute_batch(relabel).unwrap();
    for (name, crs) in [("plain", &plain), ("shifted", &shifted)] {
        at_the_mine(crs).save_with(Outputs::new(false, []), &path, Some(name)).unwrap();
    }
    for (name, crs) in [("t", &shifted), ("plain", &plain), ("shifted", &shifted)] {
        assert_eq!(on_earth(&read_back(&folder, "t.gpkg", Some(name))), on_earth(crs), "{name}");
    }
}

#[test]
fn a_system_that_esris_form_would_move_is_written_otherwise_warned_of_or_refused() {
    let (folder, path) = (Folder::new(), "t.shp");
    for (code, warning) in [
        ("EPSG:8044", "so GDAL's form is written"),
        ("EPSG:9311", "write a .gpkg instead"),
        ("EPSG:3973", "write a .gpkg instead"),
    ] {
        let crs = Crs::parse(code).unwrap();
        let features = Features { shapes: Shapes::from_points([Coord { x: 5e4, y: 7e4 }]), ..at_the_mine(&crs) };
        assert_says(&features.save(&folder.path(path)), warning);
        assert!(read_back(&folder, path, None).same_as(&crs), "{code}");
    }
    let unlisted = Crs::parse("+proj=laea +R_A +lat_0=44 +lon_0=-99 +datum=WGS84").unwrap();
    assert_refused(
        at_the_mine(&unlisted).save_with(Outputs::new(true, []), &folder.path(path), None),
        "cannot describe",
    );
    at_the_mine(&unlisted).save(&folder.path("t.gpkg"));
    assert_eq!(on_earth(&read_back(&folder, "t.gpkg", None)), on_earth(&unlisted));
}
