//! Results on their way from the working plane to the output's system.

use std::borrow::Cow;

use geo_types::Coord;

use super::Plane;
use super::densify::Ration;
use super::plane::Earth;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::layer::{Kind, Shapes};
use crate::tessellation::{Coverage, repair_coverage};

/// Shapes in the working plane.
#[derive(Default)]
pub(crate) struct Export<'a> {
    pub shapes: Cow<'a, Shapes>,
    /// The zone of each, ascending. Empty where there is only one. The polygons of a zone do not overlap.
    pub zone_of: Vec<usize>,
    /// Whether they are triangles, whose long shared sides need not be followed closely.
    pub are_triangles: bool,
}

impl From<Shapes> for Export<'_> {
    fn from(shapes: Shapes) -> Self {
        Self { shapes: Cow::Owned(shapes), ..Self::default() }
    }
}

impl Plane {
    /// Polygons come out valid, and as an exact coverage in each zone. One that is too thin to show becomes null.
    pub fn export<'a>(&self, export: Export<'a>, findings: &mut Findings) -> Result<Cow<'a, Shapes>> {
        let Export { shapes, mut zone_of, are_triangles } = export;
        let moves = |earth: &&Earth| earth.outward.transform.is_some() || earth.outward.to.unit != 1.0;
        let Some(earth) = self.earth.as_ref().filter(moves) else { return Ok(shapes) };
        let shapes = shapes.into_owned();
        let has_polygons = shapes.has(Kind::Polygon);
        let ration = are_triangles.then(|| Ration::sparing_outlines(Coverage { shapes: &shapes, zone_of: &zone_of }));
        // Zones that lie side by side stay so.
        if has_polygons && zone_of.first() != zone_of.last() && (Coverage { shapes: &shapes, zone_of: &[] }).is_exact()
        {
            zone_of.clear();
        }
        let mut carried = match earth.outward.transform {
            Some(_) => {
                let carried = earth.outward.carry_cut(shapes, ration.as_ref()).ok_or_else(|| out_of_reach(earth))?;
                if carried.stray > 0.0 {
                    let text = format!(
                        "to keep the file small, sides between triangles are drawn up to {:.0} m from their course \
                         in {}; their corners, the outline and the area field are exact",
                        carried.stray.ceil(),
                        earth.outward.to.crs.label()
                    );
                    findings.add(Code::StrayingSides.case(text));
                }
                carried.shapes
            }
            None => shapes,
        };
        earth.outward.to.write(carried.coords_mut());
        Ok(Cow::Owned(if has_polygons { repair_coverage(carried, &zone_of) } else { carried }))
    }

    /// Takes the samples' own points to the output's system, digit for digit where that is theirs.
    pub fn export_samples(&self, shapes: Shapes, findings: &mut Findings) -> Result<Shapes> {
        let moves = |earth: &&Earth| !earth.inward.from.crs.same_as(&earth.outward.to.crs);
        let Some(earth) = self.earth.as_ref().filter(moves) else { return Ok(shapes) };
        let placed = earth.inward.carry(earth.inward.from.read_shapes(shapes));
        self.export(placed.ok_or_else(|| out_of_reach(earth))?.into(), findings).map(Cow::into_owned)
    }

    /// A few places of the job, in the output's system.
    pub fn landmarks(&self) -> Vec<Coord> {
        let within = |earth: &Earth| Some(earth.outward.to.crs.places_in(earth.outward.area?));
        self.earth.as_ref().and_then(within).unwrap_or_default()
    }
}

fn out_of_reach(earth: &Earth) -> Error {
    Error::input(format!("part of the result lies beyond what {} can show", earth.outward.to.crs.label()))
        .advice(say!("choose another system with `output_crs`, such as EPSG:4326"))
}
