//! The height of each gauge: from its column, or else from the grid.

use super::dem::Dem;
use crate::error::Result;
use crate::finding::{Code, Findings, say};
use crate::formats::read::NumberOptions;
use crate::jobs::rainfall::Settings;
use crate::jobs::shared::{HeightRange, Job, elevations};
use crate::study::{Length, unit_in};
use crate::wording::{counted, six_digits};

/// In metres. A number beyond the Dead Sea's shore and Everest is a code.
pub(super) const ON_LAND: std::ops::RangeInclusive<f64> = -450.0..=9000.0;
/// In metres. A coarse grid, or a rough position, puts a gauge in the hills out by less.
const DISAGREEMENT: f64 = 200.0;
/// Mean heights seem to be in different units, such as feet and metres, if they differ by both this ratio and this
/// many metres. On a coastal plain, trees alone can make the ratio.
const OTHER_UNIT: (f64, f64) = (2.5, 30.0);

pub(in crate::jobs::rainfall) struct GaugeHeights {
    /// For each row of the gauges' table. NaN where it is not known.
    pub metres: Vec<f64>,
    /// Of those that come from the grid.
    pub(super) range: HeightRange,
}

/// `is_wanted` tells whether a row has readings.
pub(in crate::jobs::rainfall) fn read(
    dem: &Dem,
    settings: &Settings,
    job: &Job,
    is_wanted: &dyn Fn(usize) -> bool,
    findings: &mut Findings,
) -> Result<GaugeHeights> {
    let (samples, of_grid) = (&job.samples, dem.heights_at(&job.study.points)?);
    let mut metres = match &settings.heights.z {
        Some(name) => column(name, dem, settings, job, findings)?,
        None => vec![f64::NAN; samples.len()],
    };
    let rows = || (0..samples.len()).filter(|&row| is_wanted(row) && !of_grid[row].is_nan());
    let (taken, both): (Vec<usize>, Vec<usize>) = rows().partition(|&row| metres[row].is_nan());
    let pairs: Vec<(f64, f64)> = both.iter().map(|&row| (metres[row], dem.unit * of_grid[row])).collect();
    let (own, theirs) = pairs.iter().fold((0.0, 0.0), |(own, theirs), pair| (own + pair.0, theirs + pair.1));
    let apart: Vec<usize> =
        both.iter().zip(&pairs).filter(|(_, it)| (it.0 - it.1).abs() > DISAGREEMENT).map(|it| *it.0).collect();
    if own.max(theirs) > OTHER_UNIT.0 * own.min(theirs) && (own - theirs).abs() > OTHER_UNIT.1 * both.len() as f64 {
        let [own, theirs] = [own, theirs].map(|sum: f64| six_digits((sum / both.len() as f64).round()));
        let text = say!(
            "the gauges average {own} m by `z` and {theirs} m by the grid, as if their units differed; \
             see `z_unit` and `dem_unit`"
        );
        findings.add(Code::HeightUnit.case(text).file(job.file()).settled_by("z_unit"));
    } else if !apart.is_empty() {
        let (count, ids) = (counted(apart.len(), "gauge"), samples.listed(&apart));
        let text = say!(
            "`z` puts {count} over {DISAGREEMENT} m from the height of the grid: {ids}; \
             unless the grid is coarse, check their places and heights"
        );
        findings.add(Code::UnlikeGround.case(text).at([samples.places(&apart)]).file(job.file()));
    }
    if settings.heights.z.is_some() && !taken.is_empty() {
        let (count, ids) = (counted(taken.len(), "gauge"), samples.listed(&taken));
        let text = say!("took the grid's height for {count} with no usable `z`: {ids}");
        findings.add(Code::NoElevation.case(text).at([samples.places(&taken)]).file(job.file()));
    }
    let mut range = HeightRange::default();
    for row in taken {
        metres[row] = dem.unit * of_grid[row];
        range.add(of_grid[row]);
    }
    Ok(GaugeHeights { metres, range })
}

/// In metres.
fn column(name: &str, dem: &Dem, settings: &Settings, job: &Job, findings: &mut Findings) -> Result<Vec<f64>> {
    let samples = &job.samples;
    // A gauge may well stand at 999 m, and greater codes are beyond any land.
    let heights = elevations(samples, name, &NumberOptions { are_depths: true, ..job.common.for_numbers() }, findings)?;
    let given = Length::metres_in(settings.heights.z_unit.as_deref(), "z_unit")?;
    let unit = given.or(unit_in(name)).unwrap_or(dem.unit);
    if given.is_none() && unit != 1.0 {
        let source = if unit_in(name).is_some() { "that its heading names" } else { "of the grid's heights" };
        let text = say!("`z` is taken in the unit {source}, of {} m; `z_unit` names another", six_digits(unit));
        findings.add(Code::AssumedUnit.case(text).file(job.file()).settled_by("z_unit"));
    }
    let mut metres: Vec<f64> = heights.into_iter().map(|height| height * unit).collect();
    let is_impossible = |&row: &usize| !metres[row].is_nan() && !ON_LAND.contains(&metres[row]);
    let impossible: Vec<usize> = (0..metres.len()).filter(is_impossible).collect();
    if !impossible.is_empty() {
        let (count, ids) = (counted(impossible.len(), "height"), samples.listed(&impossible));
        let text = say!("took {count} in `z` as missing, as no land is that high or low: {ids}; see `z_unit`");
        findings.add(
            Code::TakenAsMissing.case(text).at([samples.places(&impossible)]).file(job.file()).settled_by("z_unit"),
        );
    }
    impossible.into_iter().for_each(|row| metres[row] = f64::NAN);
    Ok(metres)
}
