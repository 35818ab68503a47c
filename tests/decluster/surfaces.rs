//! A top and a bottom.

use crate::common::{Scratch, assert_close};
use crate::{RUN, block, codes, figures, holes};

/// The plane z = 30 + x / 10, at the corners of the square.
const SLOPE: &str = "hole,east,north,rl\nA,0,0,30\nB,100,0,40\nC,100,100,40\nD,0,100,30\n";

fn in_square() -> (Scratch, String) {
    (holes("x,y,z,au\n20,50,10,1\n80,50,25,3\n"), format!("{RUN} --z z --extent 0,0,100,100"))
}

/// The volume, and the codes of the findings but that on the few samples.
fn measured(scratch: &Scratch, run: &str) -> (f64, Vec<String>) {
    let summary = scratch.summary(run);
    let usual = ["few_samples", "heavy_sample", "columns_used"];
    let codes = codes(&summary).into_iter().filter(|code| !usual.contains(code)).map(String::from).collect();
    (figures(&summary["results"], "volume")[0], codes)
}

/// [`SLOPE`] in pixels of 20, from `west` to 120.
fn grid(west: i32) -> String {
    let row: String = (west..120).step_by(20).map(|x| format!("{} ", 31 + x / 10)).collect();
    let heading = format!(
        "NCOLS {}\nNROWS 7\nXLLCORNER {west}\nYLLCENTER -10\nCELLSIZE 20\nNODATA_value -1\n",
        (120 - west) / 20
    );
    heading + &format!("{row}\n").repeat(7)
}

#[test]
fn points_contours_a_mesh_and_a_grid_give_the_same_ground() {
    let (scratch, run) = in_square();
    let files = [
        ("collars.csv", SLOPE.into()),
        ("contours.csv", "wkt,elev\n\"LINESTRING(0 0,0 100)\",30\n\"LINESTRING(100 0,100 100)\",40\n".into()),
        ("mesh.obj", "usemtl\nv 0 0 30 # SW\nv 100 0 40\nv 100 100 40\nv 0 100 30\nf 1 2 3 4\n".into()),
        ("dem.asc", grid(-20)),
        ("bare.xyz", "0 0 30\n100 0 40\n100 100 40\n0 100 30\n".into()),
        ("commas.xyz", "0,0,30\n100,0,40\n100,100,40\n0,100,30\n".into()),
    ];
    for (name, contents) in files {
        let (volume, codes) = measured(scratch.write(name, contents), &format!("{run} --z-range 0,99 --top {name}"));
        assert_close(volume, 350e3, 1e-12);
        assert!(codes.is_empty(), "{name}: {codes:?}");
    }
}

#[test]
fn a_surface_sets_its_own_end_and_the_samples_the_other() {
    let (scratch, run) = in_square();
    scratch.write("top.csv", SLOPE).write("base.csv", "x,y,z\n0,0,-10\n100,0,80\n100,100,80\n0,100,-10\n");
    scratch.run(&format!("{run} --top top.csv")).warns("the prism runs down to the lowest sample (10)");
    assert_close(measured(&scratch, &format!("{run} --top top.csv")).0, 250e3, 1e-12);
    // The two meet at x = 50, beyond which there is no rock.
    let (volume, codes) = measured(&scratch, &format!("{run} --top top.csv --bottom base.csv"));
    assert_close(volume, 40.0 * 50.0 / 2.0 * 100.0, 1e-12);
    assert_eq!(codes, ["outside_body"]);
}

#[test]
fn a_solid_that_breaks_the_ground_is_cut_by_it() {
    let (scratch, _) = in_square();
    scratch.write("top.csv", SLOPE).write("ore.obj", block([0.0, 40.0, 0.0], [100.0, 60.0, 35.0]));
    let (volume, _) = measured(&scratch, &format!("{RUN} --z z --solid ore.obj --top top.csv"));
    assert_close(volume, 20.0 * (3500.0 - 125.0), 1e-12);
}

#[test]
fn ground_that_is_not_covered_is_said_and_takes_the_nearest_height() {
    let (scratch, run) = in_square();
    let run = format!("{run} --z-range 0,99 --top");
    scratch.write("half.csv", SLOPE.replace(",0,0,30", ",50,0,35").replace(",0,100,30", ",50,100,35"));
    scratch.run(&format!("{run} half.csv")).warns("50.0% of the domain lies beyond its data");
    assert_close(measured(&scratch, &format!("{run} half.csv")).0, 175e3 + 187.5e3, 1e-12);
    scratch.write("part.asc", grid(40)).run(&format!("{run} part.asc")).warns("40.0% of the domain lies beyond");
    assert_close(measured(&scratch, &format!("{run} part.asc")).0, 175e3 + 187.5e3, 1e-12);
    scratch
        .write("gaps.asc", grid(-20).replace(" 35 ", " -1 "))
        .run(&format!("{run} gaps.asc"))
        .warns("filled 7 pixels");
    assert_close(measured(&scratch, &format!("{run} gaps.asc")).0, 350e3, 1e-12);
}

