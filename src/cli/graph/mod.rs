//! `thiessen graph`: proximity graphs and polygon neighbours, as lines and as spatial weights.

mod gal;

use std::path::{Path, PathBuf};

use geo_types::Coord;

use super::Console;
use super::shared::{
    Area, Drawing, Job, ModelArgs, Needs, OutputArgs, Policy, Row, SampleArgs, Summary, finish, ids, located, name_of,
    per_zone, report_outside, row_numbers,
};
use crate::error::{Error, Result, counted};
use crate::graph::{self, MOST_AT_A_POINT};
use crate::layer::{self, Column, Shapes};
use crate::tessellation::vector::sum;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// The edges of the Delaunay triangles
    #[default]
    Delaunay,
    /// Samples whose polygons touch inside the domain
    #[value(alias = "neighbors")]
    Neighbours,
    /// No sample is in the circle on the edge
    Gabriel,
    /// No sample is nearer to both ends than they are to each other
    Relative,
    /// The shortest network that connects all samples
    SpanningTree,
    /// The outline of the convex hull
    Hull,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Contiguity {
    /// Only polygons that share a border
    #[default]
    Rook,
    /// Also those that share only a point
    Queen,
}

#[derive(clap::Args)]
#[command(
    before_help = "Example:\n  thiessen graph gauges.gpkg --kind neighbours -b basin.gpkg -o links.gpkg --gal gauges.gal"
)]
pub(super) struct Args {
    /// Which samples to join
    #[arg(long, value_enum, default_value_t)]
    kind: Kind,
    /// Write the graph as a GAL file of spatial weights
    #[arg(long, value_name = "FILE")]
    gal: Option<PathBuf>,
    /// Which neighbours a GAL file lists
    #[arg(long, value_enum, value_name = "RULE", default_value_t)]
    contiguity: Contiguity,
    #[command(flatten)]
    common: SampleArgs,
    #[command(flatten)]
    model: ModelArgs,
}

struct Link {
    ends: [usize; 2],
    length: f64,
    /// NaN in a graph that is not of neighbours.
    border: f64,
}

struct Graph {
    samples: usize,
    links: Vec<Link>,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let (common, rule) = (&args.common, args.kind.rule());
    if rule.is_some() && (!args.model.is_plain() || args.contiguity == Contiguity::Queen) {
        let error = Error::usage("--radius, --distance, --barriers, --anisotropy and --contiguity are about polygons");
        return Err(error.advice("use them with --kind neighbours"));
    }
    let gal_output = common.output.output.as_deref().filter(|path| is_gal(path));
    let gal_paths: Vec<&Path> = gal_output.into_iter().chain(args.gal.as_deref()).collect();
    let layer_args =
        OutputArgs { output: common.output.output.clone().filter(|path| !is_gal(path)), ..common.output.clone() };
    let mut output = layer_args.open(&common.study.inputs(&common.samples, Some(&args.model.barriers)))?;
    gal_paths.iter().try_for_each(|path| output.check_file(Some(path)))?;
    let needs = Needs { boundless: rule.is_some(), ..args.model.needs() };
    let (job, competitors) = common.load(needs, "the first stands for the others", &mut output, console)?;
    let points = &competitors.points;

    console.stage("Joining", 25);
    if rule.is_some() {
        report_outside(&job, points, console)?;
    }
    let graphs = per_zone(&job, console, |area, console| args.graph(&job, area, points, console))?;
    if !gal_paths.is_empty() {
        let links = graphs.iter().flat_map(|(_, graph)| &graph.links);
        let listed = links.filter(|link| link.border != 0.0 || args.contiguity == Contiguity::Queen);
        let groups = if common.duplicates.duplicates == Policy::Share { competitors.groups.as_slice() } else { &[] };
        let text = gal::text(&job.samples, listed.map(|link| link.ends), groups, &mut console.warnings)?;
        gal_paths.iter().try_for_each(|path| output.bytes(path, text.as_bytes()))?;
    }
    let summary = summary(&job, args.kind, &graphs);
    let drawing = || drawing(&job, args.kind, points, &graphs);
    finish((&layer_args, &common.report), drawing, (&job, &summary), output, console)
}

