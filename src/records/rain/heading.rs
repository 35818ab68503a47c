//! What the lines round a table say about its gauges: their ids and positions.

use chrono::{Days, NaiveDate};
use geo_types::Coord;

use crate::formats::read::{bare, degrees_in, is_latitude, is_longitude};
use crate::layer::{Column, Table, Values};

/// Labels of a gauge's id, best first.
const IDS: [&str; 18] = [
    "stationid",
    "stationnumber",
    "stationno",
    "stationcode",
    "siteid",
    "sitenumber",
    "gaugeid",
    "codigoestacao",
    "codigodaestacao",
    "codigoestacion",
    "codigo",
    "idwmo",
    "wmoid",
    "stn",
    "id",
    "station",
    "estacion",
    "stationname",
];
/// SWAT2012's heading has a label where its rows have their date, and then cells as wide as theirs.
const SWAT_WIDTHS: (usize, usize) = (7, 5);

/// A position, and whose it is if the heading says.
pub(super) type Place = (Option<String>, Coord);

/// Lines such as `Latitude: -15.7` and `LATITUDE:;-15,7`, as a label and a value.
fn labelled(table: &Table) -> impl Iterator<Item = (&str, &str)> {
    let is_padding = |letter: char| letter.is_whitespace() || "#/:;=,\"".contains(letter);
    // One line may hold two: `Latitude: 52.1, Longitude: -8.2`.
    let has_two = |line: &str| line.matches(':').count() == 2 && line.split(',').all(|part| part.contains(':'));
    let parts = table.origin.legend.iter().flat_map(move |line| line.splitn(1 + usize::from(has_two(line)), ','));
    parts.filter_map(move |line| {
        let line = line.trim_start_matches(is_padding);
        let (label, value) = line.split_once([':', '=', ';', '\t']).or_else(|| line.split_once(','))?;
        Some((label.trim_matches(is_padding), value.trim_matches(is_padding)))
    })
}

/// The id that the heading gives for the file's one gauge.
pub(super) fn gauge_id(table: &Table) -> Option<String> {
    // In a legend such as "STN = station number", the value explains a column.
    let labels: Vec<_> =
        labelled(table).filter(|(label, value)| table.find(label).is_none() && !value.is_empty()).collect();
    IDS.iter().find_map(|id| labels.iter().find(|(label, _)| bare(label) == *id)).map(|(_, value)| (*value).into())
}

/// Longitudes and latitudes.
pub(super) fn places(table: &Table) -> Vec<Place> {
    if is_swat_2012(table) {
        let (lats, lons) = (swat_row(table, 1), swat_row(table, 2));
        let gauges = table.columns.iter().skip(2).zip(lons.into_iter().zip(lats));
        return gauges.filter_map(|(it, (x, y))| Some((Some(it.name.clone()), Coord { x: x?, y: y? }))).collect();
    }
    let value = |is_axis: fn(&str) -> bool| {
        labelled(table).filter(|(label, _)| is_axis(label)).find_map(|(_, value)| degrees_in(value))
    };
    match (value(is_longitude), value(is_latitude)) {
        (Some(x), Some(y)) => vec![(None, Coord { x, y })],
        _ => listed(&table.origin.legend),
    }
}

/// A small table within the heading, as KNMI and SWAT+ write.
fn listed(lines: &[String]) -> Vec<Place> {
    fn cells(line: &str) -> Vec<&str> {
        let line = line.trim_start_matches(['#', ' ']);
        match [';', '\t'].into_iter().find(|separator| line.contains(*separator)) {
            Some(separator) => line.split(separator).map(str::trim).collect(),
            None => line.split([' ', ',']).filter(|cell| !cell.is_empty()).collect(),
        }
    }
    let under = |(index, line): (usize, &String)| {
        let names = cells(line);
        let (x, y) = (names.iter().position(|it| is_longitude(it))?, names.iter().position(|it| is_latitude(it))?);
        let id = names.iter().position(|name| IDS.contains(&bare(name).as_str()));
        let place = |line: &String| {
            let cells = cells(line);
            let at = Coord { x: degrees_in(cells.get(x)?)?, y: degrees_in(cells.get(y)?)? };
            Some((id.and_then(|id| cells.get(id)).map(|id| id.trim_end_matches(':').to_owned()), at))
        };
        Some(lines[index + 1..].iter().map_while(place).collect::<Vec<Place>>()).filter(|places| !places.is_empty())
    };
    lines.iter().enumerate().find_map(under).unwrap_or_default()
}

pub(super) fn is_swat_2012(table: &Table) -> bool {
    table.columns.first().is_some_and(|column| column.name == "swat_year")
}

fn swat_row(table: &Table, from_top: usize) -> Vec<Option<f64>> {
    // The title may be blank, and so not among the lines.
    let line = table.origin.legend.iter().rev().nth(3 - from_top).map_or(&[][..], String::as_bytes);
    let cells = line.get(SWAT_WIDTHS.0..).unwrap_or_default().chunks(SWAT_WIDTHS.1);
    cells.map(|cell| str::from_utf8(cell).ok()?.trim().parse().ok()).collect()
}

/// Adds what SWAT's files have in their heading alone: the gauges' names, or the dates.
pub(super) fn complete(table: &mut Table) {
    let Some(title) = table.origin.legend.first().cloned() else { return };
    if is_swat_2012(table) {
        let names = title.trim_start().strip_prefix("Station").unwrap_or_default().split(',').map(str::trim);
        let names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
        if names.len() + 2 == table.columns.len() {
            table.columns[2..].iter_mut().zip(names).for_each(|(column, name)| column.name = name.into());
        }
    } else if let ([only], Ok(first)) = (&table.columns[..], NaiveDate::parse_from_str(title.trim(), "%Y%m%d"))
        && only.name == "swat_pcp"
    {
        // By line, so that a blank one is a missing day and moves no other.
        let date = |line: &u32| Some(first.checked_add_days(Days::new(line.saturating_sub(2).into()))?.to_string());
        table.columns.insert(0, Column::new("date", Values::Date(table.origin.lines.iter().map(date).collect())));
    }
}
