//! Reading the inputs of a job and bringing them into one plane.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use geo_types::Coord;

use super::{Common, Job, Run, refuse};
use crate::crs::{Crs, GridFolder, height_unit};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say, setting};
use crate::formats::read::{KeepText, ReadOptions, read_boundary, read_lines, read_samples};
use crate::layer::{Kind, Lacks, Layer};
use crate::study::{Duplicates, Hull, Outline, Setup, Source, System, Systems, overridden, places_of};
use crate::tessellation;

/// Whether a job has a domain.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Bounded {
    /// With none given, it is the convex hull.
    #[default]
    Always,
    IfGiven,
    Never,
}

/// What a job asks of its inputs. The default is point samples and a domain in a plane.
#[derive(Clone, Default)]
pub(crate) struct Needs {
    pub bounded: Bounded,
    pub barriers: bool,
    /// The columns of the samples that the job's own settings name.
    pub columns: Vec<String>,
    /// Those of them that hold names or codes, and so stay as typed.
    pub codes: Vec<String>,
    /// The job applies the conditions on rows itself.
    pub all_rows: bool,
    /// A wide domain may be handled on the globe.
    pub globe: bool,
    /// Lines and polygons may be samples.
    pub features: bool,
    /// Borders are traced, which cannot part samples that are a hair apart.
    pub traced: bool,
}

impl Needs {
    pub fn with_columns<'a>(mut self, names: impl IntoIterator<Item = &'a String>) -> Self {
        self.columns.extend(names.into_iter().cloned());
        self
    }
}

/// The files as they were read.
pub(crate) struct Inputs<'a> {
    pub samples: Layer,
    pub boundary: Option<Layer>,
    barriers: Option<Layer>,
    common: &'a Common,
    needs: Needs,
}

impl Common {
    pub(crate) fn load(&self, needs: Needs, run: &mut Run) -> Result<Job> {
        let mut lacks = Lacks::default();
        let inputs = self.read(needs, &mut lacks, run)?;
        lacks.check()?;
        inputs.place(run)
    }

    /// A file that lacks columns comes back empty, and `lacks` says so.
    pub(crate) fn read(&self, needs: Needs, lacks: &mut Lacks, run: &mut Run) -> Result<Inputs<'_>> {
        let options = self.for_needs(&needs)?;
        self.read_with(|findings| read_samples(&self.samples, &options, findings), needs, lacks, run)
    }

    /// The options for the samples of a job that has these needs.
    pub(crate) fn for_needs(&self, needs: &Needs) -> Result<ReadOptions> {
        let conditions = if needs.all_rows { Vec::new() } else { self.conditions.clone() };
        let (required, keep_text) = (needs.columns.clone(), KeepText::Named(needs.codes.clone()));
        Ok(ReadOptions { required, keep_text, conditions, ..self.for_samples()? })
    }

    /// As [`Common::read`], for samples that the job reads or makes in its own way.
    pub(crate) fn read_with(
        &self,
        samples: impl FnOnce(&mut Findings) -> Result<Layer> + Send,
        needs: Needs,
        lacks: &mut Lacks,
        run: &mut Run,
    ) -> Result<Inputs<'_>> {
        self.check()?;
        let settles_duplicates = self.snap.is_some() || self.duplicates != Duplicates::default();
        refuse([
            (!needs.barriers && self.barriers.is_some(), say!("this job has no use for `barriers`")),
            (
                needs.bounded == Bounded::Never && (self.has_domain() || settles_duplicates),
                say!("this job has no use for a domain, `duplicates` or `snap`"),
            ),
        ])?;
        run.stage("Reading", 0)?;
        let mut of_lines = Findings::default();
        let (samples, (boundary, barriers)) =
            rayon::join(|| samples(&mut run.findings), || self.read_lines(&mut of_lines));
        let (samples, boundary) = (lacks.pass(samples)?, lacks.pass(boundary)?);
        run.findings.append(of_lines);
        Ok(Inputs { samples, boundary, barriers: lacks.pass(barriers)?, common: self, needs })
    }

    /// The boundary and the barriers.
    fn read_lines(&self, findings: &mut Findings) -> (Result<Option<Layer>>, Result<Option<Layer>>) {
        let options =
            ReadOptions { layer: self.boundary_layer.clone(), zone: self.zone.clone(), ..self.for_other_files() };
        let boundary = self.boundary.as_ref().map(|input| read_boundary(input, &options, findings));
        let (layer, layer_setting) = (self.barriers_layer.clone(), Some("barriers_layer"));
        let options = ReadOptions { layer, layer_setting, ..self.for_other_files() };
        (boundary.transpose(), self.barriers.as_ref().map(|input| read_lines(input, &options, findings)).transpose())
    }

    fn systems(&self) -> Result<Systems> {
        Ok(Systems {
            samples: system(self.crs.as_deref(), "crs")?,
            boundary: system(self.boundary_crs.as_deref(), "boundary_crs")?,
            barriers: system(self.barriers_crs.as_deref(), "barriers_crs")?,
            work: system(self.work_crs.as_deref(), "work_crs")?,
            output: system(self.output_crs.as_deref(), "output_crs")?,
            grids: self.grids.as_deref().map(GridFolder::open).transpose()?.map(Arc::new),
        })
    }
}