fn is_gal(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gal"))
}

impl Kind {
    fn rule(self) -> Option<graph::Kind> {
        match self {
            Self::Delaunay => Some(graph::Kind::Delaunay),
            Self::Neighbours => None,
            Self::Gabriel => Some(graph::Kind::Gabriel),
            Self::Relative => Some(graph::Kind::Relative),
            Self::SpanningTree => Some(graph::Kind::SpanningTree),
            Self::Hull => Some(graph::Kind::Hull),
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::Delaunay => "Delaunay graph",
            Self::Neighbours => "Neighbours",
            Self::Gabriel => "Gabriel graph",
            Self::Relative => "Relative neighbourhood graph",
            Self::SpanningTree => "Minimum spanning tree",
            Self::Hull => "Convex hull",
        }
    }
}

impl Args {
    fn graph(&self, job: &Job, area: Area, points: &[Coord], console: &mut Console) -> Result<Graph> {
        if let Some(rule) = self.kind.rule() {
            let points = area.select(points);
            let link = |edge: graph::Edge| Link { ends: [edge.from, edge.to], length: edge.length, border: f64::NAN };
            return Ok(Graph {
                samples: located(&points),
                links: graph::edges(&points, rule)?.into_iter().map(link).collect(),
            });
        }
        let contacts =
            graph::neighbours_in(points, &job.study.zones[area.index].domain, &self.model.options(&job.study)?)?;
        if contacts.crowded_points > 0 {
            let crowded = counted(contacts.crowded_points, "point");
            console
                .warnings
                .add(format!("left out the half-neighbours at {crowded} where over {MOST_AT_A_POINT} polygons meet"));
        }
        let link =
            |pair: graph::Neighbours| Link { ends: [pair.from, pair.to], length: pair.length, border: pair.border };
        Ok(Graph { samples: contacts.samples, links: contacts.pairs.into_iter().map(link).collect() })
    }
}

fn summary(job: &Job, kind: Kind, graphs: &[(Area, Graph)]) -> Summary {
    let mut summary = job.summary();
    for (area, Graph { samples, links }) in graphs {
        let halves = (kind == Kind::Neighbours).then(|| links.iter().filter(|link| link.border == 0.0).count());
        let length = sum(links.iter().map(|link| link.length));
        let row = Row::new().with("zone", area.name).with("kind", name_of(&kind)).with("samples", *samples);
        let row = row.with("edges", links.len()).with("half_neighbours", halves).with("length", length);
        summary.push(row.with("mean_length", length / links.len() as f64));
    }
    summary
}

fn drawing(job: &Job, kind: Kind, points: &[Coord], graphs: &[(Area, Graph)]) -> Drawing {
    let links = || graphs.iter().flat_map(|(_, graph)| &graph.links);
    let mut shapes = Shapes::default();
    for link in links() {
        shapes.add_part(layer::Kind::Line, [link.ends.map(|end| points[end])]);
        shapes.end_shape();
    }
    let [from, to] = [0, 1].map(|end| links().map(|link| Some(link.ends[end])).collect::<Vec<_>>());
    let mut columns = vec![
        ids("from_id", &job.samples, &from),
        ids("to_id", &job.samples, &to),
        Column::reals("length", links().map(|link| link.length)),
    ];
    if kind == Kind::Neighbours {
        columns.push(Column::reals("border", links().map(|link| link.border)));
        columns.push(Column::flags("half", links().map(|link| link.border == 0.0)));
    }
    if job.samples.id_column.is_some() {
        columns.extend([row_numbers("from_row", &from), row_numbers("to_row", &to)]);
    }
    let zone_of = graphs.iter().flat_map(|(area, graph)| std::iter::repeat_n(area.index, graph.links.len())).collect();
    Drawing { title: kind.title().into(), shapes, zone_of, columns, style: "length" }
}