#[test]
fn heights_follow_the_unit_and_the_scale_that_come_with_them() {
    let scratch = holes("x,y,z,au\n500020,7000050,1,1\n500080,7000050,2,3\n");
    let run =
        "decluster holes.csv --crs EPSG:32751 --value au --z z --extent 500000,7000000,500100,7000100 --z-range 0,999";
    let level = "ncols 1\nnrows 1\nxllcorner 500000\nyllcorner 7000000\ncellsize 100\n100\n";
    scratch.write("plain.asc", level).write("feet.csv", "x,y,Elevation (ft)\n500050,7000050,100\n");
    scratch.write("compound.asc", level).write("compound.prj", "EPSG:32751+8228");
    let band = |items: &str| format!("<PAMDataset><PAMRasterBand band=\"1\">{items}</PAMRasterBand></PAMDataset>");
    for (name, items) in [
        ("scaled", "<Offset>5</Offset><Scale>0.1</Scale>"),
        ("named", "<UnitType>Foot_US</UnitType>"),
        ("odd", "<UnitType>fathoms</UnitType>"),
    ] {
        scratch.write(&format!("{name}.asc"), level).write(&format!("{name}.asc.aux.xml"), band(items));
    }
    let tops = [
        ("feet.csv", 30.48, true),
        ("compound.asc", 30.48, true),
        ("plain.asc --top-crs EPSG:32751+8228", 30.48, true),
        ("named.asc", 120_000.0 / 3937.0, true),
        ("odd.asc", 100.0, true),
        ("odd.asc --surface-unit yd", 91.44, false),
        ("scaled.asc", 15.0, false),
    ];
    for (top, height, is_warned_of) in tops {
        let (volume, codes) = measured(&scratch, &format!("{run} --top {top}"));
        assert_close(volume, 1e4 * height, 1e-12);
        assert_eq!(codes.contains(&"height_unit".into()), is_warned_of, "{top}");
    }
}

#[test]
fn doubtful_heights_are_said() {
    let (scratch, run) = in_square();
    let files = [
        (format!("{SLOPE}E,0,0,34\n"), "more than one height near (0, 0, 32)"),
        (format!("{SLOPE}E,5,5,\n"), "left out 1 point without an elevation: E"),
        (SLOPE.replace(",30\n", ",1030\n").replace(",40\n", ",1040\n"), "far above the samples"),
        (format!("{SLOPE}E,50,50,0\n"), "1 height of 0 taken as measured, where the others are 30 to 40"),
    ];
    for (contents, words) in files {
        scratch.write("top.csv", contents).run(&format!("{run} --top top.csv")).warns(words);
    }
}

#[test]
fn surfaces_that_cannot_serve_are_refused_by_name() {
    let (scratch, run) = in_square();
    let sheets = "v -9 -9 30\nv 300 -9 30\nv -9 300 30\nf 1 2 3\nv 9 9 20\nv 90 9 20\nv 9 90 20\nf 4 5 6\n";
    let fine = "ncols 5000\nnrows 5000\nxllcorner 0\nyllcorner 0\ncellsize 0.02\n1 2 3\n";
    let files = [
        (
            "away.csv",
            "x,y,z\n900,900,1\n950,900,1\n900,950,1\n".into(),
            "lies round (925, 925), and the domain round (50, 50)",
        ),
        ("away.asc", grid(-20).replace("YLLCENTER -10", "YLLCENTER 900"), "covers none of the domain"),
        ("flat.csv", "x,y,other\n0,0,1\n".into(), "name it with --top-z"),
        ("box.obj", block([0.0; 3], [100.0; 3]), "give a closed wireframe as --solid"),
        ("sheets.obj", sheets.into(), "it is no surface"),
        ("short.asc", grid(-20).replacen("29 ", "", 1), "it has 48 values for 7 columns and 7 rows"),
        ("word.asc", grid(-20).replacen("29 ", "n/a ", 1), "word.asc, line 7"),
        ("fine.asc", fine.into(), "resample it to pixels 4 times as wide"),
    ];
    for (name, contents, words) in files {
        scratch.write(name, contents).run(&format!("{run} --top {name}")).fails(name).fails(words);
    }
    scratch.write("top.csv", SLOPE).run(&format!("{run} --top top.csv -o top.csv --overwrite")).fails("input");
    assert_eq!(scratch.text("top.csv"), SLOPE);
}