impl Inputs<'_> {
    /// Names the samples by this column from now on.
    pub fn named_by(mut self, column: usize) -> Self {
        self.samples.id_column = Some(column);
        self
    }

    pub fn place(self, run: &mut Run) -> Result<Job> {
        run.stage("Projecting", 15)?;
        if !self.needs.features {
            require_points(&self.samples)?;
        }
        let setup = Setup {
            samples: &self.samples,
            outline: self.outline(&mut run.findings)?,
            barriers: self.barriers.as_ref(),
            systems: &self.common.systems()?,
            buffer: self.common.buffer,
            allow_distant: self.common.allow_distant,
            globe: self.needs.globe,
        };
        let study = setup.assemble(&mut run.findings)?;
        run.gazetteer.plane = study.plane.clone();
        run.gazetteer.boundary = self.boundary.as_ref().map(|layer| layer.table.origin.file.clone());
        let is_traced = self.needs.traced && study.features.is_none() && !study.plane.is_globe();
        let resolution = if is_traced { tessellation::resolution(&study.domains()) } else { 0.0 };
        let mut job = Job::new(self.common.clone(), study, resolution);
        let samples = Some(&self.samples).filter(|samples| samples.len() > 0);
        for (role, layer) in
            [("Samples", samples), ("Boundary", self.boundary.as_ref()), ("Barriers", self.barriers.as_ref())]
        {
            layer.into_iter().for_each(|layer| job.list(role, &layer.table.origin, layer.len()));
        }
        let given = self.common.crs.as_deref().map(definition_of).transpose()?;
        let stated = given.as_deref().or(self.samples.crs()).filter(|_| !job.study.plane.is_local());
        job.height_unit = stated.and_then(height_unit);
        job.samples = self.samples;
        Ok(job)
    }

    fn outline(&self, findings: &mut Findings) -> Result<Outline<'_>> {
        let common = self.common;
        Ok(match (&self.boundary, common.extent, common.hull) {
            (Some(layer), ..) => {
                let zone_column = common.zone.as_deref().map(|name| layer.table.require(name)).transpose()?;
                Outline::Boundary { layer, zone_column }
            }
            (_, Some([x, y, east, north]), _) => Outline::Extent(Coord { x, y }, Coord { x: east, y: north }),
            (.., Some(hull)) => Outline::Hull(hull),
            _ if self.needs.bounded != Bounded::Always && !common.has_domain() => Outline::None,
            _ => {
                findings.add(Code::NoDomain.case(say!(
                    "no domain is given, so the convex hull of the samples is used; weights depend on it, \
                     most of all at the edge: give `boundary`, `extent` or `hull`"
                )));
                Outline::Hull(Hull::Convex)
            }
        })
    }
}

impl Job {
    /// The points of a further layer, in the working plane. `crs` overrides its file, and is the value of `setting`.
    pub fn place_other(
        &mut self,
        layer: &Layer,
        setting: &'static str,
        crs: Option<&str>,
        run: &mut Run,
    ) -> Result<Vec<Coord>> {
        require_points(layer)?;
        let (mut points, given) = (places_of(&layer.shapes).0, system(crs, setting)?);
        run.findings.extend(overridden(layer, setting, given.as_ref()));
        let source = Source::of(layer, setting, given.as_ref());
        self.study.plane.entrance("Second layer", &source, &mut run.findings)?.bring_in(&mut points);
        run.gazetteer.plane = self.study.plane.clone();
        run.gazetteer.second_layer = Some(layer.table.origin.file.clone()).filter(|file| file != self.file());
        Ok(points)
    }
}

fn require_points(layer: &Layer) -> Result<()> {
    let is_more = |&row: &usize| {
        layer.shapes.get(row).parts().enumerate().any(|(index, part)| index > 0 || part.kind() != Kind::Point)
    };
    (0..layer.len()).find(is_more).map_or(Ok(()), |row| {
        Err(Error::input("it is a line, a polygon or several points, and this command needs single points")
            .at(layer.table.row_place(row)))
    })
}

/// The value of a CRS setting: "local", a file that holds a definition, or a definition.
pub(crate) fn system(text: Option<&str>, name: &str) -> Result<Option<System>> {
    let Some(text) = text.map(str::trim) else { return Ok(None) };
    if text.eq_ignore_ascii_case("local") {
        return Ok(Some(System::Local));
    }
    let place = || if names_a_file(text) { text.into() } else { setting(name) };
    Ok(Some(System::Known(Crs::parse(&definition_of(text)?).map_err(|error| error.at(place()))?)))
}

fn names_a_file(text: &str) -> bool {
    let path = Path::new(text);
    path.is_file() || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("prj"))
}

/// A setting's own text, or that of the file that it names.
fn definition_of(text: &str) -> Result<String> {
    const LONGEST: u64 = 1 << 16;
    let (text, path) = (text.trim(), Path::new(text.trim()));
    if !names_a_file(text) {
        return Ok(text.into());
    }
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LONGEST).read_to_end(&mut bytes));
    read.map_err(|error| Error::io(path, error))?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}
