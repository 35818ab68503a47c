//! The options that say what ground to share out.

use std::path::PathBuf;

use geo_types::Coord;

use super::{CrsArgs, Length, number_list};
use crate::cli::Console;
use crate::error::{Error, Result, Warnings};
use crate::formats::read::{ReadOptions, read_boundary};
use crate::layer::Layer;
use crate::study::{self, Outline, Setup, Study};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Hull {
    Convex,
    Concave,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Domain")]
pub(in crate::cli) struct DomainArgs {
    /// The domain: a lease, catchment or any other polygons
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["extent", "hull"])]
    pub boundary: Option<PathBuf>,
    /// A rectangle as the domain, in the samples' CRS
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", value_parser = extent, allow_hyphen_values = true)]
    pub extent: Option<[f64; 4]>,
    /// A hull of the samples as the domain [default with no domain: convex]
    #[arg(long, value_enum, value_name = "KIND", conflicts_with = "extent")]
    hull: Option<Hull>,
    /// A guard zone round the domain, such as 50, 500ft or 2km; negative to shrink it
    #[arg(long, value_name = "DIST", allow_hyphen_values = true)]
    pub buffer: Option<Length>,
    /// Treat each value of this boundary column as a zone of its own
    #[arg(long, value_name = "COL", requires = "boundary", conflicts_with_all = ["extent", "hull"])]
    pub zone: Option<String>,
    /// The boundary's layer or sheet
    #[arg(long, value_name = "NAME", requires = "boundary", conflicts_with_all = ["extent", "hull"])]
    pub boundary_layer: Option<String>,
}

fn extent(text: &str) -> Result<[f64; 4], String> {
    let [west, south, east, north] = number_list(text, "XMIN,YMIN,XMAX,YMAX")?;
    if south >= north || west == east {
        return Err("the rectangle has no area; the order is XMIN,YMIN,XMAX,YMAX".into());
    }
    Ok([west, south, east, north])
}

impl DomainArgs {
    /// Whether any option describes a domain.
    pub fn is_given(&self) -> bool {
        self.boundary.is_some() || self.extent.is_some() || self.hull.is_some() || self.buffer.is_some()
    }

    /// Whether the domain follows the samples more closely or loosely than their convex hull does.
    pub fn is_reshaped_hull(&self) -> bool {
        let is_hull = self.boundary.is_none() && self.extent.is_none();
        is_hull && (matches!(self.hull, Some(Hull::Concave)) || self.buffer.is_some())
    }

    pub(super) fn read(&self, common: ReadOptions, warnings: &mut Warnings) -> Result<Option<Layer>> {
        let options = ReadOptions { layer: self.boundary_layer.clone(), zone: self.zone.clone(), ..common };
        self.boundary.as_deref().map(|path| read_boundary(path, &options, warnings)).transpose()
    }

    /// With no domain given, a `boundless` job has none, and any other has the convex hull.
    pub(super) fn outline<'a>(
        &self,
        boundary: Option<&'a Layer>,
        boundless: bool,
        warnings: &mut Warnings,
    ) -> Result<Outline<'a>> {
        Ok(match (boundary, self.extent, self.hull) {
            (Some(layer), ..) => {
                let zone_column = self.zone.as_deref().map(|name| layer.table.require(name)).transpose()?;
                Outline::Boundary { layer, zone_column }
            }
            (_, Some([x, y, east, north]), _) => Outline::Extent(Coord { x, y }, Coord { x: east, y: north }),
            (.., Some(Hull::Convex)) => Outline::Hull(study::Hull::Convex),
            (.., Some(Hull::Concave)) => Outline::Hull(study::Hull::Concave),
            _ if boundless && !self.is_given() => Outline::None,
            _ => {
                warnings.add(
                    "no domain is given, so the convex hull of the samples is used; weights depend on it, \
                     most of all at the edge: give --boundary, --extent or --hull",
                );
                Outline::Hull(study::Hull::Convex)
            }
        })
    }

    /// The domain alone, for a command that has no samples.
    pub fn load(&self, crs: &CrsArgs, console: &mut Console) -> Result<Study> {
        if self.boundary.is_none() && self.extent.is_none() {
            return Err(Error::usage("a domain is needed").advice("give --boundary or --extent"));
        }
        let boundary = self.read(ReadOptions::default(), &mut console.warnings)?;
        let mut samples = Layer::default();
        samples.table.origin.file = "the output".into();
        let setup = Setup {
            samples: &samples,
            outline: self.outline(boundary.as_ref(), false, &mut console.warnings)?,
            barriers: None,
            systems: &crs.systems()?,
            buffer: self.buffer,
            allow_distant: true,
            globe: false,
        };
        setup.assemble(&mut console.warnings)
    }
}
