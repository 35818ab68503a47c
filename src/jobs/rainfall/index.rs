//! The long-term depths of the gauges and the catchments.

use crate::error::{Error, Result};
use crate::finding::{Findings, say};
use crate::formats::read::{NumberOptions, numbers};
use crate::jobs::shared::Job;
use crate::layer::{Lacks, Layer, Table};
use crate::study::rows_by_zone;
use crate::wording::six_digits;

#[derive(Debug)]
pub(super) struct Index {
    /// For each row of the gauges' table. NaN where it has none above zero.
    pub gauges: Vec<f64>,
    pub catchments: Vec<f64>,
}

/// The depth of all catchments, where that is given in place of a column.
fn constant(text: &str, boundary: Option<&Layer>) -> Option<f64> {
    text.trim().parse().ok().filter(|_| boundary.is_none_or(|layer| layer.table.find(text).is_none()))
}

/// Notes a column that the boundary lacks, before a long record is read.
pub(super) fn require(text: &str, boundary: Option<&Layer>, lacks: &mut Lacks) -> Result<()> {
    match (constant(text, boundary), boundary) {
        (Some(depth), _) if depth > 0.0 && depth.is_finite() => Ok(()),
        (Some(_), _) => Err(Error::usage(say!("the catchment's depth in `index` must be above 0"))),
        (None, Some(layer)) if layer.len() == 0 => Ok(()),
        (None, Some(layer)) => lacks.require(&layer.table, [text]).map(drop),
        (None, None) => Err(Error::usage(say!("`index` needs a `boundary` with the column {text:?}"))
            .advice("or give the catchment's long-term depth in its place, as in normal,1200")),
    }
}

impl Index {
    pub fn read(
        [of_gauges, of_zones]: [&str; 2],
        boundary: Option<&Layer>,
        job: &Job,
        findings: &mut Findings,
    ) -> Result<Self> {
        // A normal of 999 mm is no code.
        let options = NumberOptions { are_depths: true, ..job.common.for_numbers() };
        let mut column = |table: &Table, name: &str| -> Result<Vec<f64>> {
            let depths = numbers(table, table.require(name)?, &options, findings)?;
            Ok(depths.into_iter().map(|depth| if depth > 0.0 { depth } else { f64::NAN }).collect())
        };
        let gauges = column(&job.samples.table, of_gauges)?;
        let (None, Some(layer)) = (constant(of_zones, boundary), boundary) else {
            return Ok(Self {
                gauges,
                catchments: vec![constant(of_zones, boundary).unwrap_or(f64::NAN); job.study.zones.len()],
            });
        };
        let (table, depths) = (&layer.table, column(&layer.table, of_zones)?);
        let zone_column = job.common.zone.as_deref().and_then(|name| table.find(name));
        let zones = rows_by_zone(layer, zone_column, &mut Findings::default());
        let of_zone = |zone: usize| {
            let rows = zones.iter().find(|it| it.0.as_deref() == job.zone_name(zone)).map_or(&[][..], |it| &it.1);
            let first = rows.first().map_or(f64::NAN, |&row| depths[row]);
            let Some(&odd) = rows.iter().find(|&&row| depths[row] != first) else { return Ok(first) };
            let place = table.cell_place(if first.is_nan() { rows[0] } else { odd }, table.require(of_zones)?);
            Err(match first.is_nan() || depths[odd].is_nan() {
                true => Error::input("the catchment has no long-term depth above 0").at(place).advice("fill it in"),
                false => {
                    let [first, other] = [first, depths[odd]].map(six_digits);
                    Error::input(format!("parts of one catchment have long-term depths of {first} and {other}"))
                        .at(place)
                        .advice(say!("give them one depth, or make each a catchment of its own with `zone`"))
                }
            })
        };
        Ok(Self { gauges, catchments: (0..job.study.zones.len()).map(of_zone).collect::<Result<_>>()? })
    }
}
