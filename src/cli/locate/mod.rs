//! `thiessen locate`: the largest gaps between samples, or their centre.

use super::Console;
use super::shared::{Drawing, Needs, Outside, Row, SampleArgs, finish, name_of, per_zone, report_outside};
use crate::error::{Error, Result};
use crate::graph;
use crate::layer::{Column, Shapes};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// The place in the domain that is farthest from any sample
    #[default]
    Gap,
    /// The centre of the smallest circle round the samples
    #[value(alias = "center")]
    Centre,
}

#[derive(clap::Args)]
#[command(
    before_help = "Example:\n  thiessen locate holes.gpkg --kind gap --count 5 --boundary lease.gpkg -o next.csv"
)]
pub(super) struct Args {
    /// What to find
    #[arg(long, value_enum, default_value_t)]
    kind: Kind,
    /// How many gaps to fill in turn
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    /// Whether samples outside a zone narrow its gaps
    #[arg(long, value_enum, value_name = "RULE", default_value_t)]
    outside: Outside,
    #[command(flatten)]
    common: SampleArgs,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let (common, is_centre) = (&args.common, args.kind == Kind::Centre);
    if is_centre && args.count > 1 {
        return Err(Error::usage("samples have only one centre").advice("use --count with --kind gap"));
    }
    let mut output = common.output.open(&common.study.inputs(&common.samples, None))?;
    let needs = Needs { boundless: is_centre, ..Needs::default() };
    let (job, competitors) = common.load(needs, "they count as one", &mut output, console)?;
    let points = &competitors.points;

    console.stage("Searching", 25);
    if is_centre || args.outside == Outside::Drop {
        report_outside(&job, points, console)?;
    }
    let zones = per_zone(&job, console, |area, _| match (area.domain.filter(|_| !is_centre), args.outside) {
        (Some(domain), Outside::Keep) => graph::largest_gaps(points, domain, args.count as usize),
        (Some(domain), Outside::Drop) => graph::largest_gaps(&area.select(points), domain, args.count as usize),
        (None, _) => Ok(vec![graph::enclosing_circle(&area.select(points))?]),
    })?;
    let found = || {
        zones.iter().flat_map(|(area, circles)| circles.iter().zip(1..).map(move |(circle, rank)| (area, circle, rank)))
    };
    let centres = || Shapes::from_points(found().map(|(_, circle, _)| circle.centre));

    let mut summary = job.summary();
    summary.fact("samples", competitors.count());
    for ((area, circle, rank), at) in
        found().zip(job.study.plane.export(centres().into(), &mut console.warnings)?.coords())
    {
        let row = Row::new().with("zone", area.name).with("kind", name_of(&args.kind)).with("rank", rank);
        summary.push(row.with("x", at.x).with("y", at.y).with("radius", circle.radius));
    }
    let drawing = || Drawing {
        title: if is_centre { "Centre of the samples" } else { "Largest gaps" }.into(),
        shapes: centres(),
        zone_of: found().map(|(area, ..)| area.index).collect(),
        columns: vec![
            Column::counts("rank", found().map(|(.., rank)| rank)),
            Column::reals("radius", found().map(|(_, circle, _)| circle.radius)),
        ],
        style: "radius",
    };
    finish((&common.output, &common.report), drawing, (&job, &summary), output, console)
}
