//! Cell declustering.

use crate::common::{assert_all_close, assert_close};
use crate::{RUN, figures, holes};

/// Cells of 1, 6 and 11 hold at most one, two and three of these, and give means of 6, 5 and 13/3.
const LINE: &str = "x,y,au\n0,0,9\n2,0,9\n9,0,5\n100,0,1\n";

#[test]
fn each_criterion_picks_its_size_and_the_sweep_is_written() {
    let scratch = holes(LINE);
    let run = format!("{RUN} --method cell --cell-sizes 1:11:2 --offsets 1");
    for (option, size, mean) in [
        ("--sweep sweep.csv", 11.0, 13.0 / 3.0),
        ("--target 5.2", 6.0, 5.0),
        ("--criterion average", f64::NAN, 46.0 / 9.0),
        ("--criterion max", f64::NAN, 6.0),
    ] {
        let results = &scratch.summary(&format!("{run} {option}"))["results"];
        assert_all_close(&[figures(results, "cell_size")[0], figures(results, "mean")[0]], &[size, mean], 1e-12);
    }
    assert_all_close(&scratch.csv("sweep.csv").numbers("mean"), &[6.0, 5.0, 13.0 / 3.0], 1e-12);
    scratch.run(&format!("{run} --criterion max")).warns("may point the wrong way");
    scratch.run(&run).warns("at the end of those tried");
}

#[test]
fn trimmed_values_count_as_missing() {
    let scratch = holes(LINE);
    let run = format!("{RUN} --method cell --cell-size 1 --trim 1,9 --json");
    let summary = scratch.run(&run).warns("2 samples beyond the trimming limits").json();
    assert_close(figures(&summary["results"], "mean")[0], 3.0, 1e-12);
}

#[test]
fn cells_stretch_by_their_own_ratios_or_along_the_strike() {
    // The second sample is north of the first, the third north-east, and the fourth above.
    let scratch = holes("x,y,z,au\n0,0,0,1\n0,30,0,1\n30,30,0,1\n0,0,30,1\n");
    let (pair, lone) = (1.0 / 6.0, 1.0 / 3.0);
    for (option, weights) in [
        ("", [0.25; 4]),
        ("--cell-anisotropy 5", [pair, pair, lone, lone]),
        ("--anisotropy 0,5 --z-anisotropy 0.2", [pair, pair, lone, lone]),
        ("--anisotropy 45,5 --z-anisotropy 0.2", [pair, lone, pair, lone]),
        ("--cell-anisotropy 1,5", [pair, lone, lone, pair]),
    ] {
        let run = format!("{RUN} --z z --method cell --cell-size 10 --offsets 1 {option} -o out.csv --overwrite");
        scratch.run(&run).succeeds();
        assert_all_close(&scratch.csv("out.csv").numbers("weight"), &weights, 1e-12);
    }
}

#[test]
fn a_grid_of_more_cells_than_any_memory_holds_is_no_trouble() {
    let scratch = holes("x,y,z,au\n0,0,0,1\n0,0,0,3\n90000,90000,90000,8\n");
    let summary = scratch.summary(&format!("{RUN} --z z --method cell --cell-size 0.001"));
    assert_close(figures(&summary["results"], "mean")[0], 5.0, 1e-12);
}

#[test]
fn only_samples_in_the_domain_count() {
    let summary = holes(LINE).summary(&format!("{RUN} --method cell --cell-size 6 --offsets 1 --extent -1,-1,20,1"));
    assert_close(figures(&summary["results"], "mean")[0], 7.0, 1e-12);
}

#[test]
fn options_that_would_do_nothing_are_refused() {
    let scratch = holes(LINE);
    scratch.run(&format!("{RUN} --cell-size 5")).is_misuse("--method cell");
    scratch.run(&format!("{RUN} --method cell --sensitivity s.csv")).is_misuse("--method polygon");
    scratch.run(&format!("{RUN} --method cell --cell-sizes 9:1:4")).is_misuse("smallest cell size");
    scratch.run(&format!("{RUN} --method cell --offsets 0")).is_misuse("offsets");
}
