//! A boundary file, a rectangle or a hull made into valid zones.

use geo::Buffer;
use geo_types::{Coord, LineString, Rect};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Zone;
use super::antimeridian::jumps;
use super::footprint::Footprint;
use super::mapping::{Mapping, Space};
use crate::crs::Crs;
use crate::declare::choice;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, say};
use crate::layer::{Layer, Shapes};
use crate::tessellation::{Domain, Repairs};
use crate::wording::{counted, some_of};

/// The zone of the features that have nothing in the zone column.
const UNNAMED: &str = "(blank)";

choice! {
    /// An outline drawn round the samples.
    pub enum Hull {
        /// The shortest outline.
        Convex = "convex",
        /// One that follows the samples into bays.
        Concave = "concave",
    }
}

/// Where the domain comes from.
#[derive(Clone, Copy, Default)]
pub(crate) enum Outline<'a> {
    /// The job has no zones.
    #[default]
    None,
    /// A file's polygons, grouped by a column or all dissolved.
    Boundary {
        layer: &'a Layer,
        zone_column: Option<usize>,
    },
    /// Two corners in the samples' system. In degrees, a first corner east of the second crosses 180.
    Extent(Coord, Coord),
    Hull(Hull),
}

impl Outline<'_> {
    /// The zones that are drawn beforehand, repaired in the system they came in.
    pub(super) fn drawn_zones(self, space: Option<&Space>, findings: &mut Findings) -> Result<Vec<Zone>> {
        match self {
            Self::Boundary { layer, zone_column } => boundary_zones(layer, zone_column, space, findings),
            Self::Extent(low, high) => Ok(vec![Zone { name: None, domain: rectangle(low, high, space)? }]),
            Self::None | Self::Hull(_) => Ok(Vec::new()),
        }
    }
}

fn rectangle(low: Coord, high: Coord, space: Option<&Space>) -> Result<Domain> {
    let mut corners = [low, high];
    space.into_iter().for_each(|space| space.read(&mut corners));
    let [low, mut high] = corners;
    if space.is_some_and(|space| space.crs.is_geographic()) {
        high.x += if high.x < low.x { 360.0 } else { 0.0 };
        if low.y < -90.0 || high.y > 90.0 || high.x - low.x > 360.0 || low.x.abs() > 360.0 {
            return Err(Error::input(say!("`extent` is not in degrees, but the samples are"))
                .advice(say!("give it as WEST,SOUTH,EAST,NORTH, or name the samples' true system with `crs`")));
        }
    }
    if high.x <= low.x {
        return Err(Error::usage(say!("`extent` needs XMIN below XMAX")).advice("its order is XMIN,YMIN,XMAX,YMAX"));
    }
    Domain::from_rect(Rect::new(low, high))
}

/// The rows of each zone, in the order that the zones are first met.
pub(crate) fn rows_by_zone(
    layer: &Layer,
    column: Option<usize>,
    findings: &mut Findings,
) -> Vec<(Option<String>, Vec<usize>)> {
    let rows = (0..layer.len()).filter(|&row| !layer.shapes.get(row).is_null());
    let Some(column) = column.map(|column| &layer.table.columns[column]) else { return vec![(None, rows.collect())] };
    let mut zones: Vec<(Option<String>, Vec<usize>)> = Vec::new();
    let mut places: FxHashMap<String, usize> = FxHashMap::default();
    for row in rows {
        let text = column.values.get(row).to_string();
        let name = if text.trim().is_empty() { UNNAMED } else { text.trim() };
        let place = *places.entry(name.to_owned()).or_insert(zones.len());
        if place == zones.len() {
            zones.push((Some(name.to_owned()), Vec::new()));
        }
        zones[place].1.push(row);
    }
    if let Some(&place) = places.get(UNNAMED) {
        let (file, count) = (&layer.table.origin.file, counted(zones[place].1.len(), "feature"));
        let text = format!("zone {UNNAMED:?} holds the {count} with nothing in column {:?}", column.name);
        findings.add(Code::UnnamedZone.case(text).file(file).column(&column.name).counting(zones[place].1.len()));
    }
    zones
}

fn boundary_zones(
    layer: &Layer,
    column: Option<usize>,
    space: Option<&Space>,
    findings: &mut Findings,
) -> Result<Vec<Zone>> {
    let file = &layer.table.origin.file;
    if space.is_some_and(|space| space.crs.is_geographic()) && jumps(&layer.shapes) {
        let text = "edges that span more than 180 degrees of longitude are taken the short way round; \
                    add vertices to any that should go the long way";
        findings.add(Code::ShortWayRound.case(text).file(file));
    }
    let shapes = space.map_or_else(|| layer.shapes.clone(), |space| space.read_shapes(layer.shapes.clone()));
    let dissolve = |(name, rows): (Option<String>, Vec<usize>)| {
        let place = name.as_ref().map_or_else(|| file.clone(), |name| format!("{file}, zone {name:?}"));
        (name, place, Domain::dissolve(rows.into_iter().map(|row| shapes.get(row))))
    };
    let dissolved: Vec<_> = rows_by_zone(layer, column, findings).into_par_iter().map(dissolve).collect();
    let mut zones = Vec::new();
    for (name, place, result) in dissolved {
        let (domain, repairs) = result.map_err(|error| error.at(&place))?;
        report_repairs(&repairs, |case| case.file(file).zone(name.as_deref()).about(&place), space, findings);
        zones.push(Zone { name, domain });
    }
    if zones.is_empty() { Err(Error::input("there is no polygon").at(file)) } else { Ok(zones) }
}

