//! One file of the ore body with its settings, and its way into the working plane.

use geo_types::{Coord, Rect};

use crate::crs::height_unit;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, Places, say, setting};
use crate::formats::read::{Mesh, ReadOptions};
use crate::jobs::Input;
use crate::jobs::decluster::Settings;
use crate::jobs::shared::{HeightRange, Job, system};
use crate::layer::{DeclaredCrs, Origin, Wireframe, bounds};
use crate::space::{Vector, corners, in_plan, length, minus, raised};
use crate::study::{Entrance, Source};
use crate::wording::{counted, first_of, six_digits};

/// Single precision is worth a warning where its step is this share of a mesh's diagonal in plan.
const COARSE: f64 = 1e-5;

/// What reports call an input, and the names of its settings.
pub(super) struct Names {
    role: &'static str,
    pub file: &'static str,
    layer: &'static str,
    pub crs: &'static str,
    pub z: &'static str,
}

const SOLID: Names = Names { role: "Solid", file: "solid", layer: "solid_layer", crs: "solid_crs", z: "" };
const TOP: Names = Names { role: "Top", file: "top", layer: "top_layer", crs: "top_crs", z: "top_z" };
const BOTTOM: Names = Names { role: "Bottom", file: "bottom", layer: "bottom_layer", crs: "bottom_crs", z: "bottom_z" };

pub(super) struct BodyInput<'a> {
    pub settings: &'a Settings,
    pub names: Names,
    pub input: &'a Input,
    layer: Option<&'a str>,
    pub crs: Option<&'a str>,
    pub z: Option<&'a str>,
    /// What turns the samples' elevations into the working plane's unit.
    z_scale: f64,
}

impl<'a> BodyInput<'a> {
    /// The solid, the top and the bottom.
    pub fn all(settings: &'a Settings, z_scale: f64) -> [Option<Self>; 3] {
        let each = [
            (SOLID, &settings.solid, [&settings.solid_layer, &settings.solid_crs, &None]),
            (TOP, &settings.top, [&settings.top_layer, &settings.top_crs, &settings.top_z]),
            (BOTTOM, &settings.bottom, [&settings.bottom_layer, &settings.bottom_crs, &settings.bottom_z]),
        ];
        each.map(|(names, input, details)| {
            let [layer, crs, z] = details.map(Option::as_deref);
            Some(Self { settings, names, input: input.as_ref()?, layer, crs, z, z_scale })
        })
    }

    pub fn options(&self) -> ReadOptions {
        let (layer, layer_setting) = (self.layer.map(String::from), Some(self.names.layer));
        ReadOptions { layer, layer_setting, ..self.settings.for_other_files() }
    }

    /// Enters it among the job's inputs.
    pub fn list(&self, job: &mut Job, contents: String) {
        let (file, is_in_memory) = (self.input.to_string(), self.input.path().is_none());
        let origin = Origin { file, layer: self.layer.map(String::from), is_in_memory, ..Origin::default() };
        job.list_as(self.names.role, &origin, contents);
    }

    /// A finding about this file, which its own setting settles.
    pub fn case(&self, code: Code, text: String) -> Case {
        code.case(text).file(self.input).settled_by(self.names.file)
    }

    /// The way in for its coordinates, and what turns its heights into the working plane's unit. `stated` is the metres
    /// in a unit of those, if the file says.
    pub fn entrance(
        &self,
        (declared, bounds): (&DeclaredCrs, Option<Rect>),
        stated: Option<f64>,
        job: &mut Job,
        findings: &mut Findings,
    ) -> Result<(Entrance, f64)> {
        let (name, given, plane) = (self.input.to_string(), system(self.crs, self.names.crs)?, &mut job.study.plane);
        let source = Source { name: &name, declared, bounds, option: self.names.crs, given: given.as_ref() };
        let entrance = plane.entrance(self.names.role, &source, findings)?;
        if plane.is_local()
            && (self.crs.is_some() || (*declared != DeclaredCrs::Unknown && self.settings.crs.is_none()))
        {
            let text =
                say!("its coordinate system is not used, as the samples are on a local grid; `crs` names theirs");
            findings.add(Code::IgnoredCrs.case(text).file(&name));
        }
        let is_surface = self.names.file != SOLID.file;
        if let Some(unit) = self.settings.surface_unit.as_deref().filter(|_| is_surface) {
            return Ok((entrance, job.vertical_unit(Some(unit), "surface_unit")?));
        }
        let own = if let DeclaredCrs::Definition(text) = declared { Some(text.as_str()) } else { None };
        let stated = stated.or_else(|| height_unit(self.crs.or(own)?)).filter(|_| !job.study.plane.is_local());
        // Files seldom say which of the two feet they mean.
        let Some(scale) = stated.or(entrance.foreign_unit()).filter(|it| (it / self.z_scale - 1.0).abs() > 1e-3) else {
            return Ok((entrance, self.z_scale));
        };
        let source = if stated.is_some() { "the unit that it states" } else { "the unit of its own CRS" };
        let (own, theirs) = (six_digits(scale), six_digits(self.z_scale));
        let text = format!("its heights are taken in {source}, of {own} m, and the samples' in one of {theirs} m");
        let advice =
            if is_surface { say!("`surface_unit` and `z_unit` change those") } else { say!("`z_unit` changes theirs") };
        findings.add(self.case(Code::HeightUnit, text).advising(advice).settled_by("z_unit"));
        Ok((entrance, scale))
    }

