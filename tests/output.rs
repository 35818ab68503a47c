//! Output appears whole or not at all, and replaces only what it may.

#![cfg(feature = "cli")]

pub mod common;

use common::Scratch;

const JOB: &str = "polygons holes.csv --extent 0,0,60,60 --crs EPSG:28351";

fn drilled() -> Scratch {
    let rows = (0..3600).map(|hole| format!("DH{hole},{}.{},{}.5\n", hole % 60, hole % 7, hole / 60));
    let scratch = Scratch::new();
    scratch.write("holes.csv", format!("hole,x,y\n{}", rows.collect::<String>()));
    scratch
}

#[test]
fn existing_output_needs_overwrite_and_an_input_is_safe_even_with_it() {
    let scratch = drilled();
    let holes = scratch.bytes("holes.csv");
    scratch.write("cells.csv", "old").run(&format!("{JOB} -o cells.csv")).fails("--overwrite");
    assert_eq!(scratch.text("cells.csv"), "old");
    scratch.run(&format!("{JOB} -o cells.csv --overwrite")).succeeds();
    assert_eq!(scratch.csv("cells.csv").rows.len(), 3600);
    scratch.run(&format!("{JOB} -o ./holes.csv --overwrite")).fails("overwrite the input");
    scratch.run(&format!("{JOB} --report holes.csv --overwrite")).fails("overwrite the input");
    assert_eq!(scratch.bytes("holes.csv"), holes);
}

#[test]
fn a_shapefile_named_after_its_table_can_be_written_again() {
    let scratch = drilled();
    scratch.run(&format!("{JOB} -o holes.shp")).succeeds();
    scratch.run(&format!("{JOB} -o holes.shp --overwrite")).succeeds();
}

#[test]
fn results_can_join_the_geopackage_that_they_came_from() {
    let scratch = drilled();
    scratch.run(&format!("{JOB} -o project.gpkg --output-layer lease")).succeeds();
    let job = "polygons holes.csv --crs EPSG:28351 -b project.gpkg -o project.gpkg";
    scratch.run(&format!("{job} --output-layer LEASE --overwrite")).fails("input layer");
    scratch.run(job).succeeds();
    scratch.run(&format!("{job} --boundary-layer lease")).fails("--overwrite");
    scratch.run(&format!("{job} --boundary-layer lease --overwrite")).succeeds();
    assert_eq!(scratch.files(), ["holes.csv", "project.gpkg"]);
}

/// A limit on the size of files stops a run in the middle of writing: by a signal that kills it or, if that is
/// ignored, by an error like a full disk's.
#[cfg(unix)]
mod interrupted {
    use std::process::Command;

    use super::common::{Run, Scratch};
    use super::{JOB, drilled};

    const OUTPUTS: [&str; 6] = ["t.csv", "t.dat", "t.geojson", "t.gpkg", "t.shp", "t.xlsx"];

    fn limited(scratch: &Scratch, prelude: &str, bytes: u64, options: &str) -> Run {
        let script = format!("{prelude} ulimit -c 0; ulimit -f {}; exec \"$0\" {JOB} {options}", bytes / 512);
        let mut shell = Command::new("sh");
        Run::of(shell.args(["-c", &script, env!("CARGO_BIN_EXE_thiessen")]).current_dir(scratch.path("")))
    }

    #[test]
    fn a_failed_write_leaves_nothing() {
        let scratch = drilled();
        for name in OUTPUTS {
            let said = limited(&scratch, "trap '' XFSZ;", 80_000, &format!("-o {name}")).fails(name).stderr;
            let errors: Vec<&str> = said.lines().filter(|line| !line.starts_with("warning: ")).collect();
            assert!(matches!(errors[..], [only] if only.starts_with("error: ")), "{said}");
            assert_eq!(scratch.files(), ["holes.csv"]);
        }
    }

    #[test]
    fn a_killed_run_leaves_the_old_file_and_the_next_run_tidies_up() {
        let scratch = drilled();
        for name in OUTPUTS {
            scratch.write(name, "old");
            assert_eq!(limited(&scratch, "", 80_000, &format!("-o {name} --overwrite")).status, None, "{name}");
            assert_eq!(scratch.text(name), "old");
        }
        scratch.run(&format!("{JOB} -o t.csv --overwrite")).succeeds();
        assert_eq!(scratch.files()[1..], OUTPUTS);
    }

    #[test]
    fn whichever_write_fails_a_package_is_unchanged_or_the_error_names_it() {
        let scratch = Scratch::new();
        scratch.write("holes.csv", "x,y\n10,10\n40,30\n");
        let options = "-o a.gpkg --unassigned b.gpkg --overwrite --radius";
        scratch.run(&format!("{JOB} {options} 9")).succeeds();
        let open = |name: &str| rusqlite::Connection::open(scratch.path(&format!("{name}.gpkg"))).unwrap();
        // An editor's long write-ahead log brings the second package's commit up to the limit, and only that.
        let editor = open("b");
        let fill = "PRAGMA journal_mode = WAL; CREATE TABLE notes AS SELECT zeroblob(300000)";
        editor.execute_batch(fill).unwrap();
        let area = |name| open(name).query_row(&format!("SELECT sum(area) FROM {name}"), [], |row| row.get(0)).unwrap();
        let (log, mut named) = (scratch.path("b.gpkg-wal").metadata().unwrap().len(), 0);
        for pages in 0.. {
            let before: [f64; 2] = ["a", "b"].map(area);
            let radius = 10.0 + pages as f64 / 10.0;
            let run = limited(&scratch, "trap '' XFSZ;", log + pages * 4096, &format!("{options} {radius}"));
            if run.status == Some(0) {
                break;
            }
            let run = run.fails("b.gpkg");
            assert_eq!(area("b"), before[1]);
            assert_eq!(area("a") != before[0], run.stderr.contains("already changed a.gpkg"), "{}", run.stderr);
            named += usize::from(area("a") != before[0]);
        }
        assert!(named > 0);
    }

    #[test]
    fn an_edit_to_a_geopackage_is_rolled_back() {
        let scratch = drilled();
        scratch.run(&format!("{JOB} -o t.gpkg")).succeeds();
        let before = scratch.bytes("t.gpkg");
        let (room, second) = (before.len() as u64 * 3 / 2, "-o t.gpkg --output-layer second");
        limited(&scratch, "trap '' XFSZ;", room, second).fails("t.gpkg");
        assert!(scratch.bytes("t.gpkg") == before);
        assert_eq!(scratch.files(), ["holes.csv", "t.gpkg"]);

        assert_eq!(limited(&scratch, "", room, second).status, None);
        scratch.run(&format!("{JOB} -o t.gpkg")).fails("--overwrite");
        assert!(scratch.bytes("t.gpkg") == before);
    }
}
