//! Writing the products of an outcome, so that they all appear at once.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::{Content, Finished, Form, Job, Product, Task, findings_table};
use crate::crs::Crs;
use crate::declare::settings;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Finding, Findings, Spelling, in_rust, say};
use crate::formats::write::{OutputLayer, Outputs, holds_shapes, is_kml, needs_wgs84};
use crate::layer::{Kind, Shape, Table};
use crate::study::Plane;
use crate::wording::{counted, some_of};

settings! {
    /// How an outcome is written.
    pub struct WriteOptions {
        /// The layer or sheet to write [default: named after the file].
        pub output_layer: Option<String>,
        /// Replace existing output; an input is never replaced.
        pub overwrite: bool,
        /// The title of the report or map.
        pub title: Option<String>,
    }
}

/// Files that are checked before any work, staged one by one, and then committed.
pub(crate) struct Batch {
    outputs: Outputs,
    products: Vec<(Product, PathBuf)>,
    layer_names: Vec<(Product, String)>,
}

/// Gives the findings of the writing.
pub(crate) fn write_all(
    outcome: &impl Finished,
    products: Vec<(Product, PathBuf)>,
    options: &WriteOptions,
) -> Result<Vec<Finding>> {
    let (mut batch, mut written) = (Batch::open(outcome.settings(), products, options)?, Findings::default());
    batch.stage(outcome, &mut written)?;
    let mut all = outcome.job().findings.clone();
    all.append(written.clone());
    batch.commit(&all, &in_rust)?;
    Ok(written.as_slice().into())
}

impl Batch {
    /// Checks that each product can be written. No input can be overwritten.
    pub fn open(settings: &impl Task, products: Vec<(Product, PathBuf)>, options: &WriteOptions) -> Result<Self> {
        Self::with_layer_names(settings, products, options, Vec::new())
    }

    /// As [`Batch::open`], where further products are not to be named after their files.
    pub fn with_layer_names(
        settings: &impl Task,
        products: Vec<(Product, PathBuf)>,
        options: &WriteOptions,
        mut layer_names: Vec<(Product, String)>,
    ) -> Result<Self> {
        layer_names.extend(options.output_layer.clone().map(|name| (Product::Main, name)));
        // So that they can lie beside the result in one GeoPackage.
        layer_names.push((Product::Findings, "findings".into()));
        let outputs = Outputs::new(options.overwrite, settings.all_files());
        let mut batch = Self { outputs, products: Vec::new(), layer_names };
        for (product, path) in products {
            let (product, form) = settings.resolve(product, &path)?;
            let name = batch.layer_name(product);
            match form {
                Form::Layer => batch.outputs.check_layer(&path, name.as_deref())?,
                Form::Table => batch.outputs.check_table(&path, name.as_deref())?,
                Form::Text => batch.outputs.check_file(&path)?,
            }
            batch.products.push((product, path));
        }
        Ok(batch)
    }

    fn layer_name(&self, product: Product) -> Option<String> {
        self.layer_names.iter().find(|named| named.0 == product).map(|named| named.1.clone())
    }

    /// For files that are no product, such as a report.
    pub fn outputs(&mut self) -> &mut Outputs {
        &mut self.outputs
    }

    /// Stages every product but the findings, to which the writing may add.
    pub fn stage(&mut self, outcome: &impl Finished, findings: &mut Findings) -> Result<()> {
        let job = outcome.job();
        job.origins.iter().for_each(|origin| self.outputs.protect(origin));
        for (product, path) in self.products.clone().into_iter().filter(|it| it.0 != Product::Findings) {
            let (content, name) = (outcome.content(product, findings)?, self.layer_name(product));
            stage(&mut self.outputs, content, &path, name.as_deref(), job, findings)?;
        }
        Ok(())
    }

    /// Adds the table of findings if it is asked for, and makes all the files appear.
    pub fn commit(mut self, findings: &Findings, spelling: Spelling<'_>) -> Result<()> {
        for (product, path) in self.products.iter().filter(|it| it.0 == Product::Findings) {
            let (table, name) = (findings_table::table(findings, spelling), self.layer_name(*product));
            let (name, unsaid) = (name.as_deref(), &mut Findings::default());
            let Some(shapes) = holds_shapes(path).then(|| findings_table::points(findings)).flatten() else {
                self.outputs.table(path, name, &table, unsaid)?;
                continue;
            };
            let crs = findings.crs.as_deref().map(Crs::parse).transpose()?;
            let (shapes, table, crs) = (&shapes, &table, crs.as_ref());
            self.outputs.layer(
                path,
                OutputLayer { name, shapes, table, crs, style: None, id: None, heights: &[] },
                unsaid,
            )?;
        }
        self.outputs.commit()
    }
}

