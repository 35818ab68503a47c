//! Everything that one run writes.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::commit::{Pending, commit};
use super::format::Format;
use super::geometry::GeometryType;
use super::geopackage::{self, Content};
use super::inputs::Inputs;
use super::rules::Rules;
use super::sheet::Sheet;
use super::staging::{Staging, failure, resolved};
use super::table_crs::{self, TableCrs};
use super::{OutputLayer, delimited, dxf, geoeas, geojson, kml, shapefile, style, xlsx};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::formats::journals::journals;
use crate::layer::{Origin, Table};

/// Call the `check_` methods before any work, then stage each output, then [`Outputs::commit`].
/// Until then no destination is touched.
pub(crate) struct Outputs {
    rules: Rules,
    pending: Vec<Pending>,
    /// Called at the last moment at which the process can end with no destination changed.
    pub before_publishing: fn(),
}

impl Outputs {
    /// `inputs` are all the files and folders that the run reads, sidecars included.
    pub fn new(overwrite: bool, inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        let inputs = Inputs { files: inputs.into_iter().collect(), layers: Vec::new() };
        Self { rules: Rules { overwrite, inputs }, pending: Vec::new(), before_publishing: || {} }
    }

    /// Records which layer a table came from. In an input GeoPackage of which no layer has been recorded,
    /// none is replaced.
    pub fn protect(&mut self, input: &Origin) {
        let file = PathBuf::from(&input.file);
        self.rules.inputs.layers.extend(input.layer.clone().map(|layer| (file.clone(), layer)));
        self.rules.inputs.files.push(file);
    }

    pub fn check_layer(&self, path: &Path, name: Option<&str>) -> Result<()> {
        self.check(path, Some(Format::for_layer(path)?), name)
    }

    pub fn check_table(&self, path: &Path, name: Option<&str>) -> Result<()> {
        self.check(path, Some(Format::for_table(path)?), name)
    }

    pub fn check_file(&self, path: &Path) -> Result<()> {
        self.check(path, None, None)
    }

    /// Stages a layer in the format that the extension names, with its style.
    pub fn layer(&mut self, path: &Path, layer: OutputLayer<'_>, findings: &mut Findings) -> Result<()> {
        let format = Format::for_layer(path)?;
        check_consistent(&layer)?;
        let mut pending = self.begin(path, Some(format), layer.name)?;
        let (file, title) = (pending.staging.path(), title(path, layer.name));
        let names = match format {
            Format::Shapefile => shapefile::write(&file, &layer, findings).map(Some),
            Format::GeoJson => geojson::write(&file, &title, &layer, findings).map(Some),
            Format::Kml | Format::Kmz => {
                kml::write(&file, format == Format::Kmz, &title, &layer, findings).map(|()| None)
            }
            Format::Dxf => dxf::write(&file, &title, &layer, findings).map(|()| None),
            #[cfg(feature = "parquet")]
            Format::Parquet => super::parquet::write(&file, layer.table, Some(&layer), findings).map(Some),
            Format::GeoPackage => {
                write_package(&mut pending, layer.name, Content::Features(&layer), findings).map(|()| None)
            }
            _ => write_sheet(&file, format, &title, &Sheet::of_layer(&layer, findings), findings).map(|()| None),
        };
        let names = names.map_err(|cause| failure(path, cause))?;
        let style_path = path.with_extension("qml");
        let style = names.as_ref().and_then(|names| style::qml(&layer, names));
        // Left behind, a style that names a column that is gone would hide every feature.
        if names.is_some() && style.is_none() && path.exists() && self.rules.is_our_style(&style_path) {
            pending.obsolete.push(style_path.clone());
        }
        let has_points = || layer.geometry_type() == Some(GeometryType::Point);
        let needs_prj = format == Format::Dxf || (format.is_sheet() && has_points());
        match if needs_prj { table_crs::plan(path, &layer, &self.rules) } else { TableCrs::Nothing } {
            TableCrs::Nothing => {}
            TableCrs::Write(prj, text) => self.bytes(&prj, text.as_bytes())?,
            TableCrs::Remove(prj) => pending.obsolete.push(prj),
            TableCrs::Warn(case) => findings.add(case),
        }
        self.pending.push(pending);
        style.map_or(Ok(()), |style| self.style(&style_path, &style, findings))
    }

    /// Stages a table without geometry. `name` is its layer or sheet, by default the file's name.
    pub fn table(&mut self, path: &Path, name: Option<&str>, table: &Table, findings: &mut Findings) -> Result<()> {
        let format = Format::for_table(path)?;
        let mut pending = self.begin(path, Some(format), name)?;
        let written = match format {
            Format::GeoPackage => write_package(&mut pending, name, Content::Attributes(table), findings),
            #[cfg(feature = "parquet")]
            Format::Parquet => super::parquet::write(&pending.staging.path(), table, None, findings).map(drop),
            _ => write_sheet(&pending.staging.path(), format, &title(path, name), &Sheet::of_table(table), findings),
        };
        written.map_err(|cause| failure(path, cause))?;
        self.pending.push(pending);
        Ok(())
    }

