//! Findings as the command gives them, and choosing rows with `--where`.

#![cfg(feature = "cli")]

pub mod common;

use common::{Run, Scratch, assert_close};
use serde_json::{Value, json};

const SQUARE: &str = "--extent 0,0,100,100 --crs local";
/// Every command that reads samples into a domain.
const COMMANDS: [&str; 8] = [
    "polygons",
    "decluster",
    "rainfall",
    "triangulate",
    "pattern --simulations 39",
    "graph",
    "contours --interval 1",
    "locate",
];
const HOLES: &str = "id,x,y,rock,au\nA,10,12,ore,1\nB,35,80,waste,9\nC,50,45,ore,2\nD,none,20,dump,lost\n\
                     E,80,85,ore,3\nF,90,15,ox,4\nG,20,60,ore,5\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("holes.csv", HOLES);
    scratch.write("ore.csv", "id,x,y,rock,au\nA,10,12,ore,1\nC,50,45,ore,2\nE,80,85,ore,3\nG,20,60,ore,5\n");
    scratch
}

#[track_caller]
fn finding<'a>(summary: &'a Value, code: &str) -> &'a Value {
    let all = summary["findings"].as_array().unwrap();
    all.iter().find(|finding| finding["code"] == code).unwrap_or_else(|| panic!("no {code} in {all:#?}"))
}

#[test]
fn a_finding_has_a_code_a_count_its_places_and_its_option() {
    let scratch = scratch();
    scratch.write("twins.csv", "id,x,y,au\nA,10,10,<0.1\nB,50,50,2\nC,50,50,<0.1\n");
    let summary = scratch.summary(&format!("polygons twins.csv {SQUARE} --value au"));
    let twins = finding(&summary, "coincident_samples");
    assert_eq!([&twins["severity"], &twins["option"], &twins["file"]], ["warning", "--duplicates", "twins.csv"]);
    assert_eq!([&twins["count"], &twins["line"]], [2, 3]);
    assert_eq!(twins["places"][1], json!({"file": "twins.csv", "line": 4, "item": "C", "x": 50.0, "y": 50.0}));
    let faint = finding(&summary, "below_detection");
    assert_eq!((&faint["column"], &faint["count"], &faint["places"][1]["line"]), (&json!("au"), &json!(2), &json!(4)));

    let messages = |severity: &str| {
        let all = summary["findings"].as_array().unwrap().iter();
        all.filter(|finding| finding["severity"] == severity)
            .map(|finding| finding["message"].clone())
            .collect::<Value>()
    };
    assert_eq!((messages("warning"), messages("note")), (summary["warnings"].clone(), summary["notes"].clone()));
}

#[test]
fn thirty_zones_share_a_line_and_the_gravest_comes_first() {
    let scratch = Scratch::new();
    let corners =
        |zone: i32| [(0, 0), (100, 0), (100, 100), (0, 100)].map(|(x, y)| format!("L{zone},{},{y}\n", 100 * zone + x));
    let samples =
        (0..30).flat_map(|zone| (0..=zone % 9).map(move |k| format!("{},{},{k}\n", 100 * zone + 50, 5 + 10 * k)));
    scratch.write("leases.csv", format!("name,x,y\n{}", (0..30).flat_map(corners).collect::<String>()));
    scratch.write("holes.csv", format!("x,y,au\n{}49,1,9999\n", samples.collect::<String>()));
    let line = "decluster holes.csv -b leases.csv --zone name --crs local --value au --outside drop --findings all.csv";
    let run = scratch.run(line).succeeds();
    let few: Vec<&str> = run.stderr.lines().filter(|line| line.contains("too few samples")).collect();
    assert!(few.len() == 1 && few[0].contains("with 1 sample,") && few[0].contains("see --findings"), "{few:?}");
    assert!(run.stderr.lines().next().unwrap().contains("9999 taken as measured"), "{}", run.stderr);
    assert!(run.stderr.lines().count() <= 4, "{}", run.stderr);

    let table = scratch.csv("all.csv");
    let zones = table.texts("code").into_iter().zip(table.texts("zone")).filter(|(code, _)| *code == "few_samples");
    assert!(zones.map(|(_, zone)| zone.to_owned()).eq((0..30).map(|zone| format!("L{zone}"))));
}

