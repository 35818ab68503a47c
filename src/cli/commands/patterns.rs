//! The commands about point patterns.

use crate::cli::form::Form;
use crate::jobs::{pattern, simulate};

pub(super) fn pattern() -> Form<pattern::Outcome> {
    let example = "holes.gpkg --boundary lease.gpkg --report pattern.html";
    let mut form = Form::<pattern::Outcome>::new("pattern", "Tests of complete spatial randomness", example);
    form.add("edge", "RULE", |s| &mut s.edge);
    form.add("simulations", "N", |s| &mut s.simulations);
    form.add("seed", "N", |s| &mut s.seed);
    form.samples("SAMPLES");
    form.add("value", "COL", |s| &mut s.value);
    form.conditions().output().help("output", "The table of tests: .csv, .xlsx or .gpkg; or a map as .svg or .png");
    form.study().duplicates();
    form
}

pub(super) fn simulate() -> Form<simulate::Outcome> {
    let example = "-b lease.gpkg --kind inhibition --count 200 --spacing 80 -o plan.gpkg";
    let mut form = Form::<simulate::Outcome>::new("simulate", "Random point patterns in a domain", example);
    form.add("kind", "KIND", |s| &mut s.kind).with(|arg| arg.alias("process"));
    form.add("count", "N", |s| &mut s.count);
    form.add("intensity", "D", |s| &mut s.intensity);
    form.add("spacing", "DIST", |s| &mut s.spacing);
    form.add("cluster_radius", "DIST", |s| &mut s.cluster_radius);
    form.add("cluster_size", "MEAN", |s| &mut s.cluster_size);
    form.add("seed", "N", |s| &mut s.seed);
    form.output().domain().systems();
    form.change("hull", |arg| arg.hide(true)).change("allow_distant", |arg| arg.hide(true));
    form.help("extent", "A rectangle as the domain, in the CRS that --crs names");
    form.help("crs", "The points' CRS, or \"local\" for a mine grid [default: the boundary's]");
    form
}
