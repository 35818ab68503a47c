//! `thiessen contours`: isolines of a value, over the Delaunay triangles.

use super::Console;
use super::shared::{Area, Drawing, Needs, Outside, Row, SampleArgs, finish, number, per_zone};
use crate::error::{Result, some_of};
use crate::graph::{self, Contour};
use crate::layer::{Column, Shapes};

#[derive(clap::Args)]
#[command(
    before_help = "Example:\n  thiessen contours gauges.gpkg --value rain --interval 25 -b basin.gpkg -o isohyets.gpkg"
)]
#[command(mut_arg("value", |value| value.required(true).help("The quantity to contour")))]
#[command(mut_arg("hull", |hull| hull.help("A hull of the samples as the domain")))]
#[command(group(clap::ArgGroup::new("heights").required(true)))]
pub(super) struct Args {
    /// The values at which to draw lines
    #[arg(long, group = "heights", value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = level)]
    levels: Vec<f64>,
    /// Draw a line at each multiple of this
    #[arg(long, group = "heights", value_name = "D", allow_negative_numbers = true)]
    interval: Option<f64>,
    /// Whether samples outside a zone shape its contours
    #[arg(long, value_enum, value_name = "RULE", default_value_t)]
    outside: Outside,
    #[command(flatten)]
    common: SampleArgs,
}

fn level(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|level: &f64| level.is_finite()).ok_or("expected numbers, as 10,25,50")
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let common = &args.common;
    let mut output = common.output.open(&common.study.inputs(&common.samples, None))?;
    let needs = Needs { boundless: true, ..Needs::default() };
    let (job, competitors) = common.load(needs, "their mean is used", &mut output, console)?;
    let (points, values) = (&competitors.points, &competitors.values);
    let used: Vec<f64> = values.iter().zip(points).filter(|(_, at)| !at.x.is_nan()).map(|(&value, _)| value).collect();
    let levels = args.interval.map_or_else(|| Ok(args.levels.clone()), |interval| graph::levels(&used, interval))?;

    console.stage("Contouring", 25);
    let mut zones = per_zone(&job, console, |area, _| match args.outside {
        Outside::Keep => graph::contours(points, values, &levels, area.domain),
        Outside::Drop => graph::contours(&area.select(points), values, &levels, area.domain),
    })?;
    warn_of_empty_levels(&zones, &used, args.interval.is_some(), console);
    if args.interval.is_some() {
        zones.iter_mut().for_each(|(_, contours)| contours.retain(|contour| !contour.lines.0.is_empty()));
    }

    let mut summary = job.summary();
    summary.fact("samples", used.len());
    for (area, contour) in each(&zones) {
        let row = Row::new().with("zone", area.name).with("value", common.value.clone()).with("level", contour.level);
        summary.push(row.with("lines", contour.lines.0.len()).with("length", contour.length));
    }
    let title = format!("Contours of {}", common.value.as_deref().unwrap_or_default());
    finish((&common.output, &common.report), || drawing(&title, &zones), (&job, &summary), output, console)
}

fn each<'a>(zones: &'a [(Area<'a>, Vec<Contour>)]) -> impl Iterator<Item = (&'a Area<'a>, &'a Contour)> {
    zones.iter().flat_map(|(area, contours)| contours.iter().map(move |contour| (area, contour)))
}

/// Every zone has the same levels.
fn warn_of_empty_levels(zones: &[(Area, Vec<Contour>)], values: &[f64], by_interval: bool, console: &mut Console) {
    let contours = &zones[0].1;
    let is_empty = |&index: &usize| zones.iter().all(|(_, contours)| contours[index].lines.0.is_empty());
    let empty: Vec<f64> = (0..contours.len()).filter(is_empty).map(|index| contours[index].level).collect();
    let what = match by_interval {
        true if empty.len() == contours.len() => "any multiple of the interval".into(),
        false if !empty.is_empty() => some_of(empty),
        _ => return,
    };
    let [least, greatest] = [f64::min, f64::max].map(|pick| number(values.iter().copied().fold(f64::NAN, pick)));
    console.warnings.add(format!("there is no contour at {what}; the samples' values run from {least} to {greatest}"));
}

fn drawing(title: &str, zones: &[(Area, Vec<Contour>)]) -> Drawing {
    let mut shapes = Shapes::default();
    for (_, contour) in each(zones) {
        contour.lines.iter().for_each(|line| shapes.add_line(line));
        shapes.end_shape();
    }
    let columns = vec![
        Column::reals("level", each(zones).map(|(_, contour)| contour.level)),
        Column::reals("length", each(zones).map(|(_, contour)| contour.length)),
    ];
    Drawing {
        title: title.into(),
        shapes,
        zone_of: each(zones).map(|(area, _)| area.index).collect(),
        columns,
        style: "level",
    }
}