fn stage(
    outputs: &mut Outputs,
    content: Content<'_>,
    path: &Path,
    name: Option<&str>,
    job: &Job,
    findings: &mut Findings,
) -> Result<()> {
    match content {
        Content::Text(text) => outputs.bytes(path, text.as_bytes()),
        Content::Table(table) => outputs.table(path, name, &table, findings),
        Content::Samples { shapes, heights, table, style } => {
            let plane = plane_for(path, &job.study.plane, findings)?;
            let (shapes, crs) = (&plane.export_samples(shapes, findings)?, plane.output_crs());
            let id = id_column(&table, job);
            let layer = OutputLayer { name, shapes, table: &table, crs, style: Some(&style), id, heights: &heights };
            outputs.layer(path, layer, findings)
        }
        Content::Layer { export, mut table, style } => {
            let plane = plane_for(path, &job.study.plane, findings)?;
            let has_polygons = export.shapes.has(Kind::Polygon);
            let mut shapes = match holds_shapes(path) || export.shapes.has(Kind::Point) {
                true => plane.export(export, findings)?,
                false => export.shapes,
            };
            if has_polygons && shapes.iter().any(Shape::is_null) {
                let (lost, rows): (Vec<usize>, Vec<usize>) =
                    (0..shapes.len()).partition(|&row| shapes.get(row).is_null());
                findings.add(too_thin(&lost).file(path.display()));
                (shapes, table) = (Cow::Owned(shapes.take(&rows)), table.take(&rows));
            }
            let (crs, style, id) = (plane.output_crs(), style.as_deref(), id_column(&table, job));
            let layer = OutputLayer { name, shapes: &shapes, table: &table, crs, style, id, heights: &[] };
            outputs.layer(path, layer, findings)
        }
    }
}

/// The column of a result that holds the samples' ids.
fn id_column(table: &Table, job: &Job) -> Option<usize> {
    let name = &job.samples.table.columns[job.samples.id_column?].name;
    table.find(&format!("src_{name}")).or_else(|| table.find(name))
}

/// The plane whose output system the file's format can name.
fn plane_for<'a>(path: &Path, plane: &'a Plane, findings: &mut Findings) -> Result<Cow<'a, Plane>> {
    match plane.output_crs() {
        _ if is_kml(path) => plane_for_kml(path, plane, findings),
        Some(crs) if !plane.is_local() && needs_wgs84(path, crs, || plane.landmarks()) => {
            let kind = if crs.authority().is_some() { "a datum shift of its own" } else { "no authority code" };
            let in_wgs84 = plane.with_output(&Crs::wgs84(), findings)?;
            let shift = in_wgs84.output_note().map(|note| format!(". {note}")).unwrap_or_default();
            let text = format!(
                "it is written in WGS 84, as GeoJSON cannot name a CRS that has {kind} ({}){shift}",
                crs.name()
            );
            findings.add(Code::OutputCrs.case(text).file(path.display()));
            Ok(Cow::Owned(in_wgs84))
        }
        _ => Ok(Cow::Borrowed(plane)),
    }
}

fn plane_for_kml<'a>(path: &Path, plane: &'a Plane, findings: &mut Findings) -> Result<Cow<'a, Plane>> {
    let Some((crs, of_samples)) = plane.output_crs().zip(plane.samples_crs()).filter(|_| !plane.is_local()) else {
        return Err(Error::input("KML needs longitudes and latitudes, but the samples are on a local grid")
            .at(path.display())
            .advice(say!("name their coordinate system with `crs`, or write .dxf or .gpkg")));
    };
    if crs.same_as(&Crs::wgs84()) {
        return Ok(Cow::Borrowed(plane));
    }
    if !crs.same_as(of_samples) {
        findings.add(Code::OutputCrs.case("it is written in WGS 84, as KML has no other CRS").file(path.display()));
    }
    let in_wgs84 = plane.with_output(&Crs::wgs84(), findings)?;
    findings.extend(in_wgs84.output_note().map(|note| Code::DatumShift.case(note)));
    Ok(Cow::Owned(in_wgs84))
}

/// For features that did not survive the change of coordinates.
fn too_thin(rows: &[usize]) -> Case {
    let numbers = || rows.iter().map(|row| row + 1);
    let text = format!(
        "left out {} too thin for its coordinates to show (of the result's rows: {}); a .csv keeps every row",
        counted(rows.len(), "polygon"),
        some_of(numbers())
    );
    Code::ThinPolygons.case(text).items(numbers())
}
