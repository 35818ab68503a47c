//! A wireframe as the domain.

use std::f64::consts::PI;
use std::fmt::Write;

use crate::common::{Scratch, assert_all_close, assert_close};
use crate::{RUN, block, codes, figures, holes};

/// In a block of 120 by 50 by 20, the first three get 30, 40 and 40 of its length. The last is outside, and gets 10.
const SAMPLES: &str =
    "id,x,y,z,au,rock,sg\nA,10,25,10,1,ox,2\nB,50,25,10,2,fr,3\nC,90,25,10,4,fr,3\nD,130,25,10,9,w,3\n";

fn in_block() -> (Scratch, String) {
    let scratch = holes(SAMPLES);
    scratch.write("ore.obj", block([0.0; 3], [120.0, 50.0, 20.0]));
    (scratch, format!("{RUN} --z z --solid ore.obj"))
}

fn volume(scratch: &Scratch, run: &str) -> f64 {
    figures(&scratch.summary(run)["results"], "volume")[0]
}

/// Its volume is 6,000.
fn tetrahedron([x, y, z]: [f64; 3]) -> Vec<[[f64; 3]; 3]> {
    let corners = [[x, y, z], [x + 60.0, y, z], [x + 7.0, y + 30.0, z], [x + 3.0, y + 4.0, z + 20.0]];
    [[0, 1, 2], [0, 1, 3], [1, 2, 3], [0, 2, 3]].map(|face| face.map(|corner| corners[corner])).into()
}

fn text_stl(faces: &[[[f64; 3]; 3]]) -> String {
    let mut text = String::from("solid ore\n");
    for face in faces {
        let corners = face.map(|[x, y, z]| format!("  vertex {x} {y} {z}\n")).concat();
        write!(text, "facet normal 0 0 0\n outer loop\n{corners} endloop\nendfacet\n").unwrap();
    }
    text + "endsolid ore\n"
}

