//! `thiessen triangulate`.

#![cfg(feature = "cli")]

pub mod common;

use common::Scratch;

#[test]
fn without_a_domain_the_triangles_are_the_plain_ones() {
    let scratch = Scratch::new();
    scratch.write("holes.csv", "hole,x,y\nA,0,0\nB,10,-2\nC,20,0\nD,10,2\n");
    assert_eq!(scratch.run("triangulate holes.csv --crs local -o out.csv").succeeds().stderr, "");
    let out = scratch.csv("out.csv");
    assert_eq!(out.numbers("area"), [20.0, 20.0]);
    assert_eq!([out.texts("id_1"), out.texts("id_2"), out.texts("id_3")], [["A", "B"], ["B", "C"], ["D", "D"]]);
    assert_eq!(out.numbers("sample_2"), [2.0, 3.0]);
}

#[test]
fn a_barrier_forces_the_other_diagonal() {
    let scratch = Scratch::new();
    scratch.write("holes.csv", "hole,x,y\nA,0,0\nB,10,-2\nC,20,0\nD,10,2\n");
    scratch.write("fault.csv", "wkt\n\"LINESTRING(0 0,20 0)\"\n");
    scratch.run("triangulate holes.csv --barriers fault.csv --crs local -o out.csv").succeeds();
    assert_eq!(scratch.csv("out.csv").texts("id_1"), ["A", "A"]);
}

#[test]
fn triangles_fill_the_domain_and_leave_out_what_is_outside() {
    let scratch = Scratch::new();
    scratch.write("holes.csv", "hole,x,y\nA,2,3\nB,8,8\n");
    scratch.write("lease.csv", "wkt\n\"POLYGON((0 0,10 0,10 5,5 5,5 10,0 10,0 0))\"\n");
    let summary = scratch.run("triangulate holes.csv -b lease.csv --crs local --json").warns("domain: B").json();
    assert!(summary["results"][0]["triangles"] == 6 && summary["results"][0]["area"] == 75.0);
    scratch.run("triangulate holes.csv --crs local").fails("no triangle");
}