    pub fn untransformable(&self) -> Error {
        Error::input("part of it cannot be transformed to the working CRS")
            .at(self.input)
            .advice(format!("check {}", setting(self.names.crs)))
    }

    /// For a surface that misses the domain. Both middles are in the working plane.
    pub fn elsewhere(&self, middle: Coord, of_domain: Coord, job: &Job) -> Error {
        let (own, domain) = (written(middle, job), written(of_domain, job));
        let advice = say!("check {}, and that it is in the same coordinates as the samples", setting(self.names.crs));
        let text = format!("it covers none of the domain: it lies round ({own}), and the domain round ({domain})");
        Error::input(text).at(self.input).advice(advice)
    }

    /// Brings a mesh, or points, into the working plane.
    pub fn place(&self, mesh: Mesh, job: &mut Job, findings: &mut Findings) -> Result<Wireframe> {
        let Mesh { mut wireframe, crs, unit, is_single_precision } = mesh;
        self.list(
            job,
            match wireframe.triangles.len() {
                0 => counted(wireframe.vertices.len(), "point"),
                triangles => counted(triangles, "triangle"),
            },
        );
        findings.extend(self.about_precision(&wireframe).filter(|_| is_single_precision));
        let mut plan: Vec<Coord> = wireframe.vertices.iter().copied().map(in_plan).collect();
        let (entrance, scale) = self.entrance((&crs, bounds(plan.iter().copied())), unit, job, findings)?;
        entrance.bring_in(&mut plan);
        if plan.iter().any(|at| at.x.is_nan()) {
            return Err(self.untransformable());
        }
        wireframe.vertices.iter_mut().zip(plan).for_each(|(vertex, at)| *vertex = raised(at, vertex[2] * scale));
        Ok(wireframe)
    }

    fn about_precision(&self, mesh: &Wireframe) -> Option<Case> {
        let (low, high) = corners(mesh.vertices.iter().map(|&[x, y, _]| [x, y, 0.0]));
        let largest = low.iter().chain(&high).fold(0.0_f32, |largest, &part| largest.max(part.abs() as f32));
        let step = largest.next_up() - largest;
        let text = format!(
            "binary STL holds coordinates this large only in steps of {step}, so its vertices may have moved by half \
             that; for thin shapes, export it as OBJ or DXF"
        );
        (f64::from(step) > COARSE * length(minus(high, low))).then(|| self.case(Code::SinglePrecision, text))
    }

    /// Warns if the lowest or highest of some heights, as the file has them, is a usual mark and far from all others.
    pub fn doubt_marks(&self, heights: &[f64], findings: &mut Findings) {
        let mut range = HeightRange::default();
        heights.iter().for_each(|&height| range.add(height));
        findings.extend(range.doubts(f64::INFINITY).map(|case| case.file(self.input).settled_by(self.names.file)));
    }

    /// Places in the working plane as those of a finding, in the samples' coordinates.
    pub fn places(&self, places: &[Vector], job: &Job) -> Places {
        Places {
            file: Some(self.input.to_string()),
            locations: places.iter().map(|&at| job.study.plane.in_samples_crs(in_plan(at))).collect(),
            details: places.iter().map(|at| format!("elevation {}", six_digits(at[2] / self.z_scale))).collect(),
            ..Places::default()
        }
    }

    /// The first few of some places in the working plane, as a message gives them.
    pub fn spots(&self, places: &[Vector], job: &Job) -> String {
        const SHOWN: usize = 3;
        let spot = |at: Vector| format!("({}, {})", written(in_plan(at), job), rounded(at[2] / self.z_scale, 1e2));
        first_of(SHOWN, (0..places.len()).map(|index| if index < SHOWN { spot(places[index]) } else { String::new() }))
    }
}

fn rounded(number: f64, steps: f64) -> f64 {
    (number * steps).round() / steps + 0.0
}

/// In the samples' coordinates.
fn written(at: Coord, job: &Job) -> String {
    let (plane, at) = (&job.study.plane, job.study.plane.in_samples_crs(at));
    let steps = if plane.samples_crs().is_some_and(|crs| crs.is_geographic()) { 1e6 } else { 1e2 };
    format!("{}, {}", rounded(at.x, steps), rounded(at.y, steps))
}