    /// Stages any other file, such as a report.
    pub fn bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let pending = self.begin(path, None, None)?;
        fs::write(pending.staging.path(), bytes).map_err(|cause| failure(path, cause))?;
        self.pending.push(pending);
        Ok(())
    }

    /// Makes all the staged output appear. After an error all is as it was, but for what the error names.
    pub fn commit(self) -> Result<()> {
        commit(self.pending, &self.rules, self.before_publishing)
    }

    fn style(&mut self, path: &Path, style: &str, findings: &mut Findings) -> Result<()> {
        let is_staged = self.pending.iter().any(|output| output.staging.target() == resolved(path));
        let obstacle = if self.rules.inputs.has_namesake(path) {
            "QGIS would apply it to the input of the same name"
        } else if is_staged || fs::read_to_string(path).is_ok_and(|existing| existing == style) {
            return Ok(());
        } else if path.exists() && !self.rules.is_our_style(path) {
            "it holds a style of your own"
        } else if self.rules.check_replaceable(path).is_err() {
            "it already exists"
        } else {
            return self.bytes(path, style.as_bytes());
        };
        findings.add(Code::StyleNotWritten.case(format!("the style {} is not written: {obstacle}", path.display())));
        Ok(())
    }

    fn begin(&self, path: &Path, format: Option<Format>, name: Option<&str>) -> Result<Pending> {
        self.rules.check_destination(path, format, name)?;
        let target = resolved(path);
        let layer = if format == Some(Format::GeoPackage) { Some(geopackage::layer_name(path, name)?) } else { None };
        let clashes = |other: &Pending| match (&other.package_layer, &layer) {
            (Some(other), Some(layer)) => other.name.eq_ignore_ascii_case(layer),
            _ => true,
        };
        if self.pending.iter().any(|other| other.goes_to(&target) && clashes(other)) {
            return Err(Error::usage("two outputs have this name").at(path.display()).advice("give each its own"));
        }
        layer.map_or(Ok(()), |layer| self.rules.check_not_read(path, &layer))?;
        let staging = Staging::new(&target).map_err(|cause| failure(path, cause))?;
        let obsolete = match format {
            Some(Format::GeoPackage) => journals(&target),
            Some(Format::Shapefile) => shapefile::sidecars(&target),
            _ => Vec::new(),
        };
        Ok(Pending { path: path.into(), format, staging, package_layer: None, obsolete })
    }

    fn check(&self, path: &Path, format: Option<Format>, name: Option<&str>) -> Result<()> {
        self.rules.check_destination(path, format, name)?;
        Staging::new(&resolved(path)).map(drop).map_err(|cause| failure(path, cause))
    }
}

/// Clears away what a run that was ended has left at a destination: its hidden folder, or half of an edit.
#[cfg(feature = "cli")]
pub(crate) fn tidy(path: &Path) {
    super::staging::sweep(super::inputs::folder_of(&resolved(path)));
    if geopackage::is_database(path) {
        geopackage::Package::open(path).ok();
    }
}

fn write_package(
    output: &mut Pending,
    name: Option<&str>,
    content: Content<'_>,
    findings: &mut Findings,
) -> io::Result<()> {
    let name = geopackage::layer_name(&output.path, name).map_err(|error| io::Error::other(error.marked()))?;
    output.package_layer = Some(geopackage::write(&output.staging.path(), name, content, findings)?);
    Ok(())
}

fn write_sheet(file: &Path, format: Format, title: &str, sheet: &Sheet<'_>, findings: &mut Findings) -> io::Result<()> {
    match format {
        Format::Delimited(separator) => delimited::write(file, sheet, separator),
        Format::Xlsx => xlsx::write(file, title, sheet),
        _ => geoeas::write(file, title, sheet, findings),
    }
}

fn check_consistent(layer: &OutputLayer<'_>) -> Result<()> {
    let lengths = layer.table.columns.iter().map(|column| column.values.len());
    if lengths.chain(Some(layer.heights.len()).filter(|&count| count > 0)).any(|rows| rows != layer.shapes.len()) {
        return Err(Error::internal("the output's shapes and attributes differ in number"));
    }
    if layer.shapes.coords().iter().any(|at| !at.x.is_finite() || !at.y.is_finite()) {
        let error = Error::input("some of the output has no place in its coordinate system");
        return Err(error.advice(say!("choose another with `output_crs`")));
    }
    Ok(())
}

fn title(path: &Path, name: Option<&str>) -> String {
    let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    name.filter(|name| !name.is_empty()).map_or_else(stem, String::from)
}
