//! Each publisher's layout, in made-up files.

use crate::common::{Scratch, assert_all_close, assert_close};
use crate::{GAP, RUN, dly, gives, gzipped, network, times, zipped};

const GHCN: &str = "ZZC00000001";

fn first_means(scratch: &Scratch, options: &str, means: &[f64]) -> serde_json::Value {
    let summary = scratch.summary(&format!("{RUN} {options}"));
    assert_all_close(&scratch.csv("out.csv").numbers("mean")[..means.len()], means, 1e-9);
    summary
}

#[test]
fn ghcn_is_in_tenths_with_traces_failed_checks_and_totals_over_days() {
    let scratch = network(&[GHCN]);
    let none = (-9999, "");
    let rain = dly(GHCN, "202103", "PRCP", &[(25, "  7"), (0, "T 7"), (4000, " X7"), none, none, (3, "  7")]);
    let total = dly(GHCN, "202103", "MDPR", &[none, none, none, none, (80, "  7")]);
    let days = dly(GHCN, "202103", "DAPR", &[none, none, none, none, (2, "  7")]);
    scratch.write("a.dly", dly(GHCN, "202103", "TMAX", &[(150, "  7")]) + &rain + &total + &days);
    let rows = ["01,TMAX,150,,,7,", "01,PRCP,25,,,7,0700", "02,PRCP,0,T,,7,", "03,PRCP,4000,,X,7,", "05,DAPR,2,,,7,"];
    let rows = rows.iter().chain(&["05,MDPR,80,,,7,", "06,PRCP,3,,,7,"]).map(|row| format!("{GHCN},202103{row}\n"));
    scratch.write("b.csv.gz", gzipped(&rows.collect::<String>()));
    let rows = [r#"1,"   25",",,7",,"#, r#"2,"    0","T,,7",,"#, r#"3," 4000",",X,7",,"#, "5,,,2,80", "6,3,\",,7\",,"];
    let rows: String = rows.iter().map(|row| format!("{GHCN},2021-03-0{row}\n")).collect();
    scratch.write("c.csv", format!("STATION,DATE,PRCP,PRCP_ATTRIBUTES,DAPR,MDPR\n{rows}"));
    for file in ["a.dly", "b.csv.gz", "c.csv"] {
        let summary = first_means(&scratch, &format!("--series {file}"), &[2.5, 0.0, GAP, 4.0, 4.0, 0.3]);
        assert_eq!((&summary["source"], &summary["depth_unit"]), (&"GHCN-Daily".into(), &"mm".into()), "{file}");
        let warnings = summary["warnings"].to_string();
        assert!(warnings.contains("1 reading that failed") && warnings.contains("1 trace amount"), "{warnings}");
    }
    first_means(&scratch, "--series a.dly --where ELEMENT=TMAX", &[150.0]);
    first_means(&scratch, "--series a.dly --value PRCP --scale 0.1", &[2.5]);
}

#[test]
fn ghcn_has_a_station_list_without_names_for_its_columns() {
    let scratch = Scratch::new();
    let station = |id, lon: f64, name| format!("{id} {:8.4} {lon:9.4} {:6.1} {:2} {name:30}\n", 48.5, 10.0, "");
    scratch.write("ghcnd-stations.txt", station(GHCN, 2.25, "UPPER MILL, N") + &station("ZZC00000002", 2.75, "FORD"));
    scratch.write("a.dly", dly(GHCN, "202103", "PRCP", &[(20, "")]));
    scratch.write("b.dly", dly("ZZC00000002", "202103", "PRCP", &[(60, "")])).write("readme.txt", "About these files");
    let summary = scratch.summary("rainfall ghcnd-stations.txt --series . --extent 2,48.25,3,48.75");
    assert_close(summary["results"][0]["total"].as_f64().unwrap(), 4.0, 1e-5);
}

#[test]
fn cdo_is_left_in_the_unit_that_was_ordered() {
    let scratch = network(&[GHCN]);
    let row = |date, rain| format!("GHCND:{GHCN} {:12} {date} {rain:8} 40\n", "UPPER MILL");
    let heading = "STATION           STATION_NAME DATE     PRCP     TMAX\n----------------- ------------ -------- -------- ----\n";
    scratch.write("order.txt", format!("{heading}{}{}", row(20210301, "0.31"), row(20210302, "-9999")));
    gives(&scratch, "--series order.txt", &[0.31, GAP]).prints("NOAA CDO");
    gives(&scratch, "--series order.txt --scale 25.4 --unit mm", &[7.874, GAP]);
    scratch.write("old.csv", format!("STATION,DATE,PRCP\nGHCND:{GHCN},20210301,41\n"));
    gives(&scratch, "--series old.csv", &[41.0]).says("may be in 0.1 mm");
}

#[test]
fn hourly_cdo_is_dry_between_rows_but_not_within_a_marked_gap() {
    let scratch = network(&["COOP:1"]);
    let rows = ["01:00,0.00,g", "03:00,0.25,", "04:00,999.99,[", "06:00,999.99,]", "08:00,0.50,"];
    let rows: String = rows.iter().map(|row| format!("COOP:1,20210301 {row}\n")).collect();
    scratch.write("order.csv", format!("STATION,DATE,HPCP,Measurement Flag\n{rows}"));
    let means = [0.0, 0.0, 0.25, GAP, GAP, GAP, 0.0, 0.5];
    gives(&scratch, "--series order.csv", &means);
    gives(&scratch, "--series order.csv --step 1h", &means);
    assert_eq!(times(&scratch)[0], "2021-03-01T00:00:00");
    let rows = ["0101 01:00,1.0", "0201 01:00,0.0", "0301 00:00,2.0", "0501 01:00,3.0"]
        .map(|row| format!("COOP:1,2021{row}\n"));
    scratch.write("order.csv", format!("STATION,DATE,HPCP\n{}", rows.concat()));
    gives(&scratch, "--series order.csv --step 1month", &[1.0, 2.0, GAP, GAP, 3.0]);
}

const BOM: &str = "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),\
                   Period over which rainfall was measured (days),Quality\n";

#[test]
fn bom_zips_are_matched_by_their_contents_to_its_list() {
    let scratch = Scratch::new();
    let station = |id, name, lon| format!("{id:>7} {name:20} -34.5000  {lon:8} Jan 1939 Oct 2021   N\n");
    let list = station("1800", "OLD TANK", "138.9000") + &station("90001", "UPPER MILL (NORTH)", "138.2500");
    let heading =
        "Stations measuring rainfall\nSite    Name                 Lat       Lon      Start    End       AWS\n";
    scratch.write("list.txt", format!("{heading}{}\n{list}\n2 stations\n\n(c) Copyright, 2021\n", "-".repeat(70)));
    let data = format!("{BOM}IDCJAC0009,090001,2021,03,01,2.0,1,Y\nIDCJAC0009,090001,2021,03,02,3.0,1,N\n");
    let name = "IDCJAC0009_090001_1800";
    let members = [(&*format!("{name}_Data.csv"), data.as_bytes()), (&*format!("{name}_Note.txt"), b"Notes")];
    scratch.write(&format!("rain/{name}.zip"), zipped(&members));
    scratch.run("rainfall list.txt --series rain --extent 138,-35,139,-34 -o out.csv --weights w.csv").prints("BoM");
    assert_eq!(scratch.csv("out.csv").numbers("mean"), [2.0, 3.0]);
    assert_eq!(scratch.csv("w.csv").texts("gauge"), ["90001"]);
}

#[test]
fn a_bom_day_ends_at_nine_on_its_date() {
    let scratch = network(&["090001", "H"]);
    scratch.write("daily.csv", format!("{BOM}IDCJAC0009,090001,2021,03,02,48.0,1,Y\n"));
    let hour = |hour: usize| format!("2021-03-0{} {:02}:00,1\n", 1 + hour / 24, hour % 24);
    scratch.write("hourly.csv", format!("time,H\n{}", (9..33).map(hour).collect::<String>()));
    gives(&scratch, "--series daily.csv --series hourly.csv --step 1d --day-start 09:00", &[36.0]);
    assert_eq!(times(&scratch), ["2021-03-01T09:00:00"]);
    scratch.run(&format!("{RUN} --series daily.csv --series hourly.csv --step 1d")).warns("end on the morning");
}

#[test]
fn dwd_has_a_list_whose_ruler_does_not_fit_and_hours_that_end_at_their_time() {
    let scratch = Scratch::new();
    let station =
        |id, lon, name| format!("{id} 19510101 20211231            478     48.5000    {lon} {name:20} Bayern\r\r\n");
    let heading = "Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland Abgabe\n\
                   ----------- --------- --------- ------------- --------- --------- ------------ ---------- ------\n";
    scratch.write(
        "list.txt",
        format!("{heading}{}{}", station("00011", "8.2500", "Bad Erlenau"), station("00012", "8.7500", "Au, Kr. Birk")),
    );
    for (id, rain) in [(11, "1.0"), (12, "3.0")] {
        let rows = format!(
            "STATIONS_ID;MESS_DATUM;QN_8;  R1;eor\n {id};2021030101;3; {rain};eor\n {id};2021030102;3; {rain};eor\n {id};2021030103;3;-999;eor\n"
        );
        let members = [("Metadaten_Geographie.txt", &b"a;b\n1;2\n"[..]), ("produkt_rr_stunde.txt", rows.as_bytes())];
        scratch.write(&format!("rain/stundenwerte_RR_000{id}_akt.zip"), zipped(&members));
    }
    let run = scratch.run("rainfall list.txt --series rain --extent 8,48.25,9,48.75 --step 2h -o out.csv").succeeds();
    assert_eq!(run.stderr, "");
    assert_all_close(&scratch.csv("out.csv").numbers("mean"), &[4.0], 1e-5);
    assert_eq!(times(&scratch), ["2021-03-01T00:00:00"]);
}

#[test]
fn knmi_has_tenths_a_trace_of_minus_one_and_a_list_in_its_legend() {
    let scratch = Scratch::new();
    let legend = "# STN      LON(east)   LAT(north)     ALT(m)  NAME\n# 260:         5.180       52.100       1.90  DE BRON\n\
                  # \n# RH       = Hourly amount (in 0.1 mm) (-1 for <0.05 mm); \n# \n# STN,YYYYMMDD,   HH,    T,   RH\n# \n";
    let hour = |hour| format!("  260,20210301,{hour:5},  -12,{:5}\n", if hour == 24 { 30 } else { -1 });
    scratch.write("knmi.txt", format!("{legend}{}", (1..=24).map(hour).collect::<String>()));
    let run = "rainfall knmi.txt --extent 5,52,6,53 -o out.csv --overwrite";
    scratch.run(&format!("{run} --step 1d")).warns("0.1 mm").says("23 trace amounts").prints("KNMI");
    assert_eq!((times(&scratch), scratch.csv("out.csv").numbers("mean")), (vec!["2021-03-01".into()], vec![3.0]));
    // Another quantity is none of the layout's business.
    scratch.run(&format!("{run} --series knmi.txt --value T --allow-negative")).succeeds();
    assert_eq!(scratch.csv("out.csv").numbers("mean"), [-12.0; 24]);
}

#[test]
fn ana_has_a_row_for_each_month_in_raw_and_checked_versions() {
    let scratch = network(&["9900001"]);
    let numbered = |suffix: &str| (1..=31).map(|day| format!(";Chuva{day:02}{suffix}")).collect::<String>();
    let padded = |cells: &[&str]| (0..31).map(|day| format!(";{}", cells.get(day).unwrap_or(&""))).collect::<String>();
    let row = |level, rain: &[&str], status: &[&str]| {
        format!("9900001;{level};01/02/2021;9{}{}\n", padded(rain), padded(status))
    };
    let heading = format!(
        "//Status: 0 = Branco, 4 = Acumulado\n//EstacaoCodigo;NivelConsistencia;Data;Total{}{}\n",
        numbered(""),
        numbered("Status")
    );
    let rows = row(2, &["1,5", "", "0,0", "9,0", ""], &["1", "0", "4", "4", "0"]) + &row(1, &["7"; 5], &["1"; 5]);
    let inner = zipped(&[("chuvas_C_09900001.csv", (heading + &rows).as_bytes())]);
    scratch.write("all.zip", zipped(&[("chuvas_C_09900001.zip", &inner), ("cotas_C_09900001.zip", b"")]));
    let summary = first_means(&scratch, "--series all.zip", &[1.5, 3.0, 3.0, 3.0, GAP]);
    assert_eq!((&summary["steps"], &summary["first_time"]), (&28.into(), &"2021-02-01".into()));
    first_means(&scratch, "--series all.zip --where NivelConsistencia=1", &[7.0; 5]);
}

#[test]
fn inmet_has_two_forms_of_yearly_file_in_one_zip() {
    let scratch = Scratch::new();
    let heading =
        |id, lon| format!("CODIGO (WMO):;{id}\nLATITUDE:;-7,5\nLONGITUDE:;{lon}\nDATA DE FUNDACAO:;01/01/10\n");
    let old = "DATA (YYYY-MM-DD);HORA (UTC);PRECIPITAÇÃO TOTAL, HORÁRIO (mm);VENTO;\n2018-12-31;22:00;-9999;1;\n2018-12-31;23:00;,4;1;\n";
    let new = "Data;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);VENTO;\n2019/01/01;0000 UTC;";
    let files = [
        heading("Z001", "-40,25") + old,
        heading("Z001", "-40,25001") + new + "2;1;\n",
        heading("Z002", "-40,75") + new + ";;\n",
    ];
    let members = [("a.CSV", files[0].as_bytes()), ("b.CSV", files[1].as_bytes()), ("c.CSV", files[2].as_bytes())];
    scratch.write("years.zip", zipped(&members));
    let summary = scratch.summary("rainfall --series years.zip --extent=-41,-8,-40,-7 -o out.csv");
    assert_all_close(&scratch.csv("out.csv").numbers("mean"), &[GAP, 0.4, 2.0], 1e-9);
    assert_eq!((&summary["gauges_read"], &summary["last_time"]), (&2.into(), &"2019-01-01T00:00:00Z".into()));
}

#[test]
fn meteo_france_and_ideam_have_positions_on_each_row() {
    let scratch = Scratch::new();
    let france = "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR;TN\n01001;A;48.5;2.25;9;20210301;2.0;1;5\n01002;B;48.5;2.75;9;20210301;6.0;2;5\n";
    scratch.write("Q_01.csv.gz", gzipped(france));
    let ideam = "CodigoEstacion,Latitud,Longitud,FechaInstalacion,IdParametro,Fecha,Valor,Grado\n\
                 11,48.5,2.25,12/05/2014,PRECIPITACION,2021-03-01 00:00,2,50\n12,48.5,2.75,12/05/2014,PRECIPITACION,2021-03-01 00:00,6,50\n";
    scratch.write("excel.csv", ideam).write("flow.csv", ideam.replace("PRECIPITACION", "CAUDAL"));
    for (file, source) in [("Q_01.csv.gz", "Meteo-France"), ("excel.csv", "IDEAM")] {
        let summary = scratch.summary(&format!("rainfall --series {file} --extent 2,48.25,3,48.75"));
        assert_close(summary["results"][0]["total"].as_f64().unwrap(), 4.0, 1e-5);
        assert_eq!(summary["source"], source);
        assert_eq!(summary["warnings"].to_string().contains("doubtful"), source == "Meteo-France");
    }
    assert!(scratch.summary("rainfall --series flow.csv --extent 2,48,3,49 --value Valor")["depth_unit"].is_null());
}

#[test]
fn bmkg_has_its_place_above_the_table_and_its_codes_below() {
    let scratch = Scratch::new();
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    let lines: [&[&str]; 10] = [
        &["", "ID WMO", ":  90001"],
        &["", "Lintang", ":  -6.1"],
        &["", "Bujur", ":  106.8"],
        &[],
        &["Tanggal", "RR"],
        &["01-02-2021", "2.5"],
        &["02-02-2021", "8888"],
        &[],
        &["Keterangan :"],
        &["8888: data tidak terukur"],
    ];
    for (line, row) in lines.iter().zip(0..) {
        line.iter()
            .zip(0..)
            .filter(|it| !it.0.is_empty())
            .for_each(|(cell, column)| _ = sheet.write(row, column, *cell).unwrap());
    }
    scratch.write("laporan (1).xlsx", book.save_to_buffer().unwrap());
    scratch.run("rainfall --series . --extent=106,-7,107,-6 -o out.csv --weights w.csv").warns("8888").prints("BMKG");
    assert_all_close(&scratch.csv("out.csv").numbers("mean"), &[2.5, GAP], 1e-9);
    assert_eq!((times(&scratch)[0].as_str(), scratch.csv("w.csv").texts("gauge")), ("2021-02-01", vec!["90001"]));
}

#[test]
fn usgs_is_in_inches_on_a_clock_that_changes_and_repeats_its_heading() {
    let scratch = network(&["011", "012"]);
    let site = |id, series, last| {
        format!(
            "# Data for site {id}\n#\nagency_cd\tsite_no\tdatetime\ttz_cd\t{series}_00045\t{series}_00045_cd\n5s\t15s\t20d\t6s\t14n\t10s\n\
             USGS\t{id}\t2021-11-07 01:00\tEDT\t0.10\tP\nUSGS\t{id}\t2021-11-07 01:00\tEST\t{last}\tP\n\
             USGS\t{id}\t2021-11-07 02:00\tEST\t0\tP\n"
        )
    };
    scratch.write("uv.rdb", site("011", 7, "Eqp") + &site("012", 8, "1.00"));
    gives(&scratch, "--series uv.rdb", &[2.54, 25.4, 0.0]).says("in inches");
    assert_eq!(times(&scratch)[..2], ["2021-11-07T00:00:00-05:00", "2021-11-07T01:00:00-05:00"]);
    scratch.write(
        "011.rdb",
        "YEAR\tMONTH\tDAY\tMINUTE\tVALUE\n4n\t2n\t2n\t4n\t8n\n2021\t3\t1\t45\t1\n2021\t3\t1\t130\t2\n",
    );
    for options in ["", "--time YEAR,MONTH,DAY,MINUTE"] {
        gives(&scratch, &format!("--series 011.rdb {options}"), &[1.0, 2.0]);
        assert_eq!(times(&scratch), ["2021-03-01T00:45:00", "2021-03-01T02:10:00"]);
    }
}

#[test]
fn swat_has_three_forms() {
    let scratch = Scratch::new();
    scratch.write("gauges.csv", "ID,NAME,X,Y\n1,west,25,50\n2,east,75,50\n");
    let plus = |days| format!("title\nnbyr tstep lat lon elev\n 1 0 30.5 -80.5 100.0\n{days}");
    scratch
        .write("plus/west.pcp", plus("2020  366  2.0\n2021    1  -99.0\n"))
        .write("plus/east.pcp", plus("2020 366 106\n2021 1 0\n"));
    let old = "Station  west,east,\nLati    30.5 30.5\nLong   -80.7-80.2\nElev     100  100\n2020366002.0106.0\n2021001-99.0000.0\n";
    scratch
        .write("pcp1.pcp", old)
        .write("arc/west.txt", "20201231\n2.0\n-99\n")
        .write("arc/east.txt", "20201231\n106\n0\n");
    for series in ["plus", "pcp1.pcp", "arc"] {
        gives(&scratch, &format!("--series {series}"), &[54.0, 0.0]).says("took column \"NAME\"").prints("SWAT");
        assert_eq!(times(&scratch), ["2020-12-31", "2021-01-01"]);
    }
    scratch.run("rainfall --series pcp1.pcp --extent=-81,30,-80,31").warns("0.1 degree");
}

#[test]
fn a_named_source_has_to_fit_and_none_reads_the_plain_table() {
    let scratch = network(&["701"]);
    scratch.write("rain.csv", "STN,YYYYMMDD,RD,SX\n701,20210301,120,\n");
    gives(&scratch, "--series rain.csv --source knmi", &[12.0]);
    gives(&scratch, "--series rain.csv --source none", &[120.0]);
    gives(&scratch, "--series rain.csv --scale 0.1", &[12.0]);
    gives(&scratch, "--series rain.csv --scale 2", &[24.0]).says("once they are in mm");
    scratch.run(&format!("{RUN} --series rain.csv --source bom")).fails("no column of rain as --source bom");
    // Someone has converted these already.
    scratch.write("mm.csv", "STN,YYYYMMDD,RD\n701,20210301,12.5\n");
    gives(&scratch, "--series mm.csv", &[12.5]);
}
