//! What an entity draws. The `dxf` crate reads the entities that it knows, from their groups of geometry alone.

use std::fmt::Write;

use dxf::entities::{EntityType, Insert};

use super::curve::Curve;
use super::records::{Record, damaged, number_in};
use super::space::{Affine, Point, UP, unit};
use super::{hatch, meshes};
use crate::error::Result;
use crate::panics::contained;
use crate::space::cross;

const READ_BY_CRATE: [&str; 9] =
    ["POINT", "LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "INSERT"];

pub(super) enum Figure {
    Point(Point),
    Curve(Curve),
    /// The edges of each outline.
    Hatch(Vec<Vec<Curve>>),
    Insert(Box<Array>),
    /// The corners of each face. Faces are read only for a wireframe.
    Faces(Vec<Vec<Point>>),
    Unread,
}

/// Where the copies of a block go. There is mostly one.
pub(super) struct Array {
    /// From a copy's place in the array.
    placing: Affine,
    scale: Point,
    counts: [i16; 2],
    spacing: [f64; 2],
}

/// A figure, and the extrusion direction of the plane that it is drawn in.
pub(super) type Planar = (Figure, Point);

impl Array {
    /// For each copy, the way from the block's base point to the plane of the insert.
    pub fn copies(&self) -> impl Iterator<Item = Affine> + '_ {
        let steps = move |axis: usize| {
            let count = if self.spacing[axis] == 0.0 { 1 } else { self.counts[axis].max(1) };
            (0..count).map(move |step| f64::from(step) * self.spacing[axis])
        };
        let copy = move |x, y| self.placing.after(&Affine::shift([x, y, 0.0])).after(&Affine::scale(self.scale));
        steps(1).flat_map(move |y| steps(0).map(move |x| copy(x, y)))
    }
}

/// Gathers entities for the crate, which is slow to start on a drawing.
#[derive(Default)]
pub(super) struct Batch {
    text: String,
    count: usize,
}

impl Batch {
    /// The figure of an entity and its vertices, or `None` if [`Batch::read`] is to give it.
    pub fn add(&mut self, entity: &Record<'_>, vertices: &[Record<'_>], wants_faces: bool) -> Result<Option<Planar>> {
        if entity.kind == "HATCH" {
            let extrusion = [entity.number(210)?, entity.number(220)?, entity.number(230)?];
            return Ok(Some((hatch::outlines(entity)?.map_or(Figure::Unread, Figure::Hatch), extrusion)));
        }
        if meshes::is_mesh(entity)? {
            let figure = if wants_faces { Figure::Faces(meshes::faces(entity, vertices)?) } else { Figure::Unread };
            return Ok(Some((figure, UP)));
        }
        if !(READ_BY_CRATE.contains(&&*entity.kind) || (wants_faces && entity.kind == "3DFACE")) {
            return Ok(Some((Figure::Unread, UP)));
        }
        for record in [entity].into_iter().chain(vertices) {
            check_whole(record)?;
            _ = writeln!(self.text, "0\n{}", record.kind);
            for group in record.groups.iter().filter(|it| matches!(it.code, 10..=59 | 70 | 71 | 210..=230)) {
                let number = group.number()?;
                // The crate refuses flags and counts that are too large for 16 bits.
                let number = if matches!(group.code, 70 | 71) { f64::from(number as i16) } else { number };
                _ = writeln!(self.text, "{}\n{number}", group.code);
            }
            // A triangle may leave out its fourth corner, which the crate would put at the origin.
            for code in [12, 22, 32].into_iter().filter(|_| record.kind == "3DFACE" && record.count(13) == 0) {
                _ = writeln!(self.text, "{}\n{}", code + 1, record.number(code)?);
            }
        }
        self.count += 1;
        Ok(None)
    }

    pub fn is_full(&self) -> bool {
        self.text.len() > 1 << 18
    }

    /// The figures that are owed, in order.
    pub fn read(self) -> Result<Vec<Planar>> {
        let text = format!("0\nSECTION\n2\nENTITIES\n{}0\nENDSEC\n0\nEOF\n", self.text);
        let drawing = contained(|| dxf::Drawing::load(&mut text.as_bytes())).and_then(|loaded| loaded.ok());
        let figures: Vec<Planar> = drawing.iter().flat_map(dxf::Drawing::entities).map(figure_of).collect();
        if figures.len() == self.count { Ok(figures) } else { Err(damaged("an entity near here cannot be read")) }
    }
}

