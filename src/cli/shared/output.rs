//! The options that name outputs, and the writing of them.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::{Job, Summary};
use crate::cli::Console;
use crate::crs::Crs;
use crate::error::{Result, Warnings, counted, some_of};
use crate::formats::read::files_of;
use crate::formats::write::{OutputLayer, Outputs, holds_shapes, needs_wgs84};
use crate::layer::{Kind, Shape, Shapes, Table};
use crate::report::{self, Map, Picture};
use crate::study::{Export, Plane};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct OutputArgs {
    /// The file to write: .gpkg, .shp, .geojson, .csv, .xlsx, or a map as .svg or .png
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The layer or sheet to write [default: named after the file]
    #[arg(long, value_name = "NAME", requires = "output")]
    pub output_layer: Option<String>,
    /// Replace existing output; an input is never replaced
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct ReportArgs {
    /// Write a self-contained HTML report
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// The title of the report or map
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
}

/// Files that are staged one by one and then all appear at once.
pub(in crate::cli) struct Output {
    outputs: Outputs,
    args: OutputArgs,
    staged: Vec<PathBuf>,
}

impl OutputArgs {
    /// The output, if it is a picture.
    pub fn picture(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| Picture::of(path).is_some())
    }

    /// The output, if it is a layer or a table.
    pub fn data(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| Picture::of(path).is_none())
    }

    /// Checks, before any work, that the output can be written as a layer or picture. No input can be overwritten.
    pub fn open(&self, inputs: &[PathBuf]) -> Result<Output> {
        let output = self.unchecked(inputs);
        output.check_layer(self.data())?;
        output.check_file(self.picture())?;
        Ok(output)
    }

    /// As [`OutputArgs::open`], where the output is a table.
    pub fn open_for_table(&self, inputs: &[PathBuf]) -> Result<Output> {
        let output = self.unchecked(inputs);
        output.check_table(self.data())?;
        output.check_file(self.picture())?;
        Ok(output)
    }

    fn layer_of(&self, path: &Path) -> Option<&str> {
        self.output_layer.as_deref().filter(|_| self.output.as_deref() == Some(path))
    }

    fn unchecked(&self, inputs: &[PathBuf]) -> Output {
        let files = inputs.iter().flat_map(|path| files_of(path).into_iter().chain([path.clone()]));
        Output { outputs: Outputs::new(self.overwrite, files), args: self.clone(), staged: Vec::new() }
    }
}

/// The plane whose output system the file's format can name.
fn plane_for<'a>(path: &Path, plane: &'a Plane, console: &mut Console) -> Result<Cow<'a, Plane>> {
    match plane.output_crs() {
        Some(crs) if !plane.is_local() && needs_wgs84(path, crs, || plane.landmarks()) => {
            let kind = if crs.authority().is_some() { "a datum shift of its own" } else { "no authority code" };
            let in_wgs84 = plane.with_output(&Crs::wgs84(), &mut console.warnings)?;
            let shift = in_wgs84.output_note().map(|note| format!(". {note}")).unwrap_or_default();
            console.warnings.add(format!(
                "{} is written in WGS 84, as GeoJSON cannot name a CRS that has {kind} ({}){shift}",
                path.display(),
                crs.name()
            ));
            Ok(Cow::Owned(in_wgs84))
        }
        _ => Ok(Cow::Borrowed(plane)),
    }
}

/// Leaves out the features that were too thin to survive the change of coordinates.
fn without_vanished<'a>(
    shapes: Shapes,
    table: &'a Table,
    path: &Path,
    warnings: &mut Warnings,
) -> (Shapes, Cow<'a, Table>) {
    if !shapes.iter().any(Shape::is_null) {
        return (shapes, Cow::Borrowed(table));
    }
    let (lost, rows): (Vec<usize>, Vec<usize>) = (0..shapes.len()).partition(|&row| shapes.get(row).is_null());
    warnings.add(format!(
        "{}: left out {} too thin for its coordinates to show (of the result's rows: {}); a .csv keeps every row",
        path.display(),
        counted(lost.len(), "polygon"),
        some_of(lost.iter().map(|row| row + 1))
    ));
    let mut kept = Shapes::default();
    rows.iter().for_each(|&row| kept.push(shapes.get(row)));
    (kept, Cow::Owned(table.joined(&rows, Vec::new())))
}

