//! `thiessen triangulate`: the constrained Delaunay triangles of samples, a boundary and barriers.

use std::path::PathBuf;

use rayon::prelude::*;

use super::Console;
use super::shared::{
    BarrierArgs, DuplicateArgs, Job, Needs, NumberArgs, OutputArgs, ReportArgs, Row, StudyArgs, Summary,
};
use crate::error::{Error, Result, counted, some_of};
use crate::layer::{Column, Kind, Shapes, Table, Values};
use crate::report::{self, Theme};
use crate::study::{Competitors, Export};
use crate::tessellation::vector::{ring_area, sum};
use crate::tessellation::{Triangle, triangles};

#[derive(clap::Args)]
#[command(
    before_help = "Example:\n  thiessen triangulate holes.csv --boundary lease.shp --barriers faults.shp -o tin.gpkg"
)]
#[command(mut_arg("hull", |hull| hull.help("A hull of the samples as the domain")))]
pub(super) struct Args {
    /// The samples: a GIS layer, or a table with coordinates
    #[arg(value_name = "SAMPLES")]
    samples: PathBuf,
    /// Use only the samples that have a value in this column
    #[arg(long, value_name = "COL")]
    value: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    study: StudyArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    barriers: BarrierArgs,
    #[command(flatten)]
    duplicates: DuplicateArgs,
}

/// The triangles of each zone, or of all the samples where there is no domain.
struct Mesh<'a> {
    job: &'a Job,
    zones: Vec<Vec<Triangle>>,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    let inputs = args.study.inputs(&args.samples, Some(&args.barriers));
    let mut output = args.output.open(&inputs)?;
    output.check_file(args.report.report.as_deref())?;
    let needs =
        Needs { barriers: Some(&args.barriers), nodata: &args.numbers.nodata, boundless: true, ..Needs::default() };
    let job = args.study.load(&args.samples, &needs, console)?;
    output.protect(&job);
    let values = args.value.as_ref().map(|name| args.numbers.read(&job.samples.table, name, console)).transpose()?;
    let competitors = args.duplicates.apply(&job, values, console)?;

    console.stage("Triangulating", 25);
    let mesh = Mesh::new(&job, &competitors)?;
    let summary = mesh.summary(&competitors, console);

    console.stage("Writing", 65);
    output.map_and_report(&args.report, (&job, &summary), || mesh.map(), console)?;
    if let Some(path) = args.output.data() {
        let export = Export { shapes: mesh.shapes(), zone_of: mesh.zone_of(), are_triangles: true };
        output.layer(path, &job.study.plane, export, &mesh.table(), Some("area"), console)?;
    }
    output.commit(console)?;
    console.finish(&summary)
}

fn area(triangle: &Triangle) -> f64 {
    ring_area(&triangle.corners)
}

impl<'a> Mesh<'a> {
    fn new(job: &'a Job, competitors: &Competitors) -> Result<Self> {
        let study = &job.study;
        let mut domains: Vec<_> = study.domains().into_iter().map(Some).collect();
        domains.resize(domains.len().max(1), None);
        let zones: Vec<_> =
            domains.par_iter().map(|&domain| triangles(&competitors.points, domain, &study.barriers)).collect();
        let zones: Vec<Vec<Triangle>> =
            zones.into_iter().collect::<Result<_>>().map_err(|error| study.plane.relocate(error))?;
        if zones.iter().all(Vec::is_empty) {
            let error = Error::input("the samples make no triangle, as they are fewer than three or lie on one line");
            return Err(error.at(&job.samples.table.origin.file).advice("give a domain with --boundary or --extent"));
        }
        Ok(Self { job, zones })
    }

    fn triangles(&self) -> impl Iterator<Item = &Triangle> {
        self.zones.iter().flatten()
    }

    fn zone_name(&self, zone: usize) -> Option<&str> {
        self.job.study.zones.get(zone)?.name.as_deref()
    }

    /// The zone of each triangle. Empty where the domain is not in zones.
    fn zone_of(&self) -> Vec<usize> {
        let named = self.zones.iter().enumerate().filter(|&(zone, _)| self.zone_name(zone).is_some());
        named.flat_map(|(zone, triangles)| std::iter::repeat_n(zone, triangles.len())).collect()
    }

    fn summary(&self, competitors: &Competitors, console: &mut Console) -> Summary {
        let mut summary = self.job.summary();
        let mut last_zone = vec![None; competitors.points.len()];
        for (zone, triangles) in self.zones.iter().enumerate() {
            let rows = triangles.iter().flat_map(|triangle| triangle.samples).flatten();
            let samples = rows.filter(|&row| last_zone[row].replace(zone) != Some(zone)).count();
            let row = Row::new().with("zone", self.zone_name(zone)).with("samples", samples);
            summary.push(row.with("triangles", triangles.len()).with("area", sum(triangles.iter().map(area))));
        }
        summary.fact("samples_read", last_zone.len());
        summary.fact("samples_used", last_zone.iter().flatten().count());
        for group in &competitors.groups {
            group.iter().for_each(|&row| last_zone[row] = last_zone[group[0]]);
        }
        let is_outside = |&row: &usize| last_zone[row].is_none() && !competitors.points[row].x.is_nan();
        let outside: Vec<usize> = (0..last_zone.len()).filter(is_outside).collect();
        if !outside.is_empty() {
            let ids = some_of(outside.iter().map(|&row| self.job.samples.id(row)));
            console.warnings.add(format!("left out {} outside the domain: {ids}", counted(outside.len(), "sample")));
        }
        summary
    }

    fn shapes(&self) -> Shapes {
        let mut shapes = Shapes::default();
        for triangle in self.triangles() {
            shapes.add_part(Kind::Polygon, [triangle.corners]);
            shapes.end_shape();
        }
        shapes
    }

    fn table(&self) -> Table {
        let samples = &self.job.samples;
        let at = |corner: usize| self.triangles().map(move |triangle| triangle.samples[corner]);
        let mut columns = Vec::new();
        if self.zone_name(0).is_some() {
            columns.push(Column::texts("zone", self.zone_of().into_iter().filter_map(|zone| self.zone_name(zone))));
        }
        columns.push(Column::reals("area", self.triangles().map(area)));
        for corner in 0..3 {
            let rows = at(corner).map(|row| row.map(|row| row as i64 + 1));
            columns.push(Column::new(format!("sample_{}", corner + 1), Values::Integer(rows.collect())));
        }
        for corner in (0..3).filter(|_| samples.id_column.is_some()) {
            let ids = at(corner).map(|row| row.map(|row| samples.id(row)));
            columns.push(Column::new(format!("id_{}", corner + 1), Values::Text(ids.collect())));
        }
        Table::new(columns)
    }

    fn map(&self) -> report::Map {
        report::Map {
            title: "Delaunay triangles".into(),
            features: self.shapes(),
            themes: vec![Theme::measure("area", self.triangles().map(area))],
            zone_of: self.zone_of(),
            ..self.job.base_map()
        }
    }
}
