//! The table of gauges, as weather services publish it.

use geo_types::Coord;
use rustc_hash::FxHashSet;

use super::gauges::Gauges;
use super::services::UNHEADED;
use super::sheet::Sheet;
use super::{DateFormat, File, Options, Stamp, heading};
use crate::error::Result;
use crate::finding::{Code, Findings, say};
use crate::formats::read::{Input, ReadOptions, bare, read_samples, usual_column};
use crate::layer::{DeclaredCrs, Layer, Values, bounds};
use crate::wording::counted;

/// The usual names of a column that identifies gauges, best first.
pub(super) const GAUGE_COLUMNS: [&str; 26] = [
    "station",
    "gauge",
    "gage",
    "site",
    "stationid",
    "gaugeid",
    "gageid",
    "siteid",
    "stationsid",
    "stationno",
    "stationnumber",
    "stn",
    "code",
    "id",
    "siteno",
    "stationcode",
    "staid",
    "numposte",
    "codigoestacion",
    "codigoestacao",
    "estacaocodigo",
    "codestacao",
    "cdestacao",
    "codigo",
    "climateid",
    "stationname",
];
const NAME_WORDS: [&str; 8] = ["name", "naam", "nom", "nama", "station", "gauge", "gage", "esta"];
/// Files looked at to find which column of the gauges names them.
const GLANCE: usize = 20;

/// Reads the gauges, with a column to name them by and without those whose place is a placeholder.
pub(crate) fn read_gauges(
    input: &Input,
    reading: ReadOptions,
    options: &Options,
    findings: &mut Findings,
) -> Result<Layer> {
    let mut layer = read_samples(input, &ReadOptions { has_legend: true, unheaded: UNHEADED, ..reading }, findings)?;
    layer.id_column = layer.id_column.or_else(|| usual_column(&layer.table, &GAUGE_COLUMNS)).or_else(|| {
        let is_named =
            |&column: &usize| NAME_WORDS.iter().any(|it| bare(&layer.table.columns[column].name).contains(it));
        let texts =
            (0..layer.table.columns.len()).filter(|&it| matches!(layer.table.columns[it].values, Values::Text(_)));
        let distinct: Vec<usize> = texts.filter(|&column| is_distinct(&layer, column)).collect();
        let has_words =
            |&column: &usize| layer.table.text(column, 0).chars().filter(|it| it.is_alphabetic()).count() > 1;
        distinct.iter().copied().find(is_named).or(distinct.iter().copied().find(has_words))
    });
    if options.screens_codes() {
        leave_out_null_island(&mut layer, findings);
    }
    Ok(layer)
}

fn is_distinct(layer: &Layer, column: usize) -> bool {
    let mut seen = FxHashSet::default();
    (0..layer.len()).map(|row| layer.table.text(column, row)).all(|cell| !cell.is_empty() && seen.insert(cell))
}

/// Lists write 0, 0 for a place that is not known. Amid the other gauges, it may be real.
pub(super) fn leave_out_null_island(layer: &mut Layer, findings: &mut Findings) {
    let rows: Vec<usize> = (0..layer.len()).filter(|&row| layer.shapes.get(row).coords() == [Coord::zero()]).collect();
    let others: Vec<Coord> = layer.shapes.coords().iter().copied().filter(|at| *at != Coord::zero()).collect();
    let Some(others) = bounds(others.iter().copied()).filter(|_| !rows.is_empty()) else { return };
    let (low, high) = (others.min(), others.max());
    let distance = low.x.max(-high.x).max(0.0).hypot(low.y.max(-high.y).max(0.0));
    // On a local grid, the origin may well be where a gauge stands.
    let is_far = distance > (20.0 * others.width().hypot(others.height())).max(100_000.0);
    let is_placeholder = is_far || (layer.crs == DeclaredCrs::AssumedLonLat && distance > 2.0);
    let (gauges, places) = (counted(rows.len(), "gauge"), layer.places(&rows));
    let listed = layer.listed(&rows);
    if is_placeholder {
        let text =
            say!("left out {gauges} at 0, 0, which stands for an unknown place: {listed}; `nodata=none` undoes that");
        findings.add(Code::NoCoordinates.case(text).at([places]).file(&layer.table.origin.file).settled_by("nodata"));
        layer.shapes = layer.shapes.without(&rows);
    } else if layer.crs == DeclaredCrs::AssumedLonLat {
        let text = say!(
            "{gauges} at 0, 0 taken as being there: {listed}; if that stands for an unknown place, give `nodata=0`"
        );
        findings.add(Code::PossibleNodata.case(text).at([places]).file(&layer.table.origin.file));
    }
}

/// The column of the gauges in which the readings' names for them are found most often, if their ids hold none.
pub(crate) fn id_that_matches(layer: &Layer, files: &[File], options: &Options) -> Option<usize> {
    let mut names: Vec<String> = files.iter().map(File::stem).collect();
    for file in files.iter().take(GLANCE) {
        let Ok(sheet) = Sheet::open(file, options, "", &|_| true, &mut Findings::default()) else { continue };
        let table = &sheet.table;
        let named = options.records.series_id.as_ref().and_then(|name| table.find(name));
        match named.or(sheet.gauge_column()).or(usual_column(table, &GAUGE_COLUMNS)) {
            Some(column) => {
                let cells: FxHashSet<_> = (0..table.rows()).map(|row| table.text(column, row)).collect();
                names.extend(cells.into_iter().map(String::from));
            }
            None => {
                let is_text =
                    |&column: &usize| table.rows() > 0 && matches!(table.columns[column].values, Values::Text(_));
                let first_row = (0..table.columns.len()).filter(is_text).map(|column| table.text(column, 0).into());
                names.extend(
                    table.columns.iter().map(|it| it.name.clone()).chain(heading::gauge_id(table)).chain(first_row),
                );
            }
        }
    }
    // A short number would match a height or a row's number by chance.
    names.retain(|name| name.len() > 3 || name.contains(char::is_alphabetic));
    names.retain(|name| name.parse::<u64>().is_ok() || Stamp::parse(name, &DateFormat::Detect).is_none());
    let matches = |column: usize| {
        let ids: Vec<String> = (0..layer.len()).map(|row| layer.table.text(column, row).into()).collect();
        let gauges = Gauges::new(&ids, &[]);
        names.iter().filter(|name| gauges.knows(name)).count()
    };
    if layer.id_column.is_some_and(|column| matches(column) > 0) {
        return None;
    }
    let could_be = |&column: &usize| {
        let own = &layer.table.columns[column];
        let is_number = !matches!(own.values, Values::Text(_));
        let is_id = ["id", "code", "codigo", "no", "nr", "number"].iter().any(|end| bare(&own.name).ends_with(end));
        !is_number || is_id
    };
    let scored = (0..layer.table.columns.len()).filter(could_be).map(|column| (column, matches(column)));
    scored.filter(|(_, score)| *score > 0).min_by_key(|&(_, score)| std::cmp::Reverse(score)).map(|it| it.0)
}
