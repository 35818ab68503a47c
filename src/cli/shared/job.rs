//! Reading the inputs of a command and bringing them into one plane.

use std::path::{Path, PathBuf};

use geo_types::Coord;

use super::record::describe_input;
use super::{BarrierArgs, CrsArgs, DomainArgs, ReadArgs, Summary, system};
use crate::cli::Console;
use crate::error::{Error, Result, Warnings};
use crate::formats::read::{ReadOptions, read_lines, read_samples};
use crate::layer::{Kind, Layer, Origin};
use crate::report;
use crate::study::{Setup, Study, Systems, places_of};
use crate::tessellation;

#[derive(Clone, Default, clap::Args)]
pub(in crate::cli) struct StudyArgs {
    #[command(flatten)]
    pub domain: DomainArgs,
    #[command(flatten)]
    pub crs: CrsArgs,
    #[command(flatten)]
    pub read: ReadArgs,
}

/// What a command asks of its inputs. The default is point samples and a domain in a plane.
#[derive(Clone, Copy, Default)]
pub(in crate::cli) struct Needs<'a> {
    pub barriers: Option<&'a BarrierArgs>,
    /// Further marks of a missing position.
    pub nodata: &'a [String],
    /// A wide domain may be handled on the globe.
    pub globe: bool,
    /// With no domain given there are no zones, in place of a hull.
    pub boundless: bool,
    /// Lines and polygons may be samples.
    pub features: bool,
    /// Borders are traced, which cannot part samples that are a hair apart.
    pub traced: bool,
}

/// The files as they were read.
pub(in crate::cli) struct Inputs<'a> {
    pub samples: Layer,
    boundary: Option<Layer>,
    barriers: Option<Layer>,
    args: &'a StudyArgs,
    needs: Needs<'a>,
}

/// The samples as they were read, and all geometry in the working plane.
pub(in crate::cli) struct Job {
    pub samples: Layer,
    pub study: Study,
    /// The files that a report lists. A command may add its own.
    pub inputs: Vec<report::Input>,
    pub(super) origins: Vec<Origin>,
    /// Samples this close are coincident even without `--snap`.
    pub(super) resolution: f64,
}

impl StudyArgs {
    /// Every file that these options may read, for [`super::OutputArgs::open`].
    pub fn inputs(&self, samples: &Path, barriers: Option<&BarrierArgs>) -> Vec<PathBuf> {
        let barriers =
            barriers.into_iter().flat_map(|args| [args.path.clone(), args.barriers_crs.as_ref().map(PathBuf::from)]);
        [Some(samples.into()), self.domain.boundary.clone()]
            .into_iter()
            .chain(barriers)
            .flatten()
            .chain(self.crs.files())
            .collect()
    }

    pub fn load(&self, samples: &Path, needs: &Needs, console: &mut Console) -> Result<Job> {
        self.read(samples, needs, console)?.place(console)
    }

    pub fn read<'a>(&'a self, samples: &Path, needs: &Needs<'a>, console: &mut Console) -> Result<Inputs<'a>> {
        console.stage("Reading", 0);
        let options = ReadOptions { nodata: needs.nodata.to_vec(), ..self.read.options() };
        let mut of_lines = Warnings::default();
        let (samples, lines) = rayon::join(
            || read_samples(samples, &options, &mut console.warnings),
            || self.read_lines(needs, &mut of_lines),
        );
        let (samples, (boundary, barriers)) = (samples?, lines?);
        console.warnings.append(of_lines);
        Ok(Inputs { samples, boundary, barriers, args: self, needs: *needs })
    }

    /// As [`StudyArgs::load`], for samples that the command has made.
    pub fn place(&self, samples: Layer, needs: &Needs, console: &mut Console) -> Result<Job> {
        let (boundary, barriers) = self.read_lines(needs, &mut console.warnings)?;
        Inputs { samples, boundary, barriers, args: self, needs: *needs }.place(console)
    }

    /// The boundary and the barriers.
    fn read_lines(&self, needs: &Needs, warnings: &mut Warnings) -> Result<(Option<Layer>, Option<Layer>)> {
        let boundary = self.domain.read(self.read.common(), warnings)?;
        let Some(BarrierArgs { path: Some(path), barriers_layer, .. }) = needs.barriers else {
            return Ok((boundary, None));
        };
        let options =
            ReadOptions { layer: barriers_layer.clone(), layer_flag: Some("--barriers-layer"), ..self.read.common() };
        Ok((boundary, Some(read_lines(path, &options, warnings)?)))
    }
}

impl Inputs<'_> {
    pub fn place(self, console: &mut Console) -> Result<Job> {
        console.stage("Projecting", 15);
        let Self { samples, boundary, barriers, args, needs } = self;
        if !needs.features {
            require_points(&samples)?;
        }
        let barriers_crs =
            system(needs.barriers.and_then(|barriers| barriers.barriers_crs.as_deref()), "--barriers-crs")?;
        let setup = Setup {
            samples: &samples,
            outline: args.domain.outline(boundary.as_ref(), needs.boundless, &mut console.warnings)?,
            barriers: barriers.as_ref(),
            systems: &Systems { barriers: barriers_crs, ..args.crs.systems()? },
            buffer: args.domain.buffer,
            allow_distant: args.crs.allow_distant,
            globe: needs.globe,
        };
        let study = setup.assemble(&mut console.warnings)?;
        let roles = [("Samples", Some(&samples)), ("Boundary", boundary.as_ref()), ("Barriers", barriers.as_ref())];
        let inputs = roles.into_iter().filter_map(|(role, layer)| Some(describe_input(role, layer?))).collect();
        let origins = roles.into_iter().filter_map(|(_, layer)| Some(layer?.table.origin.clone())).collect();
        let is_traced = needs.traced && study.features.is_none() && !study.plane.is_globe();
        let resolution = if is_traced { tessellation::resolution(&study.domains()) } else { 0.0 };
        Ok(Job { samples, study, inputs, origins, resolution })
    }
}

fn require_points(layer: &Layer) -> Result<()> {
    let is_more = |&row: &usize| {
        layer.shapes.get(row).parts().enumerate().any(|(index, part)| index > 0 || part.kind() != Kind::Point)
    };
    match (0..layer.len()).find(is_more) {
        Some(row) => {
            Err(Error::input("it is a line, a polygon or several points, and this command needs single points")
                .at(layer.table.row_place(row)))
        }
        None => Ok(()),
    }
}

impl Job {
    /// A summary that names the working CRS.
    pub fn summary(&self) -> Summary {
        Summary::of(&self.study.plane)
    }

    /// The points of a further layer, in the working plane. `crs` is the option that overrides its file, and its value.
    pub fn place_other(
        &mut self,
        layer: &Layer,
        crs: (&str, Option<&str>),
        console: &mut Console,
    ) -> Result<Vec<Coord>> {
        require_points(layer)?;
        let (mut points, given) = (places_of(&layer.shapes).0, system(crs.1, crs.0)?);
        self.study.plane.import_from(&mut points, layer, (crs.0, given.as_ref()), &mut console.warnings)?;
        Ok(points)
    }
}