fn report_repairs(repairs: &Repairs, locate: impl Fn(Case) -> Case, space: Option<&Space>, findings: &mut Findings) {
    let kinds = [
        (&repairs.crossings, "a ring crosses or touches itself", "it is repaired, and all its lobes count"),
        (&repairs.overlaps, "polygons overlap", "that ground counts once"),
        (&repairs.stray_holes, "a hole lies outside its polygon", "it is repaired"),
    ];
    for (places, fault, remedy) in kinds.into_iter().filter(|kind| !kind.0.is_empty()) {
        let written: Vec<Coord> = places.iter().map(|&at| space.map_or(at, |space| space.written(at))).collect();
        let rounded = |number: f64| (number * 1e6).round() / 1e6;
        let near = some_of(written.iter().map(|at| format!("({}, {})", rounded(at.x), rounded(at.y))));
        findings.add(locate(Code::RepairedBoundary.case(format!("{fault} near {near}; {remedy}"))).locations(&written));
    }
}

/// A domain in another space. Moving its vertices may make edges cross, so it is dissolved again.
pub(super) fn carried(domain: &Domain, mapping: &Mapping) -> Result<Domain> {
    if mapping.is_identity() {
        return Ok(domain.clone());
    }
    let mut shapes = Shapes::default();
    shapes.push(domain.shape());
    // Cutting a smaller domain would put neighbours on opposite sides of the map.
    let spans_world = mapping.from_degrees && domain.bounds().width() > 180.0;
    let shapes =
        if spans_world { mapping.carry_cut(shapes, None).map(|cut| cut.shapes) } else { mapping.carry(shapes) };
    shapes.and_then(|shapes| Some(Domain::dissolve(shapes.iter()).ok()?.0)).ok_or_else(|| {
        let (from, to) = (mapping.from.crs.label(), mapping.to.crs.label());
        Error::input(format!("part of the domain cannot be transformed from {from} to {to}"))
            .advice(say!("check `crs`, `boundary_crs` and `work_crs`"))
    })
}

/// The hull of some points, widened by a guard zone. With one, even a single point or a line of them has area.
/// It comes with the hull that was widened, if that had any.
pub(super) fn hull(kind: Hull, points: &[Coord], buffer: Option<f64>) -> Result<(Domain, Option<Domain>)> {
    let hull = match kind {
        Hull::Convex => Domain::convex_hull(points),
        Hull::Concave => Domain::concave_hull(points),
    };
    match (hull, buffer) {
        (Ok(hull), Some(distance)) => Ok((hull.buffered(distance)?, Some(hull))),
        (Err(error), Some(distance)) if distance > 0.0 => {
            let located = points.iter().copied().filter(|at| !at.x.is_nan());
            let order = |a: &Coord, b: &Coord| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y));
            let ends = located.clone().min_by(order).zip(located.max_by(order)).ok_or(error)?;
            // A sliver gives the line some area, so that it can be widened like any domain.
            let sliver = distance * 1e-4;
            let core = if ends.0 == ends.1 {
                geo_types::Point(ends.0).buffer(sliver)
            } else {
                LineString(vec![ends.0, ends.1]).buffer(sliver)
            };
            Ok((Domain::new(&core)?.buffered(distance - sliver)?, None))
        }
        (hull, _) => Ok((hull?, None)),
    }
}

/// A hull whose sides are great circles, which a gnomonic plane shows straight. Samples that no hemisphere holds
/// have the whole Earth as their hull.
pub(super) fn hull_on_globe(kind: Hull, points: &[Coord], footprint: &Footprint) -> Result<Domain> {
    const WIDEST: f64 = 85.0;
    if footprint.radius > WIDEST.to_radians() {
        return Domain::from_rect(Rect::new((-180.0, -90.0), (180.0, 90.0)));
    }
    let sphere = "+R=6371000 +type=crs";
    let Coord { x, y } = footprint.centre;
    let degrees = Space::of(&Crs::parse(&format!("+proj=longlat {sphere}"))?);
    let gnomonic = Space::azimuthal(&Crs::parse(&format!("+proj=gnom +lon_0={x} +lat_0={y} {sphere}"))?);
    let projection = Mapping::new(&degrees, &gnomonic, None, footprint.tolerance())?;
    let mut points = points.to_vec();
    projection.apply(&mut points);
    carried(&hull(kind, &points, None)?.0, &projection.reversed())
}
