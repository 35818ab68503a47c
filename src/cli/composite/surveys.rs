//! The directions of holes, from a survey table or from the collars.

use super::Args;
use super::args::Dips;
use super::columns::{AZIMUTH, DEPTH, DIP, Holes, SURVEY_HOLE, choices, warn_of_rows};
use crate::cli::Console;
use crate::cli::shared::Summary;
use crate::drillhole::Station;
use crate::error::{Result, Warnings, counted, some_of};
use crate::formats::read::numbers_of;
use crate::layer::Table;

/// One station per row of a table, with dips negative downwards. None where the row lacks a number.
#[derive(Default)]
pub(super) struct Stations(Vec<Option<Station>>);

impl Stations {
    /// The stations of a survey table, and its rows by hole.
    pub fn of_surveys(
        table: &Table,
        args: &Args,
        like: &str,
        summary: &mut Summary,
        console: &mut Console,
    ) -> Result<(Self, Holes)> {
        let names = &args.columns;
        let hole = SURVEY_HOLE.require_like(table, names.survey_hole.as_deref(), like)?;
        let depth = DEPTH.require(table, names.depth.as_deref())?;
        let azimuth = AZIMUTH.require(table, names.azimuth.as_deref())?;
        let dip = DIP.require(table, names.dip.as_deref())?;
        summary.note(choices(table, &[(&SURVEY_HOLE, hole), (&DEPTH, depth), (&AZIMUTH, azimuth), (&DIP, dip)]));
        let stations = Self::read(table, &[azimuth, dip, depth], args, summary, console)?;
        let incomplete: Vec<usize> = (0..table.rows()).filter(|&row| stations.0[row].is_none()).collect();
        warn_of_rows(table, &incomplete, "without a depth, azimuth or dip", console);
        Ok((stations, Holes::of(table, hole, console)))
    }

    /// The direction in which each hole starts, if the collars say.
    pub fn of_collars(table: &Table, args: &Args, summary: &mut Summary, console: &mut Console) -> Result<Self> {
        let [azimuth, dip] =
            [&args.columns.azimuth, &args.columns.dip].map(|name| name.as_deref().filter(|_| args.surveys.is_none()));
        let Some(dip) = DIP.find(table, dip)? else { return Ok(Self::default()) };
        let mut stations = Self::default();
        if let Some(azimuth) = AZIMUTH.find(table, azimuth)? {
            summary.note(choices(table, &[(&AZIMUTH, azimuth), (&DIP, dip)]));
            stations = Self::read(table, &[azimuth, dip], args, summary, console)?;
        }
        let dips = numbers_of(table, &[dip], &args.numbers.options(), &mut Warnings::default()).unwrap_or_default();
        let is_aimless = |&(row, dip): &(usize, &f64)| dip.abs() < 90.0 && stations.at(&[row]).is_empty();
        let aimless = some_of(dips.iter().flatten().enumerate().filter(is_aimless).map(|it| table.row_place(it.0)));
        if !aimless.is_empty() {
            console.warnings.add(format!(
                "a hole with a dip but no azimuth is taken as vertical unless surveyed (see --azimuth): {aimless}"
            ));
        }
        Ok(stations)
    }

    /// `columns` are azimuth, dip and, if there is one, depth.
    fn read(
        table: &Table,
        columns: &[usize],
        args: &Args,
        summary: &mut Summary,
        console: &mut Console,
    ) -> Result<Self> {
        let numbers = numbers_of(table, columns, &args.numbers.options(), &mut console.warnings)?;
        let (azimuths, dips) = (&numbers[0], &numbers[1]);
        let sign = if dip_sign(dips, &table.origin.file, args.dips, summary, console) == Dips::PositiveDown {
            -1.0
        } else {
            1.0
        };
        let station = |row: usize| {
            let depth = numbers.get(2).map_or(0.0, |depths| depths[row]);
            let azimuth = if dips[row].abs() == 90.0 { 0.0 } else { azimuths[row] };
            if [depth, azimuth, dips[row]].iter().any(|number| number.is_nan()) {
                return Ok(None);
            }
            let station = Station::new(depth, azimuth, sign * dips[row]);
            station.check().map(|()| Some(station)).map_err(|error| error.at(table.row_place(row)))
        };
        (0..table.rows()).map(station).collect::<Result<_>>().map(Self)
    }

    pub fn at(&self, rows: &[usize]) -> Vec<Station> {
        rows.iter().filter_map(|&row| *self.0.get(row)?).collect()
    }
}

/// Most holes run downward, so the commoner sign is down.
fn dip_sign(dips: &[f64], file: &str, given: Option<Dips>, summary: &mut Summary, console: &mut Console) -> Dips {
    if let Some(given) = given {
        return given;
    }
    let count = |holds: fn(f64) -> bool| dips.iter().filter(|&&dip| holds(dip)).count();
    let (positive, negative) = (count(|dip| dip > 0.0), count(|dip| dip < 0.0));
    let (sign, name) =
        if positive > negative { (Dips::PositiveDown, "positive") } else { (Dips::NegativeDown, "negative") };
    summary.note(format!("{file}: dips are taken as {name} down; --dips changes that."));
    if positive.min(negative) > 0 {
        let upward = counted(positive.min(negative), "station");
        console.warnings.add(format!(
            "{file}: dips have both signs; taking {name} as down points {upward} upward, so confirm it with --dips"
        ));
    }
    if count(|dip| dip.abs() < 15.0) > count(|dip| dip.abs() >= 15.0) {
        console.warnings.add(format!(
            "{file}: most dips are nearly level; if they are measured from the vertical, subtract 90 from each"
        ));
    }
    sign
}
