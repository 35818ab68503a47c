//! The pixels of an elevation grid that lie over the domain, as a surface.

use geo_types::Coord;

use super::input::BodyInput;
use crate::decluster::body::lattice::Lattice;
use crate::decluster::body::surface::Surface;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say, setting};
use crate::formats::read::{Grid, TRIANGLES, Window};
use crate::jobs::shared::{Job, extent_of, into_pixels};
use crate::space::raised;
use crate::study::{Entrance, unit_in};
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::vector::length;
use crate::wording::{counted, percent};

/// Each makes two triangles.
const MOST_PIXELS: usize = TRIANGLES / 2;
/// Pixels are read this share of the domain's diagonal beyond it, for guard zones, if the limit leaves room.
const MARGIN: f64 = 0.1;
/// The frame's sides may bend in the grid's CRS, so it is followed at this many steps each way.
const STEPS: usize = 16;

/// `frame` is the box round the domain, beyond which the surface is to run on for `reach`.
pub(super) fn surface(
    grid: &Grid,
    frame: Bounds,
    reach: f64,
    input: &BodyInput<'_>,
    job: &mut Job,
    findings: &mut Findings,
) -> Result<Surface> {
    input.list(job, format!("{} by {} pixels", grid.columns, grid.rows));
    if grid.has_unread_crs && input.crs.is_none() && !job.study.plane.is_local() {
        let text = format!(
            "its CRS has no EPSG code, so it is taken to be the samples'; {} names it",
            setting(input.names.crs)
        );
        findings.add(input.case(Code::ChosenCrs, text).settled_by(input.names.crs));
    }
    let extent = extent_of(grid);
    let unit = grid.unit.as_deref().and_then(unit_in);
    if let Some(name) = grid.unit.as_ref().filter(|_| unit.is_none() && input.settings.surface_unit.is_none()) {
        let text =
            say!("the unit of its heights, {name:?}, is not known, and is passed over; `surface_unit` names one");
        findings.add(input.case(Code::HeightUnit, text).settled_by("surface_unit"));
    }
    let (entrance, scale) = input.entrance((&grid.crs, extent), unit, job, findings)?;
    let Some(needed) = window(grid, frame, &entrance) else {
        let mut middle = [extent.map(|it| it.center()).unwrap_or_default()];
        entrance.bring_in(&mut middle);
        return Err(input.elsewhere(middle[0], frame.centre(), job));
    };
    if needed.pixels() > MOST_PIXELS {
        let (columns, rows) = (needed.columns.len(), needed.rows.len());
        let coarser = (needed.pixels() as f64 / MOST_PIXELS as f64).sqrt().ceil();
        let text =
            format!("it has {columns} by {rows} pixels over the domain, which is over the limit of {MOST_PIXELS}");
        return Err(Error::input(text)
            .at(input.input)
            .advice(format!("resample it to pixels {coarser} times as wide")));
    }
    let wider = window(grid, frame.grown(MARGIN * frame.diagonal()), &entrance);
    let window = wider.filter(|wider| wider.pixels() <= MOST_PIXELS).unwrap_or(needed);

    let mut heights = grid.read(&window)?;
    input.doubt_marks(&heights, findings);
    heights.iter_mut().for_each(|height| *height *= scale);
    let mut lattice = Lattice { columns: window.columns.len(), heights };
    if lattice.heights.iter().all(|height| height.is_nan()) {
        let advice = format!("check {}, or give a grid that covers it", setting(input.names.crs));
        return Err(Error::input("its pixels over the domain hold no data").at(input.input).advice(advice));
    }
    let first = Coord { x: window.columns.start as f64, y: window.rows.start as f64 };
    let mut nodes: Vec<Coord> = lattice.nodes().into_iter().map(|node| grid.on_map(first + node)).collect();
    entrance.bring_in(&mut nodes);
    if nodes.iter().any(|at| at.x.is_nan()) {
        return Err(input.untransformable());
    }

    let (gaps, zones) = (lattice.fill()?, &job.study.zones);
    // From the first corner to the first centre.
    let half_diagonal = length(lattice.placed(0, &nodes) - nodes[0]);
    let matters = |at: Coord| zones.iter().any(|it| it.domain.contains(at) || it.domain.edge_within(at, half_diagonal));
    let filled = gaps.into_iter().map(|gap| (lattice.placed(gap, &nodes), lattice.heights[gap]));
    let filled: Vec<_> = filled.filter(|it| matters(it.0)).map(|(at, height)| raised(at, height)).collect();
    if !filled.is_empty() {
        let all = (0..lattice.heights.len()).filter(|&pixel| matters(lattice.placed(pixel, &nodes))).count();
        let text = format!(
            "filled {} with no data ({} of those over the domain) from the pixels around, near {}",
            counted(filled.len(), "pixel"),
            percent(filled.len() as f64 / all as f64),
            input.spots(&filled, job)
        );
        findings.add(input.case(Code::FilledPixels, text).at([input.places(&filled, job)]));
    }
    Ok(lattice.surface(&nodes, reach))
}

/// The pixels whose centres surround a frame in the working plane. None if the grid has none of it.
fn window(grid: &Grid, frame: Bounds, entrance: &Entrance) -> Option<Window> {
    let steps = || (0..=STEPS).map(|step| step as f64 / STEPS as f64);
    let place = |x: f64, y: f64| frame.low + Coord { x: x * frame.size().x, y: y * frame.size().y };
    let mut places: Vec<Coord> = steps().flat_map(|y| steps().map(move |x| place(x, y))).collect();
    into_pixels(grid, entrance, &mut places);
    let Bounds { low, high } = Bounds::around(places.into_iter().filter(|at| !at.x.is_nan()));
    let range = |low: f64, high: f64, count: usize| {
        (high > 0.0 && low < count as f64).then(|| (low - 1.0) as usize..((high + 2.0) as usize).min(count))
    };
    Some(Window { columns: range(low.x, high.x, grid.columns)?, rows: range(low.y, high.y, grid.rows)? })
}