impl Output {
    /// Checks a further layer before any work.
    pub fn check_layer(&self, path: Option<&Path>) -> Result<()> {
        path.map_or(Ok(()), |path| self.outputs.check_layer(path, self.args.layer_of(path)))
    }

    pub fn check_table(&self, path: Option<&Path>) -> Result<()> {
        path.map_or(Ok(()), |path| self.outputs.check_table(path, self.args.layer_of(path)))
    }

    pub fn check_file(&self, path: Option<&Path>) -> Result<()> {
        path.map_or(Ok(()), |path| self.outputs.check_file(path))
    }

    /// Says which layers were read. Until then, no layer of an input GeoPackage is replaced.
    pub fn protect(&mut self, job: &Job) {
        job.origins
            .iter()
            .for_each(|origin| self.outputs.protect(&Table { origin: origin.clone(), ..Table::default() }));
    }

    /// As [`Output::protect`], for a further input.
    pub fn protect_table(&mut self, input: &Table) {
        self.outputs.protect(input);
    }

    /// Stages shapes that are in the working plane. `style` is the column that colours them.
    pub fn layer(
        &mut self,
        path: &Path,
        plane: &Plane,
        export: impl Into<Export>,
        table: &Table,
        style: Option<&str>,
        console: &mut Console,
    ) -> Result<()> {
        let plane = plane_for(path, plane, console)?;
        let export = export.into();
        let has_polygons = export.shapes.has(Kind::Polygon);
        let shapes = match holds_shapes(path) || export.shapes.has(Kind::Point) {
            true => plane.export(export, &mut console.warnings)?,
            false => export.shapes,
        };
        let (shapes, table) = match has_polygons {
            true => without_vanished(shapes, table, path, &mut console.warnings),
            false => (shapes, Cow::Borrowed(table)),
        };
        let crs = plane.output_crs();
        self.stage(path, OutputLayer { name: None, shapes: &shapes, table: &table, crs, style, heights: &[] }, console)
    }

    /// Stages a layer that is in the samples' own coordinates, such as the samples with new columns.
    pub fn samples(&mut self, path: &Path, plane: &Plane, layer: OutputLayer<'_>, console: &mut Console) -> Result<()> {
        let plane = plane_for(path, plane, console)?;
        let shapes = plane.export_samples(layer.shapes, &mut console.warnings)?;
        self.stage(path, OutputLayer { shapes: &shapes, crs: plane.output_crs(), ..layer }, console)
    }

    fn stage(&mut self, path: &Path, layer: OutputLayer<'_>, console: &mut Console) -> Result<()> {
        self.staged.push(path.into());
        self.outputs.layer(path, OutputLayer { name: self.args.layer_of(path), ..layer }, &mut console.warnings)
    }

    pub fn table(&mut self, path: &Path, table: &Table, console: &mut Console) -> Result<()> {
        self.staged.push(path.into());
        self.outputs.table(path, self.args.layer_of(path), table, &mut console.warnings)
    }

    pub fn bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.staged.push(path.into());
        self.outputs.bytes(path, bytes)
    }

    /// Stages a map in the picture format that the extension names, or else as SVG.
    pub fn map(&mut self, path: &Path, map: &Map) -> Result<()> {
        self.bytes(path, &Picture::of(path).unwrap_or(Picture::Svg).draw(map)?)
    }

    /// Stages the picture and the report of one map, if either is asked for.
    pub fn map_and_report(
        &mut self,
        args: &ReportArgs,
        (job, summary): (&Job, &Summary),
        map: impl FnOnce() -> Map,
        console: &Console,
    ) -> Result<()> {
        let picture = self.args.picture().map(Path::to_path_buf);
        if args.report.is_none() && picture.is_none() {
            return Ok(());
        }
        let mut map = map();
        map.title = args.title.clone().unwrap_or(map.title);
        if let Some(path) = &args.report {
            let run = report::Run { title: map.title.clone(), ..job.run_record(summary, console) };
            self.bytes(path, report::map_page(&run, &map)?.as_bytes())?;
        }
        picture.map_or(Ok(()), |path| self.map(&path, &map))
    }

    /// Makes all the staged files appear.
    pub fn commit(self, console: &mut Console) -> Result<()> {
        self.outputs.commit()?;
        console.written = self.staged;
        Ok(())
    }
}
