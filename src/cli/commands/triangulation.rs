//! The commands that follow from the Delaunay triangles.

use crate::cli::form::Form;
use crate::jobs::{Product, assign, contours, graph, locate, triangulate};

/// For a command that needs no domain.
const HULL: &str = "A hull of the samples as the domain";

pub(super) fn triangulate() -> Form<triangulate::Outcome> {
    let example = "holes.csv --boundary lease.shp --barriers faults.shp -o tin.gpkg";
    let mut form = Form::<triangulate::Outcome>::new("triangulate", "Constrained Delaunay triangles", example);
    form.samples("SAMPLES");
    form.add("value", "COL", |s| &mut s.value);
    form.conditions().output().study().barriers().duplicates().help("hull", HULL);
    form
}

pub(super) fn graph() -> Form<graph::Outcome> {
    let example = "gauges.gpkg --kind neighbours -b basin.gpkg -o links.gpkg --gal gauges.gal";
    let mut form = Form::<graph::Outcome>::new("graph", "Neighbour graphs, the spanning tree and the hull", example);
    form.add("kind", "KIND", |s| &mut s.kind);
    form.product(Product::Gal);
    form.add("contiguity", "RULE", |s| &mut s.contiguity);
    form.samples("SAMPLES");
    form.add("value", "COL", |s| &mut s.value);
    form.conditions().output().study().duplicates().reach().barriers();
    form
}

pub(super) fn contours() -> Form<contours::Outcome> {
    let example = "gauges.gpkg --value rain --interval 25 -b basin.gpkg -o isohyets.gpkg";
    let mut form = Form::<contours::Outcome>::new("contours", "Contour lines of a value", example);
    form.add("levels", "A,B", |s| &mut s.levels).signed().with(|arg| arg.value_delimiter(','));
    form.add("interval", "D", |s| &mut s.interval).with(|arg| arg.allow_negative_numbers(true));
    form.add("outside", "RULE", |s| &mut s.outside);
    form.samples("SAMPLES");
    form.add("value", "COL", |s| &mut s.value);
    form.conditions().output().study().duplicates().help("hull", HULL);
    form
}

pub(super) fn locate() -> Form<locate::Outcome> {
    let example = "holes.gpkg --kind gap --count 5 --boundary lease.gpkg -o next.csv";
    let mut form = Form::<locate::Outcome>::new("locate", "The widest gaps between samples, or their centre", example);
    form.add("kind", "KIND", |s| &mut s.kind);
    form.add("count", "N", |s| &mut s.count);
    form.add("outside", "RULE", |s| &mut s.outside);
    form.samples("SAMPLES");
    form.add("value", "COL", |s| &mut s.value);
    form.conditions().output().study().duplicates();
    form
}

pub(super) fn assign() -> Form<assign::Outcome> {
    let example = "blocks.csv --to holes.gpkg --value au -o nearest.csv";
    let mut form = Form::<assign::Outcome>::new("assign", "The nearest sample to each of a set of places", example);
    form.samples("TARGETS").help("samples", "The places to assign: a GIS layer of points, or a table with coordinates");
    form.add("to", "SAMPLES", |s| &mut s.to);
    form.add("count", "K", |s| &mut s.count).with(|arg| arg.short('k'));
    form.add("radius", "DIST", |s| &mut s.radius);
    form.add("value", "COL", |s| &mut s.value);
    form.conditions().help("conditions", "Use only the samples with this value in this column; may be repeated");

    form.heading("Samples (needed only where their file leaves it open)");
    form.add("to_layer", "NAME", |s| &mut s.to_layer);
    form.add("to_crs", "CRS", |s| &mut s.to_crs);
    form.add("to_x", "COL", |s| &mut s.to_x);
    form.add("to_y", "COL", |s| &mut s.to_y);
    form.output().systems().reading().numbers();
    form.change("id", |arg| arg.long("to-id").alias("id")).change("boundary_crs", |arg| arg.hide(true));
    form.help("crs", "The targets' CRS: a code such as EPSG:28351, a .prj file, or \"local\"");
    form.help("output_crs", "The CRS of the output [default: the targets']");
    form.help("allow_distant", "Go on even if every target is far from the samples");
    form.help("layer", "The targets' layer or sheet");
    form
}
