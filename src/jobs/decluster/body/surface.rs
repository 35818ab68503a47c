//! A top or a bottom, from points, contours, a mesh or a grid.

use super::grid;
use super::input::BodyInput;
use crate::decluster::body::Facets;
use crate::decluster::body::surface::Surface;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say, setting};
use crate::formats::read::{
    Mesh, NumberOptions, Pattern, ReadOptions, Relief, TRIANGLES, Unheaded, extension_of, numbers, read_relief,
    read_samples,
};
use crate::jobs::shared::{Job, Run};
use crate::layer::{Kind, Layer, Wireframe};
use crate::records::drillholes::{COLLAR_LAYERS, elevation_column};
use crate::space::{in_plan, raised};
use crate::study::unit_in;
use crate::tessellation::box_tree::Bounds;
use crate::wording::{counted, percent};

/// A surface runs on for this many diagonals of the domain, which is beyond any guard zone.
const REACH: f64 = 30.0;
/// A mesh is no surface if its folds change this share of it.
const MOST_FOLDED: f64 = 0.05;
/// Less than this share of the domain beyond the data is rounding.
const LEAST_BEYOND: f64 = 1e-6;

/// An .xyz file names its columns by its extension.
const XYZ: [Unheaded; 2] = [
    xyz(Pattern(r"\A\s*((?:-?[\d.]+[ \t]+){2}-?[\d.]+)[ \t]*[\r\n]"), b' '),
    xyz(Pattern(r"\A\s*((?:-?[\d.]+, *){2}-?[\d.]+) *[\r\n]"), b','),
];

const fn xyz(start: Pattern, separator: u8) -> Unheaded {
    Unheaded { start, separator: Some(separator), fields: &[("x", 0), ("y", 0), ("z", 0)], repeated: &[] }
}

pub(super) fn read(input: &BodyInput<'_>, job: &mut Job, run: &mut Run) -> Result<Facets> {
    run.stage("Reading a surface", 21)?;
    let frame = job.study.extent();
    let (findings, reach) = (&mut run.findings, REACH * frame.diagonal());
    let (surface, rule) = match read_relief(input.input, &input.options(), findings)? {
        Some(_) if input.z.is_some() => {
            return Err(Error::usage(say!("{} is for a table of points", setting(input.names.z))).at(input.input));
        }
        Some(Relief::Grid(grid)) => (grid::surface(&grid, frame, reach, input, job, findings)?, "its nearest pixel"),
        Some(Relief::Mesh(mesh)) => (triangulate(mesh, frame, input, job, findings)?, "its edge"),
        None => (triangulate(points(input, findings)?, frame, input, job, findings)?, "the edge of their hull"),
    };
    for zone in &job.study.zones {
        let share = surface.assumed_area(&zone.domain) / zone.domain.area();
        let text = format!(
            "{} of the domain lies beyond its data, and takes its heights from {rule}",
            percent(share.min(1.0))
        );
        let case = input.case(Code::BeyondSurface, text).zone(zone.name.as_deref()).sized(share);
        findings.extend((share > LEAST_BEYOND).then_some(case));
    }
    Ok(surface.into_facets())
}

fn triangulate(
    mesh: Mesh,
    frame: Bounds,
    input: &BodyInput<'_>,
    job: &mut Job,
    findings: &mut Findings,
) -> Result<Surface> {
    let data = input.place(mesh, job, findings)?;
    let extent = Bounds::around(data.vertices.iter().copied().map(in_plan));
    if !extent.meets(&frame) {
        return Err(input.elsewhere(extent.centre(), frame.centre(), job));
    }
    let surface = Surface::new(&data, REACH * frame.diagonal() + extent.diagonal())?;
    let places = input.spots(&surface.conflicts, job);
    if surface.folded_share > MOST_FOLDED {
        return Err(Error::input(format!("it is no surface, as it has more than one height near {places}"))
            .at(input.input)
            .advice(say!("give a closed wireframe as `solid`, or export one side of it")));
    }
    if !surface.conflicts.is_empty() {
        let text = format!("it has more than one height near {places}, and is taken to run between them");
        findings.add(input.case(Code::ConflictingHeights, text).at([input.places(&surface.conflicts, job)]));
    }
    Ok(surface)
}

