//! The gauges of readings that carry their own positions, on each row or in each file's heading.

use geo_types::Coord;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gauge_list::leave_out_null_island;
use super::sheet::Sheet;
use super::time::{Convention, Timeline};
use super::{File, GAUGE_COLUMNS, Options, heading};
use crate::error::{Error, ErrorKind, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::read::{Input, ReadOptions, positions_in, usual_column};
use crate::layer::{Column, DeclaredCrs, Layer, Origin, Shapes, Table};
use crate::wording::some_of;

/// In degrees, about 100 m. A publisher's files round one position in different ways.
const SAME_PLACE: f64 = 0.001;

/// The time from which a table has a gauge at some position.
struct Sighting {
    id: String,
    at: Coord,
    time: i64,
    /// Its cells in the columns that the job asks for. Empty if the position comes from a heading.
    cells: Vec<String>,
}

/// Whether a file that was given as the gauges is a record with positions.
pub(crate) fn holds_readings(input: &Input, options: &Options, reading: &ReadOptions) -> bool {
    if input.path().is_some_and(|path| path.is_dir()) {
        return true;
    }
    let file = File { input: input.clone(), member: None, in_folder: false, is_optional: false };
    let sheet = Sheet::open(&file, options, "", &|_| false, &mut Findings::default());
    let rows = sheet.as_ref().map_or(0, |sheet| sheet.table.rows());
    let found = sheet.and_then(|sheet| sightings(sheet, &file, options, reading, &mut Findings::default()));
    found.is_ok_and(|(found, _)| !found.is_empty() && found.len() < rows && found.iter().all(|it| it.time != i64::MIN))
}

/// A row for each gauge and each place that it has stood at. `reading` names the columns of ids and coordinates.
pub(crate) fn gauges_in(
    files: &[File],
    options: &Options,
    reading: &ReadOptions,
    progress: &(dyn Fn(f64) -> Result<()> + Sync),
    findings: &mut Findings,
) -> Result<Layer> {
    let read = |file: &File| {
        progress(1.0 / files.len() as f64)?;
        // What the file itself gives rise to is said when its readings are read.
        let id = reading.id.as_deref().unwrap_or_default();
        let (sheet, mut found) =
            (Sheet::open(file, options, id, &|_| false, &mut Findings::default())?, Findings::default());
        Ok((sightings(sheet, file, options, reading, &mut found)?, found))
    };
    let read: Vec<Result<_>> = files.par_iter().map(read).collect();
    let (mut all, mut crs) = (Vec::new(), None);
    for (result, file) in read.into_iter().zip(files) {
        let ((sightings, own), found) = match result {
            Err(error) if file.is_optional && error.kind() == ErrorKind::Input => continue,
            result => result?,
        };
        if !sightings.is_empty() && *crs.get_or_insert(own.clone()) != own {
            return Err(Error::input("its positions are not of the kind that the files before it have")
                .at(&file.input)
                .advice("give a table of the gauges too, with their positions in one coordinate system"));
        }
        findings.append(found);
        all.extend(sightings);
    }
    let name = some_of(&options.records.series);
    let Some(crs) = crs else {
        return Err(Error::input("the readings do not say where their gauges are").at(name).advice(say!(
            "give a table of the gauges too, such as the publisher's list of stations, or name coordinates with \
             `x` and `y`"
        )));
    };
    let mut layer = layer_of(all, &reading.required, crs, name);
    if options.screens_codes() {
        leave_out_null_island(&mut layer, findings);
    }
    Ok(layer)
}

fn sightings(
    sheet: Sheet,
    file: &File,
    options: &Options,
    reading: &ReadOptions,
    findings: &mut Findings,
) -> Result<(Vec<Sighting>, DeclaredCrs)> {
    let named = options.records.series_id.as_ref().or(reading.id.as_ref()).map(|name| sheet.table.require(name));
    let column = named.transpose()?.or(sheet.gauge_column()).or(usual_column(&sheet.table, &GAUGE_COLUMNS));
    let (times, in_heading) = (times_of(&sheet), heading::places(&sheet.table));
    let own_id = heading::gauge_id(&sheet.table).unwrap_or_else(|| file.stem());
    if heading::is_swat_2012(&sheet.table) {
        let text = "its heading gives positions to 0.1 degree only, or about 10 km; give a table of the gauges too";
        findings.add(Code::RoughPositions.case(text).file(&sheet.table.origin.file));
    }
    if !in_heading.is_empty() {
        let first_cell = column.filter(|_| sheet.table.rows() > 0).map(|it| sheet.table.text(it, 0).into_owned());
        let (id, time) = (first_cell.unwrap_or(own_id), times.iter().flatten().copied().min().unwrap_or(i64::MIN));
        // One gauge that is listed at several places, with dates that we do not read, is put at the last.
        let mut found: Vec<Sighting> = in_heading
            .into_iter()
            .rev()
            .map(|(own, at)| Sighting { id: own.unwrap_or(id.clone()), at, time, cells: Vec::new() })
            .collect();
        found.dedup_by(|a, b| a.id == b.id);
        found.reverse();
        return Ok((found, DeclaredCrs::AssumedLonLat));
    }
    // As NOAA writes for the years before a station was surveyed.
    let nodata = reading.nodata.iter().cloned().chain(["unknown".into()]).collect();
    let Some(layer) = positions_in(sheet.table, &ReadOptions { nodata, ..reading.clone() }, findings)? else {
        return Ok(Default::default());
    };
    let (mut ids, mut rows) = (FxHashMap::default(), Vec::new());
    let id_at = |row: usize| column.map_or(own_id.as_str().into(), |column| layer.table.text(column, row));
    for row in (0..layer.len()).filter(|&row| !id_at(row).is_empty()) {
        let Some(&at) = layer.shapes.get(row).coords().first() else { continue };
        let time = times.get(row).copied().flatten().unwrap_or(i64::MIN);
        rows.push((*ids.entry(id_at(row)).or_insert(row), time, at, row));
    }
    rows.sort_by_key(|&(first_row, time, ..)| (first_row, time));
    rows.dedup_by_key(|&mut (first_row, _, at, _)| (first_row, at));
    let further = reading.required.iter().map(|name| layer.table.require(name)).collect::<Result<Vec<usize>>>()?;
    let sighting = |(first_row, time, at, row)| {
        let cells = further.iter().map(|&column| layer.table.text(column, row).into()).collect();
        Sighting { id: id_at(first_row).into(), at, time, cells }
    };
    let found = rows.into_iter().map(sighting).collect();
    Ok((found, layer.crs))
}

/// Empty if they cannot be read, which is an error when the readings are.
fn times_of(sheet: &Sheet) -> Vec<Option<i64>> {
    let stamps = sheet.times().and_then(|times| sheet.stamps(&times)).unwrap_or_default();
    let tagged = stamps.iter().flatten().map(|stamp| (*stamp, ()));
    let convention = Convention::settle(tagged, |()| String::new(), &mut Findings::default()).unwrap_or_default();
    stamps.iter().map(|stamp| convention.instant((*stamp)?)).collect()
}

fn layer_of(mut all: Vec<Sighting>, further: &[String], crs: DeclaredCrs, file: String) -> Layer {
    let mut order = FxHashMap::default();
    all.iter().enumerate().for_each(|(index, sighting)| _ = order.entry(sighting.id.clone()).or_insert(index));
    all.sort_by_key(|sighting| (order[&sighting.id], sighting.time));
    let tolerance = if crs == DeclaredCrs::AssumedLonLat { SAME_PLACE } else { 0.0 };
    all.dedup_by(|later, earlier| {
        let step = later.at - earlier.at;
        later.id == earlier.id && step.x.abs().max(step.y.abs()) <= tolerance
    });
    let start = |(index, sighting): (usize, &Sighting)| {
        let is_move = index > 0 && all[index - 1].id == sighting.id;
        if is_move { Timeline::plain_label(sighting.time) } else { String::new() }
    };
    let mut columns = vec![Column::texts("id", all.iter().map(|sighting| &sighting.id))];
    columns.extend(Some(Column::texts("start", all.iter().enumerate().map(start))).filter(|_| order.len() < all.len()));
    for (index, name) in further.iter().enumerate().filter(|(index, _)| all.iter().any(|it| it.cells.len() > *index)) {
        columns.push(Column::texts(name, all.iter().map(|it| it.cells.get(index).map_or("", String::as_str))));
    }
    let table = Table { columns, origin: Origin { file, is_in_memory: true, ..Origin::default() } };
    Layer {
        shapes: Shapes::from_points(all.iter().map(|it| it.at)),
        table,
        crs,
        id_column: Some(0),
        heights: Vec::new(),
    }
}