/// The crate takes a missing coordinate for 0.
fn check_whole(record: &Record<'_>) -> Result<()> {
    let has_count = match &*record.kind {
        "POLYLINE" | "SPLINE" => true,
        "LWPOLYLINE" => number_in(&record.groups, 90)?.is_none_or(|count| count == record.count(10) as f64),
        "LINE" => record.count(10) == 1 && record.count(11) == 1,
        "3DFACE" => {
            [10, 11, 12, 22].iter().all(|&code| record.count(code) == 1) && record.count(13) == record.count(23)
        }
        _ => record.count(10) == 1,
    };
    let are_paired = record.count(10) == record.count(20) && record.count(11) == record.count(21);
    if has_count && are_paired { Ok(()) } else { Err(damaged(format_args!("this {} lacks coordinates", record.kind))) }
}

fn point(at: &dxf::Point) -> Point {
    [at.x, at.y, at.z]
}

fn way(way: &dxf::Vector) -> Point {
    [way.x, way.y, way.z]
}

/// Points, lines, ellipses, splines and 3D polylines are given in the drawing's own coordinates.
fn figure_of(entity: &dxf::entities::Entity) -> Planar {
    let curve = |curve, extrusion| (Figure::Curve(curve), extrusion);
    match &entity.specific {
        EntityType::ModelPoint(it) => (Figure::Point(point(&it.location)), UP),
        EntityType::Line(it) => curve(Curve::line(point(&it.p1), point(&it.p2)), UP),
        EntityType::LwPolyline(it) => {
            let vertices = it.vertices.iter().map(|at| ([at.x, at.y, entity.common.elevation], at.bulge)).collect();
            curve(Curve::Polyline { vertices, is_closed: it.is_closed() }, way(&it.extrusion_direction))
        }
        EntityType::Polyline(it) => {
            let is_3d = it.is_3d_polyline();
            let vertex = |at: &dxf::entities::Vertex| match point(&at.location) {
                location if is_3d => (location, 0.0),
                [x, y, z] => ([x, y, if it.location.z == 0.0 { z } else { it.location.z }], at.bulge),
            };
            let vertices = it.vertices().filter(|at| !at.is_spline_frame_control_point()).map(vertex).collect();
            curve(Curve::Polyline { vertices, is_closed: it.is_closed() }, if is_3d { UP } else { way(&it.normal) })
        }
        EntityType::Arc(it) => {
            curve(Curve::arc(point(&it.center), it.radius, [it.start_angle, it.end_angle]), way(&it.normal))
        }
        EntityType::Circle(it) => curve(Curve::arc(point(&it.center), it.radius, [0.0; 2]), way(&it.normal)),
        EntityType::Ellipse(it) => {
            let minor = cross(unit(way(&it.normal)), way(&it.major_axis)).map(|part| part * it.minor_axis_ratio);
            let ends = [it.start_parameter, it.end_parameter];
            curve(Curve::ellipse(point(&it.center), way(&it.major_axis), minor, ends), UP)
        }
        EntityType::Spline(it) => {
            let controls: Vec<Point> = it.control_points.iter().map(point).collect();
            let spline =
                Curve::spline(it.degree_of_curve as usize, it.knot_values.clone(), &controls, &it.weight_values);
            (spline.map_or(Figure::Unread, Figure::Curve), UP)
        }
        EntityType::Face3D(it) => {
            let corners = [&it.first_corner, &it.second_corner, &it.third_corner, &it.fourth_corner];
            (Figure::Faces(vec![corners.map(point).into()]), UP)
        }
        EntityType::Insert(it) => (Figure::Insert(array_of(it).into()), way(&it.extrusion_direction)),
        _ => (Figure::Unread, UP),
    }
}

fn array_of(insert: &Insert) -> Array {
    Array {
        placing: Affine::shift(point(&insert.location)).after(&Affine::turn(insert.rotation)),
        scale: [insert.x_scale_factor, insert.y_scale_factor, insert.z_scale_factor],
        counts: [insert.column_count, insert.row_count],
        spacing: [insert.column_spacing, insert.row_spacing],
    }
}
