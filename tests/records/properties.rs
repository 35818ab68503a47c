//! What holds for any readings, against sums that are made here.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::common::{Scratch, assert_all_close};
use crate::{GAP, RUN, cell, day, dly, gives, gzipped, network, wide};

const IDS: [&str; 3] = ["ZZC00000001", "ZZC00000002", "ZZC00000003"];
/// January and February.
const DAYS: usize = 59;
const SEEDS: u64 = 6;

/// In tenths of a millimetre, with this share of gaps.
fn readings(random: &mut Pcg64, steps: usize, gaps: f64) -> Vec<Vec<f64>> {
    let mut read = |_| match random.random_bool(gaps) {
        true => GAP,
        false => f64::from(random.random_range(-200..200).max(0)) / 10.0,
    };
    IDS.iter().map(|_| (0..steps).map(&mut read).collect()).collect()
}

/// Three equal strips in a row. Two gauges meet halfway.
fn areal(series: &[Vec<f64>]) -> Vec<f64> {
    let mean = |step: usize| match [0, 1, 2].map(|gauge| Some(series[gauge][step]).filter(|it| !it.is_nan())) {
        [Some(a), Some(b), Some(c)] => (a + b + c) / 3.0,
        [Some(end), Some(middle), None] | [None, Some(middle), Some(end)] => (end + 2.0 * middle) / 3.0,
        [Some(a), None, Some(c)] => (a + c) / 2.0,
        one => one.into_iter().flatten().next().unwrap_or(GAP),
    };
    (0..series[0].len()).map(mean).collect()
}

fn assert_totals(scratch: &Scratch, options: &str, series: &[Vec<f64>]) {
    scratch.run(&format!("{RUN} {options} --gauge-table g.csv")).succeeds();
    let totals: Vec<f64> = series.iter().map(|it| it.iter().filter(|it| !it.is_nan()).sum()).collect();
    assert_all_close(&scratch.csv("g.csv").numbers("total"), &totals, 1e-9);
}

#[test]
fn every_layout_gives_the_same_series_and_no_gap_becomes_zero() {
    for seed in 0..SEEDS {
        let (scratch, series) = (network(&IDS), readings(&mut Pcg64::seed_from_u64(seed), DAYS, 0.35));
        scratch.write("wide.csv.gz", gzipped(&wide(&IDS, &series)));
        let mut long = String::from("station,date,rain\n");
        for (id, own) in IDS.iter().zip(&series) {
            let lines = |line: &dyn Fn(usize, f64) -> String| {
                own.iter().enumerate().map(|(at, it)| line(at, *it)).collect::<String>()
            };
            let or = |depth: f64, code: &str| if depth.is_nan() { code.into() } else { depth.to_string() };
            let tenths = |depth: f64| if depth.is_nan() { -9999 } else { (depth * 10.0).round() as i64 };
            let compact = |at: usize| day(at).to_string().replace('-', "");
            long += &lines(&|at, depth| format!("{id},{},{}\n", day(at), cell(depth)));
            let rows = lines(&|at, depth| format!("{id};{};{};eor\n", compact(at), or(depth, "-999")));
            scratch.write(&format!("dwd/{id}.txt"), format!("STATIONS_ID;MESS_DATUM;RS;eor\n{rows}"));
            let rows = lines(&|at, depth| {
                format!("{id},{},{}\n", compact(at), tenths(depth).to_string().replace("-9999", ""))
            });
            scratch.write(&format!("knmi/{id}.txt"), format!("STN,YYYYMMDD,RD\n{rows}"));
            let rows = lines(&|at, depth| format!("2021 {} {}\n", at + 1, or(depth, "-99")));
            scratch
                .write(&format!("swat/{id}.pcp"), format!("title\nnbyr tstep lat lon elev\n1 0 1.0 1.0 1.0\n{rows}"));
            let rows = lines(&|at, depth| format!("{}  {:>6}  made up\n", day(at), cell(depth)));
            scratch.write(
                &format!("fixed/{id}.txt"),
                format!("date          rain  note\n----------  ------  -------\n{rows}"),
            );
            let (mut months, mut fixed) =
                (format!("year;month{}\n", (1..=31).map(|day| format!(";d{day}")).collect::<String>()), String::new());
            for (month, days) in [(1, &own[..31]), (2, &own[31..])] {
                let cells = (0..31)
                    .map(|at| format!(";{}", days.get(at).map_or(String::new(), |it| cell(*it).replace('.', ","))));
                months += &format!("2021;{month}{}\n", cells.collect::<String>());
                fixed += &dly(
                    id,
                    &format!("20210{month}"),
                    "PRCP",
                    &days.iter().map(|it| (tenths(*it), "")).collect::<Vec<_>>(),
                );
            }
            scratch.write(&format!("months/{id}.csv"), months).write(&format!("ghcn/{id}.dly"), fixed);
        }
        scratch.write("long.csv", long);
        for layout in ["wide.csv.gz", "long.csv", "dwd", "knmi", "swat", "fixed", "months", "ghcn"] {
            gives(&scratch, &format!("--series {layout}"), &areal(&series));
        }
    }
}