/// Points, or the vertices of contours.
fn points(input: &BodyInput<'_>, findings: &mut Findings) -> Result<Mesh> {
    let options = ReadOptions {
        x: input.settings.surface_x.clone(),
        y: input.settings.surface_y.clone(),
        coordinate_settings: Some(["surface_x", "surface_y"]),
        layer_names: COLLAR_LAYERS,
        unheaded: if input.input.path().is_some_and(|path| extension_of(path) == "xyz") { &XYZ } else { &[] },
        ..input.options()
    };
    let layer = read_samples(input.input, &options, findings)?;
    if 2 * layer.shapes.coords().len() > TRIANGLES {
        let text = format!("the number of its points is over the limit of {}", TRIANGLES / 2);
        return Err(Error::input(text).at(input.input).advice("thin them, or clip them to the lease"));
    }
    let (heights, unit) = elevations(&layer, input, findings)?;
    input.doubt_marks(&heights, findings);
    let located = (0..layer.len()).filter(|&row| !layer.shapes.get(row).is_null());
    let (lacking, rows): (Vec<usize>, Vec<usize>) = located.partition(|&row| heights[row].is_nan());
    if rows.is_empty() {
        return Err(Error::input("none of its points has an elevation").at(input.input));
    }
    if !lacking.is_empty() {
        let text =
            format!("left out {} without an elevation: {}", counted(lacking.len(), "point"), layer.listed(&lacking));
        findings
            .add(Code::NoElevation.case(text).at([layer.places(&lacking)]).file(input.input).settled_by(input.names.z));
    }
    let vertices = rows.iter().flat_map(|&row| layer.shapes.get(row).coords().iter().map(move |&at| (at, row)));
    let vertices = vertices.map(|(at, row)| raised(at, heights[row])).collect();
    Ok(Mesh {
        wireframe: Wireframe { vertices, triangles: Vec::new() },
        crs: layer.crs,
        unit,
        is_single_precision: false,
    })
}

/// From a column with a usual name or the samples' own, or else from the points themselves. With them comes the metres
/// in the unit that the column's heading names.
fn elevations(layer: &Layer, input: &BodyInput<'_>, findings: &mut Findings) -> Result<(Vec<f64>, Option<f64>)> {
    let (table, name) = (&layer.table, input.names.z);
    if layer.shapes.has(Kind::Polygon) {
        let error = Error::input("it holds polygons, whose heights cannot be read").at(input.input);
        return Err(error.advice("export it as points, contours or a grid, or as a mesh in DXF or OBJ"));
    }
    let column = elevation_column(table, name, input.z)?.or_else(|| table.find(input.settings.z.as_deref()?));
    let has_own = !layer.heights.is_empty() && layer.shapes.iter().all(|shape| shape.coords().len() < 2);
    let own = has_own.then(|| (layer.heights.clone(), None));
    let Some(column) = column else {
        let lack = table.lack(format!("found no column of elevations (name it with {})", setting(name)));
        return own.ok_or_else(|| lack.settled_by(name).into_error());
    };
    let options = NumberOptions { nodata: input.settings.nodata.clone(), ..NumberOptions::default() };
    let (heights, heading) = (numbers(table, column, &options.sparing_zero(), findings)?, &table.columns[column].name);
    if input.z.is_none() {
        // Layers that come from CAD have an elevation of 0 beside the true one in their geometry.
        if let Some(own) = own.filter(|_| heights.iter().all(|&height| height == 0.0)) {
            return Ok(own);
        }
        let text = format!("its elevations are those in column {heading:?}.");
        findings.add(Code::ColumnsUsed.case(text).file(input.input).settled_by(name));
    }
    Ok((heights, unit_in(heading)))
}