#[test]
fn the_table_is_written_even_when_the_run_stops() {
    let scratch = Scratch::new();
    scratch.write("twins.csv", format!("x,y\n{}", (0..24).map(|row| format!("{},5\n", row / 2)).collect::<String>()));
    let line = format!("polygons twins.csv {SQUARE} -o out.csv --findings all.csv");
    scratch.run(&format!("{line} --duplicates error")).fails("and 2 more");
    assert_eq!(scratch.files(), ["all.csv", "twins.csv"]);
    let table = scratch.csv("all.csv");
    assert_eq!(table.numbers("line"), (2..26).map(f64::from).collect::<Vec<_>>());
    assert!(table.texts("severity").iter().all(|severity| *severity == "error"));

    scratch.run(&line).fails("--overwrite");
    scratch.run(&format!("{line} --overwrite --barriers lost.shp")).fails("lost.shp");
    assert_eq!(scratch.csv("all.csv").texts("code"), ["stopped"]);
    scratch.run(&format!("polygons twins.csv {SQUARE} --overwrite --findings twins.csv")).fails("input");
}

#[test]
fn every_job_gives_the_same_finding_for_the_same_cause() {
    let scratch = scratch();
    scratch
        .write("odd.csv", "id,x,y,au\nA,10,12,1\nB,10,12,2\nC,50,45,\nD,80,85,3\nE,20,60,5\nF,70,20,4\nG,900,900,1\n");
    for command in COMMANDS {
        let drop = if command.starts_with("contours") || command == "locate" { "--outside drop" } else { "" };
        let summary = scratch.summary(&format!("{command} odd.csv {SQUARE} --value au {drop}"));
        for (code, item) in [("coincident_samples", "A"), ("no_value", "C"), ("outside_domain", "G")] {
            let found = finding(&summary, code);
            assert_eq!([&found["severity"], &found["places"][0]["item"]], ["warning", item], "{command}");
        }
        let line =
            format!("{command} ore.csv --extent 200,0,300,100 --crs local --value au --findings f.csv --overwrite");
        assert_eq!(scratch.run(&line).stderr.matches("no sample lies inside the domain").count(), 1, "{command}");
        assert_eq!(scratch.csv("f.csv").texts("code")[0], "none_inside", "{command}");
    }
}