#[test]
fn differencing_keeps_each_total_through_gaps_and_resets() {
    for seed in 0..SEEDS {
        let mut random = Pcg64::seed_from_u64(seed);
        let (scratch, mut series) = (network(&IDS), readings(&mut random, DAYS, 0.0));
        series.iter_mut().for_each(|own| own[0] = GAP);
        let mut running = |own: &Vec<f64>| {
            let mut total = 100.0;
            let next = |(at, depth): (usize, &f64)| {
                total = if at == 30 { *depth } else { total + depth.max(0.0) };
                if at % 29 > 1 && random.random_bool(0.2) { GAP } else { (total * 10.0).round() / 10.0 }
            };
            own.iter().enumerate().map(next).collect::<Vec<f64>>()
        };
        scratch.write("rain.csv", wide(&IDS, &series.iter().map(&mut running).collect::<Vec<_>>()));
        assert_totals(&scratch, "--series rain.csv --readings cumulative", &series);
    }
}

#[test]
fn spreading_keeps_each_total_at_any_step() {
    for seed in 0..SEEDS {
        let mut random = Pcg64::seed_from_u64(seed);
        let (scratch, series) = (network(&IDS), readings(&mut random, DAYS, 0.0));
        let mut rows = String::from("station,date,rain,days accumulated\n");
        for (id, own) in IDS.iter().zip(&series) {
            let mut from = 0;
            for at in (0..DAYS).filter(|&at| at == DAYS - 1 || random.random_bool(0.7)) {
                rows += &format!("{id},{},{:.1},{}\n", day(at), own[from..=at].iter().sum::<f64>(), at + 1 - from);
                from = at + 1;
            }
        }
        scratch.write("rain.csv", rows);
        assert_totals(&scratch, "--series rain.csv", &series);
        assert_totals(&scratch, "--series rain.csv --step 1month", &series);
    }
}

#[test]
fn a_sum_is_that_of_all_its_parts_or_is_missing() {
    for seed in 0..SEEDS {
        let mut random = Pcg64::seed_from_u64(seed);
        let (scratch, series) = (network(&IDS), readings(&mut random, 24 * 10, 0.02));
        let (start, shift) = (random.random_range(0..24), random.random_range(0..2));
        let row = |at: usize| {
            let (hour, cells) = (at + start + shift, series.iter().map(|own| cell(own[at])).collect::<Vec<_>>());
            format!("{} {:02}:00,{}\n", day(hour / 24), hour % 24, cells.join(","))
        };
        scratch.write("rain.csv", format!("time,{}\n{}", IDS.join(","), (0..240).map(row).collect::<String>()));
        for hours in [3, 24] {
            let sums: Vec<Vec<f64>> =
                series.iter().map(|own| own.chunks(hours).map(|it| it.iter().sum()).collect()).collect();
            let options = format!(
                "--series rain.csv --step {hours}h --day-start {start}:00 --stamps {}",
                ["start", "end"][shift]
            );
            gives(&scratch, &options, &areal(&sums));
        }
    }
}

#[test]
fn tips_keep_their_total_and_the_result_is_the_same_on_one_thread() {
    for seed in 0..SEEDS {
        let (scratch, mut random) = (network(&IDS), Pcg64::seed_from_u64(seed));
        let counts = IDS.map(|_| random.random_range(5..200));
        for (id, count) in IDS.iter().zip(counts) {
            let tip = |_| {
                let minute = random.random_range(0..3000);
                format!("{} {:02}:{:02},0.2\n", day(minute / 1440), minute / 60 % 24, minute % 60)
            };
            scratch.write(&format!("rain/{id}.csv"), format!("time,mm\n{}", (0..count).map(tip).collect::<String>()));
        }
        let options = "--series rain --readings tips --step 15min";
        assert_totals(&scratch, options, &counts.map(|count| vec![0.2; count]));
        let (both, mut command) = (scratch.bytes("out.csv"), scratch.command());
        crate::common::Run::of(command.env("RAYON_NUM_THREADS", "1").args(format!("{RUN} {options}").split(' ')))
            .succeeds();
        assert_eq!(scratch.bytes("out.csv"), both);
    }
}
