//! From layers as they were read to a study.

use geo_types::{Coord, LineString};
use rayon::prelude::*;

use super::barriers::{lengthen_loose_ends, lines_of};
use super::footprint::{Footprint, spread_over, thinned};
use super::mapping::{Mapping, Space};
use super::plane::Earth;
use super::shift::{Conditions, connect};
use super::surface::Candidates;
use super::systems::{Resolved, Source, System, overridden, resolve};
use super::zones::{carried, hull, hull_on_globe};
use super::{Length, NOWHERE, Outline, Plane, Study, Systems, Zone};
use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say, setting};
use crate::layer::{Kind, Layer, Shapes};

/// Everything that a study is made from.
pub(crate) struct Setup<'a> {
    /// May be empty, for a job that has a domain alone.
    pub samples: &'a Layer,
    pub outline: Outline<'a>,
    pub barriers: Option<&'a Layer>,
    pub systems: &'a Systems,
    pub buffer: Option<Length>,
    pub allow_distant: bool,
    /// Whether the command and its options can work on the globe.
    pub globe: bool,
}

/// One place per feature, NaN for a null one, and whether every feature is at most one point.
pub(crate) fn places_of(shapes: &Shapes) -> (Vec<Coord>, bool) {
    let all_points = !shapes.has(Kind::Line) && !shapes.has(Kind::Polygon);
    if all_points && shapes.iter().all(|shape| shape.parts().len() == 1) {
        return (shapes.coords().to_vec(), true);
    }
    let mean = |coords: &[Coord]| match coords {
        [] => NOWHERE,
        _ => coords.iter().fold(Coord::zero(), |sum, &at| sum + at) / coords.len() as f64,
    };
    let places = shapes.iter().map(|shape| mean(shape.coords())).collect();
    (places, all_points && shapes.iter().all(|shape| shape.parts().len() <= 1))
}