#[test]
fn one_error_names_every_missing_column() {
    let scratch = scratch();
    scratch.write("lease.csv", "x,y\n0,0\n100,0\n100,100\n").write("bare.csv", "tag,a,b\nA,0,1\nA,1,500\n");
    let names = |run: Run, words: &[&str]| {
        assert_eq!((run.status, run.stderr.matches("error:").count()), (Some(1), 1), "{}", run.stderr);
        words.iter().fold(run, |run, word| run.says(word))
    };
    let line =
        "decluster holes.csv --x e --y n --id k --value ag --value au --z rl --where seam=A -b lease.csv --zone name";
    let listing = r#"its columns are "id", "x", "y", "rock", "au""#;
    let run = names(scratch.run(line), &[r#""e""#, r#""n""#, r#""k""#, r#""ag""#, r#""rl""#, r#""seam""#, r#""name""#]);
    assert_eq!(run.stderr.matches(listing).count(), 1, "{}", run.stderr);

    let line = "composite ore.csv --assays bare.csv --surveys bare.csv --value cu --z rl --crs local";
    let options = ["--hole", "--from", "--to", "--survey-hole", "--depth", "--azimuth", "--dip"];
    names(scratch.run(line), &[&options[..], &[r#""cu""#, r#""rl""#, r#""tag", "a", "b""#]].concat());
    let line = format!("rainfall ore.csv {SQUARE} --series bare.csv --time d,h --value mm --series-id stn");
    names(scratch.run(&line), &[r#""d""#, r#""h""#, r#""mm""#, r#""stn""#]);
    names(scratch.run(&format!("{line} --id code")), &[r#""code""#, r#""d""#, r#""mm""#]);
    names(scratch.run("assign bare.csv --to bare.csv --value cu"), &["--x and --y", "--to-x and --to-y", r#""cu""#]);
}

#[test]
fn where_gives_what_a_file_of_only_those_rows_gives() {
    let scratch = scratch();
    // With no domain given, the rows that are left out must not shape the hull either.
    for command in COMMANDS.into_iter().chain(["assign ore.csv --to"]) {
        let chosen = scratch.summary(&format!("{command} holes.csv --crs local --value au --where rock=ore"));
        let alone = scratch.summary(&format!("{command} ore.csv --crs local --value au"));
        assert_eq!(chosen["results"], alone["results"], "{command}");
        assert_eq!(finding(&chosen, "filtered")["count"], 3, "{command}");
    }
    scratch.run(&format!("polygons holes.csv {SQUARE} --where Rock=ORE --where rock=ox -o any.csv")).succeeds();
    assert_eq!(scratch.csv("any.csv").numbers("sample"), [1.0, 3.0, 5.0, 6.0, 7.0]);
    scratch
        .run(&format!("decluster holes.csv {SQUARE} --value au --where rock=ore --where au=3.0 -o all.csv"))
        .succeeds();
    assert_eq!((scratch.csv("all.csv").texts("id"), scratch.csv("all.csv").numbers("sample")), (vec!["E"], vec![5.0]));
}

#[test]
fn a_filter_that_matches_nothing_lists_the_values() {
    let scratch = scratch();
    for command in COMMANDS.into_iter().chain(["assign ore.csv --to"]) {
        scratch.run(&format!("{command} holes.csv --value au --where rock=coal")).fails("holds dump, ore, ox, waste");
    }
    scratch
        .run("polygons holes.csv --where rock=ox --where id=A")
        .fails(r#"id = "A" and rock = "ox""#)
        .says("holds A, B");
}

#[test]
fn where_chooses_gauges_or_readings() {
    let scratch = Scratch::new();
    scratch.write("gauges.csv", "id,x,y,kind\n1,25,50,auto\n2,75,50,auto\n01,50,50,manual\n");
    scratch.write("2023.csv", "station,date,mm,q\n1,2023-12-31,4,bad\n2,2023-12-31,spilt,bad\n");
    let rows = "1,2024-01-01,10,ok\n2,2024-01-01,20,ok\n01,2024-01-01,90,ok\n01,2024-01-02,70,ok\n2,2024-01-02,6,ok\n\
                1,2024-01-02,99,bad\n01,2024-01-03,1,ok\n";
    scratch.write("2024.csv", format!("station,date,mm,q\n{rows}"));
    let line = format!("rainfall gauges.csv {SQUARE} --series 2023.csv --series 2024.csv --where kind=auto --where q=");
    let run = scratch.run(&format!("{line}ok -o out.csv")).warns("--where leaves out 1 of 3 gauges");
    assert!(!run.stderr.contains("without a gauge"), "{}", run.stderr);
    let series = scratch.csv("out.csv");
    assert_eq!(series.texts("time"), ["2023-12-31", "2024-01-01", "2024-01-02"]);
    assert_eq!(series.texts("mean")[0], "");
    assert_close(series.numbers("mean")[1], 15.0, 1e-12);
    assert_close(series.numbers("mean")[2], 6.0, 1e-12);
    scratch.run(&format!("{line}ok")).warns("2023.csv: --where leaves out 2 of 2 rows");
    scratch.write("each/1.csv", "date,mm\n2024-01-01,3\n");
    scratch.run(&format!("rainfall gauges.csv {SQUARE} --series each --where id=2")).fails("no gauge has both");
    scratch.run(&format!("{line}good").replace("--series 2023.csv", "")).fails("holds bad, ok");
}

#[test]
fn a_dialog_has_settings_called_by_its_labels() {
    let scratch = scratch();
    scratch.write("--crs.csv", "x,y\n1,1\n1,1\n2,2\n");
    let run = |line: &str| {
        let labels = r#"{"duplicates": "[Twins]", "radius": "[Reach]", "crs": "[CRS]", "crs=local": "[Local grid]"}"#;
        Run::of(scratch.command().env("THIESSEN_LABELS", labels).args(line.split(' ')))
    };
    run("polygons ./--crs.csv --extent 0,0,9,9")
        .warns("see [Twins]")
        .says("./--crs.csv: it names no")
        .says("or [Local grid] if");
    run("polygons ore.csv --radius 0").is_misuse("[Reach] must be above 0");
    assert!(!run("polygons ore.csv --radius far").is_misuse("for [Reach]: expected a distance").stderr.contains("--"));
}

#[test]
fn a_report_changes_no_number() {
    let scratch = Scratch::new();
    scratch.copy_fixtures("demo");
    for options in ["--method polygon", "--method cell", "--method cell --z au", "--z au", "--radius 90"] {
        let line = format!("decluster drillholes.csv -b lease.geojson --value au {options} --overwrite -o");
        let plain = scratch.summary(&format!("{line} plain.csv"));
        let reported = scratch.summary(&format!("{line} reported.csv --report r.html"));
        assert_eq!([&plain["results"], &plain["statistics"]], [&reported["results"], &reported["statistics"]]);
        assert_eq!(scratch.bytes("plain.csv"), scratch.bytes("reported.csv"), "{options}");
    }
}

#[test]
fn the_samples_of_assign_borrow_the_targets_columns_if_their_own_fail() {
    let scratch = Scratch::new();
    scratch.write("swapped.csv", "lon,lat\n-30,120\n-31,121\n");
    assert_eq!(
        scratch.summary("assign swapped.csv --to swapped.csv --x lat --y lon")["results"][0]["max_distance"],
        0.0
    );
}

#[test]
fn a_border_that_closes_only_at_a_looser_tolerance_is_a_warning() {
    // Two blocks whose corners miss each other by a hundredth of a micron.
    let blocks = [
        "99.99999998841524 99.99999999577686,100.0000000108771 199.9999999879994,\
         -1.1705466011506584e-8 199.99999999150484,1.083084233250988e-8 100.00000000961653,\
         99.99999998841524 99.99999999577686",
        "200.00000000863074 199.9999999870571,199.99999999450432 300.0000000104082,\
         100.00000001064961 300.0000000072602,99.99999998690127 199.99999999316037,\
         200.00000000863074 199.9999999870571",
    ];
    let scratch = Scratch::new();
    scratch.write("blocks.csv", format!("wkt\n\"POLYGON(({}))\"\n\"POLYGON(({}))\"\n", blocks[0], blocks[1]));
    let job = "polygons blocks.csv --crs local --extent=-457,-457,757,757 -o out.csv --json";
    let summary = scratch.run(job).warns("within about 1.7e-3 grid units").json();
    assert_eq!(summary["findings"][0]["code"], "looser_tolerance");
    assert!(summary["findings"][0]["places"][0]["x"].is_f64());
    // The border is the line x + y = 300, which halves the square.
    assert_close(scratch.csv("out.csv").numbers("weight")[0], 0.5, 1e-6);
}

#[test]
fn a_fault_of_the_assays_is_a_point_at_its_collar_even_if_the_run_stops() {
    let scratch = Scratch::new();
    scratch.write("collars.csv", "hole,x,y\nA,350010,6600020\nB,350030,6600040\nB,350050,6600060\n");
    scratch.write("assays.csv", "hole,from,to,au\nA,0,2,1\nA,1,3,1\nB,0,1,1\nC,0,1,1\n");
    scratch
        .run("composite collars.csv --assays assays.csv --value au --crs EPSG:28351 --findings f.gpkg")
        .fails("overlap");

    let package = rusqlite::Connection::open(scratch.path("f.gpkg")).unwrap();
    let point = |code: &str| -> Option<[f64; 2]> {
        let query = "SELECT geom FROM findings WHERE code = ?";
        let blob: Option<Vec<u8>> = package.query_row(query, [code], |row| row.get(0)).unwrap();
        blob.map(|blob| [16, 8].map(|back| f64::from_le_bytes(blob[blob.len() - back..][..8].try_into().unwrap())))
    };
    assert_eq!(point("overlaps"), Some([350_010.0, 6_600_020.0]));
    assert_eq!(point("duplicate_collars"), Some([350_050.0, 6_600_060.0]));
    assert_eq!(point("no_collar"), None);
    assert_eq!(package.query_row("SELECT srs_id FROM gpkg_geometry_columns", [], |row| row.get(0)), Ok(28351));
}

#[test]
fn a_faulty_reading_is_placed_at_its_gauge() {
    let scratch = Scratch::new();
    scratch.write("gauges.csv", "id,x,y\nA,10,20\nB,70,60\n");
    scratch.write("rain.csv", "date,A,B\n2020-01-01,1,2\n2020-01-02,1,1900\n");
    let summary = scratch.summary(&format!("rainfall gauges.csv --series rain.csv {SQUARE}"));
    let place = &finding(&summary, "impossible_depths")["places"][0];
    assert_eq!([&place["item"], &place["x"], &place["y"]], [&json!("B"), &json!(70.0), &json!(60.0)]);
}

#[test]
fn a_cell_size_that_does_nothing_is_named() {
    let scratch = Scratch::new();
    scratch.copy_fixtures("demo");
    let run = |options: &str| scratch.run(&format!("decluster drillholes.csv -b lease.geojson --value au {options}"));
    for size in ["0.1", "100000"] {
        run(&format!("--method cell --cell-size {size}")).warns("leave the weights all but equal");
    }
    assert_eq!(run("--method cell --cell-size 300").succeeds().stderr, "");
    run("--cell-size 300 --report r.html").warns("--cell-size changes no polygon weight");
}
