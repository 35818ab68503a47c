//! The elevation grid, placed under the catchments and read a band at a time.

use geo_types::Coord;

use super::pixels::Band;
use super::warp::Warp;
use crate::crs::height_unit;
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Findings, say};
use crate::formats::read::{Grid, ReadOptions, Relief, Window, read_relief};
use crate::jobs::Input;
use crate::jobs::rainfall::Settings;
use crate::jobs::shared::{Job, extent_of, into_pixels, system};
use crate::layer::{DeclaredCrs, Origin};
use crate::study::{Entrance, Length, Source, unit_in};
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::vector::cross;
use crate::wording::six_digits;

pub(in crate::jobs::rainfall) struct Dem {
    pub name: String,
    grid: Box<Grid>,
    entrance: Entrance,
    /// The metres in a unit of its heights.
    pub unit: f64,
    pub(super) warp: Warp,
    /// The pixels round the catchments.
    window: Window,
}

impl Dem {
    pub fn open(input: &Input, settings: &Settings, job: &mut Job, findings: &mut Findings) -> Result<Self> {
        let (layer, name) = (settings.heights.dem_layer.clone(), input.to_string());
        let options = ReadOptions { layer, layer_setting: Some("dem_layer"), ..settings.for_other_files() };
        let Some(Relief::Grid(grid)) = read_relief(input, &options, findings)? else {
            return Err(Error::input("it is not a grid of heights")
                .at(input)
                .advice("give a GeoTIFF or ESRI ASCII grid"));
        };
        let origin = Origin { file: name.clone(), layer: options.layer, ..Origin::default() };
        job.list_as("Elevation grid", &origin, format!("{} by {} pixels", grid.columns, grid.rows));
        let entrance = entrance(&grid, &name, settings, job, findings)?;
        let of_crs = entrance.foreign_unit().unwrap_or(job.study.plane.sample_unit());
        let (unit, doubt) = unit(&grid, settings, of_crs)?;
        findings.extend(doubt.map(|text| Code::HeightUnit.case(text).file(&name).settled_by("dem_unit")));

        let warp = Warp::new(job.study.extent(), |places| into_pixels(&grid, &entrance, places)).ok_or_else(|| {
            Error::input("the catchments cannot be carried into its coordinate system in one piece")
                .at(input)
                .advice(say!("check `dem_crs`, or reproject the grid to the catchments' system"))
        })?;
        let Bounds { low, high } = warp.extent();
        let range = |low: f64, high: f64, count: usize| low as usize..(high.ceil() as usize).min(count);
        let window = Window { columns: range(low.x, high.x, grid.columns), rows: range(low.y, high.y, grid.rows) };
        if window.pixels() == 0 {
            let own = extent_of(&grid).map(|it| it.center()).unwrap_or_default();
            let [own, theirs] = [own, grid.on_map(warp.extent().centre())]
                .map(|at| format!("{}, {}", six_digits(at.x), six_digits(at.y)));
            let text = format!("it covers no catchment: it lies round ({own}), and they lie round ({theirs})");
            return Err(Error::input(text).at(input).advice(say!("check `dem_crs`, or give a grid that covers them")));
        }
        Ok(Self { name, grid, entrance, unit, warp, window })
    }

    pub fn case(&self, code: Code, text: String) -> Case {
        code.case(text).file(&self.name).settled_by("dem")
    }

    /// That of the pixel at each place, in the grid's unit. NaN where it has none.
    pub fn heights_at(&self, places: &[Coord]) -> Result<Vec<f64>> {
        let mut pixels = places.to_vec();
        into_pixels(&self.grid, &self.entrance, &mut pixels);
        self.grid.values_at(&pixels)
    }

    /// Reads the pixels round the catchments, in the grid's unit. `each` is also told what share of them a band is.
    pub(super) fn bands(&self, mut each: impl FnMut(&Band, f64) -> Result<()>) -> Result<()> {
        self.grid.read_bands(&self.window, &mut |window, heights| {
            let (share, areas) = (window.rows.len() as f64 / self.window.rows.len() as f64, self.pixel_areas(&window));
            each(&Band::new(window, heights, areas), share)
        })
    }

    /// Pixels in degrees or in Mercator's metres shrink towards the poles.
    fn pixel_areas(&self, window: &Window) -> Vec<f64> {
        let x = window.columns.start.midpoint(window.columns.end) as f64;
        let across = |y: f64| [(x, y + 0.5), (x + 1.0, y + 0.5), (x + 0.5, y), (x + 0.5, y + 1.0)];
        let ends = window.rows.clone().flat_map(|row| across(row as f64));
        let mut ends: Vec<Coord> = ends.map(|at| self.grid.on_map(at.into())).collect();
        self.entrance.bring_in(&mut ends);
        // A row that cannot be transformed lies under no catchment.
        let area = |&[left, right, top, bottom]: &[Coord; 4]| cross(right - left, bottom - top).abs().max(0.0);
        ends.as_chunks().0.iter().map(area).collect()
    }
}

fn entrance(grid: &Grid, name: &str, settings: &Settings, job: &mut Job, findings: &mut Findings) -> Result<Entrance> {
    let (given, plane) = (system(settings.heights.dem_crs.as_deref(), "dem_crs")?, &mut job.study.plane);
    if plane.is_local() && (given.is_some() || (grid.crs != DeclaredCrs::Unknown && settings.crs.is_none())) {
        let text = say!("its coordinate system is not used, as the gauges are on a local grid; `crs` names theirs");
        findings.add(Code::IgnoredCrs.case(text).file(name));
    } else if !plane.is_local() && given.is_none() && grid.crs == DeclaredCrs::Unknown {
        let why = if grid.has_unread_crs { "its CRS has no EPSG code" } else { "it names no coordinate system" };
        let text = say!("{why}, so it is taken to be in the gauges'; `dem_crs` names another");
        findings.add(Code::ChosenCrs.case(text).file(name).settled_by("dem_crs"));
    }
    let source =
        Source { name, declared: &grid.crs, bounds: extent_of(grid), option: "dem_crs", given: given.as_ref() };
    plane.entrance("Elevation grid", &source, findings)
}

/// The metres in a unit of the heights, and a warning if that is a guess. `of_crs` is the unit of its coordinates.
fn unit(grid: &Grid, settings: &Settings, of_crs: f64) -> Result<(f64, Option<String>)> {
    let own = if let DeclaredCrs::Definition(text) = &grid.crs { Some(text.as_str()) } else { None };
    let given = Length::metres_in(settings.heights.dem_unit.as_deref(), "dem_unit")?;
    let stated = grid
        .unit
        .as_deref()
        .and_then(unit_in)
        .or_else(|| settings.heights.dem_crs.as_deref().into_iter().chain(own).find_map(height_unit));
    Ok(match (given.or(stated), &grid.unit) {
        (Some(unit), _) => (unit, None),
        (None, Some(name)) => {
            let text = say!(
                "the unit of its heights, {name:?}, is not known, and is taken as {} m; `dem_unit` names one",
                six_digits(of_crs)
            );
            (of_crs, Some(text))
        }
        (None, None) => {
            let text = say!(
                "its heights are taken in the unit of its CRS, of {} m; `dem_unit` names another",
                six_digits(of_crs)
            );
            (of_crs, (of_crs != 1.0).then_some(text))
        }
    })
}
