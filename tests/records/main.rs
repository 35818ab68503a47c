//! Rain records: the layouts of weather services, readings brought to one footing, and the checks on them.

#![cfg(feature = "cli")]

mod checks;
#[path = "../common/mod.rs"]
pub mod common;
mod footing;
mod gauges;
mod layouts;
mod properties;
mod services;

use std::io::{Cursor, Write};

use common::{Run, Scratch, assert_all_close};

const GAP: f64 = f64::NAN;
const RUN: &str = "rainfall gauges.csv --extent 0,0,100,100 --crs local -o out.csv --overwrite";

/// Gauges in a row, each with an equal strip of the square.
fn network(ids: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    let row = |(index, id)| format!("{id},{},50\n", (index as f64 + 0.5) * 100.0 / ids.len() as f64);
    scratch.write("gauges.csv", format!("id,x,y\n{}", ids.iter().enumerate().map(row).collect::<String>()));
    scratch
}

/// Runs with these options, and asserts the means.
#[track_caller]
fn gives(scratch: &Scratch, options: &str, means: &[f64]) -> Run {
    let run = scratch.run(&format!("{RUN} {options}")).succeeds();
    assert_all_close(&scratch.csv("out.csv").numbers("mean"), means, 1e-9);
    run
}

fn times(scratch: &Scratch) -> Vec<String> {
    scratch.csv("out.csv").texts("time").into_iter().map(String::from).collect()
}

fn day(index: usize) -> chrono::NaiveDate {
    chrono::NaiveDate::from_ymd_opt(2021, 1, 1).unwrap() + chrono::Days::new(index as u64)
}

fn cell(value: f64) -> String {
    if value.is_nan() { String::new() } else { value.to_string() }
}

/// A wide daily table from 1 January 2021.
fn wide(ids: &[&str], series: &[Vec<f64>]) -> String {
    let row =
        |step| format!("{},{}\n", day(step), series.iter().map(|it| cell(it[step])).collect::<Vec<_>>().join(","));
    format!("date,{}\n{}", ids.join(","), (0..series[0].len()).map(row).collect::<String>())
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// A line of a .dly file. Each day has its value and three flags, and the rest of the month is missing.
fn dly(id: &str, month: &str, element: &str, days: &[(i64, &str)]) -> String {
    let day = |index: usize| days.get(index).map_or("-9999   ".into(), |(value, flags)| format!("{value:5}{flags:3}"));
    format!("{id}{month}{element}{}\n", (0..31).map(day).collect::<String>())
}
