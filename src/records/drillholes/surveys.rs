//! The directions of holes, from a survey table or from the collars.

use super::columns::{AZIMUTH, DEPTH, DIP, SURVEY_HOLE, choices};
use super::holes::{Holes, unusable_rows};
use super::{Dips, Layout, Options};
use crate::drillhole::Station;
use crate::error::Result;
use crate::finding::{Code, Findings, say};
use crate::formats::read::numbers_of;
use crate::layer::Table;
use crate::wording::{counted, some_of};

pub(crate) struct Surveys<'a> {
    pub table: &'a Table,
    pub holes: Holes,
    stations: Stations,
}

impl<'a> Surveys<'a> {
    pub(super) fn new(table: &'a Table, layout: &Layout, options: &Options, findings: &mut Findings) -> Result<Self> {
        let Layout { survey_hole, depth, azimuth, dip, .. } = *layout;
        findings.add(choices(table, &[(&SURVEY_HOLE, survey_hole), (&DEPTH, depth), (&AZIMUTH, azimuth), (&DIP, dip)]));
        let stations = Stations::read(table, &[azimuth, dip, depth], options, findings)?;
        let incomplete: Vec<usize> = (0..table.rows()).filter(|&row| stations.0[row].is_none()).collect();
        findings.extend(unusable_rows(table, &incomplete, "without a depth, azimuth or dip"));
        Ok(Self { table, holes: Holes::of(table, survey_hole, findings), stations })
    }

    pub fn of(&self, hole: &str) -> Vec<Station> {
        self.stations.at(self.holes.rows(hole))
    }
}

/// One station per row of a table, with dips negative downwards. None where the row lacks a number.
#[derive(Default)]
pub(crate) struct Stations(Vec<Option<Station>>);

impl Stations {
    /// The direction in which each hole starts, if the collars say.
    pub(super) fn of_collars(
        table: &Table,
        layout: &Layout,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Self> {
        let mut stations = Self::default();
        let Some(dip) = layout.collar_dip else { return Ok(stations) };
        if let Some(azimuth) = layout.collar_azimuth {
            findings.add(choices(table, &[(&AZIMUTH, azimuth), (&DIP, dip)]));
            stations = Self::read(table, &[azimuth, dip], options, findings)?;
        }
        let dips = numbers_of(table, &[dip], &options.numbers, &mut Findings::default()).unwrap_or_default();
        let is_aimless = |&(row, dip): &(usize, &f64)| dip.abs() < 90.0 && stations.at(&[row]).is_empty();
        let aimless: Vec<usize> = dips.iter().flatten().enumerate().filter(is_aimless).map(|it| it.0).collect();
        if !aimless.is_empty() {
            let rows = some_of(aimless.iter().map(|&row| table.row_place(row)));
            let text =
                say!("a hole with a dip but no azimuth is taken as vertical unless surveyed (see `azimuth`): {rows}");
            findings.add(Code::NoAzimuth.case(text).at([table.origin.places(None, &aimless)]));
        }
        Ok(stations)
    }

    /// Whether any row has a direction.
    pub fn has_any(&self) -> bool {
        self.0.iter().any(Option::is_some)
    }

    /// `columns` are azimuth, dip and, if there is one, depth.
    fn read(table: &Table, columns: &[usize], options: &Options, findings: &mut Findings) -> Result<Self> {
        let numbers = numbers_of(table, columns, &options.numbers, findings)?;
        let (azimuths, dips) = (&numbers[0], &numbers[1]);
        let down = options.dips.unwrap_or_else(|| dip_sign(table, dips, findings));
        let sign = if down == Dips::PositiveDown { -1.0 } else { 1.0 };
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
fn dip_sign(table: &Table, dips: &[f64], findings: &mut Findings) -> Dips {
    let rows = |holds: fn(f64) -> bool| (0..dips.len()).filter(|&row| holds(dips[row])).collect::<Vec<_>>();
    let (positive, negative, file) = (rows(|dip| dip > 0.0), rows(|dip| dip < 0.0), &table.origin.file);
    let (sign, name, upward) = match positive.len() > negative.len() {
        true => (Dips::PositiveDown, "positive", negative),
        false => (Dips::NegativeDown, "negative", positive),
    };
    findings.add(Code::DipSign.case(say!("dips are taken as {name} down; `dips` changes that.")).file(file));
    if !upward.is_empty() {
        let stations = counted(upward.len(), "station");
        let text =
            say!("dips have both signs; taking {name} as down points {stations} upward, so confirm it with `dips`");
        findings.add(Code::MixedDips.case(text).at([table.origin.places(None, &upward)]).file(file));
    }
    if rows(|dip| dip.abs() < 15.0).len() > rows(|dip| dip.abs() >= 15.0).len() {
        let text = "most dips are nearly level; if they are measured from the vertical, subtract 90 from each";
        findings.add(Code::LevelDips.case(text).file(file));
    }
    sign
}