impl Setup<'_> {
    pub fn assemble(&self, findings: &mut Findings) -> Result<Study> {
        let samples = Source::of(self.samples, "crs", self.systems.samples.as_ref());
        let boundary = match self.outline {
            Outline::Boundary { layer, .. } => Some(Source::of(layer, "boundary_crs", self.systems.boundary.as_ref())),
            _ => None,
        };
        findings.extend(overridden(self.samples, "crs", self.systems.samples.as_ref()));
        if let Outline::Boundary { layer, .. } = self.outline {
            findings.extend(overridden(layer, "boundary_crs", self.systems.boundary.as_ref()));
        }
        let mut assumptions = Vec::new();
        let mut study = match resolve(&samples, boundary.as_ref(), &mut assumptions)? {
            Resolved::Grid(grid) => self.on_grid(grid, &samples, findings)?,
            Resolved::Earth { samples, boundary } => self.on_earth(&samples, &boundary, assumptions, findings)?,
        };
        if !self.allow_distant {
            study.require_a_sample_nearby()?;
        }
        if study.zones.is_empty() && !self.allow_distant {
            study.warn_of_strays(self.samples, findings);
        }
        study.warn_of_other_unit(self.samples, findings);
        self.finish_zones(&mut study)?;
        if let Some(barriers) = self.barriers {
            study.warn_of_idle_barriers(&barriers.table.origin.file, findings);
        }
        Ok(study)
    }

    fn on_grid(&self, grid: Option<Crs>, samples: &Source, findings: &mut Findings) -> Result<Study> {
        for (option, system) in [("work_crs", &self.systems.work), ("output_crs", &self.systems.output)] {
            if matches!(system, Some(System::Known(_))) {
                let error = if samples.given.is_some() { Error::usage } else { Error::input };
                return Err(error(format!(
                    "{} cannot be used on a local grid, which has no place on Earth",
                    setting(option)
                ))
                .advice(say!("name the samples' coordinate system with `crs`")));
            }
        }
        for (option, system) in [("boundary_crs", &self.systems.boundary), ("barriers_crs", &self.systems.barriers)] {
            if matches!(system, Some(System::Known(crs)) if !crs.is_local()) {
                let text = say!(
                    "{} has no effect, as the samples are on a local grid; `crs` names their system",
                    setting(option)
                );
                findings.add(Code::IgnoredCrs.case(text));
            }
        }
        if self.systems.grids.is_some() {
            let text = say!("`grids` has no effect, as the samples are on a local grid; `crs` names their system");
            findings.add(Code::IgnoredCrs.case(text));
        }
        let mut plane = Plane::on_grid(grid);
        if samples.given.is_none() && plane.samples_crs().is_none() {
            plane.assumptions.push(say!("No input names a coordinate system; `crs` gives one."));
            if samples.bounds.is_some() && samples.fits_degrees() {
                let text = say!(
                    "it names no coordinate system and is taken as a flat grid; \
                     use `crs=EPSG:4326` if it is in degrees, or `crs=local` if not"
                );
                findings.add(Code::DegreesAsGrid.case(text).file(samples.name));
            }
        }
        let (points, all_points) = places_of(&self.samples.shapes);
        Ok(Study {
            unguarded: Vec::new(),
            points,
            features: (!all_points).then(|| self.samples.shapes.clone()),
            zones: self.outline.drawn_zones(None, findings)?,
            barriers: self.barriers.map(|layer| lines_of(&layer.shapes)).unwrap_or_default(),
            plane,
        })
    }

    fn on_earth(
        &self,
        samples: &Crs,
        boundary: &Crs,
        assumptions: Vec<String>,
        findings: &mut Findings,
    ) -> Result<Study> {
        let (mut points, all_points) = places_of(&self.samples.shapes);
        let mut zones = self.outline.drawn_zones(Some(&Space::of(boundary)), findings)?;
        let (mut earth, footprint) = self.connect(samples, boundary, &zones, all_points, findings)?;

        let from_boundary = earth.way_in(boundary, findings)?;
        let domains: Vec<_> = zones.par_iter().map(|zone| carried(&zone.domain, &from_boundary)).collect();
        for (zone, domain) in zones.iter_mut().zip(domains) {
            zone.domain = domain?;
        }
        if matches!(self.outline, Outline::Boundary { .. }) {
            earth.others.push(("Boundary", from_boundary));
        }
        let features = if all_points { None } else { Some(carry_layer(self.samples, &earth.inward)?) };
        if let Some(features) = &features {
            points = places_of(features).0;
        } else {
            earth.inward.place(&mut points);
        }
        if earth.inward.transform.is_some() {
            self.warn_of_lost(&points, findings);
        }
        if let (Outline::Hull(kind), true) = (self.outline, earth.inward.to_degrees) {
            zones.push(Zone { name: None, domain: hull_on_globe(kind, &points, &footprint)? });
        }
        let barriers = self.barriers.map(|layer| self.place_barriers(layer, &mut earth, findings)).transpose()?;
        let bends = earth.inward.transform.is_some() && !earth.inward.to_degrees && all_points;
        let stray = bends.then_some(1.5 * earth.inward.tolerance);
        let plane = Plane::on_earth(earth, assumptions);
        let mut study =
            Study { points, features, zones, unguarded: Vec::new(), barriers: barriers.unwrap_or_default(), plane };
        stray.into_iter().for_each(|stray| study.return_samples_to_edges(stray));
        Ok(study)
    }

    /// Chooses the working space, and the ways into and out of it.
    fn connect(
        &self,
        samples: &Crs,
        boundary: &Crs,
        zones: &[Zone],
        all_points: bool,
        findings: &mut Findings,
    ) -> Result<(Earth, Footprint)> {
        let unproject = Mapping::new(&Space::of(boundary), &Space::of(&boundary.geographic()?), None, 0.0)?;
        let footprint = self.footprint(zones, &unproject)?;
        let globe = self.globe && all_points && self.buffer.is_none() && self.barriers.is_none();
        let candidates = Candidates { samples, boundary, unproject: &unproject, footprint: &footprint, globe };
        let (work, reason) = match on_earth(self.systems.work.as_ref(), "work_crs")? {
            Some(crs) => candidates.accept(crs, findings)?,
            None => candidates.choose(findings)?,
        };
        let grids = self.systems.grids.clone();
        let conditions =
            Conditions { area: footprint.area(), tolerance: footprint.tolerance(), grids: grids.as_deref() };
        let inward = connect(&Space::of(samples), &work, conditions, findings)?;
        let outward = match on_earth(self.systems.output.as_ref(), "output_crs")? {
            Some(crs) if !crs.same_as(samples) => connect(&work, &Space::of(crs), conditions, findings)?,
            _ => inward.reversed(),
        };
        let told = self.systems.samples.is_some() || self.systems.boundary.is_some();
        Ok((Earth { inward, outward, others: Vec::new(), reason, told, grids }, footprint))
    }

    fn footprint(&self, zones: &[Zone], unproject: &Mapping) -> Result<Footprint> {
        let mut places = spread_over(&zones.iter().map(|zone| &zone.domain).collect::<Vec<_>>());
        if zones.is_empty() {
            places = thinned(self.samples.shapes.coords().iter().copied());
            unproject.from.read(&mut places);
        }
        unproject.apply(&mut places);
        Footprint::new(places).ok_or_else(|| {
            Error::input(format!("the coordinates lie nowhere on Earth in {}", unproject.from.crs.label()))
                .advice(say!("name the right system with `crs` or `boundary_crs`"))
        })
    }

    fn warn_of_lost(&self, points: &[Coord], findings: &mut Findings) {
        let is_lost = |&row: &usize| points[row].x.is_nan() && !self.samples.shapes.get(row).is_null();
        let lost: Vec<usize> = (0..points.len()).filter(is_lost).collect();
        if !lost.is_empty() {
            findings.add(self.samples.left_out(
                Code::Untransformable,
                "that cannot be transformed to the working CRS",
                &lost,
            ));
        }
    }

    fn place_barriers(&self, layer: &Layer, earth: &mut Earth, findings: &mut Findings) -> Result<Vec<LineString>> {
        findings.extend(overridden(layer, "barriers_crs", self.systems.barriers.as_ref()));
        let source = Source::of(layer, "barriers_crs", self.systems.barriers.as_ref());
        let mapping = earth.way_in(&source.or_borrowed(&earth.inward.from.crs, earth.told)?, findings)?;
        let mut lines = lines_of(&carry_layer(layer, &mapping)?);
        if !mapping.is_identity() || mapping.from.unit != 1.0 {
            lengthen_loose_ends(&mut lines, 3.0 * mapping.tolerance);
        }
        earth.others.push(("Barriers", mapping));
        Ok(lines)
    }

    /// Adds a hull in the plane, and the guard zone.
    fn finish_zones(&self, study: &mut Study) -> Result<()> {
        let buffer = self.buffer.map(|length| length.on(&study.plane)).transpose()?.filter(|&distance| distance != 0.0);
        if let (Outline::Hull(kind), true) = (self.outline, study.zones.is_empty()) {
            let (domain, unguarded) = hull(kind, study.vertices(), buffer)
                .map_err(|error| error.advice(say!("give the domain with `boundary` or `extent`, or add `buffer`")))?;
            study.zones.push(Zone { name: None, domain });
            study.unguarded.extend(unguarded);
        } else if let Some(distance) = buffer {
            let widened: Vec<_> = study.zones.par_iter().map(|zone| zone.domain.buffered(distance)).collect();
            for (zone, domain) in study.zones.iter_mut().zip(widened) {
                let place = zone.name.as_ref().map_or(setting("buffer"), |name| say!("`buffer`, zone {name:?}"));
                study.unguarded.push(std::mem::replace(&mut zone.domain, domain.map_err(|error| error.at(place))?));
            }
        }
        Ok(())
    }
}

fn on_earth<'a>(system: Option<&'a System>, option: &str) -> Result<Option<&'a Crs>> {
    match system {
        Some(System::Known(crs)) if !crs.is_local() => Ok(Some(crs)),
        Some(_) => Err(Error::usage(format!("{} is a local grid, but the samples are not on one", setting(option)))
            .advice(say!("use `crs=local` to leave all coordinates as they are"))),
        None => Ok(None),
    }
}

fn carry_layer(layer: &Layer, mapping: &Mapping) -> Result<Shapes> {
    mapping.carry(mapping.from.read_shapes(layer.shapes.clone())).ok_or_else(|| {
        Error::input(format!("part of it cannot be transformed from {} to the working CRS", mapping.from.crs.label()))
            .at(&layer.table.origin.file)
            .advice("check its coordinate system")
    })
}