fn binary_stl(faces: &[[[f64; 3]; 3]]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid but binary").into_bytes();
    bytes.extend((faces.len() as u32).to_le_bytes());
    for face in faces {
        bytes.extend([0.0; 3].iter().chain(face.as_flattened()).flat_map(|&part| (part as f32).to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

#[test]
fn samples_outside_compete_unless_they_are_dropped() {
    let (scratch, run) = in_block();
    let done = scratch.run(&format!("{run} -o all.csv")).warns("8.3% of the volume goes to 1 sample outside --solid");
    assert!(!done.stderr.contains("--z-range") && !done.stderr.contains("convex hull"), "{}", done.stderr);
    assert_all_close(&scratch.csv("all.csv").numbers("volume"), &[30e3, 40e3, 40e3, 10e3], 1e-12);
    scratch.run(&format!("{run} --outside drop -o in.csv")).warns("left out 1 sample outside the domain: D");
    assert_all_close(&scratch.csv("in.csv").numbers("volume"), &[30e3, 40e3, 50e3, 0.0], 1e-12);
    let summary = scratch.summary(&format!("{run} --where rock=fr"));
    assert_close(figures(&summary["results"], "mean")[0], (70.0 * 2.0 + 50.0 * 4.0) / 120.0, 1e-12);
    assert_close(figures(&summary["results"], "area")[0], 6000.0, 1e-12);
}

#[test]
fn codes_densities_caps_and_curves_follow_the_volumes() {
    let (scratch, run) = in_block();
    let run = format!("{run} --by rock --density sg --cap 3 --cutoffs 2.5 --grade-tonnage curve.csv --report r.html");
    let results = &scratch.summary(&run)["results"];
    assert_all_close(&figures(results, "tonnes"), &[60e3, 240e3, 30e3], 1e-12);
    assert_all_close(&figures(results, "mean"), &[1.0, 2.5, 3.0], 1e-12);
    assert_all_close(&scratch.csv("curve.csv").numbers("tonnes"), &[0.0, 120e3, 30e3], 1e-12);
    assert!(scratch.text("r.html").contains("12 triangles"));
}

#[test]
fn cell_weights_take_the_samples_inside_and_the_volume_of_the_solid() {
    let (scratch, run) = in_block();
    let results = &scratch.summary(&format!("{run} --method cell --cell-size 5 --density 2"))["results"];
    let got = ["samples", "mean", "tonnes"].map(|key| figures(results, key)[0]);
    assert_all_close(&got, &[3.0, 7.0 / 3.0, 240e3], 1e-12);
}

#[test]
fn a_boundary_zones_and_heights_cut_it_further() {
    let (scratch, run) = in_block();
    let zones = "n,wkt\nw,\"POLYGON((-9 0,40 0,40 90,-9 90,-9 0))\"\ne,\"POLYGON((200 0,300 0,300 90,200 0))\"\n";
    scratch.write("zones.csv", zones);
    let summary = scratch.summary(&format!("{run} -b zones.csv --zone n --z-range 5,99"));
    assert_all_close(&figures(&summary["results"], "volume"), &[40.0 * 50.0 * 15.0, f64::NAN], 1e-12);
    assert!(codes(&summary).contains(&"no_result"));
    scratch.run(&format!("{run} --z-range 30,40")).fails("--solid at 0 to 20");
}

#[test]
fn a_radius_leaves_volume_unassigned() {
    let (scratch, run) = in_block();
    let summary = scratch.summary(&format!("{run} --radius 8 --z-anisotropy 0.5"));
    let ellipsoids = 3.0 * 4.0 / 3.0 * PI * 8.0 * 8.0 * 4.0;
    let got = ["volume", "unassigned_volume", "edge_share"].map(|key| figures(&summary["results"], key)[0]);
    assert_all_close(&got, &[ellipsoids, 120e3 - ellipsoids, 0.0], 1e-12);
    assert!(codes(&summary).contains(&"unassigned_volume"));
}

#[test]
fn a_large_opening_is_refused_with_its_rim_and_a_small_one_is_closed() {
    let (scratch, run) = in_block();
    let without_lid = |obj: String| obj.replace("f -4 -3 -2 -1\n", "");
    scratch.write("ore.obj", without_lid(block([0.0; 3], [120.0, 50.0, 20.0])));
    scratch
        .run(&format!("{run} --findings f.csv"))
        .fails("ore.obj: it is not closed, and has 1 opening near (60, 25, 20)");
    let rim = scratch.csv("f.csv");
    assert_eq!(rim.texts("code"), ["open_solid"; 4]);
    assert_eq!((rim.numbers("x").iter().sum::<f64>(), rim.texts("detail")[0]), (240.0, "elevation 20"));

    scratch.write("ore.obj", without_lid(block([9.0, 24.0, -80.0], [11.0, 26.0, 20.0])));
    scratch.run(&run).warns("closed 1 opening near (10, 25, 20) (0.5% of its surface)");
    assert_close(volume(&scratch, &run), 400.0, 1e-12);
}

#[test]
fn small_openings_are_refused_if_together_they_are_much_of_the_surface() {
    let (scratch, run) = in_block();
    let flakes = (0..200).map(|x| format!("v {x} 0 0\nv {x} 9 0\nv {x} 0 9\nf -1 -2 -3\n"));
    scratch.write("ore.obj", flakes.collect::<String>()).run(&run).fails("it is not closed, and has 200 openings");
}

#[test]
fn parts_that_overlap_are_warned_of_and_one_can_be_chosen() {
    let (scratch, run) = in_block();
    let parts = [block([0.0; 3], [60.0, 50.0, 20.0]), block([40.0, 10.0, 5.0], [120.0, 40.0, 15.0])];
    scratch.write("ore.obj", format!("o main\n{}o splay\n{}", parts[0], parts[1]));
    scratch.run(&run).warns("where two parts overlap, that rock counts as outside");
    assert_close(volume(&scratch, &run), 60e3 + 24e3 - 2.0 * 6e3, 1e-12);
    assert_close(volume(&scratch, &format!("{run} --solid-layer splay")), 24e3, 1e-12);
    scratch.run(&format!("{run} --solid-layer other")).fails("it has \"main\", \"splay\"");
}

#[test]
fn text_keeps_its_digits_at_map_coordinates_and_binary_says_that_it_cannot() {
    let scratch = holes("x,y,z,au\n500010,7000005,3,1\n500030,7000005,3,2\n");
    let run = format!("{RUN} --z z --solid ore.stl");
    let mut faces = tetrahedron([500_000.0, 7_000_000.0, 0.0]);
    faces.as_flattened_mut().iter_mut().filter(|at| at[1] == 7_000_030.0).for_each(|at| at[1] += 0.2);
    scratch.write("ore.stl", text_stl(&faces));
    assert_close(volume(&scratch, &run), 6040.0, 1e-9);
    scratch.write("ore.stl", binary_stl(&faces));
    assert_close(volume(&scratch, &run), 6000.0, 1e-9);
    scratch.run(&run).warns("only in steps of 0.5");
}

#[test]
fn feet_in_the_solid_are_the_feet_of_the_samples() {
    let scratch = holes("x,y,z,au\n2000010,10000010,5,1\n2000090,10000010,5,3\n");
    scratch.write("ore.obj", block([2e6, 1e7, 0.0], [2e6 + 100.0, 1e7 + 50.0, 10.0]));
    let cubic_metres = volume(&scratch, "decluster holes.csv --value au --z z --solid ore.obj --crs EPSG:2277");
    assert_close(cubic_metres, 50e3 * 0.3048_f64.powi(3), 1e-3);
}

#[test]
fn files_that_cannot_serve_are_refused_by_name() {
    let (scratch, run) = in_block();
    let (faces, far) = (tetrahedron([0.0; 3]), block([0.0, 0.0, 1000.0], [120.0, 50.0, 1020.0]));
    let mut huge = binary_stl(&[]);
    huge[80..].copy_from_slice(&9_000_000_u32.to_le_bytes());
    let files: [(&str, Vec<u8>, &str); 9] = [
        ("far.obj", far.into(), "at elevations of 1000 to 1020 where theirs are 10 to 10"),
        ("bad.obj", "v 0 0 0\nv 1 one 0\n".into(), "bad.obj, line 2"),
        ("cloud.obj", "v 0 0 0\n".into(), "it has no faces"),
        ("lost.obj", "v 0 0 0\nf 1 2 3\n".into(), "cannot be read as OBJ"),
        ("short.stl", binary_stl(&faces)[..200].into(), "it counts 4 triangles"),
        ("huge.stl", huge, "it counts 9000000 triangles"),
        ("cut.stl", text_stl(&faces).replace("endsolid ore\n", "").into(), "does not end with"),
        ("ore.dtm", "x".into(), "export a wireframe as DXF"),
        ("points.csv", SAMPLES.into(), "it is no wireframe of faces"),
    ];
    for (name, contents, words) in files {
        scratch.write(name, contents).run(&run.replace("ore.obj", name)).fails(name).fails(words);
    }
    scratch.run(&format!("{RUN} --solid ore.obj")).is_misuse("--solid needs --z");
    scratch.run(&format!("{run} --buffer 5")).is_misuse("and not --solid");
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let rows =
        (0..2000).map(f64::from).map(|at| format!("{},{},{},{at}\n", at * 0.031, (at * 7.3) % 30.0, (at * 3.1) % 20.0));
    let scratch = holes(&format!("x,y,z,au\n{}", rows.collect::<String>()));
    scratch.write("ore.stl", text_stl(&tetrahedron([0.0; 3])));
    let on = |threads| scratch.summary(&format!("{RUN} --z z --solid ore.stl --classes near=1 --threads {threads}"));
    assert_eq!(on(1), on(3));
}
